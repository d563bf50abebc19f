use glyphwalk_model::Grey;

use super::bits::{LEVELS, mask_under};

/// Ink from `left` up to but not including `right`, in one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Run {
    pub y: u32,
    pub left: u32,
    pub right: u32,
}

impl Run {
    pub(crate) fn len(self) -> u32 {
        self.right - self.left
    }

    pub(crate) fn middle(self) -> f32 {
        (self.left + self.right) as f32 / 2.0
    }

    pub(crate) fn levels(self, picture: &Grey) -> &[u8] {
        &picture.row(self.y as usize)[self.left as usize..self.right as usize]
    }

    /// Its part between two columns.
    pub(crate) fn within(self, left: u32, right: u32) -> Option<Self> {
        Some(Self { left: self.left.max(left), right: self.right.min(right), ..self })
            .filter(|run| run.left < run.right)
    }
}

/// All pixels under the threshold, in reading order.
pub(super) fn runs_under(picture: &Grey, threshold: u8) -> Vec<Run> {
    let mut runs = Vec::new();
    for y in 0..picture.height() {
        let (mut start, mut carry) = (None, 0);
        for (first, levels) in (0..).step_by(64).zip(picture.row(y).chunks(64).chain([&[][..]])) {
            let word =
                levels.chunks(LEVELS).rfold(0, |word, levels| word << LEVELS | mask_under(levels, threshold));
            let mut edges = word ^ (word << 1 | carry);
            carry = word >> 63;
            while edges != 0 {
                let x = first + edges.trailing_zeros();
                edges &= edges - 1;
                match start.take() {
                    Some(left) => runs.push(Run { y: y as u32, left, right: x }),
                    None => start = Some(x),
                }
            }
        }
    }
    runs
}

/// The same ink with rows and columns exchanged. Both are in reading order.
pub(crate) fn transposed(runs: &[Run]) -> Vec<Run> {
    let first = runs.iter().map(|run| run.left).min().unwrap_or(0);
    let width = runs.iter().map(|run| run.right).max().unwrap_or(0) - first;
    let (mut open, mut columns) = (vec![0..0; width as usize], Vec::new());
    for run in runs {
        for (x, rows) in (run.left..run.right).zip(&mut open[(run.left - first) as usize..]) {
            if rows.end != run.y {
                columns.push(Run { y: x, left: rows.start, right: rows.end });
                rows.start = run.y;
            }
            rows.end = run.y + 1;
        }
    }
    columns.extend((first..).zip(open).map(|(x, rows)| Run { y: x, left: rows.start, right: rows.end }));
    columns.retain(|run| run.left < run.right);
    columns.sort_unstable();
    columns
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn transposed_runs_are_those_of_the_transposed_picture() {
        let level = |x: usize, y: usize| ((x * x + 3 * y) % 7 * 40) as u8;
        let [runs, turned] = [Grey::from_fn(128, 70, level), Grey::from_fn(70, 128, |x, y| level(y, x))]
            .map(|picture| runs_under(&picture, 130));
        assert!(runs.len() > 1000 && transposed(&runs) == turned);
    }
}
