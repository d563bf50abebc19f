//! Connected pieces of ink.

use std::ops::Range;

use glyphwalk_model::Grey;

use super::{FAINT, Run};
use crate::boxes::Bounds;
use crate::statistics::weighted_median;

/// Nothing smaller, in pixels, is a letter that can be read.
pub(crate) const LEAST_LETTER: f32 = 5.0;
/// Where the typical blob is larger than this, there are only borders and pictures.
pub(crate) const LARGEST_LETTER: f32 = 400.0;

#[derive(Clone, Debug)]
pub(crate) struct Blob {
    /// Left, top, right and bottom, the last two excluded.
    pub bounds: [f32; 4],
    pub area: u32,
    /// The share of the paper's light that its darkest pixel takes, out of 255.
    pub peak: u8,
    /// In reading order; never empty.
    pub runs: Vec<Run>,
}

impl Blob {
    /// `None` if there are no runs.
    pub(crate) fn new(runs: Vec<Run>, peak: u8) -> Option<Self> {
        let (top, bottom) = (runs.first()?.y, runs.last()?.y + 1);
        let (left, right, area) = runs.iter().fold((u32::MAX, 0, 0), |(left, right, area), run| {
            (left.min(run.left), right.max(run.right), area + run.len())
        });
        Some(Self { bounds: [left, top, right, bottom].map(|edge| edge as f32), area, peak, runs })
    }

    /// Its ink between two columns.
    pub(crate) fn within(&self, left: u32, right: u32) -> Option<Self> {
        Self::new(self.runs.iter().filter_map(|run| run.within(left, right)).collect(), self.peak)
    }

    pub(crate) fn width(&self) -> f32 {
        self.bounds.width()
    }

    pub(crate) fn height(&self) -> f32 {
        self.bounds.height()
    }

    pub(crate) fn side(&self) -> f32 {
        self.width().max(self.height())
    }

    pub(crate) fn x(&self) -> f32 {
        self.bounds.x()
    }

    pub(crate) fn y(&self) -> f32 {
        self.bounds.y()
    }

    /// Letters are mostly hollow or slender, and dots are neither.
    pub(crate) fn is_dot(&self) -> bool {
        self.area as f32 > 0.4 * self.side().powi(2) && !self.is_hollow()
    }

    fn is_hollow(&self) -> bool {
        self.runs.len() as f32 > 1.2 * self.height()
    }

    /// How much it counts in what is typical: dust little, and nothing as much as a line of letters.
    pub(super) fn weight(&self) -> f32 {
        (self.area as f32).min(self.size().min(48.0).powi(2) / 4.0) * f32::from(self.peak)
    }

    /// Letters that touch make long blobs, which say no more than their short side does.
    fn size(&self) -> f32 {
        self.side().min(2.0 * self.width().min(self.height()))
    }
}

/// The blobs, the reach that joined them, and how many pieces a letter is in. Letters made of loose dots or crumbs
/// need a reach of more than 1.
pub(super) fn of_letters(touching: Vec<Blob>, runs: &[Run], picture: &Grey) -> (Vec<Blob>, u32, f32) {
    let Some(size) = typical(&touching, 2.0, Blob::size) else { return (touching, 1, 1.0) };
    let sized = touching.iter().filter(|blob| blob.side() >= 0.5 * size);
    let share =
        |is: fn(&&Blob) -> bool| sized.clone().filter(is).count() as f32 / sized.clone().count() as f32;
    // A terminal's letters may be as small as dots, but many of them are hollow.
    let is_letter = |blob: &&Blob| blob.height() >= LEAST_LETTER - 1.0 && blob.is_hollow();
    let is_dotted =
        size < 7.0 && share(is_letter) < 0.25 || size < 24.0 && share(|blob| blob.is_dot()) > 2.0 / 3.0;
    let weight = |blobs: &mut dyn Iterator<Item = &Blob>| {
        blobs.map(|blob| blob.area as f32 * f32::from(blob.peak)).sum::<f32>()
    };
    let small = weight(&mut touching.iter().filter(|blob| blob.side() < 0.5 * size))
        / weight(&mut sized.filter(|blob| blob.side() < 2.0 * size));
    if !is_dotted && small < 0.06 {
        return (touching, 1, 1.0);
    }
    let reach = 1 + if is_dotted { size / 2.0 } else { size / 7.0 }.clamp(1.0, 4.0) as u32;
    let joined = join(runs, reach, picture);
    let [before, after] = [&touching, &joined].map(|blobs| typical(blobs, 2.0, Blob::height).unwrap_or(0.0));
    let letters = || joined.iter().filter(|blob| (0.5..1.6).contains(&(blob.height() / after)));
    // The faint specks that JPEG strews around a letter are no crumbs of it.
    let count_pieces = |blob: &Blob| {
        let (labels, count) = label(&blob.runs, 1);
        let least = FAINT * f32::from(blob.peak);
        peaks(&blob.runs, &labels, count, picture).into_iter().filter(|&peak| f32::from(peak) > least).count()
    };
    let pieces = letters().map(count_pieces).sum::<usize>() as f32;
    let crumbs = pieces / letters().map(|blob| (blob.width() / blob.height()).max(1.0)).sum::<f32>().max(1.0);
    // The crumbs of broken letters make letters again, and no longer blobs.
    let are_letters = !is_dotted && small > 0.2 && typical(&joined, 2.0, Blob::width) < Some(1.2 * after);
    if after > 2.5 * before || are_letters { (joined, reach, crumbs) } else { (touching, 1, crumbs) }
}

