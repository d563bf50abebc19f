//! Looks again where a page reads badly, and lets each new cut of a phrase challenge what stands there.

use glyphwalk_infer::{EngineError, Verdict};
use glyphwalk_page::boxes::{overlap, union, widened};
use glyphwalk_page::{Cell, Gauge, Layout, Region, Spacing, TextLine, Treatment, knob};

use super::pieces::{Evidence, Piece, Pieces, collide};
use super::plans::Attempt;
use crate::recognise::Recogniser;

/// The ways to look at a doubtful region, in their order.
const TREATMENTS: [Treatment; 5] = [
    Treatment::None,
    Treatment::Invert,
    Treatment::Clean { blur: 0.0, faintest: 0.3, gain: 1.0 },
    Treatment::Clean { blur: 0.04, faintest: 0.2, gain: 1.0 },
    Treatment::Clean { blur: 0.05, faintest: 0.3, gain: 1.6 },
];
/// A word with less than this share of the page's clarity is doubtful.
const DOUBTFUL: f32 = 0.62;
/// A word that is this clear is not challenged.
const SETTLED: f32 = 0.93;
/// Ink with this share of the page's clarity counts neither for a cut nor against it.
const EVEN: f32 = 0.4;
/// Where nothing was read before, a piece must have this share of the page's clarity.
const NEW_PRINT: f32 = 0.75;
/// More phrases than this in a region are grain or a picture, and would take long to no end.
const MOST_PHRASES: usize = 600;

/// The best pieces so far.
struct Contest<'c, 'r, 'e> {
    recogniser: &'c mut Recogniser<'r, 'e>,
    layout: &'c Layout,
    pieces: Pieces,
    /// The clarity of the page's first reading, or of any legible print if that is more.
    usual: f32,
    /// Whether all its print is in doubt.
    is_hard: bool,
    /// The pitches, other than the page's, that have won.
    pitches: Vec<f32>,
    has_changed: bool,
}

pub(super) fn improve(
    recogniser: &mut Recogniser,
    attempt: Attempt,
) -> Result<(Layout, Vec<Vec<Verdict>>), EngineError> {
    let is_small = attempt.is_small();
    let is_hard = attempt.is_hard() || is_small && attempt.evidence.clarity() < SETTLED;
    let Attempt { view, mut layout, verdicts, evidence, .. } = attempt;
    let lines = layout.lines.iter().zip(&verdicts);
    let pieces = lines.flat_map(|(line, verdicts)| Piece::words(line, verdicts, recogniser.model)).collect();
    let usual = evidence.clarity().max(0.55);
    let mut contest = Contest {
        recogniser,
        layout: &layout,
        pieces: Pieces::new(pieces),
        usual,
        is_hard,
        pitches: Vec::new(),
        has_changed: false,
    };
    for &treatment in if is_hard || is_small { &TREATMENTS[..] } else { &TREATMENTS[..3] } {
        #[rustfmt::skip] let treatment = match treatment { Treatment::Clean { blur, faintest, gain } => { let i = if blur == 0.0 { 1 } else if gain == 1.0 { 2 } else { 3 }; Treatment::Clean { blur: knob(&format!("b{i}"), blur), faintest: knob(&format!("f{i}"), faintest), gain: knob(&format!("g{i}"), gain) } } t => t }; //DEBUG
        contest.is_hard |= is_small && contest.has_changed;
        for around in contest.doubtful_regions() {
            #[rustfmt::skip] let _d = { if std::env::var_os("GWD").is_some() { eprintln!("region {treatment:?} {around:.0?}"); } }; //DEBUG
            if let Some(region) = view.region(&layout, around, treatment) {
                contest.challenge_with(&region)?;
            }
        }
    }
    if !contest.has_changed {
        return Ok((layout, verdicts));
    }
    let pieces = contest.pieces.into_all();
    let verdicts = layout.assemble(pieces.into_iter().map(|piece| (piece.line, piece.verdicts)));
    Ok((layout, verdicts))
}

