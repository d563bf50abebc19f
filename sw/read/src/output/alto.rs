//! ALTO 4.2.

use glyphwalk_files::escape_xml;

use super::sheet::{Sheet, is_underlined, rounded, word_confidence};
use super::{SOFTWARE, VERSION};
use crate::{Glyph, Rect};

pub const TAIL: &str = " </Layout>\n</alto>\n";

pub fn head(source: Option<&str>) -> String {
    let source = source.map_or(String::new(), |name| {
        format!(
            "\n  <sourceImageInformation><fileName>{}</fileName></sourceImageInformation>",
            escape_xml(name)
        )
    });
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
      xsi:schemaLocation="http://www.loc.gov/standards/alto/ns-v4# http://www.loc.gov/standards/alto/v4/alto-4-2.xsd">
 <Description>
  <MeasurementUnit>pixel</MeasurementUnit>{source}
  <Processing ID="reading">
   <processingSoftware><softwareName>{SOFTWARE}</softwareName><softwareVersion>{VERSION}</softwareVersion></processingSoftware>
  </Processing>
 </Description>
 <Layout>
"#
    )
}

pub fn page(sheet: &Sheet) -> String {
    let (serial, (width, height)) = (sheet.serial, sheet.page.original_size);
    let size = format!("WIDTH=\"{width}\" HEIGHT=\"{height}\"");
    format!(
        "  <Page ID=\"page_{serial}\" PHYSICAL_IMG_NR=\"{serial}\" {size}>\n   \
         <PrintSpace HPOS=\"0\" VPOS=\"0\" {size}>\n{}   </PrintSpace>\n  </Page>\n",
        block(sheet)
    )
}

fn block(sheet: &Sheet) -> String {
    if sheet.text.lines.is_empty() {
        return String::new();
    }
    let serial = sheet.serial;
    let angle = sheet.text_angle().map_or(String::new(), |angle| format!(" ROTATION=\"{angle}\""));
    let mut block = format!("    <TextBlock ID=\"block_{serial}\" {}{angle}>\n", place(sheet.text_bounds()));
    for (row, line) in sheet.rows() {
        let strings: Vec<_> = line.words().map(|glyphs| string(sheet, row, glyphs)).collect();
        block +=
            &format!("     <TextLine ID=\"line_{serial}_{row}\" {}>\n", place(sheet.bounds(&line.glyphs)));
        block += &strings.join("      <SP/>\n");
        block += "     </TextLine>\n";
    }
    block + "    </TextBlock>\n"
}

fn string(sheet: &Sheet, row: usize, glyphs: &[Glyph]) -> String {
    let mut string = format!(
        "      <String ID=\"word_{}_{row}_{}\" {} CONTENT=\"{}\" WC=\"{}\"{}>\n",
        sheet.serial,
        glyphs[0].column,
        place(sheet.bounds(glyphs)),
        escape_xml(&sheet.word_text(glyphs)),
        rounded(word_confidence(glyphs)),
        if is_underlined(glyphs) { " STYLE=\"underline\"" } else { "" },
    );
    // The schema allows a glyph one character, and a variant three.
    if glyphs.iter().all(|glyph| sheet.shown(glyph).chars().count() == 1) {
        for glyph in glyphs {
            let (text, bounds) = (escape_xml(sheet.shown(glyph)), place(sheet.bounds([glyph])));
            string +=
                &format!("       <Glyph CONTENT=\"{text}\" {bounds} GC=\"{}\">", rounded(glyph.confidence));
            for other in glyph.runners_up.iter().filter(|other| other.text.chars().count() <= 3) {
                string += &format!(
                    "<Variant CONTENT=\"{}\" VC=\"{}\"/>",
                    escape_xml(&other.text),
                    rounded(other.confidence)
                );
            }
            string += "</Glyph>\n";
        }
    }
    string + "      </String>\n"
}

fn place(Rect { x, y, width, height }: Rect) -> String {
    format!("HPOS=\"{x}\" VPOS=\"{y}\" WIDTH=\"{width}\" HEIGHT=\"{height}\"")
}
