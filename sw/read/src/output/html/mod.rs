//! The proofreader: one page that holds the scans, the readings and the program, and fetches nothing.

use std::io;
use std::path::Path;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use glyphwalk_files::escape_xml;
use serde::Serialize;

use super::SOFTWARE;
use super::json::{RunnerUp, runners_up};
use super::picture::Picture;
use super::record::{PageRecord, rounded};
use super::upright::Upright;

/// Lengths are on the upright page.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Page<'a> {
    file: &'a str,
    input: usize,
    number: usize,
    pages_in_file: usize,
    transcript_name: String,
    size: [f32; 2],
    scan_size: [usize; 2],
    scan_matrix: [f32; 6],
    pitch: f32,
    lines: Vec<Line<'a>>,
}

#[derive(Serialize)]
struct Line<'a> {
    row: usize,
    baseline: i32,
    glyphs: Vec<Glyph<'a>>,
}

/// An array, to keep the file small: column, centre, text, confidence, whether rejected, runners-up.
#[derive(Serialize)]
struct Glyph<'a>(usize, i32, &'a str, f64, bool, Vec<RunnerUp<'a>>);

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
{}"#,
        escape_xml(source.unwrap_or(SOFTWARE)),
        include_str!("style.css"),
        include_str!("body.html"),
    )
}

pub fn tail() -> String {
    let program = concat!(include_str!("book.js"), include_str!("view.js"), include_str!("keys.js"));
    format!("<script type=\"module\">\n{program}</script>\n</body>\n</html>\n")
}

pub fn page(record: &PageRecord) -> io::Result<String> {
    let upright = Upright::new(record);
    let lines = record.rows().map(|(row, line)| {
        let glyphs = line.glyphs.iter().map(|glyph| {
            let centre = upright.centre(glyph).0.round() as i32;
            Glyph(
                glyph.column,
                centre,
                &glyph.text,
                rounded(glyph.confidence),
                glyph.rejected,
                runners_up(glyph),
            )
        });
        Line { row, baseline: upright.baseline(line).round() as i32, glyphs: glyphs.collect() }
    });
    let reading = serde_json::to_string(&Page {
        file: record.file,
        input: record.input,
        number: record.number,
        pages_in_file: record.pages_in_file,
        transcript_name: format!(
            "{}.gt.txt",
            Path::new(record.file).file_stem().unwrap_or_default().display()
        ),
        size: [upright.width, upright.height],
        scan_size: [record.page.grey.width(), record.page.grey.height()],
        scan_matrix: upright.matrix,
        pitch: record.text.pitch,
        lines: lines.collect(),
    })?;
    Ok(format!(
        "<script type=\"application/json\" class=\"reading\">{}</script>\n<script type=\"text/plain\">{}</script>\n",
        // Nothing but a `<` can end a script.
        reading.replace('<', "\\u003c"),
        scan_address(record)?
    ))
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
