use std::path::PathBuf;

use glyphwalk_fit::{Fitted, Source, fit};
use glyphwalk_model::print::FRAME;
use glyphwalk_train::print::SpecimenTraining;

use super::{Design, TrainOptions};
use crate::{Error, Font, Model, Progress, inputs};

/// A class with fewer real glyphs than this leans on fonts.
const THIN: usize = 5;

pub(super) fn train(
    folders: &[PathBuf],
    fonts: &[Font],
    options: &TrainOptions,
    progress: &dyn Progress,
) -> Result<Model, Error> {
    let scans = inputs::transcribed(folders, progress)?;
    let mut training = SpecimenTraining::default();
    training.symbols = options.symbols();
    // The transcripts may add classes, and `fit` must leave room for them.
    training.growth = options.growth(training.growth, FRAME, 2 * training.symbols.len())?;
    training.method = options.design();
    // A size, a charset or a method that was asked for is kept to.
    training.with_builtin = options.trees.or(options.nodes).is_none()
        && options.fit.is_none()
        && options.charset.is_none()
        && options.method == Design::Sampled
        && !options.names_two_stages();
    if !fonts.is_empty() {
        training.fonts = fonts.to_vec();
    }
    let fitted = fit(&scans, &training, progress)?;
    report(&fitted, progress);
    Ok(fitted.model)
}

fn report(fitted: &Fitted, progress: &dyn Progress) {
    for page in &fitted.pages {
        let (scan, matched, characters) = (page.scan.display(), page.matched, page.characters);
        progress.note(&format!("{scan}: aligned {matched} of {characters} characters"));
        if 2 * matched < characters {
            progress.warn(&format!("{scan}: most of the transcript matches nothing on the page"));
        }
    }
    if let Some(trial) = fitted.trial {
        progress.note(&format!(
            "errors in {} held-out glyphs: {} by a small model of the other lines, {} by the built-in model, {} by both together",
            trial.glyphs, trial.own_errors, trial.builtin_errors, trial.joined_errors
        ));
        if fitted.source == Source::Pages && trial.builtin_beats(trial.own_errors) {
            progress.warn(
                "the built-in model may read such pages better; add pages, or set no size, charset or rule",
            );
        }
    }
    match fitted.source {
        Source::Pages => {}
        Source::PagesAndBuiltin => progress.note("the model has the built-in model's trees beside its own"),
        Source::Builtin => {
            progress.warn("training did not help, so the built-in model is written; check the transcripts")
        }
    }
    for (what, counts) in
        [("thin classes, with under 5 real glyphs", 1..THIN), ("classes from fonts alone", 0..1)]
    {
        let symbols: String = fitted
            .specimens
            .iter()
            .filter(|(_, count)| counts.contains(count))
            .map(|(symbol, _)| symbol)
            .collect();
        if !symbols.is_empty() {
            progress.note(&format!("{what}: {symbols}"));
        }
    }
}
