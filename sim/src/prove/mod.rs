//! Proves with Yosys's SAT solver that the Verilog of an unrolled core equals the model for every input.
//!
//! A solver cannot compare two long sums that are added in different orders. So the core is cut at the wires that
//! its `outline` names, and each piece is proved alone, for any values on the cuts and from any state: each tree
//! against the `reference`, each adder, and the answer. That the pieces make up the whole is checked in `sums`.
//! Nothing here uses the back end's code or the netlist builder.

mod claims;
mod leaves;
mod reference;
mod streams;
mod sums;
mod yosys;

use std::fs;

use glyphwalk_gen::outline::{self, Outline};
use glyphwalk_gen::{Bundle, Error, Results};
use glyphwalk_model::{Model, Tree};

use claims::{Claims, Wire};
use streams::Ports;
use yosys::Subject;

/// What came of a proof.
#[derive(Clone, Debug)]
pub struct Proof {
    /// What was claimed, for people.
    pub scope: &'static str,
    /// The claims that it was split into.
    pub claims: usize,
    /// The subject of each claim that was found false, and a counterexample. There may be other false ones.
    pub failures: Vec<(String, String)>,
}

/// The outline's signals, each cut in two.
struct Cut<'a> {
    outline: &'a Outline,
    /// What the core puts on each.
    driven: Vec<Wire>,
    /// What the core reads from each, which the solver is free to choose.
    read: Vec<Wire>,
}

impl Cut<'_> {
    fn stage(&self, signal: usize) -> usize {
        self.outline.signals[signal].stage
    }

    /// What a signal held for the sample that is now in `stage`.
    fn as_read(&self, claims: &mut Claims, signal: usize, stage: usize) -> Wire {
        claims.past(&self.read[signal], stage - self.stage(signal))
    }
}

/// Proves a bundle's Verilog as it stands. An error means that no proof could be tried.
pub fn prove(model: &Model, bundle: &Bundle) -> Result<Proof, Error> {
    let bundle = &bundle.seen_at_core();
    let (name, interface) = (bundle.name(), bundle.interface());
    if bundle.table_format().is_some() {
        let reason =
            "--prove needs --backend unrolled: a walker's trees are data, which verify reads back and walks";
        return Err(Error::Invalid(reason.into()));
    }
    bundle.check_inputs(model)?;
    let outline = Outline::from_json(name, bundle.text(outline::SUFFIX))?;
    let (integer, work) = (model.integer(), tempfile::Builder::new().prefix("glyphwalk-").tempdir()?);
    fs::write(work.path().join("core.v"), bundle.verilog())?;
    bundle
        .sources(".hex")
        .into_iter()
        .try_for_each(|(file, text)| fs::write(work.path().join(file), text))?;
    let unsuited = |cause: String| {
        Error::DoesNotFit(format!("{name}{} does not suit the model: {cause}", outline::SUFFIX))
    };

    // The printer gives an underscore to a name that is also the core's.
    let spelled = |word: &str| if word == name { format!("{word}_") } else { word.to_owned() };
    let is_whole = integer.is_some();
    let prefix = if is_whole { spelled(&outline.instance) + "." } else { String::new() };
    let mut wires =
        Vec::from_iter(outline.signals.iter().map(|signal| prefix.clone() + &spelled(&signal.name)));
    let index_bits = |tree: &Tree| tree.leaves.len().next_power_of_two().ilog2().max(1) as usize;
    let leaf_bits = match &interface.results {
        Results::LeafBeats { leaf_bits } => leaf_bits.clone(),
        _ => model.trees().iter().map(index_bits).collect(),
    };
    let (mut claims, mut cut) =
        (Claims::default(), Cut { outline: &outline, driven: Vec::new(), read: Vec::new() });
    // Without a shift, the trees read a port of the module under proof, which needs no cut.
    let reads_port = !is_whole && model.first_stage().is_none();
    for (number, (signal, wire)) in outline.signals.iter().zip(&wires).enumerate() {
        if number == 0 && reads_port {
            let port = claims.input("row", wire, signal.bits);
            cut.driven.push(port.clone());
            cut.read.push(port);
        } else {
            cut.driven.push(claims.output(&format!("driven{number}"), wire, signal.bits));
            cut.read.push(claims.input(&format!("read{number}"), &format!("{wire}.i"), signal.bits));
        }
    }
    wires.drain(..usize::from(reads_port));
    if outline.signals[0].bits != interface.input_bits || is_whole && outline.signals[0].stage > 0 {
        return Err(unsuited("the trees have another input".into()));
    }

    let mut handshake = Claims::default();
    let (module, moving, scope) = match (&interface.results, &integer) {
        (&Results::Answer { scores, score_bits }, Some(integer)) => {
            let ports = Ports::new(&mut claims, interface);
            sums::claim(&mut claims, &cut, integer, (&ports.result, (scores, score_bits)))
                .map_err(unsuited)?;
            ports.claim_framing(&mut claims, &cut, interface);
            Ports::new(&mut handshake, interface).claim_handshake(&mut handshake, outline.stages + 1);
            let scope = match interface.beats() {
                1 => "the core equals the model for every input, however it is stalled",
                _ => "the core equals the model for every input whose beats come without a gap",
            };
            (name.to_owned(), "s_axis_tready", scope)
        }
        (Results::LeafBeats { .. } | &Results::VERDICT, None) => {
            leaves::claim(&mut claims, &cut, model, &leaf_bits).map_err(unsuited)?;
            (
                format!("{name}_trees"),
                "advance",
                "the trees, the shifts and the first stage equal the model's for every frame",
            )
        }
        _ => return Err(unsuited("the core gives another kind of result".into())),
    };
    let subject = Subject { work: work.path(), module, moving, is_whole };
    let mut failures = subject.prove_cut(&claims, &wires)?;
    failures.extend(subject.prove_stall()?);
    if is_whole {
        failures.extend(subject.prove(&handshake)?);
    }
    let batches = claims.batches.iter().chain(&handshake.batches);
    Ok(Proof { scope, claims: 1 + batches.map(|batch| batch.0.len()).sum::<usize>(), failures })
}
