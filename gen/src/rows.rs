//! The samples of a quantized model.

/// Rows of codes, each with one for every feature.
#[derive(Clone, Debug)]
pub struct Rows {
    features: usize,
    codes: Vec<i64>,
}

impl Rows {
    pub(crate) fn new(features: usize) -> Self {
        Self { features, codes: Vec::new() }
    }

    pub(crate) fn extend(&mut self, codes: impl IntoIterator<Item = i64>) {
        self.codes.extend(codes);
    }

    /// One row's codes.
    pub fn get(&self, index: usize) -> &[i64] {
        &self.codes[index * self.features..][..self.features]
    }

    /// Each row in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[i64]> {
        self.codes.chunks_exact(self.features)
    }
}
