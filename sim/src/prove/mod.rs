//! Proves that a core's Verilog, as its files stand, does at its ports what the model says.
//!
//! Yosys only elaborates the text into a `netlist`. The `theorem` is a monitor on its ports, and is proved by
//! `induction` with a SAT solver. `unrolled` and `walkers` hold the arguments for each back end, and tie what the
//! core computes to the `reference`. If a step fails, `search` looks for a run that shows the fault. A bus
//! `wrapper` has a theorem of its own, which meets the core's at the core's ports.

mod handshakes;
mod induction;
mod logic;
mod moment;
mod netlist;
mod reference;
mod search;
mod theorem;
mod unrolled;
mod vote;
mod walkers;
mod waveform;
mod wrapper;

use std::thread;
use std::time::{Duration, Instant};

use glyphwalk_gen::{Bundle, Codec, Error};
use glyphwalk_model::Model;
use serde::Serialize;

pub(crate) use handshakes::prove_handshakes;
use logic::{Bit, OutOfTime, Solver, Word, apart};
use netlist::{Clock, Netlist, Roms};
use waveform::Waveform;

/// Formulas are built and read by recursion, which goes as deep as a path through the logic.
const STACK_BYTES: usize = 1 << 30;

/// What came of a proof.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Proof {
    /// Whether it holds.
    pub outcome: ProofOutcome,
    /// The parts that were proved. It is empty unless the proof holds.
    pub proved: Vec<&'static str>,
    /// The parts of the core that the theorem does not cover.
    pub left_to_simulation: Vec<String>,
    /// Unless the proof holds: why not, in one line.
    pub summary: Option<String>,
    /// The values for which it fails, if there are any.
    pub details: String,
    /// A VCD of the clocks in which it fails.
    #[serde(skip)]
    pub waveform: Option<String>,
}

/// Whether a [`Proof`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ProofOutcome {
    /// Every step holds.
    Proved,
    /// A run from a reset breaks the theorem at the ports.
    Counterexample,
    /// A step fails, and no such run was found. The core is wrong, or has been changed beyond what the proof can follow.
    Unproved,
    /// The time ran out, which says nothing of the core.
    TimedOut,
}

/// How long a proof may take, and what it does if it fails.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// For the solver, in all.
    pub time_limit: Duration,
    /// Whether to look for a counterexample at the ports.
    pub searches: bool,
}

impl Default for Effort {
    fn default() -> Self {
        Self { time_limit: Duration::from_secs(1800), searches: true }
    }
}

/// A claim that does not hold.
struct Fault {
    claim: String,
    details: String,
    /// A sample for which it fails, lowest bit first.
    sample: Option<Vec<bool>>,
    waveform: Option<Waveform>,
}

/// Why a proof ends early.
enum Stop {
    Fault(Fault),
    /// The core is not of a form that the proof can follow.
    Unsuited(String),
    OutOfTime,
}

impl Stop {
    fn unsuited(cause: impl Into<String>) -> Self {
        Self::Unsuited(cause.into())
    }

    fn fault(claim: impl Into<String>, details: impl Into<String>, sample: Option<Word>) -> Self {
        let sample = sample.map(bits_of);
        Self::Fault(Fault { claim: claim.into(), details: details.into(), sample, waveform: None })
    }
}

impl From<OutOfTime> for Stop {
    fn from(_: OutOfTime) -> Self {
        Self::OutOfTime
    }
}

fn bits_of(constant: Word) -> Vec<bool> {
    constant.bits().iter().map(|&bit| bit == Bit::TRUE).collect()
}

#[derive(Clone, Copy)]
struct Prover<'a> {
    model: &'a Model,
    bundle: &'a Bundle,
    codec: &'a Codec,
    netlist: &'a Netlist,
    deadline: Instant,
}

/// Proves a bundle's Verilog as it stands. An error means that no proof could be tried.
pub fn prove(model: &Model, bundle: &Bundle, effort: Effort) -> Result<Proof, Error> {
    let core = &bundle.seen_at_core();
    let codec = &Codec::new(model, core)?;
    let attempt = || {
        let wrapper =
            (bundle.top() != bundle.name()).then(|| Netlist::of(bundle, bundle.top())).transpose()?;
        let (netlist, wrapper) = match (Netlist::of(bundle, bundle.name())?, wrapper.transpose()) {
            (Ok(netlist), Ok(wrapper)) => (netlist, wrapper),
            (Err(cause), _) | (_, Err(cause)) => return Ok(Proof::stopped(Stop::Unsuited(cause))),
        };
        let deadline = Instant::now() + effort.time_limit.min(Duration::from_secs(u32::MAX.into()));
        let prover = Prover { model, bundle: core, codec, netlist: &netlist, deadline };
        let mut proof = match prover.prove() {
            Ok(proved) => {
                Proof { proved, left_to_simulation: prover.left(), ..Proof::new(ProofOutcome::Proved, None) }
            }
            Err(Stop::Fault(step)) if effort.searches => {
                let run = apart(|| prover.search(step.sample.as_deref().unwrap_or_default()).ok().flatten());
                return Ok(match run {
                    Some(run) => Proof::refuted(run, &step),
                    None => Proof::stopped(Stop::Fault(step)),
                });
            }
            Err(stop) => return Ok(Proof::stopped(stop)),
        };
        match wrapper.map(|netlist| wrapper::prove(&prover, &netlist, bundle.interface())) {
            Some(Ok(left)) => {
                proof.proved.push(wrapper::PART);
                proof.left_to_simulation.extend(left);
            }
            Some(Err(stop)) => proof = Proof::stopped(stop),
            None => {}
        }
        Ok(proof)
    };
    on_a_deep_stack(attempt)
}

