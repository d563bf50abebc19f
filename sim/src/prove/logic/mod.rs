//! Boolean formulas, and a SAT solver to ask about them.
//!
//! A [`Bit`] is a place in a graph of gates that belongs to the thread, so that formulas can be written with
//! operators. Equal gates are shared and constants are folded, which settles many claims with no solver.

mod function;
mod solver;
mod word;

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::{BitAnd, BitOr, BitXor, Not};
use std::rc::Rc;

pub use function::Function;
pub use solver::{OutOfTime, Solver};
pub use word::{Word, bits_for};

/// From this width on, a solver is slow to follow a word bit by bit through selections. Such a word is compared
/// choice by choice instead. For frames of 960 bits that took a proof from half a minute to a second.
const WIDE: usize = 64;

/// Twice a gate's number, and one more if it is inverted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bit(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Gate {
    False,
    Free,
    And(Bit, Bit),
    Select(Bit, Bit, Bit),
}

struct Graph {
    gates: Vec<Gate>,
    known: HashMap<Gate, Bit>,
    words: Vec<Rc<[Bit]>>,
    /// Clauses that every solver assumes.
    facts: Vec<Vec<Bit>>,
}

impl Graph {
    fn new() -> Self {
        Self { gates: vec![Gate::False], known: HashMap::new(), words: Vec::new(), facts: Vec::new() }
    }
}

thread_local!(static GRAPH: RefCell<Graph> = RefCell::new(Graph::new()));

/// Runs `work` on a graph of its own, with no facts. No bit or word may pass in or out.
pub fn apart<T>(work: impl FnOnce() -> T) -> T {
    let outer = GRAPH.replace(Graph::new());
    let result = work();
    GRAPH.set(outer);
    result
}

/// Assumes that one of these bits is true. A proof is only as sound as its facts.
pub fn assume(clause: &[Bit]) {
    if !clause.contains(&Bit::TRUE) {
        GRAPH.with_borrow_mut(|graph| graph.facts.push(clause.to_vec()));
    }
}

impl Bit {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    /// A bit that may have either value.
    pub fn free() -> Self {
        GRAPH.with_borrow_mut(|graph| {
            graph.gates.push(Gate::Free);
            Self(2 * (graph.gates.len() as u32 - 1))
        })
    }

    fn of(gate: Gate) -> Self {
        GRAPH.with_borrow_mut(|Graph { gates, known, .. }| {
            *known.entry(gate).or_insert_with(|| {
                gates.push(gate);
                Self(2 * (gates.len() as u32 - 1))
            })
        })
    }

    fn gate(self) -> usize {
        self.0 as usize / 2
    }

    /// Its test and its two choices, if it is a selection.
    fn selection(self) -> Option<[Self; 3]> {
        match GRAPH.with_borrow(|graph| graph.gates[self.gate()]) {
            Gate::Select(test, then, otherwise) if !self.is_inverted() => Some([test, then, otherwise]),
            _ => None,
        }
    }

    fn is_inverted(self) -> bool {
        self.0 % 2 == 1
    }

    /// Its value, if that is fixed.
    pub fn constant(self) -> Option<bool> {
        (self.gate() == 0).then_some(self == Self::TRUE)
    }

    pub fn implies(self, other: Self) -> Self {
        !self | other
    }

    pub fn is(self, other: Self) -> Self {
        !(self ^ other)
    }

    pub fn choose(self, then: Self, otherwise: Self) -> Self {
        match self.constant() {
            Some(true) => then,
            Some(false) => otherwise,
            _ if then == otherwise => then,
            _ if self.is_inverted() => (!self).choose(otherwise, then),
            _ if then == Self::TRUE || then == self => self | otherwise,
            _ if then == Self::FALSE || then == !self => !self & otherwise,
            _ if otherwise == Self::FALSE || otherwise == self => self & then,
            _ if otherwise == Self::TRUE || otherwise == !self => !self | then,
            _ if otherwise.is_inverted() => !Self::of(Gate::Select(self, !then, !otherwise)),
            _ => Self::of(Gate::Select(self, then, otherwise)),
        }
    }

    pub fn all(bits: impl IntoIterator<Item = Self>) -> Self {
        let mut bits = Vec::from_iter(bits);
        while bits.len() > 1 {
            bits = bits.chunks(2).map(|pair| pair[0] & pair[pair.len() - 1]).collect();
        }
        bits.pop().unwrap_or(Self::TRUE)
    }

    pub fn any(bits: impl IntoIterator<Item = Self>) -> Self {
        !Self::all(bits.into_iter().map(Not::not))
    }

    pub fn at_most_one(bits: impl IntoIterator<Item = Self>) -> Self {
        let step = |(holds, seen): (Self, Self), bit| (holds & !(seen & bit), seen | bit);
        bits.into_iter().fold((Self::TRUE, Self::FALSE), step).0
    }

    pub fn exactly_one(bits: &[Self]) -> Self {
        Self::any(bits.iter().copied()) & Self::at_most_one(bits.iter().copied())
    }
}

impl From<bool> for Bit {
    fn from(value: bool) -> Self {
        Self(value.into())
    }
}

impl Not for Bit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl BitAnd for Bit {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        match (self.min(other), self.max(other)) {
            (low, high) if low == Self::FALSE || low == !high => Self::FALSE,
            (low, high) if low == Self::TRUE || low == high => high,
            (low, high) => Self::of(Gate::And(low, high)),
        }
    }
}

impl BitOr for Bit {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        !(!self & !other)
    }
}

impl BitXor for Bit {
    type Output = Self;

    fn bitxor(self, other: Self) -> Self {
        let (low, high) = (self.min(other), self.max(other));
        low.choose(!high, high)
    }
}
