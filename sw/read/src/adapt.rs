//! Fits a model to a document that has no transcript.

use std::collections::BTreeMap;

use glyphwalk_infer::{Engine, EngineError};
use glyphwalk_model::{Decision, Grey, Model};
use glyphwalk_page::{Cutter, Layout};
use glyphwalk_train::print::{
    FRAME, REGISTRATION, Specimen, SpecimenTraining, joined, symbols_of, train_specimens,
};
use glyphwalk_train::{Progress, TrainError};

use crate::sheet::Sheet;
use crate::{ReadError, ReadOptions, Reader};

/// The most pages that adaptation gains from. Spread them over a longer document.
pub const ADAPT_PAGES: usize = 8;
/// With fewer sure glyphs than this there is nothing to learn from. Set by hand, at about one line of print.
const LEAST_SPECIMENS: usize = 60;

/// A third round of reading and training gains nothing.
const ROUNDS: usize = 2;
/// Fewer than transcribed pages get, since the reader waits for them. Set by hand.
const SAMPLES_PER_CLASS: usize = 1000;

/// Makes an engine for a model.
pub type OpenEngine<'a> = &'a dyn Fn(&Model) -> Result<Box<dyn Engine>, EngineError>;

/// Retrains `model` on the pages' own surer glyphs.
pub fn adapt(
    model: &Model,
    pages: &mut dyn Iterator<Item = Grey>,
    options: &ReadOptions,
    open_engine: OpenEngine<'_>,
    progress: &dyn Progress,
) -> Result<Model, ReadError> {
    let (reader, mut engine) = (Reader::new(model, options)?, open_engine(model)?);
    let layouts: Vec<Layout> =
        pages.map(|page| reader.upright(&page, engine.as_mut())).collect::<Result<_, _>>()?;
    let mut training = SpecimenTraining::default();
    training.symbols = symbols_of(options.charset.as_ref().unwrap_or(&model.classes().concat()));
    training.samples_per_class = SAMPLES_PER_CLASS;

    let mut adapted = model.clone();
    for round in 1..=ROUNDS {
        // A port can be open only once.
        drop(engine);
        let teacher = deferring(&adapted)?;
        engine = open_engine(&teacher)?;
        let reader = Reader::new(&teacher, options)?.leaning_on_context();
        let sheets = layouts.iter().map(|layout| reader.read_layout(layout, engine.as_mut()));
        let specimens = surer_glyphs(&sheets.collect::<Result<Vec<_>, _>>()?, &teacher);
        if specimens.len() < LEAST_SPECIMENS {
            break;
        }
        let origin = format!("adapted to {} glyphs of {} pages", specimens.len(), layouts.len());
        let training = if round < ROUNDS { &training.draft() } else { &training };
        let own = train_specimens(&specimens, training, progress)?;
        adapted = joined(model, &own).unwrap_or(own).with_origin(origin);
    }
    Ok(adapted)
}

/// The model with no first stage, so that every glyph has runners-up for context to weigh.
fn deferring(model: &Model) -> Result<Model, TrainError> {
    let &Decision::TwoStage(rule) = model.decision() else { return Ok(model.clone()) };
    Ok(model.clone().with_rule(rule.deferring())?)
}

/// The surer part of each class, so that classes which are never very sure are not lost.
fn surer_glyphs(sheets: &[Sheet], model: &Model) -> Vec<Specimen> {
    let mut by_class: BTreeMap<char, Vec<(f32, Grey)>> = BTreeMap::new();
    for sheet in sheets {
        let mut cutter = Cutter::new(sheet.layout, FRAME, REGISTRATION);
        for (line, cell, mark) in sheet.each() {
            if let Ok(symbol) = model.label(mark.class()).parse() {
                let shade = cutter.shaded(line, cell, mark.nudge);
                by_class.entry(symbol).or_default().push((mark.confidence(), shade));
            }
        }
    }
    let mut specimens = Vec::new();
    for (symbol, mut glyphs) in by_class {
        glyphs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let surer_half = glyphs.len().div_ceil(2);
        let is_sure = |&(rank, (confidence, _)): &(usize, (f32, Grey))| {
            confidence > if rank < surer_half { 0.6 } else { 0.85 }
        };
        specimens.extend(
            glyphs.into_iter().enumerate().filter(is_sure).map(|(_, (_, shade))| Specimen { symbol, shade }),
        );
    }
    specimens
}
