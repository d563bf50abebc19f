//! The invariants of a lane's emitter, and of its memory of leaves.

use super::Walker;
use super::lane::Lane;
use crate::prove::induction::Description;
use crate::prove::logic::{Bit, Word, bits_for};
use crate::prove::moment::Moment;
use crate::prove::theorem::Backlog;

impl Walker<'_> {
    /// The count of the results that have left a lane.
    pub(super) fn results_given(&self, at: &Moment, lane: usize) -> Word {
        let emitter = self.lanes.lane(at, lane).within("emitter");
        emitter.word("pointer")
            - emitter.bit("has_verdict")
            - (emitter.bit("word_valid") & emitter.bit("word_last"))
    }

    /// The emitter's last two stages. Gives the backlog behind them.
    pub(super) fn describe_output(
        &self,
        at: &Moment,
        state: &mut Description,
        lane: usize,
        backlog: Backlog,
    ) -> Backlog {
        let (emitter, about) = (
            self.lanes.lane(at, lane).within("emitter"),
            "the emitter sends each leaf, and then the verdict",
        );
        let [is_full, is_last, has_leaf, has_verdict, is_decided] =
            emitter.bits(["word_valid", "word_last", "has_leaf", "has_verdict", "decided"]);
        state.holds(
            about,
            (is_full & backlog.is_followed()).implies(self.is_word(
                backlog.place,
                emitter.word("word"),
                is_last,
            )),
        );
        let backlog = state.behind(about, backlog, is_full, is_last);
        let (is_sent, is_followed) =
            (has_leaf & !(is_decided & self.vote.is_some().into()), backlog.is_followed());
        let has_class =
            is_decided.is(self.is_decided()) & is_decided.implies(emitter.holds("class", self.class()));
        state.when(about, is_followed & (has_leaf | has_verdict), [has_class, !emitter.bit("faulty")]);
        let leaf = emitter.word("leaf_buffer.word");
        state.holds(about, (is_followed & has_leaf).implies(!leaf.top()));
        let is_due = self.is_word(backlog.place, has_verdict.select(self.verdict(), leaf), has_verdict);
        state.holds(about, (is_followed & (is_sent | has_verdict)).implies(is_due));
        state.rank([has_leaf | has_verdict, is_full]);
        state.behind(about, backlog, is_sent | has_verdict, has_verdict)
    }

    /// Its first stage, which has `backlog` before it.
    pub(super) fn describe_emitter(
        &self,
        at: &Moment,
        state: &mut Description,
        lane: &Lane,
        backlog: Backlog,
    ) {
        let (emitter, about) = (lane.scope.within("emitter"), "the emitter waits for a frame's last walk");
        let [is_known, is_reading, is_closing, is_decided] =
            emitter.bits(["known", "reading", "closing", "decided"]);
        let ([has_leaf, has_verdict], walk) =
            (emitter.bits(["has_leaf", "has_verdict"]), emitter.word("walk"));
        let (is_sending, is_followed) = (is_reading | is_closing, backlog.is_followed());
        state
            .holds(about, Bit::at_most_one([is_known, is_reading, is_closing]) & !(has_verdict & is_sending));
        state.when(
            about,
            is_known | is_sending,
            [!lane.emitted.is(lane.counted), !lane.has_walk_of(lane.emitted)],
        );
        state.holds(
            about,
            has_leaf.is(is_closing | is_reading & walk.any())
                & is_reading.implies(walk.less(self.walks(is_decided))),
        );
        let has_verdict = lane.scope.holds("first_stage.verdict_buffer.word", self.stored_verdict());
        state.holds(about, (is_followed & is_known).implies(has_verdict));
        let has_class =
            is_decided.is(self.is_decided()) & is_decided.implies(emitter.holds("class", self.class()));
        state.holds(about, (is_followed & is_sending).implies(has_class));
        let sent = is_reading.select(walk, self.walks(is_decided));
        let is_counted = is_sending & !(is_decided & self.vote.is_some().into());
        state.holds(about, is_followed.implies(backlog.place.is(is_counted.select(sent, 0))));

        let (first_stage, bits) = (lane.scope.within("first_stage"), bits_for(self.sizes.format.walks()));
        state.for_all(
            "the memory holds each walk's leaf",
            at.setting.arbitrary("leaf", bits),
            &[walk],
            |walk| {
                let is_retried = lane.is_at(lane.counted)
                    & first_stage.bit("retrying")
                    & walk.less(first_stage.word("walk"))
                    | lane.is_past(lane.counted) & walk.less(self.walks(self.is_decided()));
                let is_stored = emitter
                    .stored("leaf_buffer.words", Word::join([walk, lane.slot]))
                    .is(self.table.leaf(walk));
                (walk.less(self.trees()) & lane.has_started(walk) | is_retried)
                    .implies(lane.is_under_way(walk) | is_stored)
            },
        );
        let steps = Word::from_iter([is_closing, is_reading, is_known, !(is_known | is_sending)]);
        state.rank([lane.counted - lane.emitted, steps, is_reading.select(!walk, 0)]);
    }
}
