//! A quantized model as the back ends take it: nothing but integers.

use std::ops::RangeInclusive;

use super::{Choice, Condition, Encoding, FeatureTest, InputType, Precision};
use crate::{Branch, ClassId, Decision, Input, Model, Tree};

/// Totals stay under this, so that the software's doubles add them exactly.
const MAX_TOTAL: f64 = (1u64 << 52) as f64;

/// A quantized model. [`IntegerEnsemble::totals`] and [`IntegerEnsemble::class_of`] define what a core must answer.
#[derive(Clone, Debug, PartialEq)]
pub struct IntegerEnsemble<'m> {
    /// In the order of a row.
    pub features: Vec<IntegerFeature>,
    /// The model's distinct tests, by feature. Test `i` is bit `i` of the model's frames.
    pub tests: Vec<IntegerTest>,
    /// A node's `pixel` is its place in `tests`, and `black` is taken if that holds.
    pub trees: &'m [Tree],
    /// For each tree, for each leaf: the totals that it adds to, in rising order, and what it adds. None adds 0.
    pub leaves: Vec<Vec<Vec<(usize, i64)>>>,
    /// What each total starts from.
    pub base: Vec<i64>,
    /// How the totals give the answer.
    pub rule: IntegerRule,
    /// What a total of 1 is worth.
    pub unit: f64,
}

/// One feature, as a core receives it.
#[derive(Clone, Debug, PartialEq)]
pub struct IntegerFeature {
    /// The user's text, or empty.
    pub name: String,
    /// Its type, and how a value becomes its code.
    pub encoding: Encoding,
    /// The place of its lowest bit in a row.
    pub first_bit: usize,
}

/// One comparison that a core makes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct IntegerTest {
    /// The place of the feature in a row, from 0.
    pub feature: usize,
    /// What is asked of it.
    pub condition: IntegerCondition,
    /// The outcome for NaN. It is false for a type that has none.
    pub if_missing: bool,
}

/// What a test asks of a feature's [key](InputType::key).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum IntegerCondition {
    /// From the type's least key, which always holds, to one more than its greatest, which never does.
    AtLeast(i64),
    /// In rising order, and perhaps empty.
    OneOf(Vec<i64>),
}

/// How the totals give the answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntegerRule {
    /// There is one total. The class is 1 if it is above 0, and else 0.
    Sign,
    /// There is a total for each class. The highest wins, and a tie goes to the earlier.
    Highest,
    /// The totals are a regressor's outputs, and the class is 0.
    Values,
}

impl IntegerTest {
    fn new(test: &FeatureTest, input_type: InputType) -> Self {
        let keys = input_type.keys();
        let tested = |key: i64| match input_type {
            InputType::Float => f32::from_bits(input_type.code_of(key) as u32).into(),
            _ => key as f64,
        };
        // The first key whose value is not `is_low`.
        let first_key = |is_low: &dyn Fn(f64) -> bool| {
            let (mut low, mut high) = (*keys.start(), keys.end() + 1);
            while low < high {
                let middle = low + (high - low) / 2;
                if is_low(tested(middle)) { low = middle + 1 } else { high = middle }
            }
            low
        };
        let condition = match &test.condition {
            Condition::Above(threshold) => IntegerCondition::AtLeast(first_key(&|value| value <= *threshold)),
            Condition::OneOf(members) => {
                let key_of = |&member: &f64| {
                    Some(first_key(&|value| value < member))
                        .filter(|key| keys.contains(key) && tested(*key) == member)
                };
                let mut members = Vec::from_iter(members.iter().filter_map(key_of));
                members.sort_unstable();
                members.dedup();
                IntegerCondition::OneOf(members)
            }
        };
        let if_missing = test.if_missing && input_type == InputType::Float;
        Self { feature: test.feature as usize, condition, if_missing }
    }

    /// The outcome for a key, or for NaN.
    pub fn holds(&self, key: Option<i64>) -> bool {
        key.map_or(self.if_missing, |key| match &self.condition {
            IntegerCondition::AtLeast(least) => key >= *least,
            IntegerCondition::OneOf(members) => members.contains(&key),
        })
    }
}

