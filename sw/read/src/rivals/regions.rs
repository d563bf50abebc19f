//! Finds where a page reads badly, and looks there again in several ways.

use glyphwalk_infer::{EngineError, Verdict};
use glyphwalk_page::boxes::{overlap, union, widened};
use glyphwalk_page::{Layout, Treatment};

use super::choice::{Choice, SETTLED};
use super::faded::{FOR_FADED, faded_print, unread_faint_ink};
use super::pieces::{Piece, Pieces};
use super::plans::Attempt;
use crate::recognise::Recogniser;

/// The ways to look at a doubtful region, in their order: as it is, for another size; for white on black;
/// for highlighter and shadows; and two for faded or dotted print, which only hard or small pages get.
const TREATMENTS: [Treatment; 5] = [
    Treatment::None,
    Treatment::Invert,
    Treatment::Clean { blur: 0.0, faintest: 0.3, gain: 1.0 },
    Treatment::Clean { blur: 0.04, faintest: 0.2, gain: 1.0 },
    Treatment::Clean { blur: 0.05, faintest: 0.3, gain: 1.6 },
];
/// The page's usual clarity counts as at least this, so that a page of dirt does not set its own standard.
const LEAST_USUAL_CLARITY: f32 = 0.55;
/// A word with less than this share of the page's clarity is doubtful...
const DOUBTFUL: f32 = 0.62;
/// ...unless this share of its letters stand well in their cells: those were cut well, however they read.
const WELL_CUT: f32 = 0.6;
/// A word of fewer letters than this is as likely a speck.
const LEAST_LETTERS: f32 = 1.5;
/// Ink is unread if clear words cover less than this share of its box.
const COVERED: f32 = 0.3;
/// A region reaches this many letter heights across and down beyond what is doubtful, to take in the rest of
/// a phrase of double size.
const MARGINS: (f32, f32) = (4.0, 1.2);
/// The same on a hard page, where whole lines may have been missed.
const WIDE_MARGINS: (f32, f32) = (8.0, 4.0);

/// The attempt's layout and verdicts, with better cuts wherever some are found. Its faint ink is
/// kept only if it is likely to be print that could not be read.
pub(super) fn improve(
    recogniser: &mut Recogniser,
    attempt: Attempt,
) -> Result<(Layout, Vec<Vec<Verdict>>), EngineError> {
    let is_small = attempt.is_small();
    let mut is_hard = attempt.is_hard() || is_small && attempt.evidence.clarity() < SETTLED;
    let Attempt { view, mut layout, verdicts, evidence, .. } = attempt;
    let lines = layout.lines.iter().zip(&verdicts);
    let words = lines.flat_map(|(line, verdicts)| Piece::words(line, verdicts, recogniser.model)).collect();
    let usual = evidence.clarity().max(LEAST_USUAL_CLARITY);
    let mut choice = Choice::new(recogniser, &layout, Pieces::new(words), usual);
    let faded = faded_print(&view, &layout, &mut choice)?;
    if let Some(region) = faded.and_then(|around| view.region(&layout, around, FOR_FADED)) {
        choice.consider(&region)?;
    }
    is_hard |= faded.is_some();
    for &treatment in if is_hard || is_small { &TREATMENTS[..] } else { &TREATMENTS[..3] } {
        is_hard |= is_small && choice.has_changed;
        for around in doubtful_regions(&layout, &choice.pieces, usual, is_hard) {
            let around = faded.map_or(around, |faded| union(faded, around));
            if let Some(region) = view.region(&layout, around, treatment) {
                choice.consider(&region)?;
            }
        }
    }
    let still_faint = if faded.is_some() { unread_faint_ink(&layout, &choice.pieces) } else { Vec::new() };
    let Choice { pieces, has_changed, .. } = choice;
    layout.faint_ink = still_faint;
    if !has_changed {
        return Ok((layout, verdicts));
    }
    let pieces = pieces.into_all();
    let verdicts = layout.assemble(pieces.into_iter().map(|piece| (piece.line, piece.verdicts)));
    Ok((layout, verdicts))
}

/// Boxes around the words that read badly and the ink that is in none. They do not overlap.
/// On a hard page all the print is in doubt.
fn doubtful_regions(layout: &Layout, pieces: &Pieces, usual: f32, is_hard: bool) -> Vec<[f32; 4]> {
    let reads_badly = |piece: &Piece| piece.evidence.clarity() < DOUBTFUL * usual;
    let is_doubtful = |piece: &&Piece| {
        let standing = piece.line.cells.iter().filter(|cell| cell.stands_as_letter()).count();
        let is_badly_cut = reads_badly(piece) && (standing as f32) < WELL_CUT * piece.evidence.letters;
        piece.evidence.letters > LEAST_LETTERS && (is_hard || is_badly_cut)
    };
    let is_unread = |&ink: &[f32; 4]| {
        let shared =
            pieces.at(ink).filter(|piece| !reads_badly(piece)).map(|piece| overlap(piece.extent, ink));
        let covered: f32 = shared.map(|(x, y)| x.max(0.0) * y.max(0.0)).sum();
        covered < COVERED * (ink[2] - ink[0]) * (ink[3] - ink[1]) && (is_hard || !layout.is_at_edge(ink))
    };
    let unread = layout.odd_ink.iter().copied().filter(is_unread);
    let doubtful = pieces.all().iter().filter(is_doubtful).map(|piece| piece.extent).chain(unread);
    let height = layout.gauge().height;
    let around = |extent, (across, down): (f32, f32)| widened(extent, across * height, down * height);
    if is_hard {
        return Vec::from_iter(doubtful.reduce(union).map(|all| around(all, WIDE_MARGINS)));
    }
    let mut regions: Vec<[f32; 4]> = Vec::new();
    for mut region in doubtful.map(|extent| around(extent, MARGINS)) {
        let touches = |a, b| overlap(a, b).0 > 0.0 && overlap(a, b).1 > 0.0;
        while let Some(index) = regions.iter().position(|&other| touches(other, region)) {
            region = union(region, regions.swap_remove(index));
        }
        regions.push(region);
    }
    regions
}
