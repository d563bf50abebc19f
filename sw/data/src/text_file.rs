//! Text files as people save them.

use std::borrow::Cow;
use std::collections::BTreeSet;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::{UnicodeNormalization, is_nfc};

const TAB_STOP: usize = 8;

/// The text of a file, in composed form and with `\n` ending its lines. The error is the cause alone.
///
/// The file is UTF-8 or UTF-16, with or without a byte order mark, or else Windows-1252.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let text = characters(bytes)?;
    if text.contains('\0') {
        return Err("it is not text: it holds a zero byte".into());
    }
    // DOS ended a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a');
    let text = match text.contains('\r') {
        true => text.replace("\r\n", "\n").replace('\r', "\n"),
        false => text.to_owned(),
    };
    Ok(if text.is_ascii() || is_nfc(&text) { text } else { text.nfc().collect() })
}

/// A transcript as a typewriter would have printed it: one character a column, and form feeds between pages.
///
/// Tabs become blanks up to each eighth column. A word processor's spaces, quotes, dashes and
/// ligatures become plain ones, and what prints nothing is dropped, blanks at the ends of lines too.
pub fn transcript(bytes: &[u8]) -> Result<String, String> {
    let mut typed = String::with_capacity(bytes.len());
    let mut column = 0;
    for character in decode(bytes)?.chars() {
        let mut buffer = [0; 4];
        let plain = match character {
            '\t' => &"        "[column % TAB_STOP..],
            other => plain_form(other).unwrap_or_else(|| other.encode_utf8(&mut buffer)),
        };
        if matches!(plain, "\n" | "\x0c") {
            typed.truncate(typed.trim_end_matches(' ').len());
            column = 0;
        } else {
            column += plain.chars().count();
        }
        typed.push_str(plain);
    }
    typed.truncate(typed.trim_end_matches(' ').len());
    Ok(typed)
}

fn characters(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err("it is UTF-32; save it as UTF-8".into());
    }
    let Some((encoding, mark)) = Encoding::for_bom(bytes).or_else(|| Some((unmarked_utf16(bytes)?, 0)))
    else {
        return match UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
            Some(text) => Ok(text),
            None if is_mostly_utf8(bytes) => Err(damaged(UTF_8)),
            None if is_another_code_page(bytes) => {
                Err("it is in a code page other than Windows-1252; save it as UTF-8".into())
            }
            None => Ok(WINDOWS_1252.decode_without_bom_handling(bytes).0),
        };
    };
    encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
        .ok_or_else(|| damaged(encoding))
}

fn damaged(encoding: &'static Encoding) -> String {
    format!("it is {} with damaged characters", encoding.name())
}

/// Windows-1252 seldom forms a UTF-8 sequence by chance, so this is UTF-8 that was cut or mixed.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut sound, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        broken += usize::from(!chunk.invalid().is_empty());
    }
    sound > broken
}

/// Western text has its accents one or two at a time. In Cyrillic, Greek or East Asian text they fill whole words.
fn is_another_code_page(bytes: &[u8]) -> bool {
    const UNASSIGNED: [u8; 5] = [0x81, 0x8d, 0x8f, 0x90, 0x9d];
    let runs = || bytes.split(u8::is_ascii);
    // A row of one or two signs is a rule or a leader.
    let is_word = |run: &&[u8]| run.len() >= 4 && BTreeSet::from_iter(*run).len() >= 3;
    2 * runs().filter(is_word).flatten().count() > runs().flatten().count()
        || runs().flatten().any(|byte| UNASSIGNED.contains(byte))
}

/// In UTF-16, digits, blanks and Latin letters all have a zero in the same half.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(4096)].as_chunks::<2>().0;
    let [first, second] = [0, 1].map(|half| units.iter().filter(|unit| unit[half] == 0).count());
    let stands_out = |zeros: usize, others: usize| zeros > 8 * others && zeros * 16 >= units.len();
    [(UTF_16LE, stands_out(second, first)), (UTF_16BE, stands_out(first, second))]
        .into_iter()
        .find_map(|(encoding, fits)| fits.then_some(encoding))
}

fn plain_form(character: char) -> Option<&'static str> {
    Some(match character {
        '\n' | '\x0c' => return None,
        '\x0b' | '\u{85}' | '\u{2028}' | '\u{2029}' => "\n",
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => "",
        '‘' | '’' | '‚' | '‛' | '′' | 'ʼ' => "'",
        '“' | '”' | '„' | '‟' | '″' => "\"",
        '\u{2010}'..='\u{2015}' | '−' => "-",
        '…' => "...",
        'ﬀ' => "ff",
        'ﬁ' => "fi",
        'ﬂ' => "fl",
        'ﬃ' => "ffi",
        'ﬄ' => "ffl",
        other if other.is_whitespace() => " ",
        other if other.is_control() => "",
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
            TEXT.replace('é', "e\u{301}").into(),
            format!("{TEXT}\x1a").into(),
            utf16(TEXT, u16::to_le_bytes),
            utf16(TEXT, u16::to_be_bytes),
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
            (b"\xff\xfe\0\0a\0\0\0", "UTF-32"),
            (b"d\xc3\xa9j\xc3\xa0 caf\xc3", "UTF-8 with damaged"),
        ] {
            let error = decode(bytes).unwrap_err();
            assert!(error.contains(cause), "{error}");
        }
    }

    #[test]
    fn another_code_page_is_refused_and_western_text_is_not() {
        use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1253};
        for (encoding, text) in [
            (GBK, "1,中文字符"),
            (SHIFT_JIS, "これは文です。"),
            (WINDOWS_1251, "No. 5: и так далее"),
            (WINDOWS_1253, "καλημέρα"),
        ] {
            assert!(decode(&encoding.encode(text).0).unwrap_err().contains("save it as UTF-8"), "{text}");
        }
        for text in ["ação, créée, Größe, pääjää", "«\u{a0}Été\u{a0}»… déjà là", "§§ ———————— ……"]
        {
            assert_eq!(decode(&WINDOWS_1252.encode(text).0).unwrap(), text);
        }
    }

    #[test]
    fn a_transcript_has_one_character_a_column() {
        let saved = "e\u{301}\t“it’s”\u{a0}— ﬁne…\u{200b}\tx  \r\n\x0c\tpage two ";
        assert_eq!(
            transcript(saved.as_bytes()).unwrap(),
            "é       \"it's\" - fine...        x\n\x0c        page two"
        );
    }
}
