//! Random ensembles, and rows on both sides of their thresholds.

use glyphwalk::forest::*;
use glyphwalk::{Frames, Input, Model};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

/// Text that ends a string, a comment or a line if it is not escaped.
pub const AWKWARD: &str = "\"*/ /* \\??/\n%sé{{NAME}}glyphwalk_";
const FLOATS: [f64; 12] = [
    f64::NEG_INFINITY,
    -1e300,
    -999.0,
    -0.1,
    -1e-45,
    -0.0,
    0.0,
    1e-320,
    0.1,
    3.0,
    16_777_217.0,
    f64::INFINITY,
];

#[derive(Clone)]
pub struct Ensemble {
    /// The features' types. A float model's are `single` or `double`.
    pub types: &'static [&'static str],
    pub classes: usize,
    pub choice: Choice,
    pub trees: usize,
    /// Of each tree.
    pub nodes: usize,
    pub chains: bool,
    /// The most classes that a leaf names, at random. With 0, each tree has one class.
    pub named: usize,
    /// The least and the greatest score.
    pub scores: (f64, f64),
}

impl Ensemble {
    pub const BOOSTED: Self = Self {
        types: &["u8"; 5],
        classes: 3,
        choice: Choice::Highest,
        trees: 6,
        nodes: 6,
        chains: false,
        named: 0,
        scores: (-4.0, 4.0),
    };

    fn input_type(&self, feature: usize) -> Option<InputType> {
        self.types[feature].parse().ok()
    }

    /// Values at which a feature's tests change.
    fn landmarks(&self, feature: usize) -> Vec<f64> {
        match self.input_type(feature).filter(|&kind| kind != InputType::Float) {
            Some(kind) => {
                let (least, most) = kind.codes().into_inner();
                [least - 1, least, least / 3, 1, most / 3, most / 2, most].map(|code| code as f64).into()
            }
            None => FLOATS.into(),
        }
    }

    pub fn model(&self) -> Model {
        let mut random = StdRng::seed_from_u64(self.nodes as u64);
        let is_whole = self.input_type(0).is_some();
        let precision = if self.types[0] == "single" { Precision::Single } else { Precision::Double };
        let features = (0..self.types.len()).map(|index| {
            let mut feature = Feature::named(format!("{AWKWARD}{index}"));
            feature.encoding =
                self.input_type(index).map(|input_type| Encoding { input_type, scaling: None });
            feature.missing =
                if is_whole || index > 0 { Vec::new() } else { vec![[-999.0; 2], [-1e-35, 0.1]] };
            feature
        });
        let trees = (0..self.trees).map(|index| self.tree(index, &mut random)).collect();
        let base =
            (0..self.classes).map(|_| if self.named > 0 { 0.0 } else { self.score(&mut random) }).collect();
        let mut sum = Sum::new(base, self.choice, Link::LogOdds);
        if !is_whole {
            (sum.precision, sum.divisor) = (precision, if self.named > 0 { self.trees as u32 } else { 1 });
        }
        let classes = (0..self.classes).map(|class| format!("{AWKWARD}{class}")).collect();
        let mut forest =
            Forest::new(Inputs::Features(features.collect(), precision), classes, trees, Rule::Sum(sum));
        forest.origin = AWKWARD.into();
        Model::from_forest(forest).unwrap()
    }

    fn score(&self, random: &mut StdRng) -> f64 {
        let score = random.random_range(self.scores.0..=self.scores.1);
        if self.input_type(0).is_some() { score.round() } else { score }
    }

    fn tree(&self, index: usize, random: &mut StdRng) -> DecisionTree {
        let mut tree = DecisionTree { root: Branch::Leaf(0), nodes: Vec::new(), leaves: Vec::new() };
        tree.root = self.grow(self.nodes, index, &mut tree, random);
        tree
    }

    fn grow(&self, nodes: usize, index: usize, tree: &mut DecisionTree, random: &mut StdRng) -> Branch {
        if nodes == 0 {
            let own = if matches!(self.choice, Choice::SecondAbove(_)) { 1 } else { index % self.classes };
            let count = if self.named == 0 { 1 } else { random.random_range(0..=self.named) };
            let first = if self.named == 0 { own } else { random.random_range(0..=self.classes - count) };
            let scores =
                (first..first + count).map(|class| Score { class: class as u16, weight: self.score(random) });
            tree.leaves.push(LeafValue::Scores(scores.collect()));
            return Branch::Leaf(tree.leaves.len() as u32 - 1);
        }
        let feature = random.random_range(0..self.types.len());
        let landmarks = self.landmarks(feature);
        // Most rows go all the way down a chain.
        let split = match random.random_range(0..5) {
            _ if self.chains && !nodes.is_multiple_of(20) => Split::one_of(feature as u32, Vec::new(), false),
            0 => Split::one_of(
                feature as u32,
                landmarks.choose_multiple(random, 3).copied().collect(),
                random.random(),
            ),
            _ => Split::above(feature as u32, *landmarks.choose(random).unwrap(), random.random()),
        };
        let first = if self.chains { nodes - 1 } else { random.random_range(0..nodes) };
        let [no, yes] = [first, nodes - 1 - first].map(|nodes| self.grow(nodes, index, tree, random));
        tree.nodes.push(SplitNode { split, no, yes });
        Branch::Node(tree.nodes.len() as u32 - 1)
    }

    /// Every value, row after row.
    pub fn rows(&self, count: usize) -> Vec<f64> {
        let mut random = StdRng::seed_from_u64(1);
        let mut value = |feature: usize| {
            let near = *self.landmarks(feature).choose(&mut random).unwrap();
            match self.input_type(feature).filter(|&kind| kind != InputType::Float) {
                Some(input_type) => {
                    let (least, most) = input_type.codes().into_inner();
                    let code = (near as i64 + random.random_range(-1..=1)).clamp(least, most);
                    Encoding { input_type, scaling: None }.decode(code)
                }
                None => {
                    let [below, above] = [(near as f32).next_down(), (near as f32).next_up()].map(f64::from);
                    let values =
                        [near, near, near.next_down(), near.next_up(), below, above, f64::NAN, -f64::NAN];
                    *values.choose(&mut random).unwrap()
                }
            }
        };
        (0..count * self.types.len()).map(|place| value(place % self.types.len())).collect()
    }
}

pub fn frames_of(model: &Model, rows: &[f64]) -> Frames {
    let Input::Features(tests) = model.input() else { panic!("the model takes no rows") };
    let (packer, mut frames) = (tests.packer(), Frames::new(model.frame()));
    rows.chunks(tests.features()).for_each(|row| packer.push(row, &mut frames));
    frames
}
