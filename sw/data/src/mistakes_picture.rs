//! One picture of the glyphs that a model got wrong.

use ab_glyph::{Font, FontRef, ScaleFont, point};
use glyphwalk_model::preparation::Preparation;
use glyphwalk_model::{FrameSize, Grey, Model};

use super::{Evaluation, Set, SetError};

const GLYPH: usize = 56;
const MARGIN: usize = 8;
const CAPTION: usize = 16;
const CELL: (usize, usize) = (GLYPH + 2 * MARGIN, GLYPH + CAPTION + 2 * MARGIN);
const COLUMNS: usize = 16;

impl Evaluation {
    /// [`Evaluation::picture`] shows no more mistakes than this.
    pub const MOST_PICTURED: usize = 1024;

    /// A PNG of the mistakes by label, each over `label→guess`, with `?` after a rejected guess.
    pub fn picture(&self, set: &Set, model: &Model) -> Result<Vec<u8>, SetError> {
        let pictures = set.pictures_for(model)?;
        let mut mistakes = Vec::from_iter(self.mistakes.iter().take(Self::MOST_PICTURED));
        mistakes.sort_by_key(|mistake| (mistake.label, mistake.guess));
        let (columns, rows) = (mistakes.len().clamp(1, COLUMNS), mistakes.len().div_ceil(COLUMNS).max(1));
        let mut picture = Grey::filled(columns * CELL.0, rows * CELL.1, u8::MAX);
        let fitted = Preparation::plain(FrameSize::new(GLYPH as u32, GLYPH as u32));
        let font = FontRef::try_from_slice(dejavu::sans_mono::regular()).expect("the bundled font is valid");
        for (place, mistake) in mistakes.iter().enumerate() {
            let (left, top) = (place % COLUMNS * CELL.0, place / COLUMNS * CELL.1 + MARGIN);
            let pose = fitted.pose(&pictures[mistake.sample]);
            for y in 0..GLYPH {
                for (x, level) in picture.row_mut(top + y)[left + MARGIN..][..GLYPH].iter_mut().enumerate() {
                    // Paper is a little grey, to show where the picture ends.
                    *level = ((255.0 - pose.level(x as f32, y as f32)) * 0.94) as u8;
                }
            }
            let guess = mistake.guess.map_or("", |guess| &self.classes[guess]);
            let caption =
                format!("{}→{guess}{}", self.classes[mistake.label], if mistake.rejected { "?" } else { "" });
            write(&mut picture, &font, &caption, (left, top + GLYPH));
        }
        Ok(glyphwalk_image::png_of(&picture))
    }
}

/// Centres the text in a cell's width, and makes it smaller if it must.
fn write(picture: &mut Grey, font: &FontRef<'_>, text: &str, (left, top): (usize, usize)) {
    let advance = font.as_scaled(1.0).h_advance(font.glyph_id('0'));
    let length = advance * text.chars().count() as f32;
    let size = (CAPTION as f32).min((CELL.0 - 2) as f32 / length);
    for (place, symbol) in text.chars().enumerate() {
        let x = (left + CELL.0 / 2) as f32 + size * (place as f32 * advance - length / 2.0);
        let glyph =
            font.glyph_id(symbol).with_scale_and_position(size, point(x, (top + CAPTION) as f32 - 1.0));
        let Some(outline) = font.outline_glyph(glyph) else { continue };
        let corner = outline.px_bounds().min;
        outline.draw(|x, y, cover| {
            let (x, y) = ((corner.x + x as f32) as usize, (corner.y + y as f32) as usize);
            if x < picture.width() && y < picture.height() {
                let level = &mut picture.row_mut(y)[x];
                *level = (*level).min((255.0 * (1.0 - cover)) as u8);
            }
        });
    }
}
