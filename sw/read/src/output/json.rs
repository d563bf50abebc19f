//! One object, with a page on each line.

use serde::Serialize;

use super::record::{PageRecord, rounded, stage_number};
use crate::{BlockKind, Rect};

pub const HEAD: &str = "{\"pages\":[\n";
pub const TAIL: &str = "\n]}\n";

#[derive(Serialize)]
struct Page<'a> {
    file: &'a str,
    page: usize,
    width: usize,
    height: usize,
    dpi: Option<f32>,
    pitch: f64,
    quarter_turns: u8,
    skew: f64,
    warnings: &'a [String],
    text: &'a str,
    lines: Vec<Line<'a>>,
    blocks: Vec<Block>,
    unread: Vec<Bounds>,
}

#[derive(Serialize)]
struct Block {
    kind: BlockKind,
    r#box: Bounds,
}

#[derive(Serialize)]
struct Line<'a> {
    row: usize,
    text: String,
    r#box: Bounds,
    glyphs: Vec<Glyph<'a>>,
}

#[derive(Serialize)]
struct Glyph<'a> {
    text: &'a str,
    column: usize,
    block: usize,
    r#box: Bounds,
    confidence: f64,
    runners_up: Vec<RunnerUp<'a>>,
    stage: u8,
    rejected: bool,
    underlined: bool,
    corrected: bool,
}

#[derive(Serialize)]
struct RunnerUp<'a> {
    text: &'a str,
    confidence: f64,
}

#[derive(Serialize)]
struct Bounds {
    x: u32,
    y: u32,
    width: u32,
    height: u32,
}

impl From<Rect> for Bounds {
    fn from(Rect { x, y, width, height }: Rect) -> Self {
        Self { x, y, width, height }
    }
}

pub fn page(record: &PageRecord) -> serde_json::Result<String> {
    let (width, height) = record.page.original_size;
    let lines = record.rows().map(|(row, line)| Line {
        row,
        text: line.to_text(record.reject_mark),
        r#box: record.bounds(&line.glyphs).into(),
        glyphs: line.glyphs.iter().map(|read| glyph(record, read)).collect(),
    });
    serde_json::to_string(&Page {
        file: record.file,
        page: record.number,
        width,
        height,
        dpi: record.page.dpi,
        pitch: rounded(record.text.pitch),
        quarter_turns: record.text.quarter_turns,
        skew: rounded(record.text.skew),
        warnings: &record.text.warnings,
        text: &record.text.to_text(record.reject_mark),
        lines: lines.collect(),
        blocks: record
            .text
            .blocks
            .iter()
            .map(|block| Block { kind: block.kind, r#box: record.in_file(block.bounds).into() })
            .collect(),
        unread: record.text.unread.iter().map(|&bounds| record.in_file(bounds).into()).collect(),
    })
}

fn glyph<'a>(record: &PageRecord, glyph: &'a crate::Glyph) -> Glyph<'a> {
    Glyph {
        text: &glyph.text,
        column: glyph.column,
        block: glyph.block,
        r#box: record.bounds([glyph]).into(),
        confidence: rounded(glyph.confidence),
        runners_up: runners_up(glyph),
        stage: stage_number(glyph.stage),
        rejected: glyph.rejected,
        underlined: glyph.underlined,
        corrected: glyph.corrected,
    }
}

fn runners_up(glyph: &crate::Glyph) -> Vec<RunnerUp<'_>> {
    let others = glyph.runners_up.iter();
    others.map(|other| RunnerUp { text: &other.text, confidence: rounded(other.confidence) }).collect()
}
