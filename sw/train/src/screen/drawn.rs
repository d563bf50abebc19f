//! What terminals draw without a font: lines and cursors.

use glyphwalk_model::{FrameSize, Grey};

use crate::font::{Rendering, draw};

/// Each with its arms, from the lowest bit: left, right, up and down.
const LINES: [(char, u8); 11] = [
    ('─', 0b0011),
    ('│', 0b1100),
    ('┌', 0b1010),
    ('┐', 0b1001),
    ('└', 0b0110),
    ('┘', 0b0101),
    ('├', 0b1110),
    ('┤', 0b1101),
    ('┬', 0b1011),
    ('┴', 0b0111),
    ('┼', 0b1111),
];

fn inked(cell: FrameSize, is_ink: impl Fn(i32, i32) -> bool) -> Grey {
    let is_inside = |x, y| (0..cell.width as i32).contains(&x) && (0..cell.height as i32).contains(&y);
    draw(cell, |x, y| f32::from(is_inside(x, y) && is_ink(x, y)))
}

/// Thin lines that meet in the cell's middle.
pub(super) fn lines(cell: FrameSize) -> Rendering {
    let thickness = (cell.height as i32 / 16).max(1);
    let middle = |side: u32| (side as i32 - thickness + 1) / 2..(side as i32 + thickness + 1) / 2;
    let (column, row) = (middle(cell.width), middle(cell.height));
    let line = |(symbol, arms): (char, u8)| {
        let has = |arm: u8| arms >> arm & 1 == 1;
        let is_ink = |x, y| {
            row.contains(&y) && (has(0) && x < column.end || has(1) && x >= column.start)
                || column.contains(&x) && (has(2) && y < row.end || has(3) && y >= row.start)
        };
        (symbol, inked(cell, is_ink))
    };
    LINES.into_iter().map(line).collect()
}

/// A hollow box, an underline and a bar. A solid block is only paper of another colour.
pub(super) fn cursors(cell: FrameSize) -> [Grey; 3] {
    let (width, height) = (cell.width as i32, cell.height as i32);
    [
        inked(cell, |x, y| x == 0 || y == 0 || x == width - 1 || y == height - 1),
        inked(cell, |_, y| y >= height - (height / 8).max(2)),
        inked(cell, |x, _| x < 2),
    ]
}

pub(super) fn nothing(cell: FrameSize) -> Grey {
    draw(cell, |_, _| 0.0)
}
