//! Memory-mapped wrappers for any stream core.
//!
//! Their logic is the same for every model, so it is kept as Verilog with parameters. `formal/bus` proves that text.

mod host;
pub mod map;
mod ports;
mod threshold;
mod video;

use crate::sizes::bits_for;
use crate::{Field, fill};
pub use ports::{Port, Protocol};
use ports::{Side, connect, declare};
pub use threshold::Threshold;
pub use video::{VIDEO_IDENTITY, VIDEO_REGISTERS, VideoWrapper};

/// A wrapper, and what it must know of its core.
#[derive(Clone, Debug)]
pub struct Wrapper {
    /// The core's module.
    pub name: String,
    pub protocol: Protocol,
    /// Whether it is also a master, which fetches samples and stores results.
    pub dma: bool,
    /// Whether the core has an APB port.
    pub has_table: bool,
    /// The core's parameters that name a file, each with its default.
    pub file_parameters: Vec<(String, String)>,
    pub checksum: u32,
    /// The 32-bit words of a sample in memory.
    pub sample_words: usize,
    /// The bits of those words that the core takes, in its stream's order, which is also theirs.
    pub fields: Vec<Field>,
    /// The width of the core's input stream.
    pub bus_width: usize,
    /// The 32-bit words of a beat of its output stream that the wrapper passes on.
    pub result_words: usize,
    pub threshold: Option<Threshold>,
}

const APB_WIRES: &str = "
        .s_apb_psel(table_busy), .s_apb_penable(penable), .s_apb_pwrite(pwrite), .s_apb_paddr(paddr),
        .s_apb_pwdata(table_data), .s_apb_prdata(prdata), .s_apb_pready(pready), .s_apb_pslverr(pslverr),";

impl Wrapper {
    pub fn module(&self) -> String {
        format!("{}_{}", self.name, self.protocol.identifier())
    }

    /// Its ports but for `clk`, `rst` and `irq`.
    pub fn bus_ports(&self) -> Vec<Port> {
        let master = if self.dma { self.protocol.ports(Side::Master) } else { Vec::new() };
        [self.protocol.ports(Side::Slave), master].concat()
    }

    /// The words of the input queue: a whole sample, and one more so that the queue is never the bottleneck.
    pub fn queue_words(&self) -> usize {
        (self.sample_words + 1).next_power_of_two().max(4)
    }

    /// The wrapper and its parts. The core is not among them.
    pub fn verilog(&self) -> String {
        let mut modules =
            vec![include_str!("top.v"), self.protocol.verilog(Side::Slave), include_str!("registers.v")];
        modules.extend([include_str!("queue.v"), include_str!("packer.v"), include_str!("unpacker.v")]);
        if self.dma {
            modules.extend([include_str!("dma.v"), self.protocol.verilog(Side::Master)]);
        }
        modules.extend(self.has_table.then_some(include_str!("table.v")));

        let dma = if self.dma { include_str!("top_dma.v") } else { include_str!("top_no_dma.v") };
        let table = if self.has_table { include_str!("top_table.v") } else { include_str!("top_no_table.v") };
        let threshold =
            self.threshold.map_or(include_str!("top_no_threshold.v").trim_end().into(), Threshold::verilog);
        let core_bits = self.threshold.map_or(32 * self.result_words, |own| 32 + own.totals * own.score_bits);
        let wires = |side| connect(&self.protocol.ports(side), |port| port.name.clone());
        let (group_words, group_beats) = self.group();
        let (parameters, overrides) = self.parameters();
        let queue_bits = bits_for(self.queue_words());
        let text = fill(
            &modules.join("\n"),
            &[
                ("DMA", &dma.trim_end()),
                ("TABLE", &table.trim_end()),
                ("THRESHOLD", &threshold),
                ("HAS_THRESHOLD", &u8::from(self.threshold.is_some())),
                ("CORE_RESULT_BITS", &core_bits),
                ("PARAMETERS", &parameters),
                ("OVERRIDES", &overrides),
                ("PORTS", &declare(&self.bus_ports())),
                ("SLAVE_WIRES", &wires(Side::Slave)),
                ("MASTER_WIRES", &wires(Side::Master)),
                ("APB_WIRES", &if self.has_table { APB_WIRES } else { "" }),
                ("PROTOCOL", &self.protocol.title()),
                ("IDENTITY", &format_args!("{:08x}", map::IDENTITY)),
                ("CHECKSUM", &format_args!("{:08x}", self.checksum)),
                ("QUEUE_BITS", &queue_bits),
                (
                    "ROOM_LIMIT",
                    &format_args!("{}'d{}", queue_bits + 1, self.queue_words() - self.sample_words),
                ),
                ("GROUP_BITS", &(32 * group_words)),
                ("BEAT_BITS", &counter_bits(group_beats)),
                ("PACKER", &self.packer()),
                ("PACKED_BITS", &(group_beats * self.bus_width)),
                ("PACKED", &self.packed()),
                ("UNPACKER", &self.unpacker()),
            ],
        );
        self.file(&text, &self.module())
    }

