//! The fax codings, to rows of bits in which a black run is ones.
//!
//! Neither crate can do it all. `fax` has no two-dimensional Group 3. `hayro_ccitt`, which PDF needs anyway,
//! drops runs of no length and then garbles the Group 4 of AccuSoft's encoder (libtiff's testfax4.tiff).

use std::convert::Infallible;

use fax::decoder::{DecodeStatus, Group4Decoder};
use hayro_ccitt::{DecodeSettings, DecoderContext, EncodingMode};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fax {
    /// Group 3's run lengths, with each row starting on a byte.
    Huffman,
    Group3OneDimension,
    Group3TwoDimensions,
    Group4,
}

struct Rows {
    bits: Vec<u8>,
    width: usize,
}

impl Fax {
    pub fn decode(self, data: &[u8], width: usize, height: usize) -> Option<Vec<u8>> {
        let mut rows = Rows { bits: Vec::new(), width };
        if self == Self::Group4 {
            group_4(data, &mut rows, height)?;
        } else {
            let flat = self != Self::Group3TwoDimensions;
            let mut context = DecoderContext::new(DecodeSettings {
                columns: width as u32,
                rows: height as u32,
                end_of_block: true,
                end_of_line: false,
                rows_are_byte_aligned: self == Self::Huffman,
                encoding: if flat { EncodingMode::Group3_1D } else { EncodingMode::Group3_2D },
                // A telephone line spoils a row now and then, and Group 3 is made to carry on.
                strict: false,
            });
            hayro_ccitt::decode(data, &mut rows, &mut context).ok()?;
        }
        (rows.bits.len() == width.div_ceil(8) * height).then_some(rows.bits)
    }
}

/// Some encoders refer to runs of no length. This decoder follows them, as libtiff does.
fn group_4(data: &[u8], rows: &mut Rows, height: usize) -> Option<()> {
    // It looks ahead, and so needs padding after the last code.
    let padded = data.iter().copied().chain([0; 4]).map(Ok::<_, Infallible>);
    let mut decoder = Group4Decoder::new(padded, rows.width as u32).ok()?;
    for row in 0..height {
        if decoder.advance().ok()? == DecodeStatus::End {
            // Blank rows at the foot may be left out, but the decoder takes any run of zeros for the end.
            return has_end_mark(data).then(|| (row..height).for_each(|_| rows.push(&[])));
        }
        rows.push(decoder.transition());
    }
    Some(())
}

fn has_end_mark(data: &[u8]) -> bool {
    const END_OF_BLOCK: u32 = 0x001_001;
    let length = data.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    let tail = data[..length].iter().fold(0_u32, |tail, &byte| tail << 8 | u32::from(byte));
    tail != 0 && tail >> tail.trailing_zeros() & 0xff_ffff == END_OF_BLOCK
}

impl Rows {
    /// `changes` are where the colour changes, starting from white.
    fn push(&mut self, changes: &[u32]) {
        let start = self.bits.len();
        self.bits.resize(start + self.width.div_ceil(8), 0);
        let row = &mut self.bits[start..];
        for run in changes.chunks(2) {
            let (first, end) =
                (run[0] as usize, run.get(1).map_or(self.width, |&end| self.width.min(end as usize)));
            if first >= end {
                continue;
            }
            let (head, tail) = (0xff >> (first % 8), 0xff << (7 - (end - 1) % 8));
            match &mut row[first / 8..end.div_ceil(8)] {
                [opening, middle @ .., closing] => {
                    *opening |= head;
                    middle.fill(0xff);
                    *closing |= tail;
                }
                only => only[0] |= head & tail,
            }
        }
    }
}

impl hayro_ccitt::Decoder for Rows {
    fn push_row(&mut self, changes: &[u32]) {
        self.push(changes);
    }
}
