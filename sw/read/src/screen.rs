//! From the characters of a screen's cells to text.

use glyphwalk_infer::{Character, Stage};
use glyphwalk_model::screen::Grid;
use glyphwalk_model::{FrameSize, Model};

use crate::{Block, BlockKind, Glyph, Line, PageText, Rect};

/// What a reject shows as if it resembles nothing.
const NO_GUESS: &str = "\u{fffd}";
/// More rejects than one in so many characters mean that the grid or the face is wrong. With the right ones, blurred
/// and noisy screens have under one in thirty.
const DOUBTFUL: usize = 10;

/// A picture's text, with its columns and rows counted from the grid's first cell.
pub fn screen_text(model: &Model, grid: Grid, picture: FrameSize, rows: &[Vec<Character>]) -> PageText {
    let (mut lines, mut next_row) = (Vec::new(), 0);
    for (row, characters) in rows.iter().enumerate() {
        let glyph = |(column, character): (usize, &Character)| {
            let (x, y) = grid.corner(column, row);
            Glyph {
                text: if character.class == 0 { NO_GUESS } else { model.label(character.class) }.into(),
                column,
                block: 0,
                bounds: Rect { x: x as u32, y: y as u32, width: grid.cell.width, height: grid.cell.height },
                // The core gives none.
                confidence: if character.rejected { 0.0 } else { 1.0 },
                runners_up: Vec::new(),
                stage: if character.voted { Stage::Second } else { Stage::First },
                rejected: character.rejected,
                underlined: false,
                corrected: false,
            }
        };
        let glyphs =
            Vec::from_iter(characters.iter().enumerate().filter(|(_, found)| !found.is_empty()).map(glyph));
        if !glyphs.is_empty() {
            lines.push(Line { blank_lines_before: row - next_row, glyphs });
            next_row = row + 1;
        }
    }
    let glyphs = lines.iter().flat_map(|line| &line.glyphs);
    let (count, rejects) = (glyphs.clone().count(), glyphs.filter(|glyph| glyph.rejected).count());
    let warning = (rejects * DOUBTFUL > count).then(|| {
        let frame = model.frame();
        format!("{rejects} of {count} characters are rejects; check that the grid is {grid}, and that the model, for cells of {frame}, is of this face")
    });
    let (FrameSize { width, height }, pitch) = (picture, grid.cell.width as f32);
    let bounds = lines.iter().flat_map(|line| &line.glyphs).map(|glyph| glyph.bounds).reduce(Rect::union);
    let blocks = Vec::from_iter(bounds.map(|bounds| Block { kind: BlockKind::Text, bounds }));
    PageText { width, height, pitch, lines, blocks, warnings: Vec::from_iter(warning), ..PageText::default() }
}