impl IntegerEnsemble<'_> {
    /// The bits of all features together.
    pub fn row_bits(&self) -> usize {
        self.features.iter().map(|feature| feature.encoding.input_type.bits() as usize).sum()
    }

    /// A row's bits as a core takes them: the first feature in the lowest bits of the first byte.
    pub fn pack_row(&self, codes: &[i64]) -> Vec<u8> {
        let mut bytes = vec![0; self.row_bits().div_ceil(8)];
        for (feature, code) in self.features.iter().zip(codes) {
            for bit in 0..feature.encoding.input_type.bits() as usize {
                let place = feature.first_bit + bit;
                bytes[place / 8] |= ((code >> bit & 1) as u8) << (place % 8);
            }
        }
        bytes
    }

    /// The leaf that a row of codes reaches in one tree.
    pub fn leaf_of(&self, tree: usize, codes: &[i64]) -> usize {
        let tree = &self.trees[tree];
        let mut at = tree.root;
        loop {
            let node = match at {
                Branch::Leaf(leaf) => return leaf as usize,
                Branch::Node(node) => &tree.nodes[node as usize],
            };
            let test = &self.tests[node.pixel as usize];
            let key = self.features[test.feature].encoding.input_type.key(codes[test.feature]);
            at = if test.holds(key) { node.black } else { node.white };
        }
    }

    /// The totals of a row, given as one code for each feature.
    pub fn totals(&self, codes: &[i64]) -> Vec<i64> {
        let mut totals = self.base.clone();
        for (tree, leaves) in self.leaves.iter().enumerate() {
            leaves[self.leaf_of(tree, codes)].iter().for_each(|&(total, score)| totals[total] += score);
        }
        totals
    }

    /// The class that the rule gives for these totals.
    pub fn class_of(&self, totals: &[i64]) -> ClassId {
        match self.rule {
            IntegerRule::Sign => (totals[0] > 0).into(),
            IntegerRule::Highest => {
                (0..totals.len()).rev().max_by_key(|&class| totals[class]).unwrap_or(0) as ClassId
            }
            IntegerRule::Values => 0,
        }
    }

    /// For each total, bounds that hold whichever leaves are reached.
    pub fn total_ranges(&self) -> Vec<RangeInclusive<i64>> {
        let mut bounds = Vec::from_iter(self.base.iter().map(|&base| (base, base)));
        for leaves in &self.leaves {
            let mut scores = leaves.concat();
            scores.sort_unstable();
            for own in scores.chunk_by(|a, b| a.0 == b.0) {
                let ((total, mut least), (_, mut most)) = (own[0], own[own.len() - 1]);
                if own.len() < leaves.len() {
                    (least, most) = (least.min(0), most.max(0));
                }
                bounds[total] = (bounds[total].0 + least, bounds[total].1 + most);
            }
        }
        bounds.into_iter().map(|(least, most)| least..=most).collect()
    }
}

impl Model {
    /// Whether the features have integer types and the scores are whole, so that a core can finish the job.
    pub fn is_quantized(&self) -> bool {
        matches!(self.input(), Input::Features(tests) if tests.encoding(0).is_some())
    }

    /// A quantized model in integers.
    #[doc(hidden)]
    pub fn integer(&self) -> Option<IntegerEnsemble<'_>> {
        let (Input::Features(tests), Decision::Ensemble(ensemble)) = (self.input(), self.decision()) else {
            return None;
        };
        let (mut features, mut first_bit) = (Vec::new(), 0);
        for feature in tests.describe() {
            let encoding = feature.encoding?;
            features.push(IntegerFeature { name: feature.name, encoding, first_bit });
            first_bit += encoding.input_type.bits() as usize;
        }
        let in_keys =
            |test: &FeatureTest| IntegerTest::new(test, features[test.feature as usize].encoding.input_type);
        let tests = tests.tests().iter().map(in_keys).collect();
        let mut base = Vec::from_iter(ensemble.sum.base.iter().map(|&base| base as i64));
        let (rule, unused) = match ensemble.sum.choice {
            Choice::SecondAbove(limit) => {
                base = vec![base[1] - limit.floor() as i64];
                (IntegerRule::Sign, 1)
            }
            Choice::Values => (IntegerRule::Values, 0),
            Choice::Highest | Choice::HighestNamed => (IntegerRule::Highest, 0),
        };
        let whole = |scores: &Vec<super::Score>| {
            let scores = scores.iter().filter(|score| score.weight != 0.0);
            scores
                .filter_map(|score| {
                    Some((usize::from(score.class).checked_sub(unused)?, score.weight as i64))
                })
                .collect()
        };
        let leaves = ensemble.leaves.iter().map(|leaves| leaves.iter().map(whole).collect()).collect();
        Some(IntegerEnsemble {
            features,
            tests,
            trees: self.trees(),
            leaves,
            base,
            rule,
            unit: ensemble.sum.unit,
        })
    }

    pub(crate) fn check_quantized(&self) -> Result<(), String> {
        let (tests, ensemble) = match (self.input(), self.decision()) {
            _ if !self.is_quantized() => return Ok(()),
            (Input::Features(tests), Decision::Ensemble(ensemble)) => (tests, ensemble),
            _ => return Err("its features have types, and its leaves have no scores".into()),
        };
        let sum = &ensemble.sum;
        let is_plain = sum.divisor == 1
            && sum.choice != Choice::HighestNamed
            && [sum.precision, tests.precision()] == [Precision::Double; 2];
        // A score that is not whole fails the bound.
        let size = |score: f64| if score.fract() == 0.0 { score.abs() } else { f64::INFINITY };
        let largest = |scores: &mut dyn Iterator<Item = f64>| scores.map(size).fold(0.0, f64::max);
        let of_tree =
            |leaves: &Vec<Vec<super::Score>>| largest(&mut leaves.iter().flatten().map(|score| score.weight));
        let limit = if let Choice::SecondAbove(limit) = sum.choice { size(limit.floor()) } else { 0.0 };
        let bound =
            largest(&mut sum.base.iter().copied()) + limit + ensemble.leaves.iter().map(of_tree).sum::<f64>();
        if is_plain && bound < MAX_TOTAL {
            Ok(())
        } else {
            Err("a quantized model needs a plain sum, in double precision, of whole scores that stays under 2^52".into())
        }
    }
}
