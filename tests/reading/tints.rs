//! Print on a pattern, which must not pass for a picture.

use glyphwalk::Grey;
use glyphwalk_train::stream;
use rand::Rng;

use crate::pages::{LETTER, ink, read, typed};

fn assert_read_through(is_ink: impl Fn(f32, f32) -> bool) {
    let mut page = typed(LETTER);
    ink(&mut page, is_ink);
    assert_reads(&page);
}

fn assert_reads(page: &Grey) {
    let read = read(page);
    assert_eq!((read.to_text(None), read.warnings), (LETTER.to_owned(), Vec::new()));
}

/// A screen of 70 lines an inch, at 45 degrees.
fn is_dot(x: f32, y: f32) -> bool {
    let off = |place: f32| place.rem_euclid(6.0) - 3.0;
    off(x + y).hypot(off(x - y)) < 1.5
}

#[test]
fn a_shaded_page() {
    assert_read_through(is_dot);
}

#[test]
fn shaded_rows() {
    assert_read_through(|x, y| is_dot(x, y) && (y + 5.0) % 180.0 < 60.0);
}

#[test]
fn the_specks_of_a_bad_fax() {
    let (page, mut random) = (typed(LETTER), stream(1, &[]));
    let levels = page.pixels().iter().map(|&level| if random.random_bool(0.015) { 30 } else { level });
    assert_reads(&Grey::new(page.width(), page.height(), levels.collect()));
}

#[test]
fn squared_paper() {
    let page = typed(LETTER);
    let level = |x: usize, y: usize| {
        if x % 24 < 3 || y % 24 < 3 { (u16::from(page.at(x, y)) * 4 / 7) as u8 } else { page.at(x, y) }
    };
    // The palest parts of the letters go with the lines.
    let read = read(&Grey::from_fn(page.width(), page.height(), level)).to_text(None);
    let wrong = read.chars().zip(LETTER.chars()).filter(|(read, typed)| read != typed).count();
    assert!(read.len() == LETTER.len() && wrong <= 8, "{read}");
}
