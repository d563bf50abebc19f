//! The walker's own sections of the datasheet.

use glyphwalk_hdl::protocol::checksum;
use glyphwalk_hdl::{Sizes, fill};
use glyphwalk_model::Model;

use super::table::Table;
use crate::text::field_rows;

pub(super) fn write(model: &Model, name: &str, sizes: &Sizes, table: &Table, votes: bool) -> String {
    let fields = sizes.format.fields();
    let node = field_rows(&[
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
    ]);
    let registers = if sizes.control { include_str!("registers.md") } else { "" };
    let (leaves, vote) = match votes {
        true => ("", include_str!("vote.md")),
        false => (
            " A leaf's number is twice its parent's address, plus 1 for black, and `{{NAME}}_leaves.csv` says what each number means.",
            "",
        ),
    };
    let source = if sizes.writable {
        "The host loads it from `{{NAME}}_nodes.hex`. Define `GLYPHWALK_SPRAM` to put it in an iCE40 UltraPlus's SPRAM."
    } else {
        "The parameter `NODES_FILE` names its file, `{{NAME}}_nodes.hex`."
    };
    let deepest = model.trees().iter().flat_map(|tree| tree.leaf_depths()).max().unwrap_or(0);
    fill(
        include_str!("datasheet.md"),
        &[
            ("LEAVES", &leaves),
            ("VOTE", &vote),
            ("REGISTERS", &registers),
            ("TABLE_SOURCE", &source),
            ("NAME", &name),
            ("LANES", &sizes.lanes),
            ("SLOTS", &sizes.slots),
            ("FRAME_WORDS", &sizes.frame_words()),
            ("DEEPEST", &deepest),
            ("NODE_FIELDS", &node),
            ("NODE_BITS", &sizes.format.node_bits()),
            ("RULE", &format_args!("{:#010x}", table.rule)),
            ("CHECKSUM", &format_args!("{:#010x}", checksum(&table.words))),
        ],
    )
}
