//! Reads the Linux console's PC Screen Fonts, versions 1 and 2.

use std::collections::HashMap;

use super::bitmap::{Bitmap, Bitmaps, MAX_DOTS};

const MAGIC_1: [u8; 2] = [0x36, 0x04];
const MAGIC_2: [u8; 4] = [0x72, 0xb5, 0x4a, 0x86];
const CUT_SHORT: &str = "the PSF font is cut short";

pub(super) fn is_psf(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC_1) || bytes.starts_with(&MAGIC_2)
}

struct Header {
    start: usize,
    count: usize,
    width: usize,
    height: usize,
    has_table: bool,
}

/// Of a font without a table of its characters, only ASCII is taken.
pub(super) fn parse(bytes: &[u8]) -> Result<Bitmaps, String> {
    let Header { start, count, width, height, has_table } = header(bytes).ok_or(CUT_SHORT)?;
    if ![width, height].iter().all(|side| (1..=MAX_DOTS as usize).contains(side)) {
        return Err(format!(
            "the PSF font's glyphs are {width}x{height}, and may be 1 to {MAX_DOTS} dots a side"
        ));
    }
    let row_bytes = width.div_ceil(8);
    let body =
        bytes.get(start..).and_then(|body| body.split_at_checked(count.checked_mul(height * row_bytes)?));
    let (pictures, table) = body.ok_or(CUT_SHORT)?;
    let symbols: Vec<Vec<char>> = match (has_table, bytes.starts_with(&MAGIC_1)) {
        (false, _) => (0..=b'~').map(|code| vec![code.into()]).collect(),
        // Each glyph's list may end in sequences of several characters, which are of no use here.
        (true, true) => {
            let codes =
                Vec::from_iter(table.as_chunks().0.iter().map(|&code| u32::from(u16::from_le_bytes(code))));
            let own = |list: &[u32]| {
                list.iter()
                    .take_while(|&&code| code != 0xfffe)
                    .filter_map(|&code| char::from_u32(code))
                    .collect()
            };
            codes.split(|&code| code == 0xffff).take(count + 1).map(own).collect()
        }
        (true, false) => {
            let own =
                |list: &[u8]| list.utf8_chunks().take(1).flat_map(|text| text.valid().chars()).collect();
            table.split(|&byte| byte == 0xff).take(count + 1).map(own).collect()
        }
    };
    if has_table && symbols.len() <= count {
        return Err(CUT_SHORT.into());
    }
    let mut pictures_of = HashMap::new();
    for (picture, symbols) in pictures.chunks(height * row_bytes).zip(symbols) {
        pictures_of.extend(symbols.into_iter().map(|symbol| (symbol, picture)));
    }
    // The file names no baseline, so it is put under a capital.
    let model = ['H', '0'].iter().find_map(|symbol| pictures_of.get(symbol));
    let lowest = model.and_then(|picture| picture.iter().rposition(|&byte| byte != 0));
    let ascent = lowest.map_or(height, |byte| byte / row_bytes + 1) as i32;
    let (width, descent) = (width as i32, height as i32 - ascent);
    let mut font = Bitmaps::new(Some((ascent, descent)));
    for (symbol, picture) in pictures_of {
        let is_dot = |x: usize, y: usize| picture[y * row_bytes + x / 8] >> (7 - x % 8) & 1 == 1;
        font.add(symbol, Bitmap::from_fn(width, 0..width, -descent..ascent, is_dot), width * height as i32)?;
    }
    Ok(font)
}

fn header(bytes: &[u8]) -> Option<Header> {
    if let Some(rest) = bytes.strip_prefix(&MAGIC_1) {
        let &[mode, height] = rest.first_chunk()?;
        let count = if mode & 1 == 1 { 512 } else { 256 };
        return Some(Header { start: 4, count, width: 8, height: height.into(), has_table: mode & 6 != 0 });
    }
    let words: &[[u8; 4]; 8] = bytes.as_chunks().0.first_chunk()?;
    let [_magic, _version, start, flags, count, _glyph_bytes, height, width] =
        words.map(|word| u32::from_le_bytes(word) as usize);
    Some(Header { start, count, width, height, has_table: flags & 1 == 1 })
}
