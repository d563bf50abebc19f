use glyphwalk_hdl::{Format, Sizes};
use glyphwalk_model::{Decision, FrameSize, Model};

use crate::{Board, Error};

/// The shape of a core.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hardware {
    /// The module's name, and the start of each file's.
    pub name: String,
    /// Each lane visits one node a clock.
    pub lanes: usize,
    /// The input stream's bits: a power of two from 8 to 256.
    pub bus_width: usize,
    pub table: TableKind,
    /// The nodes that a table in RAM has room for. By default the model's, rounded up.
    pub capacity: Option<usize>,
    /// Adds a top level with a UART bridge, and the board's pins.
    pub board: Option<Board>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableKind {
    /// Part of the bitstream.
    Rom,
    /// Loaded by the host, through a register port.
    Ram,
}

impl Default for Hardware {
    fn default() -> Self {
        Self {
            name: "glyphwalk".into(),
            lanes: 1,
            bus_width: 32,
            table: TableKind::Rom,
            capacity: None,
            board: None,
        }
    }
}

impl Hardware {
    const MAX_LANES: usize = 32;

    pub(crate) fn sizes(&self, model: &Model) -> Result<Sizes, Error> {
        let quorum = model.first_stage().map_or(0, |rule| rule.quorum.into());
        self.sizes_around(format_of(model)?, quorum)
    }

    /// The core for a table of at least this format.
    pub(crate) fn sizes_around(&self, mut format: Format, quorum: usize) -> Result<Sizes, Error> {
        let Self { lanes, bus_width, .. } = *self;
        let writable = self.table == TableKind::Ram;
        crate::name::check(&self.name)?;
        if !(1..=Self::MAX_LANES).contains(&lanes) {
            return Err(Error::Invalid(format!("a core has 1 to {} lanes, not {lanes}", Self::MAX_LANES)));
        }
        if !(8..=256).contains(&bus_width) || !bus_width.is_power_of_two() {
            return Err(Error::Invalid(format!(
                "the bus is 8, 16, 32, 64, 128 or 256 bits wide, not {bus_width}"
            )));
        }
        format.nodes = match self.capacity {
            Some(_) if !writable => return Err(Error::Invalid("only a table in RAM has a capacity".into())),
            Some(nodes) if nodes > Model::MAX_NODES => {
                return Err(Error::Invalid(format!("a table holds at most {} nodes", Model::MAX_NODES)));
            }
            Some(nodes) if nodes < format.nodes => {
                return Err(Error::DoesNotFit(format!(
                    "the model needs {} nodes, not {nodes}",
                    format.nodes
                )));
            }
            Some(nodes) => nodes,
            None if writable => format.nodes.next_multiple_of(format.nodes.next_power_of_two().min(1024)),
            None => format.nodes,
        };
        if format.node_bits() > 64 {
            return Err(Error::DoesNotFit(format!(
                "a node would take {} bits; 64 is the most",
                format.node_bits()
            )));
        }
        let slots = Sizes::slots_for(format.trees);
        Ok(Sizes {
            format,
            quorum,
            lanes,
            bus_width,
            slots,
            writable,
            control: writable || self.board.is_some(),
        })
    }
}

/// The smallest format that holds the model.
pub(crate) fn format_of(model: &Model) -> Result<Format, Error> {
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
    pub nodes: usize,
    pub node_bits: usize,
}

impl TableSize {
    pub fn of(model: &Model) -> Result<Self, Error> {
        format_of(model).map(|format| Self { nodes: format.nodes, node_bits: format.node_bits() })
    }

    pub fn bits(self) -> usize {
        self.nodes * self.node_bits
    }
}
