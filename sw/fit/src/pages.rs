//! Trains a model on transcribed pages.

use std::collections::BTreeMap;
use std::path::PathBuf;

use glyphwalk_files::Progress;
use glyphwalk_infer::SoftEngine;
use glyphwalk_model::Model;
use glyphwalk_model::print::{FRAME, REGISTRATION};
use glyphwalk_page::boxes::Bounds;
use glyphwalk_page::{Cutter, Layout};
use glyphwalk_read::alignment::Reading;
use glyphwalk_read::{LayoutReader, Letter, ReadError, ReadOptions, Sheet, Transcribed};
use glyphwalk_train::print::{Specimen, SpecimenTraining, train_specimens};
use rayon::prelude::*;

use crate::FitError;
use crate::joined::joined;
use crate::labels::labels_of;

/// One line in this many is kept from the trial model, to compare it with the built-in one.
const HOLD_OUT: usize = 4;
/// With fewer glyphs held out, the comparison is mostly chance, and all lines go to the trial model.
const LEAST_HELD_OUT: usize = 100;

/// A model, and what it was trained on.
pub struct Fitted {
    /// The model to read with.
    pub model: Model,
    /// Whose trees the model has.
    pub source: Source,
    /// `None` if the pages are too short to hold lines out.
    pub trial: Option<Trial>,
    /// How well each transcript matched its scan.
    pub pages: Vec<Aligned>,
    /// The real glyphs behind each class. Fonts stood in for classes that have none.
    pub specimens: BTreeMap<char, usize>,
}

/// Where a fitted model's trees come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// Only the trees that were trained on the pages.
    Pages,
    /// Those and the built-in model's, which vote together.
    PagesAndBuiltin,
    /// Only the built-in model's, since they read the lines held out better.
    Builtin,
}

/// The errors on lines that a small trial model was not trained on.
#[derive(Clone, Copy, Debug)]
pub struct Trial {
    /// How many glyphs those lines have.
    pub glyphs: usize,
    /// With the trees that were trained on the other lines.
    pub own_errors: usize,
    /// With the built-in model.
    pub builtin_errors: usize,
    /// With the trees of both.
    pub joined_errors: usize,
}

impl Trial {
    /// Whether the built-in model beat so many errors by more than chance, which is about their square root.
    pub fn builtin_beats(&self, errors: usize) -> bool {
        self.builtin_errors + errors.isqrt() < errors
    }

    fn winner(&self) -> Source {
        if self.builtin_beats(self.own_errors.min(self.joined_errors)) {
            Source::Builtin
        } else if self.own_errors + self.joined_errors.isqrt() < self.joined_errors {
            Source::Pages
        } else {
            // Held-out lines seldom have the rare characters on which the built-in trees help most.
            Source::PagesAndBuiltin
        }
    }
}

/// How much of one transcript was matched with its scan.
pub struct Aligned {
    /// The scan's file; empty for a page in memory.
    pub scan: PathBuf,
    /// Of the transcript's characters, those that were matched with a glyph.
    pub matched: usize,
    /// How many characters the transcript has.
    pub characters: usize,
}

struct Page<'t> {
    source: &'t Transcribed,
    layout: Layout,
    text: String,
}

/// A glyph that was matched with its transcript.
#[derive(Clone)]
struct Labelled {
    line: usize,
    bounds: [f32; 4],
    specimen: Specimen,
}

impl Labelled {
    fn is_held_out(&self) -> bool {
        self.line % HOLD_OUT == HOLD_OUT - 1
    }
}

/// Aligns each page with its transcript, and trains on the glyphs that matched.
pub fn fit(
    scans: &[Transcribed],
    training: &SpecimenTraining,
    progress: &dyn Progress,
) -> Result<Fitted, FitError> {
    let builtin = Model::builtin();
    let pages = lay_out(scans, &builtin, progress)?;
    let by_builtin = label(&pages, &builtin)?;
    let mut first = by_builtin.concat();
    if first.is_empty() {
        let cause =
            "no glyph could be matched with its transcript; do the transcripts belong to these scans?";
        return Err(ReadError::Unsuitable(cause.into()).into());
    }
    let holds_out = first.iter().filter(|glyph| glyph.is_held_out()).count() >= LEAST_HELD_OUT;
    first.retain(|glyph| !(holds_out && glyph.is_held_out()));
    let draft = train_specimens(&specimens_of(first), &training.draft(), progress)?;
    let both = joined(&builtin, &draft).expect("both are models of print");
    // The trial model mostly reads the pages better than the built-in one, and aligns more.
    let by_page = label(&pages, &draft)?;
    let held_out =
        Vec::from_iter(by_page.iter().zip(&by_builtin).map(|(own, other)| held_out_glyphs([own, other])));
    let errors = |model| held_out_errors(&pages, &held_out, model);
    let trial = match holds_out {
        true => Some(Trial {
            glyphs: held_out.iter().map(Vec::len).sum(),
            own_errors: errors(&draft)?,
            builtin_errors: errors(&builtin)?,
            joined_errors: errors(&both)?,
        }),
        false => None,
    };
    let source = match training.with_builtin {
        true => trial.map_or(Source::PagesAndBuiltin, |trial| trial.winner()),
        false => Source::Pages,
    };

    let aligned = |(page, glyphs): (&Page, &Vec<Labelled>)| Aligned {
        scan: page.source.scan().to_owned(),
        matched: glyphs.iter().filter(|glyph| glyph.specimen.symbol != ' ').count(),
        characters: page.text.chars().filter(|symbol| !symbol.is_whitespace()).count(),
    };
    let pages: Vec<Aligned> = pages.iter().zip(&by_page).map(aligned).collect();
    let all = specimens_of(by_page.concat());
    let origin = format!("trained on {} glyphs of {} transcribed pages", all.len(), pages.len());
    let model = match source {
        Source::Builtin => builtin,
        Source::Pages => train_specimens(&all, training, progress)?.with_origin(origin),
        Source::PagesAndBuiltin => joined(&builtin, &train_specimens(&all, training, progress)?)
            .expect("both are models of print")
            .with_origin(origin + ", with the built-in model's trees"),
    };
    let wanted = training.symbols.iter().copied().chain(all.iter().map(|specimen| specimen.symbol));
    let mut specimens: BTreeMap<char, usize> = wanted.map(|symbol| (symbol, 0)).collect();
    all.iter().for_each(|specimen| *specimens.entry(specimen.symbol).or_default() += 1);
    specimens.retain(|&symbol, _| symbol != ' ' && model.classes().contains(&symbol.to_string()));
    Ok(Fitted { model, source, trial, pages, specimens })
}

