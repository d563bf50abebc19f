//! Where glyphs and lines stand in the text: their columns, and the blank lines between them.

use glyphwalk_page::statistics::quantile;
use glyphwalk_page::{Layout, Line};

use crate::sheet::Letter;

/// Single spacing is near this many pitches, so lines that are never closer than 1.75 times that have blank lines between.
pub(crate) const SINGLE_SPACING: f32 = 1.8;
/// The mean width of a letter of proportional type, in heights of capitals.
const MEAN_WIDTH: f32 = 0.68;

/// The width of a column of the text, in the level picture's pixels.
pub(crate) fn column_width(layout: &Layout) -> f32 {
    layout.gauge.pitch.unwrap_or(MEAN_WIDTH * layout.gauge.height)
}

/// The least distance that lines at these levels commonly keep.
pub(crate) fn line_spacing(levels: &[f32], layout: &Layout) -> f32 {
    let pitch = layout.gauge.pitch.unwrap_or(1.2 * layout.gauge.height).max(0.9 * layout.gauge.height);
    let gaps = levels.windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 1.1 * layout.gauge.height);
    let Some(small) = quantile(gaps.clone(), 0.1) else { return SINGLE_SPACING * pitch };
    let spacing = quantile(gaps.filter(|&gap| gap < 1.2 * small), 0.5).unwrap_or(small);
    let singles = spacing / (SINGLE_SPACING * pitch);
    if singles > 1.75 { spacing / singles.round() } else { spacing }
}

/// The column of each letter of some lines that share a margin, from 0. `width_of` gives a letter's characters.
///
/// Fixed-pitch print keeps its exact columns. Other print starts in the column under it, and its words stay
/// one blank apart whatever their size.
pub(crate) fn columns(
    lines: &[(&Line, Vec<&Letter>)],
    layout: &Layout,
    width_of: impl Fn(&Letter) -> usize,
) -> Vec<Vec<usize>> {
    let (pitch, is_on_grid) = (column_width(layout), |letter: &Letter| {
        letter.edge.pitch.is_some() && letter.edge.pitch == layout.gauge.pitch
    });
    let starts = lines.iter().flat_map(|(line, letters)| {
        letters
            .iter()
            .filter(|letter| is_on_grid(letter))
            .take(5)
            .map(|letter| (letter.edge.middle, line.level))
    });
    let margin = layout.gauge.pitch.map(|pitch| layout.margin(&Vec::from_iter(starts), pitch));
    let left = lines
        .iter()
        .map(|(line, letters)| layout.squared_x(letters[0].edge.advance.start, line.level))
        .fold(f32::MAX, f32::min);
    let of_line = |(line, letters): &(&Line, Vec<&Letter>)| {
        let under = |letter: &Letter| match margin {
            Some(margin) => {
                ((letter.edge.middle - letter.edge.pitch.unwrap_or(pitch) / 2.0 - margin.origin(line.level))
                    / pitch
                    + 0.5)
                    .round() as i64
            }
            None => ((layout.squared_x(letter.edge.advance.start, line.level) - left) / pitch + 0.25) as i64,
        };
        let (mut columns, mut keeps_count) = (vec![under(letters[0])], is_on_grid(letters[0]));
        for pair in letters.windows(2) {
            let (last, next) = (&pair[0].edge, &pair[1].edge);
            let after = columns[columns.len() - 1] + width_of(pair[0]) as i64;
            let gap = match last.pitch.zip(next.pitch) {
                Some((one, other)) => (next.middle - last.middle - one.midpoint(other)) / one.min(other),
                None => (next.advance.start - last.advance.end) / (1.4 * last.height),
            };
            let blanks = if pair[1].after_blank { (gap.round() as i64).max(1) } else { 0 };
            keeps_count &= is_on_grid(pair[1]);
            columns.push(if blanks < 2 || keeps_count && blanks < 8 {
                after + blanks
            } else {
                under(pair[1]).max(after + 1)
            });
        }
        columns
    };
    let columns = Vec::from_iter(lines.iter().map(of_line));
    let least = columns.iter().map(|line| line[0]).min().unwrap_or(0);
    columns
        .into_iter()
        .map(|line| line.into_iter().map(|column| (column - least) as usize).collect())
        .collect()
}
