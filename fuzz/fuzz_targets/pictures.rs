//! TIFF and PNM, whose parsers are ours.
#![no_main]

use glyphwalk_image::{Document, MAX_PIXELS};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if matches!(bytes, [b'I', b'I', ..] | [b'M', b'M', ..] | [b'P', b'1'..=b'6', ..])
        && let Ok(document) = Document::from_reader("input", bytes)
    {
        for page in (0..document.page_count().min(3)).flat_map(|index| document.page(index)) {
            assert!((1..=MAX_PIXELS).contains(&page.grey.pixels().len()));
        }
    }
});
