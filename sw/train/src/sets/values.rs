use std::ops::Range;

/// Numbers, kept as bytes for as long as they all are.
#[derive(Clone, Debug)]
pub(super) enum Values {
    Bytes(Vec<u8>),
    Reals(Vec<f64>),
}

impl Values {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::Reals(reals) => reals.len(),
        }
    }

    pub(super) fn get(&self, index: usize) -> f64 {
        match self {
            Self::Bytes(bytes) => bytes[index].into(),
            Self::Reals(reals) => reals[index],
        }
    }

    pub(super) fn range(&self, range: Range<usize>) -> impl Iterator<Item = f64> + Clone + '_ {
        range.map(|index| self.get(index))
    }

    pub(super) fn push(&mut self, value: f64) {
        match self {
            Self::Bytes(bytes) if f64::from(value as u8) == value => bytes.push(value as u8),
            Self::Bytes(bytes) => {
                *self = Self::Reals(bytes.iter().map(|&byte| byte.into()).chain([value]).collect())
            }
            Self::Reals(reals) => reals.push(value),
        }
    }
}
