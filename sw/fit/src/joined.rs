//! One model with the trees of two.

use glyphwalk_model::{ClassId, Decision, FirstStage, Model, Tree, TwoStage};

/// A model in which the trees of `general` and of `own` vote together, with the classes of both.
/// `None` unless both decide in two stages and frame print alike.
///
/// Trees that were grown on a few pages know those pages' common letters well and all else badly.
/// Beside a general model's trees they mend its habitual errors, and it covers what they never saw.
pub fn joined(general: &Model, own: &Model) -> Option<Model> {
    let (&Decision::TwoStage(rule), &Decision::TwoStage(own_rule)) = (general.decision(), own.decision())
    else {
        return None;
    };
    if general.frame() != own.frame() || general.input() != own.input() {
        return None;
    }
    let mut classes = general.classes().to_vec();
    classes.extend(own.classes().iter().filter(|class| !general.classes().contains(class)).cloned());
    let number = |class: &String| ClassId::try_from(classes.iter().position(|other| other == class)?).ok();
    let numbers: Vec<ClassId> = own.classes().iter().map(number).collect::<Option<_>>()?;
    let renumbered = |tree: &Tree| {
        let mut tree = tree.clone();
        for leaf in &mut tree.leaves {
            leaf.class = leaf.class.map(|class| numbers[usize::from(class)]);
            leaf.rivals.iter_mut().for_each(|rival| rival.class = numbers[usize::from(rival.class)]);
        }
        tree
    };
    let trees: Vec<Tree> =
        general.trees().iter().cloned().chain(own.trees().iter().map(renumbered)).collect();

    // The general trees alone must not make a quorum, or their habitual errors would stand.
    let quorum = rule.first.quorum + own_rule.first.quorum;
    let rule = TwoStage {
        first: FirstStage { quorum, ..rule.first },
        tolerance: rule.tolerance.saturating_add(own_rule.tolerance),
        every_tree: false,
        ..rule
    };
    Model::new(general.frame(), classes, trees, general.input().clone(), Decision::TwoStage(rule)).ok()
}
