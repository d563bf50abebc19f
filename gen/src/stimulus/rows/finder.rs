use glyphwalk_model::ensemble::{InputType, IntegerEnsemble, IntegerTest};
use glyphwalk_model::{Frame, Frames};

use super::domain::Domain;
use crate::rows::Rows;

/// Gets back from frames, which hold the outcomes of tests, to the rows that a self-contained core takes.
pub(crate) struct RowFinder {
    types: Vec<InputType>,
    tests: Vec<IntegerTest>,
}

impl RowFinder {
    pub fn new(model: &IntegerEnsemble<'_>) -> Self {
        let types = model.features.iter().map(|feature| feature.encoding.input_type).collect();
        Self { types, tests: model.tests.clone() }
    }

    pub fn types(&self) -> &[InputType] {
        &self.types
    }

    /// Each frame's own row if it carries one, and else a row whose tests have the same outcomes.
    pub fn rows_of(&self, frames: &Frames) -> Result<Rows, String> {
        let mut rows = Rows::new(self.types.len());
        for (index, frame) in frames.iter().enumerate() {
            match frames.codes(index).filter(|codes| codes.len() == self.types.len()) {
                Some(codes) => rows.extend(codes.iter().copied()),
                None => rows.extend(
                    self.row_like(frame).ok_or_else(|| format!("no row of numbers gives frame {index}"))?,
                ),
            }
        }
        Ok(rows)
    }

    fn row_like(&self, frame: Frame<'_>) -> Option<Vec<i64>> {
        let mut domains = Vec::from_iter(self.types.iter().map(|&input_type| Domain::all(input_type)));
        for (bit, test) in self.tests.iter().enumerate() {
            domains[test.feature].narrow(test, frame.is_black(bit));
        }
        let code = |(domain, input_type): (&Domain, &InputType)| {
            Some(domain.first()?.map_or(f32::NAN.to_bits().into(), |key| input_type.code_of(key)))
        };
        domains.iter().zip(&self.types).map(code).collect()
    }
}
