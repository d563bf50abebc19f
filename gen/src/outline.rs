//! `NAME_proof.json`: where a proof may cut an unrolled core, and what it should find there.
//!
//! The back end writes it, and it is all that the two share. Nothing in it is trusted: a wrong outline can make
//! a proof fail, and cannot make one pass.

#![allow(missing_docs)]

use serde::{Deserialize, Serialize};

use crate::Error;

/// What follows `NAME` in the file's name.
pub const SUFFIX: &str = "_proof.json";
const VERSION: u32 = 1;
/// Totals stay under 2^52, so no sum is wider.
pub const WIDEST_SUM: usize = 60;

#[derive(Serialize, Deserialize)]
pub struct Outline {
    /// The version of this format.
    pub glyphwalk_proof: u32,
    /// The instance that holds the signals.
    pub instance: String,
    /// The registers from that instance's input to its result.
    pub stages: usize,
    /// The first is what the trees read. In a core that gives leaves, one for each tree follows.
    pub signals: Vec<Signal>,
    /// Whether the one sum is the second class's total less the first's.
    pub difference: bool,
    pub sums: Vec<Sum>,
}

/// A wire that holds a sample's value `stage` clocks after the trees' input held the sample.
#[derive(Serialize, Deserialize)]
pub struct Signal {
    pub name: String,
    pub bits: usize,
    pub stage: usize,
}

#[derive(Serialize, Deserialize)]
pub struct Sum {
    pub tables: Vec<TableClaim>,
    /// The last one's result is the whole sum. All are taken modulo two to the power of its width.
    pub additions: Vec<Addition>,
}

/// A signal is what some trees add to a total, less `offset`. It is at most `most`, and has no bit outside `mask`.
#[derive(Serialize, Deserialize)]
pub struct TableClaim {
    pub signal: usize,
    pub trees: Vec<usize>,
    pub offset: i64,
    pub most: u64,
    pub mask: u64,
}

/// The inputs and the constant add up to the `bits` bits from `result` up.
#[derive(Serialize, Deserialize)]
pub struct Addition {
    pub inputs: Vec<Term>,
    pub constant: u64,
    pub result: Term,
    pub bits: usize,
}

/// A signal, one of its bits, and the power of two that the bit is worth.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Term(pub usize, pub usize, pub usize);

impl Outline {
    pub fn new(instance: &str, input: Signal) -> Self {
        let (instance, signals) = (instance.into(), vec![input]);
        Self { glyphwalk_proof: VERSION, instance, stages: 0, signals, difference: false, sums: Vec::new() }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("an outline holds only numbers and names") + "\n"
    }

    /// The result can be indexed without checks, and its names are safe in a script.
    pub fn from_json(core: &str, text: &str) -> Result<Self, Error> {
        let invalid = |cause: &dyn std::fmt::Display| Error::Invalid(format!("{core}{SUFFIX}: {cause}"));
        let outline: Self = serde_json::from_str(text).map_err(|error| invalid(&error))?;
        match outline.glyphwalk_proof {
            VERSION if outline.is_possible() => Ok(outline),
            VERSION => Err(invalid(&"no core has this outline")),
            other => {
                Err(invalid(&format!("it has format version {other}, and this glyphwalk reads {VERSION}")))
            }
        }
    }

    fn is_possible(&self) -> bool {
        let is_name =
            |name: &str| !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let is_signal = |signal: &Signal| {
            is_name(&signal.name) && (1..=1 << 25).contains(&signal.bits) && signal.stage < self.stages
        };
        let is_narrow =
            |signal: usize| self.signals.get(signal).is_some_and(|signal| signal.bits <= 2 * WIDEST_SUM);
        let has = |Term(signal, bit, column): Term, bits: usize| {
            is_narrow(signal)
                && bit.max(column).max(bits) <= 2 * WIDEST_SUM
                && (1..=self.signals[signal].bits.saturating_sub(bit)).contains(&bits)
                && column + bits <= WIDEST_SUM
        };
        let is_addition = |addition: &Addition| {
            let is_earlier =
                |term: &Term| self.signals[term.0].stage <= self.signals[addition.result.0].stage;
            has(addition.result, addition.bits)
                && addition.inputs.iter().all(|term| has(*term, 1) && is_earlier(term))
        };
        let is_table = |table: &TableClaim| {
            has(Term(table.signal, 0, 0), (u64::BITS - table.mask.leading_zeros()) as usize)
                && self.signals[table.signal].bits <= WIDEST_SUM
        };
        let is_sum = |sum: &Sum| {
            !sum.additions.is_empty()
                && sum.additions.iter().all(is_addition)
                && sum.tables.iter().all(is_table)
        };
        is_name(&self.instance)
            && self.stages <= 1 << 20
            && self
                .signals
                .first()
                .is_some_and(|first| self.signals.iter().all(|other| other.stage >= first.stage))
            && self.signals.iter().all(is_signal)
            && self.sums.iter().all(is_sum)
    }
}
