//! The compression of one strip or tile.

use std::borrow::Cow;
use std::io::Read;

use hayro_ccitt::{DecodeSettings, DecoderContext, EncodingMode};
use weezl::{BitOrder, LzwStatus};

use super::directory::{Directory, Tag};
use super::pixels::Pixels;
use crate::decode::jpeg::Jpeg;
use crate::decode::{Cause, zeroed};

pub enum Codec<'a> {
    None,
    Fax { encoding: EncodingMode, rows_start_on_bytes: bool },
    Lzw,
    Jpeg { tables: &'a [u8] },
    Deflate,
    PackBits,
}

impl<'a> Codec<'a> {
    pub fn new(tags: &Directory<'a>) -> Result<Self, Cause> {
        let fax = |encoding, rows_start_on_bytes| Self::Fax { encoding, rows_start_on_bytes };
        Ok(match tags.or(Tag::Compression, 1)? {
            1 => Self::None,
            2 => fax(EncodingMode::Group3_1D, true),
            3 if tags.or(Tag::T4Options, 0)? & 1 == 0 => fax(EncodingMode::Group3_1D, false),
            3 => fax(EncodingMode::Group3_2D, false),
            4 => fax(EncodingMode::Group4, false),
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
            (&Self::Fax { encoding, rows_start_on_bytes }, data) => {
                fax(&data, encoding, rows_start_on_bytes, width, rows).map(Cow::from)
            }
            (Self::Lzw, data) => lzw(&data, length).map(Cow::from),
            (Self::Jpeg { tables }, data) => Some(jpeg(tables, &data, pixels, width, rows)?.into()),
            (Self::Deflate, data) => inflate(&data, length).map(Cow::from),
            (Self::PackBits, data) => unpack_bits(&data, length).map(Cow::from),
        };
        samples.ok_or_else(|| "the TIFF's picture is damaged or cut short".into())
    }
}

/// Rows of bits, in which a black run is ones.
struct FaxRows {
    bits: Vec<u8>,
    width: usize,
}

impl hayro_ccitt::Decoder for FaxRows {
    fn push_row(&mut self, changes: &[u32]) {
        let start = self.bits.len();
        self.bits.resize(start + self.width.div_ceil(8), 0);
        let row = &mut self.bits[start..];
        for run in changes.chunks(2) {
            let (first, last) = (run[0] as usize, run.get(1).map_or(self.width, |&end| end as usize) - 1);
            let (head, tail) = (0xff >> (first % 8), 0xff << (7 - last % 8));
            match &mut row[first / 8..=last / 8] {
                [opening, middle @ .., closing] => {
                    *opening |= head;
                    middle.fill(0xff);
                    *closing = tail;
                }
                only => only[0] |= head & tail,
            }
        }
    }
}

fn fax(data: &[u8], encoding: EncodingMode, aligned: bool, width: usize, rows: usize) -> Option<Vec<u8>> {
    // Not strict: a telephone line spoils a row now and then, and Group 3 is made to carry on.
    let mut context = DecoderContext::new(DecodeSettings {
        columns: width as u32,
        rows: rows as u32,
        end_of_block: true,
        end_of_line: false,
        rows_are_byte_aligned: aligned,
        encoding,
        strict: false,
    });
    let mut decoded = FaxRows { bits: Vec::new(), width };
    hayro_ccitt::decode(data, &mut decoded, &mut context).ok()?;
    (decoded.bits.len() == width.div_ceil(8) * rows).then_some(decoded.bits)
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
