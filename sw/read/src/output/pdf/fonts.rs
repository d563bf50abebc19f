//! The text is never drawn, so any code of Courier can stand for any label, and no font is embedded.

use std::collections::HashMap;

/// Courier's, in ems.
pub const ADVANCE: f32 = 0.6;

/// Codes below this are ASCII, in every font.
const FIRST_SPARE_CODE: usize = 0xa1;
const SPARE_CODES: usize = 0x100 - FIRST_SPARE_CODE;

/// The fonts of one page.
#[derive(Default)]
pub struct Fonts {
    /// The labels that are not ASCII, in the order of their codes.
    others: Vec<String>,
    places: HashMap<String, usize>,
}

impl Fonts {
    /// The operators that show `labels`, one to a cell.
    pub fn show<'a>(&mut self, labels: impl Iterator<Item = &'a str>) -> String {
        let codes: Vec<_> = labels.map(|label| self.font_and_code(label)).collect();
        let run = |run: &[(usize, usize)]| {
            let hex: String = run.iter().map(|(_, code)| format!("{code:02x}")).collect();
            format!("/F{} 1 Tf <{hex}> Tj ", run[0].0)
        };
        codes.chunk_by(|a, b| a.0 == b.0).map(run).collect()
    }

    fn font_and_code(&mut self, label: &str) -> (usize, usize) {
        if let &[ascii @ b' '..=b'~'] = label.as_bytes() {
            return (0, ascii.into());
        }
        let place = *self.places.entry(label.to_owned()).or_insert_with(|| {
            self.others.push(label.to_owned());
            self.others.len() - 1
        });
        (place / SPARE_CODES, FIRST_SPARE_CODE + place % SPARE_CODES)
    }

    /// A ToUnicode map for each font.
    pub fn unicode_maps(&self) -> impl Iterator<Item = String> {
        let ascii_alone = self.others.is_empty().then_some(&[][..]);
        self.others.chunks(SPARE_CODES).chain(ascii_alone).map(unicode_map)
    }
}

fn unicode_map(labels: &[String]) -> String {
    let mut map = String::from(
        "/CIDInit /ProcSet findresource begin 12 dict begin begincmap\n\
         /CIDSystemInfo << /Registry (Adobe) /Ordering (UCS) /Supplement 0 >> def\n\
         /CMapName /Adobe-Identity-UCS def /CMapType 2 def\n\
         1 begincodespacerange <00> <ff> endcodespacerange\n\
         1 beginbfrange <20> <7e> <0020> endbfrange\n",
    );
    for (code, label) in (FIRST_SPARE_CODE..).zip(labels) {
        let units: String = label.encode_utf16().map(|unit| format!("{unit:04x}")).collect();
        map += &format!("1 beginbfchar <{code:02x}> <{units}> endbfchar\n");
    }
    map + "endcmap CMapName currentdict /CMap defineresource pop end end\n"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_past_one_font_go_to_the_next() {
        let mut fonts = Fonts::default();
        let labels: Vec<String> = ('Ā'..).take(SPARE_CODES).map(String::from).collect();
        fonts.show(labels.iter().map(String::as_str));
        assert_eq!(fonts.show(["(", "Ā", "𝔸b"].into_iter()), "/F0 1 Tf <28a1> Tj /F1 1 Tf <a1> Tj ");
        let maps: Vec<_> = fonts.unicode_maps().collect();
        assert!(maps[0].contains("<a1> <0100>") && maps[1].contains("<a1> <d835dd380062>"));
    }
}
