//! The walker over frames of bits: pixels, or the outcomes of tests that the host has made.

mod datasheet;
mod sizes;
mod table;

use std::fmt::Write;

use glyphwalk_hdl::Sizes;
use glyphwalk_model::Model;

use super::finish::finish;
use crate::design::{Design, Memory};
use crate::interface::{Interface, Results};
use crate::table::TableFormat;
use crate::text::lines;
use crate::votes::VoteTables;
use crate::{Error, Hardware, TableKind, Vote};
pub use sizes::TableSize;
pub(crate) use sizes::format_for;
pub(crate) use table::Table;

/// The vote has nine stages, and its verdicts are four clocks apart.
const VOTER_FRAMES: usize = 3;

pub(super) fn design(model: &Model, hardware: &Hardware) -> Result<Design, Error> {
    let (name, sizes) = (&hardware.name, hardware.sizes(model)?);
    let table = Table::pack(model, &sizes.format)?;
    let votes = votes_for(model, hardware, &table)?;
    let bus_width = hardware.stream_width(sizes.format.pixels());
    let patience = table.patience(&sizes) + sizes.frame_words();
    let mut interface = Interface { bus_width, patience, ..TableFormat::PixelWalker(sizes).interface() };
    if let Some(votes) = &votes {
        interface.results = Results::VERDICT;
        interface.patience += votes.longest_delay();
        interface.in_flight += VOTER_FRAMES;
    }
    let top = glyphwalk_hdl::pixel_walker(&sizes, votes.as_ref().map(|votes| &votes.sizes), bus_width)?;
    let mut design = finish(model, hardware, top, interface)?;
    design.memories.extend(memories(&sizes));
    match &votes {
        Some(votes) => {
            design.files.extend(votes.files());
            design.memories.extend(votes.memories());
        }
        None => design.files.push(("_leaves.csv".into(), list_leaves(model, &table))),
    }
    design.datasheet = datasheet::write(model, name, &sizes, &table, votes.is_some());
    design.table = Some((TableFormat::PixelWalker(sizes), table.image(&sizes)));
    Ok(design)
}

fn votes_for(model: &Model, hardware: &Hardware, table: &Table) -> Result<Option<VoteTables>, Error> {
    match (hardware.vote, hardware.table) {
        (Vote::Host, _) => Ok(None),
        (Vote::Core, TableKind::Rom) => VoteTables::new(model, &table.leaves).map(Some),
        (Vote::Core, TableKind::Ram) => Err(Error::Invalid(
            "--vote core keeps each leaf's votes in ROM, where a newly loaded table would not match them; \
             use --table rom or --vote host"
                .into(),
        )),
    }
}

fn memories(sizes: &Sizes) -> Vec<Memory> {
    let (words, bits) = (sizes.format.nodes, sizes.format.node_bits());
    let nodes = Memory { name: "nodes", words, bits, copies: sizes.lanes.div_ceil(2) };
    let in_lane = |(name, words, bits)| Memory { name, words, bits, copies: sizes.lanes };
    [nodes].into_iter().chain(sizes.lane_memories().into_iter().map(in_lane)).collect()
}

fn list_leaves(model: &Model, table: &Table) -> String {
    let leaves = table.leaves.iter().enumerate().filter_map(|(number, leaf)| Some((number, (*leaf)?)));
    let rows = lines(leaves, |text, (number, (tree, index))| {
        let leaf = &model.trees()[tree as usize].leaves[index as usize];
        let class = leaf.class.map_or(String::new(), |class| class.to_string());
        write!(text, "{number},{tree},{index},{class},{:.5}", leaf.error.to_f64())
    });
    format!("number,tree,leaf,class,error\n{rows}")
}
