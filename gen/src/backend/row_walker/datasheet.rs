//! The walker's own sections of the datasheet.

use glyphwalk_hdl::{RowSizes, fill};

use super::layout::Layout;
use crate::table::TableImage;
use crate::text::field_rows;

pub(super) fn write(name: &str, layout: &Layout, sizes: &RowSizes, table: &TableImage) -> String {
    let (split, leaf) = (sizes.split_fields(), sizes.leaf_fields());
    let position =
        format!("the feature: the number of bits up to its end, divided by {}, less one", sizes.alignment);
    let node = field_rows(&[
        (
            split.threshold,
            "the least code that answers yes, made unsigned and moved up to the top of this field",
        ),
        (split.position, &position),
        (split.is_signed, "the feature is signed, so its top bit is inverted before it is compared"),
        (split.is_float, "the feature is a float, so its sign is inverted, or every bit if it is negative"),
        (split.if_missing, "the answer for NaN"),
        (split.no_is_leaf, "the child for no is a leaf"),
        (split.yes_is_leaf, "the child for yes is a leaf"),
        (
            split.link,
            "with no leaf, the child for yes; with one, that leaf; with two, the leaf for no, which the other follows",
        ),
    ]);
    let leaf = field_rows(&[
        (leaf.value, "what is added, in two's complement; the model's base is spread over these values"),
        (leaf.total, "the total that it is added to"),
        (leaf.more, "the leaf goes on, two addresses later"),
    ]);
    let source = match sizes.writable {
        true => include_str!("loading.md"),
        false => "The parameters `NODES_FILE`, `LEAVES_FILE` and `ROOTS_FILE` name the three files.\n",
    };
    let registers = if sizes.control { include_str!("registers.md") } else { "" };
    let lists = if sizes.has_lists { " Each word of a leaf costs a visit too." } else { "" };
    fill(
        include_str!("datasheet.md"),
        &[
            ("SOURCE", &source),
            ("REGISTERS", &registers),
            ("NAME", &name),
            ("NODE_FIELDS", &node),
            ("LEAF_FIELDS", &leaf),
            ("LISTS", &lists),
            ("LANES", &sizes.lanes),
            ("SLOTS", &sizes.slots()),
            ("WORDS", &sizes.words()),
            ("TOTALS", &sizes.totals),
            ("RESULT_CLOCKS", &(sizes.totals + 4)),
            ("CLEARING", &(sizes.slots() * sizes.totals.next_power_of_two())),
            ("USED_NODES", &layout.nodes.len()),
            ("USED_LEAVES", &layout.leaves().len()),
            ("USED_TREES", &layout.roots.len()),
            ("NODES", &sizes.nodes),
            ("LEAVES", &sizes.leaves),
            ("TREES", &sizes.trees),
            ("VALUE_BITS", &sizes.value_bits),
            ("TOTAL_BITS", &sizes.total_bits),
            ("IDENTITY", &format_args!("{:#010x}", glyphwalk_hdl::protocol::ROW_IDENTITY)),
            ("RULE", &format_args!("{:#010x}", table.rule)),
            ("CHECKSUM", &format_args!("{:#010x}", table.checksum())),
        ],
    )
}