fn on_a_deep_stack(attempt: impl FnOnce() -> Result<Proof, Error> + Send) -> Result<Proof, Error> {
    thread::scope(|scope| {
        let prover = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, attempt)?;
        prover.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

impl Proof {
    /// Whether the whole core is proved, with nothing left to simulation.
    pub fn is_complete(&self) -> bool {
        self.outcome == ProofOutcome::Proved && self.left_to_simulation.is_empty()
    }

    fn new(outcome: ProofOutcome, summary: Option<String>) -> Self {
        let (proved, left_to_simulation) = (Vec::new(), vec!["the whole core".into()]);
        Self { outcome, proved, left_to_simulation, summary, details: String::new(), waveform: None }
    }

    fn stopped(stop: Stop) -> Self {
        match stop {
            Stop::Fault(Fault { claim, details, waveform, .. }) => Self {
                details,
                waveform: waveform.map(|waveform| waveform.to_vcd()),
                ..Self::new(ProofOutcome::Unproved, Some(format!("the proof fails at the step that {claim}")))
            },
            Stop::Unsuited(cause) => {
                Self::new(ProofOutcome::Unproved, Some(format!("the core cannot be proved: {cause}")))
            }
            Stop::OutOfTime => Self::new(ProofOutcome::TimedOut, Some("the proof ran out of time".into())),
        }
    }

    fn refuted(run: Fault, step: &Fault) -> Self {
        Self {
            details: format!(
                "{}\nThe proof failed at the step that {}: {}",
                run.details, step.claim, step.details
            ),
            waveform: run.waveform.map(|waveform| waveform.to_vcd()),
            ..Self::new(
                ProofOutcome::Counterexample,
                Some(format!("there is a counterexample to the claim that {}", run.claim)),
            )
        }
    }
}

impl Prover<'_> {
    /// Gives the parts that were proved.
    fn prove(&self) -> Result<Vec<&'static str>, Stop> {
        for (port, bits, is_output) in theorem::ports(self.bundle.interface()) {
            if self.netlist.port_width(port, is_output) != Some(bits) {
                return Err(Stop::unsuited(format!("it has no port {port} of {bits} bits")));
            }
        }
        let mut parts = match self.bundle.table_format() {
            Some(format) => walkers::prove(self, format)?,
            None => unrolled::prove(self)?,
        };
        apart(|| self.rule_out_unknowns())?;
        parts.push("the streams: one result a sample, in order, after any reset and under any stalls");
        parts.push("a misplaced tlast gets status 2, and no x reaches a register or a port");
        Ok(parts)
    }

    fn left(&self) -> Vec<String> {
        let (bundle, mut left) = (self.bundle, Vec::new());
        if bundle.interface().registers {
            left.push("the register port, and loading a table through it".into());
        }
        let is_covered = |port: &&str| {
            theorem::ports(bundle.interface()).iter().any(|own| own.0 == *port)
                || bundle.interface().registers && port.starts_with("s_apb_")
        };
        left.extend(
            self.netlist.port_names().filter(|port| !is_covered(port)).map(|port| format!("the port {port}")),
        );

        left
    }

    fn rule_out_unknowns(&self) -> Result<(), Stop> {
        let mut solver = self.solver();
        for (name, is_unknown) in Clock::first(self.netlist, &Roms::default()).unknowns() {
            if solver.can_be(&[is_unknown])? {
                return Err(Stop::fault(
                    "no x reaches a register or a port",
                    format!("one reaches {name}"),
                    None,
                ));
            }
        }
        Ok(())
    }

    fn solver(&self) -> Solver {
        Solver::new(self.deadline)
    }

    /// A solver that holds values for which `claim` is false, if there are any. `cases` must leave nothing out.
    fn refute(&self, cases: &[Bit], claim: Bit) -> Result<Option<Solver>, Stop> {
        let mut solver = self.solver();
        for &case in cases {
            if solver.can_be(&[case, !claim])? {
                return Ok(Some(solver));
            }
        }
        Ok(None)
    }
}

/// A constant in two's complement, of up to 127 bits.
fn signed(constant: Word) -> i128 {
    bits_of(constant.resize_signed(128)).iter().rev().fold(0, |value, &bit| value << 1 | i128::from(bit))
}
