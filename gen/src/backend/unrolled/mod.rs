//! The back end that makes trees into pipelined logic, which takes a sample every clock.
//!
//! For a quantized model (`rows`), `tables` decides which numbers are added; then `comparators`, `selection`,
//! `adders` and `argmax` build the logic, and `pipeline` puts registers into it. `pixels` builds a core that gives
//! leaves from the same parts. Either also gives an outline, by which `prove` splits its work.

mod adders;
mod argmax;
mod columns;
mod comparators;
mod diagram;
mod pipeline;
mod pixels;
mod queue;
mod rows;
mod selection;
mod stream;
mod tables;

use glyphwalk_hdl::netlist::{Module, SourceFile};
use glyphwalk_model::{Model, SHIFTS};

use crate::design::{Design, Memory};
use crate::interface::{Interface, Results};
use crate::prove::outline::{self, Outline};
use crate::text::fill;
use crate::{Error, Hardware};

/// The logic is shaped for the LUTs of the iCE40, the ECP5 and Gowin's parts. Wider LUTs take it as well.
const LUT_INPUTS: usize = 4;
/// Two carry chains fit, and the benchmark's small models stay well above 150 MHz on an ECP5 of the slowest grade.
const STAGE_DEPTH: usize = 4;
/// Where frames go round again, block RAM limits the clock anyway, and each stage adds to the cost of a deferral.
const QUEUED_STAGE_DEPTH: usize = 6;
/// The instance that holds the pipeline.
const TREES: &str = "forest";

struct Core {
    top: Module,
    /// The registers from the trees' input to their result.
    stages: usize,
    luts: usize,
    outline: Outline,
    memories: Vec<Memory>,
}

pub(super) fn design(model: &Model, hardware: &Hardware) -> Result<Design, Error> {
    let (integer, has_queue) = (model.integer(), model.first_stage().is_some());
    let depth = hardware.stage_depth.unwrap_or(if has_queue { QUEUED_STAGE_DEPTH } else { STAGE_DEPTH });
    let (input_bits, results) = match &integer {
        Some(integer) => (integer.row_bits(), Results::answer(integer, hardware)),
        None => (model.frame().bits(), Results::LeafBeats { leaf_bits: pixels::leaf_bits(model) }),
    };
    let bus_width = hardware.stream_width(input_bits);
    let mut interface = Interface {
        input_bits,
        bus_width,
        results,
        registers: false,
        latency: None,
        patience: 0,
        in_flight: 0,
    };
    let Core { top, stages, luts, outline, memories } = match &integer {
        Some(integer) => rows::core(integer, &interface, depth),
        None => pixels::core(model, &interface, depth),
    };
    // The input register adds a clock, and a queue's memory two more.
    let latency = stages + if has_queue { 3 } else { 1 };
    interface.latency = (!has_queue).then_some(latency);
    (interface.patience, interface.in_flight) = (2 * latency + 16, 2 * latency + 4);

    let verilog =
        SourceFile { name: &hardware.name, about: &crate::header::about(model, hardware) }.print(&top)?;
    let template = if has_queue { include_str!("datasheet_shifts.md") } else { include_str!("datasheet.md") };
    let values: [(&str, &dyn std::fmt::Display); 5] = [
        ("BEATS", &interface.beats()),
        ("LATENCY", &latency),
        ("DEPTH", &depth),
        ("DEFERRAL", &(SHIFTS.len() + stages + 1)),
        ("NAME", &hardware.name),
    ];
    let datasheet = fill(template, &values);
    let mut design = Design::new(interface, verilog);
    design.files.push((outline::SUFFIX.into(), Outline { stages, ..outline }.to_json()));
    (design.memories, design.luts, design.datasheet) = (memories, luts, datasheet);
    Ok(design)
}
