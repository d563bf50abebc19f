//! The ways in which typewriters, line printers and tills differ from fonts.

use std::ops::Range;

use glyphwalk_model::{Frame, Frames, Grey};
use rand::Rng;
use rand::seq::IndexedRandom;

use super::framed::{FramedFont, FramedGlyph};
use super::underline;
use crate::Font;
use crate::defects::{DefectModel, Defects, Master};

/// Every so many samples, counting from the first, one is of print in ordinary condition.
pub(super) const MILD_EVERY: usize = 4;

/// The reader evens out the weight of print: on the training pages of docs/accuracy.md, 94% of each page's
/// glyphs have strokes of 1.7 to 4.3 pixels. Crumbs and solid blots beyond this range would only use up nodes...
const STROKE_WIDTHS: Range<f32> = 1.45..5.0;
/// ...so a sample is printed up to this many times, and the last stands whatever it is.
const TRIES: usize = 3;

/// The share of worn samples that are narrow and heavy. Set by hand.
const HEAVY: f32 = 0.22;

/// The share of proportional type that is narrower than its font, as labels and tills squeeze it. Set by hand.
const CONDENSED: f32 = 0.2;
/// The share of a proportional font's samples that are made fixed-pitch, which shows the trees more
/// typewriters than there are fonts of. Set by hand.
const TYPED: f32 = 0.2;

/// How often a character is met beside a letter of middling frequency, flattened so that rare ones are
/// still learnt. Set by hand, from letter counts of the languages that the reader knows.
pub(super) fn commonness(symbol: char) -> f32 {
    match symbol {
        'a' | 'e' | 'i' | 'n' | 'o' | 'r' | 's' | 't' => 2.4,
        'j' | 'q' | 'x' | 'z' => 1.0,
        ' ' => 12.0,
        'a'..='z' | '.' | ',' => 1.8,
        '0' => 2.4,
        '1'..='9' => 1.8,
        'A'..='Z' => 1.5,
        '(' | ')' | '-' | '"' | '\'' | ':' => 1.2,
        '`' | '^' | '~' | '\\' | '€' | '£' => 0.4,
        '←' | '↑' | '¼'..='¾' | 'ﬀ'..='ﬂ' => 0.4,
        'é' | 'á' | '/' | '*' | '%' | ';' | '@' => 0.9,
        'è' | 'à' | 'í' | '?' | '#' | '[' | ']' | '<' | '>' | '|' | '{' | '}' | '&' | '=' => 0.6,
        '!'..='~' => 0.4,
        'ъ' | 'э' | 'щ' | 'ф' => 0.25,
        'а'..='я' => 0.5,
        'А'..='Я' => 0.35,
        _ if "äöüçêßóúãñåøæěřžčšýłąę".contains(symbol) => 0.5,
        _ if symbol.is_lowercase() => 0.28,
        _ => 0.1,
    }
}

/// The fonts as every kind of machine prints them, each with its share of the samples.
pub(super) struct Faces(Vec<(FramedFont, f32)>);

impl Faces {
    /// A font that is given several times has that many shares.
    pub(super) fn new(fonts: &[Font], symbols: &[char]) -> Self {
        let mut faces = Vec::new();
        for (place, font) in fonts.iter().enumerate() {
            if !fonts[..place].iter().any(|earlier| earlier.is_same(font)) {
                let (looks, times) =
                    (font.on_each_printer(), fonts.iter().filter(|other| other.is_same(font)));
                let share = times.count() as f32 / looks.len() as f32;
                for face in looks.iter().map(|look| FramedFont::new(look, symbols)) {
                    let typed = if face.is_natural() { TYPED * share } else { 0.0 };
                    faces.extend(face.is_natural().then(|| (face.typed(), typed)));
                    faces.push((face, share - typed));
                }
            }
        }
        Self(faces)
    }

    /// The symbol in each face that draws it.
    pub(super) fn glyphs(&self, symbol: char) -> Vec<FramedGlyph> {
        self.0.iter().filter_map(|(font, _)| font.glyph(symbol)).collect()
    }

    /// One of the faces, by their shares.
    pub(super) fn any(&self, random: &mut impl Rng) -> Option<&FramedFont> {
        self.0.choose_weighted(random, |(_, share)| *share).ok().map(|(font, _)| font)
    }

    fn shapes(&self, draw: impl Fn(&FramedFont) -> Option<FramedGlyph>) -> Vec<Shape> {
        let shape = |(font, share): &(FramedFont, f32)| {
            Some(Shape { glyph: draw(font)?, share: *share, is_dotted: font.is_bitmap() })
        };
        self.0.iter().filter_map(shape).collect()
    }
}

