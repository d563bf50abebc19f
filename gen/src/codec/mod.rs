//! Samples as the bytes of a core's input stream, and its results as leaves or answers.

mod bits;
mod results;

use glyphwalk_model::{Frames, Model};

use crate::backend::pixel_walker::Table;
use crate::interface::{Interface, Results};
use crate::rows::Rows;
use crate::stimulus::RowFinder;
use crate::table::{TableFormat, TableImage};
use crate::votes::VoteTables;
use crate::{Error, Samples};

/// All that a host needs to run one model on one core.
pub struct Codec {
    /// The core's ports.
    pub interface: Interface,
    /// The model's table, if the core has one.
    pub table: Option<TableImage>,
    /// For [`Results::LeafWords`].
    numbering: Option<Table>,
    rows: Option<RowFinder>,
    leaf_counts: Vec<usize>,
    classes: usize,
    has_first_stage: bool,
    /// A quantized model's totals. A core in RAM may give more.
    totals: usize,
}

impl Codec {
    /// It is an error if a core with these ports and this table cannot run the model.
    pub(crate) fn for_core(
        model: &Model,
        mut interface: Interface,
        format: Option<&TableFormat>,
    ) -> Result<Self, Error> {
        let (integer, mut numbering) = (model.integer(), None);
        if let Some(TableFormat::PixelWalker(sizes)) = format {
            if integer.is_some() {
                return Err(Error::mismatch("it is quantized, and the core takes frames"));
            }
            let table = numbering.insert(Table::pack(model, &sizes.format)?);
            interface.patience = interface.patience.max(table.patience(sizes));
        }
        let codec = Self {
            interface,
            table: format.map(|format| format.pack(model)).transpose()?,
            numbering,
            rows: integer.as_ref().map(RowFinder::new),
            leaf_counts: model.trees().iter().map(|tree| tree.leaves.len()).collect(),
            classes: model.classes().len(),
            has_first_stage: model.first_stage().is_some(),
            totals: integer.map_or(0, |integer| integer.base.len()),
        };
        let suits = match &codec.interface.results {
            Results::LeafWords { .. } => codec.numbering.is_some(),
            Results::Answer { scores, .. } => *scores == 0 || *scores >= codec.totals,
            Results::LeafBeats { leaf_bits } => leaf_bits.len() == model.trees().len(),
        };
        if suits { Ok(codec) } else { Err(Error::mismatch("its results have another layout")) }
    }

    /// What the ROMs of a pixel walker that votes hold.
    pub fn votes(&self, model: &Model) -> Result<Option<VoteTables>, Error> {
        let table = self.numbering.as_ref().filter(|_| self.interface.is_self_contained());
        table.map(|table| VoteTables::new(model, &table.leaves)).transpose()
    }

    /// For the walker on a board, which has told its sizes.
    pub fn for_board(model: &Model, format: &TableFormat) -> Result<Self, Error> {
        Self::for_core(model, format.interface(), Some(format))
    }

    /// Whether the core takes rows of codes, and not frames.
    pub fn takes_rows(&self) -> bool {
        self.rows.is_some()
    }

    /// The input stream's bytes, [`Interface::sample_bytes`] for each sample.
    pub fn input(&self, samples: &Samples<'_>) -> Vec<u8> {
        match samples {
            Samples::Frames(frames) => self.frame_bytes(frames),
            Samples::Rows(rows) => self.row_bytes(rows),
        }
    }

    /// As [`Codec::input`], for the frames that an engine is given.
    pub fn input_of_frames(&self, frames: &Frames) -> Result<Vec<u8>, String> {
        match &self.rows {
            Some(finder) => Ok(self.row_bytes(&finder.rows_of(frames)?)),
            None => Ok(self.frame_bytes(frames)),
        }
    }

    fn frame_bytes(&self, frames: &Frames) -> Vec<u8> {
        let each = self.interface.sample_bytes();
        let mut bytes = Vec::with_capacity(frames.len() * each + 8);
        for frame in frames.iter() {
            let end = bytes.len() + each;
            frame.words().iter().for_each(|word| bytes.extend_from_slice(&word.to_le_bytes()));
            bytes.resize(end, 0);
        }
        bytes
    }

    fn row_bytes(&self, rows: &Rows) -> Vec<u8> {
        let (each, types) =
            (self.interface.sample_bytes(), self.rows.as_ref().map_or(&[][..], RowFinder::types));
        let (mut bytes, mut words) =
            (Vec::with_capacity(rows.iter().len() * each), vec![0; each.div_ceil(4)]);
        for row in rows.iter() {
            words.fill(0);
            let mut at = 0;
            for (input_type, &code) in types.iter().zip(row) {
                bits::put(&mut words, at, input_type.bits() as usize, code as u64);
                at += input_type.bits() as usize;
            }
            bytes.extend(words.iter().flat_map(|word| word.to_le_bytes()).take(each));
        }
        bytes
    }
}
