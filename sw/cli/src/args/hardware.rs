use std::path::PathBuf;

use clap::builder::TypedValueParser;
use glyphwalk_library::{Backend, Board, Bus, CoreFiles, Device, FrameSize, Grid, Hardware, TableKind, Vote};

use super::one_of;

/// Every option of a core.
#[derive(clap::Args)]
#[command(next_help_heading = "Hardware")]
pub struct HardwareArgs {
    /// The module's name, and the start of each file's [default: glyphwalk]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    shape: ShapeArgs,
    /// The nodes that a table in RAM has room for [default: the model's, rounded up]
    #[arg(long, value_name = "NODES")]
    capacity: Option<usize>,
    /// Give each class's total beside the class, for a quantized model
    #[arg(long)]
    scores: bool,
    /// Add s_axis_tuser and m_axis_tuser: so many bits, such as an event's id, that travel with each sample
    #[arg(long, value_name = "N")]
    user_bits: Option<usize>,
    #[command(flatten)]
    board: BoardArg,
    #[command(flatten)]
    video: VideoArgs,
}

#[derive(clap::Args)]
#[group(id = "core_video")]
pub struct VideoArgs {
    /// A video core, which takes pictures of up to this size and gives their text
    #[arg(long, help_heading = "Screens", value_name = "WxH")]
    video: Option<FrameSize>,
    /// The grid of a screen's text: a cell's size, and the first one's place [default: the model's cell, at +0+0]
    #[arg(long, help_heading = "Screens", value_name = "WxH[+X+Y]")]
    cell: Option<Grid>,
    /// The pixels in each beat of a video core's input: 1, 2 or 4
    #[arg(long, help_heading = "Screens", value_name = "N", default_value_t = Hardware::default().pixels_per_beat)]
    pixels_per_beat: usize,
}

impl VideoArgs {
    pub fn apply(&self, hardware: &mut Hardware) {
        (hardware.video, hardware.cell, hardware.pixels_per_beat) =
            (self.video, self.cell, self.pixels_per_beat);
    }
}

/// The options that decide what circuit a core is.
#[derive(clap::Args)]
#[group(id = "core_shape")]
pub struct ShapeArgs {
    /// walker: a small circuit that walks a table; unrolled: the trees as logic, a sample a clock
    #[arg(long, help_heading = "Hardware", default_value_t = Hardware::default().backend, value_parser = one_of(Backend::ALL, Backend::name))]
    backend: Backend,
    /// The walker's lanes; each visits one node a clock
    #[arg(long, help_heading = "Hardware", value_name = "N", default_value_t = Hardware::default().lanes)]
    lanes: usize,
    /// Levels of LUTs between an unrolled core's registers: fewer for a faster clock, more for less latency [default: 3; 6 for a model with shifts]
    #[arg(long, help_heading = "Hardware", value_name = "LEVELS")]
    stage_depth: Option<usize>,
    /// The input stream's width: 8, 16, 32, 64, 128, 256, or row for a whole sample in one beat [default: 32]
    #[arg(long, help_heading = "Hardware", value_name = "BITS", value_parser = bus_width)]
    bus_width: Option<BusWidth>,
    /// axis: AXI4-Stream in and out; the others add registers for a processor
    #[arg(long, help_heading = "Hardware", default_value_t = Hardware::default().bus, value_parser = one_of(Bus::ALL, Bus::name))]
    bus: Bus,
    /// Let a core with registers fetch samples from memory and store results there
    #[arg(long, help_heading = "Hardware")]
    dma: bool,
    /// rom: the walker's table is in the bitstream; ram: the host loads it, so a new model needs no synthesis
    #[arg(long, help_heading = "Hardware", default_value_t = Hardware::default().table, value_parser = one_of(TableKind::ALL, TableKind::name))]
    table: TableKind,
    /// Who takes the second stage's vote over a glyph's shifts
    #[arg(long, help_heading = "Hardware", default_value_t = Hardware::default().vote, value_parser = one_of(Vote::ALL, Vote::name))]
    vote: Vote,
}

#[derive(clap::Args)]
pub struct BoardArg {
    /// Add a top level with a UART bridge, and pin constraints, for this board
    #[arg(long, help_heading = "Hardware", value_parser = one_of(Board::ALL, Board::name))]
    pub board: Option<Board>,
}

#[derive(Clone, Copy)]
enum BusWidth {
    Bits(usize),
    Row,
}

fn bus_width(text: &str) -> Result<BusWidth, &'static str> {
    match text {
        "row" => Ok(BusWidth::Row),
        _ => text.parse().map(BusWidth::Bits).map_err(|_| "give 8, 16, 32, 64, 128, 256 or row"),
    }
}

pub fn devices() -> impl TypedValueParser<Value = Device> {
    one_of(Device::ALL, Device::name)
}

impl HardwareArgs {
    /// The options that describe a core to generate, and so cannot go with one that exists.
    pub const GENERATING: [&str; 6] =
        ["core_shape", "core_video", "capacity", "scores", "user_bits", "board"];

    /// The core of this name in a folder.
    pub fn files(&self, folder: PathBuf) -> CoreFiles {
        CoreFiles { folder, name: self.name.clone() }
    }

    pub fn hardware(&self) -> Hardware {
        let mut hardware = self.shape.hardware();
        hardware.name = self.name.clone().unwrap_or(hardware.name);
        hardware.capacity = self.capacity;
        hardware.scores = self.scores;
        hardware.user_bits = self.user_bits.unwrap_or(hardware.user_bits);
        hardware.board = self.board.board;
        self.video.apply(&mut hardware);
        hardware
    }
}

impl ShapeArgs {
    pub fn hardware(&self) -> Hardware {
        let mut hardware = Hardware::default();
        hardware.backend = self.backend;
        hardware.lanes = self.lanes;
        hardware.stage_depth = self.stage_depth;
        match self.bus_width {
            Some(BusWidth::Bits(bits)) => hardware.bus_width = bits,
            Some(BusWidth::Row) => hardware.whole_row = true,
            None => {}
        }
        hardware.bus = self.bus;
        hardware.dma = self.dma;
        hardware.table = self.table;
        hardware.vote = self.vote;
        hardware
    }
}
