//! Puts any back end's core behind AXI4-Lite or Wishbone.

use glyphwalk_hdl::bus::{Protocol, Wrapper};
use glyphwalk_hdl::{Field, fill, protocol};
use glyphwalk_model::Model;

use crate::design::{Design, Memory};
use crate::layout::Layout;
use crate::{Bus, Hardware};

/// The simulated host polls, sends or reads a word in this many clocks at most.
const CLOCKS_A_WORD: usize = 16;

/// The wrapper that `hardware` asks for around a core, if any.
pub(crate) fn wrapper(model: &Model, hardware: &Hardware, design: &Design) -> Option<Wrapper> {
    let protocol = match hardware.bus {
        Bus::Axis => return None,
        Bus::AxiLite => Protocol::AxiLite,
        Bus::Wishbone => Protocol::Wishbone,
    };
    let interface = &design.interface;
    let (sample_words, fields) = match model.integer() {
        Some(integer) => {
            let layout = Layout::of(model);
            let bits = integer.features.iter().map(|feature| feature.encoding.input_type.bits() as usize);
            (
                layout.words(),
                Vec::from_iter(
                    bits.enumerate().map(|(index, bits)| Field { at: index * layout.element_bits, bits }),
                ),
            )
        }
        None => (interface.input_bits.div_ceil(32), vec![Field { at: 0, bits: interface.input_bits }]),
    };
    Some(Wrapper {
        name: hardware.name.clone(),
        protocol,
        dma: hardware.dma,
        has_table: interface.registers,
        file_parameters: file_parameters(&design.verilog, &hardware.name),
        checksum: checksum(model, design, &fields),
        sample_words,
        fields,
        bus_width: interface.bus_width,
        result_words: interface.result_bits() / 32,
    })
}

/// Adds the files of the wrapper that `hardware` asks for, if any, and makes it the top of the design.
pub(crate) fn wrap(model: &Model, hardware: &Hardware, mut design: Design) -> Design {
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

/// What a driver must find in CHECKSUM. A table in RAM takes other models, so there only the layouts count.
fn checksum(model: &Model, design: &Design, fields: &[Field]) -> u32 {
    let interface = &design.interface;
    let mut words = Vec::from_iter(fields.iter().flat_map(|field| [field.at as u64, field.bits as u64]));
    words.extend([interface.result_bits() as u64, interface.is_self_contained().into()]);
    match &design.table {
        Some((_, table)) if table.writable => {
            words.extend(table.parts.iter().flat_map(|part| [part.words as u64, part.bits as u64]));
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

const WISHBONE_FACTS: &str = "\nThe bus follows revision B4, with classic single and block cycles. Its port size, granularity and \
    operand size are 32 bits, and its addresses count words.";

fn layout_in_words(wrapper: &Wrapper) -> String {
    match wrapper.fields.get(1) {
        Some(second) => format!("each feature stands in the low bits of an element of {} bits", second.at),
        None => "its bits stand as they do on the stream".into(),
    }
}
