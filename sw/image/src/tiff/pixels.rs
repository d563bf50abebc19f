//! What a TIFF's samples mean.

use super::codec::Codec;
use crate::Cause;
use crate::samples::{Alpha, Colour, Layout, luma};
use crate::tags::{Directory, Tag};

const MOST_CHANNELS: usize = 8;
const YCBCR: usize = 6;

pub struct Pixels {
    /// Of the decoded samples, with their planes brought together.
    pub layout: Layout,
    pub bits: usize,
    /// How many channels a strip or tile holds.
    pub block_channels: usize,
    /// How many strips or tiles hold each pixel.
    pub planes: usize,
    /// Whether the blocks are JPEGs of which only the luma is wanted.
    pub luma_only: bool,
}

impl Pixels {
    pub fn new(tags: &Directory, codec: &Codec) -> Result<Self, Cause> {
        let unsupported = |what: &str| Err(format!("a TIFF with {what} is not supported"));
        let mut channels = tags.or(Tag::SamplesPerPixel, 1)?;
        let bits = tags.or(Tag::BitsPerSample, 1)?;
        if !(1..=16).contains(&bits) || !(1..=MOST_CHANNELS).contains(&channels) {
            return unsupported(&format!("{channels} channels of {bits} bits"));
        }
        if tags.values(Tag::BitsPerSample)?.iter().take(channels).any(|other| other != bits) {
            return unsupported("channels of unequal depth");
        }
        if matches!(tags.or(Tag::SampleFormat, 1)?, 2 | 3) {
            return unsupported("signed or floating-point samples");
        }
        let planar = channels > 1 && tags.or(Tag::PlanarConfiguration, 1)? == 2;
        let (is_fax, is_jpeg) = (matches!(codec, Codec::Fax(_)), matches!(codec, Codec::Jpeg { .. }));
        if (is_fax && bits * channels != 1) || (is_jpeg && bits != 8) || (planar && !bits.is_multiple_of(8)) {
            return unsupported(&format!("{channels} channels of {bits} bits, stored in this way,"));
        }

        let usual = if channels >= 3 { 2 } else { usize::from(!is_fax) };
        let photometric = tags.or(Tag::PhotometricInterpretation, usual)?;
        let luma_only = photometric == YCBCR && (is_jpeg || planar);
        if luma_only {
            channels = 1;
        }
        let colour = match photometric {
            0 => Colour::Ink,
            1 => Colour::Light,
            2 => Colour::Rgb,
            3 => palette(tags)?,
            5 => Colour::Cmyk,
            YCBCR if !luma_only && !tags.values(Tag::YCbCrSubSampling)?.iter().eq([1, 1]) => {
                return unsupported("subsampled YCbCr outside JPEG");
            }
            // The first channel of YCbCr and of L*a*b* is the lightness.
            YCBCR | 8 | 9 => Colour::Light,
            other => return unsupported(&format!("the photometric interpretation {other}")),
        };
        if channels < colour.channels() {
            return Err(format!("the TIFF has {channels} channels, too few for its colours"));
        }
        let alpha = match tags.or(Tag::ExtraSamples, 0)? {
            _ if channels == colour.channels() || photometric >= YCBCR => Alpha::None,
            1 => Alpha::Premultiplied,
            2 => Alpha::Straight,
            _ => Alpha::None,
        };
        let (block_channels, planes) = if planar { (1, channels) } else { (channels, 1) };
        Ok(Self {
            layout: Layout::new(colour, alpha, channels, bits),
            bits,
            block_channels,
            planes,
            luma_only,
        })
    }

    /// In one strip or tile.
    pub fn row_bytes(&self, width: usize) -> usize {
        (width * self.block_channels * self.bits).div_ceil(8)
    }
}

fn palette(tags: &Directory) -> Result<Colour, Cause> {
    let map: Vec<usize> = tags.values(Tag::ColorMap)?.iter().take(3 << 16).collect();
    let entries = map.len() / 3;
    if entries == 0 {
        return Err("the TIFF lacks its palette".into());
    }
    // Some writers put 8-bit values where 16 belong.
    let shift = if map.iter().all(|&value| value < 256) { 0 } else { 8 };
    let level = |channel: usize, index: usize| (map[channel * entries + index] >> shift) as u8;
    Ok(Colour::Palette(
        (0..entries).map(|index| luma(level(0, index), level(1, index), level(2, index))).collect(),
    ))
}
