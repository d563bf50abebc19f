use std::ops::Range;

/// Numbers, in a narrow type for as long as they all fit it.
#[derive(Clone, Debug)]
pub(super) enum Values {
    Bytes(Vec<u8>),
    Singles(Vec<f32>),
    Reals(Vec<f64>),
}

impl Values {
    pub(super) fn len(&self) -> usize {
        match self {
            Self::Bytes(bytes) => bytes.len(),
            Self::Singles(singles) => singles.len(),
            Self::Reals(reals) => reals.len(),
        }
    }

    pub(super) fn get(&self, index: usize) -> f64 {
        match self {
            Self::Bytes(bytes) => bytes[index].into(),
            Self::Singles(singles) => singles[index].into(),
            Self::Reals(reals) => reals[index],
        }
    }

    pub(super) fn range(&self, range: Range<usize>) -> impl Iterator<Item = f64> + Clone + '_ {
        range.map(|index| self.get(index))
    }

    pub(super) fn push(&mut self, value: f64) {
        match self {
            Self::Bytes(bytes) if f64::from(value as u8) == value => bytes.push(value as u8),
            Self::Reals(reals) => reals.push(value),
            _ => *self = Self::Reals(self.range(0..self.len()).chain([value]).collect()),
        }
    }
}
