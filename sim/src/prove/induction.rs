//! Proves a theorem by induction over clocks.
//!
//! With it comes a [`Description`] of the circuit: invariants that say where every sample is, and a rank that falls
//! while it works. They are proved here with the theorem, so a wrong one can make a proof fail, and cannot
//! make one pass.

use std::rc::Rc;

use super::logic::{Bit, Solver, Word};
use super::moment::{Moment, Setting};
use super::netlist::{Clock, Roms};
use super::theorem::Backlog;
use super::waveform::Waveform;
use super::{Fault, Prover, Stop};

pub trait Theorem {
    /// Ties inputs down, or cuts parts out, before anything is asked of a clock.
    fn prepare(&self, at: &Moment);

    /// What is assumed of the state before a reset. It must stay true.
    fn preconditions(&self, _at: &Moment, _state: &mut Description) {}

    /// What must hold of every clock after a reset, and the one that follows it.
    fn claims(&self, now: &Moment, next: &Moment) -> Vec<(&'static str, Bit)>;

    /// Whether work is due and none shows. Then the rank must fall, so that it cannot go on for ever.
    fn is_stuck(&self, now: &Moment, next: &Moment) -> Bit;

    /// What must be possible, or the claims would say nothing.
    fn covers(&self, at: &Moment) -> Vec<(&'static str, Bit)>;

    /// The invariants and the rank. Unlike all of the above, they need not be trusted.
    fn describe(&self, at: &Moment, state: &mut Description);
}

/// What is said of a circuit in one clock.
#[derive(Default)]
pub struct Description {
    is_assumed: bool,
    invariants: Vec<(&'static str, Bit)>,
    /// The most significant part first. Each is the sum of some words, which move on one place each clock.
    rank: Vec<Vec<Word>>,
}

impl Description {
    /// An empty one. Streams are described from the output back, and ranked from the input on.
    pub fn like(other: &Self) -> Self {
        Self { is_assumed: other.is_assumed, ..Self::default() }
    }

    /// Whether this is the clock that the step starts from, so that facts about it are of use.
    pub fn is_assumed(&self) -> bool {
        self.is_assumed
    }

    pub fn append(&mut self, later: Self) {
        self.invariants.extend(later.invariants);
        self.rank.extend(later.rank);
    }

    pub fn holds(&mut self, about: &'static str, invariant: Bit) {
        self.invariants.push((about, invariant));
    }

    /// Each of `invariants` holds while `condition` does.
    pub fn when(&mut self, about: &'static str, condition: Bit, invariants: impl IntoIterator<Item = Bit>) {
        invariants.into_iter().for_each(|invariant| self.holds(about, condition.implies(invariant)));
    }

    /// An invariant of every number. It is proved of `arbitrary`, and assumed of that and of `others`.
    pub fn for_all(
        &mut self,
        about: &'static str,
        arbitrary: Word,
        others: &[Word],
        invariant: impl Fn(Word) -> Bit,
    ) {
        let others = if self.is_assumed { others } else { &[] };
        for number in [arbitrary].iter().chain(others) {
            self.holds(about, invariant(number.resize(arbitrary.width())));
        }
    }

    /// The backlog behind a register of a stream, which may hold a beat only if one is owed.
    pub fn behind(&mut self, about: &'static str, backlog: Backlog, is_full: Bit, is_last: Bit) -> Backlog {
        self.holds(about, is_full.implies(backlog.count.any()));
        backlog.after(is_full, is_last)
    }

    /// Adds less significant parts to the rank.
    pub fn rank<W: Into<Word>>(&mut self, parts: impl IntoIterator<Item = W>) {
        self.rank.extend(parts.into_iter().map(|part| vec![part.into()]));
    }

    /// Adds one part, which is the sum of what goes round a loop of stages.
    pub fn rank_of_loop(&mut self, stages: Vec<Word>) {
        self.rank.push(stages);
    }

    fn of(theorem: &dyn Theorem, at: &Moment, is_assumed: bool) -> Self {
        let mut state = Self { is_assumed, ..Self::default() };
        theorem.preconditions(at, &mut state);
        theorem.describe(at, &mut state);
        state
    }

    fn outranks(&self, next: &Self) -> Bit {
        self.rank.iter().zip(&next.rank).rev().fold(Bit::FALSE, |lower_falls, (now, next)| {
            let pairs = || now.iter().zip(next.iter().cycle().skip(1));
            let none_rises = Bit::all(pairs().map(|(&now, &next)| next.at_most(now)));
            none_rises & (lower_falls | Bit::any(pairs().map(|(&now, &next)| next.less(now))))
        })
    }
}

/// The registers of one instance.
#[derive(Clone)]
pub struct Scope<'a> {
    core: Rc<Clock<'a>>,
    path: String,
}

impl<'a> Scope<'a> {
    pub fn top(at: &Moment<'a>) -> Self {
        Self { core: at.core.clone(), path: String::new() }
    }

    /// The same instance in another clock.
    pub fn at<'b>(&self, at: &Moment<'b>) -> Scope<'b> {
        Scope { core: at.core.clone(), path: self.path.clone() }
    }

