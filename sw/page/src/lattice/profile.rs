//! A phrase's ink column by column, which shows its pitch even where its letters are broken or touch.

use std::f32::consts::TAU;
use std::ops::Range;

use glyphwalk_infer::Instructions;

use crate::ink::Blob;
use crate::statistics::{best_by, outward, quantile};

/// The pitch lies between these multiples of the letters' height: from a till's narrow face at double
/// height to Courier at double width.
const PITCHES: Range<f32> = 0.22..2.4;
/// So many pitches are tried, at even ratios. Over a stretch, one ratio drifts by about a fifth of a cell.
const TRIED: usize = 192;
/// The phase is taken to hold for this many cells.
const STRETCH: f32 = 16.0;

/// A place within the pitch, as a complex number: places that agree add up, and others cancel.
type Phase = (f32, f32);

#[derive(Debug)]
pub(super) struct Profile {
    /// The level picture's column at which it starts.
    left: f32,
    /// For each column, from 0 where it is blank to 1 where a letter fills it.
    fill: Vec<f32>,
    /// The stretches of columns that have ink, and fill enough for a letter.
    letters: Vec<Range<f32>>,
    height: f32,
}

/// How a profile keeps to one pitch.
pub(super) struct Beat<'p> {
    profile: &'p Profile,
    pub pitch: f32,
    /// The sums of the fill's phases up to each column.
    sums: Vec<Phase>,
}

impl Profile {
    /// Half of a column's fill is how far its ink reaches, which is high inside an `O`, and half is how much
    /// ink it has, which is low where two letters touch.
    pub(super) fn new<'b>(blobs: impl Iterator<Item = &'b Blob> + Clone, height: f32) -> Self {
        let [left, _, right, _] =
            blobs.clone().map(|blob| blob.bounds).reduce(crate::boxes::union).unwrap_or_default();
        let mut columns = vec![(u32::MAX, 0, 0u32); (right - left) as usize];
        for run in blobs.flat_map(|blob| &blob.runs) {
            for (top, bottom, ink) in &mut columns[run.left as usize - left as usize..][..run.len() as usize]
            {
                (*top, *bottom, *ink) = (run.y.min(*top), (run.y + 1).max(*bottom), *ink + 1);
            }
        }
        let fill = |(top, bottom, ink): (u32, u32, u32)| {
            (bottom.saturating_sub(top) as f32 / (0.7 * height))
                .min(1.0)
                .midpoint((ink as f32 / (0.4 * height)).min(1.0))
        };
        let (fill, mut letters, mut start) = (Vec::from_iter(columns.into_iter().map(fill)), Vec::new(), 0.0);
        for stretch in fill.chunk_by(|a, b| (*a > 0.0) == (*b > 0.0)) {
            let end = start + stretch.len() as f32;
            letters.extend((stretch.iter().sum::<f32>() > 0.2 * height).then_some(start..end));
            start = end;
        }
        Self { left, fill, letters, height }
    }

    /// How far it is from each letter's sides to the like sides of the next two. Letters that touch count as one.
    fn steps(&self) -> impl Iterator<Item = f32> {
        let pairs = [1, 2].into_iter().flat_map(|lag| self.letters.iter().zip(self.letters.iter().skip(lag)));
        pairs.flat_map(|(one, other)| [other.start - one.start, other.end - one.end])
    }

    pub(super) fn beat(&self, pitch: f32) -> Beat<'_> {
        let [step, mut turn] =
            [1.0, 0.5].map(|columns| ((TAU * columns / pitch).cos(), (TAU * columns / pitch).sin()));
        let mut sum = (0.0, 0.0);
        let sums = self.fill.iter().map(|&fill| {
            sum = (sum.0 + fill * turn.0, sum.1 + fill * turn.1);
            turn = (turn.0 * step.0 - turn.1 * step.1, turn.0 * step.1 + turn.1 * step.0);
            sum
        });
        Beat { profile: self, pitch, sums: std::iter::once((0.0, 0.0)).chain(sums).collect() }
    }

    /// How strongly the fill repeats at each of the pitches that are tried.
    #[inline(always)]
    fn spectrum(&self) -> [f32; TRIED] {
        let bin = ((self.height / 16.0) as usize).max(1);
        let angles: [f32; TRIED] = std::array::from_fn(|index| TAU * bin as f32 / tried(index, self.height));
        let (twice_cos, mut strengths) = (angles.map(|angle| 2.0 * angle.cos()), [0.0; TRIED]);
        let stretches = (self.fill.len() as f32 / (0.8 * STRETCH * self.height)).ceil() as usize;
        for stretch in self.fill.chunks(self.fill.len().div_ceil(stretches.max(1)).max(1)) {
            // Goertzel's recurrence, for all the pitches at once.
            let (mut last, mut before) = ([0.0f32; TRIED], [0.0f32; TRIED]);
            for fill in stretch.chunks(bin).map(|fills| fills.iter().sum::<f32>()) {
                for at in 0..TRIED {
                    (last[at], before[at]) = (fill + twice_cos[at] * last[at] - before[at], last[at]);
                }
            }
            for at in 0..TRIED {
                let power = last[at].powi(2) + before[at].powi(2) - twice_cos[at] * last[at] * before[at];
                strengths[at] += power.max(0.0).sqrt();
            }
        }
        strengths
    }

    /// About how many letters it has. Dots and dashes count for nothing.
    pub(super) fn count_letters(&self) -> f32 {
        self.fill.iter().filter(|&&fill| fill > 0.5).count() as f32 / (0.45 * self.height)
    }

    pub(super) fn width(&self) -> f32 {
        self.fill.len() as f32
    }
}

