//! A shape, from captures of it.

use glyphwalk_model::screen::{Cell, Mismatch, Shape};
use glyphwalk_model::{ClassId, FrameSize};

use super::capture::Capture;

// These were set with the faults in `capture`.
/// A pixel is sure if less than this share of the captures plainly contradict it.
const DOUBT: f32 = 0.03;
/// The share of a shape's own captures that are no rejects.
const ACCEPTED: f64 = 0.98;
/// But no shape allows more than a fault, and one more for so many pixels. Otherwise those whose captures vary
/// most, such as the blank, would accept foreign glyphs.
const PIXELS_A_FAULT: u16 = 40;
/// The share that are near it. So are cells that differ by a few pixels more.
const NEAR: f64 = 0.99;
const NEAR_SLACK: u16 = 5;

/// The shape that these captures share.
pub(super) fn shape_of(class: ClassId, captures: &[Capture], size: FrameSize) -> Shape {
    let inked = shares(captures, size, |cell, y| cell.ink[y]);
    let plainly_inked = shares(captures, size, |cell, y| cell.ink[y] & !cell.grey[y]);
    let plainly_bare = shares(captures, size, |cell, y| !cell.ink[y] & !cell.grey[y]);
    let rows_where = |holds: &dyn Fn(usize) -> bool| {
        let width = size.width as usize;
        let row = |y: usize| (0..width).fold(0, |bits, x| bits | u32::from(holds(y * width + x)) << x);
        (0..size.height as usize).map(row).collect()
    };
    let is_ink = |pixel: usize| inked[pixel] > 0.5;
    let is_sure =
        |pixel: usize| (if is_ink(pixel) { plainly_bare[pixel] } else { plainly_inked[pixel] }) < DOUBT;
    let shape = Shape {
        class,
        ink: rows_where(&is_ink),
        sure: rows_where(&is_sure),
        most_faults: 0,
        most_distance: 0,
        most_faint_distance: 0,
    };

    let mismatches = Vec::from_iter(captures.iter().map(|capture| shape.mismatch(&capture.cell, size.width)));
    let quantile = |share: f64, of: fn(&Mismatch) -> u16| {
        let mut values = Vec::from_iter(mismatches.iter().map(of));
        let place = (share * (values.len() - 1) as f64) as usize;
        *values.select_nth_unstable(place).1
    };
    let most = size.bits() as u16;
    let most_distance = (quantile(NEAR, |mismatch| mismatch.distance) + NEAR_SLACK).min(most);
    // A few specks of noise are as near to a small glyph as its worst captures are, but leave most of its ink out.
    let ink = shape.ink.iter().map(|row| row.count_ones() as u16).sum::<u16>();
    Shape {
        most_faults: quantile(ACCEPTED, |mismatch| mismatch.faults).clamp(1, 1 + most / PIXELS_A_FAULT),
        most_distance,
        most_faint_distance: most_distance.min(ink * 3 / 4 + 1),
        ..shape
    }
}

/// For each pixel of the glyph in its place, the share of the captures that show it in which `row` has it set.
fn shares(captures: &[Capture], size: FrameSize, row: fn(&Cell, usize) -> u32) -> Vec<f32> {
    let (width, height) = (size.width as i32, size.height as i32);
    let mut counts = vec![(0, 0); size.bits()];
    for Capture { cell, shift: (dx, dy), .. } in captures {
        for y in (-dy).max(0)..height.min(height - dy) {
            let bits = row(cell, (y + dy) as usize);
            for x in (-dx).max(0)..width.min(width - dx) {
                let (set, seen) = &mut counts[(y * width + x) as usize];
                (*set, *seen) = (*set + (bits >> (x + dx) & 1), *seen + 1);
            }
        }
    }
    counts.into_iter().map(|(set, seen)| set as f32 / seen.max(1) as f32).collect()
}
