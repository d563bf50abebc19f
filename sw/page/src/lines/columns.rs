//! Finds the gutters that part a page into columns, and puts the parts in reading order.
//!
//! A gap that runs down the page may also lie between the fields of a listing, a receipt or a table, whose lines
//! must stay whole. So it is a gutter only if the print on its two sides was plainly set apart.

use std::ops::Range;

use super::Gauge;
use crate::boxes::{Bounds, union};
use crate::statistics::{best_by, median, quantile};

/// Fewer lines than this make no column.
const LEAST_LINES: usize = 4;
/// A column of running text is at least this many letter heights wide, which is about twenty letters.
const NARROWEST: f32 = 11.0;

/// Divides `area` among the columns, in reading order. `words` are the boxes of letters that no wide gap parts.
/// `count` is the number of columns, if the user has given it.
pub(super) fn find(area: [f32; 4], words: &[[f32; 4]], page: Gauge, count: Option<usize>) -> Vec<[f32; 4]> {
    let holds = |word: &&[f32; 4]| crate::boxes::holds(area, word.x(), word.y());
    let mut words = Vec::from_iter(words.iter().filter(holds).copied());
    words.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let print = words.iter().copied().reduce(union).unwrap_or(area);
    let (mut gutters, mut tried, height) =
        (Vec::new(), print[0] + NARROWEST / 2.0 * page.height, page.height);
    for flush in words.windows(LEAST_LINES).filter(|_| count != Some(1)) {
        let edge = flush[0][0];
        if edge < tried || flush[LEAST_LINES - 1][0] - edge > 0.4 * height {
            continue;
        }
        tried = edge + 0.8 * height;
        let x = edge - 0.5 * height;
        let mut crossing = Vec::from_iter(
            words
                .iter()
                .filter(|word| word[0] < x && word[2] > x - 0.3 * height)
                .map(|word| (word[1], word[3])),
        );
        crossing.extend([(area[1], area[1]), (area[3], area[3])]);
        crossing.sort_by(|a, b| a.0.total_cmp(&b.0));
        for pair in crossing.windows(2).filter(|pair| pair[1].0 - pair[0].1 > LEAST_LINES as f32 * height) {
            let rows = without_tables(pair[0].1..pair[1].0, &words, edge, height);
            let beside = words.iter().filter(|word| rows.contains(&word.y()));
            let (left, right): (Vec<[f32; 4]>, Vec<[f32; 4]>) = beside.partition(|word| word[0] < x);
            let starts = right.iter().take_while(|word| word[0] < edge + height).count();
            let score = match count {
                Some(count) => Some(
                    starts as f32
                        / (1.0 + (((x - print[0]) / print.width() * count as f32 - 1.0) / 0.15).powi(2)),
                ),
                None => are_apart(&left, &right, starts, page).then_some(starts as f32),
            };
            gutters.extend(
                score.filter(|_| starts >= LEAST_LINES).map(|score| (x, rows.start, rows.end, score)),
            );
        }
    }
    let Some((x, top, bottom, _)) = best_by(gutters, |gutter| gutter.3) else { return vec![area] };
    let parts = [
        [area[0], area[1], area[2], top],
        [area[0], top, x, bottom],
        [x, top, area[2], bottom],
        [area[0], bottom, area[2], area[3]],
    ];
    let counts = [count.map(|_| 1), count.map(|_| 1), count.map(|count| count - 1), count.map(|_| 1)];
    let parts = parts.into_iter().zip(counts).filter(|(part, _)| part[1] < part[3]);
    parts.flat_map(|(part, count)| find(part, &words, page, count)).collect()
}

/// The rows of a gap beside an `edge`, less what lies over or under them behind a blank line and does not start at that edge.
fn without_tables(mut rows: Range<f32>, words: &[[f32; 4]], edge: f32, height: f32) -> Range<f32> {
    let mut beside = Vec::from_iter(words.iter().filter(|word| rows.contains(&word.y())).copied());
    beside.sort_by(|a, b| a[3].total_cmp(&b[3]));
    let parts = Vec::from_iter(beside.chunk_by(|upper, lower| lower[1] - upper[3] < 1.3 * height));
    let is_flush = |part: &&[[f32; 4]]| part.iter().any(|word| (word[0] - edge).abs() < 0.5 * height);
    let is_across = |part: &&[[f32; 4]]| part.iter().any(|word| word[0] > edge);
    let Some((first, last)) = parts.iter().position(is_flush).zip(parts.iter().rposition(is_flush)) else {
        return rows;
    };
    if let Some(part) = parts[..first].iter().rfind(|part| is_across(part)) {
        rows.start = part[part.len() - 1][3] + 0.5 * height;
    }
    if let Some(part) = parts[last + 1..].iter().find(|part| is_across(part)) {
        rows.end = part[0][1] - 0.5 * height;
    }
    rows
}

