use std::path::PathBuf;

use glyphwalk_model::Model;
use serde::Serialize;

use crate::{Proof, ProofOutcome};

/// The outcome of a [`Verification`](crate::Verification).
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The samples: frames, or rows of a quantized model.
    pub glyphs: usize,
    /// The samples whose result was wrong or missing in any check.
    pub mismatches: usize,
    /// Of the run without stalls, from the first beat in to the last beat out.
    pub cycles: u64,
    /// The tests that the walks take, as software counts them.
    pub node_visits: u64,
    /// The beats of all samples.
    pub bus_words: u64,
    /// The frames that went on to the shifts.
    pub deferred: usize,
    /// For a video core, the pictures. The samples are their cells.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pictures: Option<usize>,
    /// For a video core, the clocks in which it refused a beat though its sink was always ready.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source_stalls: Option<u64>,
    /// How much of the model the samples exercised.
    pub coverage: Coverage,
    /// Each comparison that was made.
    pub checks: Vec<Check>,
    /// The file, if one was written.
    pub waveform: Option<PathBuf>,
    /// What was proved, if a proof was asked for and holds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proved: Option<String>,
    /// The proof's outcome and its parts, if one was asked for.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof: Option<Proof>,
}

/// How much of a model some samples exercise.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Coverage {
    /// In all trees.
    pub leaves: usize,
    /// The leaves that some input reaches.
    pub reachable: usize,
    /// The leaves that these samples reach.
    pub reached: usize,
    /// The leaves that no input can reach, since the tests on their path contradict each other.
    pub unreachable: usize,
    /// The leaves that some input reaches, and these samples do not.
    pub unreached: usize,
    /// For a quantized model, over all nodes: the values just below and at a threshold, or in and next to a set
    /// of categories, and NaN for a float. Only those that can arrive at their node count.
    pub threshold_sides: usize,
    /// Those of them that these samples bring to their node.
    pub threshold_sides_driven: usize,
}

/// One run of all the samples, or the comparison of the table's files.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// A phrase that follows "equals software".
    pub name: &'static str,
    /// 0 if nothing was simulated.
    pub cycles: u64,
    /// The samples whose result was wrong or missing.
    pub mismatches: usize,
    /// The first one.
    pub failure: Option<Failure>,
}

/// What went wrong in a [`Check`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// The sample, counted from 0. `None` if the failure is not that of one sample.
    pub glyph: Option<usize>,
    /// One line.
    pub summary: String,
    /// The sample, and what software and hardware made of it.
    pub details: String,
}

impl Report {
    /// Whether every check did.
    pub fn passed(&self) -> bool {
        self.checks.iter().all(|check| check.failure.is_none())
    }

    /// Whether nothing failed, but that a proof ran out of time. That is neither a pass nor a fault of the core.
    pub fn is_undecided(&self) -> bool {
        let timed_out = self.proof.as_ref().is_some_and(|proof| proof.outcome == ProofOutcome::TimedOut);
        timed_out && self.checks.iter().filter(|check| check.failure.is_some()).count() == 1
    }

    pub(super) fn add_proof(&mut self, proof: Proof) {
        let (name, scope) = match proof.is_complete() {
            true => (
                "for every input",
                "the core equals the model for every input, however it is stalled or reset".into(),
            ),
            false => (
                "by proof",
                format!("the core equals the model, but for {}", proof.left_to_simulation.join("; ")),
            ),
        };
        self.add_proof_of(name, scope, proof);
    }

    /// `name` is that of its check, and `scope` says what holds if the proof does.
    pub(crate) fn add_proof_of(&mut self, name: &'static str, scope: String, proof: Proof) {
        let failure = proof
            .summary
            .clone()
            .map(|summary| Failure { details: proof.details.clone(), ..Failure::of_core(summary) });
        self.proved = failure.is_none().then_some(scope);
        self.checks.push(Check { name, cycles: 0, mismatches: 0, failure });
        self.proof = Some(proof);
    }
}

impl Coverage {
    /// Each pair is what is possible, and what was met.
    pub(crate) fn new(model: &Model, (reachable, reached): (usize, usize), sides: (usize, usize)) -> Self {
        let leaves = model.trees().iter().map(|tree| tree.leaves.len()).sum();
        Self {
            leaves,
            reachable,
            reached,
            unreachable: leaves - reachable,
            unreached: reachable - reached,
            threshold_sides: sides.0,
            threshold_sides_driven: sides.1,
        }
    }
}

impl Failure {
    pub(crate) fn of_core(summary: String) -> Self {
        Self { glyph: None, summary, details: String::new() }
    }
}
