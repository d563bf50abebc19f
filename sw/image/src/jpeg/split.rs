//! Sequential JPEGs whose channels come in separate scans. If the chroma is also reduced in height,
//! the decoder garbles them and says nothing.

use std::ops::Range;

use super::segments::{START_OF_SCAN, header_segments};

pub struct Split<'a> {
    bytes: &'a [u8],
    frame: Range<usize>,
    first_scan: Range<usize>,
}

impl<'a> Split<'a> {
    /// `None` for any other JPEG.
    pub fn find(bytes: &'a [u8]) -> Option<Self> {
        let (_, frame) = header_segments(bytes).find(|(marker, _)| matches!(marker, 0xc0 | 0xc1))?;
        let (_, first_scan) = header_segments(bytes).find(|(marker, _)| *marker == START_OF_SCAN)?;
        let split = Self { bytes, frame, first_scan };
        let channels = split.channels()?;
        let in_first_scan = usize::from(*bytes.get(split.first_scan.clone())?.get(4)?);
        let is_reduced = channels.iter().any(|[_, sampling, _]| sampling & 0x0f > 1);
        (in_first_scan < channels.len() && is_reduced).then_some(split)
    }

    /// Each one's name, sampling factors and quantisation table.
    fn channels(&self) -> Option<&'a [[u8; 3]]> {
        Some(self.bytes.get(self.frame.clone())?.get(10..)?.as_chunks().0)
    }

    /// A grey JPEG of the first scan, if that is the first channel alone and at full size.
    pub fn first_channel(&self) -> Option<Vec<u8>> {
        let (bytes, channels) = (self.bytes, self.channels()?);
        let &[name, finest, table] = channels.first()?;
        let is_full_size =
            channels.iter().all(|[_, other, _]| other >> 4 <= finest >> 4 && other & 15 <= finest & 15);
        if !is_full_size || bytes[self.first_scan.clone()].get(4..6)? != [1, name] {
            return None;
        }
        let ends_scan = |pair: &[u8]| pair[0] == 0xff && !matches!(pair[1], 0 | 0xd0..=0xd7);
        let end = self.first_scan.end + bytes[self.first_scan.end..].windows(2).position(ends_scan)?;
        let start = self.frame.start;
        let frame = [&[0, 11][..], &bytes[start + 4..start + 9], &[1, name, 0x11, table]].concat();
        Some([&bytes[..start + 2], &frame, &bytes[self.frame.end..end], b"\xff\xd9"].concat())
    }
}
