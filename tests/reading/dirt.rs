//! What real paper adds must not become text.

use glyphwalk::Grey;
use glyphwalk_train::stream;
use rand::Rng;

use crate::pages::{LETTER, ink, overlay, text, typed, typewriter, with_margins};

/// The soil must change nothing on a typed page, and must leave a blank page blank.
fn assert_harmless(soil: impl Fn(&mut Grey)) {
    let mut page = with_margins(&typed(LETTER), 250);
    let mut blank = Grey::filled(page.width(), page.height(), typewriter().paper);
    soil(&mut page);
    assert_eq!(text(&page), LETTER);
    soil(&mut blank);
    assert_eq!(text(&blank), "");
}

#[test]
fn blank_and_tiny_pages_give_nothing() {
    for page in [
        typed(" \n \n"),
        Grey::filled(900, 700, 0),
        Grey::filled(1, 1, 0),
        Grey::filled(3000, 1, 255),
        Grey::default(),
    ] {
        assert_eq!(text(&page), "");
    }
}

#[test]
fn dark_and_uneven_paper() {
    assert_harmless(|page| {
        let light =
            |x: usize, y: usize| 0.3 + 0.4 * x as f32 / page.width() as f32 + 0.08 * (y as f32 / 150.0).sin();
        *page =
            Grey::from_fn(page.width(), page.height(), |x, y| (f32::from(page.at(x, y)) * light(x, y)) as u8);
    });
}

#[test]
fn show_through() {
    let mut faint = typewriter();
    (faint.ink, faint.grain) = (210, 2);
    let back = faint.type_page(&LETTER.repeat(2), 2);
    let mirrored = Grey::from_fn(back.width(), back.height(), |x, y| back.at(back.width() - 1 - x, y));
    assert_harmless(|page| overlay(page, &mirrored, 100, 20));
}

#[test]
fn specks() {
    assert_harmless(|page| {
        let mut random = stream(1, &[]);
        for _ in 0..400 {
            let (x, y) =
                (random.random_range(0..page.width() - 4), random.random_range(0..page.height() - 4));
            overlay(page, &Grey::filled(random.random_range(1..4), random.random_range(1..4), 40), x, y);
        }
    });
}

#[test]
fn scanner_borders() {
    assert_harmless(|page| {
        let (width, height) = (page.width() as f32, page.height() as f32);
        ink(page, |x, y| {
            x < 70.0 + y / 40.0 + 6.0 * (y / 9.0).sin() || y > height - 30.0 - x / 60.0 || x > width - 8.0
        });
    });
}

#[test]
fn punch_and_sprocket_holes() {
    assert_harmless(|page| {
        let right = page.width() as f32 - 75.0;
        ink(page, |x, y| {
            (x - 200.0).hypot(y % 600.0 - 400.0) < 36.0
                || (20.0..24.0).contains(&(x - right).hypot(y % 150.0 - 75.0))
        });
    });
}

#[test]
fn ruled_lines() {
    assert_harmless(|page| {
        ink(page, |x, y| (y + 57.0 - 370.0 % 57.0) % 57.0 < 2.0 || (340.0..343.0).contains(&x))
    });
}

#[test]
fn a_stamp_and_handwriting() {
    let word = typed("PAID");
    assert_harmless(|page| {
        let ring = |x: f32, y: f32| (x - 1500.0).hypot(y - 1180.0);
        let slanted = |x: f32, y: f32| {
            let (x, y) = (x - 1500.0, y - 1180.0);
            let (u, v) = (0.85 * x - 0.5 * y + 180.0, 0.5 * x + 0.85 * y + 145.0);
            (100.0..260.0).contains(&u)
                && (100.0..190.0).contains(&v)
                && word.at(u as usize, v as usize) < 128
        };
        ink(page, |x, y| (110.0..116.0).contains(&ring(x, y)) || slanted(x, y));
        for step in 0..5000 {
            let time = step as f32 / 70.0;
            let rise = (time * 0.9).sin() * (22.0 + 14.0 * (time * 0.23).sin()) - time * 0.5;
            // The pen lifts now and then.
            if (time / 11.0).fract() < 0.85 {
                overlay(
                    page,
                    &Grey::filled(3, 3, 50),
                    (400.0 + 8.0 * time + 13.0 * (time * 0.9).cos()) as usize,
                    (1180.0 + rise) as usize,
                );
            }
        }
    });
}
