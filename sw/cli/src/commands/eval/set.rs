use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use glyphwalk_data::Evaluation;
use glyphwalk_files::write_atomically;
use glyphwalk_infer::Engine;
use glyphwalk_model::Model;
use serde_json::{Value, json};

use crate::args::SetArg;
use crate::console;

/// With more classes than this, a matrix is too wide to read, and the commonest confusions are listed.
const WIDEST_MATRIX: usize = 40;
const LISTED: usize = 20;
const REJECT: &str = "reject";

#[derive(clap::Args)]
#[group(id = "set_options")]
pub struct Options {
    /// Write a PNG of the glyphs of a set whose best guess is wrong
    #[arg(long, value_name = "FILE")]
    wrong: Option<PathBuf>,
    #[command(flatten)]
    set: SetArg,
}

impl Options {
    pub fn is_given(&self) -> bool {
        self.wrong.is_some() || self.set.is_given()
    }

    /// Prints the figures, and returns the error rate against the reject rate.
    pub fn run(
        &self,
        path: &Path,
        model: &Model,
        engine: &mut dyn Engine,
        json: bool,
    ) -> Result<Vec<(f64, f64)>> {
        let set = self.set.open(path, Some(model))?;
        set.labels()?;
        if model.is_regressor() {
            ensure!(self.wrong.is_none(), "a regressor gives no labels, so --wrong does not apply");
            return super::regression::run(&set, model, engine, json).map(|()| Vec::new());
        }
        let evaluation = Evaluation::new(&set, model, &set.classify(model, engine)?)?;
        if let unknown @ [first, ..] = &evaluation.classes[model.classes().len()..] {
            let (path, count) = (path.display(), unknown.len());
            console::warn(format_args!("{path}: the model lacks {count} of its classes, such as {first:?}"));
        }
        if let Some(file) = &self.wrong {
            write_atomically(file, &evaluation.picture(&set, model)?)?;
            let (shown, all) =
                (evaluation.mistakes.len().min(Evaluation::MOST_PICTURED), evaluation.mistakes.len());
            console::note(format_args!("wrote {}: {shown} of {all} wrong glyphs", file.display()));
        }
        if json { console::print_json(&as_json(&evaluation)) } else { console::print(as_text(&evaluation)) }?;
        Ok(evaluation.error_against_reject)
    }
}

fn as_json(evaluation: &Evaluation) -> Value {
    let (mut confusion, mut rejected) = (json!({}), json!({}));
    for (&(label, answer), &count) in &evaluation.confusion {
        let label = &evaluation.classes[label];
        match answer {
            Some(answer) => confusion[label][&evaluation.classes[answer]] = count.into(),
            None => rejected[label] = count.into(),
        }
    }
    json!({
        "samples": evaluation.samples,
        "errors": evaluation.errors,
        "rejects": evaluation.rejects,
        "best_guess_errors": evaluation.mistakes.len(),
        "error_against_reject": evaluation.error_against_reject,
        "confusion": confusion,
        "rejects_by_label": rejected,
    })
}

fn as_text(evaluation: &Evaluation) -> String {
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
        if classes.len() <= WIDEST_MATRIX { matrix(evaluation, &classes) } else { commonest(evaluation) },
    ]
    .concat()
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
