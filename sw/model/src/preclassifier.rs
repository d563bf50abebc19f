//! Baird and Mallows's preclassifier: a tree whose leaf names the few classes that a naive Bayes
//! classifier must then score.

use crate::{ClassId, Model};

/// The naive Bayes model of one symbol in one typeface. All is in eighths of a bit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Template {
    /// The class that it scores for. A class may have several templates.
    pub class: ClassId,
    /// The logarithm of the chance of a white frame.
    pub bias: i32,
    /// For each pixel, 128 plus the logarithm of the odds of black.
    pub weights: Vec<u8>,
}

/// The templates, and which of them each leaf asks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Preclassifier {
    /// Those of all classes.
    pub templates: Vec<Template>,
    /// For each leaf of the model's one tree, the templates that it owns, in rising order.
    pub owned: Vec<Vec<u16>>,
    /// In sixteenths of a bit: a smaller lead over the runner-up is a reject.
    pub tolerance: u32,
}

impl Template {
    /// From how many of `samples` frames were black at each pixel.
    pub fn estimate(class: ClassId, blacks: &[u32], samples: u32) -> Self {
        // Real print has more stray pixels than any sample, and one must not veto a class.
        const LEAST_CHANCE: f64 = 0.002;
        let weight = |&black: &u32| {
            let chance = (f64::from(black) + 1.0) / (f64::from(samples) + 2.0);
            let chance = chance.clamp(LEAST_CHANCE, 1.0 - LEAST_CHANCE);
            (128.5 + 8.0 * (chance / (1.0 - chance)).log2()) as u8
        };
        let weights: Vec<u8> = blacks.iter().map(weight).collect();
        let white = |&weight: &u8| -8.0 * (1.0 + ((f64::from(weight) - 128.0) / 8.0).exp2()).log2();
        Self { class, bias: weights.iter().map(white).sum::<f64>().round() as i32, weights }
    }
}

impl Preclassifier {
    /// A leaf names a template in 16 bits.
    pub const MAX_TEMPLATES: usize = u16::MAX as usize;

    /// Facts for people to read.
    pub fn summary(&self) -> Vec<(&'static str, String)> {
        let owned = self.owned.iter().map(Vec::len);
        let mean = owned.clone().sum::<usize>() as f64 / self.owned.len() as f64;
        vec![
            ("Bayes templates", self.templates.len().to_string()),
            ("templates a leaf", format!("{mean:.1} on average, {} at most", owned.max().unwrap_or(0))),
        ]
    }

    pub(crate) fn check(&self, model: &Model) -> Result<(), String> {
        if !matches!(model.trees(), [tree] if tree.leaves.len() == self.owned.len()) {
            return Err("a preclassifier needs one tree, and a set of templates for each leaf".into());
        }
        let count = self.templates.len();
        if !(1..=Self::MAX_TEMPLATES).contains(&count) {
            return Err(format!("it has {count} templates; 1 to {} are allowed", Self::MAX_TEMPLATES));
        }
        let suits = |template: &Template| {
            template.weights.len() == model.frame().bits()
                && usize::from(template.class) < model.classes().len()
        };
        if let Some(index) = self.templates.iter().position(|template| !suits(template)) {
            return Err(format!("template {index} does not suit the model's frame and classes"));
        }
        let sound = |owned: &Vec<u16>| {
            owned.is_sorted_by(|a, b| a < b) && owned.last().is_none_or(|&last| usize::from(last) < count)
        };
        match self.owned.iter().position(|owned| !sound(owned)) {
            Some(leaf) => Err(format!("leaf {leaf} owns templates that are unknown or out of order")),
            None => Ok(()),
        }
    }
}
