//! A phrase's ink column by column, which shows its pitch even where its letters are broken or touch.

use std::ops::Range;

use crate::cells::Strip;
use crate::grid::Phase;
use crate::statistics::best_by;

/// The pitch lies between these multiples of the letters' height: from a till's narrow face at double
/// height to Courier at double width.
const PITCHES: Range<f32> = 0.2..2.4;
/// Pitches are tried at this ratio, which over [`STRETCH`] drifts by about a tenth of a cell.
const PITCH_STEP: f32 = 1.012;
/// The phase is taken to hold for this many cells.
const STRETCH: f32 = 14.0;

pub(super) struct Profile {
    /// For each column of the strip, from 0 where it is blank to 1 where a letter fills it.
    fill: Vec<f32>,
    /// Whether each column has no ink at all.
    is_blank: Vec<bool>,
    height: f32,
}

impl Profile {
    /// Half of a column's fill is how far its ink reaches, which is high inside an `O`, and half is how much
    /// ink it has, which is low where two letters touch.
    pub(super) fn new(strip: &Strip, height: f32) -> Self {
        let width = strip.solid.width();
        let (mut tops, mut bottoms, mut shades) = (vec![u32::MAX; width], vec![0; width], vec![0u32; width]);
        for y in 0..strip.solid.height() {
            for (x, (&solid, &shade)) in strip.solid.row(y).iter().zip(strip.shade.row(y)).enumerate() {
                if solid == 1 {
                    (tops[x], bottoms[x]) = (tops[x].min(y as u32), y as u32 + 1);
                    shades[x] += u32::from(shade);
                }
            }
        }
        let full = 0.35 * shades.iter().copied().max().unwrap_or(0).max(1) as f32;
        let fill = |x: usize| {
            let reach = bottoms[x].saturating_sub(tops[x]) as f32 / (0.7 * height);
            reach.min(1.0).midpoint((shades[x] as f32 / full).min(1.0))
        };
        Self {
            fill: (0..width).map(fill).collect(),
            is_blank: bottoms.iter().map(|&y| y == 0).collect(),
            height,
        }
    }

    /// The sums of the fill's phases up to each column.
    fn phases(&self, pitch: f32) -> Vec<Phase> {
        let (step, mut turn, mut sum) =
            (Phase::new(1.0 / pitch, 1.0), Phase::new(0.5 / pitch, 1.0), Phase::default());
        let sums = self.fill.iter().map(|&fill| {
            (sum, turn) = (sum + turn.scaled(fill), turn.times(step));
            sum
        });
        std::iter::once(Phase::default()).chain(sums).collect()
    }

    /// How well a pitch fits, from 0 to 1: how strongly the fill repeats at it, times how clear its cuts are.
    pub(super) fn fit(&self, pitch: f32) -> f32 {
        let (phases, width) = (self.phases(pitch), self.fill.len());
        let length = width.div_ceil((width as f32 / (STRETCH * pitch)).ceil() as usize);
        let (mut strength, mut cut) = (0.0, 0.0);
        for start in (0..width).step_by(length) {
            let end = width.min(start + length);
            let phase = phases[end] - phases[start];
            strength += phase.strength();
            let first = ((start as f32 / pitch - phase.turns() - 0.5).ceil() + phase.turns() + 0.5) * pitch;
            for x in (0..).map(|cell| first + cell as f32 * pitch).take_while(|&x| x < end as f32) {
                let near = (x - 0.07 * pitch) as usize..((x + 0.07 * pitch) as usize + 1).min(width);
                cut += pitch * self.fill[near].iter().copied().fold(1.0, f32::min);
            }
        }
        let total = self.fill.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        strength / total * (1.0 - cut / total).max(0.0)
    }

    /// The pitches up to `widest` that fit better than their neighbours, each with its fit, the best first.
    pub(super) fn pitches(&self, widest: f32) -> Vec<(f32, f32)> {
        let most = (PITCHES.end * self.height).min(0.7 * self.fill.len() as f32).min(widest);
        let tried = std::iter::successors(Some((PITCHES.start * self.height).max(5.0)), |pitch| {
            Some(pitch * PITCH_STEP)
        });
        let mut fits: Vec<(f32, f32)> =
            tried.take_while(|&pitch| pitch < most).map(|pitch| (pitch, self.fit(pitch))).collect();
        fits.sort_by(|a, b| b.1.total_cmp(&a.1));
        let mut peaks: Vec<(f32, f32)> = Vec::new();
        for (pitch, fit) in fits {
            if peaks.iter().all(|peak| (pitch / peak.0).ln().abs() > 0.15) {
                peaks.push((pitch, fit));
            }
        }
        peaks
    }

    /// The middles of cells that cover the strip. They follow the phase of the ink nearby.
    pub(super) fn middles(&self, pitch: f32) -> Vec<f32> {
        let (phases, width) = (self.phases(pitch), self.fill.len());
        let snap = |x: f32| {
            let within = |cells: f32| {
                let end = |side: f32| phases[((x + side * cells * pitch) as usize).min(width)];
                end(1.0) - end(-1.0)
            };
            let turns = (within(2.5) + within(4.5) + within(7.5)).turns();
            ((x / pitch - turns).round() + turns) * pitch
        };
        let mut middles = vec![snap(-0.5 * pitch)];
        while let Some(&last) = middles.last().filter(|&&last| last < width as f32) {
            middles.push(snap(last + pitch).max(last + 0.5 * pitch));
        }
        middles
    }

    /// The columns of each letter of proportional type: what lies between blank columns, parted again at its
    /// thinnest if it is wider than an `M`.
    pub(super) fn letters(&self) -> Vec<Range<usize>> {
        let (mut letters, mut start) = (Vec::new(), 0);
        for run in self.is_blank.chunk_by(|a, b| a == b) {
            if !run[0] {
                self.part(start..start + run.len(), &mut letters);
            }
            start += run.len();
        }
        letters
    }

    fn part(&self, mut columns: Range<usize>, letters: &mut Vec<Range<usize>>) {
        let (narrowest, widest) = (((0.3 * self.height) as usize).max(1), (1.25 * self.height) as usize);
        while columns.len() > widest {
            let places = columns.start + narrowest..(columns.end - narrowest).min(columns.start + widest);
            let Some(cut) = best_by(places, |x| -self.fill[x]) else { break };
            letters.push(columns.start..cut);
            columns.start = cut;
        }
        letters.push(columns);
    }
}
