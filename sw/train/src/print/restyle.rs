//! The ways in which typewriters and line printers differ from fonts.

use glyphwalk_model::{Frames, Grey};
use rand::Rng;

use super::typecase::{Sort, Typecase};
use crate::defects::{DefectModel, Defects, Master};

/// How often a character is met beside a letter of middling frequency, flattened so that rare ones are still learnt.
pub(super) fn commonness(symbol: char) -> f32 {
    match symbol {
        'a' | 'e' | 'i' | 'n' | 'o' | 'r' | 's' | 't' => 2.4,
        'j' | 'q' | 'x' | 'z' => 1.0,
        'a'..='z' | '.' | ',' | ' ' => 1.8,
        'A'..='Z' | '0'..='9' | '(' | ')' | '-' | '"' | '\'' => 1.2,
        '`' | '^' | '~' | '|' | '\\' | '{' | '}' => 0.3,
        '!'..='~' | 'é' | 'è' | 'à' => 0.6,
        'ä' | 'ö' | 'ü' | 'ç' | 'ê' | 'ß' => 0.35,
        _ if symbol.is_lowercase() => 0.18,
        _ => 0.08,
    }
}

/// All the shapes that a character takes, each with its share.
pub(super) struct Styles {
    symbol: char,
    plain: Vec<Sort>,
    borrowed: Vec<(f32, Vec<Sort>)>,
}

impl Styles {
    /// `None` if no font draws the symbol.
    pub(super) fn gather(cases: &[Typecase<'_>], symbol: char) -> Option<Self> {
        let sorts =
            |symbol: char| -> Vec<Sort> { cases.iter().filter_map(|case| case.sort(symbol)).collect() };
        let slashed =
            || cases.iter().filter_map(|case| Some(overprint(&case.sort('O')?, &case.sort('/')?))).collect();
        let mut borrowed = match symbol {
            // Many typewriters have no key for one or zero.
            '1' => vec![(0.25, sorts('l'))],
            '0' => vec![(0.2, sorts('O')), (0.2, slashed())],
            // Shapes that type designers use and these fonts keep for other characters.
            'a' => vec![(0.07, sorts('ɑ'))],
            'g' => vec![(0.05, sorts('ɡ'))],
            '3' => vec![(0.1, sorts('Ʒ'))],
            '4' => vec![(0.05, sorts('Ч'))],
            '\'' => vec![(0.15, sorts('’'))],
            '"' => vec![(0.08, sorts('”'))],
            '*' => vec![(0.2, sorts('∗'))],
            '-' => vec![(0.2, sorts('–'))],
            _ => Vec::new(),
        };
        borrowed.retain(|(_, sorts)| !sorts.is_empty());
        Some(Self { symbol, plain: sorts(symbol), borrowed }).filter(|styles| !styles.plain.is_empty())
    }

    pub(super) fn print(&self, defects: &DefectModel, random: &mut impl Rng, frames: &mut Frames) {
        let borrowed = self.borrowed.iter().find(|(share, _)| random.random::<f32>() < *share);
        let sorts = borrowed.map_or(&self.plain, |(_, sorts)| sorts);
        let sort = &sorts[random.random_range(0..sorts.len())];
        let mut defects = defects.draw(random);
        reshape(self.symbol, sort, &mut defects, random);
        sort.print(&defects, random, frames);
    }
}

fn reshape(symbol: char, sort: &Sort, defects: &mut Defects, random: &mut impl Rng) {
    let master = &sort.master;
    let middle = (master.origin().1 - master.ink().height() as f32 / 2.0) / master.per_em();
    // The least and the most growth, and how far it may sink or rise, in ems.
    let (growth, lift) = match symbol {
        '.' | ',' => (0.8..1.5, -0.035..0.03),
        '\'' | '"' | '`' => (0.75..1.2, -0.06..0.03),
        '-' | '=' | '+' | '~' => (0.8..1.15, -0.04..0.05),
        '*' => (0.85..1.25, -0.12..0.03),
        '(' | ')' | '[' | ']' | '{' | '}' | '/' | '\\' | '|' => (0.75..1.08, -0.02..0.06),
        '_' => (0.95..1.1, -0.12..0.02),
        'Q' | '$' | '@' | '#' | ';' => (0.88..1.05, -0.01..0.03),
        // Old-style figures hang below the line.
        '3' | '4' | '5' | '7' | '9' if random.random::<f32>() < 0.2 => (1.0..1.18, -0.14..-0.03),
        '6' | '8' if random.random::<f32>() < 0.15 => (1.0..1.15, 0.0..0.04),
        // Descenders are short where lines are close.
        'g' | 'p' | 'q' | 'y' | 'j' => (0.9..1.02, 0.0..0.025),
        _ => return,
    };
    let growth: f32 = random.random_range(growth);
    defects.x_scale *= if symbol.is_alphanumeric() { 1.0 } else { growth.max(0.9) };
    defects.y_scale *= growth;
    defects.y_offset += middle * (1.0 - growth) + random.random_range(lift);
}

/// Two glyphs of one font struck in the same place, the first a little narrowed.
fn overprint(under: &Sort, over: &Sort) -> Sort {
    let per_em = under.master.per_em();
    let origin = (0.5 * per_em, per_em);
    let level =
        |master: &Master, x: f32, y: f32| master.ink().sample(x + master.origin().0, y + master.origin().1);
    let ink = Grey::from_fn(per_em as usize, (1.3 * per_em) as usize, |x, y| {
        let (x, y) = (x as f32 - origin.0, y as f32 - origin.1);
        // The stroke is shortened about the middle of the letter.
        let stroke = level(&over.master, x, (y + 0.31 * per_em) * 1.15 - 0.29 * per_em);
        level(&under.master, x * 1.12, y).max(stroke) as u8
    });
    Sort::new(Master::new(ink, origin, per_em), under.per_em)
}