fn tried(index: usize, height: f32) -> f32 {
    height * PITCHES.start * (PITCHES.end / PITCHES.start).powf(index as f32 / TRIED as f32)
}

/// A pitch that some print may have.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pitch {
    pub pitch: f32,
    /// How well it fits beside the others, up to 2.
    pub score: f32,
    /// From -1 to 1: how nearly the steps from letter to letter are whole cells.
    pub agreement: f32,
}

/// The few pitches up to `widest` that suit profiles of one height, the best first. The fill shows them where
/// letters are broken, and the steps between letters where they touch, or where words are all of one length.
pub(super) fn pitches(profiles: &[&Profile], widest: f32) -> Vec<Pitch> {
    let height = profiles[0].height;
    let mut strengths = [0.0; TRIED];
    for profile in profiles {
        let spectrum = Instructions::best().run(
            #[inline(always)]
            || profile.spectrum(),
        );
        strengths.iter_mut().zip(spectrum).for_each(|(sum, own)| *sum += own);
    }
    let mut steps = Vec::from_iter(
        profiles.iter().flat_map(|profile| profile.steps()).filter(|&step| step < 10.0 * height),
    );
    steps.sort_unstable_by(f32::total_cmp);
    let counts = Vec::from_iter(steps.chunk_by(|a, b| a == b).map(|alike| (alike[0], alike.len() as f32)));
    let agreement = |pitch: f32| {
        // A triangle does as well as a cosine.
        let wave = |cells: f32| 4.0 * ((cells - (cells as u32) as f32) - 0.5).abs() - 1.0;
        counts.iter().map(|(step, count)| count * wave(step / pitch)).sum::<f32>() / (steps.len() + 4) as f32
    };
    let widths = profiles.iter().flat_map(|profile| &profile.letters).map(|letter| letter.end - letter.start);
    let single = widths.clone().filter(|&width| width < 1.2 * height);
    let narrowest = (0.9 * quantile(single, 0.4).unwrap_or(0.0)).clamp(4.0, 0.5 * height + 4.0);
    // Letters with a blank after each have twice their own pitch.
    let widest = quantile(widths, 0.8).map_or(widest, |width| widest.min(height.max(2.0 * width)));
    let possible = Vec::from_iter(
        (1..TRIED - 1)
            .map(|index| (index, tried(index, height)))
            .filter(|(_, pitch)| (narrowest..widest).contains(pitch)),
    );
    let is_peak = |&&(index, _): &&(usize, f32)| {
        strengths[index.saturating_sub(6)..TRIED.min(index + 7)]
            .iter()
            .all(|&other| other <= strengths[index])
    };
    let mut peaks = Vec::from_iter(possible.iter().filter(is_peak));
    peaks.sort_by(|a, b| strengths[b.0].total_cmp(&strengths[a.0]));
    let mut found = Vec::from_iter(peaks.into_iter().take(3).map(|&(_, pitch)| pitch));
    let by_steps = best_by(possible.iter().map(|&(_, pitch)| pitch), agreement);
    found.extend(by_steps.filter(|pitch| found.iter().all(|other| (pitch / other - 1.0).abs() > 0.04)));
    let fit =
        |pitch: f32| profiles.iter().map(|profile| profile.beat(pitch).fit() * profile.width()).sum::<f32>();
    let fits = Vec::from_iter(found.iter().map(|&pitch| fit(pitch)));
    let best = fits.iter().copied().fold(f32::MIN_POSITIVE, f32::max);
    let scored = |(pitch, fit): (f32, f32)| Pitch {
        pitch,
        score: 0.7 * fit / best + 2.0 * agreement(pitch).max(-0.2),
        agreement: agreement(pitch),
    };
    let mut pitches = Vec::from_iter(found.into_iter().zip(fits).map(scored));
    pitches.sort_by(|a, b| b.score.total_cmp(&a.score));
    pitches
}

/// The pitch near this one by which the phase drifts least along the profiles.
pub(super) fn refined(profiles: &[&Profile], mut pitch: f32) -> f32 {
    for cells in [STRETCH / 4.0, STRETCH] {
        let beats = Vec::from_iter(profiles.iter().map(|profile| profile.beat(pitch)));
        let mut turned = (0.0, 0.0);
        for beat in &beats {
            let phases = Vec::from_iter(beat.stretches(STRETCH / 4.0).map(|columns| beat.between(columns)));
            for (a, b) in phases.iter().zip(phases.iter().skip((4.0 * cells / STRETCH) as usize)) {
                turned = (turned.0 + a.0 * b.0 + a.1 * b.1, turned.1 + a.0 * b.1 - a.1 * b.0);
            }
        }
        pitch *= 1.0 + (turned.1.atan2(turned.0) / TAU / cells).clamp(-0.015, 0.015);
    }
    pitch
}

