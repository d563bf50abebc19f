//! The invariants of a lane's first stage.

use super::Walker;
use super::lane::Lane;
use crate::prove::induction::Description;
use crate::prove::logic::{Bit, Word, bits_for};
use crate::prove::moment::Moment;
use crate::prove::reference::Poll;

impl Walker<'_> {
    /// What the first stage stores for the followed frame: its class plus one, or 0.
    pub(super) fn stored_verdict(&self) -> Word {
        self.is_decided().select(self.class().plus(1), 0)
    }

    pub(super) fn describe_first_stage(&self, at: &Moment, state: &mut Description, lane: &Lane) {
        let (own, trees) = (lane.scope.within("first_stage"), self.trees());
        let [tree, walk, shift] = own.words(["tree", "walk", "shift"]);
        let [is_seeking, is_reading, is_counting, is_deciding, is_retrying] =
            own.bits(["seeking", "reading", "counting", "deciding", "retrying"]);
        let is_polling = is_reading | is_counting | is_deciding;

        let about = "the first stage takes its steps in order";
        state.holds(
            about,
            Bit::exactly_one(&[is_seeking, is_reading | is_counting, is_deciding, is_retrying]),
        );
        state.when(about, !is_seeking, [!lane.counted.is(lane.started), tree.less(trees)]);
        state.when(about, is_polling, [shift.is(0), !lane.has_walk_of(lane.counted)]);
        state.when(about, is_reading, [walk.is(tree), is_counting.is(tree.any())]);
        state.when(about, is_polling & !is_reading, [walk.is(trees), tree.is(0)]);
        state.when(about, is_retrying, [walk.is((shift + 1) * trees + tree)]);
        if state.is_assumed() {
            self.table.define_start(shift + 1, tree);
        }

        let (about, is_followed) = ("the first stage counts the sure leaves", lane.is_at(lane.counted));
        let tree_bits = bits_for(self.sizes.format.trees);
        state.for_all(about, at.setting.arbitrary("walk", tree_bits), &[tree], |tree| {
            let is_stored =
                own.stored("vote_buffer.words", Word::join([tree, lane.slot])).is(self.table.vote(tree));
            (tree.less(trees) & lane.has_started(tree)).implies(lane.is_under_way(tree) | is_stored)
        });
        let counted = walk - is_counting;
        let poll = |part: fn(&Poll) -> Word| counted.pick(self.polls.len(), |tree| part(&self.polls[tree]));
        let has_conflict = own.bit("had_conflict") | own.bit("both_sure") & own.bit("was_other");
        let so_far = Poll {
            sure_leaves: poll(|poll| poll.sure_leaves),
            class: poll(|poll| poll.class),
            has_conflict: Bit::FALSE,
        };
        state.when(
            about,
            is_followed & is_polling,
            [
                own.holds("agreeing", so_far.sure_leaves),
                own.holds("has_quorum", so_far.decides(self.model)),
                has_conflict.is(poll(|poll| poll.has_conflict.into()).any()),
                so_far.sure_leaves.any().implies(own.holds("candidate", so_far.class + 1)),
                is_counting.implies(own.holds("vote_buffer.word", self.table.vote(counted))),
            ],
        );
        state.holds(about, (is_followed & is_retrying).implies(!self.is_decided()));
        let is_stored = own.stored("verdict_buffer.words", lane.slot).is(self.stored_verdict());
        state.holds(about, (is_followed & is_retrying | lane.is_past(lane.counted)).implies(is_stored));

        let steps =
            Word::from_iter([is_retrying, is_deciding, is_counting & !is_reading, is_reading, is_seeking]);
        state.rank([lane.started - lane.counted, steps, is_seeking.select(0, !walk)]);
    }
}
