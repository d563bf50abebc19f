//! Strips and tiles, put together. A strip is a tile as wide as the page.

use std::borrow::Cow;

use glyphwalk_model::Grey;

use super::codec::Codec;
use super::pixels::Pixels;
use crate::limits::check_size;
use crate::tags::{CUT_SHORT, Directory, File, Tag, Values};
use crate::{Cause, zeroed};

struct Blocks<'a> {
    file: File<'a>,
    codec: Codec<'a>,
    pixels: Pixels,
    width: usize,
    height: usize,
    in_a_plane: usize,
    offsets: Values<'a>,
    lengths: Values<'a>,
    low_bit_first: bool,
    differenced: bool,
}

pub fn decode(tags: &Directory, width: usize, height: usize) -> Result<Grey, Cause> {
    let blocks = Blocks::new(tags, width, height)?;
    let layout = &blocks.pixels.layout;
    let across = width.div_ceil(blocks.width);
    let mut grey = Grey::new(width, height, zeroed(width * height));
    for index in 0..blocks.in_a_plane {
        let (left, top) = (index % across * blocks.width, index / across * blocks.height);
        let (columns, rows) = (blocks.width.min(width - left), blocks.height.min(height - top));
        let samples = blocks.all_planes(index, rows)?;
        for (y, row) in samples.chunks_exact(layout.row_bytes(blocks.width)).enumerate() {
            layout.convert(row, &mut grey.row_mut(top + y)[left..][..columns]);
        }
    }
    Ok(grey)
}

impl<'a> Blocks<'a> {
    fn new(tags: &Directory<'a>, page_width: usize, page_height: usize) -> Result<Self, Cause> {
        let codec = Codec::new(tags)?;
        let pixels = Pixels::new(tags, &codec)?;
        let (width, height) = match (tags.optional(Tag::TileWidth)?, tags.or(Tag::RowsPerStrip, 0)?) {
            (Some(width), _) => (width, tags.required(Tag::TileLength)?),
            (None, 0) => (page_width, page_height),
            (None, rows) => (page_width, rows.min(page_height)),
        };
        check_size(width, height).map_err(|cause| format!("in the TIFF's tiles, {cause}"))?;
        // Early writers of tiles used the strips' tags.
        let either = |tile, strip| tags.values(if tags.optional(tile)?.is_some() { tile } else { strip });
        let offsets = either(Tag::TileOffsets, Tag::StripOffsets)?;
        let lengths = either(Tag::TileByteCounts, Tag::StripByteCounts)?;
        let in_a_plane = page_width.div_ceil(width) * page_height.div_ceil(height);
        let needed = in_a_plane * pixels.planes;
        if offsets.count() < needed {
            return Err(format!("the TIFF lists {} of its {needed} strips or tiles", offsets.count()));
        }
        let differenced = match tags.or(Tag::Predictor, 1)? {
            predictor if predictor <= 1 || !matches!(codec, Codec::Lzw | Codec::Deflate) => false,
            2 if pixels.bits.is_multiple_of(8) => true,
            other => return Err(format!("TIFF predictor {other} is not supported at {} bits", pixels.bits)),
        };
        let low_bit_first = tags.or(Tag::FillOrder, 1)? == 2 && !matches!(codec, Codec::Jpeg { .. });
        let file = tags.file;
        Ok(Self {
            file,
            codec,
            pixels,
            width,
            height,
            in_a_plane,
            offsets,
            lengths,
            low_bit_first,
            differenced,
        })
    }

    fn all_planes(&self, index: usize, rows: usize) -> Result<Cow<'a, [u8]>, Cause> {
        let planes = self.pixels.planes;
        if planes == 1 {
            return self.samples(index, rows);
        }
        let sample_bytes = self.pixels.bits / 8;
        let mut together = zeroed(self.pixels.row_bytes(self.width) * rows * planes);
        for plane in 0..planes {
            let samples = self.samples(plane * self.in_a_plane + index, rows)?;
            let pixels = together.chunks_exact_mut(planes * sample_bytes);
            for (pixel, sample) in pixels.zip(samples.chunks_exact(sample_bytes)) {
                pixel[plane * sample_bytes..][..sample_bytes].copy_from_slice(sample);
            }
        }
        Ok(together.into())
    }

    /// Exactly the first `rows` of one block, with 16-bit samples big-endian.
    fn samples(&self, index: usize, rows: usize) -> Result<Cow<'a, [u8]>, Cause> {
        let rest = self.offsets.get(index).and_then(|start| self.file.bytes.get(start..)).ok_or(CUT_SHORT)?;
        // Writers get the length wrong, or leave it out. The codec finds out if data is really missing.
        let length = self.lengths.get(index).filter(|&length| length > 0 || self.offsets.count() > 1);
        let mut data = Cow::from(&rest[..length.map_or(rest.len(), |length| length.min(rest.len()))]);
        if self.low_bit_first {
            data = data.iter().map(|byte| byte.reverse_bits()).collect();
        }
        let mut samples = self.codec.decode(data, &self.pixels, self.width, rows)?;
        let wide = self.pixels.bits == 16;
        if wide && !self.file.big_endian {
            samples.to_mut().as_chunks_mut::<2>().0.iter_mut().for_each(|sample| sample.reverse());
        }
        if self.differenced {
            let step = self.pixels.block_channels;
            for row in samples.to_mut().chunks_exact_mut(self.pixels.row_bytes(self.width)) {
                if wide {
                    let add = |a, b| u16::from_be_bytes(a).wrapping_add(u16::from_be_bytes(b)).to_be_bytes();
                    accumulate(row.as_chunks_mut().0, step, add);
                } else {
                    accumulate(row, step, u8::wrapping_add);
                }
            }
        }
        Ok(samples)
    }
}

fn accumulate<T: Copy>(row: &mut [T], step: usize, add: impl Fn(T, T) -> T) {
    for channel in 0..step {
        let mut sum = row[channel];
        for sample in row[channel..].iter_mut().step_by(step).skip(1) {
            sum = add(sum, *sample);
            *sample = sum;
        }
    }
}
