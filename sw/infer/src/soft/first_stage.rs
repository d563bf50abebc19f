use glyphwalk_model::{ClassId, FirstStage, Tree};

/// Stands for a leaf that is not sure. No model has this many classes.
const UNSURE: ClassId = ClassId::MAX;

/// The first stage's rule, without a branch for each tree.
pub(super) struct SureClasses {
    /// For each tree, for each leaf.
    classes: Vec<Vec<ClassId>>,
    quorum: u16,
}

impl SureClasses {
    pub(super) fn new(trees: &[Tree], rule: FirstStage) -> Self {
        let classes =
            |tree: &Tree| tree.leaves.iter().map(|leaf| rule.sure_class(leaf).unwrap_or(UNSURE)).collect();
        Self { classes: trees.iter().map(classes).collect(), quorum: rule.quorum }
    }

    #[inline]
    pub(super) fn decide(&self, leaves: &[u32]) -> Option<ClassId> {
        let (mut lowest, mut past_highest, mut sure) = (UNSURE, 0, 0u16);
        for (classes, &leaf) in self.classes.iter().zip(leaves) {
            let class = classes[leaf as usize];
            lowest = lowest.min(class);
            // An unsure leaf wraps to 0, and so counts neither here nor above.
            past_highest = past_highest.max(class.wrapping_add(1));
            sure = sure.wrapping_add(u16::from(class != UNSURE));
        }
        (sure >= self.quorum && lowest.wrapping_add(1) == past_highest).then_some(lowest)
    }
}
