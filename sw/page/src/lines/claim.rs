//! Gives each line its ink: whole blobs where it can, and their parts where lines touch.

use super::{Baseline, Line};
use crate::ink::{Blob, Ink, Run};
use crate::statistics::{best_by, median};

/// A line's ink lies between these heights over its baseline, in letter heights.
const HIGHEST: f32 = 1.5;
const LOWEST: f32 = -0.62;
/// No character is taller than this; brackets reach about 1.3.
const TALLEST: f32 = 1.6;

/// Ink goes to the line for which it is nearest this height...
const LETTER: f32 = 0.42;
/// ...but a long flat stroke between lines is far likelier an underscore than an accent.
const STROKE: f32 = 0.0;

/// Fills each line's runs, and adds the lines that have only small marks, such as a row of dashes.
/// Returns the boxes of the blobs that may be letters of another size.
pub(crate) fn claim_ink<'i>(
    ink: &'i Ink,
    lines: &mut Vec<Line<'i>>,
    slope: f32,
    height: f32,
    pitch: f32,
) -> Vec<[f32; 4]> {
    lines.sort_by(|a, b| a.baseline.level().total_cmp(&b.baseline.level()));
    let mut claims = Claims { spans: lines.iter().map(Line::span).collect(), lines, slope, height, pitch };
    let mut unclaimed = Vec::new();
    let mut odd = Vec::new();
    for blob in &ink.blobs.list {
        if blob.height() > TALLEST * height {
            odd.push(blob.bounds());
        }
        if !claims.claim_blob(blob, ink.blobs.runs(blob)) {
            unclaimed.push(blob);
        }
    }
    odd.extend(unclaimed.iter().filter(|blob| blob.height() > 0.38 * height).map(|blob| blob.bounds()));
    ink.bars.iter().for_each(|&bar| claims.claim_bar(bar));
    for marks in rows_of_marks(unclaimed, slope, height, pitch) {
        let runs = marks.iter().flat_map(|blob| ink.blobs.runs(blob)).copied().collect();
        lines.push(Line {
            baseline: baseline_of_marks(&marks, slope, height),
            letters: marks,
            on_row: false,
            runs,
        });
    }
    lines.sort_by(|a, b| a.baseline.level().total_cmp(&b.baseline.level()));
    odd
}

struct Claims<'l, 'i> {
    lines: &'l mut Vec<Line<'i>>,
    spans: Vec<(f32, f32)>,
    slope: f32,
    height: f32,
    pitch: f32,
}

impl Claims<'_, '_> {
    /// The line that a point belongs to, and the point's height over its baseline.
    fn owner(&self, x: f32, y: f32, usual: f32) -> Option<(usize, f32)> {
        let below = self.lines.partition_point(|line| line.baseline.level() < y - self.slope * x);
        let near = below.saturating_sub(2)..self.lines.len().min(below + 2);
        let rises = near.map(|line| (line, (self.lines[line].baseline.at(x) - y) / self.height));
        let away = |line: usize| {
            (self.spans[line].0 - x).max(x - self.spans[line].1).clamp(0.0, 4.0 * self.pitch) / self.pitch
        };
        best_by(rises.filter(|(_, rise)| (LOWEST..HIGHEST).contains(rise)), |(line, rise)| {
            -(rise - usual).abs() - 0.05 * away(line)
        })
    }

    fn is_amid_letters(&self, line: usize, x: f32) -> bool {
        let letters = &self.lines[line].letters;
        let after = letters.partition_point(|blob| (blob.left as f32) < x);
        let gap = |blob: &&Blob| (blob.left as f32 - x).max(x - blob.right as f32);
        letters[after.saturating_sub(1)..letters.len().min(after + 1)]
            .iter()
            .any(|blob| gap(blob) < 2.2 * self.pitch)
    }

    fn claim_blob(&mut self, blob: &Blob, runs: &[Run]) -> bool {
        if blob.height() <= TALLEST * self.height {
            let is_stroke = blob.width() > 0.7 * self.pitch && blob.height() < 0.2 * self.height;
            let Some((line, _)) = self.owner(blob.x(), blob.y(), if is_stroke { STROKE } else { LETTER })
            else {
                return false;
            };
            self.lines[line].runs.extend(runs);
        } else if blob.height() < 5.0 * self.height {
            // Letters of two lines that touch, if it stands among letters; else a stamp, a hole or a scrawl.
            for &run in runs {
                let x = (run.left + run.right) as f32 / 2.0;
                if let Some((line, _)) = self
                    .owner(x, run.y as f32 + 0.5, LETTER)
                    .filter(|&(line, _)| self.is_amid_letters(line, x))
                {
                    self.lines[line].runs.push(run);
                }
            }
        }
        true
    }

    /// A bar under the baseline may be underscores, and a short one on it is serifs. The rest are rules.
    fn claim_bar(&mut self, bar: Run) {
        let x = (bar.left + bar.right) as f32 / 2.0;
        let Some((line, rise)) = self.owner(x, bar.y as f32 + 0.5, STROKE) else { return };
        let (left, right) = self.spans[line];
        let is_beside =
            (bar.left as f32) < right + 3.0 * self.pitch && bar.right as f32 > left - 3.0 * self.pitch;
        let is_serifs = (bar.len() as f32) < 9.0 * self.pitch && rise < 1.05 && self.is_amid_letters(line, x);
        if is_beside && rise < -0.05 || is_serifs {
            self.lines[line].runs.push(bar);
        }
    }
}

/// Rows of three or more like marks, a pitch or two apart.
fn rows_of_marks(mut marks: Vec<&Blob>, slope: f32, height: f32, pitch: f32) -> Vec<Vec<&Blob>> {
    let level = |blob: &Blob| blob.y() - slope * blob.x();
    marks.retain(|blob| blob.area as f32 > 0.015 * height * pitch && blob.width() < 1.2 * pitch);
    marks.sort_by(|a, b| level(a).total_cmp(&level(b)));
    let mut rows: Vec<Vec<&Blob>> =
        marks.chunk_by(|a, b| level(b) - level(a) < 0.45 * height).map(<[_]>::to_vec).collect();
    rows.retain_mut(|row| {
        row.sort_by_key(|blob| blob.left);
        let steps = row.windows(2).map(|pair| (pair[1].x() - pair[0].x()) / pitch).filter(|&step| step > 0.2);
        let in_step = steps.clone().filter(|&step| step < 2.5 && (step - step.round()).abs() < 0.13).count();
        in_step >= 2 && 3 * in_step >= 2 * steps.count()
    });
    rows
}

/// Dashes and equals signs are centred a little below half the letters' height; dots stand on the baseline.
fn baseline_of_marks(marks: &[&Blob], slope: f32, height: f32) -> Baseline {
    let level = |blob: &&Blob| {
        let is_dash = blob.width() > 1.8 * blob.height();
        (if is_dash { blob.y() + LETTER * height } else { blob.bottom as f32 }) - slope * blob.x()
    };
    let levels: Vec<f32> = marks.iter().map(level).collect();
    let usual = median(levels.iter().copied()).unwrap_or(0.0);
    let near: Vec<f32> = levels.into_iter().filter(|level| (level - usual).abs() < 0.45 * height).collect();
    Baseline::straight(near.iter().sum::<f32>() / near.len().max(1) as f32, slope)
}