/// A character in one face.
struct Shape {
    glyph: FramedGlyph,
    share: f32,
    is_dotted: bool,
}

/// All the shapes that a character takes.
pub(super) struct Styles {
    symbol: char,
    plain: Vec<Shape>,
    /// Other characters' shapes, each with the chance that this one is printed so.
    borrowed: Vec<(f32, Vec<Shape>)>,
}

impl Styles {
    /// `None` if no font draws the symbol.
    pub(super) fn gather(faces: &Faces, symbol: char) -> Option<Self> {
        let is_ligature = ('ﬀ'..='ﬄ').contains(&symbol);
        let shapes = |symbol: char| {
            faces.shapes(|font| font.glyph(symbol).filter(|_| font.is_natural() || !is_ligature))
        };
        let natural = |symbol: char| faces.shapes(|font| font.glyph(symbol).filter(|_| font.is_natural()));
        let fixed = |symbol: char| faces.shapes(|font| font.glyph(symbol).filter(|_| !font.is_natural()));
        let slashed = || {
            faces.shapes(|font| {
                Some(overprint(&font.glyph('O')?, &font.glyph('/')?)).filter(|_| !font.is_natural())
            })
        };
        let stars = |arms: u8, turn: f32| {
            faces.shapes(|font| Some(star(&font.glyph('*')?, arms, turn)).filter(|_| !font.is_natural()))
        };
        // The chances are set by hand, by how often old machines show each form.
        let mut borrowed = match symbol {
            '0' => vec![(0.17, fixed('O')), (0.13, slashed())],
            // Shapes that type designers use and these fonts keep for other characters.
            'a' => vec![(0.07, shapes('ɑ'))],
            'g' => vec![(0.05, shapes('ɡ'))],
            'K' => vec![(0.15, shapes('К'))],
            '3' => vec![(0.1, shapes('Ʒ'))],
            '4' => vec![(0.08, shapes('Ч'))],
            '\'' => vec![(0.25, shapes('’')), (0.1, natural('‘'))],
            '"' => vec![(0.2, shapes('”')), (0.2, natural('“'))],
            '*' => vec![
                (0.15, shapes('∗')),
                (0.15, stars(6, 0.0)),
                (0.08, stars(6, 0.5)),
                (0.08, stars(5, 0.25)),
            ],
            '-' => vec![(0.2, shapes('–')), (0.06, natural('—'))],
            _ => Vec::new(),
        };
        borrowed.retain(|(_, shapes)| !shapes.is_empty());
        Some(Self { symbol, plain: shapes(symbol), borrowed }).filter(|styles| !styles.plain.is_empty())
    }

    /// Ink that is no character, in one shape.
    pub(super) fn of_junk(glyph: FramedGlyph, is_dotted: bool) -> Self {
        Self { symbol: ' ', plain: vec![Shape { glyph, share: 1.0, is_dotted }], borrowed: Vec::new() }
    }

    pub(super) fn print(
        &self,
        defects: &DefectModel,
        is_mild: bool,
        random: &mut impl Rng,
        frames: &mut Frames,
    ) {
        let borrowed = self.borrowed.iter().find(|(chance, _)| random.random::<f32>() < *chance);
        let shapes = borrowed.map_or(&self.plain, |(_, shapes)| shapes);
        let shape = shapes.choose_weighted(random, |shape| shape.share).expect("there is a shape");
        for tries_left in (0..TRIES).rev() {
            let mut defects = defects.draw(random);
            let severity = if is_mild {
                random.random_range(0.1..0.6)
            } else {
                random.random_range(0.5..1.5f32).min(1.0)
            };
            if !is_mild && random.random::<f32>() < HEAVY {
                thicken(&mut defects, shape.is_dotted, random);
            }
            if shape.glyph.is_natural && random.random::<f32>() < CONDENSED {
                defects.x_scale *= random.random_range(0.7..0.95);
            }
            vary_wear(&mut defects, severity, shape.is_dotted);
            reshape(self.symbol, &shape.glyph, &mut defects, random);
            shape.glyph.print(&defects, random, frames);
            if tries_left == 0 || STROKE_WIDTHS.contains(&stroke_width(frames.get(frames.len() - 1))) {
                break;
            }
            frames.pop();
        }
        underline::mask_at_random(self.symbol, frames, random);
    }
}

