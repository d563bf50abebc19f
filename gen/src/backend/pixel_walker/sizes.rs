//! From a model and the options to the sizes of its walker.

use glyphwalk_hdl::{Format, Sizes};
use glyphwalk_model::{Decision, FrameSize, Model};

use crate::table::TableFormat;
use crate::{Error, Hardware, TableKind};

impl Hardware {
    pub(crate) fn sizes(&self, model: &Model) -> Result<Sizes, Error> {
        let quorum = model.first_stage().map_or(0, |rule| rule.quorum.into());
        match self.room {
            Some(TableFormat::PixelWalker(sizes)) => Ok(Sizes { quorum, ..sizes }),
            _ => self.sizes_around(format_of(model)?, quorum),
        }
    }

    /// The core for a table of at least this format.
    pub(crate) fn sizes_around(&self, mut format: Format, quorum: usize) -> Result<Sizes, Error> {
        self.check()?;
        format.nodes = self.room_for(format.nodes)?;
        if format.node_bits() > 64 {
            let bits = format.node_bits();
            return Err(Error::DoesNotFit(format!("a node would take {bits} bits; 64 is the most")));
        }
        let writable = self.table == TableKind::Ram;
        Ok(Sizes {
            format,
            quorum,
            lanes: self.lanes,
            bus_width: self.word_width(self.stream_width(format.pixels()), 256),
            slots: Sizes::slots_for(format.trees),
            writable,
            control: writable || self.board.is_some(),
        })
    }
}

/// The smallest format that holds the model.
pub(super) fn format_of(model: &Model) -> Result<Format, Error> {
    if matches!(model.decision(), Decision::Shapes(_)) {
        return Err(Error::SoftwareOnly);
    }
    // A tree that is one leaf still needs a root to walk from.
    let nodes = model.trees().iter().map(|tree| tree.nodes.len().max(1)).sum();
    let classes = if model.first_stage().is_some() { model.classes().len() } else { 0 };
    Ok(format_for(model.frame(), model.trees().len(), nodes, classes))
}

pub(crate) fn format_for(frame: FrameSize, trees: usize, nodes: usize, voted_classes: usize) -> Format {
    let vote_bits = (usize::BITS - voted_classes.leading_zeros()) as usize;
    Format { frame_width: frame.width as usize, frame_height: frame.height as usize, trees, nodes, vote_bits }
}

/// The memory that a model's nodes take in hardware.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableSize {
    /// The words of the table.
    pub nodes: usize,
    /// The width of a word.
    pub node_bits: usize,
}

impl TableSize {
    /// The smallest table in which the pixel walker holds the model.
    pub fn of(model: &Model) -> Result<Self, Error> {
        format_of(model).map(|format| Self { nodes: format.nodes, node_bits: format.node_bits() })
    }

    /// The bits of all words.
    pub fn bits(self) -> usize {
        self.nodes * self.node_bits
    }
}
