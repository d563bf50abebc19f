use std::collections::BTreeSet;

use glyphwalk_library::{Detection, Evaluation, WorkingPoint};

/// With more classes than this, a matrix is too wide to read, and the commonest confusions are listed.
const WIDEST_MATRIX: usize = 40;
const LISTED: usize = 20;
const REJECT: &str = "reject";

pub fn as_text(evaluation: &Evaluation) -> String {
    let Evaluation { samples, errors, rejects, .. } = *evaluation;
    let line = |name: &str, count: usize| {
        format!("{name:<17} {count:>8} {:>7.2}%\n", 100.0 * count as f64 / samples as f64)
    };
    let kept_right = |percent: usize| {
        let (rejected, wrong) = evaluation.error_against_reject[2 * percent];
        format!("{:.2}%", 100.0 - 100.0 * wrong / (1.0 - rejected))
    };
    let classes = BTreeSet::from_iter(
        evaluation.confusion.keys().flat_map(|&(label, answer)| answer.into_iter().chain([label])),
    );
    [
        format!("{:<17} {samples:>8}\n", "samples"),
        line("errors", errors),
        line("rejects", rejects),
        line("best guess wrong", evaluation.mistakes.len()),
        line("best guess right", samples - evaluation.mistakes.len()),
        format!(
            "right among the kept, less the least confident 1%, 2%, 3%: {}\n",
            [1, 2, 3].map(kept_right).join(", ")
        ),
        evaluation.detection.as_ref().map(of_detector).unwrap_or_default(),
        if classes.len() <= WIDEST_MATRIX { matrix(evaluation, &classes) } else { commonest(evaluation) },
    ]
    .concat()
}

fn of_detector(detection: &Detection) -> String {
    let line = |&WorkingPoint { false_positive_rate, recall, threshold, .. }| {
        let (rate, recall) = ((100.0 * false_positive_rate) as f32, 100.0 * recall);
        format!("recall at {rate}% false positives: {recall:.2}%, above a probability of {threshold:.6}\n")
    };
    format!(
        "{:<17} {:>8.4}\n{}",
        "AUC",
        detection.auc,
        String::from_iter(detection.working_points.iter().map(line))
    )
}

fn matrix(evaluation: &Evaluation, classes: &BTreeSet<usize>) -> String {
    let answers = classes.iter().copied().map(Some).chain((evaluation.rejects > 0).then_some(None));
    let column = |answer: Option<usize>| {
        let count = |&label| evaluation.confusion.get(&(label, answer)).map_or(".".into(), usize::to_string);
        let name = answer.map_or(REJECT, |answer| &evaluation.classes[answer]);
        Vec::from_iter([name.to_owned()].into_iter().chain(classes.iter().map(count)))
    };
    let labels =
        [String::new()].into_iter().chain(classes.iter().map(|&label| evaluation.classes[label].clone()));
    let mut lines = vec![String::new(); classes.len() + 1];
    for cells in [labels.collect()].into_iter().chain(answers.map(column)) {
        let width = 1 + cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
        lines.iter_mut().zip(cells).for_each(|(line, cell)| *line += &format!(" {cell:>width$}"));
    }
    format!("\nlabels down, answers across:\n{}\n", lines.join("\n"))
}

fn commonest(evaluation: &Evaluation) -> String {
    let mut wrong =
        Vec::from_iter(evaluation.confusion.iter().filter(|&(&(label, answer), _)| answer != Some(label)));
    wrong.sort_by_key(|&(_, &count)| std::cmp::Reverse(count));
    let line = |&(&(label, answer), count): &(&(usize, Option<usize>), &usize)| {
        let answer = answer.map_or(REJECT.into(), |answer| format!("{:?}", evaluation.classes[answer]));
        format!("{count:>8}  {:?} -> {answer}\n", evaluation.classes[label])
    };
    let lines = String::from_iter(wrong.iter().take(LISTED).map(line));
    if lines.is_empty() { lines } else { format!("\nthe commonest confusions (--json has all):\n{lines}") }
}
