//! The walker of a quantized model.

mod argmax;
mod lane;
mod ledger;
mod table;

use glyphwalk_gen::Results;
use glyphwalk_hdl::RowSizes;
use glyphwalk_model::ensemble::IntegerEnsemble;

use super::lanes::Lanes;
use super::registers;
use crate::prove::induction::Description;
use crate::prove::logic::{Bit, Word, apart, bits_for};
use crate::prove::moment::Moment;
use crate::prove::netlist::Roms;
use crate::prove::theorem::Argument;
use crate::prove::{Prover, Stop, reference};
use table::Table;

const PARTS: [&str; 3] = ["nodes", "leaves", "roots"];

pub fn prove(prover: &Prover, sizes: &RowSizes) -> Result<Vec<&'static str>, Stop> {
    let (path, interface) = (prover.walker_path()?, prover.bundle.interface());
    let (Some(model), &Results::Answer { scores, score_bits }) =
        (&prover.model.integer(), &interface.results)
    else {
        return Err(Stop::unsuited("it gives another kind of result than the model"));
    };
    let parts = prover.table(PARTS.map(|part| format!("{path}lane0.tables.{part}.words")))?;
    let trees = if sizes.writable { prover.rule()[0] + 1 } else { parts[2].words.len() };
    let total_bits = if scores > 0 { sizes.total_bits.min(score_bits) } else { sizes.total_bits };
    apart(|| table::check(prover, model, sizes, &parts, (trees, total_bits)))?;
    apart(|| {
        let (setting, mut roms) = (prover.setting(sizes.word_width), Roms::default());
        let lanes = Lanes { path, count: sizes.lanes, slots: sizes.slots(), word_width: sizes.word_width };
        let table = Table::new(sizes, &parts, &mut roms, trees, lanes.sample(&setting));
        prover.induce(
            &setting,
            &roms,
            &Walker { model, sizes, lanes, table, scores: (scores, score_bits), rule: prover.rule() },
        )
    })?;
    Ok(vec!["the sums and the answer"])
}

struct Walker<'a> {
    model: &'a IntegerEnsemble<'a>,
    sizes: &'a RowSizes,
    lanes: Lanes,
    table: Table<'a>,
    /// How many a result holds, and their width.
    scores: (usize, usize),
    rule: [usize; 2],
}

impl Walker<'_> {
    fn arbitrary_total(&self, at: &Moment) -> Word {
        at.setting.arbitrary("total", bits_for(self.sizes.totals))
    }
}

impl Argument for Walker<'_> {
    fn is_due(&self, at: &Moment) -> Bit {
        let (output, totals, (scores, bits)) = (at.output(), self.totals(at), self.scores);
        let used = &totals[..self.model.base.len()];
        let is_class =
            reference::is_class(self.model.rule, used, output.data.resize(32), self.arbitrary_total(at));
        let shown = Word::join(totals.iter().take(scores).map(|total| total.resize_signed(bits)));
        output.last & self.is_tree_added(at) & is_class & output.data.above(32).is(shown)
    }

    fn premises(&self, at: &Moment) -> Vec<(&'static str, Bit)> {
        vec![("each tree's leaf is added just once", self.is_entry_due(at))]
    }

    fn preconditions(&self, at: &Moment, state: &mut Description) {
        if !self.sizes.writable {
            return;
        }
        registers::describe_loaded(state, &self.lanes.walker(at).within("registers"), self.rule);
        for lane in (0..self.lanes.count).map(|lane| self.lanes.lane(at, lane)) {
            let [node, leaf, tree] = lane.words(["pipeline.address0", "leaves.wanted", "launcher.tree"]);
            let reads = [vec![node], vec![leaf], vec![tree, tree.plus(1), 0.into()]];
            for ((part, (words, function)), reads) in PARTS.into_iter().zip(&self.table.parts).zip(reads) {
                state.for_all(
                    "a loaded table stays",
                    at.setting.arbitrary(part, bits_for(*words)),
                    &reads,
                    |address| {
                        address.less(*words).implies(
                            lane.stored(&format!("tables.{part}.words"), address).is(function.of(address)),
                        )
                    },
                );
            }
        }
    }

    fn stand_in(&self, at: &Moment) {
        registers::leave_alone(at);
    }

    fn describe(&self, at: &Moment, state: &mut Description) {
        let (walker, lanes) = (self.lanes.walker(at), 0..self.lanes.count);
        let is_walking = Bit::any(lanes.clone().map(|lane| self.is_walking(at, lane)));
        let words = self.table.parts.iter().map(|part| part.0).sum();
        let late_flags = registers::describe(at, state, &walker.within("registers"), words, is_walking);
        let mut argmax = Description::like(state);
        let backlog = self.describe_argmax(at, &mut argmax);
        let given = Vec::from_iter(lanes.map(|lane| self.lanes.lane(at, lane).word("finished")));
        let backlogs = self.lanes.describe(at, state, backlog, walker.word("argmax.turn"), &given);
        self.describe_history(at, state);
        let lanes = Vec::from_iter(
            backlogs.iter().enumerate().map(|(lane, &backlog)| self.describe_lane(at, state, lane, backlog)),
        );
        state.append(argmax);
        state.rank(late_flags.into_iter().chain(lanes.into_iter().flatten()));
    }
}
