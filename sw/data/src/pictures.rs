//! A set's samples as grey pictures.

use std::borrow::Cow;

use glyphwalk_model::{FrameSize, Grey, Input, Model};

use super::{Content, Ink, Rows, Set, SetError, Values};

impl Set {
    /// Every sample as a picture with ink high: 0 is paper. Levels keep the file's range, if that fits a byte.
    pub fn pictures(&self) -> Result<Vec<Grey>, SetError> {
        self.pictures_like(None)
    }

    pub(super) fn pictures_for(&self, model: &Model) -> Result<Vec<Grey>, SetError> {
        self.pictures_like(match model.input() {
            Input::Image(preparation) => Some(preparation.size),
            Input::Features(_) => None,
            _ => Some(model.frame()),
        })
    }

    fn pictures_like(&self, likely: Option<FrameSize>) -> Result<Vec<Grey>, SetError> {
        let (mut pictures, usual) = match &self.content {
            Content::Files(pictures) => (pictures.clone(), Ink::Dark),
            Content::Rows(rows) => (self.unfold(rows, likely)?, Ink::Light),
        };
        if self.ink.unwrap_or_else(|| ink_of(&pictures, usual)) == Ink::Dark {
            pictures.iter_mut().flat_map(Grey::pixels_mut).for_each(|level| *level = !*level);
        }
        Ok(pictures)
    }

    /// Every sample's values as its file has them. Pictures must be of one size.
    #[doc(hidden)]
    pub fn as_rows(&self) -> Result<Cow<'_, Rows>, SetError> {
        let pictures = match &self.content {
            Content::Rows(rows) => return Ok(Cow::Borrowed(rows)),
            Content::Files(pictures) => pictures,
        };
        let shape = FrameSize::of(&pictures[0]);
        if let Some(odd) = pictures.iter().position(|own| FrameSize::of(own) != shape) {
            let (name, size, first) = (self.name_of(odd), FrameSize::of(&pictures[odd]), self.name_of(0));
            return Err(self.fault(format_args!(
                "{name} is {size} and {first} is {shape}, but all must be of one size"
            )));
        }
        let values = Values::Bytes(pictures.iter().flat_map(Grey::pixels).copied().collect());
        Ok(Cow::Owned(Rows { values, columns: shape.bits(), column_names: Vec::new(), shape: Some(shape) }))
    }

    /// Rows that state no shape have `likely`'s if they are of its length, and else are square.
    #[doc(hidden)]
    pub fn picture_size(&self, rows: &Rows, likely: Option<FrameSize>) -> Result<FrameSize, SetError> {
        let columns = rows.columns;
        rows.shape.or(likely.filter(|shape| shape.bits() == columns)).or(square(columns)).ok_or_else(|| {
            self.fault(format_args!("its rows of {columns} values are not square pictures: give --shape WxH"))
        })
    }

    fn unfold(&self, rows: &Rows, likely: Option<FrameSize>) -> Result<Vec<Grey>, SetError> {
        let (columns, shape) = (rows.columns, self.picture_size(rows, likely)?);
        let picture = |pixels| Grey::new(shape.width as usize, shape.height as usize, pixels);
        if let Values::Bytes(bytes) = &rows.values {
            return Ok(bytes.chunks(columns).map(|row| picture(row.to_vec())).collect());
        }
        self.refuse_missing_pixels(rows)?;
        Ok((0..self.len()).map(|sample| picture(as_bytes(&Vec::from_iter(rows.row(sample))))).collect())
    }

    /// Names the first sample that lacks a pixel.
    #[doc(hidden)]
    pub fn refuse_missing_pixels(&self, rows: &Rows) -> Result<(), SetError> {
        match rows.values.range(0..rows.values.len()).position(|level| !level.is_finite()) {
            Some(at) => {
                Err(self.fault(format_args!("{}: a pixel is missing", self.name_of(at / rows.columns))))
            }
            None => Ok(()),
        }
    }
}

pub(super) fn square(pixels: usize) -> Option<FrameSize> {
    let side = pixels.isqrt();
    (side * side == pixels && side > 0).then_some(FrameSize::new(side as u32, side as u32))
}

fn as_bytes(levels: &[f64]) -> Vec<u8> {
    let least = levels.iter().copied().fold(f64::MAX, f64::min);
    let most = levels.iter().copied().fold(f64::MIN, f64::max);
    levels.iter().map(|level| ((level - least) / (most - least) * 255.0).round() as u8).collect()
}

/// What is `usual` for the kind of file, unless three quarters of the pictures' rims would then be ink.
fn ink_of(pictures: &[Grey], usual: Ink) -> Ink {
    let (mut light, mut all) = (0, 0);
    for picture in pictures {
        let levels = picture.pixels().iter().map(|&level| u16::from(level));
        let (least, most) =
            levels.fold((u16::MAX, 0), |(least, most), level| (least.min(level), most.max(level)));
        if least < most {
            let (right, bottom) = (picture.width() - 1, picture.height() - 1);
            let sides = (0..=bottom).flat_map(|y| [picture.at(0, y), picture.at(right, y)]);
            for level in sides.chain(picture.row(0).iter().chain(picture.row(bottom)).copied()) {
                light += u64::from(2 * u16::from(level) > least + most);
                all += 1;
            }
        }
    }
    match usual {
        Ink::Dark if 4 * light < all => Ink::Light,
        Ink::Light if 4 * light > 3 * all => Ink::Dark,
        usual => usual,
    }
}
