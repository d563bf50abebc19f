//! Random models, which need no training.

use glyphwalk_model::{Branch, Decision, FrameSize, Input, Leaf, Model, Node, Probability, Tree, TwoStage};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

#[derive(Clone, Debug)]
pub struct Plan {
    pub frame: FrameSize,
    pub classes: usize,
    /// Of each tree.
    pub nodes: Vec<usize>,
    pub chains: bool,
    pub quorum: u16,
    pub seed: u64,
}

impl Plan {
    /// Three trees on print's frames.
    pub fn three(nodes: usize) -> Self {
        Self {
            frame: FrameSize::new(24, 40),
            classes: 94,
            nodes: vec![nodes; 3],
            chains: false,
            quorum: 2,
            seed: 1,
        }
    }

    pub fn small() -> Self {
        Self { frame: FrameSize::new(7, 9), classes: 3, ..Self::three(40) }
    }

    pub fn model(&self) -> Model {
        let mut random = StdRng::seed_from_u64(self.seed);
        let trees: Vec<Tree> = self.nodes.iter().map(|&nodes| self.tree(nodes, &mut random)).collect();
        let mut rule = TwoStage::standard(trees.len(), self.classes);
        (rule.first.threshold, rule.first.quorum) = (Probability::from_f64(0.1), self.quorum);
        let classes = (0..self.classes).map(|class| format!("<&\"{class}*/\u{1}")).collect();
        Model::new(self.frame, classes, trees, Input::Bits, Decision::TwoStage(rule)).unwrap()
    }

    /// Splits a random leaf again and again; for a chain, one of the newest two.
    fn tree(&self, count: usize, random: &mut StdRng) -> Tree {
        let mut tree = Tree::single_leaf(self.leaf(random));
        let mut parents: Vec<Option<(usize, bool)>> = vec![None];
        let mut split = 0;
        for index in 0..count {
            split = match self.chains {
                true if random.random() => index,
                true => split,
                false => random.random_range(0..=index),
            };
            *match parents[split] {
                None => &mut tree.root,
                Some((parent, false)) => &mut tree.nodes[parent].white,
                Some((parent, true)) => &mut tree.nodes[parent].black,
            } = Branch::Node(index as u32);
            let pixel = random.random_range(0..self.frame.bits() as u32);
            tree.nodes.push(Node {
                pixel,
                white: Branch::Leaf(split as u32),
                black: Branch::Leaf(index as u32 + 1),
            });
            tree.leaves.push(self.leaf(random));
            parents[split] = Some((index, false));
            parents.push(Some((index, true)));
        }
        tree
    }

    /// The last class is common, so that trees agree and the widest vote is used.
    fn leaf(&self, random: &mut StdRng) -> Leaf {
        let any = random.random_range(0..self.classes) as u16;
        match random.random_range(0..10) {
            0 => Leaf::REJECT,
            1 => Leaf::new(any, Probability::from_f64(0.3)),
            2..6 => Leaf::new(any, Probability(0)),
            _ => Leaf::new(self.classes as u16 - 1, Probability(0)),
        }
    }
}
