//! Geman, Amit and Wilder's shape forests: randomized trees that ask for arrangements of tags.

mod arrangement;
mod finding;
mod places;
mod pose;
mod tags;
mod tree;

pub use arrangement::{Arrangement, Extension, Link};
pub use finding::Finding;
pub use places::{Places, Range, Relation};
pub use pose::Pose;
pub use tags::{Tag, TagMap, TagTree};
pub use tree::{Question, Search, ShapeTree};

use crate::{Frame, Frames, Model};

const MAX_POSES: usize = 32;

/// Trees that ask for arrangements, and the tags that those are made of.
#[derive(Clone, Debug, PartialEq)]
pub struct ShapeForest {
    /// As many as the model has.
    pub classes: u16,
    /// What gives each place of a glyph its tags.
    pub tags: TagTree,
    /// Their leaves' distributions are added.
    pub trees: Vec<ShapeTree>,
    /// A glyph is tried in each, and the one with the highest mode decides.
    pub poses: Vec<Pose>,
    /// In sixteenths: a glyph is rejected if its mode is less than this many times the next class.
    pub reject_ratio: u16,
}

impl ShapeForest {
    /// The most pixels along a frame's side.
    pub const MAX_SIDE: u32 = tags::MAX_SIDE;

    /// Facts for people to read.
    pub fn summary(&self) -> Vec<(&'static str, String)> {
        let questions: usize = self.trees.iter().map(|tree| tree.questions.len()).sum();
        vec![
            ("shape trees", self.trees.len().to_string()),
            ("questions", questions.to_string()),
            ("tags", TagTree::TAGS.to_string()),
            ("poses", self.poses.len().to_string()),
            ("reject ratio", (f32::from(self.reject_ratio) / 16.0).to_string()),
        ]
    }

    pub(crate) fn check(&self, model: &Model) -> Result<(), String> {
        let frame = model.frame();
        if frame.width.max(frame.height) > Self::MAX_SIDE {
            return Err(format!("a shape forest takes up to {} pixels a side, not {frame}", Self::MAX_SIDE));
        }
        if !model.trees().is_empty() || !(1..=Model::MAX_TREES).contains(&self.trees.len()) {
            return Err(format!("a shape forest has 1 to {} trees, and no pixel trees", Model::MAX_TREES));
        }
        if !(1..=MAX_POSES).contains(&self.poses.len()) {
            return Err(format!("it has {} poses; 1 to {MAX_POSES} are allowed", self.poses.len()));
        }
        if usize::from(self.classes) != model.classes().len() {
            return Err("the forest and the model differ in their number of classes".into());
        }
        if !self.tags.is_valid() {
            return Err("the tag tree asks for a pixel outside its window".into());
        }
        self.trees.iter().enumerate().try_for_each(|(index, tree)| {
            tree.check(model.classes().len()).map_err(|fault| format!("shape tree {index}: {fault}"))
        })
    }

    /// For each frame, its best pose, and the sum over the trees of each class's share.
    pub fn best_poses(&self, frames: &[Frame<'_>]) -> Vec<(Pose, Vec<u32>)> {
        let classes = usize::from(self.classes);
        let mut best = vec![(self.poses[0], vec![0; classes]); frames.len()];
        let mut search = Search::default();
        for &pose in &self.poses {
            let mut posed = Frames::new(frames[0].size());
            frames.iter().for_each(|&frame| pose.push(frame, &mut posed));
            let glyphs: Vec<TagMap> = posed.iter().map(|frame| self.tags.map(frame)).collect();
            let mut sums = vec![0; classes * frames.len()];
            for tree in &self.trees {
                for (glyph, sums) in glyphs.iter().zip(sums.chunks_exact_mut(classes)) {
                    for share in &tree.leaves[tree.leaf_of(glyph, &mut search)] {
                        sums[usize::from(share.class)] += u32::from(share.share.0);
                    }
                }
            }
            for (best, sums) in best.iter_mut().zip(sums.chunks_exact(classes)) {
                if sums.iter().max() > best.1.iter().max() {
                    *best = (pose, sums.to_vec());
                }
            }
        }
        best
    }
}
