//! The invariants of the voter: its argmax, its RAM of scores, and the lookup of each leaf's votes.

use glyphwalk_hdl::protocol::status;

use super::{PLACE_BITS, Vote};
use crate::prove::induction::{Description, Scope};
use crate::prove::logic::{Bit, Word};
use crate::prove::moment::Moment;
use crate::prove::theorem::Backlog;

/// The stages that hold one vote or one verdict, from the last back: four of the scores, and two of the lookup.
const STAGES: usize = 6;
/// The clocks that stay empty after a verdict.
const GAP: usize = 3;

struct Stage {
    is_vote: Bit,
    is_verdict: Bit,
    status: Word,
    /// A verdict's.
    class: Word,
}

fn stage(voter: &Scope, from_last: usize) -> Stage {
    let [is_vote, is_verdict, status, class] = match from_last {
        0..4 => ["votes", "verdicts", "statuses", "classes"]
            .map(|name| voter.within("scores").stage(name, 3 - from_last)),
        _ => ["is_vote", "is_verdict", "status", "class"]
            .map(|name| voter.within("lookup").stage(name, 7 - from_last)),
    };
    Stage { is_vote: is_vote.bit(0), is_verdict: is_verdict.bit(0), status, class }
}

impl Vote<'_> {
    /// The position of the next vote to pass each stage, if the frame there is the followed one. The stage after
    /// the last is the first of the lookup. It is counted for every frame, and means nothing for another.
    fn position(&self, at: &Moment, voter: &Scope, from_last: usize) -> Word {
        let next = |was: &Moment| {
            let voter = voter.at(was);
            let own = self.position(was, &voter, from_last);
            let moves = !voter.bit("argmax.word_valid");
            let Stage { is_vote, is_verdict, .. } = stage(&voter, from_last);
            (moves & is_verdict).select(0, (moves & is_vote).select(self.after(own), own))
        };
        at.ghost(&format!("position{from_last}"), self.position_bits(), next)
    }

    /// A class that has the second score, unless that is 0.
    fn second_class(&self, at: &Moment, voter: &Scope) -> Word {
        let next = |was: &Moment| {
            let voter = voter.at(was);
            let [best, best_score, second_score] =
                voter.within("argmax").words(["best_class", "best_score", "second_score"]);
            let (Stage { is_vote, class, .. }, score) = (stage(&voter, 0), voter.word("scores.score3"));
            let overtakes = Word::join([!best, best_score]).less(Word::join([!class, score]));
            let changes = is_vote & !class.is(best) & (overtakes | second_score.less(score));
            changes.select(overtakes.select(best, class), self.second_class(was, &voter))
        };
        at.ghost("second_class", self.roms.class_bits, next)
    }

    /// The voter has `backlog` before it, and must be given `verdict` for the followed frame. Gives the backlog at
    /// its input, whose place counts the leaves that it has taken.
    pub fn describe(
        &self,
        at: &Moment,
        state: &mut Description,
        voter: &Scope,
        backlog: Backlog,
        verdict: Word,
    ) -> Backlog {
        let (argmax, scores, lookup) =
            (voter.within("argmax"), voter.within("scores"), voter.within("lookup"));
        let stages = Vec::from_iter((0..STAGES).map(|from_last| stage(voter, from_last)));
        let positions = Vec::from_iter((0..STAGES).map(|from_last| self.position(at, voter, from_last)));
        let (status, class) = (verdict.slice(status::AT, 2), verdict.resize(self.roms.class_bits));
        let (is_voted, is_void) =
            (status.is(status::UNDECIDED as usize), status.is(status::BAD_FRAME as usize));
        let end = is_voted.select(self.end(), 0);
        let is_verdict =
            |own_status: Word, own_class: Word| own_status.is(status) & (is_void | own_class.is(class));
        let [is_offered, is_closing] = argmax.bits(["word_valid", "closing"]);

        let about = "the vote's answer follows from the scores";
        let word = argmax.word("word");
        let is_answer =
            is_void.choose(word.above(status::AT).is(status), word.is(self.answer(!is_voted, class)));
        state.holds(about, (is_offered & backlog.is_followed()).implies(is_answer));
        let backlog = state.behind(about, backlog, is_offered, Bit::TRUE);
        let closes = is_closing & backlog.is_followed();
        let needed = argmax.word("second_score")
            + (self.roms.rule.tolerance as usize).min(1 << self.roms.score_bits.min(32));
        state.when(
            about,
            closes,
            [
                is_verdict(argmax.word("first_status"), argmax.word("first_class")),
                argmax.holds("needed", needed),
            ],
        );
        let mut backlog = state.behind(about, backlog, is_closing, Bit::TRUE);
        // Between frames, all is as it must be at the start of the followed one.
        let is_tallied = backlog.is_followed() | backlog.count.is(0);
        self.describe_leaders(
            at,
            state,
            voter,
            closes | !is_closing & is_tallied,
            is_closing.select(end, positions[0]),
        );
        self.describe_scores(at, state, voter, is_tallied, positions[0]);

        let about = "each vote of each leaf passes once";
        let is_empty =
            |from_last: usize| stages.get(from_last).map_or(Bit::TRUE, |own| !own.is_vote & !own.is_verdict);
        let remaining = lookup.word("remaining2");
        state.holds(
            about,
            is_offered.implies(is_empty(0) & !is_closing)
                & is_closing.implies(is_empty(0) & is_empty(1) & positions[0].is(0)),
        );
        for (from_last, (own, &position)) in stages.iter().zip(&positions).enumerate() {
            let is_followed = backlog.is_followed();
            state.holds(about, !(own.is_vote & own.is_verdict) & backlog.count.is(0).implies(position.is(0)));
            state.when(about, own.is_verdict, (1..=GAP).map(|gap| is_empty(from_last + gap)));
            if from_last + GAP >= STAGES {
                state.holds(about, own.is_verdict.implies(remaining.is(from_last + GAP + 1 - STAGES)));
            }
            if let Some(&earlier) = positions.get(from_last + 1) {
                state.holds(
                    about,
                    earlier.is(own.is_verdict.select(0, own.is_vote.select(self.after(position), position))),
                );
            }
            state.holds(
                about,
                is_followed
                    .implies(position.at_most(end) & position.less(end).implies(self.is_vote(position))),
            );
            state.when(
                about,
                is_followed & own.is_verdict,
                [position.is(end), is_verdict(own.status, own.class)],
            );
            state.when(
                about,
                is_followed & own.is_vote,
                [position.less(end), self.holds_vote(voter, from_last, &positions)],
            );
            state.holds(about, own.is_vote.implies(backlog.count.any()));
            backlog = state.behind(about, backlog, own.is_verdict, Bit::TRUE);
        }

        // What is left of the list in the last of those stages is on its way already.
        let (listing, position) = (&stages[STAGES - 1], positions[STAGES - 1]);
        let walk = listing.is_verdict.select(0, position.above(PLACE_BITS).plus(listing.is_vote));
        let [is_leaf, is_last] = lookup.bits(["is_leaf1", "is_verdict1"]);
        let (is_followed, last_walk) = (backlog.is_followed(), end.above(PLACE_BITS));
        let is_fresh = is_followed | backlog.count.is(0);
        state.holds(about, !(is_leaf & is_last) & (is_leaf.implies(backlog.count.any())));
        state.holds(
            about,
            (is_fresh & !listing.is_vote & !listing.is_verdict).implies(position.resize(PLACE_BITS).is(0)),
        );
        state.holds(about, is_fresh.implies(lookup.holds("tree1", self.tree(walk))));
        let has_list = lookup.word("list_rom.word").is(self.list(walk.raised(PLACE_BITS)));
        state.when(about, is_followed & is_leaf, [walk.less(last_walk), has_list]);
        state.when(
            about,
            is_followed & is_last,
            [walk.is(last_walk), is_verdict(lookup.word("status1"), lookup.word("class1"))],
        );
        let is_idle = Bit::all((0..STAGES).map(is_empty)) & !(is_leaf | is_last | is_offered | is_closing);
        let is_at_start = remaining.is(0) & positions[0].is(0) & lookup.holds("tree1", 1);
        state.holds(
            "nothing enters while the scores are wiped",
            scores.bit("wiping").implies(is_idle & is_at_start),
        );

        state.rank([
            scores.bit("wiping").select(!scores.word("frame") + 1, 0),
            (is_leaf | is_last).into(),
            remaining,
        ]);
        state.rank((0..STAGES).rev().map(|from_last| !is_empty(from_last)).chain([is_closing, is_offered]));
        let backlog = state.behind(about, backlog, is_last, Bit::TRUE);
        Backlog { place: (backlog.is_followed() & !is_last).select(walk.plus(is_leaf), 0), ..backlog }
    }

    /// Whether a stage's registers hold what the vote at its position needs.
    fn holds_vote(&self, voter: &Scope, from_last: usize, positions: &[Word]) -> Bit {
        let (scores, lookup, position) =
            (voter.within("scores"), voter.within("lookup"), positions[from_last]);
        let (ballot, tree) = (self.ballot(position), self.tree(position.above(PLACE_BITS)));
        let tally3 = Word::join(scores.words(["score3", "trees3"]));
        let is_ballot = |stage: usize| {
            scores.holds(&format!("classes{stage}"), ballot.class)
                & scores.holds(&format!("gains{stage}"), ballot.gain)
                & scores.holds(&format!("favours{stage}"), self.favours(position))
        };
        match from_last {
            0 => is_ballot(3) & tally3.is(self.tally(self.after(position), ballot.class)),
            1 => {
                self.define_tally(position, ballot.class);
                let older = scores
                    .bit("is_recent2")
                    .select(scores.word("recent2"), self.in_frame(&scores, scores.word("record2")));
                is_ballot(2)
                    & scores.bit("follows2").select(tally3, older).is(self.tally(position, ballot.class))
            }
            2 => {
                positions[..2].iter().for_each(|&earlier| self.define_tally(earlier, ballot.class));
                let is_passed_back = scores.bit("is_vote4") & scores.word("class4").is(ballot.class);
                let stored = is_passed_back
                    .select(scores.word("tally4"), self.in_frame(&scores, scores.word("score_ram.word")));
                is_ballot(1) & stored.is(self.tally(positions[0], ballot.class))
            }
            3 => {
                self.define_tally(positions[0], ballot.class);
                is_ballot(0)
            }
            4 => {
                lookup.word("vote_rom.word").is(self.votes.of(self.address(position)))
                    & lookup.holds("tree3", tree)
            }
            _ => {
                let remaining = self.list(position).resize(PLACE_BITS) - position.resize(PLACE_BITS);
                lookup.holds("address2", self.address(position))
                    & lookup.holds("tree2", tree)
                    & lookup.holds("remaining2", remaining)
            }
        }
    }

    /// A record's tally, which counts only in the frame that wrote it.
    fn in_frame(&self, scores: &Scope, record: Word) -> Word {
        let bits = self.roms.score_bits + self.roms.mask_bits();
        record.above(bits).is(scores.word("frame")).select(record.resize(bits), 0)
    }

    fn describe_scores(
        &self,
        at: &Moment,
        state: &mut Description,
        voter: &Scope,
        is_tallied: Bit,
        position: Word,
    ) {
        let (scores, bits) = (voter.within("scores"), self.roms.score_bits + self.roms.mask_bits());
        let (frame, is_wiping) = (scores.word("frame"), scores.bit("wiping"));
        let class = at.setting.arbitrary("class", self.roms.class_bits);
        state.for_all("the RAM holds each class's score", class, &[scores.word("classes0")], |class| {
            let record = scores.stored("score_ram.words", class);
            let (is_clear, written) = (record.resize(bits).is(0), record.above(bits));
            let is_sound = (is_clear | (frame - written).at_most(class - written))
                & is_tallied.implies(self.in_frame(&scores, record).is(self.tally(position, class)));
            is_wiping.choose(class.less(frame).implies(is_clear), is_sound)
        });
    }

    /// While `is_tallied`, the argmax must hold the leaders before `position`.
    fn describe_leaders(
        &self,
        at: &Moment,
        state: &mut Description,
        voter: &Scope,
        is_tallied: Bit,
        position: Word,
    ) {
        let about = "the argmax follows the two highest scores";
        let [best, best_score, trees, second_score] =
            voter.within("argmax").words(["best_class", "best_score", "best_trees", "second_score"]);
        let (second, class) =
            (self.second_class(at, voter), at.setting.arbitrary("class", self.roms.class_bits));
        let (voted, next_vote) = (voter.word("scores.classes3"), self.position(at, voter, 0));
        if state.is_assumed() {
            [class, best, second, voted].into_iter().for_each(|class| self.define_tally(next_vote, class));
            [best, second, self.runner_up].into_iter().for_each(|class| self.define_leaders(class));
        }
        let has_second =
            second_score.is(0) | !second.is(best) & second_score.is(self.score(position, second));
        state.when(
            about,
            is_tallied,
            [Word::join([best_score, trees]).is(self.tally(position, best)), has_second],
        );
        state.for_all(about, class, &[voted, second, self.winner, self.runner_up], |class| {
            let score = self.score(position, class);
            let is_behind = class.less(best).choose(score.less(best_score), score.at_most(best_score));
            is_tallied.implies(is_behind & (class.is(best) | score.at_most(second_score)))
        });
    }
}
