use std::io::{Cursor, ErrorKind};

use glyphwalk_model::Grey;
use png::{ColorType, DecodingError, Info, Transformations};

use super::limits::check_size;
use super::page::{Density, Stored, Unit};
use super::samples::{Alpha, Colour, Layout, luma};
use super::transform::mix;
use super::{Cause, zeroed};

pub fn decode(bytes: &[u8]) -> Result<Stored, Cause> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let header = decoder.read_header_info().map_err(describe)?;
    let (width, height) = (header.width as usize, header.height as usize);
    check_size(width, height)?;
    let mut reader = decoder.read_info().map_err(describe)?;
    if reader.info().trns.is_some() && reader.info().color_type != ColorType::Indexed {
        // One colour is transparent. That is rare enough to start again, and have it made a channel.
        let mut decoder = png::Decoder::new(Cursor::new(bytes));
        decoder.set_transformations(Transformations::ALPHA);
        reader = decoder.read_info().map_err(describe)?;
    }

    let (kind, depth) = reader.output_color_type();
    let (colour, alpha) = match kind {
        ColorType::Grayscale => (Colour::Light, Alpha::None),
        ColorType::GrayscaleAlpha => (Colour::Light, Alpha::Straight),
        ColorType::Rgb => (Colour::Rgb, Alpha::None),
        ColorType::Rgba => (Colour::Rgb, Alpha::Straight),
        ColorType::Indexed => (palette(reader.info())?, Alpha::None),
    };
    let layout = Layout::new(colour, alpha, kind.samples(), depth as usize);
    let grey = if layout.is_grey() || reader.info().interlaced {
        let mut samples = zeroed(layout.row_bytes(width) * height);
        reader.next_frame(&mut samples).map_err(describe)?;
        if layout.is_grey() {
            Grey::new(width, height, samples)
        } else {
            layout.picture(&samples, width, height)
        }
    } else {
        let mut pixels = zeroed(width * height);
        for grey in pixels.chunks_exact_mut(width) {
            layout.convert(reader.next_row().map_err(describe)?.ok_or(CUT_SHORT)?.data(), grey);
        }
        // The last rows are not known to be sound until their chunk's checksum is read.
        reader.next_row().map_err(describe)?;
        Grey::new(width, height, pixels)
    };

    let info = reader.info();
    let density = info.pixel_dims.map(|dims| Density {
        across: dims.xppu.into(),
        down: dims.yppu.into(),
        unit: if dims.unit == png::Unit::Meter { Unit::Metre } else { Unit::Unknown },
    });
    let orientation = info.exif_metadata.as_deref().map(|exif| crate::tags::exif(exif).0).unwrap_or_default();
    Ok(Stored { grey, orientation, density })
}

fn palette(info: &Info) -> Result<Colour, Cause> {
    let colours = info.palette.as_deref().ok_or("the PNG lacks its palette")?.as_chunks().0;
    let alphas = info.trns.as_deref().unwrap_or_default().iter().chain(std::iter::repeat(&255));
    let greys = colours
        .iter()
        .zip(alphas)
        .map(|(&[red, green, blue], &alpha)| mix(255, luma(red, green, blue), alpha));
    Ok(Colour::Palette(greys.collect()))
}

const CUT_SHORT: &str = "the PNG is cut short";

fn describe(error: DecodingError) -> Cause {
    match error {
        DecodingError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => CUT_SHORT.into(),
        other => format!("the PNG is damaged: {other}"),
    }
}
