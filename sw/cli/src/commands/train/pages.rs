use anyhow::Result;
use glyphwalk_fit::{Fitted, Source, fit};
use glyphwalk_model::Model;
use glyphwalk_model::print::FRAME;
use glyphwalk_train::print::SpecimenTraining;

use crate::console::{self, Bar};
use crate::inputs;

/// A class with fewer real glyphs than this leans on fonts.
const THIN: usize = 5;

pub fn train(args: &super::Args, bar: &Bar) -> Result<Model> {
    let scans = inputs::transcribed(&args.pages)?;
    let mut training = SpecimenTraining::default();
    training.symbols = args.symbols();
    // The transcripts may add classes, and `--fit` must leave room for them.
    training.growth = args.growth(training.growth, FRAME, 2 * training.symbols.len())?;
    training.method = args.design();
    // A size, a charset or a method that was asked for is kept to.
    training.with_builtin = args.trees.or(args.nodes).is_none()
        && !args.fit.is_given()
        && args.charset.is_none()
        && args.method == super::Method::Sampled
        && !args.rule.names_two_stages();
    if !args.font.is_empty() {
        training.fonts = args.fonts()?;
    }
    let fitted = fit(&scans, &training, bar)?;
    bar.0.suspend(|| report(&fitted));
    Ok(fitted.model)
}

fn report(fitted: &Fitted) {
    for page in &fitted.pages {
        let (scan, matched, characters) = (page.scan.display(), page.matched, page.characters);
        console::note(format_args!("{scan}: aligned {matched} of {characters} characters"));
        if 2 * matched < characters {
            console::warn(format_args!("{scan}: most of the transcript matches nothing on the page"));
        }
    }
    if let Some(trial) = fitted.trial {
        console::note(format_args!(
            "errors in {} held-out glyphs: {} by a small model of the other lines, {} by the built-in model, {} by both together",
            trial.glyphs, trial.own_errors, trial.builtin_errors, trial.joined_errors
        ));
        if fitted.source == Source::Pages && trial.builtin_beats(trial.own_errors) {
            console::warn(
                "the built-in model may read such pages better; add pages, or set no size, charset or rule",
            );
        }
    }
    match fitted.source {
        Source::Pages => {}
        Source::PagesAndBuiltin => console::note("the model has the built-in model's trees beside its own"),
        Source::Builtin => {
            console::warn("training did not help, so the built-in model is written; check the transcripts")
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
            console::note(format_args!("{what}: {symbols}"));
        }
    }
}
