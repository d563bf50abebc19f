//! Random quantized models, of any input types and any rule.

use glyphwalk::Model;
use glyphwalk::forest::*;
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

#[derive(Clone, Debug)]
pub struct Ensemble {
    /// The features' types, with blanks between them.
    pub types: &'static str,
    pub choice: Choice,
    pub totals: usize,
    pub trees: usize,
    pub depth: usize,
    /// Scores are up to this, either side of 0.
    pub largest: i64,
    /// Whether a leaf adds to many totals, as in a random forest.
    pub shares: bool,
    pub seed: u64,
}

impl Ensemble {
    pub const SMALL: Self = Self {
        types: "u8 u8 u8",
        choice: Choice::Highest,
        totals: 3,
        trees: 9,
        depth: 2,
        largest: 4,
        shares: false,
        seed: 1,
    };

    /// Tests that simulate this one share a build.
    pub const USUAL: Self = Self { trees: 18, ..Self::SMALL };

    pub fn model(&self) -> Model {
        let mut random = StdRng::seed_from_u64(self.seed);
        let types = Vec::from_iter(self.types.split(' ').map(|name| name.parse::<InputType>().unwrap()));
        let feature = |&input_type: &InputType| {
            let mut feature = Feature::named(format!("a */ {input_type}\n"));
            feature.encoding = Some(Encoding { input_type, scaling: None });
            feature
        };
        // Few enough that trees have some in common.
        let count = 3 * types.len() + self.depth * self.depth;
        let splits =
            Vec::from_iter((0..count).map(|number| split(number % types.len(), &types, &mut random)));
        let trees = (0..self.trees).map(|number| {
            let mut tree = DecisionTree { root: Branch::Leaf(0), nodes: Vec::new(), leaves: Vec::new() };
            tree.root = self.grow(&mut tree, number, self.depth, &splits, &mut random);
            tree
        });
        let trees = trees.collect();
        let base = (0..self.totals).map(|_| self.score(&mut random)).collect();
        let inputs = Inputs::Features(types.iter().map(feature).collect(), Precision::Double);
        let classes = (0..self.totals).map(|class| class.to_string()).collect();
        let rule = Rule::Sum(Sum::new(base, self.choice, Link::Identity));
        Model::from_forest(Forest::new(inputs, classes, trees, rule)).unwrap()
    }

    fn score(&self, random: &mut StdRng) -> f64 {
        random.random_range(-self.largest..=self.largest) as f64
    }

    fn grow(
        &self,
        tree: &mut DecisionTree,
        number: usize,
        depth: usize,
        splits: &[Split],
        random: &mut StdRng,
    ) -> Branch {
        if depth == 0 || random.random_ratio(1, 12) {
            let own = if matches!(self.choice, Choice::SecondAbove(_)) { 1 } else { number % self.totals };
            let classes = (0..self.totals).filter(|&class| self.shares || class == own);
            let scores = classes.map(|class| Score { class: class as u16, weight: self.score(random) });
            tree.leaves.push(LeafValue::Scores(scores.collect()));
            return Branch::Leaf(tree.leaves.len() as u32 - 1);
        }
        let [no, yes] = [(); 2].map(|()| self.grow(tree, number, depth - 1, splits, random));
        tree.nodes.push(SplitNode { split: splits.choose(random).unwrap().clone(), no, yes });
        Branch::Node(tree.nodes.len() as u32 - 1)
    }
}

/// The ends of a type, zero and round numbers are as likely as any other value.
fn split(feature: usize, types: &[InputType], random: &mut StdRng) -> Split {
    let (input_type, if_missing) = (types[feature], random.random());
    let value = |random: &mut StdRng| {
        let keys = input_type.keys();
        let any = random.random_range(keys.clone());
        let key =
            *[any, any, any | 15, any % 300, 0, -1, keys.start() + 1, keys.end() - 1].choose(random).unwrap();
        match input_type.code_of(key.clamp(*keys.start(), *keys.end())) {
            code if input_type == InputType::Float => f32::from_bits(code as u32).into(),
            code => code as f64,
        }
    };
    if random.random_ratio(1, 5) {
        let mut members = Vec::from_iter((0..random.random_range(1..9)).map(|_| value(random)));
        members.sort_by(f64::total_cmp);
        members.dedup();
        Split::one_of(feature as u32, members, if_missing)
    } else {
        Split::above(feature as u32, value(random), if_missing)
    }
}
