//! The proofreader: one page that holds the scans, the readings and the program, and fetches nothing.

use std::io;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use glyphwalk_files::escape_xml;
use serde::Serialize;

use super::SOFTWARE;
use super::picture::Picture;
use super::record::{PageRecord, rounded};
use crate::upright::Upright;

const PROGRAM: [&str; 7] = [
    include_str!("rows.js"),
    include_str!("book.js"),
    include_str!("store.js"),
    include_str!("transcripts.js"),
    include_str!("boxes.js"),
    include_str!("view.js"),
    include_str!("controls.js"),
];

/// Lengths are on the upright page.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Page<'a> {
    file: &'a str,
    input: usize,
    number: usize,
    pages_in_file: usize,
    stem: &'a str,
    /// By these the browser knows whether the corrections that it keeps are of this scan, and of this reading.
    scan_checksum: u32,
    reading_checksum: u32,
    size: [f32; 2],
    scan_size: [usize; 2],
    scan_matrix: [f32; 6],
    pitch: f32,
    warnings: &'a [String],
    lines: Vec<Line<'a>>,
}

#[derive(Serialize)]
struct Line<'a> {
    row: usize,
    baseline: i32,
    height: i32,
    glyphs: Vec<Glyph<'a>>,
}

/// An array, to keep the file small: column, box, whether rejected, whether corrected, and the readings with their confidence.
#[derive(Serialize)]
struct Glyph<'a>(usize, [i32; 4], u8, u8, Vec<(&'a str, f64)>);

/// The program comes first, so that the first page can be corrected while the others load.
pub fn head(source: Option<&str>) -> String {
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>Proofreading: {}</title>
<style>
{}</style>
</head>
<body>
{}<script>
"use strict";
{}</script>
"#,
        escape_xml(source.unwrap_or(SOFTWARE)),
        include_str!("style.css"),
        include_str!("body.html"),
        PROGRAM.join("\n"),
    )
}

pub fn tail(left_out: &[String]) -> io::Result<String> {
    Ok(format!("<script>view.listLeftOut({})</script>\n</body>\n</html>\n", script_data(&left_out)?))
}

pub fn page(record: &PageRecord) -> io::Result<String> {
    let (upright, grey) = (Upright::new(record.text), &record.page.grey);
    let lines = record.rows().map(|(row, line)| {
        let glyphs = line.glyphs.iter().map(|glyph| {
            let others =
                glyph.runners_up.iter().map(|other| (other.text.as_str(), rounded(other.confidence)));
            Glyph(
                glyph.column,
                upright.level(glyph.bounds).map(|edge| edge.round() as i32),
                glyph.rejected.into(),
                glyph.corrected.into(),
                [(glyph.text.as_str(), rounded(glyph.confidence))].into_iter().chain(others).collect(),
            )
        });
        let [baseline, height] =
            [upright.baseline(line), upright.height_of(line)].map(|length| length.round() as i32);
        Line { row, baseline, height, glyphs: glyphs.collect() }
    });
    let reading = script_data(&Page {
        file: record.file,
        input: record.input,
        number: record.number,
        pages_in_file: record.pages_in_file,
        stem: record.transcript_stem,
        scan_checksum: crc32fast::hash(grey.pixels()),
        reading_checksum: crc32fast::hash(record.text.to_text(None).as_bytes()),
        size: [upright.width, upright.height],
        scan_size: [grey.width(), grey.height()],
        scan_matrix: upright.matrix,
        pitch: record.text.pitch,
        warnings: &record.text.warnings,
        lines: lines.collect(),
    })?;
    Ok(format!(
        "<script type=\"application/json\">{reading}</script>\n<script type=\"text/plain\">{}</script>\n\
         <script>addPage(document.currentScript.previousElementSibling)</script>\n",
        scan_address(record)?
    ))
}

/// Nothing but a `<` can end a script.
fn script_data(value: &impl Serialize) -> io::Result<String> {
    Ok(serde_json::to_string(value)?.replace('<', "\\u003c"))
}

fn scan_address(record: &PageRecord) -> io::Result<String> {
    let (kind, file) = match Picture::new(record)? {
        Picture::Jpeg { file, .. } => ("jpeg", file),
        Picture::Bits(bits) => {
            let mut file = Vec::new();
            let grey = &record.page.grey;
            let mut encoder = png::Encoder::new(&mut file, grey.width() as u32, grey.height() as u32);
            encoder.set_depth(png::BitDepth::One);
            encoder.set_filter(png::Filter::NoFilter);
            encoder.write_header()?.write_image_data(&bits)?;
            ("png", file.into())
        }
    };
    Ok(format!("data:image/{kind};base64,{}", BASE64_STANDARD.encode(file)))
}
