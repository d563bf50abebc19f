//! The proof of an unrolled core, in two halves.
//!
//! First the `pipeline` of trees is taken alone, and shown to compute the model's `sums` or `leaves`. Then the
//! theorem is proved of the core round it, with that result standing in for the pipeline: the `streams` of every
//! core, the `queue` of one that shifts, and the `buffers` of one that votes.

mod buffers;
mod leaves;
mod pipeline;
mod queue;
mod streams;
mod sums;

use glyphwalk_gen::Results;
use glyphwalk_gen::outline::{self, Outline};

use super::logic::apart;
use super::moment::Setting;
use super::netlist::Roms;
use super::vote::{Vote, VoteRoms};
use super::{Prover, Stop};
use leaves::Leaves;
use pipeline::Pipeline;
use queue::Queued;
use streams::Straight;
use sums::Answer;

pub fn prove(prover: &Prover) -> Result<Vec<&'static str>, Stop> {
    let (model, bundle, interface) = (prover.model, prover.bundle, prover.bundle.interface());
    let outline = Outline::from_json(bundle.name(), bundle.text(outline::SUFFIX));
    let outline = &outline.map_err(|error| Stop::unsuited(error.to_string()))?;
    let pipeline = &Pipeline::new(prover.netlist, outline)?;
    let setting = || Setting::new(prover.netlist, interface, false);
    let mut parts = match (&interface.results, model.integer()) {
        (&Results::Answer { scores, score_bits }, Some(integer)) => {
            let answer = Answer::new(pipeline, scores, score_bits);
            apart(|| sums::prove(prover, pipeline, &integer, answer))?;
            apart(|| prover.induce(&setting(), &Roms::default(), &Straight::of_rows(pipeline, answer)))?;
            vec!["each tree, the sums and the answer"]
        }
        (Results::LeafBeats { .. } | &Results::VERDICT, None) => {
            let leaves = &Leaves::new(model, &interface.results)?;
            apart(|| leaves.prove(prover, pipeline))?;
            if model.first_stage().is_none() {
                apart(|| {
                    prover.induce(&setting(), &Roms::default(), &Straight::of_frames(pipeline, leaves))
                })?;
                vec!["each tree"]
            } else {
                let vote = interface
                    .is_self_contained()
                    .then(|| VoteRoms::check(prover, "voter", leaves.numbered()));
                let vote = vote.transpose()?;
                apart(|| {
                    let (mut roms, mut core) = (Roms::default(), Queued::new(pipeline, leaves));
                    core.vote = vote.as_ref().map(|vote| Vote::new(vote, &mut roms, core.leaf_numbers()));
                    prover.induce(&setting(), &roms, &core)
                })?;
                ["each tree, the shifts and the first stage"]
                    .into_iter()
                    .chain(vote.map(|_| super::vote::PART))
                    .collect()
            }
        }
        _ => return Err(Stop::unsuited("it gives another kind of result than the model")),
    };
    apart(|| pipeline.prove_stall(prover))?;
    parts.extend(interface.latency.map(|_| "the stated latency, and a beat every clock"));
    Ok(parts)
}
