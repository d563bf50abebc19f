//! Reads Adobe's Glyph Bitmap Distribution Format, version 2.1.

use super::bitmap::{Bitmap, Bitmaps, MAX_DOTS, last_symbol};

pub(super) fn is_bdf(bytes: &[u8]) -> bool {
    without_mark(bytes).trim_ascii_start().starts_with(b"STARTFONT")
}

/// Editors may put a byte-order mark first.
fn without_mark(bytes: &[u8]) -> &[u8] {
    bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes)
}

/// Of a font that is neither Unicode nor Latin-1, only ASCII is taken.
pub(super) fn parse(bytes: &[u8]) -> Result<Bitmaps, String> {
    let text = String::from_utf8_lossy(without_mark(bytes));
    let ending = if text.contains('\n') { '\n' } else { '\r' };
    let mut lines = (1..).zip(text.split(ending).map(str::trim)).filter(|(_, line)| !line.is_empty());
    let (mut font, mut charset, mut ascent, mut descent) = (Bitmaps::new(None), ["", ""], None, None);
    let (mut code, mut advance, mut bounds) = (None, None, None);
    while let Some((number, line)) = lines.next() {
        let (keyword, rest) = line.split_once([' ', '\t']).unwrap_or((line, ""));
        let fault = |cause: &str| format!("line {number}: {cause}");
        let measures = || fault(&format!("{keyword} needs whole numbers of at most {MAX_DOTS} dots"));
        match keyword {
            "CHARSET_REGISTRY" => charset[0] = rest.trim_matches([' ', '"']),
            "CHARSET_ENCODING" => charset[1] = rest.trim_matches([' ', '"']),
            "FONT_ASCENT" => ascent = rest.trim().parse().ok(),
            "FONT_DESCENT" => descent = rest.trim().parse().ok(),
            "STARTCHAR" => (code, bounds) = (None, None),
            // A glyph outside the encoding has the code -1.
            "ENCODING" => code = rest.split_whitespace().next().and_then(|code| code.parse::<u32>().ok()),
            "DWIDTH" => advance = Some(dots::<2>(rest).ok_or_else(measures)?[0]),
            "BBX" => bounds = Some(dots::<4>(rest).ok_or_else(measures)?),
            "BITMAP" => {
                let (advance, bounds) =
                    advance.zip(bounds).ok_or_else(|| fault("BITMAP needs DWIDTH and BBX"))?;
                let dots = read_rows(&mut lines.by_ref().map(|(_, line)| line), bounds).ok_or_else(|| {
                    fault("the rows of this BITMAP are not the hexadecimal that its BBX asks for")
                })?;
                if let Some(symbol) = code.and_then(char::from_u32) {
                    font.add(symbol, Bitmap { advance, dots }, bounds[0] * bounds[1])?;
                }
            }
            "ENDFONT" => {
                let last = last_symbol(charset);
                font.glyphs.retain(|&symbol, _| symbol <= last);
                font.line = ascent.zip(descent);
                return Ok(font);
            }
            _ => {}
        }
    }
    Err("the BDF font is cut short: it has no ENDFONT".into())
}

fn dots<const N: usize>(text: &str) -> Option<[i32; N]> {
    let measure = |word: &str| word.parse().ok().filter(|dots| (-MAX_DOTS..=MAX_DOTS).contains(dots));
    text.split_whitespace().map(measure).collect::<Option<Vec<i32>>>()?.try_into().ok()
}

/// Rows run from the top down, and the highest bit is the leftmost dot.
fn read_rows<'t>(
    lines: &mut impl Iterator<Item = &'t str>,
    [width, height, left, bottom]: [i32; 4],
) -> Option<Vec<(i32, i32)>> {
    let mut dots = Vec::new();
    for y in (bottom..bottom + height).rev().filter(|_| width > 0) {
        let digits: Vec<u32> =
            lines.next()?.chars().map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
        for x in 0..width {
            if digits.get(x as usize / 4)? >> (3 - x % 4) & 1 == 1 {
                dots.push((left + x, y));
            }
        }
    }
    Some(dots)
}

#[cfg(test)]
mod tests {
    use super::*;

    const FONT: &str = "STARTFONT 2.1\nCHARSET_REGISTRY \"ISO10646\"\nSTARTCHAR tse\nENCODING 1094\n\
        DWIDTH 6 0\nBBX 5 2 1 -1\nBITMAP\nA0\n08\nENDCHAR\nENDFONT\n";

    #[test]
    fn dots_are_placed_from_the_baseline_whatever_the_line_ends() {
        for text in
            [FONT.to_owned(), FONT.replace('\n', "\r\n"), format!("\u{feff}{}", FONT.replace('\n', "\r"))]
        {
            assert!(is_bdf(text.as_bytes()));
            assert_eq!(parse(text.as_bytes()).unwrap().glyphs[&'ц'].dots, [(1, 0), (3, 0), (5, -1)]);
        }
    }

    #[test]
    fn codes_of_another_charset_are_not_taken_for_unicode() {
        assert!(parse(FONT.replace("ISO10646", "KOI8").as_bytes()).unwrap().glyphs.is_empty());
    }

    #[test]
    fn faults_are_named_with_their_line() {
        let fault = |from, to| parse(FONT.replace(from, to).as_bytes()).err().unwrap();
        assert!(fault("08\n", "").starts_with("line 7: the rows"));
        assert!(fault("BBX 5", "BBX 99999").starts_with("line 6: BBX needs"));
        assert!(fault("ENDFONT", "").contains("cut short"));
    }
}
