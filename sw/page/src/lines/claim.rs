//! Gives each row its loose ink: whole blobs where it can, and their parts where rows touch.

use super::chain::{ALIKE, REACH, chains};
use super::rows::{MIDDLE, RISES, Row};
use super::{Gauge, SPECK, Sheet};
use crate::boxes::Bounds;
use crate::ink::{Blob, FAINT, Run, join};
use crate::statistics::{best_by, median};

/// A dash or an underscore is this many times as wide as it is high. A dot is round.
pub(super) const FLAT: f32 = 1.8;

/// Adds the rows that have only small marks, such as a row of dashes. Returns the blobs that no row takes.
pub(super) fn claim(rows: &mut Vec<Row>, mut loose: Vec<Blob>, sheet: &Sheet, page: Gauge) -> Vec<Blob> {
    for dot in add_rows_of_marks(rows, &loose, sheet, page) {
        remove_dotted_rule(dot, rows, &mut loose, sheet, page);
    }
    for row in 0..rows.len() {
        let (height, mut blobs) = (rows[row].height, std::mem::take(&mut rows[row].blobs));
        let is_shared =
            |blob: &mut Blob| blob.height() > 1.25 * height && bridges(rows, sheet.flow.levelled(blob));
        loose.extend(blobs.extract_if(.., is_shared));
        rows[row].blobs = blobs;
    }
    let mut strays = Vec::new();
    for blob in loose {
        let ink = sheet.flow.levelled(&blob);
        // A long flat stroke between rows is far likelier an underscore than an accent.
        let usual = if blob.width() > (FLAT * blob.height()).max(0.6 * page.height) { 0.0 } else { MIDDLE };
        let fits = |&(row, _): &(usize, f32)| {
            let height = rows[row].height;
            blob.height() <= 1.25 * height || blob.height() < ALIKE * height && !bridges(rows, ink)
        };
        if let Some((row, _)) = owner(rows, ink, usual).filter(fits) {
            rows[row].blobs.push(blob);
        } else if (page.height..12.0 * page.height).contains(&blob.height()) {
            strays.extend(share_out(rows, &blob, sheet));
        } else {
            strays.push(blob);
        }
    }
    strays
}

/// Removes the dots that are level with `dot`, also from the feet of the letters that stand on them.
fn remove_dotted_rule(dot: [f32; 4], rows: &mut [Row], loose: &mut Vec<Blob>, sheet: &Sheet, page: Gauge) {
    loose.retain(|blob| {
        let [_, top, _, bottom] = sheet.flow.levelled(blob);
        (top - dot[1]).abs().max((bottom - dot[3]).abs()) >= 0.12 * page.height
            || blob.width() >= page.height / 2.0
    });
    let ends_in_dot = |blob: &&mut Blob| (sheet.flow.levelled(blob)[3] - dot[3]).abs() < dot.height() / 2.0;
    for blob in rows.iter_mut().flat_map(|row| &mut row.blobs).filter(ends_in_dot) {
        let is_dot = |run: &Run| {
            run.y as f32 >= blob.bounds[3] - 0.75 * dot.height() && run.len() as f32 <= dot.width() + 1.0
        };
        if let Some(letter) =
            Blob::new(blob.runs.iter().copied().filter(|run| !is_dot(run)).collect(), blob.peak)
        {
            *blob = letter;
        }
    }
}

/// Whether some ink reaches into the middles of two rows.
fn bridges(rows: &[Row], [left, top, right, bottom]: [f32; 4]) -> bool {
    let [upper, lower] = [top, bottom]
        .map(|y| owner(rows, [left, y, right, y], MIDDLE).filter(|(_, rise)| (-0.15..1.15).contains(rise)));
    upper.zip(lower).is_some_and(|(upper, lower)| upper.0 != lower.0 && upper.1 > 0.08 && lower.1 < 0.6)
}

