//! The values of a netlist's nets during one clock, as formulas. Each is worked out when it is first asked for.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::{Contents, Driver, Net, Netlist, ONE, Rom, UNKNOWN, ZERO};
use crate::prove::logic::{Bit, Function, Word, bits_for};

/// The ROMs that a proof takes for any function, so that its time does not grow with them.
#[derive(Clone, Default)]
pub struct Roms(Vec<(Rom, Rc<Function>)>);

impl Roms {
    /// The function that stands for every ROM with just these contents.
    pub fn function(&mut self, rom: &Rom) -> Rc<Function> {
        self.find(rom).unwrap_or_else(|| {
            let function = Rc::new(Function::new(bits_for(rom.words.len()), rom.bits));
            self.0.push((rom.clone(), function.clone()));
            function
        })
    }

    fn find(&self, rom: &Rom) -> Option<Rc<Function>> {
        self.0.iter().find(|known| known.0 == *rom).map(|known| known.1.clone())
    }
}

impl Rom {
    pub fn word(&self, address: impl Into<Word>) -> Word {
        let word = |address: usize| Word::number(self.words[address], self.bits);
        address.into().pick(self.words.len(), word).resize(self.bits)
    }
}

pub struct Clock<'n> {
    pub netlist: &'n Netlist,
    before: Option<Rc<Self>>,
    values: RefCell<HashMap<Net, Bit>>,
    outputs: RefCell<HashMap<usize, Word>>,
    /// What each memory held in the first clock, unless it is a ROM that is read as it stands.
    memories: Rc<[Option<Rc<Function>>]>,
}

impl<'n> Clock<'n> {
    /// A clock in which every register and every RAM may hold anything.
    pub fn first(netlist: &'n Netlist, roms: &Roms) -> Rc<Self> {
        let memories = netlist.memories.iter().map(|memory| match &memory.contents {
            Contents::Fixed(rom) => roms.find(rom),
            Contents::Written { .. } => Some(Rc::new(Function::new(bits_for(memory.words), memory.bits))),
        });
        Self::new(netlist, None, memories.collect())
    }

    pub fn next(self: &Rc<Self>) -> Rc<Self> {
        Self::new(self.netlist, Some(self.clone()), self.memories.clone())
    }

    fn new(netlist: &'n Netlist, before: Option<Rc<Self>>, memories: Rc<[Option<Rc<Function>>]>) -> Rc<Self> {
        Rc::new(Self { netlist, before, values: RefCell::default(), outputs: RefCell::default(), memories })
    }

    /// Cuts nets from their drivers. A constant, or a net that has a value already, stays as it is.
    pub fn force(&self, nets: &[Net], value: impl Into<Word>) {
        let value = value.into().resize(nets.len()).bits();
        for (&net, &bit) in nets.iter().zip(value.iter()).filter(|(net, _)| **net > UNKNOWN) {
            self.values.borrow_mut().entry(net).or_insert(bit);
        }
    }

    /// A wire or a register. One that does not exist has no bits, and so reads as 0.
    pub fn word(&self, name: &str) -> Word {
        self.nets(self.netlist.nets(name))
    }

    pub fn nets(&self, nets: &[Net]) -> Word {
        nets.iter().map(|&net| self.net(net)).collect()
    }

    pub fn net(&self, net: Net) -> Bit {
        let known = self.values.borrow().get(&net).copied();
        known.unwrap_or_else(|| {
            let value = self.driven(net);
            if net == UNKNOWN { value } else { *self.values.borrow_mut().entry(net).or_insert(value) }
        })
    }

    /// What a net's driver gives, even if the net is cut from it.
    pub fn driven(&self, net: Net) -> Bit {
        match (self.netlist.drivers[net], &self.before) {
            _ if net == ZERO || net == ONE => Bit::from(net == ONE),
            (Driver::Register(next), Some(before)) => before.net(next),
            (Driver::Cell(number), _) => {
                let (cell, known) =
                    (&self.netlist.cells[number], self.outputs.borrow().get(&number).copied());
                let output = known.unwrap_or_else(|| {
                    let inputs = cell.inputs.each_ref().map(|nets| self.nets(nets));
                    let output = cell.compute(inputs, |memory, address| self.read(memory, address));
                    self.outputs.borrow_mut().insert(number, output);
                    self.force(&cell.output, output);
                    output
                });
                output.bit(cell.output.iter().position(|&own| own == net).expect("it drives the net"))
            }
            _ => Bit::free(),
        }
    }

    /// A word of the memory that has this name, or no bits if there is none.
    pub fn stored(&self, name: &str, address: Word) -> Word {
        self.netlist.memory_names.get(name).map_or(0.into(), |&memory| self.held(memory, address))
    }

    /// The registers that have been asked for in this clock, and the ports.
    pub fn signals(&self) -> impl Iterator<Item = (&'n str, Word)> {
        let is_asked = |&net: &Net| {
            matches!(self.netlist.drivers[net], Driver::Register(_))
                && self.values.borrow().contains_key(&net)
        };
        let is_shown = move |name: &str, nets: &[Net]| {
            self.netlist.ports.contains_key(name) || nets.iter().all(is_asked)
        };
        let shown = self.netlist.names.iter().filter(move |(name, nets)| is_shown(name, nets));
        shown.map(|(name, nets)| (name.as_str(), self.nets(nets)))
    }

    /// A read past the end may give anything.
    fn read(&self, number: usize, address: Word) -> Word {
        let memory = &self.netlist.memories[number];
        let collides = match &memory.contents {
            Contents::Written { enable, address: written, .. } if memory.may_collide => {
                self.nets(enable).any() & address.is(self.nets(written))
            }
            _ => Bit::FALSE,
        };
        (address.less(memory.words) & !collides).select(self.held(number, address), Word::free(memory.bits))
    }

    fn held(&self, number: usize, address: Word) -> Word {
        let memory = &self.netlist.memories[number];
        match (&memory.contents, &self.memories[number], &self.before) {
            (Contents::Written { enable, address: written, data }, _, Some(before)) => {
                let is_written = address.resize(bits_for(memory.words)).is(before.nets(written));
                let old = before.held(number, address).bits();
                let bit = |place: usize| {
                    (is_written & before.net(enable[place])).choose(before.net(data[place]), old[place])
                };
                (0..memory.bits).map(bit).collect()
            }
            (_, Some(function), _) => function.of(address),
            (Contents::Fixed(rom), ..) => rom.word(address),
            (Contents::Written { .. }, None, None) => unreachable!("a RAM starts as a function"),
        }
    }
}