    /// Fills in what the wrapper's and the host's files share.
    fn file(&self, text: &str, module: &str) -> String {
        let registers = map::REGISTERS.iter().enumerate();
        let registers = registers.map(|(index, name)| format!("    localparam [3:0] {name} = 4'd{index};"));
        let text = fill(
            text,
            &[
                ("SLAVE_PORTS", &declare(&self.protocol.ports(Side::Slave))),
                ("MASTER_PORTS", &declare(&self.protocol.ports(Side::Master))),
                ("REGISTERS", &Vec::from_iter(registers).join("\n")),
                ("SAMPLE_WORDS", &self.sample_words),
                ("BUS_WIDTH", &self.bus_width),
                ("RESULT_BITS", &(32 * self.result_words)),
                ("HAS_DMA", &u8::from(self.dma)),
                ("HAS_TABLE", &u8::from(self.has_table)),
                ("MODULE", &module),
                ("NAME", &self.name),
            ],
        );
        with_heading(&text)
    }

    /// The wrapper's own parameters, and the core's that they set.
    fn parameters(&self) -> (String, String) {
        if self.file_parameters.is_empty() {
            return Default::default();
        }
        let own =
            self.file_parameters.iter().map(|(name, file)| format!("    parameter {name} = \"{file}\""));
        let passed = self.file_parameters.iter().map(|(name, _)| format!(".{name}({name})"));
        (
            format!("#(\n{}\n) ", Vec::from_iter(own).join(",\n")),
            format!("#({}) ", Vec::from_iter(passed).join(", ")),
        )
    }

    fn input_bits(&self) -> usize {
        self.fields.iter().map(|field| field.bits).sum()
    }

    fn beats(&self) -> usize {
        self.input_bits().div_ceil(self.bus_width)
    }

    /// The fields, with neighbours joined.
    fn runs(&self) -> Vec<Field> {
        let runs = self.fields.chunk_by(|a, b| a.at + a.bits == b.at);
        runs.map(|run| Field { at: run[0].at, bits: run.iter().map(|field| field.bits).sum() }).collect()
    }

    /// Whether words become beats as they come. Otherwise the whole sample is gathered first.
    fn passes_through(&self) -> bool {
        let is_dense = self.runs().len() == 1 && self.input_bits().div_ceil(32) == self.sample_words;
        is_dense && self.beats() > 1 && self.bus_width.is_power_of_two()
    }

    /// The words that are gathered at a time, and the beats that they make.
    fn group(&self) -> (usize, usize) {
        if self.passes_through() {
            (self.bus_width.div_ceil(32), 32usize.div_ceil(self.bus_width))
        } else {
            (self.sample_words, self.beats())
        }
    }

    /// A group's beats, as an expression of its words.
    fn packed(&self) -> String {
        if self.passes_through() {
            return "group".into();
        }
        let spare = self.beats() * self.bus_width - self.input_bits();
        concatenate(self.runs().iter().map(|run| slice("group", run.at, run.bits)).chain(zeros(spare)))
    }

    fn packer(&self) -> String {
        let (words, beats) = self.group();
        let final_beats = (self.beats() - 1) % beats + 1;
        format!(
            ".GROUP_WORDS({words}), .WORD_BITS({}), .PLACE_BITS({}), .BEAT_BITS({}),\n        \
             .LAST_WORD({}), .LAST_PLACE({}), .LAST_BEAT({}), .FINAL_BEAT({}'d{})",
            counter_bits(self.sample_words),
            counter_bits(words),
            counter_bits(beats),
            last_of(self.sample_words),
            last_of(words),
            last_of(beats),
            counter_bits(beats),
            final_beats - 1,
        )
    }

    fn unpacker(&self) -> String {
        let words = self.result_words;
        format!(".WORDS({words}), .WORD_BITS({}), .LAST_WORD({})", counter_bits(words), last_of(words))
    }
}

/// A file that holds these modules.
fn with_heading(modules: &str) -> String {
    format!(
        "// Written by glyphwalk {}. You may do as you like with this file.\n\n\
         `timescale 1ns / 1ps\n`default_nettype none\n/* verilator lint_off DECLFILENAME */\n\n{modules}\n\
         /* verilator lint_on DECLFILENAME */\n`default_nettype wire\n",
        env!("CARGO_PKG_VERSION")
    )
}

fn counter_bits(count: usize) -> usize {
    bits_for(count).max(1)
}

fn last_of(count: usize) -> String {
    format!("{}'d{}", counter_bits(count), count - 1)
}

fn slice(vector: &str, at: usize, bits: usize) -> String {
    format!("{vector}[{}:{at}]", at + bits - 1)
}

fn zeros(bits: usize) -> Option<String> {
    (bits > 0).then(|| format!("{bits}'d0"))
}

/// `parts` come lowest first.
fn concatenate(parts: impl DoubleEndedIterator<Item = String>) -> String {
    let parts = Vec::from_iter(parts.rev());
    format!("{{{}}}", Vec::from_iter(parts.chunks(4).map(|line| line.join(", "))).join(",\n        "))
}