impl Contest<'_, '_, '_> {
    /// Boxes around the words that read badly and the ink that is in none. They do not overlap.
    fn doubtful_regions(&self) -> Vec<[f32; 4]> {
        let (height, is_hard) = (self.layout.gauge().height, self.is_hard);
        let is_doubtful = |piece: &&Piece| {
            // Letters that stand well in their cells were cut well, however badly they read.
            let standing = piece.line.cells.iter().filter(|cell| cell.stands_as_letter()).count();
            let is_badly_cut = piece.evidence.clarity() < DOUBTFUL * self.usual
                && (standing as f32) < knob("sc", 0.6) * piece.evidence.letters;
            piece.evidence.letters > 1.5 && (is_hard || is_badly_cut)
        };
        let is_unread = |&ink: &[f32; 4]| {
            let read = self.pieces.at(ink).filter(|piece| piece.evidence.clarity() > DOUBTFUL * self.usual);
            let covered: f32 =
                read.map(|piece| overlap(piece.extent, ink)).map(|(x, y)| x.max(0.0) * y.max(0.0)).sum();
            covered < 0.3 * (ink[2] - ink[0]) * (ink[3] - ink[1])
        };
        let unread = self
            .layout
            .odd_ink
            .iter()
            .copied()
            .filter(|&ink| is_hard || !self.layout.is_at_edge(ink))
            .filter(is_unread);
        let doubtful = self.pieces.all().iter().filter(is_doubtful).map(|piece| piece.extent).chain(unread);
        if is_hard {
            return Vec::from_iter(
                doubtful.reduce(union).map(|all| widened(all, 8.0 * height, 4.0 * height)),
            );
        }
        let mut regions: Vec<[f32; 4]> = Vec::new();
        for mut region in doubtful.map(|extent| widened(extent, 4.0 * height, 1.2 * height)) {
            let touches = |a, b| overlap(a, b).0 > 0.0 && overlap(a, b).1 > 0.0;
            while let Some(index) = regions.iter().position(|&other| touches(other, region)) {
                region = union(region, regions.swap_remove(index));
            }
            regions.push(region);
        }
        regions
    }

    /// Whether clear print already fills the extent.
    fn is_settled(&self, extent: [f32; 4]) -> bool {
        let held = self.pieces.at(extent).map(|piece| piece.extent).reduce(union);
        held.is_some_and(|held| {
            overlap(held, extent).0 > extent[2] - extent[0] - 0.3 * (extent[3] - extent[1])
        }) && self.pieces.at(extent).map(|piece| piece.evidence.length).sum::<f32>()
            > 0.6 * (extent[2] - extent[0])
            && self.pieces.at(extent).all(|piece| piece.evidence.clarity() > knob("set", SETTLED))
    }

    fn challenge_with(&mut self, region: &Region) -> Result<(), EngineError> {
        for (index, extent) in region.extents().enumerate().take(MOST_PHRASES) {
            if self.is_settled(extent) {
                continue;
            }
            for (spacing, line) in region.cuts(index, &self.pitches) {
                // A new size is a claim about the whole phrase.
                let gauge = line.gauge(&line.cells[0]);
                let is_alike = |piece: &Piece| {
                    let other = piece.line.gauge(&piece.line.cells[0]);
                    (other.pitch / gauge.pitch - 1.0).abs() < 0.05
                        && (other.height / gauge.height - 1.0).abs() < 0.1
                };
                let support: f32 = self
                    .pieces
                    .at(extent)
                    .map(|piece| if is_alike(piece) { piece.evidence.length } else { -piece.evidence.length })
                    .sum();
                if spacing == Spacing::Proportional || spacing == Spacing::Own && support <= 0.0 {
                    self.challenge(spacing, vec![line])?;
                    continue;
                }
                // In a size that already stands there each word stands alone, unless one piece lies under several.
                let words: Vec<TextLine> = line.words().collect();
                let share_a_holder = |a: &TextLine, b: &TextLine| {
                    self.pieces.at(a.extent()).any(|piece| collide(piece.extent, b.extent()))
                };
                let groups: Vec<Vec<TextLine>> = words.chunk_by(share_a_holder).map(<[_]>::to_vec).collect();
                groups.into_iter().try_for_each(|words| self.challenge(spacing, words))?;
            }
        }
        Ok(())
    }

    /// Puts the rivals in the place of the pieces that they collide with, if together they are worth more.
    fn challenge(&mut self, spacing: Spacing, rivals: Vec<TextLine>) -> Result<(), EngineError> {
        let Some(extent) = rivals.iter().map(TextLine::extent).reduce(union) else { return Ok(()) };
        let even = knob("even", EVEN) * self.usual;
        let held: f32 = self.pieces.at(extent).map(|piece| piece.evidence.worth(even) - piece.penalty).sum();
        let at_best: Evidence = rivals.iter().map(Evidence::at_best).sum();
        // Clarity is noisy, so the best of many cuts must win by a margin: some clarity, and part of a letter.
        let (clarity, letters) = match spacing {
            Spacing::Page => (0.0, 0.0),
            Spacing::Own => (knob("oc", 0.03), knob("ol", 0.2)),
            Spacing::Proportional => (knob("pc", 0.1), knob("pl", 0.4)),
        };
        let penalty = (clarity + letters / at_best.letters) * at_best.length;
        let needed = held + penalty + knob("mg", 0.03) * at_best.length;
        // At some size any stroke is a bar or a bracket, so a new size must rest on broader letters.
        let is_broad = |line: &TextLine, cell: &Cell| {
            let Gauge { pitch, height } = line.gauge(cell);
            cell.stands_as_letter() && cell.width() > (0.22 * height / pitch).max(0.45)
        };
        let broad: usize =
            rivals.iter().map(|line| line.cells.iter().filter(|cell| is_broad(line, cell)).count()).sum();
        let is_large = extent[3] - extent[1] > 1.4 * self.layout.gauge().height;
        if at_best.worth(even) <= needed || spacing != Spacing::Page && broad + usize::from(is_large) < 2 {
            return Ok(());
        }
        let verdicts = self.recogniser.verdicts(self.layout, &rivals)?;
        let piece = |(line, verdicts)| Piece::new(line, verdicts, self.recogniser.model);
        let rivals: Vec<Piece> = rivals.into_iter().zip(verdicts).map(piece).collect();
        let evidence: Evidence = rivals.iter().map(|piece| piece.evidence).sum();
        let is_new =
            self.pieces.at(extent).map(|piece| piece.evidence.length).sum::<f32>() < 0.3 * evidence.length;
        // A grey patch made black can be cut into anything, but it has no gaps.
        let cells: usize = rivals.iter().map(|piece| piece.line.cells.len()).sum();
        let has_gaps =
            2 * rivals.iter().flat_map(|piece| &piece.line.cells).filter(|cell| cell.width() < 0.95).count()
                > cells;
        // Dirt read many ways will look better in one of them, and must not come to pass for print by that.
        let least = match evidence.letters {
            ..0.7 => f32::INFINITY,
            ..1.5 => {
                if is_new {
                    0.95
                } else {
                    knob("l1", 0.8)
                }
            }
            ..8.0 if spacing != Spacing::Page => knob("np", NEW_PRINT),
            _ if is_new && !has_gaps => f32::INFINITY,
            _ if is_new && 2 * broad < cells => knob("np", NEW_PRINT),
            _ => knob("lm", 0.5),
        };
        let is_print = evidence.clarity() > least * self.usual;
        #[rustfmt::skip] let _d = { if std::env::var("GWD").is_ok_and(|v| v == "2") { let t = |p: &Piece| p.verdicts.iter().map(|v| self.recogniser.model.label(v.class)).collect::<String>() + &format!("({:.2}) ", p.evidence.clarity()); eprintln!("  {} {extent:.0?} {spacing:?} {:.1?} {} {:.0} vs {} {needed:.0}", if is_print && evidence.worth(even) > needed {"WIN"} else {"   "}, rivals[0].line.gauge(&rivals[0].line.cells[0]), rivals.iter().map(t).collect::<String>(), evidence.worth(even), self.pieces.at(extent).map(t).collect::<String>()); } }; //DEBUG
        if is_print && evidence.worth(even) > needed {
            let pitch = rivals[0].line.gauge(&rivals[0].line.cells[0]).pitch;
            let is_known = |known: &f32| (pitch / known - 1.0).abs() < 0.08;
            if spacing == Spacing::Own
                && evidence.letters > 3.5
                && evidence.clarity() > NEW_PRINT * self.usual
                && !self.pitches.iter().chain([&self.layout.gauge().pitch]).any(is_known)
            {
                self.pitches.push(pitch);
            }
            let words: Vec<Piece> = rivals
                .iter()
                .flat_map(|piece| Piece::words(&piece.line, &piece.verdicts, self.recogniser.model))
                .collect();
            let share =
                |piece: Piece| Piece { penalty: penalty * piece.evidence.length / evidence.length, ..piece };
            let rivals = words.into_iter().map(share).collect();
            self.pieces.replace(extent, rivals);
            self.has_changed = true;
        }
        Ok(())
    }
}
