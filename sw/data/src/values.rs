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

    /// Puts `row` at `start`, which is at most the present length.
    pub(super) fn write(&mut self, start: usize, row: &[f64]) {
        fn overwrite<T>(all: &mut Vec<T>, start: usize, mut new: impl ExactSizeIterator<Item = T>) {
            all[start..].iter_mut().zip(&mut new).for_each(|(own, new)| *own = new);
            all.extend(new);
        }
        match self {
            Self::Bytes(bytes) if row.iter().all(|&value| f64::from(value as u8) == value) => {
                overwrite(bytes, start, row.iter().map(|&value| value as u8));
            }
            Self::Reals(reals) => overwrite(reals, start, row.iter().copied()),
            narrow => {
                let room = if let Self::Bytes(bytes) = narrow { bytes.capacity() } else { 0 };
                let mut reals = Vec::with_capacity(room);
                reals.extend(narrow.range(0..narrow.len()));
                overwrite(&mut reals, start, row.iter().copied());
                *narrow = Self::Reals(reals);
            }
        }
    }

    pub(super) fn truncate(&mut self, length: usize) {
        match self {
            Self::Bytes(bytes) => bytes.truncate(length),
            Self::Singles(singles) => singles.truncate(length),
            Self::Reals(reals) => reals.truncate(length),
        }
    }
}
