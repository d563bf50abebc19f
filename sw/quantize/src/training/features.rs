//! Rows of features, and noisy copies of them.

use super::Material;
use crate::Random;
use crate::columns::{self, Column};
use crate::noise::Noise;
use crate::rows::Rows;
use crate::tables::Examples;

/// Copies fill up to so many rows, or so many values, but there are no more than so many of a row.
/// They bound the memory, and were not tuned.
const MOST_ROWS: usize = 400_000;
const MOST_VALUES: usize = 16 << 20;
const MOST_COPIES: usize = 200;

pub(super) fn examples(material: &Material, kept: &[usize], random: &mut Random) -> (Vec<Column>, Examples) {
    let (encodings, width) = (&material.encodings[..], material.encodings.len());
    let mut rows = material.values(kept);
    let keys = Rows::new(&rows, encodings);
    let columns = columns::cheap_thresholds(encodings, &keys);

    let most = (MOST_VALUES / width).min(MOST_ROWS);
    let count =
        material.options.copies.unwrap_or(MOST_COPIES).saturating_mul(kept.len()).min(most).max(kept.len());
    let all = Vec::from_iter(0..kept.len());
    let sources = Vec::from_iter(all.iter().copied().cycle().take(count - kept.len()));
    let copies = Noise::new(&rows, &keys, &columns, |_| true).copies(&sources, &all, random);
    rows.values.extend(copies.values);

    let keys = Rows::new(&rows, encodings);
    let bins = columns.iter().map(|column| column.bins(&keys)).collect();
    (columns, Examples { bins, targets: material.targets(kept.iter().copied().cycle().take(count)) })
}
