//! Notices print that is too small, beside the page's usual print, to be read with it.

use super::claim::LEAST_LETTER;
use crate::ink::{Blob, Ink};

/// A lower blob than this, in pixels, has no shape to tell a letter by.
const LEAST_HEIGHT: f32 = 4.0;
/// Letters fill less of their box than this. A round dot fills 0.79.
const MOST_FILL: f32 = 0.75;
/// So many like blobs in a row are a word. The crumbs of broken letters seldom line up further.
const WORD: usize = 4;

/// The letters, in rows of a word or more, that are too low for print whose capitals have this height.
pub(crate) fn count_fine_print(ink: &Ink, height: f32) -> usize {
    let is_letter = |blob: &&Blob| {
        (LEAST_HEIGHT..=LEAST_LETTER * height).contains(&blob.height())
            && blob.width() > 0.4 * blob.height()
            && (blob.area as f32) < MOST_FILL * blob.width() * blob.height()
    };
    let mut letters: Vec<&Blob> = ink.blobs.list.iter().filter(is_letter).collect();
    letters.sort_by_key(|blob| (blob.bottom, blob.left));
    let is_next =
        |a: &&Blob, b: &&Blob| a.bottom == b.bottom && (b.left as f32) < a.right as f32 + 2.5 * a.height();
    let words = letters.chunk_by(is_next).filter(|word| word.len() >= WORD);
    // Where letters touch, one blob holds several.
    words.flatten().map(|blob| (blob.width() / blob.height()).round().clamp(1.0, 4.0) as usize).sum()
}
