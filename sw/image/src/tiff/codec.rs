//! The compression of one strip or tile.

use std::borrow::Cow;
use std::io::Read;

use weezl::{BitOrder, LzwStatus};

use super::fax::Fax;
use super::pixels::Pixels;
use crate::jpeg::Jpeg;
use crate::tags::{Directory, Tag};
use crate::{Cause, zeroed};

pub enum Codec<'a> {
    None,
    Fax(Fax),
    Lzw,
    Jpeg { tables: &'a [u8] },
    Deflate,
    PackBits,
}

impl<'a> Codec<'a> {
    pub fn new(tags: &Directory<'a>) -> Result<Self, Cause> {
        Ok(match tags.or(Tag::Compression, 1)? {
            1 => Self::None,
            2 => Self::Fax(Fax::Huffman),
            3 if tags.or(Tag::T4Options, 0)? & 1 == 0 => Self::Fax(Fax::Group3OneDimension),
            3 => Self::Fax(Fax::Group3TwoDimensions),
            4 => Self::Fax(Fax::Group4),
            5 => Self::Lzw,
            7 => Self::Jpeg { tables: tags.values(Tag::JpegTables)?.bytes },
            8 | 32946 => Self::Deflate,
            32773 => Self::PackBits,
            other => {
                return Err(format!(
                    "TIFF compression {other} is not supported; convert it with tiffcp -c zip"
                ));
            }
        })
    }

    /// Exactly `rows` rows.
    pub fn decode<'d>(
        &self,
        data: Cow<'d, [u8]>,
        pixels: &Pixels,
        width: usize,
        rows: usize,
    ) -> Result<Cow<'d, [u8]>, Cause> {
        let length = pixels.row_bytes(width) * rows;
        let samples = match (self, data) {
            (Self::None, Cow::Borrowed(data)) => data.get(..length).map(Cow::from),
            (Self::None, data) => data.get(..length).map(|data| data.to_vec().into()),
            (Self::Fax(fax), data) => fax.decode(&data, width, rows).map(Cow::from),
            (Self::Lzw, data) => lzw(&data, length).map(Cow::from),
            (Self::Jpeg { tables }, data) => Some(jpeg(tables, &data, pixels, width, rows)?.into()),
            (Self::Deflate, data) => inflate(&data, length).map(Cow::from),
            (Self::PackBits, data) => unpack_bits(&data, length).map(Cow::from),
        };
        samples.ok_or_else(|| "the TIFF's picture is damaged or cut short".into())
    }
}

fn lzw(mut data: &[u8], length: usize) -> Option<Vec<u8>> {
    let configuration = match data {
        // Before TIFF 6.0, the codes were packed from the low bit.
        [0, second, ..] if second & 1 == 1 => weezl::decode::Configuration::new(BitOrder::Lsb, 8),
        _ => weezl::decode::Configuration::with_tiff_size_switch(BitOrder::Msb, 8),
    };
    let mut decoder = configuration.with_yield_on_full_buffer(true).build();
    let mut samples = zeroed(length);
    let mut filled = 0;
    while filled < length {
        let step = decoder.decode_bytes(data, &mut samples[filled..]);
        data = &data[step.consumed_in..];
        filled += step.consumed_out;
        if !matches!(step.status, Ok(LzwStatus::Ok)) {
            break;
        }
    }
    (filled == length).then_some(samples)
}

fn inflate(data: &[u8], length: usize) -> Option<Vec<u8>> {
    let mut samples = zeroed(length);
    let mut stream = flate2::bufread::ZlibDecoder::new(data);
    stream.read_exact(&mut samples).ok()?;
    // Asking for more brings the checksum.
    stream.read(&mut [0]).ok().map(|_| samples)
}

fn unpack_bits(mut data: &[u8], length: usize) -> Option<Vec<u8>> {
    let mut samples = Vec::new();
    while samples.len() < length {
        match *data.split_off_first()? {
            128 => {}
            count @ ..128 => samples.extend(data.split_off(..=usize::from(count))?),
            count => samples.resize(samples.len() + 257 - usize::from(count), *data.split_off_first()?),
        }
    }
    samples.truncate(length);
    Some(samples)
}

fn jpeg(tables: &[u8], data: &[u8], pixels: &Pixels, width: usize, rows: usize) -> Result<Vec<u8>, Cause> {
    let stream = match (tables.strip_suffix(b"\xff\xd9"), data.strip_prefix(b"\xff\xd8")) {
        (Some(tables), Some(frame)) => Cow::from([tables, frame].concat()),
        _ => Cow::from(data),
    };
    let jpeg = Jpeg::open(&stream)?;
    if jpeg.width != width
        || jpeg.height < rows
        || !(pixels.luma_only || jpeg.channels == pixels.block_channels)
    {
        return Err("a JPEG in the TIFF does not fit its strip or tile".into());
    }
    let mut samples = if pixels.luma_only { jpeg.into_grey()?.into_pixels() } else { jpeg.into_samples()? };
    samples.truncate(pixels.row_bytes(width) * rows);
    Ok(samples)
}
