//! What a back end returns. A [`Bundle`](crate::Bundle) makes every file from it.

use crate::Video;
use crate::interface::{Interface, Results};
use crate::table::{TableFormat, TableImage};

/// An emitted core.
pub(crate) struct Design {
    pub interface: Interface,
    /// The module `NAME`, and any others, whose names start with `NAME_`.
    pub verilog: String,
    /// The room that the core has for a model, and this model's table in it.
    pub table: Option<(TableFormat, TableImage)>,
    /// More files, by the suffix that follows `NAME`. Those that end in `.v`, `.hex` or `.json` are read back with the core.
    pub files: Vec<(String, String)>,
    pub memories: Vec<Memory>,
    /// The back end's own sections of the datasheet, in Markdown.
    pub datasheet: String,
    /// What the module `NAME` gives, where that is more than a wrapper round it does.
    pub core_results: Option<Results>,
    /// The module that a user instantiates, if it is not `NAME`.
    pub top: Option<String>,
    /// The name and the Verilog of a module that has the stream core's ports and drives `top`.
    pub simulation_top: Option<(String, String)>,
    /// If it takes whole pictures, and not samples.
    pub video: Option<Video>,
}

impl Design {
    /// A core that is nothing but its Verilog.
    pub fn new(interface: Interface, verilog: String) -> Self {
        Self {
            interface,
            verilog,
            table: None,
            files: Vec::new(),
            memories: Vec::new(),
            datasheet: String::new(),
            core_results: None,
            top: None,
            simulation_top: None,
            video: None,
        }
    }
}

/// One of a core's memories.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Memory {
    pub name: &'static str,
    pub words: usize,
    pub bits: usize,
    pub copies: usize,
}
