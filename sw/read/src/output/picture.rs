//! The scan, compressed to be embedded.

use std::borrow::Cow;
use std::io;

use glyphwalk_model::Grey;
use image::ExtendedColorType;
use image::codecs::jpeg::JpegEncoder;

use super::PageRecord;

const JPEG_QUALITY: u8 = 85;

pub enum Picture<'a> {
    /// Not yet compressed. A set bit is white, and each row starts on a byte.
    Bits(Vec<u8>),
    Jpeg {
        file: Cow<'a, [u8]>,
        channels: usize,
    },
}

impl<'a> Picture<'a> {
    pub fn new(record: &PageRecord<'a>) -> io::Result<Self> {
        if let Some((file, channels)) = record.jpeg {
            return Ok(Self::Jpeg { file: file.into(), channels });
        }
        let grey = &record.page.grey;
        if grey.pixels().iter().all(|level| matches!(level, 0 | 255)) {
            return Ok(Self::Bits(bits(grey)));
        }
        let mut file = Vec::new();
        JpegEncoder::new_with_quality(&mut file, JPEG_QUALITY)
            .encode(grey.pixels(), grey.width() as u32, grey.height() as u32, ExtendedColorType::L8)
            .map_err(io::Error::other)?;
        Ok(Self::Jpeg { file: file.into(), channels: 1 })
    }
}

fn bits(grey: &Grey) -> Vec<u8> {
    let byte =
        |eight: &[u8]| eight.iter().enumerate().fold(0, |byte, (bit, level)| byte | (level & 0x80 >> bit));
    (0..grey.height()).flat_map(|y| grey.row(y).chunks(8).map(byte)).collect()
}
