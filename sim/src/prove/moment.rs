//! A circuit in one clock, beside the registers that a proof adds to it.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use glyphwalk_gen::Interface;

use super::logic::{Bit, Function, Word};
use super::netlist::{Clock, Netlist};

/// What stays the same from clock to clock.
pub struct Setting<'a> {
    pub netlist: &'a Netlist,
    pub interface: &'a Interface,
    /// The beats of the sample that is followed, with their spare bits.
    pub sample: Word,
    /// Whether the sender keeps a beat on the bus until it is taken, as AXI4-Stream demands. A core that takes a
    /// beat in pieces relies on it. Of any other, nothing at all is assumed.
    pub holds_beats: bool,
    arbitrary: RefCell<HashMap<&'static str, Word>>,
}

impl<'a> Setting<'a> {
    pub fn new(netlist: &'a Netlist, interface: &'a Interface, holds_beats: bool) -> Self {
        let sample = Word::free(interface.beats() * interface.bus_width);
        Self { netlist, interface, sample, holds_beats, arbitrary: RefCell::default() }
    }

    /// A number that may be any, and never changes. What is proved of it is proved of all.
    pub fn arbitrary(&self, name: &'static str, bits: usize) -> Word {
        self.arbitrary.borrow_mut().entry(name).or_insert_with(|| Word::free(bits)).resize(bits)
    }
}

/// One direction of AXI4-Stream in one clock.
#[derive(Clone, Copy)]
pub struct Stream {
    pub valid: Bit,
    pub ready: Bit,
    pub last: Bit,
    pub data: Word,
}

impl Stream {
    pub fn moves(&self) -> Bit {
        self.valid & self.ready
    }

    pub fn is_refused(&self) -> Bit {
        self.valid & !self.ready
    }
}

/// The core and the monitor in one clock.
pub struct Moment<'a> {
    pub setting: &'a Setting<'a>,
    pub core: Rc<Clock<'a>>,
    before: Option<Rc<Self>>,
    ghosts: RefCell<BTreeMap<String, Word>>,
    ghost_memories: RefCell<HashMap<&'static str, Function>>,
    /// Whether the monitor starts to follow a sample that ends now.
    pub picks: Bit,
}

impl<'a> Moment<'a> {
    /// The monitor too may be in any state.
    pub fn first(setting: &'a Setting<'a>, core: Rc<Clock<'a>>) -> Rc<Self> {
        Self::new(setting, core, None)
    }

    pub fn next(self: &Rc<Self>) -> Rc<Self> {
        Self::new(self.setting, self.core.next(), Some(self.clone()))
    }

    fn new(setting: &'a Setting<'a>, core: Rc<Clock<'a>>, before: Option<Rc<Self>>) -> Rc<Self> {
        let (ghosts, ghost_memories) = Default::default();
        Rc::new(Self { setting, core, before, ghosts, ghost_memories, picks: Bit::free() })
    }

    /// Whether a channel, named by what comes before its `valid` and `ready`, was refused a clock ago.
    pub fn is_held(&self, channel: &str) -> Bit {
        let is_refused = |was: &Self| {
            was.core.word(&format!("{channel}valid")).any() & !was.core.word(&format!("{channel}ready")).any()
        };
        self.ghost_bit(&format!("{channel}held"), is_refused)
    }

    /// Makes the sender on an input channel keep what it offers until that is taken.
    pub fn hold(&self, channel: &str, payload: &[&str]) {
        let (is_held, netlist) = (self.is_held(channel), self.setting.netlist);
        self.core.force(netlist.nets(&format!("{channel}valid")), is_held | Bit::free());
        let Some(was) = &self.before else { return };
        for nets in payload.iter().map(|port| netlist.nets(&format!("{channel}{port}"))) {
            self.core.force(nets, is_held.select(was.core.nets(nets), Word::free(nets.len())));
        }
    }

    /// A register that belongs to the proof. `next` gives its value from the clock before, and a reset clears it.
    pub fn ghost(&self, name: &str, bits: usize, next: impl FnOnce(&Self) -> Word) -> Word {
        let known = self.ghosts.borrow().get(name).copied();
        known.unwrap_or_else(|| {
            let after = |was: &Rc<Self>| was.reset().select(0, next(was)).resize(bits);
            let value = self.before.as_ref().map_or_else(|| Word::free(bits), after);
            self.ghosts.borrow_mut().insert(name.into(), value);
            value
        })
    }

    pub fn ghost_bit(&self, name: &str, next: impl FnOnce(&Self) -> Bit) -> Bit {
        self.ghost(name, 1, |was| next(was).into()).bit(0)
    }

    /// A word of a memory that belongs to the proof. `write` gives the address and the word to store each clock.
    pub fn ghost_memory(
        &self,
        name: &'static str,
        address: Word,
        bits: usize,
        write: &dyn Fn(&Self) -> (Word, Word),
    ) -> Word {
        let Some(was) = &self.before else {
            let mut memories = self.ghost_memories.borrow_mut();
            return memories.entry(name).or_insert_with(|| Function::new(address.width(), bits)).of(address);
        };
        let (written, word) = write(was);
        address.is(written).select(word, was.ghost_memory(name, address, bits, write))
    }

    /// The proof's registers that have been asked for.
    pub fn ghosts(&self) -> Vec<(String, Word)> {
        self.ghosts.borrow().clone().into_iter().collect()
    }

    pub fn reset(&self) -> Bit {
        self.core.word("rst").bit(0)
    }

    pub fn stream(&self, name: &str) -> Stream {
        let [valid, ready, last, data] =
            ["valid", "ready", "last", "data"].map(|port| self.core.word(&format!("{name}_t{port}")));
        Stream { valid: valid.bit(0), ready: ready.bit(0), last: last.bit(0), data }
    }
}
