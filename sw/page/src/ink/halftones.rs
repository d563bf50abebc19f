//! Finds halftones: wide areas that are dots, or a sponge of ink, with no gap between lines.

use glyphwalk_model::Grey;

use super::blobs::{Blob, join};
use super::filters::highest;
use super::ground::BLOCK;
use super::runs::runs_under;
use crate::boxes::widened;

/// A picture fills nearly all of a square of this many blocks. No dotted letter is as tall.
const PICTURE: usize = 12;
/// A tint may be as low as one line of print, which hides some of its dots.
const BAND: usize = 6;

fn is_speck(blob: &Blob) -> bool {
    blob.side() < 4.0
}

/// For each block, 1 if a halftone's dots are in it.
pub(super) struct Texture(Grey);

impl Texture {
    pub(super) fn of(blobs: &[Blob], page: &Grey) -> Self {
        let mut is_textured = Grey::filled(page.width() / BLOCK + 1, page.height() / BLOCK + 1, 0);
        // The dots of a darker tint run together in clumps, which have many short runs in each row.
        // So does the grain of paper, but it is paler.
        let is_clump = |blob: &Blob| {
            let runs = blob.runs.len() as f32;
            blob.peak > 128
                && blob.height() > 2.0 * BLOCK as f32
                && runs > 3.0 * blob.height()
                && (blob.area as f32) < 4.0 * runs
        };
        let is_texture = |blob: &&Blob| {
            blob.side() <= 2.0 * BLOCK as f32 && (blob.is_dot() || is_speck(blob))
                || blob.width().min(blob.height()) > (PICTURE * BLOCK) as f32
                || is_clump(blob)
        };
        for run in blobs.iter().filter(is_texture).flat_map(|blob| &blob.runs) {
            for x in [run.left, run.right] {
                is_textured.row_mut(run.y as usize / BLOCK)[x as usize / BLOCK] = 1;
            }
        }
        Self(is_textured)
    }

    /// Takes the pictures' blobs out, and returns the pictures' boxes.
    pub(super) fn extract_pictures(&self, blobs: &mut Vec<Blob>) -> Vec<[f32; 4]> {
        let Some(mut paper) = self.bare::<PICTURE>(PICTURE, PICTURE * (PICTURE - 1)) else {
            return Vec::new();
        };
        // A picture's light parts have few dots, so all its box is taken, unless it is only a speckled border.
        let is_whole = |area: &Blob| area.area as f32 > 0.4 * area.width() * area.height();
        let pictures = Vec::from_iter(
            join(&runs_under(&paper, 1), PICTURE as u32 / 2, &paper).into_iter().filter(is_whole),
        );
        for [left, top, right, bottom] in pictures.iter().map(|area| area.bounds.map(|edge| edge as usize)) {
            (top..bottom).for_each(|y| paper.row_mut(y)[left..right].fill(0));
        }
        blobs.retain(|blob| {
            let run = blob.runs[blob.runs.len() / 2];
            paper.at(run.left as usize / BLOCK, run.y as usize / BLOCK) > 0
        });
        pictures.iter().map(|area| area.bounds.map(|edge| edge * BLOCK as f32)).collect()
    }

    /// The boxes of what may be tints. They take in the pictures too.
    pub(super) fn shaded(&self, blobs: &[Blob]) -> Vec<[f32; 4]> {
        const LONG: usize = 4 * BAND;
        let paper = self.bare::<LONG>(BAND, LONG * BAND * 4 / 5);
        let found = paper.map_or(Vec::new(), |paper| join(&runs_under(&paper, 1), BAND as u32 / 2, &paper));
        let mut areas =
            Vec::from_iter(found.iter().map(|area| widened(area.bounds, (LONG - BAND) as f32 / 2.0, 0.0)));
        // A bad fax has fewer specks than a tint, but it has them all over.
        let (specks, blocks) = (blobs.iter().filter(|blob| is_speck(blob)).count(), self.0.pixels().len());
        if 5 * specks > 2 * blocks && found.iter().all(|area| 2 * (area.area as usize) < blocks) {
            areas.push([0.0, 0.0, self.0.width() as f32, self.0.height() as f32]);
        }
        areas.into_iter().map(|area| area.map(|edge| edge * BLOCK as f32)).collect()
    }

    /// 0 within half its height of the middle of each window that has more than `least` textured blocks. `None` if none has.
    fn bare<const WIDTH: usize>(&self, height: usize, least: usize) -> Option<Grey> {
        let Self(is_textured) = self;
        let mut cores = Grey::filled(is_textured.width(), is_textured.height(), 0);
        let mut columns = vec![0; is_textured.width()];
        for y in 0..is_textured.height() {
            for (x, count) in columns.iter_mut().enumerate() {
                *count =
                    *count + is_textured.at(x, y) - y.checked_sub(height).map_or(0, |y| is_textured.at(x, y));
            }
            for (x, counts) in columns.array_windows::<WIDTH>().enumerate() {
                if usize::from(counts.iter().sum::<u8>()) > least {
                    cores.row_mut(y - height / 2)[x + WIDTH / 2] = u8::MAX;
                }
            }
        }
        cores.pixels().contains(&u8::MAX).then(|| {
            let mut paper = highest(cores, height / 2 + 1);
            paper.pixels_mut().iter_mut().for_each(|level| *level = !*level);
            paper
        })
    }
}
