//! Fits a model to a document that has no transcript.

use std::collections::BTreeMap;

use glyphwalk_data::symbols_of;
use glyphwalk_files::Progress;
use glyphwalk_infer::{Engine, EngineError};
use glyphwalk_model::print::{FRAME, REGISTRATION};
use glyphwalk_model::{Decision, Grey, Model};
use glyphwalk_page::{Cutter, Layout};
use glyphwalk_read::{LayoutReader, ReadOptions, Sheet};
use glyphwalk_train::TrainError;
use glyphwalk_train::print::{Specimen, SpecimenTraining, train_specimens};

use crate::FitError;
use crate::joined::joined;

/// The most pages that adaptation gains from. Spread them over a longer document.
pub const ADAPT_PAGES: usize = 8;
/// With fewer sure glyphs than this there is nothing to learn from. Set by hand, at about one line of print.
const LEAST_SPECIMENS: usize = 60;

/// A third round of reading and training gains nothing.
const ROUNDS: usize = 2;
/// Fewer than transcribed pages get, since the reader waits for them. Set by hand.
const SAMPLES_PER_CLASS: usize = 1000;

/// The new trees are dropped if the glyphs that they change had a higher mean confidence than this.
/// Where they helped on real pages, it was about 0.7.
const MOST_CONFIDENCE_CHANGED: f32 = 0.85;
/// So they are if a page gains or loses more than a line of print and one glyph in this many. Set by hand.
const GLYPHS_PER_CHANGE: usize = 10;

type OpenEngine<'a> = &'a dyn Fn(&Model) -> Result<Box<dyn Engine>, EngineError>;

/// Adds trees that are trained on the pages' own surer glyphs. If they seem to do harm, `model` is returned as it is.
pub fn adapt(
    model: &Model,
    pages: &[Grey],
    options: &ReadOptions,
    open_engine: OpenEngine<'_>,
    progress: &dyn Progress,
) -> Result<Model, FitError> {
    let (reader, mut engine) = (LayoutReader::new(model, options)?, open_engine(model)?);
    let layouts: Vec<Layout> =
        pages.iter().map(|page| reader.lay_out(page, engine.as_mut())).collect::<Result<_, _>>()?;
    let mut training = SpecimenTraining::default();
    training.symbols = symbols_of(options.charset.as_ref().unwrap_or(&model.classes().concat()));
    training.samples_per_class = SAMPLES_PER_CLASS;

    let mut adapted = model.clone();
    for round in 1..=ROUNDS {
        // A port can be open only once.
        drop(engine);
        let teacher = deferring(&adapted)?;
        engine = open_engine(&teacher)?;
        let reader = LayoutReader::new(&teacher, options)?.leaning_on_context();
        let sheets = layouts.iter().map(|layout| reader.read(layout, engine.as_mut()));
        let specimens = surer_glyphs(&sheets.collect::<Result<Vec<_>, _>>()?, &teacher);
        if specimens.len() < LEAST_SPECIMENS {
            break;
        }
        let origin = format!("adapted to {} glyphs of {} pages", specimens.len(), layouts.len());
        let training = if round < ROUNDS { &training.draft() } else { &training };
        let own = train_specimens(&specimens, training, progress)?;
        adapted = joined(model, &own).unwrap_or(own).with_origin(origin);
    }
    drop(engine);
    let read = |model: &Model| -> Result<Vec<Sheet>, FitError> {
        let (reader, mut engine) = (LayoutReader::new(model, options)?, open_engine(model)?);
        Ok(layouts.iter().map(|layout| reader.read(layout, engine.as_mut())).collect::<Result<_, _>>()?)
    };
    let (before, after) = (read(model)?, read(&adapted)?);
    // New trees may take a bar code or a rule for letters.
    let printed = |sheet: &Sheet| sheet.lines.iter().flatten().filter(|letter| !letter.is_dirt).count();
    let keeps_count = |(now, before): (&Sheet, &Sheet)| {
        printed(now).abs_diff(printed(before)) <= LEAST_SPECIMENS + printed(before) / GLYPHS_PER_CHANGE
    };
    let helps = is_better(&readings(&after, &adapted), &readings(&before, model))
        && after.iter().zip(&before).all(keeps_count);
    Ok(if helps { adapted } else { model.clone() })
}

/// The label and the confidence of each glyph, by its page and its box.
type Readings<'m> = BTreeMap<(usize, [u32; 4]), (&'m str, f32)>;

fn readings<'m>(sheets: &[Sheet], model: &'m Model) -> Readings<'m> {
    let mut readings = Readings::new();
    for (page, sheet) in sheets.iter().enumerate() {
        readings.extend(sheet.lines.iter().flatten().filter_map(|letter| {
            let mark = letter.printed()?;
            Some((
                (page, letter.edge.bounds.map(|side| side as u32)),
                (model.label(mark.class()), mark.confidence()),
            ))
        }));
    }
    readings
}

/// Without a transcript, the first reading's confidence must tell. New trees are sure of whatever they were
/// taught, so theirs is no guide. A change mends an error only where the first reading was wrong, and spoils
/// a glyph where it was right, so changes should fall on the glyphs that it doubted.
fn is_better(after: &Readings, before: &Readings) -> bool {
    let changed =
        before.iter().filter(|(place, (label, _))| after.get(*place).is_some_and(|new| new.0 != *label));
    let confidences = Vec::from_iter(changed.map(|(_, &(_, confidence))| confidence));
    confidences.iter().sum::<f32>() <= MOST_CONFIDENCE_CHANGED * confidences.len() as f32 + 1.0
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
        for letter in sheet.lines.iter().flatten() {
            if let Some(mark) = letter.printed()
                && let Ok(symbol) = model.label(mark.class()).parse()
            {
                by_class.entry(symbol).or_default().push((mark.confidence(), cutter.shaded(&letter.edge)));
            } else if letter.edge.is_letter_sized()
                && letter.mark.as_ref().is_some_and(|mark| mark.confidence() < 0.2)
            {
                // Trees that have not seen the page's dirt take a bar code for letters.
                by_class.entry(' ').or_default().push((1.0, cutter.shaded(&letter.edge)));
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn new_trees_may_change_doubtful_glyphs_but_not_sure_ones() {
        let page = |label, confidence| {
            Readings::from_iter((0..20).map(|cell| ((0, [cell; 4]), (label, confidence))))
        };
        assert!(is_better(&page("c", 1.0), &page("o", 0.6)));
        assert!(!is_better(&page("c", 1.0), &page("o", 0.95)));
        assert!(is_better(&page("o", 1.0), &page("o", 0.95)));
    }
}
