//! The back end that makes trees into pipelined logic, which takes a sample every clock.
//!
//! For a quantized model (`rows`), `tables` decides which numbers are added; then `comparators`, `selection`,
//! `adders` (with `counters`) and `argmax` build the logic, and `pipeline` puts registers into it. `pixels` builds a core that gives
//! leaves from the same parts, and `vote` can follow it. Either also gives an outline, by which `prove` splits its work.

mod adders;
mod argmax;
mod columns;
mod comparators;
mod counters;
mod diagram;
pub(crate) mod estimate;
mod pipeline;
mod pixels;
mod places;
mod queue;
mod ring;
mod rows;
mod selection;
mod stream;
mod tables;
mod vote;

use glyphwalk_hdl::fill;
use glyphwalk_model::{Model, SHIFTS};

use super::finish::finish;
use crate::design::Design;
use crate::interface::{Interface, Results};
use crate::outline::{self, Outline};
use crate::{Error, Hardware, Vote};
use stream::Core;

/// One carry chain fits, and the benchmark's small models pass 220 MHz on an ECP5 of the slowest grade. Shorter stages
/// would cut comparisons and trees in two, which costs LUTs.
const STAGE_DEPTH: usize = 3;
/// Where frames go round again, block RAM limits the clock anyway, and each stage adds to the cost of a deferral.
const QUEUED_STAGE_DEPTH: usize = 6;

pub(super) fn design(model: &Model, hardware: &Hardware) -> Result<Design, Error> {
    let (integer, has_queue) = (model.integer(), model.first_stage().is_some());
    let depth = hardware.stage_depth.unwrap_or(if has_queue { QUEUED_STAGE_DEPTH } else { STAGE_DEPTH });
    let votes = (has_queue && hardware.vote == Vote::Core).then(|| vote::tables(model)).transpose()?;
    let (input_bits, results) = match &integer {
        Some(integer) => (integer.row_bits(), Results::answer(integer, hardware.scores)),
        None if votes.is_some() => (model.frame().bits(), Results::VERDICT),
        None => (model.frame().bits(), Results::LeafBeats { leaf_bits: vote::leaf_bits(model) }),
    };
    let mut interface = Interface::new(input_bits, hardware.stream_width(input_bits), results);
    let Core { top, stages, outline, memories } = match &integer {
        Some(integer) => rows::core(integer, &interface, depth),
        None => pixels::core(model, &interface, depth, votes.as_ref())?,
    };
    // The input register adds a clock, a queue's memory two more, and the buffer of verdicts three.
    let latency = stages + 1 + 2 * usize::from(has_queue) + 3 * usize::from(votes.is_some());
    interface.latency = (!has_queue).then_some(latency);
    interface.patience = 2 * latency + 16;
    // Beside the stages or the queue there are the input register, and the output's spare one.
    interface.in_flight = 2 + if has_queue { queue::memory(&interface, stages).words } else { stages };
    if let Some(votes) = &votes {
        interface.patience += votes.longest_delay() + SHIFTS.len() + stages;
        // Two registers follow the buffer's memory.
        interface.in_flight += vote::BUFFER_WORDS + 2;
    }

    let template = if has_queue { include_str!("datasheet_shifts.md") } else { include_str!("datasheet.md") };
    let template = [template, if votes.is_some() { include_str!("datasheet_vote.md") } else { "" }].concat();
    let values: [(&str, &dyn std::fmt::Display); 6] = [
        ("BUFFER", &vote::BUFFER_WORDS),
        ("BEATS", &interface.beats()),
        ("LATENCY", &latency),
        ("DEPTH", &depth),
        ("DEFERRAL", &(SHIFTS.len() + stages + 1)),
        ("NAME", &hardware.name),
    ];
    let datasheet = fill(&template, &values);
    let mut design = finish(model, hardware, top, interface)?;
    design.files.extend(votes.iter().flat_map(|votes| votes.files()));
    design.files.push((outline::SUFFIX.into(), Outline { stages, ..outline }.to_json()));
    design.memories.extend(memories);
    design.datasheet = datasheet;
    Ok(design)
}
