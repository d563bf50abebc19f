//! PBM, PGM and PPM, plain and raw. Pictures may follow one another, as `pdftoppm` pipes them.

use super::Cause;
use super::limits::{MAX_PAGES, check_size};
use super::page::Stored;
use super::samples::{Alpha, Colour, Layout};
use super::source::Source;
use super::transform::Orientation;

const CUT_SHORT: &str = "the PNM is cut short";

struct Header {
    /// The digit after the `P`.
    variant: u8,
    width: usize,
    height: usize,
    full_scale: usize,
}

/// What is left to read.
struct Text<'a>(&'a [u8]);

pub fn page_starts(source: &Source) -> Vec<Result<usize, Cause>> {
    let bytes = source.as_ref();
    let mut text = Text(bytes);
    let mut starts = Vec::new();
    while text.0.starts_with(b"P") && starts.len() <= MAX_PAGES {
        let start = bytes.len() - text.0.len();
        let skipped = text.skip_picture();
        starts.push(skipped.clone().map(|()| start));
        if skipped.is_err() {
            break;
        }
        source.release();
    }
    starts
}

pub fn decode(bytes: &[u8]) -> Result<Stored, Cause> {
    let mut text = Text(bytes);
    let header = text.header()?;
    let colour = match header.variant {
        1 | 4 => Colour::Ink,
        2 | 5 => Colour::Light,
        _ => Colour::Rgb,
    };
    let layout =
        Layout::with_full_scale(colour, Alpha::None, header.channels(), header.bits(), header.full_scale);
    let grey = if header.is_plain() {
        let mut samples = Vec::new();
        text.plain_samples(&header, |sample| samples.extend(sample.to_be_bytes()))?;
        layout.picture(&samples, header.width, header.height)
    } else {
        layout.picture(text.raw_samples(&header)?, header.width, header.height)
    };
    Ok(Stored { grey, orientation: Orientation::default(), density: None })
}

impl Header {
    fn is_plain(&self) -> bool {
        self.variant <= 3
    }

    fn channels(&self) -> usize {
        if self.variant.is_multiple_of(3) { 3 } else { 1 }
    }

    fn bits(&self) -> usize {
        match self.variant {
            4 => 1,
            5 | 6 if self.full_scale < 256 => 8,
            _ => 16,
        }
    }
}

impl<'a> Text<'a> {
    fn header(&mut self) -> Result<Header, Cause> {
        let [b'P', digit @ b'1'..=b'6', rest @ ..] = self.0 else {
            return Err("the PNM has a damaged header".into());
        };
        self.0 = rest;
        let variant = digit - b'0';
        let (width, height) = (self.number(usize::MAX)?, self.number(usize::MAX)?);
        check_size(width, height)?;
        let full_scale = if matches!(variant, 1 | 4) { 1 } else { self.number(usize::MAX)? };
        if !(1..=65_535).contains(&full_scale) {
            return Err(format!("the PNM's greatest value is {full_scale}, and must be 1 to 65535"));
        }
        Ok(Header { variant, width, height, full_scale })
    }

    fn skip_picture(&mut self) -> Result<(), Cause> {
        let header = self.header()?;
        if header.is_plain() {
            self.plain_samples(&header, drop)?;
        } else {
            self.raw_samples(&header)?;
        }
        self.skip_blanks();
        Ok(())
    }

    fn raw_samples(&mut self, header: &Header) -> Result<&'a [u8], Cause> {
        let length = (header.width * header.channels() * header.bits()).div_ceil(8) * header.height;
        // One blank ends the header. Where the length shows it, so does Windows' pair.
        let blanks = if self.0.starts_with(b"\r\n") && self.0.len() == length + 2 { 2 } else { 1 };
        let (samples, rest) = self.0.split_at_checked(blanks + length).ok_or(CUT_SHORT)?;
        self.0 = rest;
        Ok(&samples[blanks..])
    }

    fn plain_samples(&mut self, header: &Header, mut take: impl FnMut(u16)) -> Result<(), Cause> {
        // Bits need no blanks between them.
        let most_digits = if header.variant == 1 { 1 } else { usize::MAX };
        for _ in 0..header.width * header.height * header.channels() {
            match self.number(most_digits)? {
                sample if sample <= header.full_scale => take(sample as u16),
                sample => return Err(format!("the PNM has a value of {sample}, above its greatest")),
            }
        }
        Ok(())
    }

    fn number(&mut self, most_digits: usize) -> Result<usize, Cause> {
        self.skip_blanks();
        let count = self.0.iter().take(most_digits).take_while(|byte| byte.is_ascii_digit()).count();
        if count == 0 {
            return Err(if self.0.is_empty() {
                CUT_SHORT
            } else {
                "the PNM has text where a number belongs"
            }
            .into());
        }
        let (digits, rest) = self.0.split_at(count);
        self.0 = rest;
        Ok(digits
            .iter()
            .fold(0_usize, |sum, digit| sum.saturating_mul(10).saturating_add((digit - b'0').into())))
    }

    fn skip_blanks(&mut self) {
        self.0 = self.0.trim_ascii_start();
        while self.0.starts_with(b"#") {
            let comment = self.0.iter().take_while(|byte| !matches!(byte, b'\n' | b'\r')).count();
            self.0 = self.0[comment..].trim_ascii_start();
        }
    }
}
