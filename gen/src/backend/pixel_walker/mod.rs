//! The walker over frames of bits: pixels, or the outcomes of tests that the host has made.

mod datasheet;
mod sizes;
mod table;

use std::fmt::Write;

use glyphwalk_hdl::Sizes;
use glyphwalk_model::Model;

use super::TableFormat;
use crate::design::{Design, Memory};
use crate::interface::{Interface, Results};
use crate::text::lines;
use crate::{Board, Error, Hardware, Vote};
pub use sizes::TableSize;
pub(crate) use sizes::{format_for, is_possible};
pub(crate) use table::{Table, table_part};

pub(super) fn design(model: &Model, hardware: &Hardware) -> Result<Design, Error> {
    if hardware.vote == Vote::Core || hardware.whole_row || model.is_quantized() {
        return Err(Error::Invalid("this build's walker takes words of a frame, and gives leaves".into()));
    }
    let (name, sizes) = (&hardware.name, hardware.sizes(model)?);
    let table = Table::pack(model, &sizes.format)?;
    let interface = Interface { patience: table.patience(&sizes), ..interface(&sizes) };
    let version = env!("CARGO_PKG_VERSION");
    let heading = format!("// Written by glyphwalk {version}. {name}.md is the datasheet.\n\n");
    let mut design = Design::new(interface, heading.clone() + &glyphwalk_hdl::core_verilog(name, &sizes));
    if let Some(board) = hardware.board.map(Board::facts) {
        design.files.push(("_board.v".into(), heading + &glyphwalk_hdl::board_verilog(name, &sizes, board)));
        design.files.push((format!(".{}", board.pin_file_extension), board.pins.into()));
    }
    design.files.push(("_leaves.csv".into(), list_leaves(model, &table)));
    design.memories = memories(&sizes);
    design.datasheet = datasheet::write(model, name, &sizes, &table);
    design.table = Some((TableFormat::PixelWalker(sizes), table.image(&sizes)));
    Ok(design)
}

/// The ports of a core that leaves the vote to the host. Its patience depends on the model, and is left at 0.
pub(crate) fn interface(sizes: &Sizes) -> Interface {
    Interface {
        input_bits: sizes.format.pixels(),
        bus_width: sizes.bus_width,
        results: Results::LeafWords { walks: sizes.format.walks() },
        registers: sizes.control,
        latency: None,
        patience: 0,
        in_flight: sizes.lanes * sizes.slots + 2,
    }
}

fn memories(sizes: &Sizes) -> Vec<Memory> {
    let (words, bits) = (sizes.format.nodes, sizes.format.node_bits());
    let nodes = Memory { name: "nodes", words, bits, copies: sizes.lanes.div_ceil(2) };
    let in_lane = |(name, words, bits)| Memory { name, words, bits, copies: sizes.lanes };
    [nodes].into_iter().chain(sizes.lane_memories().into_iter().map(in_lane)).collect()
}

fn list_leaves(model: &Model, table: &Table) -> String {
    let leaves = table.leaves.iter().enumerate().filter_map(|(number, leaf)| Some((number, (*leaf)?)));
    let rows = lines(leaves, |text, (number, (tree, index))| {
        let leaf = &model.trees()[tree as usize].leaves[index as usize];
        let class = leaf.class.map_or(String::new(), |class| class.to_string());
        write!(text, "{number},{tree},{index},{class},{:.5}", leaf.error.to_f64())
    });
    format!("number,tree,leaf,class,error\n{rows}")
}
