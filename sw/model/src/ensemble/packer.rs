use super::FeatureTests;
use crate::Frames;

/// Turns rows of numbers into frames.
pub struct Packer<'t> {
    tests: &'t FeatureTests,
}

impl<'t> Packer<'t> {
    pub(super) fn new(tests: &'t FeatureTests) -> Self {
        Self { tests }
    }

    /// Adds a row's frame. A missing value is NaN.
    pub fn push<T: Copy + Into<f64>>(&self, row: &[T], frames: &mut Frames) {
        frames.push_with(|bit, _| {
            self.tests.tests().get(bit).is_some_and(|test| {
                test.holds(self.tests.precision().round(row[test.feature as usize].into()))
            })
        });
    }
}
