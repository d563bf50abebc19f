//! Reads the X Window System's Portable Compiled Format.

use super::bitmap::{Bitmap, Bitmaps, MAX_DOTS, last_symbol};

const MAGIC: &[u8] = b"\x01fcp";
// The kinds of table.
const PROPERTIES: i32 = 1;
const ACCELERATORS: i32 = 1 << 1;
const METRICS: i32 = 1 << 2;
const BITMAPS: i32 = 1 << 3;
const ENCODINGS: i32 = 1 << 5;
const BDF_ACCELERATORS: i32 = 1 << 8;
// The bits of a table's format.
const HIGH_BYTE_FIRST: i32 = 1 << 2;
const HIGH_BIT_FIRST: i32 = 1 << 3;
const METRICS_IN_BYTES: i32 = 1 << 8;
const NO_GLYPH: u16 = 0xffff;
const DAMAGED: &str = "the PCF font is damaged or cut short";

pub(super) fn is_pcf(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

/// The rest of a table. Each read gives `None` at its end.
#[derive(Clone, Copy)]
struct Table<'a> {
    rest: &'a [u8],
    format: i32,
}

impl<'a> Table<'a> {
    fn find(bytes: &'a [u8], kind: i32) -> Option<Self> {
        let mut contents = Self { rest: &bytes[MAGIC.len()..], format: 0 };
        for _ in 0..contents.count()? {
            let (found, _format, _size, start) =
                (contents.long()?, contents.long()?, contents.long()?, contents.count()?);
            if found == kind {
                let mut table = Self { rest: bytes.get(start..)?, format: 0 };
                table.format = table.long()?;
                return Some(table);
            }
        }
        None
    }

    fn take(&mut self, bytes: usize) -> Option<Self> {
        Some(Self { rest: self.rest.split_off(..bytes)?, ..*self })
    }

    /// A number's bytes, the lowest first.
    fn number<const N: usize>(&mut self) -> Option<[u8; N]> {
        let mut bytes = *self.take(N)?.rest.first_chunk()?;
        if self.format & HIGH_BYTE_FIRST != 0 {
            bytes.reverse();
        }
        Some(bytes)
    }

    fn short(&mut self) -> Option<u16> {
        self.number().map(u16::from_le_bytes)
    }

    fn long(&mut self) -> Option<i32> {
        self.number().map(i32::from_le_bytes)
    }

    fn count(&mut self) -> Option<usize> {
        self.long()?.try_into().ok()
    }
}

pub(super) fn parse(bytes: &[u8]) -> Result<Bitmaps, String> {
    let (metrics, encodings) = metrics(bytes).zip(encodings(bytes)).ok_or(DAMAGED)?;
    let mut table = Table::find(bytes, BITMAPS).ok_or(DAMAGED)?;
    let starts: Option<Vec<usize>> =
        table.count().and_then(|count| (0..count).map(|_| table.count()).collect());
    // The sizes that the pictures would have at each of the four paddings.
    let starts = table.take(16).and(starts).ok_or(DAMAGED)?;
    let charset = ["CHARSET_REGISTRY", "CHARSET_ENCODING"].map(|name| property(bytes, name).unwrap_or(""));
    let (last, mut font) = (last_symbol(charset), Bitmaps::new(line(bytes)));
    for (symbol, glyph) in encodings.into_iter().filter(|&(symbol, _)| symbol <= last) {
        let (&metrics, &start) = metrics.get(glyph).zip(starts.get(glyph)).ok_or(DAMAGED)?;
        let [left, right, _, ascent, descent] = metrics;
        font.add(symbol, bitmap(table, start, metrics).ok_or(DAMAGED)?, (right - left) * (ascent + descent))?;
    }
    Ok(font)
}

/// For each glyph: its left and right edges, its advance, its ascent and its descent.
fn metrics(bytes: &[u8]) -> Option<Vec<[i32; 5]>> {
    let mut table = Table::find(bytes, METRICS)?;
    let in_bytes = table.format & METRICS_IN_BYTES != 0;
    let count = if in_bytes { table.short()?.into() } else { table.count()? };
    let glyph = |_| {
        let mut fields = table.take(if in_bytes { 5 } else { 12 })?;
        let mut next = || match in_bytes {
            true => fields.number().map(|[byte]| i32::from(byte) - 0x80),
            false => fields.short().map(|short| i32::from(short as i16)),
        };
        Some([next()?, next()?, next()?, next()?, next()?])
            .filter(|all| all.iter().all(|dots| dots.abs() <= MAX_DOTS))
    };
    (0..count).map(glyph).collect()
}

/// Each code, with its glyph's number.
fn encodings(bytes: &[u8]) -> Option<Vec<(char, usize)>> {
    let mut table = Table::find(bytes, ENCODINGS)?;
    let (lows, highs) = (table.short()?..=table.short()?.min(255), table.short()?..=table.short()?.min(255));
    let (_default, mut found) = (table.short()?, Vec::new());
    for code in highs.flat_map(|high| lows.clone().map(move |low| high << 8 | low)) {
        let glyph = Some(table.short()?).filter(|&glyph| glyph != NO_GLYPH);
        found.extend(char::from_u32(code.into()).zip(glyph.map(usize::from)));
    }
    Some(found)
}

fn bitmap(
    table: Table<'_>,
    start: usize,
    [left, right, advance, ascent, descent]: [i32; 5],
) -> Option<Bitmap> {
    let (padding, unit) = (1 << (table.format & 3), 1 << (table.format >> 4 & 3));
    let row_bytes = usize::try_from(right - left).ok()?.div_ceil(8).next_multiple_of(padding);
    let is_high_first = table.format & HIGH_BIT_FIRST != 0;
    // Where the orders of bits and of bytes differ, the bytes of each unit stand reversed.
    let swap = if is_high_first == (table.format & HIGH_BYTE_FIRST != 0) { 0 } else { unit - 1 };
    let end = start + row_bytes * usize::try_from(ascent + descent).ok()?;
    let pictures = table.rest.get(..end.next_multiple_of(swap + 1))?;
    let is_dot = |x: usize, y: usize| {
        pictures[(start + y * row_bytes + x / 8) ^ swap] >> if is_high_first { 7 - x % 8 } else { x % 8 } & 1
            == 1
    };
    Some(Bitmap::from_fn(advance, left..right, -descent..ascent, is_dot))
}

/// The font's ascent and descent, which follow eight bytes of flags.
fn line(bytes: &[u8]) -> Option<(i32, i32)> {
    let mut table = Table::find(bytes, BDF_ACCELERATORS).or_else(|| Table::find(bytes, ACCELERATORS))?;
    table.take(8)?;
    table.long().zip(table.long())
}

fn property<'a>(bytes: &'a [u8], name: &str) -> Option<&'a str> {
    let mut table = Table::find(bytes, PROPERTIES)?;
    let count = table.count()?;
    let mut entries = table.take((9 * count).next_multiple_of(4))?;
    let size = table.count()?;
    let strings = table.take(size)?.rest;
    let text = |start: usize| std::ffi::CStr::from_bytes_until_nul(strings.get(start..)?).ok()?.to_str().ok();
    for _ in 0..count {
        let (key, [_is_text], value) = (entries.count()?, entries.number()?, entries.long()?);
        if text(key)? == name {
            return text(value.try_into().ok()?);
        }
    }
    None
}
