//! Searchable PDF: the scan, with invisible text over it.

mod file;
mod fonts;

use std::io::{self, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;

use super::picture::Picture;
use super::record::PageRecord;
use crate::Glyph;
use crate::upright::Upright;
pub use file::File;
use fonts::{ADVANCE, Fonts};
use glyphwalk_page::boxes::Bounds;

const POINTS_AN_INCH: f32 = 72.0;

pub struct Page {
    /// In points.
    size: [f32; 2],
    picture: Stream,
    contents: Stream,
    /// For each font, the text of its codes.
    unicode_maps: Vec<Stream>,
}

struct Stream {
    entries: String,
    data: Vec<u8>,
}

impl Stream {
    fn deflated(entries: &str, data: &[u8]) -> io::Result<Self> {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(data)?;
        Ok(Self { entries: format!("{entries} /Filter /FlateDecode"), data: encoder.finish()? })
    }
}

impl Page {
    pub fn new(record: &PageRecord) -> io::Result<Self> {
        let upright = Upright::new(record.text);
        let scale = POINTS_AN_INCH / dpi(record);
        let size = [upright.width * scale, upright.height * scale];
        let (width, height) = (record.page.grey.width(), record.page.grey.height());
        let [a, b, c, d, e, f] = upright.matrix;
        // From here on, lengths are pixels and y runs down.
        let mut contents = format!("{scale} 0 0 -{scale} 0 {} cm\n", size[1]);
        contents += &format!("q {a} {b} {c} {d} {e} {f} cm {width} 0 0 -{height} 0 {height} cm /Scan Do Q\n");
        let mut fonts = Fonts::default();
        contents += &text(record, &upright, &mut fonts);

        let image = |space: &str, bits: u8| {
            format!(
                "/Type /XObject /Subtype /Image /Width {width} /Height {height} /ColorSpace /{space} /BitsPerComponent {bits}"
            )
        };
        let picture = match Picture::new(record)? {
            Picture::Bits(bits) => Stream::deflated(&image("DeviceGray", 1), &bits)?,
            Picture::Jpeg { file, channels } => Stream {
                entries: image(if channels == 1 { "DeviceGray" } else { "DeviceRGB" }, 8)
                    + " /Filter /DCTDecode",
                data: file.into_owned(),
            },
        };
        let unicode_maps = fonts
            .unicode_maps()
            .map(|map| Stream::deflated("", map.as_bytes()))
            .collect::<io::Result<_>>()?;
        Ok(Self { size, picture, contents: Stream::deflated("", contents.as_bytes())?, unicode_maps })
    }
}

/// The file's own, unless that makes the print absurd. Most fixed-pitch print has ten characters to the inch, and books up to 25.
fn dpi(record: &PageRecord) -> f32 {
    let pitch = record.text.pitch;
    match record.page.dpi {
        Some(dpi) if pitch == 0.0 || (5.0..=25.0).contains(&(dpi / pitch)) => dpi,
        _ if pitch == 0.0 => 300.0,
        _ => (10.0 * pitch).round(),
    }
}

fn text(record: &PageRecord, upright: &Upright, fonts: &mut Fonts) -> String {
    let pitch = record.text.pitch;
    let mut text = String::from("BT 3 Tr\n");
    for line in &record.text.lines {
        // Fixed-pitch print has one origin for the line, so that a reader that counts blanks finds the columns.
        let origins = line
            .glyphs
            .iter()
            .map(|glyph| upright.level(glyph.bounds).x() - (glyph.column as f32 + 0.5) * pitch);
        let origin = origins.clone().sum::<f32>() / line.glyphs.len() as f32;
        let is_on_grid = origins.into_iter().all(|own| (own - origin).abs() < 0.5 * pitch);
        let baseline = upright.baseline(line);
        let high = if is_on_grid { pitch } else { 0.8 * upright.height_of(line) } / ADVANCE;
        let words = Vec::from_iter(line.words());
        let on_grid = |word: &&[Glyph]| (origin + word[0].column as f32 * pitch, pitch);
        let places =
            if is_on_grid { words.iter().map(on_grid).collect() } else { over_ink(&words, upright, high) };
        for (word, (left, advance)) in words.iter().zip(places) {
            let labels = word.iter().map(|glyph| record.shown(glyph)).chain([" "]);
            text += &format!(
                "{:.3} 0 0 -{high:.3} {left:.2} {baseline:.2} Tm {}\n",
                advance / ADVANCE,
                fonts.show(labels)
            );
        }
    }
    text + "ET\n"
}

/// Each word's left edge and its letters' advance, in a font of this `size`.
fn over_ink(words: &[&[Glyph]], upright: &Upright, size: f32) -> Vec<(f32, f32)> {
    // Poppler joins words that are under 0.15 em apart, or 0.4 in a line of lone letters, and it takes like letters
    // within 0.1 em for one that is printed twice.
    let least_gap = if words.iter().all(|word| word.len() == 1) { 0.45 } else { 0.2 } * size;
    let least_advance = 0.12 * size;
    let mut next = f32::MAX;
    let place = |word: &&[Glyph]| {
        let right = upright.level(word[word.len() - 1].bounds)[2].min(next - least_gap);
        next = upright.level(word[0].bounds)[0].min(right - least_advance * word.len() as f32);
        (next, (right - next) / word.len() as f32)
    };
    let mut places = Vec::from_iter(words.iter().rev().map(place));
    places.reverse();
    places
}
