//! Memories, in the form from which synthesis infers block RAM.

use super::expr::Expr;
use super::module::{Driver, Item, Module, Role};
use crate::sizes::bits_for;

/// An array of words. Reading a word in the clock in which it is written gives no defined value.
#[derive(Clone, Debug)]
pub struct Memory {
    /// The array's name.
    pub name: String,
    /// No address may reach this.
    pub words: usize,
    /// The width of a word.
    pub bits: usize,
    /// What it holds at first.
    pub contents: Contents,
}

/// What a memory holds at power-up.
#[derive(Clone, Debug, PartialEq)]
pub enum Contents {
    /// Nothing that may be relied on.
    None,
    /// These words, and then zeros.
    Words(Vec<u64>),
    /// The words of a file, for `$readmemh`.
    File {
        /// The parameter that holds the file's path. Each module above passes it down.
        parameter: String,
        /// The default path is the name of the [`SourceFile`](super::SourceFile), and then this.
        suffix: String,
    },
}

/// A memory of some module.
#[derive(Clone, Copy, Debug)]
pub struct MemoryId(usize);

pub(super) struct Array {
    pub memory: Memory,
    pub comment: String,
    pub suits_spram: bool,
    pub ports: Vec<Port>,
}

pub(super) struct Port {
    pub address: Expr,
    pub enable: Expr,
    pub access: Access,
}

pub(super) enum Access {
    /// Into the net with this index.
    Read(usize),
    Write(Expr),
}

impl Module {
    /// Adds a memory, with no ports yet.
    pub fn memory(&mut self, memory: Memory) -> MemoryId {
        self.claim(&memory.name);
        let words = if let Contents::Words(words) = &memory.contents { &words[..] } else { &[] };
        let widest = Expr::number(words.iter().copied().max().unwrap_or(0), memory.bits);
        self.fitted(&memory.name, &widest, memory.bits);
        if memory.words < words.len().max(1) {
            self.fail(format!("{} has only {} words", memory.name, memory.words));
        }
        let comment = self.take_comment();
        self.is_clocked |= memory.bits > 0;
        self.items.push(Item::Array(self.arrays.len()));
        self.arrays.push(Array { memory, comment, suits_spram: false, ports: Vec::new() });
        MemoryId(self.arrays.len() - 1)
    }

    /// Asks for an iCE40 UltraPlus's large single-port RAM, where `GLYPHWALK_SPRAM` is defined.
    pub fn offer_spram(&mut self, memory: MemoryId) {
        if let Some(array) = self.array(memory) {
            array.suits_spram = true;
        }
    }

    /// A register that takes the word at `address` at each clock at which `enable` is 1.
    pub fn read(&mut self, memory: MemoryId, name: &str, address: &Expr, enable: &Expr) -> Expr {
        let bits = self.array(memory).map_or(0, |array| array.memory.bits);
        let comment = self.take_comment();
        let data = self.add_net(name, bits, Role::Register, comment);
        let id = self.nets.len() - 1;
        self.nets[id].driver = Driver::Read(memory.0);
        self.add_port(memory, address, enable, Access::Read(id));
        data
    }

    /// Stores `data` at `address` at each clock at which `enable` is 1.
    pub fn write(&mut self, memory: MemoryId, address: &Expr, data: &Expr, enable: &Expr) {
        let Some(array) = self.array(memory) else { return };
        let (name, bits) = (format!("{}_data", array.memory.name), array.memory.bits);
        let data = self.fitted(&name, data, bits);
        self.add_port(memory, address, enable, Access::Write(data));
    }

    fn add_port(&mut self, memory: MemoryId, address: &Expr, enable: &Expr, access: Access) {
        let Some(array) = self.array(memory) else { return };
        let (name, bits) = (array.memory.name.clone(), bits_for(array.memory.words).max(1));
        let address = self.fitted(&format!("{name}_address"), address, bits);
        let enable = self.fitted(&format!("{name}_enable"), enable, 1);
        self.arrays[memory.0].ports.push(Port { address, enable, access });
    }

    fn array(&mut self, memory: MemoryId) -> Option<&mut Array> {
        if memory.0 >= self.arrays.len() {
            self.fail("a memory is of another module".into());
        }
        self.arrays.get_mut(memory.0)
    }
}
