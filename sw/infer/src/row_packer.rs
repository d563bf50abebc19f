use glyphwalk_model::Frames;
use glyphwalk_model::ensemble::{FeatureTests, Packer};

#[cfg(target_arch = "x86_64")]
use crate::byte_packer::BytePacker;

/// A [`Packer`] that uses the processor's vector instructions for rows of bytes.
pub struct RowPacker<'t> {
    plain: Packer<'t>,
    #[cfg(target_arch = "x86_64")]
    vectors: Option<(BytePacker, &'t FeatureTests)>,
}

impl<'t> RowPacker<'t> {
    /// Builds the tables. Make one, and use it for every row.
    pub fn new(tests: &'t FeatureTests) -> Self {
        Self {
            plain: tests.packer(),
            #[cfg(target_arch = "x86_64")]
            vectors: BytePacker::new(tests).filter(|_| !tests.encodes()).map(|vectors| (vectors, tests)),
        }
    }

    /// As [`Packer::push`].
    pub fn push<T: Copy + Into<f64>>(&self, row: &[T], frames: &mut Frames) {
        #[cfg(target_arch = "x86_64")]
        if let Some((vectors, tests)) = &self.vectors
            && (row.len(), frames.size()) == (tests.features(), tests.frame())
        {
            let mut is_packed = false;
            frames.push_words(|words| is_packed = vectors.pack(row, words));
            if is_packed {
                return;
            }
            frames.pop();
        }
        self.plain.push(row, frames);
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::IndexedRandom;
    use rand::{Rng, SeedableRng};

    use super::*;
    use glyphwalk_model::ensemble::{Condition, FeatureTest, Precision};

    #[test]
    fn each_bit_is_what_its_test_says_with_and_without_vectors() {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let odd = [f64::NEG_INFINITY, -0.0, 0.1, 0.1f32.into(), 3.0, 255.0, 256.0, 1e300, f64::INFINITY];
        let numbers = Vec::from_iter((-20..540).map(|halves| f64::from(halves) / 2.0).chain(odd));
        let bytes = Vec::from_iter((0..=u8::MAX).map(f64::from));
        for round in 0..210 {
            let features = random.random_range(1..[5, 150, 5000][round % 3]);
            let test = |_| {
                let mut number = || *numbers.choose(&mut random).unwrap();
                let condition = match (number(), number()) {
                    (one, other) if one > 260.0 && round % 5 == 0 => Condition::OneOf(vec![other, 3.0]),
                    (_, threshold) => Condition::Above(threshold),
                };
                FeatureTest {
                    feature: random.random_range(0..features),
                    condition,
                    if_missing: random.random(),
                }
            };
            let precision = [Precision::Single, Precision::Double][round % 2];
            let tests =
                FeatureTests::new(features, Vec::new(), precision, (0..4 * round).map(test).collect());
            let packer = RowPacker::new(&tests);
            for source in [&bytes[..], &bytes, &[0.0, 255.0], &numbers, &odd, &[f64::NAN, 3.0], &[1.0, 256.0]]
            {
                let row: Vec<f64> = (0..features).map(|_| *source.choose(&mut random).unwrap()).collect();
                let holds = |test: &FeatureTest| test.holds(precision.round(row[test.feature as usize]));
                let mut frames = Frames::new(tests.frame());
                frames.push_with(|bit, _| tests.tests().get(bit).is_some_and(holds));
                packer.push(&row, &mut frames);
                packer.plain.push(&row, &mut frames);
                assert!(frames.iter().all(|frame| frame == frames.get(0)), "round {round}");
            }
        }
    }
}
