//! From a page's blobs to its columns, their lines, and the phrases of each line.

mod baseline;
mod chain;
mod claim;
mod columns;
mod gauge;
mod leading;
mod phrases;
mod rows;
mod underlines;

use glyphwalk_model::Grey;

use crate::boxes::{Bounds, holds, overlap, shared_height, union};
use crate::geometry::Flow;
use crate::ink::{Blob, FAINT, LARGEST_LETTER, LEAST_LETTER};
use crate::lattice::Phrase;
use crate::statistics::best_by;
pub(crate) use baseline::Baseline;
use chain::REACH;
pub(crate) use chain::chains;
pub use gauge::Gauge;
use leading::Leading;
use rows::Row;

/// A blob with less area than this, in letter heights squared, says nothing of a row. A light full stop has twice as much.
const SPECK: f32 = 0.008;

/// What the stages share about a level page.
#[derive(Debug, Default)]
pub(crate) struct Sheet {
    /// The page on white ground.
    pub picture: Grey,
    pub flow: Flow,
    /// How far its lines still fall for each pixel to the right.
    pub slope: f32,
    /// The size and the contrast of a typical blob.
    pub size: f32,
    pub peak: f32,
}

/// Phrases that stand level with each other in one column.
#[derive(Debug)]
pub struct Line {
    /// From left to right; never empty.
    pub phrases: Vec<Phrase>,
    /// Which of the page's columns it is in, in reading order. What spans several is a column too.
    pub column: usize,
    /// How far down the page its baseline is, with the tilt taken out.
    pub level: f32,
}

impl Sheet {
    fn is_faint(&self, blob: &Blob) -> bool {
        f32::from(blob.peak) <= FAINT * self.peak
    }

    fn may_be_letter(&self, blob: &Blob) -> bool {
        blob.height() >= LEAST_LETTER.max(0.3 * self.size).min(0.7 * self.size)
            && blob.height() < 2.0 * LARGEST_LETTER
            && blob.area as f32 > 0.035 * blob.height().powi(2)
            && !(blob.is_dot() && blob.side() < 0.5 * self.size)
    }

    /// A blob's box as it would lie on a page with no tilt, either way.
    pub(crate) fn squared(&self, blob: &Blob) -> [f32; 4] {
        let ([left, top, right, bottom], lean) = (self.flow.levelled(blob), self.slope * blob.y());
        [left + lean, top, right + lean, bottom]
    }

    /// Whitens a rule and its soft edges, so that no frame shows them.
    fn erase(&mut self, rule: &Blob) {
        let (across, down) = if rule.width() > rule.height() { (0, 1) } else { (1, 0) };
        let (width, height) = (self.picture.width(), self.picture.height());
        for run in &rule.runs {
            let columns = (run.left as usize).saturating_sub(across)..width.min(run.right as usize + across);
            for y in (run.y as usize).saturating_sub(down)..height.min(run.y as usize + down + 1) {
                self.picture.row_mut(y)[columns.clone()].fill(u8::MAX);
            }
        }
    }
}

/// What [`find`] finds.
pub(crate) struct Found {
    pub gauge: Gauge,
    pub lines: Vec<Line>,
    /// The blobs that are in no line.
    pub strays: Vec<Blob>,
    pub rules: Vec<Blob>,
}