/// The row that some ink belongs to, and the ink's height over its baseline. Ink is expected at the height `usual`.
pub(super) fn owner(rows: &[Row], [left, top, right, bottom]: [f32; 4], usual: f32) -> Option<(usize, f32)> {
    let (x, y) = (left.midpoint(right), top.midpoint(bottom));
    let near = rows.iter().enumerate().filter(|(_, row)| (row.baseline.level() - y).abs() < 2.5 * row.height);
    let rises = near.map(|(index, row)| (index, (row.baseline.at(x) - y) / row.height));
    let gap = |row: usize| (rows[row].gap_to(left, right) / rows[row].height).max(0.0);
    // Away from its letters, a row takes only what lies between its baseline and its top.
    let is_within = |&(row, rise): &(usize, f32)| {
        RISES.contains(&rise) && ((-0.4..1.1).contains(&rise) || gap(row) < REACH)
    };
    best_by(rises.filter(is_within), |(row, rise)| {
        -(rise - usual).abs() - 0.1 * gap(row).min(5.0) - 0.2 / rows[row].letters.len() as f32
    })
}

/// Parts letters of two rows that touch. Returns what is left if it is most of the blob, as of a stamp or a scrawl.
fn share_out(rows: &mut [Row], blob: &Blob, sheet: &Sheet) -> Option<Blob> {
    let drop = blob.bounds[1] - sheet.flow.levelled(blob)[1];
    let (mut shares, mut given): (Vec<(usize, Vec<Run>)>, u32) = Default::default();
    for runs in blob.runs.chunk_by(|a, b| a.y == b.y) {
        let y = runs[0].y as f32 + 0.5 - drop;
        let is_amid = |&(row, _): &(usize, f32)| {
            rows[row].gap_to(blob.bounds[0], blob.bounds[2]) < REACH * rows[row].height
        };
        let Some((row, _)) = owner(rows, [blob.bounds[0], y, blob.bounds[2], y], MIDDLE).filter(is_amid)
        else {
            continue;
        };
        let runs = Vec::from_iter(runs.iter().copied().filter(|run| {
            rows[row].gap_to(run.left as f32, run.right as f32) < 2.0 * REACH * rows[row].height
        }));
        given += runs.iter().map(|run| run.len()).sum::<u32>();
        match shares.last_mut().filter(|share| share.0 == row) {
            Some(share) => share.1.extend(runs),
            None => shares.push((row, runs)),
        }
    }
    shares.into_iter().for_each(|(row, runs)| rows[row].blobs.extend(join(&runs, 1, &sheet.picture)));
    (2 * given < blob.area).then(|| blob.clone())
}

/// Like marks at even steps are a row, unless they are part of one. Returns a dot of each row of dots that is
/// finer than the type: those are a form's lines.
fn add_rows_of_marks(rows: &mut Vec<Row>, loose: &[Blob], sheet: &Sheet, page: Gauge) -> Vec<[f32; 4]> {
    let is_mark = |blob: &&Blob| {
        blob.height() < 0.85 * page.height
            && blob.area as f32 > SPECK * page.height.powi(2)
            && f32::from(blob.peak) > FAINT / 2.0 * sheet.peak
    };
    let marks = Vec::from_iter(loose.iter().filter(is_mark).map(|blob| sheet.flow.levelled(blob)));
    let mut dotted_rules = Vec::new();
    for chain in chains(&marks, REACH * page.height).into_iter().filter(|chain| chain.len() >= 3) {
        let steps = Vec::from_iter(chain.windows(2).map(|pair| marks[pair[1]][0] - marks[pair[0]][0]));
        let (step, mark) = (median(steps.iter().copied()).unwrap_or(0.0), marks[chain[chain.len() / 2]]);
        if 3 * steps.iter().filter(|own| (*own - step).abs() < 0.15 * step + 1.0).count()
            < 2 * steps.len() + 2
        {
            continue;
        }
        let is_centred = mark.width() > FLAT * mark.height() || mark.height() > 0.4 * page.height;
        match owner(rows, mark, MIDDLE) {
            Some((_, ..0.25)) if chain.len() > 10 && page.pitch.is_some_and(|pitch| step < 0.75 * pitch) => {
                dotted_rules.push(mark)
            }
            Some((_, rise)) if chain.len() < 6 || (-0.4..1.0).contains(&rise) => {}
            _ => {
                let level = if is_centred { mark.y() + MIDDLE * page.height } else { mark[3] };
                rows.push(Row::of_marks(chain.iter().map(|&at| marks[at]).collect(), level, page.height));
            }
        }
    }
    dotted_rules
}
