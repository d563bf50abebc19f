//! Random quantized models, which need no training.

use glyphwalk_model::ensemble::{Choice, Encoding, Feature, InputType, Link, Precision, Score, Sum};
use glyphwalk_model::{Branch, DecisionTree, Forest, Inputs, LeafValue, Model, Rule, Split, SplitNode};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

#[derive(Clone, Debug)]
pub struct RowPlan {
    /// The features' types, with commas between them.
    pub types: &'static str,
    /// Of each tree.
    pub nodes: Vec<usize>,
    pub classes: usize,
    pub choice: Choice,
    /// Whether a leaf adds to any of the classes, as in a random forest, and not just to its tree's.
    pub lists: bool,
    /// The share of tests that are of categories.
    pub categories: f64,
    /// No score is further from 0.
    pub largest: i64,
    pub seed: u64,
}

impl RowPlan {
    /// Boosted trees on three features, whose scores never tie.
    pub fn small() -> Self {
        Self {
            types: "u8,i8,u8",
            nodes: vec![7; 9],
            classes: 3,
            choice: Choice::Highest,
            lists: false,
            categories: 0.0,
            largest: 1000,
            seed: 1,
        }
    }

    pub fn model(&self) -> Model {
        let random = &mut StdRng::seed_from_u64(self.seed);
        let types = Vec::from_iter(self.types.split(',').map(|name| name.parse::<InputType>().unwrap()));
        let trees = (0..self.nodes.len()).map(|index| self.tree(index, &types, random)).collect();
        let base = (0..self.classes).map(|_| self.score(random)).collect();
        let link = if self.choice == Choice::Values { Link::Identity } else { Link::LogOdds };
        model_of(&types, trees, Sum::new(base, self.choice, link))
    }

    fn score(&self, random: &mut StdRng) -> f64 {
        random.random_range(-self.largest..=self.largest) as f64
    }

    /// Splits a random leaf again and again.
    fn tree(&self, index: usize, types: &[InputType], random: &mut StdRng) -> DecisionTree {
        let mut tree =
            DecisionTree { root: Branch::Leaf(0), nodes: Vec::new(), leaves: vec![self.leaf(index, random)] };
        for node in 0..self.nodes[index] as u32 {
            let no = Branch::Leaf(random.random_range(0..=node));
            let branches = tree.nodes.iter_mut().flat_map(|node| [&mut node.no, &mut node.yes]);
            *branches.chain([&mut tree.root]).find(|branch| **branch == no).unwrap() = Branch::Node(node);
            tree.nodes.push(SplitNode { split: self.split(types, random), no, yes: Branch::Leaf(node + 1) });
            tree.leaves.push(self.leaf(index, random));
        }
        tree
    }

    fn split(&self, types: &[InputType], random: &mut StdRng) -> Split {
        let (feature, if_missing) = (random.random_range(0..types.len()), random.random());
        let value = |random: &mut StdRng| value_near(types[feature], random);
        if !random.random_bool(self.categories) {
            return Split::above(feature as u32, value(random), if_missing);
        }
        let mut members = Vec::from_iter((0..random.random_range(0..12)).map(|_| value(random) + 0.0));
        members.sort_by(f64::total_cmp);
        members.dedup();
        Split::one_of(feature as u32, members, if_missing)
    }

    fn leaf(&self, tree: usize, random: &mut StdRng) -> LeafValue {
        let own = if matches!(self.choice, Choice::SecondAbove(_)) { 1 } else { tree % self.classes };
        let named = Vec::from_iter(
            (0..self.classes).filter(|&class| if self.lists { random.random() } else { class == own }),
        );
        let score = |class| Score { class: class as u16, weight: self.score(random) };
        LeafValue::Scores(named.into_iter().map(score).collect())
    }
}

/// A code, or a float. Those around 0 and at the type's ends are common, and some lie just beyond.
fn value_near(input_type: InputType, random: &mut StdRng) -> f64 {
    let (least, most) = input_type.keys().into_inner();
    let anywhere = random.random_range(least..=most);
    let centre = *[least, most, 0, 0, anywhere, anywhere, anywhere, anywhere].choose(random).unwrap();
    let key = centre + random.random_range(-2..=2);
    match input_type {
        InputType::Float => f32::from_bits(input_type.code_of(key.clamp(least, most)) as u32).into(),
        _ => key as f64,
    }
}

/// The features' and the classes' names are markup in every language that they reach.
pub fn model_of(types: &[InputType], trees: Vec<DecisionTree>, sum: Sum) -> Model {
    let feature = |(index, &input_type)| {
        let mut feature = Feature::named(format!("x{index}|*/<{{{{NAME}}}}"));
        feature.encoding = Some(Encoding { input_type, scaling: None });
        feature
    };
    let inputs = Inputs::Features(types.iter().enumerate().map(feature).collect(), Precision::Double);
    let classes = (0..sum.base.len()).map(|class| format!("<&\"{class}*/")).collect();
    Model::from_forest(Forest::new(inputs, classes, trees, Rule::Sum(sum))).unwrap()
}
