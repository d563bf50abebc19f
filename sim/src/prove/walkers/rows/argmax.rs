//! The invariants of the row walker's argmax, and of the registers that gather the scores.

use glyphwalk_model::ensemble::IntegerRule;

use super::Walker;
use crate::prove::induction::{Description, Scope};
use crate::prove::logic::{Bit, Word};
use crate::prove::moment::Moment;
use crate::prove::reference;
use crate::prove::theorem::{Argument, Backlog};

impl Walker<'_> {
    /// Whether the argmax holds a result of which the lanes and the loader hold nothing any more.
    pub(super) fn has_row_left_lanes(&self, at: &Moment) -> Bit {
        let [is_busy, is_taking] = self.lanes.walker(at).bits(["argmax.busy", "argmax.taking"]);
        is_busy & !is_taking
    }

    /// Gives the backlog behind it.
    pub(super) fn describe_argmax(&self, at: &Moment, state: &mut Description) -> Backlog {
        let (argmax, totals, count) =
            (self.lanes.walker(at).within("argmax"), self.totals(at), self.sizes.totals);
        let [is_busy, is_taking, is_fetching, has_arrived, is_offering] =
            argmax.bits(["busy", "taking", "fetching", "arrived", "offering"]);
        let [wanted, index, class] = argmax.words(["wanted", "index", "class"]);
        let (is_working, given) = (is_busy & !is_offering, is_taking.select(wanted, count));

        let about = "the argmax takes each total once";
        state.holds(
            about,
            (is_taking | is_fetching | has_arrived).implies(is_working) & is_offering.implies(is_busy),
        );
        state.when(
            about,
            is_working,
            [
                given.is(index + has_arrived + is_fetching),
                index.less(count),
                is_taking.implies(wanted.less(count)),
            ],
        );

        let (about, is_followed) = ("the argmax keeps the highest total", at.backlog().is_followed());
        let (total, used) = (|index: Word| index.pick(count, |index| totals[index]), self.model.base.len());
        let from_lane = |lane: usize| {
            let lane = self.lanes.lane(at, lane);
            lane.bit("accumulators.giving").select(self.old_total(&lane), 0)
        };
        let taken = (0..self.lanes.count).map(from_lane).fold(Word::from(0), |all, one| all | one);
        let is_scanning = is_followed & is_working;
        state.holds(about, at.is_right(self.is_due(at)));
        state.when(
            about,
            is_scanning,
            [
                at.is_whole() & self.is_tree_added(at),
                given.any().implies(argmax.word("outcome").is(0)),
                is_fetching.implies(taken.is(total(index + has_arrived))),
                has_arrived.implies(argmax.holds("total", total(index))),
                index.is(0).implies(class.is(0)),
            ],
        );
        if self.model.rule == IntegerRule::Highest {
            let has_best = class.less(index)
                & class.less(used)
                & argmax.holds("best", total(class).resize(self.sizes.total_bits).biased());
            let rival = self.arbitrary_total(at);
            let leads = rival.less(index).implies(reference::is_class(
                self.model.rule,
                &totals[..used],
                class,
                rival,
            ));
            state.when(about, is_scanning & index.any(), [has_best, leads]);
        } else {
            state.holds(about, is_scanning.implies(class.is(0)));
        }
        // The totals that have arrived stand in the highest of these registers.
        let scores = self.scores.0;
        for register in 0..scores {
            let is_filled = !(index + register).less(scores);
            let holds = Scope::top(at).holds(&format!("total{register}"), total(index + register - scores));
            state.holds("the scores move down to their places", (is_scanning & is_filled).implies(holds));
        }
        state.rank([
            (!is_busy).into(),
            is_taking.select(!wanted + 1, 0),
            is_fetching.into(),
            has_arrived.into(),
        ]);
        state.behind(about, at.backlog(), self.has_row_left_lanes(at), Bit::TRUE)
    }
}
