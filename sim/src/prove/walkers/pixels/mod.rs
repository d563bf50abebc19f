//! The walker over frames of bits.

mod emitter;
mod first_stage;
mod lane;
mod table;

use glyphwalk_hdl::Sizes;
use glyphwalk_hdl::protocol::status;
use glyphwalk_model::Model;

use super::lanes::Lanes;
use super::registers;
use crate::prove::induction::Description;
use crate::prove::logic::{Bit, Word, apart, bits_for};
use crate::prove::moment::Moment;
use crate::prove::netlist::Roms;
use crate::prove::reference::Poll;
use crate::prove::theorem::{Argument, Backlog};
use crate::prove::vote::{self, Vote, VoteRoms};
use crate::prove::{Prover, Stop};
use table::Table;

pub fn prove(prover: &Prover, sizes: &Sizes) -> Result<Vec<&'static str>, Stop> {
    let (model, path, interface) = (prover.model, prover.walker_path()?, prover.bundle.interface());
    let [nodes] = prover.table([format!("{path}nodes.node_memory.copy0")])?;
    let leaves = apart(|| table::check(prover, &sizes.format, &nodes))?;
    let vote =
        interface.is_self_contained().then(|| VoteRoms::check(prover, &format!("{path}voter0"), leaves));
    let vote = vote.transpose()?;
    apart(|| {
        let (setting, mut roms) = (prover.setting(sizes.bus_width), Roms::default());
        let table = &Table::new(model, &sizes.format, &nodes, &mut roms, setting.sample);
        let votes = (0..model.trees().len())
            .filter(|_| model.first_stage().is_some())
            .map(|tree| table.vote(tree.into()));
        let walker = Walker {
            model,
            sizes,
            lanes: Lanes { path, count: sizes.lanes, slots: sizes.slots, word_width: sizes.bus_width },
            table,
            polls: Poll::running(&Vec::from_iter(votes.map(|vote| (vote.any(), vote - 1)))),
            vote: vote.as_ref().map(|vote| Vote::new(vote, &mut roms, Box::new(|walk| table.leaf(walk)))),
            rule: prover.rule(),
        };
        prover.induce(&setting, &roms, &walker)
    })?;
    Ok(model
        .first_stage()
        .map(|_| "the shifts and the first stage")
        .into_iter()
        .chain(vote.map(|_| vote::PART))
        .collect())
}

struct Walker<'a> {
    model: &'a Model,
    sizes: &'a Sizes,
    lanes: Lanes,
    table: &'a Table<'a>,
    /// The first stage of the followed frame, before each tree and after the last.
    polls: Vec<Poll>,
    vote: Option<Vote<'a>>,
    rule: [usize; 2],
}

impl Walker<'_> {
    fn trees(&self) -> usize {
        self.model.trees().len()
    }

    fn is_decided(&self) -> Bit {
        self.polls[self.polls.len() - 1].decides(self.model)
    }

    fn class(&self) -> Word {
        self.polls[self.polls.len() - 1].class
    }

    /// The walks of a frame.
    fn walks(&self, is_decided: Bit) -> Word {
        is_decided.select(self.trees(), self.table.walks())
    }

    fn verdict(&self) -> Word {
        self.is_decided().select(self.class(), (status::UNDECIDED as usize) << status::AT)
    }

    /// Whether a word is the one at this place among a whole frame's leaves and its verdict. A vote that follows
    /// is not given the leaves of a decided frame.
    fn is_word(&self, place: Word, word: Word, is_last: Bit) -> Bit {
        let leaves =
            (self.is_decided() & self.vote.is_some().into()).select(0, self.walks(self.is_decided()));
        is_last.choose(
            place.is(leaves) & word.is(self.verdict()),
            place.less(leaves) & word.is(self.table.leaf(place)),
        )
    }

    /// Gives the backlog behind the collector's register.
    fn describe_collector(&self, at: &Moment, state: &mut Description) -> Backlog {
        let (walker, about, mut voter) =
            (self.lanes.walker(at), "the collector passes each word on", Description::like(state));
        let ([is_full, is_last], word) =
            (walker.bits(["collector.word_valid", "collector.word_last"]), walker.word("collector.word"));
        let refusal = Word::from((status::BAD_FRAME as usize) << status::AT);
        let backlog = self.vote.as_ref().map_or(at.backlog(), |vote| {
            voter.holds(about, at.backlog().place.is(0));
            vote.describe(
                at,
                &mut voter,
                &walker.within("voter0"),
                at.backlog(),
                at.is_whole().select(self.verdict(), refusal),
            )
        });
        let is_due =
            at.is_whole().choose(self.is_word(backlog.place, word, is_last), is_last & word.is(refusal));
        state.holds(about, (is_full & backlog.is_followed()).implies(is_due));
        state.rank([is_full]);
        state.append(voter);
        state.behind(about, backlog, is_full, is_last)
    }
}

impl Argument for Walker<'_> {
    fn is_due(&self, at: &Moment) -> Bit {
        let output = at.output();
        match &self.vote {
            Some(vote) => output.last & output.data.is(vote.answer(self.is_decided(), self.class())),
            None => self.is_word(at.backlog().place, output.data, output.last),
        }
    }

    fn preconditions(&self, at: &Moment, state: &mut Description) {
        if !self.sizes.writable {
            return;
        }
        let (walker, words) = (self.lanes.walker(at), self.sizes.format.nodes);
        registers::describe_loaded(state, &walker.within("registers"), self.rule);
        for lane in 0..self.lanes.count {
            let (read, copy) = (
                self.lanes.lane(at, lane).word("walker.address0"),
                format!("nodes.node_memory.copy{}", lane / 2),
            );
            state.for_all(
                "a loaded table stays",
                at.setting.arbitrary("node", bits_for(words)),
                &[read],
                |address| {
                    address.less(words).implies(walker.stored(&copy, address).is(self.table.node(address)))
                },
            );
        }
    }

    fn stand_in(&self, at: &Moment) {
        registers::leave_alone(at);
    }

    fn describe(&self, at: &Moment, state: &mut Description) {
        let (walker, lanes) = (self.lanes.walker(at), 0..self.lanes.count);
        let is_walking =
            Bit::any(lanes.clone().flat_map(|lane| self.walks_in(at, lane)).map(|walk| walk.is_valid));
        let registers = walker.within("registers");
        let late_flags = registers::describe(at, state, &registers, self.sizes.format.nodes, is_walking);
        state.holds("a loaded table stays", registers.holds("walks_less_one", self.table.walks() - 1));
        let mut collector = Description::like(state);
        let backlog = self.describe_collector(at, &mut collector);
        let given = Vec::from_iter(lanes.map(|lane| self.results_given(at, lane)));
        let backlogs = self.lanes.describe(at, state, backlog, walker.word("collector.turn"), &given);
        let is_reporting = walker.bit("collector.reporting");
        let are_idle = backlogs.iter().map(|backlog| backlog.count.is(0));
        state.when(
            "a refusal waits for all earlier results",
            is_reporting,
            are_idle.chain([self.lanes.is_refusing(at)]),
        );
        let lanes = Vec::from_iter(
            backlogs.iter().enumerate().map(|(lane, &backlog)| self.describe_lane(at, state, lane, backlog)),
        );
        state.append(collector);
        state.rank(late_flags.into_iter().chain(lanes.into_iter().flatten()).chain([!is_reporting]));
    }
}
