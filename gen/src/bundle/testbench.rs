//! A self-checking testbench, and its vectors from software.

use std::fmt::Write;

use glyphwalk_hdl::fill;
use glyphwalk_hdl::protocol::register;
use glyphwalk_model::Model;

use super::{Bundle, SIMULATION_TOP};
use crate::codec::Codec;
use crate::interface::Results;
use crate::table::TableImage;
use crate::text::lines;
use crate::{Error, Samples};

/// About what Icarus simulates in a few seconds.
const CYCLES: usize = 40_000;
const USER_PORTS: &str = "\n        .s_axis_tuser(user_of(sent / SAMPLE_BEATS)), .m_axis_tuser(out_user),";

/// The suffix and the text of each file.
pub(super) fn write(model: &Model, bundle: &Bundle) -> Result<[(&'static str, String); 3], Error> {
    let (name, codec) = (bundle.name(), Codec::new(model, bundle)?);
    let interface = &codec.interface;
    // A walk is taken to visit ten nodes.
    let walks = model.trees().len() * if model.first_stage().is_some() { 9 } else { 1 };
    let samples = Samples::assorted(model, (CYCLES / interface.beats().max(10 * walks)).clamp(3, 120));
    let beats = codec.due_beats(model, &samples, &samples.expected(model, &interface.results)?);

    let (ports, load, prepare) = match &codec.table {
        Some(table) if interface.registers => {
            (include_str!("testbench_ports.v"), table_loader(name, table), "\n        prepare_table;")
        }
        _ => ("", String::new(), ""),
    };
    let testbench = fill(
        include_str!("testbench.v"),
        &[
            ("REGISTER_PORTS", &ports.trim_end()),
            ("USER_PORTS", &if interface.user_bits > 0 { USER_PORTS } else { "" }),
            ("USER", &if interface.user_bits > 0 { include_str!("testbench_user.v") } else { "" }),
            ("USER_BITS", &interface.user_bits),
            ("LOAD", &load),
            ("PREPARE", &prepare),
            ("NAME", &name),
            ("TOP", &bundle.simulation_top().map_or(name, |(top, _)| top)),
            ("SOURCES", &sources(bundle)),
            ("BUS_WIDTH", &interface.bus_width),
            ("RESULT_WIDTH", &interface.result_bits()),
            ("SPARE_BITS", &if matches!(interface.results, Results::LeafBeats { .. }) { 32 } else { 0 }),
            ("SAMPLES", &samples.len()),
            ("SAMPLE_BEATS", &interface.beats()),
            ("RESULT_BEATS", &beats.len()),
            ("PATIENCE", &interface.patience.min(i32::MAX as usize - 1)),
        ],
    );
    let input_beat =
        |text: &mut String, beat: &[u8]| beat.iter().rev().try_for_each(|byte| write!(text, "{byte:02x}"));
    let result_beat = |text: &mut String, (beat, is_last): (Vec<u32>, bool)| {
        write!(text, "{}", u8::from(is_last))?;
        beat.iter().rev().try_for_each(|word| write!(text, "{word:08x}"))
    };
    Ok([
        ("_tb.v", testbench),
        ("_tb_frames.hex", lines(codec.input(&samples).chunks(interface.bus_width / 8), input_beat)),
        ("_tb_results.hex", lines(beats, result_beat)),
    ])
}

/// The Verilog files that a testbench needs, with blanks between them.
pub(super) fn sources(bundle: &Bundle) -> String {
    let mut sources = Vec::from_iter(bundle.sources(".v").into_iter().map(|(file, _)| file));
    sources.extend(bundle.simulation_top().map(|_| format!("{}{SIMULATION_TOP}", bundle.name())));
    sources.join(" ")
}

/// The task that loads a table in RAM, and checks the core's checksum.
fn table_loader(name: &str, table: &TableImage) -> String {
    let (mut reads, mut first) = (Vec::new(), 0);
    for part in &table.parts {
        let (suffix, last) = (part.suffix, first + part.words - 1);
        reads.push(format!("$readmemh(\"{name}{suffix}\", words, {first}, {last});"));
        first = last + 1;
    }
    let address = |register: u8| register * 4;
    fill(
        include_str!("testbench_load.v"),
        &[
            ("READS", &reads.join("\n                ")),
            ("WRITABLE", &u8::from(table.writable)),
            ("WORDS", &table.words.len()),
            ("RULE_VALUE", &format_args!("{:08x}", table.rule)),
            ("CHECKSUM_VALUE", &format_args!("{:08x}", table.checksum())),
            ("RULE", &address(register::RULE)),
            ("CHECKSUM", &address(register::CHECKSUM)),
            ("ADDRESS", &address(register::ADDRESS)),
            ("DATA_LOW", &address(register::DATA_LOW)),
            ("DATA_HIGH", &address(register::DATA_HIGH)),
        ],
    )
}