/// `pitch` and `columns` are the user's, if given. Rules and underlines are erased from the sheet.
pub(crate) fn find(
    sheet: &mut Sheet,
    mut blobs: Vec<Blob>,
    mut rules: Vec<Blob>,
    pitch: Option<f32>,
    columns: Option<usize>,
) -> Option<Found> {
    let (gauge, words) = gauge::survey(sheet, &blobs, pitch)?;
    let (mut lines, mut strays, mut underlines) = (Vec::new(), Vec::new(), Vec::new());
    let everywhere = [f32::MIN, f32::MIN, f32::MAX, f32::MAX];
    for (column, area) in columns::find(everywhere, &words, gauge, columns).into_iter().enumerate() {
        let is_inside = |blob: &Blob| holds(area, sheet.squared(blob).x(), sheet.squared(blob).y());
        let inside = blobs.extract_if(.., |blob| is_inside(blob)).collect();
        let (mut rows, loose) = rows::find(inside, sheet, gauge);
        strays.extend(claim::claim(&mut rows, loose, sheet, gauge));
        for rule in std::mem::take(&mut rules) {
            match underscored_row(&rows, &rule, sheet).filter(|_| is_inside(&rule)) {
                Some(row) => rows[row].blobs.push(rule),
                None => rules.push(rule),
            }
        }
        let (mut own, leading) = (Vec::<Line>::new(), Leading::of(&rows, gauge));
        for mut row in rows {
            let width = gauge.pitch.unwrap_or(gauge.height) * row.height / gauge.height;
            let under = underlines::extract(&mut row, sheet, width);
            let level = leading.as_ref().and_then(|leading| leading.level_of(&row));
            add_row(&mut own, phrases::of(row, level, &under, &rules, sheet, gauge), column);
            underlines.extend(under);
        }
        own.iter_mut().for_each(|line| line.phrases.sort_by(|a, b| a.band[0].total_cmp(&b.band[0])));
        own.sort_by(|a, b| a.level.total_cmp(&b.level));
        lines.extend(own);
    }
    rules.iter().chain(&underlines).for_each(|rule| sheet.erase(rule));
    Some(Found { gauge, lines, strays, rules })
}

/// The strays that stand side by side as the letters of a word do.
pub(crate) fn count_fine_print(strays: &[Blob], sheet: &Sheet) -> usize {
    let is_letter =
        |blob: &&Blob| blob.height() >= LEAST_LETTER - 1.0 && !blob.is_dot() && !sheet.is_faint(blob);
    let boxes = Vec::from_iter(strays.iter().filter(is_letter).map(|blob| sheet.flow.levelled(blob)));
    chains(&boxes, 0.0).iter().map(Vec::len).filter(|&letters| letters >= 4).sum()
}

/// The row of which a level rule is the underline, or a run of underscores. A table's rules run on past their letters.
fn underscored_row(rows: &[Row], rule: &Blob, sheet: &Sheet) -> Option<usize> {
    let (ink, width) = (sheet.flow.levelled(rule), sheet.picture.width() as f32);
    let is_inside =
        (2.0 * rule.height()..0.9 * width).contains(&rule.width()) && ink[0] > 1.0 && ink[2] < width - 1.0;
    let (index, _) =
        claim::owner(rows, ink, 0.0).filter(|(_, rise)| is_inside && (-0.45..0.0).contains(rise))?;
    let row = &rows[index];
    let near_ends = [ink[0], ink[2]].into_iter().filter(|&x| row.gap_to(x, x) < REACH * row.height).count();
    let is_bare = row.gap_to(ink[0] + row.height / 2.0, ink[2] - row.height / 2.0) > 0.0;
    (near_ends + usize::from(is_bare) >= 2).then_some(index)
}

/// A row joins the line that it stands level with, as a till's tall total joins its label.
fn add_row(lines: &mut Vec<Line>, phrases: Vec<Phrase>, column: usize) {
    let Some(band) = phrases.iter().map(|phrase| phrase.band).reduce(union) else { return };
    let shared = |line: &Line| {
        let nearest = best_by(&line.phrases, |other| overlap(other.band, band).0);
        nearest.map_or(0.0, |other| shared_height(other.band, band))
    };
    // Across a crease, the fields of one line may hardly be level.
    let is_beside = |other: &Phrase| phrases.iter().all(|own| overlap(own.band, other.band).0 < 0.0);
    let is_level = |line: &Line| shared(line) > if line.phrases.iter().all(is_beside) { 0.25 } else { 0.55 };
    let near = (0..lines.len()).filter(|&line| (lines[line].level - band[3]).abs() < 4.0 * band.height());
    match best_by(near, |line| shared(&lines[line])).filter(|&line| is_level(&lines[line])) {
        Some(line) => lines[line].phrases.extend(phrases),
        None => lines.push(Line { level: phrases[phrases.len() / 2].band[3], phrases, column }),
    }
}
