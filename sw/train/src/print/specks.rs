//! Samples of the blank class: dust, crumbs and stray strokes.

use std::f32::consts::TAU;

use glyphwalk_model::Frames;
use rand::Rng;

use super::{FRAME, REGISTRATION};

/// A point and its radius.
type Dab = (f32, f32, f32);

pub(super) fn print(random: &mut impl Rng, frames: &mut Frames) {
    let mut dabs = Vec::new();
    let anywhere = |random: &mut dyn rand::RngCore| random.random_range(0.0..FRAME.height as f32);
    match random.random_range(0..10) {
        0..4 => dabs.push((0.0, anywhere(random), random.random_range(0.6..1.5))),
        // A blot as large as a full stop, where no punctuation stands.
        4 => {
            let baseline = f32::from(REGISTRATION.baseline);
            let places = [0.0..6.0, baseline - 15.0..baseline - 6.5, baseline + 3.5..FRAME.height as f32];
            let place = places[random.random_range(0..places.len())].clone();
            dabs.push((0.0, random.random_range(place), random.random_range(1.2..2.4)));
        }
        5..8 => {
            for _ in 0..random.random_range(2..7) {
                dabs.push((random.random_range(-9.0..9.0), anywhere(random), random.random_range(0.5..1.4)));
            }
        }
        _ => scratch(anywhere(random), random, &mut dabs),
    }
    // The reader centres whatever ink it finds.
    let mean = dabs.iter().map(|dab| dab.0).sum::<f32>() / dabs.len() as f32;
    let shift = FRAME.width as f32 / 2.0 - mean - random.random::<f32>();
    let stretch = random.random_range(0.7..1.4);
    frames.push_words(|words| {
        for &(x, y, radius) in &dabs {
            let span = |centre: f32, limit: u32| {
                (centre - 3.0) as usize..((centre + 4.0) as usize).min(limit as usize)
            };
            for (row, column) in span(y, FRAME.height)
                .flat_map(|row| span(x + shift, FRAME.width).map(move |column| (row, column)))
            {
                let is_inside =
                    ((column as f32 - x - shift) * stretch).hypot((row as f32 - y) / stretch) <= radius;
                let pixel = row * FRAME.width as usize + column;
                words[pixel / 64] |= u64::from(is_inside) << (pixel % 64);
            }
        }
    });
}

/// A thin, wandering, broken stroke.
fn scratch(mut y: f32, random: &mut impl Rng, dabs: &mut Vec<Dab>) {
    let (mut x, mut heading) = (0.0, TAU * random.random::<f32>());
    let (curl, radius) = (random.random_range(-0.12..0.12), random.random_range(0.5..1.0));
    for step in 0..random.random_range(3..36) {
        if step == 0 || random.random::<f32>() < 0.8 {
            dabs.push((x, y, radius));
        }
        heading += curl + random.random_range(-0.25..0.25);
        (x, y) = (x + heading.cos(), y + heading.sin());
    }
}
