//! What every back end does last: the user's bits, the printing, and a board's files.

use glyphwalk_hdl::netlist::{Module, SourceFile};
use glyphwalk_hdl::{SampleBus, add_user_bits, board_verilog};
use glyphwalk_model::Model;

use crate::design::{Design, Memory};
use crate::{Board, Error, Hardware, Interface};

/// The design whose top module this is.
pub(super) fn finish(
    model: &Model,
    hardware: &Hardware,
    mut top: Module,
    interface: Interface,
) -> Result<Design, Error> {
    let (bits, words) = (hardware.user_bits, (interface.in_flight + 1).next_power_of_two());
    if bits > 0 {
        add_user_bits(&mut top, bits, interface.beats(), words);
    }
    let file = SourceFile { name: &hardware.name, about: &[about(model, hardware)] };
    let mut design = Design::new(Interface { user_bits: bits, ..interface }, file.print(&top)?);
    design.memories.extend((bits > 0).then_some(Memory { name: "user bits", words, bits, copies: 1 }));
    if let Some(board) = hardware.board.map(Board::facts) {
        let bus =
            SampleBus { width: design.interface.bus_width, sample_bytes: design.interface.sample_bytes() };
        design.files.push(("_board.v".into(), board_verilog(&file, bus, board)?));
        design.files.push((format!(".{}", board.pin_file_extension), board.pins.into()));
    }
    Ok(design)
}

/// What the head of each Verilog file says of the model.
fn about(model: &Model, hardware: &Hardware) -> String {
    let (trees, nodes, classes) = (model.trees().len(), model.node_count(), model.classes().len());
    let lines = [
        hardware.model_name.as_ref().map(|name| format!("Model: {name}")),
        (!model.origin().is_empty()).then(|| format!("Origin: {}", model.origin())),
        Some(format!("Trees: {trees}. Nodes: {nodes}. Classes: {classes}.")),
        Some(format!("Datasheet: {}.md", hardware.name)),
    ];
    Vec::from_iter(lines.into_iter().flatten()).join("\n")
}
