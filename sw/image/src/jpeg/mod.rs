mod segments;
mod split;

use std::borrow::Cow;

use glyphwalk_model::Grey;
use zune_jpeg::errors::DecodeErrors;
use zune_jpeg::zune_core::bytestream::ZCursor;
use zune_jpeg::zune_core::colorspace::ColorSpace;
use zune_jpeg::zune_core::options::DecoderOptions;
use zune_jpeg::{ImageInfo, JpegDecoder, SampleRatios};

use super::limits::{MAX_SIDE, check_size};
use super::page::{Density, Stored, Unit};
use super::samples::{Colour, Layout};
use super::transform::Orientation;
use super::{Cause, zeroed};
use segments::{has_huffman_tables, with_standard_tables};
use split::Split;

/// A JPEG whose headers have been read.
pub struct Jpeg<'a> {
    decoder: JpegDecoder<ZCursor<Cow<'a, [u8]>>>,
    space: ColorSpace,
    split: Option<Split<'a>>,
    pub width: usize,
    pub height: usize,
    pub channels: usize,
}

pub fn decode(bytes: &[u8]) -> Result<Stored, Cause> {
    let jpeg = Jpeg::open(bytes)?;
    let (orientation, density) = tags(&jpeg, bytes);
    Ok(Stored { grey: jpeg.into_grey()?, orientation, density })
}

/// The count of channels, if the picture is grey or YCbCr, upright, and has its tables and square pixels.
pub fn plain_channels(bytes: &[u8]) -> Option<usize> {
    let jpeg = Jpeg::open(bytes).ok()?;
    let (orientation, density) = tags(&jpeg, bytes);
    (jpeg.has_luma()
        && has_huffman_tables(bytes)
        && orientation == Orientation::default()
        && !density.is_some_and(|known| known.is_oblong()))
    .then_some(jpeg.channels)
}

fn tags(jpeg: &Jpeg, bytes: &[u8]) -> (Orientation, Option<Density>) {
    let (orientation, in_exif) = jpeg.decoder.exif().map(|exif| crate::tags::exif(exif)).unwrap_or_default();
    (orientation, jfif_density(bytes).or(in_exif))
}

fn jfif_density(bytes: &[u8]) -> Option<Density> {
    let [_, _, _, 0xe0, _, _, segment @ ..] = bytes else { return None };
    let &[_, _, unit, x_high, x_low, y_high, y_low, ..] = segment.strip_prefix(b"JFIF\0")? else {
        return None;
    };
    let [across, down] = [[x_high, x_low], [y_high, y_low]].map(|field| f64::from(u16::from_be_bytes(field)));
    let unit = match unit {
        1 => Unit::Inch,
        2 => Unit::Centimetre,
        _ if across == down => return None,
        _ => Unit::Unknown,
    };
    Some(Density { across, down, unit })
}

impl<'a> Jpeg<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Cause> {
        // Stray bytes between the headers are common, and harmless.
        let options = DecoderOptions::new_fast()
            .set_strict_mode(false)
            .set_max_width(MAX_SIDE)
            .set_max_height(MAX_SIDE);
        let mut decoder = JpegDecoder::new_with_options(ZCursor::new(with_standard_tables(bytes)), options);
        decoder.decode_headers().map_err(describe)?;
        let (info, marked) = decoder.info().zip(decoder.input_colorspace()).ok_or("the JPEG has no frame")?;
        let (width, height, channels) = (info.width.into(), info.height.into(), info.components.into());
        check_size(width, height)?;
        let space = match (channels, marked) {
            (1, _) => ColorSpace::Luma,
            (3, ColorSpace::RGB | ColorSpace::CMYK) => ColorSpace::RGB,
            (3, _) => ColorSpace::YCbCr,
            (4, ColorSpace::YCCK | ColorSpace::CMYK) => marked,
            _ => return Err(format!("a JPEG of {channels} channels is not supported")),
        };
        Ok(Self { decoder, space, split: Split::find(bytes), width, height, channels })
    }

    /// Whether the first channel is the grey, so that the others need no decoding.
    fn has_luma(&self) -> bool {
        matches!(self.space, ColorSpace::Luma | ColorSpace::YCbCr)
    }

    pub fn into_grey(self) -> Result<Grey, Cause> {
        if let Some(luma) = self.split.as_ref().filter(|_| self.has_luma()).and_then(Split::first_channel) {
            return Jpeg::open(&luma)?.into_grey();
        }
        let (width, height) = (self.width, self.height);
        // Asked for luma alone, the decoder garbles a progressive picture whose chroma is halved only in height.
        let is_garbled = |info: ImageInfo| info.sof.is_progressive() && info.sample_ratio == SampleRatios::V;
        if self.has_luma() && !self.decoder.info().is_some_and(is_garbled) {
            Ok(Grey::new(width, height, self.into_space(ColorSpace::Luma)?))
        } else {
            Ok(Layout::opaque(Colour::Rgb, 8).picture(&self.into_space(ColorSpace::RGB)?, width, height))
        }
    }

    /// The channels as they are stored, pixel by pixel.
    pub fn into_samples(self) -> Result<Vec<u8>, Cause> {
        let space = self.space;
        self.into_space(space)
    }

    fn into_space(mut self, space: ColorSpace) -> Result<Vec<u8>, Cause> {
        if self.split.is_some() {
            return Err("the JPEG is cut short, or its scans are laid out in a rare way".into());
        }
        // Unless it is strict, the decoder fills what is lost with grey and says nothing.
        self.decoder.set_options(self.decoder.options().set_strict_mode(true).jpeg_set_out_colorspace(space));
        let mut samples = zeroed(self.width * self.height * space.num_components());
        self.decoder.decode_into(&mut samples).map_err(describe)?;
        Ok(samples)
    }
}

fn describe(error: DecodeErrors) -> Cause {
    match error {
        DecodeErrors::ExhaustedData | DecodeErrors::IoErrors(_) => "the JPEG is cut short".into(),
        other => format!("the JPEG is damaged, cut short or of a rare kind: {}", other.to_string().trim()),
    }
}
