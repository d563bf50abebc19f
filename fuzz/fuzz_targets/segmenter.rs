//! A page is two bytes for each side, then stamps: rows of like marks, from which lines and grids arise.
#![no_main]

use glyphwalk_model::Grey;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [a, b, c, d, paper, stamps @ ..] = bytes else { return };
    let [width, height] = [[*a, *b], [*c, *d]].map(|side| 1 + usize::from(u16::from_le_bytes(side)) % 400);
    let mut page = Grey::filled(width, height, !paper);
    for &stamp in stamps.as_chunks::<8>().0 {
        let [left, top, wide, high, pitch, count, fall, level] = stamp.map(usize::from);
        for mark in 0..count % 32 {
            let (x, y) = (2 * left + mark * (pitch % 48), 2 * top + mark * (fall % 16) / 4);
            for row in y..height.min(y + 1 + high % 48) {
                page.row_mut(row)[width.min(x)..width.min(x + 1 + wide % 48)].fill(level as u8);
            }
        }
    }
    let layout = glyphwalk_page::Layout::of(&page, &Default::default());
    assert!(layout.gauge.height.is_finite() && layout.skew().is_finite());
    for phrase in layout.lines.iter().flat_map(|line| &line.phrases) {
        for setting in phrase.other_settings(phrase.setting, 1.0).iter().chain([&phrase.setting]) {
            for edge in layout.all_edges(phrase, setting) {
                let [left, top, right, bottom] = layout.to_given(edge.bounds).map(|edge| edge as usize);
                assert!(left <= right && right <= width && top <= bottom && bottom <= height);
            }
        }
    }
});
