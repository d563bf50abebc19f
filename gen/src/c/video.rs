//! `NAME_video.h`: what firmware needs to know of a video core.

use glyphwalk_hdl::bus::{VIDEO_IDENTITY, VIDEO_REGISTERS};
use glyphwalk_model::Model;

use super::header::{CLOSING, opening};
use super::listing::{REJECTED, VOTED};
use super::text::{File, Source, list, literal};
use crate::Video;

pub(super) fn header(model: &Model, name: &str, video: Video) -> File {
    let (mut source, (columns, rows)) = (Source::new(name, model), video.grid.cells_in(video.picture));
    source.template(&opening("VIDEO", "#include <stdint.h>"));
    source.defines(&[
        ("GLYPHWALK_COLUMNS", &columns, "of text in the largest picture, on the grid after a reset"),
        ("GLYPHWALK_ROWS", &rows, ""),
        ("GLYPHWALK_CLASSES", &model.classes().len(), ""),
        ("GLYPHWALK_CLASS(word)", &"((word) & 0xffffu)", "for a reject, the best guess or 0"),
        ("GLYPHWALK_REJECTED", &format_args!("{REJECTED:#x}u"), "the model does not know the shape"),
        ("GLYPHWALK_VOTED", &format_args!("{VOTED:#x}u"), "the trees proposed different shapes"),
        (
            "GLYPHWALK_EMPTY",
            &format_args!("{:#x}u", VOTED << 1),
            "the cell holds only paper, noise or a cursor",
        ),
    ]);
    if video.adjustable {
        let registers =
            VIDEO_REGISTERS.iter().enumerate().map(|(index, name)| format!("    GLYPHWALK_{name} = {index}"));
        source.template(&format!(
            "/* The registers, as places in an array of uint32_t. The datasheet describes them. */\nenum {{\n{}\n}};",
            Vec::from_iter(registers).join(",\n")
        ));
        source.defines(&[
            ("GLYPHWALK_IDENTITY_VALUE", &format_args!("{VIDEO_IDENTITY:#x}u"), ""),
            (
                "GLYPHWALK_SIZE(x, y)",
                &"((uint32_t)(y) << 16 | (uint32_t)(x))",
                "a value for PICTURE, CELL or ORIGIN",
            ),
        ]);
    }
    let labels = list(model.classes().iter().map(|label| literal(label)));
    source.push(&format!(
        "/* A class's label, in UTF-8. */\nstatic inline const char *{name}_label(uint32_t word)\n{{\n    \
         static const char *const labels[] = {};\n    return labels[word & 0xffffu];\n}}",
        labels.replace('\n', "\n    ")
    ));
    source.push(CLOSING);
    ("_video.h", source.finish())
}
