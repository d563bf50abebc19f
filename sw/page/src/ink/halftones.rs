//! Finds printed pictures: wide areas that are dots, or a sponge of ink, with no gap between lines.

use glyphwalk_model::Grey;

use super::blobs::{Blob, join};
use super::filters::highest;
use super::ground::BLOCK;
use super::runs::runs_under;

/// A picture fills nearly all of a square of this many blocks. No dotted letter is as tall.
const WINDOW: usize = 12;

/// Takes the pictures' blobs out, and returns the pictures' boxes.
pub(super) fn extract(blobs: &mut Vec<Blob>, page: &Grey) -> Vec<[f32; 4]> {
    let (width, height) = (page.width() / BLOCK + 1, page.height() / BLOCK + 1);
    let mut is_textured = Grey::filled(width, height, 0);
    // The dots of a darker tint run together in clumps, which have many short runs in each row.
    let is_clump = |blob: &Blob| {
        let runs = blob.runs.len() as f32;
        blob.height() > 2.0 * BLOCK as f32 && runs > 3.0 * blob.height() && (blob.area as f32) < 4.0 * runs
    };
    let is_texture = |blob: &&Blob| {
        blob.side() <= 2.0 * BLOCK as f32 && (blob.is_dot() || blob.side() < 4.0)
            || blob.width().min(blob.height()) > (WINDOW * BLOCK) as f32
            || is_clump(blob)
    };
    for run in blobs.iter().filter(is_texture).flat_map(|blob| &blob.runs) {
        for x in [run.left, run.right] {
            is_textured.row_mut(run.y as usize / BLOCK)[x as usize / BLOCK] = 1;
        }
    }
    let (mut cores, mut columns) = (Grey::filled(width, height, 0), vec![0; width]);
    for y in 0..height {
        for (x, count) in columns.iter_mut().enumerate() {
            *count =
                *count + is_textured.at(x, y) - y.checked_sub(WINDOW).map_or(0, |y| is_textured.at(x, y));
        }
        for (x, counts) in columns.array_windows::<WINDOW>().enumerate() {
            if usize::from(counts.iter().sum::<u8>()) > WINDOW * (WINDOW - 1) {
                cores.row_mut(y - WINDOW / 2)[x + WINDOW / 2] = u8::MAX;
            }
        }
    }
    if !cores.pixels().contains(&u8::MAX) {
        return Vec::new();
    }
    let mut paper = highest(cores, WINDOW / 2 + 1);
    paper.pixels_mut().iter_mut().for_each(|level| *level = !*level);
    // A picture's light parts have few dots, so all its box is taken, unless it is only a speckled border.
    let is_whole = |area: &Blob| area.area as f32 > 0.4 * area.width() * area.height();
    let pictures =
        Vec::from_iter(join(&runs_under(&paper, 1), WINDOW as u32 / 2, &paper).into_iter().filter(is_whole));
    for [left, top, right, bottom] in pictures.iter().map(|area| area.bounds.map(|edge| edge as usize)) {
        (top..bottom).for_each(|y| paper.row_mut(y)[left..right].fill(0));
    }
    blobs.retain(|blob| {
        let run = blob.runs[blob.runs.len() / 2];
        paper.at(run.left as usize / BLOCK, run.y as usize / BLOCK) > 0
    });
    pictures.iter().map(|area| area.bounds.map(|edge| edge * BLOCK as f32)).collect()
}
