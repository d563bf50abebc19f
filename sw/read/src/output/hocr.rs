//! hOCR 1.2, as XHTML.

use glyphwalk_files::escape_xml;

use super::record::{PageRecord, is_underlined, word_confidence};
use super::{SOFTWARE, VERSION};
use crate::{Glyph, Rect};

pub const TAIL: &str = "</body>\n</html>\n";

pub fn head(source: Option<&str>) -> String {
    let title = escape_xml(source.unwrap_or(SOFTWARE));
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE html>
<html xmlns="http://www.w3.org/1999/xhtml">
<head>
 <title>{title}</title>
 <meta http-equiv="Content-Type" content="text/html; charset=utf-8"/>
 <meta name="ocr-system" content="{SOFTWARE} {VERSION}"/>
 <meta name="ocr-capabilities" content="ocr_page ocr_carea ocr_par ocr_line ocrx_word ocrp_wconf"/>
 <style>.ocr_line {{ display: block; font-family: monospace }}</style>
</head>
<body>
"#
    )
}

pub fn page(record: &PageRecord) -> String {
    let (serial, (width, height)) = (record.serial, record.page.original_size);
    let image = escape_xml(&record.file.replace('\\', "\\\\").replace('"', "\\\""));
    let resolution = record.page.dpi.map_or(String::new(), |dpi| {
        let own = |own: usize, square: usize| dpi * own as f32 / square as f32;
        format!(
            "; scan_res {:.0} {:.0}",
            own(width, record.page.grey.width()),
            own(height, record.page.grey.height())
        )
    });
    let title =
        format!("image &quot;{image}&quot;; bbox 0 0 {width} {height}; ppageno {}{resolution}", serial - 1);
    format!(" <div class=\"ocr_page\" id=\"page_{serial}\" title=\"{title}\">\n{} </div>\n", block(record))
}

fn block(record: &PageRecord) -> String {
    if record.text.lines.is_empty() {
        return String::new();
    }
    let (serial, all) = (record.serial, edges(record.text_bounds()));
    let angle = record.text_angle().map_or(String::new(), |angle| format!("; textangle {angle}"));
    let mut block = format!("  <div class=\"ocr_carea\" id=\"block_{serial}\" title=\"bbox {all}\">\n");
    block += &format!("   <p class=\"ocr_par\" id=\"par_{serial}\" title=\"bbox {all}\">\n");
    for (row, line) in record.rows() {
        let bounds = edges(record.bounds(&line.glyphs));
        block += &format!(
            "    <span class=\"ocr_line\" id=\"line_{serial}_{row}\" title=\"bbox {bounds}{angle}\">\n"
        );
        block.extend(line.words().map(|glyphs| word(record, row, glyphs)));
        block += "    </span>\n";
    }
    block + "   </p>\n  </div>\n"
}

fn word(record: &PageRecord, row: usize, glyphs: &[Glyph]) -> String {
    let boxes: String = glyphs.iter().map(|glyph| format!(" {}", edges(record.bounds([glyph])))).collect();
    let confidences: String =
        glyphs.iter().map(|glyph| format!(" {:.1}", 100.0 * glyph.confidence)).collect();
    let title = format!(
        "bbox {}; x_wconf {:.0}; x_bboxes{boxes}; x_confs{confidences}",
        edges(record.bounds(glyphs)),
        100.0 * word_confidence(glyphs)
    );
    let text = escape_xml(&record.word_text(glyphs));
    let text = if is_underlined(glyphs) { format!("<u>{text}</u>") } else { text };
    let id = format!("word_{}_{row}_{}", record.serial, glyphs[0].column);
    format!("     <span class=\"ocrx_word\" id=\"{id}\" title=\"{title}\">{text}</span>\n")
}

fn edges(Rect { x, y, width, height }: Rect) -> String {
    format!("{x} {y} {} {}", x + width, y + height)
}