/// Whether the print on two sides of a gap was set apart. The first `starts` of `right` start at the gap.
fn are_apart(left: &[[f32; 4]], right: &[[f32; 4]], starts: usize, page: Gauge) -> bool {
    let (starts, height) = (&right[..starts], page.height);
    let is_level = |a: &[f32; 4], b: &[f32; 4], within: f32| (a[3] - b[3]).abs() < within * height;
    let ends = Vec::from_iter(
        left.iter()
            .filter(|word| !left.iter().any(|other| other[0] > word[0] && is_level(word, other, 0.5)))
            .copied(),
    );
    let [Some(one), Some(other)] = [left, right].map(|words| words.iter().copied().reduce(union)) else {
        return false;
    };
    let are_alike = |a: f32, b: f32, least: f32| a.min(b) > least.max(0.6 * a.max(b));
    if ends.len() < LEAST_LINES || one.width().min(other.width()) < NARROWEST * height {
        return false;
    }
    let staggered = starts.iter().filter(|word| {
        !ends.iter().any(|end| is_level(word, end, 0.2)) && ends.iter().any(|end| is_level(word, end, 1.0))
    });
    // A loosely justified line is in several parts.
    let [before, after] =
        [&ends[..], starts].map(|words| quantile(words.iter().map(|word| word.width()), 0.7).unwrap_or(0.0));
    let is_prose = are_alike(before, after, page.pitch.map_or(NARROWEST * height, |pitch| 20.0 * pitch))
        && page.pitch.is_none_or(|pitch| other[0] - one[2] > 2.5 * pitch);
    let are_as_full = 4 * starts.len().min(ends.len()) > 3 * starts.len().max(ends.len());
    // Two listings that were pasted side by side do not share a grid.
    let is_pasted = page.pitch.is_some_and(|pitch| {
        let cells =
            (median(starts.iter().map(|word| word[0])).unwrap_or(0.0) - left[LEAST_LINES - 1][0]) / pitch;
        (cells - cells.round()).abs() > 0.25
            && are_alike(one.width(), other.width(), 24.0 * pitch)
            && are_as_full
    });
    let is_staggered = 3 * staggered.count() > 2 * starts.len()
        && page.pitch.is_none_or(|pitch| one.width() > 20.0 * pitch && are_as_full);
    is_staggered || is_prose || is_pasted
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Under a heading, ten lines that each have fields of these lefts, widths and drops.
    fn parts(fields: &[(f32, f32, f32)], count: Option<usize>) -> usize {
        let line = |row: u8| {
            let y = 100.0 + 40.0 * f32::from(row);
            fields.iter().map(move |&(left, width, drop)| [left, y + drop, left + width, y + drop + 20.0])
        };
        let words = Vec::from_iter((0..10).flat_map(line).chain([[200.0, 20.0, 800.0, 50.0]]));
        find([0.0, 0.0, 2000.0, 2000.0], &words, Gauge { height: 20.0, ..Gauge::default() }, count).len()
    }

    #[test]
    fn prose_and_staggered_listings_are_parted_and_aligned_fields_are_not() {
        let listing =
            |drop| [(0.0, 80.0, 0.0), (200.0, 150.0, 0.0), (500.0, 80.0, drop), (700.0, 150.0, drop)];
        assert_eq!(parts(&[(0.0, 450.0, 0.0), (500.0, 450.0, 0.0)], None), 3);
        assert_eq!(parts(&[(0.0, 450.0, 0.0), (500.0, 450.0, 0.0)], Some(1)), 1);
        assert_eq!(
            (parts(&listing(12.0), None), parts(&listing(0.0), None), parts(&listing(0.0), Some(2))),
            (3, 1, 3)
        );
    }

    #[test]
    fn two_columns_end_where_a_table_starts_under_them() {
        let line =
            |top: f32, fields: [(f32, f32); 2]| fields.map(|(left, right)| [left, top, right, top + 20.0]);
        let prose = (0..8u8).flat_map(|row| line(30.0 * f32::from(row), [(0.0, 450.0), (500.0, 950.0)]));
        let table =
            (0..2u8).flat_map(|row| line(280.0 + 30.0 * f32::from(row), [(0.0, 200.0), (800.0, 950.0)]));
        let page = Gauge { height: 20.0, ..Gauge::default() };
        let parts = find([0.0, 0.0, 1000.0, 1000.0], &Vec::from_iter(prose.chain(table)), page, None);
        assert!(matches!(parts[..], [_, _, [0.0, 230.0..280.0, 1000.0, 1000.0]]), "{parts:?}");
    }
}
