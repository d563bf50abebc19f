//! The core's Verilog as Yosys elaborates it: flat, and with nothing optimised.

mod cells;
mod clock;
mod unknown;
mod yosys;

use std::collections::{BTreeMap, HashMap, HashSet};

use cells::Operator;
pub use clock::{Clock, Roms};

/// One wire of one bit. The first three are the constants.
pub type Net = usize;
const ZERO: Net = 0;
const ONE: Net = 1;
/// An `x` or a `z` in the text.
const UNKNOWN: Net = 2;

#[derive(Clone, Copy, PartialEq)]
enum Driver {
    Nothing,
    Input,
    /// With the net that it takes at each clock.
    Register(Net),
    Cell(usize),
}

struct Cell {
    operator: Operator,
    /// Yosys's ports `A`, `B` and `S`. A memory's address is `A`.
    inputs: [Vec<Net>; 3],
    is_signed: [bool; 2],
    output: Vec<Net>,
}

/// What a ROM holds.
#[derive(Clone, PartialEq)]
pub struct Rom {
    pub bits: usize,
    pub words: Vec<u64>,
}

struct Memory {
    words: usize,
    bits: usize,
    /// Whether synthesis may give anything for a word that is read while it is written.
    may_collide: bool,
    contents: Contents,
}

enum Contents {
    Fixed(Rom),
    /// It may hold anything at first. `enable` has a net for each bit.
    Written {
        enable: Vec<Net>,
        address: Vec<Net>,
        data: Vec<Net>,
    },
}

pub struct Netlist {
    drivers: Vec<Driver>,
    cells: Vec<Cell>,
    memories: Vec<Memory>,
    memory_names: HashMap<String, usize>,
    names: BTreeMap<String, Vec<Net>>,
    /// The module's own ports, by their exact names, and whether each is an output.
    ports: BTreeMap<String, (Vec<Net>, bool)>,
}

impl Netlist {
    /// The width of a port, if the module has it and it leads the right way.
    pub fn port_width(&self, name: &str, is_output: bool) -> Option<usize> {
        self.ports.get(name).filter(|port| port.1 == is_output).map(|port| port.0.len())
    }

    pub fn port_names(&self) -> impl Iterator<Item = &str> {
        self.ports.keys().map(String::as_str)
    }

    /// The nets of a wire or a register, such as `lane0.walker.valid3`. There are none if it does not exist.
    pub fn nets(&self, name: &str) -> &[Net] {
        self.ports.get(name).map(|port| &port.0).or(self.names.get(name)).map_or(&[], Vec::as_slice)
    }

    pub fn has_instance(&self, name: &str) -> bool {
        let start = format!("{name}.");
        self.names.range(start.clone()..).next().is_some_and(|(found, _)| found.starts_with(&start))
    }

    pub fn rom(&self, name: &str) -> Option<&Rom> {
        match &self.memories[*self.memory_names.get(name)?].contents {
            Contents::Fixed(rom) => Some(rom),
            Contents::Written { .. } => None,
        }
    }

    /// Whether an instance has all the ROMs of another netlist, word for word.
    pub fn has_roms_of(&self, other: &Self, instance: &str) -> bool {
        other.memory_names.keys().all(|name| self.rom(&format!("{instance}.{name}")) == other.rom(name))
    }

    /// A name for a net, for people.
    pub fn name_of(&self, net: Net) -> &str {
        let names = self.names.iter().filter(|(_, nets)| nets.contains(&net));
        names.map(|(name, _)| name.as_str()).min_by_key(|name| name.len()).unwrap_or("a register")
    }

    /// The registers on which `outputs` depend, each with the net that it takes, where the search stops at
    /// `inputs`. It is `None` if they depend on a RAM.
    pub fn registers_between(&self, inputs: &[Net], outputs: &[Net]) -> Option<Vec<(Net, Net)>> {
        let (mut seen, mut pending) = (HashSet::<Net>::from_iter(inputs.iter().copied()), outputs.to_vec());
        let (mut registers, mut cells) = (Vec::new(), HashSet::new());
        while let Some(net) = pending.pop() {
            match self.drivers[net] {
                _ if !seen.insert(net) => {}
                Driver::Register(next) => {
                    registers.push((net, next));
                    pending.push(next);
                }
                Driver::Cell(cell) if cells.insert(cell) => {
                    if let Operator::Read(memory) = self.cells[cell].operator
                        && let Contents::Written { .. } = self.memories[memory].contents
                    {
                        return None;
                    }
                    pending.extend(self.cells[cell].inputs.iter().flatten());
                }
                _ => {}
            }
        }
        Some(registers)
    }

    /// All that a cell's output depends on within a clock.
    fn inputs_of<'n>(&'n self, cell: &'n Cell) -> impl Iterator<Item = &'n Net> {
        let write = match cell.operator {
            Operator::Read(memory) => Some(&self.memories[memory].contents),
            _ => None,
        };
        let write = match write {
            Some(Contents::Written { enable, address, .. }) => [&enable[..], address],
            _ => [&[][..]; 2],
        };
        cell.inputs.iter().flatten().chain(write.into_iter().flatten())
    }

    /// Whether some cell depends on its own output within a clock.
    fn has_loop(&self) -> bool {
        fn finds_loop(netlist: &Netlist, cell: usize, is_done: &mut [Option<bool>]) -> bool {
            if let Some(is_done) = is_done[cell] {
                return !is_done;
            }
            is_done[cell] = Some(false);
            let found = netlist.inputs_of(&netlist.cells[cell]).any(|&net| {
                matches!(netlist.drivers[net], Driver::Cell(source) if finds_loop(netlist, source, is_done))
            });
            is_done[cell] = Some(true);
            found
        }
        let mut is_done = vec![None; self.cells.len()];
        (0..self.cells.len()).any(|cell| finds_loop(self, cell, &mut is_done))
    }
}
