//! A row for each glyph, which a spreadsheet opens safely.

use super::record::{PageRecord, rounded, stage_number};
use crate::Rect;

pub const HEAD: &str = "file\tpage\trow\tcolumn\ttext\tx\ty\twidth\theight\tconfidence\tstage\trejected\t\
                        underlined\tsecond\tsecond_confidence\tthird\tthird_confidence\n";

pub fn page(record: &PageRecord) -> String {
    let (file, page) = (field(record.file), record.number);
    let mut rows = String::new();
    for (row, line) in record.rows() {
        for glyph in &line.glyphs {
            let Rect { x, y, width, height } = record.bounds([glyph]);
            let [second, third] = [0, 1].map(|place| match glyph.runners_up.get(place) {
                Some(other) => format!("{}\t{}", field(&other.text), rounded(other.confidence)),
                None => "\t".into(),
            });
            rows += &format!(
                "{file}\t{page}\t{row}\t{}\t{}\t{x}\t{y}\t{width}\t{height}\t{}\t{}\t{}\t{}\t{second}\t{third}\n",
                glyph.column,
                field(&glyph.text),
                rounded(glyph.confidence),
                stage_number(glyph.stage),
                u8::from(glyph.rejected),
                u8::from(glyph.underlined),
            );
        }
    }
    rows
}

fn field(text: &str) -> String {
    glyphwalk_files::escape_cell(text, '\t')
}
