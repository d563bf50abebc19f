//! Tells print that has faded from show-through and stains, by reading a sample of it.

use std::collections::BTreeMap;

use glyphwalk_infer::EngineError;
use glyphwalk_page::boxes::{overlap, union, widened};
use glyphwalk_page::{Layout, Treatment, View};

use super::choice::Choice;
use super::pieces::Pieces;

/// Brings out print with a twentieth of the usual contrast, if the paper's grain allows.
pub(super) const FOR_FADED: Treatment = Treatment::Clean { blur: 0.03, faintest: 0.05, gain: 1.0 };
/// The width and the height of the sample, in letter heights: a few words of two or three lines.
const SAMPLE: (f32, f32) = (12.0, 5.0);
/// Faint marks are print if the sample gives this many new letters...
const LEAST_LETTERS: f32 = 4.0;
/// ...that are this clear. Mirror writing, which shows through from the back, has about 0.5.
const LEGIBLE: f32 = 0.75;

/// The box around the page's faint ink, if a sample of that reads as print.
pub(super) fn faded_print(
    view: &View,
    layout: &Layout,
    choice: &mut Choice,
) -> Result<Option<[f32; 4]>, EngineError> {
    let (faint, height) = (unread_faint_ink(layout, &choice.pieces), layout.gauge().height);
    let mut patches: BTreeMap<(u32, u32), Vec<[f32; 4]>> = BTreeMap::new();
    for &ink in &faint[..faint.len().div_ceil(2)] {
        let place = ((ink[0] / (SAMPLE.0 * height)) as u32, (ink[1] / (SAMPLE.1 * height)) as u32);
        patches.entry(place).or_default().push(ink);
    }
    let around = |ink: Vec<[f32; 4]>| Some(widened(ink.into_iter().reduce(union)?, 3.0 * height, height));
    let sample = patches.into_values().max_by_key(Vec::len).and_then(around);
    let Some(region) = sample.and_then(|sample| view.region(layout, sample, FOR_FADED)) else {
        return Ok(None);
    };
    let found = choice.new_print(&region)?;
    Ok(around(faint).filter(|_| found.letters >= LEAST_LETTERS && found.clarity() > LEGIBLE))
}

/// The faint ink that is not the soft fringe of print, nor at the picture's edge. The darkest is first.
pub(super) fn unread_faint_ink(layout: &Layout, pieces: &Pieces) -> Vec<[f32; 4]> {
    let fringe = 0.4 * layout.gauge().height;
    let is_unread = |ink: &[f32; 4]| {
        let around = widened(*ink, fringe, fringe);
        !pieces.level_with(around).any(|piece| overlap(piece.extent, around).0 > 0.0)
            && !layout.is_at_edge(*ink)
    };
    layout.faint_ink.iter().copied().filter(is_unread).collect()
}
