//! What a back end returns. A [`Bundle`](crate::Bundle) makes every file from it.

use glyphwalk_hdl::protocol;

use crate::backend::TableFormat;
use crate::interface::Interface;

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
    /// Roughly how many four-input LUTs the trees take, if they are logic.
    pub luts: usize,
    /// The back end's own sections of the datasheet, in Markdown.
    pub datasheet: String,
    /// The module that a user instantiates, if it is not `NAME`.
    pub top: Option<String>,
    /// The name and the Verilog of a module that has the stream core's ports and drives `top`.
    pub simulation_top: Option<(String, String)>,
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
            luts: 0,
            datasheet: String::new(),
            top: None,
            simulation_top: None,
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

/// A model as the words of a core's table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TableImage {
    /// Every part's words, in the order in which a host loads them.
    pub words: Vec<u64>,
    /// The memories that the words are for.
    pub parts: Vec<TablePart>,
    /// Whether the table is in RAM, so that the host must load it.
    pub writable: bool,
    /// The value for the core's RULE register.
    pub rule: u32,
}

/// A part of a table, which has a memory and a file of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TablePart {
    /// What a word is, such as `node`.
    pub word: &'static str,
    /// What follows `NAME` in its file's name.
    pub suffix: &'static str,
    /// The lines of its file.
    pub words: usize,
    /// The width of a word, at most 64.
    pub bits: usize,
    /// The value of the ADDRESS register for its first word.
    pub address: u32,
}

impl TableImage {
    /// What the core's CHECKSUM register reads.
    pub fn checksum(&self) -> u32 {
        protocol::checksum(&self.words)
    }

    /// Each part with its words.
    pub fn by_part(&self) -> impl Iterator<Item = (&TablePart, &[u64])> {
        let mut rest = &self.words[..];
        self.parts.iter().map(move |part| (part, rest.split_off(..part.words).unwrap_or_default()))
    }
}
