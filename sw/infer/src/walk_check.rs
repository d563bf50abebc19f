//! An engine can be anyone's, so its results are checked before they index anything.

use glyphwalk_model::{Model, SHIFTS};

use crate::{EngineError, Walks};

pub(crate) struct WalkCheck {
    /// For each tree.
    leaf_counts: Vec<u32>,
    classes: usize,
    /// Whether an undecided frame is walked again under each shift.
    shifts: bool,
}

impl WalkCheck {
    pub(crate) fn new(model: &Model) -> Self {
        let leaf_counts = model.trees().iter().map(|tree| tree.leaves.len() as u32).collect();
        Self { leaf_counts, classes: model.classes().len(), shifts: model.first_stage().is_some() }
    }

    pub(crate) fn check(&self, walks: &Walks, frames: usize) -> Result<(), EngineError> {
        self.find_fault(walks, frames).map_or(Ok(()), |fault| {
            Err(EngineError::new(format!("the engine does not suit the model: {fault}")))
        })
    }

    fn find_fault(&self, walks: &Walks, frames: usize) -> Option<String> {
        let (trees, answers) = (self.leaf_counts.len(), walks.answers().len());
        if walks.len() != frames || ![0, frames].contains(&answers) {
            return Some(format!(
                "it gave {} results, {answers} of them answers, for {frames} frames",
                walks.len()
            ));
        }
        for (frame, walk) in walks.iter().enumerate() {
            if let Some(class) = walk.decided.filter(|&class| usize::from(class) >= self.classes) {
                return Some(format!("it gave frame {frame} class {class}, of {}", self.classes));
            }
            let wanted = match walk.decided {
                _ if answers > 0 => 0,
                None if self.shifts => trees * (1 + SHIFTS.len()),
                _ => trees,
            };
            if walk.leaves.len() != wanted {
                return Some(format!("it gave frame {frame} {} leaves, and not {wanted}", walk.leaves.len()));
            }
            // Without an early exit, so that the comparisons become vector instructions.
            let is_sound = |pass: &[u32]| {
                pass.iter().zip(&self.leaf_counts).fold(true, |sound, (leaf, count)| sound & (leaf < count))
            };
            if !walk.leaves.chunks(trees).all(is_sound) {
                return Some(format!("it gave frame {frame} a leaf that its tree does not have"));
            }
        }
        None
    }
}