    pub fn within(&self, instance: &str) -> Self {
        Self { core: self.core.clone(), path: format!("{}{instance}.", self.path) }
    }

    /// A register that a core has no use for is left out of its Verilog, and reads as 0.
    pub fn word(&self, name: &str) -> Word {
        self.core.word(&(self.path.clone() + name))
    }

    pub fn bit(&self, name: &str) -> Bit {
        self.word(name).bit(0)
    }

    pub fn words<const N: usize>(&self, names: [&str; N]) -> [Word; N] {
        names.map(|name| self.word(name))
    }

    pub fn bits<const N: usize>(&self, names: [&str; N]) -> [Bit; N] {
        names.map(|name| self.bit(name))
    }

    /// One stage's register of an array.
    pub fn stage(&self, name: &str, stage: usize) -> Word {
        self.word(&format!("{name}{stage}"))
    }

    /// Whether a register holds as much of `value` as it has room for.
    pub fn holds(&self, name: &str, value: impl Into<Word>) -> Bit {
        let register = self.word(name);
        register.is(value.into().resize(register.width()))
    }

    pub fn stored(&self, memory: &str, address: Word) -> Word {
        self.core.stored(&(self.path.clone() + memory), address)
    }
}

impl Prover<'_> {
    /// Shows that a reset sets up the invariants from any state, and that a clock keeps them and the theorem.
    pub fn prove_theorem(&self, setting: &Setting, roms: &Roms, theorem: &dyn Theorem) -> Result<(), Stop> {
        let now = Moment::first(setting, Clock::first(setting.netlist, roms));
        theorem.prepare(&now);
        let next = now.next();
        theorem.prepare(&next);
        let (assumed, due) = (Description::of(theorem, &now, true), Description::of(theorem, &next, false));
        let (claims, covers) = (theorem.claims(&now, &next), theorem.covers(&now));
        let progress =
            ("the core does not hang", theorem.is_stuck(&now, &next).implies(assumed.outranks(&due)));

        let require = |solver: &mut Solver, claims: &[(&str, Bit)], start: &str| {
            for &(claim, holds) in claims {
                if solver.can_be(&[!holds])? {
                    return Err(Stop::Fault(Fault {
                        claim: claim.into(),
                        details: format!("it fails from {start}"),
                        sample: Some(super::bits_of(solver.value(setting.sample))),
                        waveform: Some(Waveform::of(solver, &[now.clone(), next.clone()])),
                    }));
                }
                solver.assume(holds);
            }
            Ok(())
        };
        let (mut solver, mut given) = (self.solver(), Description::default());
        theorem.preconditions(&now, &mut given);
        given.invariants.iter().for_each(|precondition| solver.assume(precondition.1));
        solver.assume(now.reset());
        if !solver.can_be(&[])? {
            return Err(Stop::unsuited("the proof would be empty, since no state can be reset"));
        }
        require(&mut solver, &due.invariants, "a reset")?;

        let mut solver = self.solver();
        assumed.invariants.iter().for_each(|invariant| solver.assume(invariant.1));
        for (situation, occurs) in covers {
            if !solver.can_be(&[occurs])? {
                return Err(Stop::unsuited(format!(
                    "the proof would be empty, since it cannot be that {situation}"
                )));
            }
        }
        let start = "a state that the proof cannot rule out";
        require(&mut solver, &claims, start)?;
        solver.assume(!now.reset());
        require(&mut solver, &due.invariants, start)?;
        require(&mut solver, &[progress], start)
    }
}
