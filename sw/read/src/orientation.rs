//! Geometry finds which way a page's lines run, but only reading tells which way is up.
//!
//! The limits are in bits of doubt. They were set by hand, on the training pages turned every way.

use glyphwalk_infer::EngineError;
use glyphwalk_model::Grey;
use glyphwalk_page::boxes::Bounds;
use glyphwalk_page::{Hints, Layout, Phrase, Setting};

use crate::mark::Mark;
use crate::search::Search;
use crate::trees::Trees;

/// A page with less doubt than this is the right way up.
const SURELY_UPRIGHT: f32 = 0.5;
/// Letters line up the wrong way only by chance, and so in phrases of under this many letter heights.
const SHORT: f32 = 10.0;
/// Most pages are given upright, so another turn must leave less than this share of the doubt.
const PLAINLY_BETTER: f32 = 0.8;

pub(crate) fn upright_layout(
    page: &Grey,
    hints: &Hints,
    trees: &mut Trees,
    search: &Search,
) -> Result<Layout, EngineError> {
    let layout = Layout::of(page, hints);
    if hints.rotation.is_some() {
        return Ok(layout);
    }
    let turned = |degrees: f32| Layout::of(page, &Hints { rotation: Some(degrees), ..*hints });
    let rotation = |layout: &Layout| 90.0 * f32::from(layout.quarter_turns()) - layout.skew();
    let bias = |layout: &Layout| if layout.quarter_turns() == 0 { PLAINLY_BETTER } else { 1.0 };
    let mut either_way_up = |layout: Layout| -> Result<(Layout, f32), EngineError> {
        let own = doubt(&layout, trees, search)?;
        let Some(&longest) = longest_phrases(&layout).first().filter(|_| own > SURELY_UPRIGHT) else {
            return Ok((layout, own));
        };
        let sample =
            Layout::of(&layout.upside_down(longest), &Hints { rotation: Some(0.0), ..Hints::default() });
        if doubt(&sample, trees, search)? > bias(&layout) * own {
            return Ok((layout, own));
        }
        let other = turned(rotation(&layout) + 180.0);
        let others = doubt(&other, trees, search)?;
        Ok(if bias(&other) * others < bias(&layout) * own { (other, others) } else { (layout, own) })
    };
    let (layout, own) = either_way_up(layout)?;
    let is_short = longest_phrases(&layout)
        .first()
        .is_some_and(|phrase| phrase.band.width() < SHORT * layout.gauge.height);
    if own < SURELY_UPRIGHT || !is_short && layout.quarter_turns() % 2 == 0 {
        return Ok(layout);
    }
    let (other, others) = either_way_up(turned(if layout.quarter_turns() % 2 == 0 { 90.0 } else { 0.0 }))?;
    Ok(if bias(&other) * others < bias(&layout) * own { other } else { layout })
}

/// Enough for about a hundred and fifty letters.
fn longest_phrases(layout: &Layout) -> Vec<&Phrase> {
    let length = Phrase::count_letters;
    let mut phrases =
        Vec::from_iter(layout.lines.iter().flat_map(|line| &line.phrases).filter(|phrase| phrase.is_usual()));
    phrases.sort_by(|a, b| length(b).total_cmp(&length(a)));
    let mut left = 150.0;
    phrases.retain(|phrase| {
        let is_needed = left > 0.0;
        // The longest may be rows of stars.
        left -= length(phrase).min(35.0);
        is_needed
    });
    phrases
}

/// The mean doubt of a sample of the letters. A few letters prove little, so one more of much doubt is counted.
fn doubt(layout: &Layout, trees: &mut Trees, search: &Search) -> Result<f32, EngineError> {
    let mut lattices = trees.first_settings(
        layout,
        longest_phrases(layout).into_iter().map(|phrase| (0, phrase, phrase.setting)),
    )?;
    // Letters that touch read badly either way up, until they are parted.
    let mut parted = Vec::new();
    for (index, lattice) in lattices.iter().enumerate().filter(|(_, one)| one.setting.pitch.is_none()) {
        let setting = Setting { is_fine: true, ..lattice.setting };
        let edges = lattice.guesses.iter().filter(|guess| guess.doubt() > 2.0).map(|guess| &guess.edge);
        let wide = edges.filter(|edge| edge.bounds.width() > edge.height);
        let wide = Vec::from_iter(wide.map(|edge| edge.bounds[0]..edge.bounds[2]));
        let edges = layout.edges(lattice.phrase, &setting, &wide);
        parted.extend(edges.into_iter().map(|edge| ((index, setting, None), edge)));
    }
    trees.add(layout, &mut lattices, parted)?;
    let paths = lattices
        .iter()
        .flat_map(|lattice| search.by_shapes(lattice).into_iter().map(|step| &lattice.guesses[step.guess]));
    let marks =
        Vec::from_iter(paths.filter(|guess| guess.edge.is_letter_sized()).map(|guess| guess.mark.as_ref()));
    // A row of holes or of strokes reads well as one letter.
    if marks.iter().all(|mark| mark.map(Mark::class) == marks[0].map(Mark::class)) {
        return Ok(3.0);
    }
    let sum =
        3.0 + marks.iter().map(|mark| mark.map_or(3.0, |mark| -mark.clarity.log2()).min(3.0)).sum::<f32>();
    let count = 1.0 + marks.len() as f32;
    Ok(sum / count)
}
