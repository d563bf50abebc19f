//! Puts any back end's core behind AXI4-Lite or Wishbone.

use glyphwalk_hdl::bus::{Protocol, Threshold, Wrapper};
use glyphwalk_hdl::{Field, fill, protocol};
use glyphwalk_model::Model;
use glyphwalk_model::ensemble::IntegerRule;

use crate::design::{Design, Memory};
use crate::features::Feature;
use crate::interface::{Results, signed_bits};
use crate::layout::Layout;
use crate::{Bus, Hardware, TableFormat};

/// The simulated host polls, sends or reads a word in this many clocks at most.
const CLOCKS_A_WORD: usize = 16;

/// Whether the wrapper has a register for a detector's threshold, for which the core must give its totals. A forest
/// with a total for each class has one only with --scores, since two sums can double an unrolled core.
pub(crate) fn has_threshold(model: &Model, hardware: &Hardware) -> bool {
    let is_detector = || match model.integer().map(|integer| integer.rule) {
        Some(IntegerRule::Sign) => true,
        Some(IntegerRule::Highest) => match hardware.room {
            Some(TableFormat::RowWalker(sizes)) => hardware.scores && sizes.totals == 2,
            _ => hardware.scores && model.classes().len() == 2,
        },
        _ => false,
    };
    hardware.bus != Bus::Axis && hardware.wrapper_revision > 0 && is_detector()
}

fn threshold(model: &Model, hardware: &Hardware, design: &Design) -> Option<Threshold> {
    let results = design.core_results.as_ref().unwrap_or(&design.interface.results);
    let (true, &Results::Answer { scores, score_bits }) = (has_threshold(model, hardware), results) else {
        return None;
    };
    let total_bits = match design.table {
        Some((TableFormat::RowWalker(sizes), _)) => sizes.total_bits,
        _ => model
            .integer()?
            .total_ranges()
            .iter()
            .flat_map(|range| [*range.start(), *range.end()])
            .map(signed_bits)
            .max()?,
    };
    Some(Threshold { totals: scores, score_bits, total_bits: total_bits.min(score_bits) })
}

/// The words that a host writes for one sample, and the bits of them that the core takes, in its stream's order.
pub fn sample_layout(model: &Model) -> (usize, Vec<Field>) {
    let Some(integer) = model.integer() else {
        let bits = model.frame().bits();
        return (bits.div_ceil(32), vec![Field { at: 0, bits }]);
    };
    let layout = Layout::of(model);
    let bits = integer.features.iter().map(|feature| feature.encoding.input_type.bits() as usize);
    (
        layout.words(),
        bits.enumerate().map(|(index, bits)| Field { at: index * layout.element_bits, bits }).collect(),
    )
}

/// The wrapper that `hardware` asks for around a core, if any.
pub(crate) fn wrapper(model: &Model, hardware: &Hardware, design: &Design) -> Option<Wrapper> {
    let protocol = hardware.bus.protocol()?;
    let interface = &design.interface;
    let (sample_words, fields) = sample_layout(model);
    Some(Wrapper {
        name: hardware.name.clone(),
        protocol,
        dma: hardware.dma,
        has_table: interface.registers,
        file_parameters: file_parameters(&design.verilog, &hardware.name),
        checksum: checksum(model, hardware, design, &fields),
        threshold: threshold(model, hardware, design),
        sample_words,
        fields,
        bus_width: interface.bus_width,
        result_words: interface.result_bits() / 32,
    })
}

/// Adds the files of the wrapper that `hardware` asks for, if any, and makes it the top of the design.
pub(crate) fn wrap(model: &Model, hardware: &Hardware, mut design: Design) -> Design {
    if has_threshold(model, hardware) && !hardware.scores {
        design.core_results = Some(std::mem::replace(&mut design.interface.results, Results::VERDICT));
    }
    let Some(wrapper) = &wrapper(model, hardware, &design) else { return design };
    let suffix = format!("_{}.v", wrapper.protocol.identifier());
    design.files.push((suffix, wrapper.verilog()));
    design.top = Some(wrapper.module());
    design.simulation_top = Some(wrapper.host());
    design.memories.push(Memory { name: "bus queue", words: wrapper.queue_words(), bits: 32, copies: 1 });
    design.datasheet += &datasheet(wrapper);
    let interface = &mut design.interface;
    interface.latency = None;
    interface.patience += CLOCKS_A_WORD * (wrapper.sample_words + wrapper.result_words + 64);
    interface.in_flight += wrapper.queue_words().div_ceil(wrapper.sample_words) + 3;
    design
}

