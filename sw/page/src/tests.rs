//! The stages that lay a page out, on pages of hollow boxes.

use glyphwalk_model::Grey;
use rand::{Rng, SeedableRng};

use crate::{Hints, Layout};

/// Five lines of hollow letters of uneven size, on grainy paper that darkens downward.
pub(crate) fn boxes() -> Grey {
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    Grey::from_fn(1003, 277, |x, y| {
        let (across, down, top) = (x % 25, y % 50, 12 + x / 25 % 3 * 3);
        let is_within =
            |rim: usize| (4 + rim..21 - rim).contains(&across) && (top + rim..40 - rim).contains(&down);
        let level = if y < 250 && is_within(0) && !is_within(3) { 40 } else { 230 - y as u8 / 8 };
        level + random.random_range(0..12)
    })
}

/// The boxes, with each pixel changed by its place and by the page.
fn changed(level: impl Fn(usize, usize, &Grey) -> u8) -> Layout {
    let page = boxes();
    Layout::of(&Grey::from_fn(page.width(), 500, |x, y| level(x, y.min(276), &page)), &Hints::default())
}

fn first_edges(layout: &Layout, line: usize) -> Vec<crate::Edge> {
    let phrase = &layout.lines[line].phrases[0];
    layout.all_edges(phrase, &phrase.setting)
}

fn assert_five_lines_of_forty(layout: &Layout) {
    let glyphs = |line: &crate::Line| {
        line.phrases.iter().map(|phrase| layout.all_edges(phrase, &phrase.setting).len()).sum()
    };
    assert_eq!(Vec::<usize>::from_iter(layout.lines.iter().map(glyphs)), [40; 5]);
    assert!(layout.gauge.pitch.is_some_and(|pitch| (pitch - 25.0).abs() < 0.1), "{:?}", layout.gauge);
}

#[test]
fn light_print_on_a_dark_page_or_in_a_dark_box_is_found() {
    assert_five_lines_of_forty(&changed(|x, y, page| !page.at(x, y)));
    assert_five_lines_of_forty(&changed(|x, y, page| {
        if (102..150).contains(&y) { !page.at(x, y) } else { page.at(x, y) }
    }));
}

#[test]
fn lines_are_followed_over_a_crease() {
    let layout = changed(|x, y, page| page.at(x, (y + x.clamp(400, 600) / 10).saturating_sub(50).min(276)));
    assert_five_lines_of_forty(&layout);
    let edges = first_edges(&layout, 2);
    assert!(edges.iter().all(|edge| edge.drop.abs() < 0.1));
}

#[test]
fn letters_of_two_lines_that_touch_are_shared_out() {
    assert_five_lines_of_forty(&changed(|x, y, page| {
        if (504..507).contains(&x) && (85..125).contains(&y) { 40 } else { page.at(x, y) }
    }));
}

#[test]
fn an_underline_is_taken_out_and_its_letters_are_marked() {
    let layout = changed(
        |x, y, page| if (250..375).contains(&x) && (93..96).contains(&y) { 40 } else { page.at(x, y) },
    );
    let edges = first_edges(&layout, 1);
    assert_eq!(Vec::from_iter((0..edges.len()).filter(|&at| edges[at].underlined)), [10, 11, 12, 13, 14]);
}

#[test]
fn letters_of_unequal_widths_have_no_pitch() {
    let stretched = |x: usize| (x as f32 * 0.9 + 22.0 * (x as f32 / 41.0).sin() + 22.0) as usize;
    assert_eq!(changed(|x, y, page| page.at(stretched(x), y)).gauge.pitch, None);
}

#[test]
fn a_halftone_is_a_picture_and_not_print() {
    let page = boxes();
    let dot = |x: usize, y: usize| if x % 6 < 3 && y % 6 < 3 && (200..500).contains(&x) { 40 } else { 200 };
    let page = Grey::from_fn(1003, 600, |x, y| if y < 300 { page.at(x, y.min(276)) } else { dot(x, y) });
    let layout = Layout::of(&page, &Hints::default());
    assert_five_lines_of_forty(&layout);
    assert!(
        matches!(layout.pictures[..], [[180.0..210.0, 280.0..310.0, 490.0..530.0, 590.0..620.0]]),
        "{:?}",
        layout.pictures
    );
}

#[test]
fn a_letter_is_parted_from_the_underline_that_it_rests_on() {
    let layout = changed(|x, y, page| match (x, y) {
        (250..375, 92..95) => 40,
        (304..321, 90..92) => 120,
        _ => page.at(x, y),
    });
    assert!(first_edges(&layout, 1).iter().all(|edge| edge.bounds[3] < 92.0));
}
