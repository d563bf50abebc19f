//! From a model to a bundle of files: Verilog, tables, a datasheet, a testbench and C.
//!
//! A module of `backend` turns a model into a `Design`, whose `Interface` says what crosses the core's ports.
//! The bundle's files, the simulators and synthesis all work from those two, and know no back end.

#![deny(missing_docs)]

mod backend;
mod bundle;
mod bus;
mod c;
mod codec;
mod design;
mod device;
mod error;
mod fit;
mod hardware;
mod header;
mod interface;
mod name;
pub mod outline;
mod samples;
mod stimulus;
mod text;
mod votes;

pub use backend::TableFormat;
pub use backend::pixel_walker::TableSize;
pub use bundle::Bundle;
pub use c::{list_frames, list_rows, model_in_c};
pub use codec::Codec;
pub use design::{TableImage, TablePart};
pub use device::{Board, Device, Family, Part};
pub use error::Error;
pub use fit::advice_on_logic;
pub use hardware::{Backend, Bus, Hardware, TableKind, Vote};
pub use interface::{Interface, Results};
pub use samples::{Rows, Samples};
pub use stimulus::{Parents, RowStimulus, Stimulus};
pub use votes::VoteTables;