/// What a driver must find in CHECKSUM. A table in RAM takes other models, so there only what they share counts.
fn checksum(model: &Model, hardware: &Hardware, design: &Design, fields: &[Field]) -> u32 {
    let interface = &design.interface;
    let mut words = Vec::from_iter(fields.iter().flat_map(|field| [field.at as u64, field.bits as u64]));
    words.extend([interface.result_bits() as u64, interface.is_self_contained().into()]);
    match &design.table {
        Some((_, table)) if table.writable => {
            words.extend(table.parts.iter().flat_map(|part| [part.words as u64, part.bits as u64]));
            if hardware.wrapper_revision > 0 {
                let gives_totals = design.core_results.is_some() || interface.results.has_scores();
                words.extend(Feature::all_of(model).iter().flat_map(Feature::words));
                words.extend(model.sum().filter(|_| gives_totals).map(|sum| sum.unit.to_bits()));
            }
        }
        _ => words.extend(model.to_bytes().into_iter().map(u64::from)),
    }
    protocol::checksum(&words)
}

/// The parameters of the module `name` that hold a file's name, each with its default.
fn file_parameters(verilog: &str, name: &str) -> Vec<(String, String)> {
    let starts_module = |line: &&str| line.split_whitespace().take(2).eq(["module", name]);
    let heading = verilog.lines().skip_while(|line| !starts_module(line));
    let heading = heading.take_while(|line| !line.trim_start().starts_with("input"));
    let parameter = |line: &str| {
        let (parameter, value) = line.split("//").next()?.split_once("parameter ")?.1.split_once('=')?;
        Some((parameter.trim().to_owned(), value.split('"').nth(1)?.to_owned()))
    };
    heading.filter_map(parameter).collect()
}

fn datasheet(wrapper: &Wrapper) -> String {
    let (slave, master, error) = match wrapper.protocol {
        Protocol::AxiLite => ("`s_axi_*`", "`m_axi_*`", "SLVERR"),
        Protocol::Wishbone => ("`s_wb_*`", "`m_wb_*`", "ERR"),
    };
    let optional = |is_present: bool, text| if is_present { text } else { "" };
    fill(
        include_str!("datasheet.md"),
        &[
            (
                "DMA_PORT",
                &optional(
                    wrapper.dma,
                    " Through {{MASTER}} it is also a master, and reaches memory by itself.",
                ),
            ),
            ("DMA_ROWS", &optional(wrapper.dma, include_str!("datasheet_dma.md"))),
            ("TABLE_ROWS", &optional(wrapper.has_table, include_str!("datasheet_table.md"))),
            ("THRESHOLD_ROW", &wrapper.threshold.map_or(String::new(), threshold_row)),
            ("CYCLES", &optional(wrapper.protocol == Protocol::Wishbone, WISHBONE_FACTS)),
            ("PROTOCOL", &wrapper.protocol.title()),
            ("SLAVE", &slave),
            ("MASTER", &master),
            ("ERROR", &error),
            ("CHECKSUM", &format_args!("{:#010x}", wrapper.checksum)),
            ("SAMPLE_WORDS", &wrapper.sample_words),
            ("RESULT_WORDS", &wrapper.result_words),
            ("LAYOUT", &layout_in_words(wrapper)),
            ("MODULE", &wrapper.module()),
        ],
    )
}

fn threshold_row(threshold: Threshold) -> String {
    let lead = if threshold.totals == 1 { "the total" } else { "the second total less the first" };
    let times = if threshold.shift() == 0 { String::new() } else { format!(" × 2^{}", threshold.shift()) };
    format!(
        "| 0x38 | THRESHOLD | the class is 1 if {lead} is above this{times}, as a result leaves the core; a signed number of {} \
         bits; `rst` makes it 0, the model's own working point, and RESET keeps it |\n",
        threshold.bits()
    )
}

const WISHBONE_FACTS: &str = "\nThe bus follows revision B4, with classic single and block cycles. Its port size, granularity and \
    operand size are 32 bits, and its addresses count words.";

fn layout_in_words(wrapper: &Wrapper) -> String {
    match wrapper.fields.get(1) {
        Some(second) => format!("each feature stands in the low bits of an element of {} bits", second.at),
        None => "its bits stand as they do on the stream".into(),
    }
}
