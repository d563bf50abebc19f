//! Text files as people save them.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;
use unicode_normalization::UnicodeNormalization;

const TAB_STOP: usize = 8;
/// The bytes that the detector sees on either side of the first that is not ASCII. It is far slower than the reading of a table.
const SAMPLE: usize = 1 << 16;

/// The text of a file, with `\n` ending its lines. The error is the cause alone.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let text = characters(bytes)?;
    // DOS ended a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a');
    Ok(match text.contains('\r') {
        true => text.replace("\r\n", "\n").replace('\r', "\n"),
        false => text.to_owned(),
    })
}

/// Text as a typewriter would have laid it out: one character a column, and form feeds between pages.
///
/// Accents are composed. Tabs become blanks up to each eighth column, and other spaces plain blanks. What prints
/// nothing is dropped, blanks at the ends of lines too, but not the joiners that some scripts need.
pub fn in_columns(text: &str) -> String {
    let mut typed = String::with_capacity(text.len());
    let mut column = 0;
    for character in text.nfc() {
        let mut buffer = [0; 4];
        let printed = match character {
            '\t' => &"        "[column % TAB_STOP..],
            '\x0c' => "\x0c",
            '\n' | '\x0b' | '\u{85}' | '\u{2028}' | '\u{2029}' => "\n",
            '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}' => "",
            other if other.is_whitespace() => " ",
            other if other.is_control() => "",
            other => other.encode_utf8(&mut buffer),
        };
        if matches!(printed, "\n" | "\x0c") {
            typed.truncate(typed.trim_end_matches(' ').len());
            column = 0;
        } else {
            column += printed.chars().count();
        }
        typed.push_str(printed);
    }
    typed.truncate(typed.trim_end_matches(' ').len());
    typed
}

/// With a typewriter's quotes, dashes and letters for a word processor's.
pub fn plain(text: &str) -> String {
    let mut buffer = [0; 4];
    text.chars().fold(String::new(), |plain, character| {
        plain + plain_form(character).unwrap_or_else(|| character.encode_utf8(&mut buffer))
    })
}

/// The characters of a file, as they stand.
pub(crate) fn characters(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    let ascii = Encoding::ascii_valid_up_to(bytes);
    let sample = ascii.saturating_sub(SAMPLE)..bytes.len().min(ascii + SAMPLE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[sample.clone()], sample.end == bytes.len());
    match detector.guess(None, Utf8Detection::Allow).decode(bytes) {
        (text, ..) if text.contains('\0') => {
            Err("it is not text: it holds a zero byte; save it as UTF-8".into())
        }
        (_, encoding, true) => Err(format!("it is {} with damaged characters", encoding.name())),
        (text, ..) => Ok(text),
    }
}

fn plain_form(character: char) -> Option<&'static str> {
    Some(match character {
        '‘' | '’' | '‚' | '‛' | '′' | 'ʼ' => "'",
        '“' | '”' | '„' | '‟' | '″' => "\"",
        '\u{2010}'..='\u{2015}' | '−' => "-",
        '\u{200c}' | '\u{200d}' => "",
        '…' => "...",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "café\t\"5 €\"\nnext\n";

    fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    }

    #[test]
    fn every_way_of_saving_gives_one_text() {
        let marked = format!("\u{feff}{TEXT}");
        for bytes in [
            TEXT.into(),
            marked.clone().into(),
            TEXT.replace('\n', "\r\n").into(),
            TEXT.replace('\n', "\r").into(),
            format!("{TEXT}\x1a").into(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            b"caf\xe9\t\"5 \x80\"\r\nnext\r\n".to_vec(),
        ] {
            assert_eq!(decode(&bytes).unwrap(), TEXT, "{bytes:?}");
        }
        assert_eq!(decode(b"").unwrap(), "");
    }

    #[test]
    fn what_is_not_text_is_refused() {
        for (bytes, cause) in [
            (&b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"[..], "not text"),
            (b"\xff\xfea\0b", "UTF-16LE with damaged"),
            (b"\xff\xfe\0\0a\0\0\0", "save it as UTF-8"),
            (b"a\0b\0", "save it as UTF-8"),
        ] {
            let error = decode(bytes).unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }

    #[test]
    fn code_pages_of_any_script_are_read() {
        use encoding_rs::{GBK, KOI8_R, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252, WINDOWS_1253};
        for (encoding, text) in [
            (GBK, "1,这是一个中文的句子"),
            (SHIFT_JIS, "これは文です。"),
            (WINDOWS_1251, "No. 5: Машина читает страницу и так далее"),
            (KOI8_R, "Съешь ещё этих мягких булок"),
            (WINDOWS_1253, "καλημέρα σε όλους"),
            (WINDOWS_1250, "Příliš žluťoučký kůň úpěl"),
            (WINDOWS_1252, "ação, créée, Größe, pääjää"),
            (WINDOWS_1252, "«\u{a0}Été\u{a0}»… déjà là"),
        ] {
            assert_eq!(decode(&encoding.encode(text).0).unwrap(), text);
        }
    }

    #[test]
    fn a_transcript_has_one_character_a_column() {
        let saved = "e\u{301}\t“it’s”\u{a0}— ﬁne…\u{200b}\tx  \r\n\x0c\tpage two ";
        assert_eq!(
            in_columns(&plain(&decode(saved.as_bytes()).unwrap())),
            "é       \"it's\" - fine...        x\n\x0c        page two"
        );
    }
}
