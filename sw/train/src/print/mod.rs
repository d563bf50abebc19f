//! Models that read print, from fonts and from pages.

mod fonts;
mod framed;
mod miscuts;
mod restyle;
mod specimens;
mod specks;
mod sure_leaves;
mod underline;

use std::collections::BTreeMap;

use glyphwalk_model::print::{FRAME, REGISTRATION};
use glyphwalk_model::{Decision, Input, Model, Probability, TwoStage};
use rayon::prelude::*;

use crate::design::{Growth, Method, Samples, refine_with_sure_leaves};
use crate::{Progress, TrainError};
pub(crate) use fonts::drawn_symbols;
pub use fonts::{FontTraining, Quality, font_samples, office_glyphs, train_fonts};
pub use specimens::{Specimen, SpecimenTraining, train_specimens};

/// Casey and Jih's `t`, for leaves whose errors are estimated as theirs were.
const PAPERS_THRESHOLD: f64 = 0.005;

/// Printable ASCII, less the blank.
pub fn ascii() -> Vec<char> {
    ('!'..='~').collect()
}

/// How often each symbol occurs in the text, plus one so that none is impossible. Blanks are not specks.
pub fn frequencies(symbols: &[char], text: &str) -> Vec<f64> {
    let mut counts = BTreeMap::new();
    text.chars()
        .filter(|symbol| !symbol.is_whitespace())
        .for_each(|symbol| *counts.entry(symbol).or_insert(0.0) += 1.0);
    symbols.iter().map(|symbol| 1.0 + counts.get(symbol).unwrap_or(&0.0)).collect()
}

/// A label of `samples` is an index into `symbols`.
fn grow_model(
    samples: &Samples,
    symbols: &[char],
    growth: &Growth,
    method: &Method,
    refined: bool,
    progress: &dyn Progress,
) -> Result<Model, TrainError> {
    let mut trees = method.grow(samples, growth, progress);
    let mut rule = TwoStage::standard(trees.len(), symbols.len());
    if let Method::Independent(_) = method {
        rule.first.threshold = Probability::from_f64(PAPERS_THRESHOLD);
    } else if refined {
        let sure = sure_leaves::find(&trees, samples, symbols);
        rule.first =
            refine_with_sure_leaves(&mut trees, samples, symbols.len(), sure, growth.seed, progress)?;
    }
    let decision = Decision::TwoStage(rule);
    let classes = symbols.iter().map(char::to_string).collect();
    Ok(Model::new(FRAME, classes, trees, Input::Print(REGISTRATION), decision)?)
}

/// Prints each class's frames in parallel, and labels them with its index.
fn print_classes(
    symbols: &[char],
    progress: &dyn Progress,
    print: impl Fn(char, &mut Samples) + Sync,
) -> Samples {
    progress.begin("printing samples", symbols.len() as u64);
    let print_class = |(class, &symbol): (usize, &char)| {
        let mut samples = Samples::new(FRAME);
        print(symbol, &mut samples);
        samples.labels.resize(samples.frames.len(), class as u16);
        progress.advance(1);
        samples
    };
    let classes: Vec<Samples> = symbols.par_iter().enumerate().with_max_len(1).map(print_class).collect();
    Samples::concat(FRAME, classes)
}
