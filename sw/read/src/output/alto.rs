//! ALTO 4.2.

use glyphwalk_files::escape_xml;

use super::record::{LinePart, PageRecord, is_underlined, rounded, suffix, word_confidence};
use super::{SOFTWARE, VERSION};
use crate::text::words;
use crate::{BlockKind, Glyph, Rect};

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

pub fn page(record: &PageRecord) -> String {
    let (serial, (width, height)) = (record.serial, record.page.original_size);
    let size = format!("WIDTH=\"{width}\" HEIGHT=\"{height}\"");
    format!(
        "  <Page ID=\"page_{serial}\" PHYSICAL_IMG_NR=\"{serial}\" {size}>\n   \
         <PrintSpace HPOS=\"0\" VPOS=\"0\" {size}>\n{}   </PrintSpace>\n  </Page>\n",
        blocks(record)
    )
}

fn blocks(record: &PageRecord) -> String {
    let (serial, mut all) = (record.serial, String::new());
    let angle = record.text_angle().map_or(String::new(), |angle| format!(" ROTATION=\"{angle}\""));
    for (index, (block, lines)) in record.blocks().into_iter().enumerate() {
        let head = format!("ID=\"block_{serial}{}\" {}", suffix(index), place(record.in_file(block.bounds)));
        if block.kind == BlockKind::Picture {
            all += &format!("    <Illustration {head}/>\n");
            continue;
        }
        all += &format!("    <TextBlock {head}{angle}>\n");
        for LinePart { row, place: part, glyphs } in lines {
            let part = suffix(part);
            all += &format!(
                "     <TextLine ID=\"line_{serial}_{row}{part}\" {}>\n",
                place(record.bounds(glyphs))
            );
            all += &Vec::from_iter(words(glyphs).map(|glyphs| string(record, row, glyphs)))
                .join("      <SP/>\n");
            all += "     </TextLine>\n";
        }
        all += "    </TextBlock>\n";
    }
    all
}

fn string(record: &PageRecord, row: usize, glyphs: &[Glyph]) -> String {
    let mut string = format!(
        "      <String ID=\"word_{}_{row}_{}\" {} CONTENT=\"{}\" WC=\"{}\"{}>\n",
        record.serial,
        glyphs[0].column,
        place(record.bounds(glyphs)),
        escape_xml(&record.word_text(glyphs)),
        rounded(word_confidence(glyphs)),
        if is_underlined(glyphs) { " STYLE=\"underline\"" } else { "" },
    );
    // The schema allows a glyph one character, and a variant three.
    if glyphs.iter().all(|glyph| record.shown(glyph).chars().count() == 1) {
        for glyph in glyphs {
            let (text, bounds) = (escape_xml(record.shown(glyph)), place(record.bounds([glyph])));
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