/// Each held-out line of a page, by the reading that matched most of it. One that runs letters together must not set the test.
fn held_out_glyphs(readings: [&[Labelled]; 2]) -> Vec<Labelled> {
    let matched = |reading: usize, line: usize| {
        readings[reading].iter().filter(|glyph| glyph.line == line && glyph.specimen.symbol != ' ').count()
    };
    let lines = (0..2).flat_map(|reading| {
        readings[reading].chunk_by(|a, b| a.line == b.line).map(move |line| (reading, line))
    });
    let is_best = |&(reading, line): &(usize, &[Labelled])| {
        line[0].is_held_out() && reading == usize::from(matched(1, line[0].line) > matched(0, line[0].line))
    };
    lines.filter(is_best).flat_map(|(_, line)| line).cloned().collect()
}

fn specimens_of(glyphs: Vec<Labelled>) -> Vec<Specimen> {
    glyphs.into_iter().map(|glyph| glyph.specimen).collect()
}

fn lay_out<'t>(
    scans: &'t [Transcribed],
    model: &Model,
    progress: &dyn Progress,
) -> Result<Vec<Page<'t>>, ReadError> {
    progress.begin("segmenting", scans.len() as u64);
    let (reader, engine) = (LayoutReader::new(model, &ReadOptions::default())?, SoftEngine::new(model));
    let pages_of = |source: &'t Transcribed| -> Result<Vec<Page<'t>>, ReadError> {
        let pages = source.load()?.into_iter().map(|(page, text)| {
            Ok(Page { source, layout: reader.lay_out(&page, &mut engine.clone())?, text })
        });
        let pages = pages.collect();
        progress.advance(1);
        pages
    };
    let by_scan: Vec<_> = scans.par_iter().map(pages_of).collect();
    Ok(by_scan.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
}

fn read<'p>(pages: &'p [Page<'_>], model: &Model) -> Result<Vec<Sheet<'p>>, ReadError> {
    let (reader, engine) = (LayoutReader::new(model, &ReadOptions::default())?, SoftEngine::new(model));
    pages.par_iter().map(|page| Ok(reader.read(&page.layout, &mut engine.clone())?)).collect()
}

/// What the reader made of a letter, best first. Dirt is a blank.
fn guesses(letter: &Letter, model: &Model) -> Vec<char> {
    let labels =
        letter.mark.iter().flat_map(|mark| &mark.candidates).map(|candidate| model.label(candidate.class));
    letter
        .is_dirt
        .then_some(' ')
        .into_iter()
        .chain(labels.filter_map(|label| label.chars().next()))
        .take(3)
        .collect()
}

fn held_out_errors(pages: &[Page<'_>], by_page: &[Vec<Labelled>], model: &Model) -> Result<usize, ReadError> {
    let errors = |(sheet, glyphs): (&Sheet, &Vec<Labelled>)| {
        let is_misread = |glyph: &&Labelled| {
            let is_there =
                |letter: &&Letter| (letter.edge.bounds[0]..letter.edge.bounds[2]).contains(&glyph.bounds.x());
            sheet.lines[glyph.line].iter().find(is_there).map_or(' ', |letter| guesses(letter, model)[0])
                != glyph.specimen.symbol
        };
        glyphs.iter().filter(is_misread).count()
    };
    Ok(read(pages, model)?.iter().zip(by_page).map(errors).sum())
}

/// The glyphs of each page, aligned by what `model` reads.
fn label(pages: &[Page<'_>], model: &Model) -> Result<Vec<Vec<Labelled>>, ReadError> {
    let label_page = |(page, sheet): (&Page<'_>, Sheet)| {
        let letters = sheet
            .lines
            .iter()
            .enumerate()
            .flat_map(|(line, letters)| letters.iter().map(move |letter| (line, letter)));
        let letters = Vec::from_iter(letters.filter(|(_, letter)| !letter.edge.is_dust()));
        let reading = |(_, letter): &(usize, &Letter)| Reading {
            after_blank: letter.after_blank,
            guesses: guesses(letter, model),
        };
        let labels = labels_of(&Vec::from_iter(letters.iter().map(reading)), &page.text);
        let mut cutter = Cutter::new(sheet.layout, FRAME, REGISTRATION);
        let glyphs = letters.into_iter().zip(labels).filter_map(|((line, Letter { edge, .. }), label)| {
            Some(Labelled {
                line,
                bounds: edge.bounds,
                specimen: Specimen { symbol: label?, shade: cutter.shaded(edge) },
            })
        });
        glyphs.collect()
    };
    Ok(pages.par_iter().zip(read(pages, model)?).map(label_page).collect())
}
