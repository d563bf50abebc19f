//! The options that shape a core.

use glyphwalk_hdl::bus::Protocol;
use glyphwalk_model::screen::Grid;
use glyphwalk_model::{FrameSize, Model};

use crate::choices::names;
use crate::table::TableFormat;
use crate::{Board, Error, Interface};

/// From 1 on, a bus wrapper has a register for a detector's threshold, and its CHECKSUM covers the features' scales.
/// A new model for an older core needs a driver for that core's revision.
pub(crate) const WRAPPER_REVISION: u32 = 1;

/// The shape of a core.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hardware {
    /// The module's name, and the start of each file's.
    pub name: String,
    /// What the Verilog's header calls the model, such as its file's name.
    pub model_name: Option<String>,
    /// How the trees become a circuit.
    pub backend: Backend,
    /// A walker's lanes, from 1 to 32. Each visits one node a clock.
    pub lanes: usize,
    /// The levels of LUTs between two registers of an unrolled core, from 1 up. By default 3, or 6 for a
    /// model with shifts. Fewer give a faster clock, and more a shorter latency.
    pub stage_depth: Option<usize>,
    /// The input stream's bits: a power of two from 8 to 256.
    pub bus_width: usize,
    /// Makes one beat of the input stream hold a whole sample, whatever `bus_width` says.
    pub whole_row: bool,
    /// How a host reaches the core.
    pub bus: Bus,
    /// Lets a core behind AXI4-Lite or Wishbone fetch samples from memory and store results there.
    pub dma: bool,
    /// Where a walker keeps its trees.
    pub table: TableKind,
    /// The nodes that a table in RAM has room for. By default the model's, rounded up.
    pub capacity: Option<usize>,
    /// Who takes the second stage's vote. The core of a quantized model always decides by itself.
    pub vote: Vote,
    /// Makes the core of a quantized classifier give its totals beside the class. A regressor's always does.
    pub scores: bool,
    /// The width of `s_axis_tuser` and `m_axis_tuser`, up to 1,024 bits that travel with each sample. With 0 there are no such ports.
    pub user_bits: usize,
    /// Adds a top level with a UART bridge, and the board's pins.
    pub board: Option<Board>,
    /// Makes it a video core, which takes pictures of up to this size and gives their text. It needs a model of a screen.
    pub video: Option<FrameSize>,
    /// A video core's grid after a reset. By default the model's own cells, from the picture's corner.
    pub cell: Option<Grid>,
    /// The pixels in a beat of a video core's input: 1, 2 or 4.
    pub pixels_per_beat: usize,
    /// The room of a core that exists, which the new table must suit.
    pub(crate) room: Option<TableFormat>,
    pub(crate) wrapper_revision: u32,
}

/// How the trees become a circuit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// A small fixed circuit that visits one node of a table each clock.
    Walker,
    /// The trees as pipelined logic, which takes a sample each clock.
    Unrolled,
}

/// How a host reaches a core.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bus {
    /// AXI4-Stream, in and out.
    Axis,
    /// Registers on AXI4-Lite.
    AxiLite,
    /// Registers on Wishbone.
    Wishbone,
}

/// Where a walker keeps its trees.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TableKind {
    /// Part of the bitstream.
    Rom,
    /// Loaded by the host, through a register port.
    Ram,
}

/// Who takes the second stage's vote.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Vote {
    /// The core gives leaves, and the host votes.
    Host,
    /// The core votes, and gives a class.
    Core,
}

names!(Backend, "back end", Walker = "walker", Unrolled = "unrolled");
names!(Bus, "bus", Axis = "axis", AxiLite = "axi-lite", Wishbone = "wishbone");
names!(TableKind, "kind of table", Rom = "rom", Ram = "ram");
names!(Vote, "place for the vote", Host = "host", Core = "core");

impl Bus {
    /// That of its registers, if it has any.
    pub(crate) fn protocol(self) -> Option<Protocol> {
        match self {
            Self::Axis => None,
            Self::AxiLite => Some(Protocol::AxiLite),
            Self::Wishbone => Some(Protocol::Wishbone),
        }
    }
}

impl Default for Hardware {
    fn default() -> Self {
        Self {
            name: "glyphwalk".into(),
            model_name: None,
            backend: Backend::Walker,
            lanes: 1,
            stage_depth: None,
            bus_width: 32,
            whole_row: false,
            bus: Bus::Axis,
            dma: false,
            table: TableKind::Rom,
            capacity: None,
            vote: Vote::Host,
            scores: false,
            user_bits: 0,
            board: None,
            video: None,
            cell: None,
            pixels_per_beat: 1,
            room: None,
            wrapper_revision: WRAPPER_REVISION,
        }
    }
}

impl Hardware {
    const MAX_LANES: usize = 32;

    /// The width of `s_axis_tdata` for samples of so many bits. AXI4-Stream carries whole bytes.
    pub fn stream_width(&self, input_bits: usize) -> usize {
        if self.whole_row { input_bits.next_multiple_of(8) } else { self.bus_width }
    }

    /// The bits of a beat that a walker stores each clock, if it can store `most`. Of a whole row that is 32 for
    /// each lane, which keeps the lanes busy unless a sample has fewer node visits than words.
    pub(crate) fn word_width(&self, bus_width: usize, most: usize) -> usize {
        let wanted = if self.whole_row { 32 * self.lanes.next_power_of_two() } else { most };
        bus_width.next_power_of_two().min(wanted).min(most)
    }

    /// Refuses the values that no core can have.
    pub(crate) fn check(&self) -> Result<(), Error> {
        let Self { lanes, bus_width, .. } = *self;
        crate::name::check(&self.name)?;
        let fault = if !(1..=Self::MAX_LANES).contains(&lanes) {
            format!("a core has 1 to {} lanes, not {lanes}", Self::MAX_LANES)
        } else if !(self.whole_row || (8..=256).contains(&bus_width) && bus_width.is_power_of_two()) {
            format!("the bus is 8, 16, 32, 64, 128 or 256 bits wide, or a whole row, not {bus_width}")
        } else if self.user_bits > Interface::MAX_USER_BITS {
            format!("a sample carries at most {} user bits, not {}", Interface::MAX_USER_BITS, self.user_bits)
        } else if self.video.is_none() && (self.cell.is_some() || self.pixels_per_beat != 1) {
            "--cell and --pixels-per-beat describe a video core: add --video WxH".into()
        } else if self.stage_depth == Some(0) {
            "a stage has at least 1 level of LUTs".into()
        } else if self.capacity.is_some() && self.table != TableKind::Ram {
            "only a table in RAM has a capacity".into()
        } else if self.capacity > Some(Model::MAX_NODES) {
            format!("a table holds at most {} nodes", Model::MAX_NODES)
        } else {
            return Ok(());
        };
        Err(Error::Invalid(fault))
    }

    /// The words of a table for a model that needs so many nodes.
    pub(crate) fn room_for(&self, nodes: usize) -> Result<usize, Error> {
        match self.capacity {
            Some(room) if room < nodes => {
                Err(Error::DoesNotFit(format!("the model needs {nodes} nodes, not {room}")))
            }
            Some(room) => Ok(room),
            None if self.table == TableKind::Ram => Ok(round_up_to_blocks(nodes)),
            None => Ok(nodes),
        }
    }
}

/// Block RAMs are 512 to 2,048 words deep, so a memory that ends between multiples of 1,024 saves few of them.
pub(crate) fn round_up_to_blocks(words: usize) -> usize {
    words.next_multiple_of(words.next_power_of_two().min(1024))
}
