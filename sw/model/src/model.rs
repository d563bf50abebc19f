use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use crate::ensemble::{Ensemble, FeatureTests};
use crate::preclassifier::Preclassifier;
use crate::preparation::Preparation;
use crate::screen::Screen;
use crate::shapes::ShapeForest;
use crate::{ClassId, FirstStage, FrameSize, Tree, TwoStage};

/// The class of specks and stray ink. The reader prints it as it is: a blank.
pub const BLANK_CLASS: &str = " ";

/// Where print stands in a frame, in the frame's pixels. A character's cell is centred in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Registration {
    /// The width of a character's cell.
    pub pitch: u16,
    /// The rows above the baseline.
    pub baseline: u16,
    /// The height of capitals and ascenders.
    pub letter_height: u16,
}

/// How a model's frames are made.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Input {
    /// Cells of fixed-pitch print.
    Print(Registration),
    /// Pictures of single glyphs.
    Image(Preparation),
    /// Rows of numbers, with a bit for each test.
    Features(FeatureTests),
    /// Frames as they are given.
    Bits,
    /// Cells of a screen, each with its own ink and paper.
    Screen(Screen),
}

/// How leaves become a label.
#[derive(Clone, Debug, PartialEq)]
pub enum Decision {
    /// Sure leaves decide at once, and else the shifts are voted on.
    TwoStage(TwoStage),
    /// The leaves' scores are added.
    Ensemble(Ensemble),
    /// A leaf names the classes that a naive Bayes classifier then scores.
    Preclassifier(Preclassifier),
    /// Trees of tag arrangements, in software alone. Such a model has no pixel trees.
    Shapes(ShapeForest),
}

/// Why some trees and a rule are no model.
#[derive(Debug, thiserror::Error)]
#[error("invalid model: {0}")]
pub struct InvalidModel(pub(crate) String);

/// A valid classifier: every way of getting one checks it.
#[derive(Clone, Debug, PartialEq)]
pub struct Model(Parts);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parts {
    pub(crate) origin: String,
    pub(crate) frame: FrameSize,
    pub(crate) classes: Vec<String>,
    pub(crate) input: Input,
    pub(crate) decision: Decision,
    pub(crate) trees: Vec<Tree>,
}

impl Model {
    const MAX_FRAME_BITS: usize = 1 << 22;
    /// The most classes, or outputs of a regressor.
    pub const MAX_CLASSES: usize = 32_768;
    /// The most trees.
    pub const MAX_TREES: usize = 16_384;
    /// In all trees together.
    pub const MAX_NODES: usize = 1 << 23;

    #[doc(hidden)]
    pub fn new(
        frame: FrameSize,
        classes: Vec<String>,
        trees: Vec<Tree>,
        input: Input,
        decision: Decision,
    ) -> Result<Self, InvalidModel> {
        Self::from_parts(Parts { origin: String::new(), frame, classes, input, decision, trees })
    }

    /// Records, in a line for people, how the model was made.
    #[doc(hidden)]
    pub fn with_origin(mut self, origin: impl Into<String>) -> Self {
        self.0.origin = origin.into();
        self
    }

    /// The same trees under a two-stage rule.
    #[doc(hidden)]
    pub fn with_rule(self, rule: TwoStage) -> Result<Self, InvalidModel> {
        Self::from_parts(Parts { decision: Decision::TwoStage(rule), ..self.0 })
    }

    /// A line for people, on how the model was made. It may be empty.
    pub fn origin(&self) -> &str {
        &self.0.origin
    }

    /// The size of the frames that its engines take.
    pub fn frame(&self) -> FrameSize {
        self.0.frame
    }

    /// The labels, or the names of a regressor's outputs. A [`ClassId`] is a place in this list.
    pub fn classes(&self) -> &[String] {
        &self.0.classes
    }

    /// A class's label. It panics if there is no such class.
    pub fn label(&self, class: ClassId) -> &str {
        &self.0.classes[usize::from(class)]
    }

    #[doc(hidden)]
    pub fn trees(&self) -> &[Tree] {
        &self.0.trees
    }

    /// How pictures or rows become its frames.
    pub fn input(&self) -> &Input {
        &self.0.input
    }

    #[doc(hidden)]
    pub fn decision(&self) -> &Decision {
        &self.0.decision
    }

    /// Without a first stage, an engine walks each tree once and decides nothing.
    #[doc(hidden)]
    pub fn first_stage(&self) -> Option<FirstStage> {
        match &self.0.decision {
            Decision::TwoStage(rule) => Some(rule.first),
            _ => None,
        }
    }

    /// The splits of all trees together.
    pub fn node_count(&self) -> usize {
        self.0.trees.iter().map(|tree| tree.nodes.len()).sum()
    }

    pub(crate) fn parts(&self) -> &Parts {
        &self.0
    }

    pub(crate) fn from_parts(parts: Parts) -> Result<Self, InvalidModel> {
        let model = Self(parts);
        model.check().map_err(InvalidModel)?;
        Ok(model)
    }

    fn check(&self) -> Result<(), String> {
        let Parts { frame, classes, trees, input, decision, .. } = &self.0;
        let least_trees = usize::from(!matches!(decision, Decision::Shapes(_)));
        for (what, count, least, most) in [
            ("pixels in a frame", frame.bits(), 1, Self::MAX_FRAME_BITS),
            ("classes", classes.len(), 1, Self::MAX_CLASSES),
            ("trees", trees.len(), least_trees, Self::MAX_TREES),
            ("nodes", self.node_count(), 0, Self::MAX_NODES),
        ] {
            if !(least..=most).contains(&count) {
                return Err(format!("it has {count} {what}; {least} to {most} are allowed"));
            }
        }
        let mut seen = HashSet::new();
        if let Some(twice) = classes.iter().find(|class| !seen.insert(*class)) {
            return Err(format!("the class {twice:?} is listed twice"));
        }
        for (index, tree) in trees.iter().enumerate() {
            tree.check(frame.bits(), classes.len()).map_err(|fault| format!("tree {index}: {fault}"))?;
        }
        match input {
            Input::Print(registration) => registration.check(*frame)?,
            Input::Image(preparation) => preparation.check(*frame)?,
            Input::Features(tests) if tests.tests().is_empty() && self.node_count() > 0 => {
                return Err("it has nodes, and no tests".into());
            }
            Input::Features(tests) => tests.check(*frame)?,
            Input::Bits => {}
            Input::Screen(_) if self.first_stage().is_none() => {
                return Err("it is of a screen, and its leaves hold no classes".into());
            }
            Input::Screen(screen) => screen.check(*frame, classes, trees)?,
        }
        match decision {
            Decision::TwoStage(rule) if (1..=trees.len()).contains(&rule.first.quorum.into()) => Ok(()),
            Decision::TwoStage(rule) => {
                Err(format!("a quorum of {} among {} trees", rule.first.quorum, trees.len()))
            }
            Decision::Ensemble(ensemble) => ensemble.check(self),
            Decision::Preclassifier(preclassifier) => preclassifier.check(self),
            Decision::Shapes(forest) => forest.check(self),
        }?;
        self.check_quantized()
    }
}

impl Registration {
    fn check(self, frame: FrameSize) -> Result<(), String> {
        let fits = (4..=frame.width).contains(&self.pitch.into())
            && (4..=self.baseline).contains(&self.letter_height)
            && u32::from(self.baseline) <= frame.height
            && frame.width.max(frame.height) <= 256;
        if fits { Ok(()) } else { Err(format!("{self:?} does not suit a frame of {frame}")) }
    }
}
