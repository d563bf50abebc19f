//! The marked segments before a JPEG's first scan.

use std::borrow::Cow;
use std::ops::Range;

pub const START_OF_SCAN: u8 = 0xda;
const HUFFMAN_TABLES: u8 = 0xc4;

/// Each segment's marker and place, up to the first scan's header. Stray bytes between them are passed over.
pub fn header_segments(bytes: &[u8]) -> impl Iterator<Item = (u8, Range<usize>)> {
    let mut next = Some(2);
    std::iter::from_fn(move || {
        let mut at = next?;
        at += bytes.get(at..)?.windows(2).position(|pair| pair[0] == 0xff && !matches!(pair[1], 0 | 0xff))?;
        let &[_, marker, high, low] = bytes[at..].first_chunk()?;
        let end = at + 2 + usize::from(u16::from_be_bytes([high, low]));
        next = (marker != START_OF_SCAN).then_some(end);
        Some((marker, at..end))
    })
}

pub fn has_huffman_tables(bytes: &[u8]) -> bool {
    header_segments(bytes).any(|(marker, _)| marker == HUFFMAN_TABLES)
}

/// A frame of motion JPEG leaves out the standard's tables. The decoder supplies them only after this segment.
pub fn with_standard_tables(bytes: &[u8]) -> Cow<'_, [u8]> {
    const MOTION_JPEG: &[u8] = b"\xff\xe0\x00\x08AVI1\0\0";
    match bytes.split_at_checked(2) {
        Some((start, rest)) if !has_huffman_tables(bytes) => [start, MOTION_JPEG, rest].concat().into(),
        _ => bytes.into(),
    }
}
