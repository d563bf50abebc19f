//! NAME.md: one page on this core.

use std::fmt::Write;

use glyphwalk_hdl::{Field, Sizes};
use glyphwalk_model::Model;

use super::{fill, lines};
use crate::Hardware;
use crate::table::Table;

pub(super) fn write(model: &Model, hardware: &Hardware, sizes: &Sizes, table: &Table) -> String {
    let (format, fields) = (sizes.format, sizes.format.fields());
    let node = [
        (fields.pixel, "the pixel to test"),
        (fields.leftmost, "it is in the first column"),
        (fields.rightmost, "it is in the last column"),
        (fields.white_is_leaf, "the white child is a leaf"),
        (fields.black_is_leaf, "the black child is a leaf"),
        (
            fields.link,
            "the address of the first child that is a node, which a second follows; else white's vote",
        ),
        (fields.vote, "the vote of the last child that is a leaf: its class plus 1 if it is sure, else 0"),
    ];
    let node =
        lines(node.iter().filter(|(field, _)| field.bits > 0), |text, (Field { at, bits }, meaning)| {
            let top = if *bits > 1 { format!("{}:", at + bits - 1) } else { String::new() };
            write!(text, "| {top}{at} | {meaning} |")
        });
    let memories = lines(sizes.lane_memories(), |text, (name, words, bits)| {
        write!(text, "| {name} | {words} | {bits} | {} |", sizes.lanes)
    });
    let walks = match model.first_stage() {
        Some(rule) => format!(
            "If {} or more of these leaves are sure and all sure ones agree, the frame is decided. If not, the same \
             follows for each shift (dx, dy) of (-1,-1), (0,-1), (1,-1), (-1,0), (1,0), (-1,1), (0,1), (1,1), \
             {} leaves in all, and the host votes.",
            rule.quorum,
            format.walks()
        ),
        None => {
            "This model has no first stage: the status is never 0, and the host scores the leaves.".into()
        }
    };
    let registers = if sizes.control { include_str!("datasheet_registers.md") } else { "" };
    let source = if sizes.writable {
        "The host loads it from `{{NAME}}_nodes.hex`. Define `GLYPHWALK_SPRAM` to put it in an iCE40 UltraPlus's SPRAM."
    } else {
        "The parameter `NODES_FILE` names its file, `{{NAME}}_nodes.hex`."
    };
    let deepest = model.trees().iter().flat_map(|tree| tree.leaf_depths()).max().unwrap_or(0);
    fill(
        include_str!("datasheet.md"),
        &[
            ("REGISTERS", &registers),
            ("TABLE_SOURCE", &source),
            ("NAME", &hardware.name),
            ("TREES", &format.trees),
            ("CLASSES", &model.classes().len()),
            ("FRAME", &model.frame()),
            ("WIDTH", &format.frame_width),
            ("LANES", &sizes.lanes),
            ("SLOTS", &sizes.slots),
            ("BUS_WIDTH", &sizes.bus_width),
            ("FRAME_WORDS", &sizes.frame_words()),
            ("WALKS", &walks),
            ("DEEPEST", &deepest),
            ("NODE_FIELDS", &node.trim_end()),
            ("NODES", &format.nodes),
            ("NODE_BITS", &format.node_bits()),
            ("COPIES", &sizes.lanes.div_ceil(2)),
            ("MEMORIES", &memories.trim_end()),
            ("RULE", &format_args!("{:#010x}", table.rule)),
            ("CHECKSUM", &format_args!("{:#010x}", table.checksum())),
        ],
    )
}
