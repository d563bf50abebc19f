//! A page that has been read, as every format sees it.

use glyphwalk_image::Page;
use glyphwalk_infer::Stage;

use crate::{Block, Glyph, Line, PageText, Rect};

pub struct PageRecord<'a> {
    pub file: &'a str,
    /// What a browser calls its transcript, before `.gt.txt`.
    pub transcript_stem: &'a str,
    /// Which of the batch's inputs it is.
    pub input: usize,
    /// In its file, from 1.
    pub number: usize,
    pub pages_in_file: usize,
    /// From 1. No other page of the output has it.
    pub serial: usize,
    pub page: &'a Page,
    /// The file and its count of channels, if it is a JPEG that can be embedded as it is.
    pub jpeg: Option<(&'a [u8], usize)>,
    pub text: &'a PageText,
    pub reject_mark: Option<&'a str>,
}

/// A line, or as much of it as lies in one block.
pub struct LinePart<'a> {
    pub row: usize,
    /// Among the parts of its line, from 0.
    pub place: usize,
    pub glyphs: &'a [Glyph],
}

impl PageRecord<'_> {
    /// Each line with its row in the page's text, from 0.
    pub fn rows(&self) -> impl Iterator<Item = (usize, &Line)> {
        self.text.lines.iter().scan(0, |next, line| {
            *next += line.blank_lines_before + 1;
            Some((*next - 1, line))
        })
    }

    pub fn shown<'g>(&'g self, glyph: &'g Glyph) -> &'g str {
        glyph.shown(self.reject_mark)
    }

    pub fn word_text(&self, word: &[Glyph]) -> String {
        word.iter().map(|glyph| self.shown(glyph)).collect()
    }

    /// Each block with its lines.
    pub fn blocks(&self) -> Vec<(&Block, Vec<LinePart<'_>>)> {
        let mut blocks = Vec::from_iter(self.text.blocks.iter().map(|block| (block, Vec::new())));
        for (row, line) in self.rows() {
            for (place, glyphs) in line.glyphs.chunk_by(|a, b| a.block == b.block).enumerate() {
                blocks[glyphs[0].block].1.push(LinePart { row, place, glyphs });
            }
        }
        blocks
    }

    /// The box about some glyphs, in the file's own pixels.
    pub fn bounds<'g>(&self, glyphs: impl IntoIterator<Item = &'g Glyph>) -> Rect {
        self.in_file(glyphs.into_iter().map(|glyph| glyph.bounds).reduce(Rect::union).unwrap_or_default())
    }

    /// A box in the file's own pixels, which may not be square.
    pub fn in_file(&self, bounds: Rect) -> Rect {
        let (grey, (own_width, own_height)) = (&self.page.grey, self.page.original_size);
        let (x, width) = rescale(bounds.x, bounds.x + bounds.width, grey.width(), own_width);
        let (y, height) = rescale(bounds.y, bounds.y + bounds.height, grey.height(), own_height);
        Rect { x, y, width, height }
    }

    /// How far the print is turned anticlockwise in the picture, if it is.
    pub fn text_angle(&self) -> Option<u32> {
        (self.text.quarter_turns != 0).then(|| 90 * u32::from(self.text.quarter_turns))
    }
}

/// The start and length that cover a span, on a side of another length.
fn rescale(start: u32, end: u32, from: usize, to: usize) -> (u32, u32) {
    let (from, to) = (from as u64, to as u64);
    let (start, end) = (u64::from(start) * to / from, (u64::from(end) * to).div_ceil(from));
    (start as u32, (end - start) as u32)
}

/// The first block of a page, and the first part of a line, have the bare number.
pub fn suffix(place: usize) -> String {
    if place == 0 { String::new() } else { format!("_{place}") }
}

/// A word is as doubtful as its most doubtful glyph.
pub fn word_confidence(word: &[Glyph]) -> f32 {
    word.iter().map(|glyph| glyph.confidence).fold(1.0, f32::min)
}

pub fn is_underlined(word: &[Glyph]) -> bool {
    2 * word.iter().filter(|glyph| glyph.underlined).count() > word.len()
}

pub fn stage_number(stage: Stage) -> u8 {
    match stage {
        Stage::First => 1,
        Stage::Second => 2,
    }
}

/// To four decimals, which is all that a reader of the output needs.
pub fn rounded(value: f32) -> f64 {
    (f64::from(value) * 1e4).round() / 1e4
}
