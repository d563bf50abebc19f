//! hOCR 1.2, as XHTML.

use glyphwalk_files::escape_xml;

use super::record::{LinePart, PageRecord, is_underlined, suffix, word_confidence};
use super::{SOFTWARE, VERSION};
use crate::text::words;
use crate::{BlockKind, Glyph, Rect};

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
 <meta name="ocr-capabilities" content="ocr_page ocr_carea ocr_photo ocr_par ocr_line ocrx_word ocrp_wconf"/>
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
    format!(" <div class=\"ocr_page\" id=\"page_{serial}\" title=\"{title}\">\n{} </div>\n", blocks(record))
}

fn blocks(record: &PageRecord) -> String {
    let (serial, mut all) = (record.serial, String::new());
    let angle = record.text_angle().map_or(String::new(), |angle| format!("; textangle {angle}"));
    for (index, (block, lines)) in record.blocks().into_iter().enumerate() {
        let (id, bounds) = (format!("{serial}{}", suffix(index)), edges(record.in_file(block.bounds)));
        if block.kind == BlockKind::Picture {
            all += &format!("  <div class=\"ocr_photo\" id=\"block_{id}\" title=\"bbox {bounds}\"></div>\n");
            continue;
        }
        all += &format!("  <div class=\"ocr_carea\" id=\"block_{id}\" title=\"bbox {bounds}\">\n");
        all += &format!("   <p class=\"ocr_par\" id=\"par_{id}\" title=\"bbox {bounds}\">\n");
        for LinePart { row, place: part, glyphs } in lines {
            let (part, bounds) = (suffix(part), edges(record.bounds(glyphs)));
            all += &format!(
                "    <span class=\"ocr_line\" id=\"line_{serial}_{row}{part}\" title=\"bbox {bounds}{angle}\">\n"
            );
            all.extend(words(glyphs).map(|glyphs| word(record, row, glyphs)));
            all += "    </span>\n";
        }
        all += "   </p>\n  </div>\n";
    }
    all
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
