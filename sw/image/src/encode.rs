use glyphwalk_model::Grey;
use image::codecs::png::PngEncoder;
use image::{ExtendedColorType, ImageEncoder};

/// The picture as a PNG file.
///
/// # Panics
/// If it has no pixels.
pub fn png_of(picture: &Grey) -> Vec<u8> {
    let mut png = Vec::new();
    PngEncoder::new(&mut png)
        .write_image(picture.pixels(), picture.width() as u32, picture.height() as u32, ExtendedColorType::L8)
        .expect("a grey picture can always be encoded");
    png
}
