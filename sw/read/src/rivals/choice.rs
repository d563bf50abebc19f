//! Weighs each new cut of a phrase against what has been read there so far, and keeps the better.

use glyphwalk_infer::EngineError;
use glyphwalk_page::boxes::{overlap, union};
use glyphwalk_page::{Cell, Gauge, Layout, Region, Spacing, TextLine};

use super::pieces::{Evidence, Piece, Pieces, collide};
use super::plans::NO_PITCH;
use crate::recognise::Recogniser;

/// A word that is this clear is not cut again.
pub(super) const SETTLED: f32 = 0.93;
/// More phrases than this in a region are grain or a picture, and would take long to no end.
const MOST_PHRASES: usize = 600;
/// Ink with this share of the page's clarity counts neither for a cut nor against it.
const EVEN: f32 = 0.4;

/// Clarity is noisy, so the best of many cuts must be clearer than what it replaces by this much.
const MARGIN: f32 = 0.05;
/// A cut in a size of its own assumes more, and pays this much clarity and this share of a letter for it.
const OWN_SIZE_CLARITY: f32 = 0.03;
const OWN_SIZE_LETTERS: f32 = 0.2;
/// A cut with no pitch assumes most.
const PROPORTIONAL_CLARITY: f32 = 0.1;
const PROPORTIONAL_LETTERS: f32 = 0.4;

// Dirt that is read in many ways will look better in one of them, and must not come to pass for print by that.
// So a cut must have some share of the page's clarity, and the less else speaks for it, the more.
/// For a lone letter where nothing was read before.
const NEW_LETTER: f32 = 0.95;
/// For a lone letter in the place of another.
const LONE_LETTER: f32 = 0.8;
/// For a few letters in a new size or a new place, and for new ones that are mostly narrow.
const NEW_PRINT: f32 = 0.75;
/// For any other.
const ANY_PRINT: f32 = 0.5;

/// Pitches within this ratio are the same one, measured twice. Heights may differ by twice as much.
const SAME_PITCH: f32 = 0.05;
/// A pitch is tried on other phrases once this many clear letters have shown it.
const LETTERS_FOR_PITCH: f32 = 3.5;
/// Print of this many times the page's height is large: it is half way to double height.
const LARGE: f32 = 1.4;

/// The best pieces so far.
pub(super) struct Choice<'c, 'r, 'e> {
    recogniser: &'c mut Recogniser<'r, 'e>,
    layout: &'c Layout,
    pub pieces: Pieces,
    /// The clarity of the page's print.
    usual: f32,
    /// The pitches, other than the page's, that have been chosen somewhere.
    pitches: Vec<f32>,
    /// Whether the page keeps to no pitch, so that a cut by one assumes more than a cut by gaps.
    is_proportional: bool,
    pub has_changed: bool,
}

impl<'c, 'r, 'e> Choice<'c, 'r, 'e> {
    pub(super) fn new(
        recogniser: &'c mut Recogniser<'r, 'e>,
        layout: &'c Layout,
        pieces: Pieces,
        usual: f32,
    ) -> Self {
        let is_proportional = layout.regularity().is_some_and(|regularity| regularity < NO_PITCH);
        Self { recogniser, layout, pieces, usual, is_proportional, pitches: Vec::new(), has_changed: false }
    }

    /// Tries every cut of each of the region's phrases.
    pub(super) fn consider(&mut self, region: &Region) -> Result<(), EngineError> {
        for (index, extent) in region.extents().enumerate().take(MOST_PHRASES) {
            if self.is_settled(extent, region.letters(index)) {
                continue;
            }
            for (spacing, line) in region.cuts(index, &self.pitches) {
                // A new size is a claim about the whole phrase.
                if spacing == Spacing::Proportional
                    || spacing == Spacing::Own && !self.has_size(extent, gauge_of(&line))
                {
                    self.offer(spacing, vec![line])?;
                    continue;
                }
                // In a size that already stands there each word stands alone, unless one piece lies under several.
                let words: Vec<TextLine> = line.words().collect();
                let share_a_piece = |a: &TextLine, b: &TextLine| {
                    self.pieces.at(a.extent()).any(|piece| collide(piece.extent, b.extent()))
                };
                let groups: Vec<Vec<TextLine>> = words.chunk_by(share_a_piece).map(<[_]>::to_vec).collect();
                groups.into_iter().try_for_each(|words| self.offer(spacing, words))?;
            }
        }
        Ok(())
    }

    /// What the region's words give, in the page's own size, where nothing has been read yet. Changes nothing.
    pub(super) fn new_print(&mut self, region: &Region) -> Result<Evidence, EngineError> {
        let cuts = (0..region.extents().count().min(MOST_PHRASES)).flat_map(|index| region.cuts(index, &[]));
        let lines: Vec<TextLine> =
            cuts.filter(|(spacing, _)| *spacing == Spacing::Page).map(|(_, line)| line).collect();
        let is_new = |word: &TextLine| {
            self.pieces.at(word.extent()).next().is_none()
                && word.cells.iter().any(|cell| is_broad(word, cell))
        };
        let words: Vec<TextLine> = lines.iter().flat_map(TextLine::words).filter(is_new).collect();
        let verdicts = self.recogniser.verdicts(self.layout, &words)?;
        Ok(Evidence::of_lines(&words, &verdicts, self.recogniser.model))
    }

    /// Whether clear print reaches to within a thin letter of the extent's ends, and holds each of the letters.
    fn is_settled(&self, extent: [f32; 4], mut letters: impl Iterator<Item = f32>) -> bool {
        let (held, width, height) = (self.pieces.at(extent), extent[2] - extent[0], extent[3] - extent[1]);
        let around = held.clone().map(|piece| piece.extent).reduce(union);
        around.is_some_and(|around| overlap(around, extent).0 > width - 0.3 * height)
            && letters.all(|x| held.clone().any(|piece| (piece.extent[0]..piece.extent[2]).contains(&x)))
            && held.clone().all(|piece| piece.evidence.clarity() > SETTLED)
    }