/// The longer side of a typical blob, which is about the size of a letter.
pub(super) fn typical_size(blobs: &[Blob]) -> Option<f32> {
    typical(blobs, LEAST_LETTER, Blob::size).filter(|&size| size <= LARGEST_LETTER)
}

pub(super) fn typical(blobs: &[Blob], least: f32, measure: impl Fn(&Blob) -> f32) -> Option<f32> {
    weighted_median(
        blobs.iter().map(|blob| (measure(blob), blob.weight())).filter(|&(size, _)| size >= least),
    )
}

/// Joins runs of a picture, which are in reading order, that lie within `reach` pixels of each other.
pub(crate) fn join(runs: &[Run], reach: u32, picture: &Grey) -> Vec<Blob> {
    let (labels, count) = label(runs, reach);
    let mut lengths = vec![0; count];
    labels.iter().for_each(|&label| lengths[label as usize] += 1);
    let mut gathered = Vec::from_iter(lengths.into_iter().map(Vec::with_capacity));
    runs.iter().zip(&labels).for_each(|(&run, &label)| gathered[label as usize].push(run));
    gathered
        .into_iter()
        .zip(peaks(runs, &labels, count, picture))
        .filter_map(|(runs, peak)| Blob::new(runs, peak))
        .collect()
}

/// The peak of each of so many labels. A black speck on a pale letter raises it only so far.
pub(super) fn peaks(runs: &[Run], labels: &[u32], count: usize, picture: &Grey) -> Vec<u8> {
    let mut found = vec![(0, 0.0, 0.0); count];
    for (run, &label) in runs.iter().zip(labels) {
        let (peak, sum, area) = &mut found[label as usize];
        let own = !run.levels(picture).iter().fold(u8::MAX, |least, &level| least.min(level));
        (*peak, *sum, *area) =
            (own.max(*peak), *sum + f32::from(own) * run.len() as f32, *area + run.len() as f32);
    }
    found.into_iter().map(|(peak, sum, area)| peak.min((1.35 * sum / area) as u8)).collect()
}

/// The number of each run's blob, and how many blobs there are.
pub(super) fn label(runs: &[Run], reach: u32) -> (Vec<u32>, usize) {
    // Union-find in which a parent always comes before its child.
    let mut parents = Vec::from_iter(0..runs.len() as u32);
    let mut unite = |a: usize, b: usize| {
        let [a, b] = [a, b].map(|mut member| {
            while parents[member] as usize != member {
                parents[member] = parents[parents[member] as usize];
                member = parents[member] as usize;
            }
            member
        });
        parents[a.max(b)] = a.min(b) as u32;
    };
    let mut rows: Vec<Range<usize>> = Vec::new();
    for row in runs.chunk_by(|a, b| a.y == b.y) {
        let start = rows.last().map_or(0, |last| last.end);
        for (index, pair) in (start..).zip(row.windows(2)) {
            if pair[1].left < pair[0].right + reach {
                unite(index, index + 1);
            }
        }
        for above in rows.iter().rev().take_while(|above| runs[above.start].y + reach >= row[0].y) {
            let (mut upper, mut lower) = (above.start, start);
            while upper < above.end && lower < start + row.len() {
                let (a, b) = (runs[upper], runs[lower]);
                if a.left < b.right + reach && b.left < a.right + reach {
                    unite(upper, lower);
                }
                *(if a.right < b.right { &mut upper } else { &mut lower }) += 1;
            }
        }
        rows.push(start..start + row.len());
    }
    let mut count = 0;
    for index in 0..parents.len() {
        let parent = parents[index] as usize;
        parents[index] = if parent == index { count } else { parents[parent] };
        count += u32::from(parent == index);
    }
    (parents, count as usize)
}

#[cfg(test)]
mod tests {
    use super::super::runs::runs_under;
    use super::*;

    fn count_letters(is_ink: impl Fn(usize, usize) -> bool) -> usize {
        let page = Grey::from_fn(240, 120, |x, y| if is_ink(x, y) { 0 } else { 255 });
        let runs = runs_under(&page, 128);
        of_letters(join(&runs, 1, &page), &runs, &page).0.len()
    }

    #[test]
    fn dots_are_joined_into_letters_and_letters_as_small_are_not() {
        assert_eq!(count_letters(|x, y| x % 4 < 3 && y % 4 < 3 && x % 24 < 20 && y % 40 < 28), 10 * 3);
        let is_ring = |x: usize, y: usize| x < 5 && y < 6 && !((1..4).contains(&x) && (1..5).contains(&y));
        assert_eq!(count_letters(|x, y| is_ring(x % 6, y % 8)), 40 * 15);
    }
}
