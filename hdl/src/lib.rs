//! The tree-walker circuit in rust-hdl. It knows sizes, not models.
//!
//! This crate serves `glyphwalk-gen` and `glyphwalk-sim`, which are the ones to call.

mod bridge;
pub mod bus;
mod circuit;
mod front_end;
pub mod netlist;
mod parts;
pub mod protocol;
mod row_walker;
mod scanner;
mod simulator;
mod sizes;
mod user_bits;
mod verilog;
pub mod video;
mod vote;
mod widths;

pub use bridge::SampleBus;
pub use front_end::BandSizes;
use netlist::{Error, Module, SourceFile};
pub use row_walker::{LeafFields, RowChoice, RowSizes, SplitFields};
pub use simulator::{Images, Simulator};
pub use sizes::{Field, Format, NodeFields, Sizes};
pub use user_bits::add_user_bits;
use verilog::{Options, lower};
pub use vote::VoteSizes;
use widths::{Widths, top_level};

/// The pixel walker. A table in ROM is read from `NAME_nodes.hex`. With `vote` the core takes the second
/// stage's vote itself, and answers with one word. A `bus_width` other than the sizes' holds a whole frame.
pub fn pixel_walker(sizes: &Sizes, vote: Option<&VoteSizes>, bus_width: usize) -> Result<Module, Error> {
    let options = Options { omitted_ports: (!sizes.control).then_some("s_apb_"), starts_at_zero: false };
    let mut core = lower(circuit::Core::new(sizes, vote, Images::default()), options)?;
    if bus_width != sizes.bus_width {
        let widths =
            Widths { bus: bus_width, word: sizes.bus_width, scores: (0, 0), has_registers: sizes.control };
        return Ok(top_level(
            "Takes a whole frame in one beat, and walks decision trees over it.",
            core,
            &widths,
        ));
    }
    core.mark_interfaces();
    Ok(core)
}

/// The self-contained walker. A table in ROM is read from `NAME_nodes.hex`, `NAME_leaves.hex` and `NAME_roots.hex`.
pub fn row_walker(sizes: &RowSizes) -> Result<Module, Error> {
    let options = Options { omitted_ports: (!sizes.control).then_some("s_apb_"), starts_at_zero: false };
    let walker = lower(row_walker::Walker::new(sizes, &[]), options)?;
    let scores = (if sizes.score_bits == 0 { 0 } else { sizes.totals }, sizes.score_bits);
    let widths =
        Widths { bus: sizes.bus_width, word: sizes.word_width, scores, has_registers: sizes.control };
    Ok(top_level("Takes rows of features, and answers each with one beat.", walker, &widths))
}

/// The second stage's vote alone, for another back end to instantiate.
pub fn vote_module(sizes: &VoteSizes) -> Result<Module, Error> {
    lower(vote::Voter::new(sizes, Images::default()), Options::default())
}

/// The band of rows and its framer, for cuts of up to `most_rows`, for a front end to instantiate.
pub fn framer_module(sizes: &BandSizes, most_rows: usize) -> Result<Module, Error> {
    lower(front_end::Framer::new(sizes, most_rows), Options::default())
}

/// The front end of `examples/scanner`. A frame's width must be a multiple of 4 up to 64, and its pixels of 32.
pub fn scanner_front_end(frame_width: usize, frame_height: usize) -> Result<Module, Error> {
    lower(scanner::FrontEnd::new(frame_width, frame_height), Options::default())
}

/// Replaces each `{{KEY}}`, in the order given. A value may hold later keys, so none may be a user's text.
pub fn fill(template: &str, values: &[(&str, &dyn std::fmt::Display)]) -> String {
    let replace =
        |text: String, (key, value): &(&str, _)| text.replace(&format!("{{{{{key}}}}}"), &format!("{value}"));
    values.iter().fold(template.into(), replace)
}

/// What a board's top level must know of the board.
pub struct BoardFacts {
    pub clock_hz: u32,
    pub has_esp32: bool,
    pub pin_file_extension: &'static str,
    pub pins: &'static str,
}

pub const ICEBREAKER: BoardFacts = BoardFacts {
    clock_hz: 12_000_000,
    has_esp32: false,
    pin_file_extension: "pcf",
    pins: include_str!("../boards/icebreaker.pcf"),
};

pub const ULX3S: BoardFacts = BoardFacts {
    clock_hz: 25_000_000,
    has_esp32: true,
    pin_file_extension: "lpf",
    pins: concat!(
        include_str!("../boards/ulx3s.lpf"),
        "# Up to v3.1.4 (ulx3s_v20.lpf, ulx3s_v314.lpf). On later boards L2 is the ESP32's GPIO22.\n",
        "LOCATE COMP \"wifi_gpio0\" SITE \"L2\";\n"
    ),
};

pub const ULX3S_V316: BoardFacts = BoardFacts {
    pins: concat!(
        include_str!("../boards/ulx3s.lpf"),
        "# v3.1.6 and v3.1.7 (ulx3s_v316.lpf). On earlier boards F1 is the ESP32's enable.\n",
        "LOCATE COMP \"wifi_gpio0\" SITE \"F1\";\n"
    ),
    ..ULX3S
};

/// The module `NAME_board`: a UART bridge round the core that `file` names, which must have registers.
pub fn board_verilog(file: &SourceFile<'_>, bus: SampleBus, board: &BoardFacts) -> Result<String, Error> {
    let circuit = bridge::Board::new(file.name, bus, (board.clock_hz / protocol::link::BAUD) as usize);
    let options = Options { omitted_ports: (!board.has_esp32).then_some("wifi_"), starts_at_zero: true };
    SourceFile { name: &format!("{}_board", file.name), ..*file }.print(&lower(circuit, options)?)
}