    /// The length of the print that has been read in an extent.
    fn length_at(&self, extent: [f32; 4]) -> f32 {
        self.pieces.at(extent).map(|piece| piece.evidence.length).sum()
    }

    /// Whether most of what has been read in an extent has this size.
    fn has_size(&self, extent: [f32; 4], gauge: Gauge) -> bool {
        let is_alike = |piece: &&Piece| {
            let other = gauge_of(&piece.line);
            (other.pitch / gauge.pitch - 1.0).abs() < SAME_PITCH
                && (other.height / gauge.height - 1.0).abs() < 2.0 * SAME_PITCH
        };
        let alike: f32 = self.pieces.at(extent).filter(is_alike).map(|piece| piece.evidence.length).sum();
        2.0 * alike > self.length_at(extent)
    }

    /// Puts the rivals in the place of the pieces that they collide with, if together they are worth more.
    fn offer(&mut self, spacing: Spacing, rivals: Vec<TextLine>) -> Result<(), EngineError> {
        let Some(extent) = rivals.iter().map(TextLine::extent).reduce(union) else { return Ok(()) };
        let even = EVEN * self.usual;
        let held: f32 = self.pieces.at(extent).map(|piece| piece.evidence.worth(even) - piece.penalty).sum();
        let at_best: Evidence = rivals.iter().map(Evidence::at_best).sum();
        let (clarity, letters) = match spacing {
            Spacing::Page => (0.0, 0.0),
            Spacing::Own if self.is_proportional => (PROPORTIONAL_CLARITY, PROPORTIONAL_LETTERS),
            Spacing::Proportional if self.is_proportional => (0.0, 0.0),
            Spacing::Own => (OWN_SIZE_CLARITY, OWN_SIZE_LETTERS),
            Spacing::Proportional => (PROPORTIONAL_CLARITY, PROPORTIONAL_LETTERS),
        };
        let penalty = (clarity + letters / at_best.letters) * at_best.length;
        let needed = held + penalty + MARGIN * at_best.length;
        let Some(least) = self.least_clarity(spacing, &rivals, extent, at_best) else { return Ok(()) };
        if at_best.worth(even) <= needed {
            return Ok(());
        }

        let (model, verdicts) = (self.recogniser.model, self.recogniser.verdicts(self.layout, &rivals)?);
        let words =
            rivals.iter().zip(&verdicts).flat_map(|(line, verdicts)| Piece::words(line, verdicts, model));
        let mut words: Vec<Piece> = words.collect();
        let evidence: Evidence = words.iter().map(|word| word.evidence).sum();
        if evidence.clarity() > least * self.usual && evidence.worth(even) > needed {
            if spacing == Spacing::Own {
                self.note_pitch(gauge_of(&rivals[0]).pitch, evidence);
            }
            words.iter_mut().for_each(|word| word.penalty = penalty * word.evidence.length / evidence.length);
            self.pieces.replace(extent, words);
            self.has_changed = true;
        }
        Ok(())
    }

    /// The share of the page's clarity that the rivals need. `None` if their shapes show that they are no print.
    fn least_clarity(
        &self,
        spacing: Spacing,
        rivals: &[TextLine],
        extent: [f32; 4],
        size: Evidence,
    ) -> Option<f32> {
        let cells = || rivals.iter().flat_map(|line| line.cells.iter().map(move |cell| (line, cell)));
        let (count, broad) = (cells().count(), cells().filter(|(line, cell)| is_broad(line, cell)).count());
        let is_large = extent[3] - extent[1] > LARGE * self.layout.gauge().height;
        // At some size any stroke is a bar or a bracket, so a new size must rest on broader letters.
        if spacing != Spacing::Page && broad + usize::from(is_large) < 2 {
            return None;
        }
        let is_new = self.length_at(extent) < 0.3 * size.length;
        // A grey patch made black can be cut into anything, but it has no gaps.
        let has_gaps = 2 * cells().filter(|(_, cell)| cell.width() < 0.95).count() > count;
        match size.letters {
            ..0.7 => None,
            _ if is_new && !cells().any(|(_, cell)| cell.stands_as_letter()) => None,
            ..1.5 => Some(if is_new { NEW_LETTER } else { LONE_LETTER }),
            ..8.0 if spacing != Spacing::Page || is_new => Some(NEW_PRINT),
            _ if is_new && !has_gaps => None,
            _ if is_new && 2 * broad < count => Some(NEW_PRINT),
            _ => Some(ANY_PRINT),
        }
    }

    fn note_pitch(&mut self, pitch: f32, evidence: Evidence) {
        let is_known = |known: &f32| (pitch / known - 1.0).abs() < 1.6 * SAME_PITCH;
        if evidence.letters > LETTERS_FOR_PITCH
            && evidence.clarity() > NEW_PRINT * self.usual
            && !self.pitches.iter().chain([&self.layout.gauge().pitch]).any(is_known)
        {
            self.pitches.push(pitch);
        }
    }
}

fn gauge_of(line: &TextLine) -> Gauge {
    line.gauge(&line.cells[0])
}

/// Whether a cell holds a letter that is wider than a stem, for its height and for its pitch.
fn is_broad(line: &TextLine, cell: &Cell) -> bool {
    let Gauge { pitch, height } = line.gauge(cell);
    cell.stands_as_letter() && cell.width() > (0.22 * height / pitch).max(0.45)
}
