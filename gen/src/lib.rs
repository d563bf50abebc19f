//! From a model to a bundle of files: Verilog, tables, a datasheet, a testbench and C.
//!
//! The modules stand in layers, and none uses one above it:
//!
//! 1. What a core is: its options (`hardware`, `device`), its ports (`interface`) and its `table`.
//! 2. The back ends, each of which turns a model into a `design`; and the `bus` round one.
//! 3. What a host needs: `samples`, their `codec`, and the `c`.
//! 4. The `bundle` of files.

#![deny(missing_docs)]

mod backend;
mod bundle;
mod bus;
mod c;
mod choices;
mod codec;
mod design;
mod device;
mod error;
mod features;
mod fit;
mod framing;
mod hardware;
mod interface;
mod layout;
mod name;
pub mod outline;
mod rows;
mod samples;
mod stimulus;
mod table;
mod text;
mod video;
mod votes;

pub use backend::pixel_walker::TableSize;
pub use backend::unrolled::estimate::{LutEstimate, estimate_luts};
pub use bundle::Bundle;
pub use bus::sample_layout;
pub use c::{list_frames, list_rows, model_in_c};
pub use codec::Codec;
pub use device::{Board, Device, Family, Part};
pub use error::Error;
pub use fit::advice_on_logic;
pub use hardware::{Backend, Bus, Hardware, TableKind, Vote};
pub use interface::{Interface, Results};
pub use rows::Rows;
pub use samples::Samples;
pub use stimulus::{Parents, RowStimulus, Stimulus};
pub use table::{TableFormat, TableImage, TablePart};
pub use video::{CharacterBeat, Painter, Script, Video};
pub use votes::VoteTables;
