//! Connected pieces of ink.

use std::ops::Range;

use glyphwalk_model::Grey;

use super::Run;
use super::bits::{LEVELS, mask_under};
use super::runs::push_runs;

/// Nothing smaller, in pixels, is a letter that can be read.
const LEAST_LETTER: u32 = 5;
/// Where the typical blob is larger than this, there are only borders and pictures.
const LARGEST_LETTER: f32 = 400.0;

/// The box excludes its right and bottom edges.
#[derive(Clone, Debug)]
pub(crate) struct Blob {
    pub left: u32,
    pub top: u32,
    pub right: u32,
    pub bottom: u32,
    pub area: u32,
    runs: Range<usize>,
}

impl Blob {
    pub(crate) fn width(&self) -> f32 {
        (self.right - self.left) as f32
    }

    pub(crate) fn height(&self) -> f32 {
        (self.bottom - self.top) as f32
    }

    pub(crate) fn x(&self) -> f32 {
        (self.left + self.right) as f32 / 2.0
    }

    pub(crate) fn y(&self) -> f32 {
        (self.top + self.bottom) as f32 / 2.0
    }

    pub(crate) fn bounds(&self) -> [f32; 4] {
        [self.left, self.top, self.right, self.bottom].map(|edge| edge as f32)
    }

    fn side(&self) -> u32 {
        (self.right - self.left).max(self.bottom - self.top)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Blobs {
    pub list: Vec<Blob>,
    runs: Vec<Run>,
}

impl Blobs {
    /// The blobs, and the reach that joined them. Letters made of loose dots or crumbs need more than 1.
    pub(super) fn of_letters(runs: Vec<Run>) -> (Self, u32) {
        let touching = Self::join(&runs, 1);
        let Some(size) = touching.median_side(2) else { return (touching, 1) };
        let is_crumb = |blob: &&Blob| {
            blob.side() as f32 <= 1.5 * size && blob.area as f32 > 0.55 * blob.width() * blob.height()
        };
        let sized = touching.list.iter().filter(|blob| blob.side() as f32 >= 0.5 * size);
        // Letters are mostly hollow; dots are solid.
        if size < 7.0 || size < 24.0 && 3 * sized.clone().filter(is_crumb).count() > 2 * sized.count() {
            let reach = 1 + (size / 2.0).clamp(1.0, 4.0) as u32;
            let joined = Self::join(&runs, reach);
            let height = |blobs: &Self| blobs.weighted_median(2, |blob| blob.bottom - blob.top);
            if height(&joined) > height(&touching).map(|height| 2.5 * height) {
                return (joined, reach);
            }
        }
        (touching, 1)
    }

    /// The blobs under one threshold for the whole picture.
    pub(crate) fn darker_than(page: &Grey, threshold: u8) -> Self {
        let (mut runs, mut bits) = (Vec::new(), vec![0u64; page.width() / 64 + 1]);
        for y in 0..page.height() {
            bits.fill(0);
            for x in (0..page.width()).step_by(LEVELS) {
                bits[x / 64] |= mask_under(&page.row(y)[x..], threshold) << (x % 64);
            }
            push_runs(&bits, y as u32, &mut runs);
        }
        Self::join(&runs, 1)
    }

    /// Joins runs, which are in reading order, that lie within `reach` pixels of each other.
    pub(super) fn join(runs: &[Run], reach: u32) -> Self {
        let mut sets = Sets::new(runs.len());
        let mut rows: Vec<Range<usize>> = Vec::new();
        for row in runs.chunk_by(|a, b| a.y == b.y) {
            let start = rows.last().map_or(0, |last| last.end);
            for (index, pair) in (start..).zip(row.windows(2)) {
                if pair[1].left < pair[0].right + reach {
                    sets.unite(index, index + 1);
                }
            }
            for above in rows.iter().rev().take_while(|above| runs[above.start].y + reach >= row[0].y) {
                let (mut upper, mut lower) = (above.start, start);
                while upper < above.end && lower < start + row.len() {
                    let (a, b) = (runs[upper], runs[lower]);
                    if a.left < b.right + reach && b.left < a.right + reach {
                        sets.unite(upper, lower);
                    }
                    *(if a.right < b.right { &mut upper } else { &mut lower }) += 1;
                }
            }
            rows.push(start..start + row.len());
        }
        Self::gather(runs, sets.0)
    }

    fn gather(runs: &[Run], mut owners: Vec<u32>) -> Self {
        let mut list: Vec<Blob> = Vec::new();
        for (index, run) in runs.iter().enumerate() {
            // A parent comes before its child, and so already holds the number of its blob.
            let parent = owners[index] as usize;
            owners[index] = if parent == index { list.len() as u32 } else { owners[parent] };
            if parent == index {
                list.push(Blob { left: run.left, top: run.y, right: 0, bottom: 0, area: 0, runs: 0..0 });
            }
            let blob = &mut list[owners[index] as usize];
            (blob.left, blob.right, blob.bottom) =
                (blob.left.min(run.left), blob.right.max(run.right), run.y + 1);
            blob.area += run.len();
            blob.runs.end += 1;
        }
        let mut start = 0;
        for blob in &mut list {
            (blob.runs, start) = (start..start, start + blob.runs.end);
        }
        let mut sorted = runs.to_vec();
        for (&run, owner) in runs.iter().zip(owners) {
            let place = &mut list[owner as usize].runs.end;
            sorted[*place] = run;
            *place += 1;
        }
        Self { list, runs: sorted }
    }

    /// In reading order.
    pub(crate) fn runs(&self, blob: &Blob) -> &[Run] {
        &self.runs[blob.runs.clone()]
    }

    pub(super) fn append(&mut self, other: Blobs) {
        let offset = self.runs.len();
        self.runs.extend(other.runs);
        let moved = |blob: Blob| Blob { runs: blob.runs.start + offset..blob.runs.end + offset, ..blob };
        self.list.extend(other.list.into_iter().map(moved));
    }

    pub(super) fn typical_size(&self) -> Option<f32> {
        self.median_side(LEAST_LETTER).filter(|&size| size <= LARGEST_LETTER)
    }

    fn median_side(&self, least: u32) -> Option<f32> {
        // Letters that touch make long blobs, which say no more than their short side does.
        self.weighted_median(least, |blob| blob.side().min(2 * blob.width().min(blob.height()) as u32))
    }

    /// Larger blobs weigh more, so that dust does not count, but none weighs as much as a line of letters.
    fn weighted_median(&self, least: u32, measure: impl Fn(&Blob) -> u32) -> Option<f32> {
        let weighed = self
            .list
            .iter()
            .map(|blob| (measure(blob), u64::from(blob.area.min(measure(blob).min(48).pow(2) / 4))));
        let mut sizes: Vec<(u32, u64)> = weighed.filter(|&(size, _)| size >= least).collect();
        sizes.sort_unstable();
        let half = sizes.iter().map(|(_, weight)| weight).sum::<u64>() / 2;
        let mut below = 0;
        let middle = sizes.iter().find(|(_, weight)| {
            below += weight;
            below > half
        });
        middle.map(|&(size, _)| size as f32)
    }
}

/// Union-find in which a parent always comes before its child.
pub(crate) struct Sets(Vec<u32>);

impl Sets {
    pub(crate) fn new(members: usize) -> Self {
        Self((0..members as u32).collect())
    }

    pub(crate) fn root(&mut self, mut member: usize) -> usize {
        while self.0[member] as usize != member {
            self.0[member] = self.0[self.0[member] as usize];
            member = self.0[member] as usize;
        }
        member
    }

    pub(crate) fn unite(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b) as u32;
    }
}