/// Twice the ink's area over its outline's length, in pixels.
fn stroke_width(frame: Frame<'_>) -> f32 {
    let (words, row) = (frame.words(), frame.size().width);
    let (mut area, mut outline) = (0, 1);
    for (word, next) in words.iter().zip(words[1..].iter().chain([&0])) {
        let differing = |step: u32| (word ^ (word >> step | next << (64 - step))).count_ones();
        (area, outline) = (area + word.count_ones(), outline + differing(1) + differing(row));
    }
    2.0 * area as f32 / outline as f32
}

/// Most print is in better order than the worst, and the fine points of accents can be learnt only from that.
fn vary_wear(defects: &mut Defects, severity: f32, is_dotted: bool) {
    let wear = &mut defects.wear;
    for most in [&mut wear.fade, &mut wear.patches, &mut wear.clogs, &mut wear.specks] {
        *most *= severity;
    }
    wear.warp *= 0.6 + 0.4 * severity;
    if is_dotted {
        // Pins and heated dots have no counters to clog, but single ones fail.
        (wear.clogs, wear.streaks) = (0.4 * wear.clogs, severity);
    }
    // Each new blur of a glyph is dear to compute, so they come in steps of half an octave.
    let blur = (defects.blur * (0.65 + 0.35 * severity) / defects.pixels_per_em()).max(f32::EPSILON);
    defects.blur = ((2.0 * blur.log2()).round() / 2.0).exp2() * defects.pixels_per_em();
}

/// As a line printer with a fresh ribbon prints, or a carbon copy: narrow type whose strokes have swollen.
fn thicken(defects: &mut Defects, is_dotted: bool, random: &mut impl Rng) {
    defects.blur = random.random_range(1.1..1.9);
    defects.threshold = random.random_range(0.14..0.3);
    // A till's type fills its cell however heavy it is.
    defects.x_scale = if is_dotted { defects.x_scale } else { random.random_range(0.74..0.98) };
    // The reader measures the height of the swollen letters.
    defects.y_scale *= 0.95;
    defects.y_offset += 0.015;
    defects.wear.clogs *= 0.4;
}

fn reshape(symbol: char, glyph: &FramedGlyph, defects: &mut Defects, random: &mut impl Rng) {
    let master = &glyph.master;
    let middle = (master.origin().1 - master.ink().height() as f32 / 2.0) / master.per_em();
    // The least and the most growth, and how far it may sink or rise, in ems.
    let (growth, lift) = match symbol {
        '.' | ',' => (0.8..1.5, -0.035..0.03),
        '\'' | '"' | '`' => (0.75..1.2, -0.06..0.03),
        '←' | '→' => (0.75..1.15, -0.1..0.06),
        '-' | '=' | '+' | '~' => (0.8..1.15, -0.04..0.05),
        '*' => (0.85..1.45, -0.16..0.03),
        '(' | ')' | '[' | ']' | '{' | '}' | '/' | '\\' | '|' => (0.75..1.08, -0.02..0.06),
        '_' => (0.95..1.1, -0.12..0.02),
        'Q' | '$' | '@' | '#' | ';' => (0.88..1.05, -0.01..0.03),
        // Old-style figures hang below the line.
        '3' | '4' | '5' | '7' | '9' if random.random::<f32>() < 0.12 => (1.0..1.18, -0.14..-0.03),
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

/// A line printer's star, which is about as large as a capital. Its first arm is turned so many arms from level.
fn star(like: &FramedGlyph, arms: u8, turn: f32) -> FramedGlyph {
    let per_em = like.master.per_em();
    let ink = Grey::from_fn(per_em as usize, per_em as usize, |x, y| {
        let (x, y) = (x as f32 / per_em - 0.5, y as f32 / per_em - 0.5);
        let is_on = |arm: u8| {
            let (sin, cos) = (std::f32::consts::TAU * (f32::from(arm) + turn) / f32::from(arms)).sin_cos();
            (0.0..0.27).contains(&(x * cos + y * sin)) && (x * sin - y * cos).abs() < 0.033
        };
        if (0..arms).any(is_on) { u8::MAX } else { 0 }
    });
    FramedGlyph::new(Master::new(ink, (0.5 * per_em, 0.86 * per_em), per_em), like.per_em)
}

/// Two glyphs of one font struck in the same place, the first a little narrowed.
fn overprint(under: &FramedGlyph, over: &FramedGlyph) -> FramedGlyph {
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
    FramedGlyph::new(Master::new(ink, origin, per_em), under.per_em)
}
