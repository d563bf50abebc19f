//! The self-contained walker, for a quantized model.

mod datasheet;
mod layout;
mod sizes;
mod table;
mod values;

use glyphwalk_hdl::netlist::SourceFile;
use glyphwalk_hdl::{RowSizes, Sizes};
use glyphwalk_model::Model;
use glyphwalk_model::ensemble::IntegerEnsemble;

use super::{TableFormat, board};
use crate::design::{Design, Memory};
use crate::interface::{Interface, Results};
use crate::{Error, Hardware, header};
use layout::Layout;
pub(crate) use table::{pack, table_parts};

pub(super) fn design(
    model: &Model,
    integer: &IntegerEnsemble<'_>,
    hardware: &Hardware,
) -> Result<Design, Error> {
    let layout = Layout::new(integer);
    let sizes = sizes::choose(integer, &layout, hardware)?;
    let table = table::encode(integer, &layout, &sizes);
    let file = SourceFile { name: &hardware.name, about: &header::about(model, hardware) };
    let mut design = Design::new(interface(&sizes), glyphwalk_hdl::row_core_verilog(&file, &sizes)?);
    board::add_files(&file, hardware, &mut design)?;
    let in_lane = |(name, words, bits)| Memory { name, words, bits, copies: sizes.lanes };
    design.memories = sizes.lane_memories().map(in_lane).into();
    design.datasheet = datasheet::write(&hardware.name, &layout, &sizes, &table);
    design.table = Some((TableFormat::RowWalker(sizes), table));
    Ok(design)
}

pub(super) fn interface(sizes: &RowSizes) -> Interface {
    let scores = if sizes.score_bits == 0 { 0 } else { sizes.totals };
    // No row meets a word of the table twice, and a reset is followed by a sweep of the totals.
    let (walks, clearing) =
        (Sizes::STAGES * (sizes.nodes + sizes.leaves + sizes.trees), 2 * sizes.slots() * sizes.totals);
    Interface {
        input_bits: sizes.row_bits,
        bus_width: sizes.bus_width,
        results: Results::Answer { scores, score_bits: sizes.score_bits.max(32) },
        registers: sizes.control,
        latency: None,
        patience: 1000 + sizes.words() + walks + clearing,
        in_flight: sizes.lanes * sizes.slots() + 2,
    }
}
