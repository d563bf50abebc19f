//! Trains a model on transcribed pages.

use std::collections::BTreeMap;
use std::path::PathBuf;

use glyphwalk_infer::SoftEngine;
use glyphwalk_model::Model;
use glyphwalk_page::{Cutter, Layout, Nudge};
use glyphwalk_train::Progress;
use glyphwalk_train::print::{
    FRAME, REGISTRATION, Reading, Specimen, SpecimenTraining, align, train_specimens,
};
use rayon::prelude::*;

use crate::sheet::Mark;
use crate::{ReadError, ReadOptions, Reader, Transcribed};

/// A model, and what it was trained on.
#[non_exhaustive]
pub struct Fitted {
    pub model: Model,
    pub pages: Vec<Aligned>,
    /// The real glyphs behind each class. Fonts stood in for classes that have none.
    pub specimens: BTreeMap<char, usize>,
}

#[non_exhaustive]
pub struct Aligned {
    pub scan: PathBuf,
    /// Of the transcript's characters, those that were matched with a glyph.
    pub matched: usize,
    pub characters: usize,
}

struct Page<'t> {
    source: &'t Transcribed,
    layout: Layout,
    text: String,
}

/// Aligns each page with its transcript, and trains on the glyphs that matched.
pub fn fit(
    scans: &[Transcribed],
    training: &SpecimenTraining,
    progress: &dyn Progress,
) -> Result<Fitted, ReadError> {
    let builtin = Model::builtin();
    let pages = lay_out(scans, &builtin, progress)?;
    let first = label(&pages, &builtin)?.concat();
    if first.is_empty() {
        return Err(ReadError::Unsuitable(
            "no glyph could be matched with its transcript; do the transcripts belong to these scans?".into(),
        ));
    }
    // A quick model of the first alignment reads the pages better than the built-in one, and aligns more.
    let by_page = label(&pages, &train_specimens(&first, &training.draft(), progress)?)?;

    let aligned = |(page, specimens): (&Page, &Vec<Specimen>)| Aligned {
        scan: page.source.scan().to_owned(),
        matched: specimens.iter().filter(|specimen| specimen.symbol != ' ').count(),
        characters: page.text.chars().filter(|symbol| !symbol.is_whitespace()).count(),
    };
    let pages: Vec<Aligned> = pages.iter().zip(&by_page).map(aligned).collect();
    let all = by_page.concat();
    let origin = format!("trained on {} glyphs of {} transcribed pages", all.len(), pages.len());
    let model = train_specimens(&all, training, progress)?.with_origin(origin);
    let count = |symbol: char| (symbol, all.iter().filter(|specimen| specimen.symbol == symbol).count());
    let specimens = model.classes().concat().chars().filter(|&symbol| symbol != ' ').map(count).collect();
    Ok(Fitted { model, pages, specimens })
}

fn lay_out<'t>(
    scans: &'t [Transcribed],
    model: &Model,
    progress: &dyn Progress,
) -> Result<Vec<Page<'t>>, ReadError> {
    progress.begin("segmenting", scans.len() as u64);
    let (reader, engine) = (Reader::new(model, &ReadOptions::default())?, SoftEngine::new(model));
    let pages_of = |source: &'t Transcribed| -> Result<Vec<Page<'t>>, ReadError> {
        let pages = source.load()?.into_iter().map(|(page, text)| {
            Ok(Page { source, layout: reader.upright(&page, &mut engine.clone())?, text })
        });
        let pages = pages.collect();
        progress.advance(1);
        pages
    };
    let by_scan: Vec<_> = scans.par_iter().map(pages_of).collect();
    Ok(by_scan.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
}

/// The specimens of each page, aligned by what `model` reads.
fn label(pages: &[Page<'_>], model: &Model) -> Result<Vec<Vec<Specimen>>, ReadError> {
    let (reader, engine) = (Reader::new(model, &ReadOptions::default())?, SoftEngine::new(model));
    let symbol_of = |class| model.label(class).chars().next().unwrap_or(' ');
    let readings_of = |marks: &Vec<Mark>| -> Vec<Reading> {
        let mut last_printed = None;
        let mut reading = |mark: &Mark| {
            let guesses: Vec<char> =
                mark.candidates.iter().take(3).map(|candidate| symbol_of(candidate.class)).collect();
            let after_blank = last_printed != Some(mark.column - 1);
            last_printed = if guesses[0] == ' ' { last_printed } else { Some(mark.column) };
            Reading { after_blank, guesses }
        };
        marks.iter().map(&mut reading).collect()
    };
    let label_page = |page: &Page<'_>| {
        let sheet = reader.read_layout(&page.layout, &mut engine.clone())?;
        let labels = align(&sheet.marks.iter().flat_map(readings_of).collect::<Vec<_>>(), &page.text);
        let mut cutter = Cutter::new(sheet.layout, FRAME, REGISTRATION);
        let specimens = sheet.each().zip(labels).filter_map(|((line, cell, mark), label)| {
            let symbol = label?;
            // A nudge is trusted only if it led to the right answer.
            let nudge = if symbol == symbol_of(mark.class()) { mark.nudge } else { Nudge::default() };
            Some(Specimen { symbol, shade: cutter.shaded(line, cell, nudge) })
        });
        Ok(specimens.collect())
    };
    pages.par_iter().map(label_page).collect()
}
