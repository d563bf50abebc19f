use clap::builder::{PossibleValuesParser, TypedValueParser};
use glyphwalk_gen::{Board, Device, Hardware, TableKind};

#[derive(clap::Args)]
#[command(next_help_heading = "Hardware")]
pub struct HardwareArgs {
    /// The module's name, and the start of each file's [default: glyphwalk]
    #[arg(long)]
    pub name: Option<String>,
    /// The nodes that a table in RAM has room for [default: the model's, rounded up]
    #[arg(long, value_name = "NODES")]
    capacity: Option<usize>,
    #[command(flatten)]
    shape: ShapeArgs,
}

/// The options that decide how much of a device a core takes.
#[derive(clap::Args)]
#[group(id = "core_shape")]
pub struct ShapeArgs {
    /// The walkers; each visits one node a clock
    #[arg(long, value_name = "N", default_value_t = 1)]
    lanes: usize,
    /// The input stream's width: 8, 16, 32, 64, 128 or 256
    #[arg(long, value_name = "BITS", default_value_t = 32)]
    bus_width: usize,
    /// Where the nodes are kept
    #[arg(long, value_enum, default_value_t = Table::Rom)]
    table: Table,
    /// Add a top level with a UART bridge, and pin constraints, for this board
    #[arg(long, value_parser = boards())]
    board: Option<Board>,
}

pub fn devices() -> impl TypedValueParser<Value = Device> {
    PossibleValuesParser::new(Device::ALL.iter().map(|device| device.name()))
        .try_map(|name| name.parse::<Device>())
}

fn boards() -> impl TypedValueParser<Value = Board> {
    PossibleValuesParser::new(Board::ALL.iter().map(|board| board.name()))
        .try_map(|name| name.parse::<Board>())
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Table {
    /// In the bitstream
    Rom,
    /// Loaded by the host, so that a new model needs no synthesis
    Ram,
}

impl HardwareArgs {
    pub fn hardware(&self) -> Hardware {
        let mut hardware = self.shape.hardware();
        hardware.name = self.name.clone().unwrap_or(hardware.name);
        hardware.capacity = self.capacity;
        hardware
    }
}

impl ShapeArgs {
    pub fn hardware(&self) -> Hardware {
        let mut hardware = Hardware::default();
        hardware.lanes = self.lanes;
        hardware.board = self.board;
        hardware.bus_width = self.bus_width;
        hardware.table = match self.table {
            Table::Rom => TableKind::Rom,
            Table::Ram => TableKind::Ram,
        };
        hardware
    }
}
