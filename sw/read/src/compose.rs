//! From letters to text, in blocks, with columns and blank lines in place.

use glyphwalk_infer::Candidate;
use glyphwalk_model::Model;
use glyphwalk_page::Layout;
use glyphwalk_page::boxes::Bounds;
use glyphwalk_page::statistics::median;
use unicode_normalization::UnicodeNormalization;

use crate::sheet::{Letter, Sheet};
use crate::spacing::{column_width, columns, line_spacing};
use crate::{Alternative, Block, BlockKind, Glyph, Line, PageText, Rect, warnings};

/// Blocks in the order of their first glyph. The key is what the glyphs of one block share.
pub(crate) struct Blocks<Key>(Vec<(Key, Block)>);

impl<Key: PartialEq> Blocks<Key> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    /// Returns the number of the glyph's block.
    pub fn add(&mut self, key: Key, kind: BlockKind, bounds: Rect) -> usize {
        let number = self.0.iter().rposition(|(other, _)| *other == key).unwrap_or_else(|| {
            self.0.push((key, Block { kind, bounds }));
            self.0.len() - 1
        });
        let (_, block) = &mut self.0[number];
        block.bounds = block.bounds.union(bounds);
        number
    }

    pub fn and_pictures(self, pictures: impl Iterator<Item = Rect>) -> Vec<Block> {
        let pictures = pictures.map(|bounds| Block { kind: BlockKind::Picture, bounds });
        self.0.into_iter().map(|(_, block)| block).chain(pictures).collect()
    }
}

/// `corner` is where the picture that was laid out lies in the page, which has this `size`.
pub(crate) fn compose(sheet: &Sheet, model: &Model, corner: (u32, u32), size: (usize, usize)) -> PageText {
    let layout = sheet.layout;
    let rect = |bounds: [f32; 4]| {
        let [left, top, right, bottom] = layout.to_given(bounds);
        Rect {
            x: corner.0 + left,
            y: corner.1 + top,
            width: right.saturating_sub(left).max(1),
            height: bottom.saturating_sub(top).max(1),
        }
    };
    let printed =
        sheet.lines.iter().map(|letters| Vec::from_iter(letters.iter().filter(|letter| !letter.is_dirt)));
    let printed = Vec::from_iter(layout.lines.iter().zip(printed).filter(|(_, letters)| !letters.is_empty()));
    let (mut lines, mut blocks, mut runs) = (Vec::new(), Blocks::new(), 0);
    for column in printed.chunk_by(|a, b| a.0.column == b.0.column) {
        let levels = Vec::from_iter(column.iter().map(|(line, _)| line.level));
        let (spacing, usual_gap) = (
            line_spacing(&levels, layout),
            median(levels.windows(2).map(|pair| pair[1] - pair[0])).unwrap_or(0.0),
        );
        let mut above: Option<(f32, f32)> = None;
        for ((line, letters), places) in
            column.iter().zip(columns(column, layout, |letter| texts(letter, model).len()))
        {
            let height = letters[letters.len() / 2].edge.height;
            runs += usize::from(above.is_none_or(|(level, other)| {
                line.level - level > 1.4 * usual_gap || (height / other).ln().abs() > 0.25
            }));
            let cells = Vec::from_iter(line.phrases.iter().map(|phrase| layout.cell_of(phrase)));
            let mut glyphs = Vec::new();
            for (letter, column) in letters.iter().zip(places) {
                // A table's cell is known by its rules, and a run of lines by its number.
                let key = cells[letter.phrase].ok_or(runs);
                let kind = if key.is_ok() { BlockKind::Cell } else { BlockKind::Text };
                let block = blocks.add(key, kind, rect(letter.edge.bounds));
                glyphs.extend(glyphs_of(letter, model, column, block, rect));
            }
            // One and a half spacing has no blank line.
            let blank_lines_before = above.map_or(usize::from(!lines.is_empty()), |(level, _)| {
                ((line.level - level) / spacing - 0.65).max(0.0) as usize
            });
            lines.push(Line { blank_lines_before, glyphs });
            above = Some((line.level, height));
        }
    }
    PageText {
        width: size.0 as u32,
        height: size.1 as u32,
        pitch: if lines.is_empty() { 0.0 } else { column_width(layout) / layout.enlargement() },
        quarter_turns: layout.quarter_turns(),
        skew: layout.skew(),
        lines,
        blocks: blocks.and_pictures(layout.pictures.iter().copied().map(rect)),
        unread: unread(sheet, layout).map(rect).collect(),
        warnings: [warnings::of(sheet), sheet.warnings.clone()].concat(),
    }
}

fn unread<'s>(sheet: &'s Sheet, layout: &'s Layout) -> impl Iterator<Item = [f32; 4]> + 's {
    let dirt = sheet.lines.iter().flatten().filter(|letter| letter.is_dirt && letter.edge.is_letter_sized());
    dirt.map(|letter| letter.edge.bounds).chain(layout.strays.iter().copied())
}

/// A letter's characters. A ligature has several, and a long dash is known by its length.
fn texts(letter: &Letter, model: &Model) -> Vec<String> {
    let (edge, label) = (&letter.edge, letter.mark.as_ref().map_or("", |mark| model.label(mark.class())));
    match label.parse() {
        Ok('ﬀ'..='ﬄ') => label.nfkd().map(String::from).collect(),
        Ok('-') if edge.pitch.is_none() && edge.bounds.width() > edge.height => vec!["—".into()],
        _ => vec![label.into()],
    }
}

fn glyphs_of(
    letter: &Letter,
    model: &Model,
    column: usize,
    block: usize,
    rect: impl Fn([f32; 4]) -> Rect,
) -> Vec<Glyph> {
    let (Some(mark), texts) = (&letter.mark, texts(letter, model)) else { return Vec::new() };
    let alternative = |candidate: &Candidate| Alternative {
        text: model.label(candidate.class).into(),
        confidence: candidate.confidence,
    };
    let ([left, top, right, bottom], count) = (letter.edge.bounds, texts.len());
    let across = |part: usize| left + (right - left) * part as f32 / count as f32;
    let rivals = mark.candidates[1..].iter().filter(|rival| {
        count == 1 && !model.label(rival.class).starts_with(|first| ('ﬀ'..='ﬄ').contains(&first))
    });
    let glyph = |(part, text): (usize, String)| Glyph {
        text,
        column: column + part,
        block,
        bounds: rect([across(part), top, across(part + 1), bottom]),
        confidence: mark.confidence().min(1.0),
        runners_up: rivals.clone().take(3).map(alternative).collect(),
        stage: mark.stage,
        rejected: mark.rejected,
        underlined: letter.edge.underlined,
        corrected: false,
    };
    texts.into_iter().enumerate().map(glyph).collect()
}