impl Beat<'_> {
    fn between(&self, columns: Range<f32>) -> Phase {
        let [from, to] =
            [columns.start, columns.end].map(|x| self.sums[(x as usize).min(self.sums.len() - 1)]);
        (to.0 - from.0, to.1 - from.1)
    }

    fn stretches(&self, cells: f32) -> impl Iterator<Item = Range<f32>> {
        let (length, width) = (cells * self.pitch, self.profile.width());
        (0..(width / length).ceil() as usize)
            .map(move |index| index as f32 * length..(index + 1) as f32 * length)
    }

    fn strength(&self, cells: f32) -> f32 {
        self.stretches(cells).map(|columns| self.between(columns)).map(|(x, y)| (x * x + y * y).sqrt()).sum()
    }

    /// How well the letters stay in step, from 0 to 1. Clean fixed-pitch print has over 0.9, and proportional type a half.
    pub(super) fn regularity(&self) -> f32 {
        self.strength(STRETCH) / self.strength(2.0).max(f32::MIN_POSITIVE)
    }

    /// From 0 to 1: how strongly the fill repeats, times how clear the cuts are.
    pub(super) fn fit(&self) -> f32 {
        let (fill, pitch) = (&self.profile.fill, self.pitch);
        let cut = |middle: f32| {
            let x = middle - self.profile.left + pitch / 2.0;
            let near =
                fill.get((x - 0.07 * pitch) as usize..((x + 0.07 * pitch) as usize + 1).min(fill.len()));
            near.and_then(|near| near.iter().copied().reduce(f32::min)).unwrap_or(0.0) * pitch
        };
        let total = fill.iter().sum::<f32>().max(f32::MIN_POSITIVE);
        self.strength(STRETCH) / total
            * (1.0 - self.middles().into_iter().map(cut).sum::<f32>() / total).max(0.1)
    }

    /// The middles of cells that cover the profile. They follow the phase of the ink nearby.
    pub(super) fn middles(&self) -> Vec<f32> {
        let pitch = self.pitch;
        // Where heavy letters touch, the fill is highest between them. But together they fill their cells evenly.
        let clumps = self.profile.letters.iter().filter_map(|letters| {
            let width = (letters.end - letters.start) / pitch;
            let cells = (width - 0.3).ceil();
            let (sin, cos) =
                (TAU * (letters.start.midpoint(letters.end) / pitch + (cells - 1.0) / 2.0)).sin_cos();
            let weight = 0.5 * cells.min(6.0) * pitch;
            (cells > 1.0 && cells - width < 0.35).then(|| (letters.clone(), (weight * cos, weight * sin)))
        });
        let clumps = Vec::from_iter(clumps);
        let snap = |x: f32| {
            let near = [3.5, 5.5, 9.5].map(|cells| self.between(x - cells * pitch..x + cells * pitch));
            let own = clumps
                .iter()
                .filter(|(columns, _)| (columns.start - pitch..columns.end + pitch).contains(&x))
                .map(|&(_, phase)| phase);
            let sum =
                near.into_iter().chain(own).fold((0.0, 0.0), |sum, phase| (sum.0 + phase.0, sum.1 + phase.1));
            let turns = sum.1.atan2(sum.0) / TAU;
            ((x / pitch - turns).round() + turns) * pitch
        };
        let mut middles = vec![snap(0.0)];
        while let Some(&last) = middles.last().filter(|&&last| last + pitch / 2.0 < self.profile.width()) {
            middles.push(snap(last + pitch).max(last + 0.5 * pitch));
        }
        middles.into_iter().map(|middle| middle + self.profile.left).collect()
    }
}

/// Where a column of print has its grid.
#[derive(Clone, Copy, Debug)]
pub struct Margin {
    at_top: f32,
    lean: f32,
}

impl Margin {
    /// `glyphs` has the middles and the levels of glyphs near the starts of lines. The margin leans about as the page does.
    pub(crate) fn fit(glyphs: &[(f32, f32)], pitch: f32, slope: f32) -> Self {
        let sum_at = |lean: f32| {
            let angles = glyphs.iter().map(|(x, level)| TAU * (x - lean * level) / pitch);
            angles.fold((0.0, 0.0), |sum: Phase, angle| (sum.0 + angle.cos(), sum.1 + angle.sin()))
        };
        let strength =
            |lean: f32| f32::hypot(sum_at(lean).0, sum_at(lean).1) * (1.0 - 8.0 * (lean + slope).abs());
        let lean = best_by(outward(20, 0.001).map(|change| change - slope), strength).unwrap_or(0.0);
        Self { at_top: sum_at(lean).1.atan2(sum_at(lean).0) / TAU * pitch, lean }
    }

    /// The middle of some column of the grid, in the line at this level.
    pub fn origin(self, level: f32) -> f32 {
        self.at_top + self.lean * level
    }
}
