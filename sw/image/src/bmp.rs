use std::io::Cursor;

use image::codecs::bmp::BmpDecoder;
use image::{ImageDecoder, ImageError};

use super::limits::check_size;
use super::page::{Density, Stored, Unit};
use super::samples::{Alpha, Colour, Layout};
use super::transform::Orientation;
use super::{Cause, zeroed};

pub fn decode(bytes: &[u8]) -> Result<Stored, Cause> {
    let describe = |error: ImageError| format!("the BMP is damaged or cut short: {error}");
    let decoder = BmpDecoder::new(Cursor::new(bytes)).map_err(describe)?;
    let (width, height) = decoder.dimensions();
    let (width, height) = (width as usize, height as usize);
    check_size(width, height)?;
    let layout = match decoder.color_type().channel_count() {
        1 => Layout::opaque(Colour::Light, 8),
        3 => Layout::opaque(Colour::Rgb, 8),
        _ => Layout::new(Colour::Rgb, Alpha::Straight, 4, 8),
    };
    let mut samples = zeroed(layout.row_bytes(width) * height);
    decoder.read_image(&mut samples).map_err(describe)?;
    let grey = layout.picture(&samples, width, height);
    Ok(Stored { grey, orientation: Orientation::default(), density: density(bytes) })
}

fn density(bytes: &[u8]) -> Option<Density> {
    let field = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
    // The oldest header, of 12 bytes, has none.
    field(14).filter(|&header_bytes| header_bytes >= 40)?;
    Some(Density { across: field(38)?.into(), down: field(42)?.into(), unit: Unit::Metre })
}
