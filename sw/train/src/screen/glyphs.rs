//! What a screen's model must know: each way in which each of its characters is drawn.

use glyphwalk_model::screen::Screen;
use glyphwalk_model::{FrameSize, Grey, SHIFTS};

use super::{ScreenTraining, drawn};
use crate::font::OVERHANG;
use crate::{Font, Progress, TrainError};

/// The box drawing and the blocks that setup screens and text-mode programs use most.
const BOX_DRAWING: &str = "─│┌┐└┘├┤┬┴┼═║╔╗╚╝╠╣╦╩╬╟╢╤╧╭╮╯╰━┃░▒▄▌";
/// Drawings that differ by less than this share of their ink have one template. Hinting can move a stroke by a
/// pixel, and a template that allowed for that would allow for other characters too. Set on five outline faces.
const ALIKE: f32 = 0.18;
/// The most glyphs of one character, for each font. Each takes its room in the core's memory.
const MOST_GLYPHS: usize = 3;
/// Most empty cells have no contrast, and the rest hold pieces of all kinds of neighbours.
const BLANK_WEIGHT: f32 = 4.0;

/// Drawings of a symbol that are nearly alike.
pub(super) struct Glyph {
    pub symbol: char,
    /// Never empty.
    pub inks: Vec<Grey>,
    /// How many captures it deserves, where a character that has one glyph deserves 1.
    pub weight: f32,
}

/// The empty cell, the symbols, and the cursors. Of two symbols that are drawn alike, the first stays.
pub(super) fn glyphs(
    fonts: &[Font],
    training: &ScreenTraining,
    progress: &dyn Progress,
) -> Result<Vec<Glyph>, TrainError> {
    let (cell, asked) = (training.cell, training.symbols.clone().unwrap_or_else(crate::print::ascii));
    let optional = BOX_DRAWING.chars().filter(|_| training.symbols.is_none());
    let symbols =
        Vec::from_iter(asked.iter().copied().filter(|symbol| !symbol.is_whitespace()).chain(optional));
    let mut renderings = Vec::from_iter(fonts.iter().flat_map(|font| font.on_terminals(cell, &symbols)));
    let mut lines = drawn::lines(cell);
    // A terminal draws the lines that a bitmap font lacks, and many draw their own for any outline font.
    lines.retain(|&symbol, _| !fonts.iter().all(|font| font.is_bitmap() && font.has(symbol)));
    renderings.push(lines);

    let mut glyphs = vec![Glyph { symbol: ' ', inks: vec![drawn::nothing(cell)], weight: BLANK_WEIGHT }];
    let (mut lacking, mut twins) = (String::new(), Vec::new());
    for symbol in symbols {
        let inks = Vec::from_iter(renderings.iter().filter_map(|rendering| rendering.get(&symbol).cloned()));
        lacking.extend((inks.is_empty() && asked.contains(&symbol)).then_some(symbol));
        for glyph in group(symbol, inks, MOST_GLYPHS * fonts.len()) {
            match glyphs.iter().find(|earlier| earlier.inks == glyph.inks) {
                Some(twin) => {
                    twins.extend(asked.contains(&symbol).then(|| format!("{symbol:?} as {:?}", twin.symbol)))
                }
                None => glyphs.push(glyph),
            }
        }
    }
    if !glyphs[1..].iter().any(|glyph| asked.contains(&glyph.symbol)) {
        return Err(TrainError::Input("no font draws any of the characters".into()));
    } else if !lacking.is_empty() {
        progress.warn(&format!("no font draws these characters, so they are left out: {lacking}"));
    }
    if !twins.is_empty() {
        progress.warn(&format!("these are drawn alike, so the model reads {}", twins.join(", ")));
    }
    for cursor in drawn::cursors(cell) {
        if !glyphs.iter().any(|glyph| is_within_a_shift(&glyph.inks[0], &cursor, cell)) {
            glyphs.push(Glyph { symbol: ' ', inks: vec![cursor], weight: 1.0 });
        }
    }
    // Each may also be inverted.
    let (count, most) = (glyphs.len(), Screen::MAX_SHAPES / 2);
    if count > most {
        return Err(TrainError::Input(format!(
            "the fonts have {count} glyphs to learn, and a screen's model holds {most}"
        )));
    }
    Ok(glyphs)
}

/// The drawing that is least like any so far starts another glyph, until all are alike or there are `most`.
fn group(symbol: char, inks: Vec<Grey>, most: usize) -> Vec<Glyph> {
    let nearest = |leaders: &[&Grey], ink: &Grey| {
        let differences = leaders.iter().map(|leader| difference(leader, ink)).enumerate();
        differences.min_by(|one, other| one.1.total_cmp(&other.1)).expect("there is a leader")
    };
    let mut leaders = Vec::from_iter(inks.first());
    while leaders.len() < most
        && let Some((ink, apart)) = inks
            .iter()
            .map(|ink| (ink, nearest(&leaders, ink).1))
            .max_by(|one, other| one.1.total_cmp(&other.1))
        && apart > ALIKE
    {
        leaders.push(ink);
    }
    let glyph = |index: usize| {
        let own = Vec::from_iter(inks.iter().filter(|ink| nearest(&leaders, ink).0 == index).cloned());
        Glyph { symbol, weight: (own.len() as f32 / inks.len() as f32).sqrt(), inks: own }
    };
    (0..leaders.len()).map(glyph).collect()
}

/// From 0 for equal drawings to 1 for those that share no ink.
fn difference(one: &Grey, other: &Grey) -> f32 {
    let pairs = || one.pixels().iter().zip(other.pixels());
    let apart: f32 = pairs().map(|(&one, &other)| f32::from(one.abs_diff(other))).sum();
    apart / pairs().map(|(&one, &other)| f32::from(one) + f32::from(other)).sum::<f32>().max(1.0)
}

/// Whether a glyph, perhaps a pixel out of place, is the cursor but for a third of its ink. Then it is read as the glyph.
fn is_within_a_shift(glyph: &Grey, cursor: &Grey, cell: FrameSize) -> bool {
    let pixels = || {
        (0..cell.height as usize)
            .flat_map(|y| (0..cell.width as usize).map(move |x| (x + OVERHANG, y + OVERHANG)))
    };
    let ink = pixels().filter(|&(x, y)| cursor.at(x, y) > 0).count();
    SHIFTS.into_iter().chain([(0, 0)]).any(|(dx, dy)| {
        let moved = |x: usize, y: usize| {
            glyph.at(x.wrapping_add_signed(dx as isize), y.wrapping_add_signed(dy as isize))
        };
        3 * pixels().filter(|&(x, y)| (moved(x, y) > 127) != (cursor.at(x, y) > 127)).count() < ink
    })
}
