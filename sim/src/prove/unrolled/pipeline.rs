//! The trees' pipeline, cut from the rest of the core at its ports.
//!
//! If none of its registers changes while `advance` is low, only the clocks in which it is high matter. So what is
//! proved of so many clocks in a row, from any state, holds however the core is stalled.

use std::rc::Rc;

use glyphwalk_gen::outline::Outline;

use crate::prove::logic::{Bit, Word};
use crate::prove::moment::Moment;
use crate::prove::netlist::{Clock, Net, Netlist, Roms};
use crate::prove::{Prover, Stop};

/// No core is nearly so deep, and the proof's time grows with the depth that an outline states.
const MOST_STAGES: usize = 4096;
const INPUTS: [&str; 3] = ["row", "shift", "flags"];

pub struct Pipeline<'a> {
    pub netlist: &'a Netlist,
    pub outline: &'a Outline,
}

/// What went into the pipeline with the pass that is now in some stage.
#[derive(Clone, Copy)]
pub struct Entry {
    /// If not, the stage may hold anything.
    pub is_known: Bit,
    /// Whether the row was the followed sample.
    pub is_sample: Bit,
    pub shift: Word,
    pub flags: Word,
}

impl<'a> Pipeline<'a> {
    pub fn new(netlist: &'a Netlist, outline: &'a Outline) -> Result<Self, Stop> {
        let pipeline = Self { netlist, outline };
        let is_gone = |&number: &usize| pipeline.signal(number).len() != outline.signals[number].bits;
        match (0..outline.signals.len()).find(is_gone) {
            _ if outline.stages > MOST_STAGES => Err(Stop::unsuited("its outline has too many stages")),
            Some(gone) => {
                let (name, bits) = (&outline.signals[gone].name, outline.signals[gone].bits);
                Err(Stop::unsuited(format!(
                    "the wire {name} of {bits} bits, which its outline names, is gone"
                )))
            }
            None => Ok(pipeline),
        }
    }

    pub fn nets(&self, name: &str) -> &'a [Net] {
        self.netlist.nets(&format!("{}.{name}", self.outline.instance))
    }

    pub fn signal(&self, number: usize) -> &'a [Net] {
        self.nets(&self.outline.signals[number].name)
    }

    fn cut(&self, clock: &Clock, advance: Bit) {
        clock.force(self.nets("advance"), advance);
        INPUTS
            .map(|name| self.nets(name))
            .into_iter()
            .for_each(|nets| clock.force(nets, Word::free(nets.len())));
    }

    /// A clock for each stage that a sample passes, from any state, with any inputs. The sample enters in the first.
    pub fn run(&self) -> Vec<Rc<Clock<'a>>> {
        self.run_shifted(Word::free(6))
    }

    /// A run in which the sample enters with this `shift`.
    pub fn run_shifted(&self, shift: Word) -> Vec<Rc<Clock<'a>>> {
        let first = Clock::first(self.netlist, &Roms::default());
        first.force(self.nets("advance"), Bit::TRUE);
        first.force(self.nets("shift"), shift);
        let clocks = std::iter::successors(Some(first), |clock| Some(clock.next()));
        clocks.take(self.outline.stages + 1).inspect(|clock| self.cut(clock, Bit::TRUE)).collect()
    }

    /// A signal of the outline in the clock of a run in which it holds the sample's value.
    pub fn value(&self, run: &[Rc<Clock>], signal: usize) -> Word {
        run[self.outline.signals[signal].stage].nets(self.signal(signal))
    }

    /// Lets a signal be anything to the logic that reads it.
    pub fn free(&self, run: &[Rc<Clock>], signal: usize) {
        let (clock, nets) = (&run[self.outline.signals[signal].stage], self.signal(signal));
        clock.force(nets, Word::free(nets.len()));
    }

    pub fn result(&self, run: &[Rc<Clock>]) -> Word {
        run[self.outline.stages].nets(self.nets("result"))
    }

    pub fn prove_stall(&self, prover: &Prover) -> Result<(), Stop> {
        let inputs =
            Vec::from_iter(INPUTS.iter().chain(&["advance"]).flat_map(|name| self.nets(name)).copied());
        let registers = self.netlist.registers_between(&inputs, self.nets("result"));
        let (clock, mut solver) = (Clock::first(self.netlist, &Roms::default()), prover.solver());
        self.cut(&clock, Bit::FALSE);
        for (register, next) in registers.ok_or_else(|| Stop::unsuited("its trees read a RAM"))? {
            if solver.can_be(&[clock.net(register) ^ clock.net(next)])? {
                let details = format!("{} changes", self.netlist.name_of(register));
                return Err(Stop::fault("a stalled pipeline keeps its samples", details, None));
            }
        }
        Ok(())
    }

    pub fn advances(&self, at: &Moment) -> Bit {
        at.core.nets(self.nets("advance")).bit(0)
    }

    /// Stage 0 is the pipeline's input.
    pub fn entry(&self, at: &Moment, stage: usize) -> Entry {
        let word = self.entry_word(at, stage);
        Entry {
            is_known: word.bit(0),
            is_sample: word.bit(1),
            shift: word.slice(2, 6),
            flags: word.slice(8, 3),
        }
    }

    fn entry_word(&self, at: &Moment, stage: usize) -> Word {
        if stage == 0 {
            let ([row, shift, flags], bits) =
                (INPUTS.map(|name| at.core.nets(self.nets(name))), at.setting.interface.input_bits);
            let is_sample = row.resize(bits).is(at.setting.sample.resize(bits));
            return Word::join([Bit::TRUE.into(), is_sample.into(), shift.resize(6), flags.resize(3)]);
        }
        let next = |was: &Moment| {
            self.advances(was).select(self.entry_word(was, stage - 1), self.entry_word(was, stage))
        };
        at.ghost(&format!("entry{stage}"), 11, next)
    }

    /// Replaces the result by what has been proved of it, given what went in.
    pub fn stand_in(&self, at: &Moment, result: impl FnOnce(Entry) -> Word) {
        let (entry, nets) = (self.entry(at, self.outline.stages), self.nets("result"));
        at.core
            .force(nets, (entry.is_known & self.advances(at)).select(result(entry), Word::free(nets.len())));
    }
}
