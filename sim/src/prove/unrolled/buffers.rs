//! The two buffers between an unrolled core's trees and its vote, and the numbering of the leaves.
//!
//! Deferred frames are counted as they leave the trees. The proof tags each word of both buffers with that count,
//! which ties a verdict to the passes that are its own.

use glyphwalk_hdl::protocol::status;

use super::queue::{LAST_PASS, Queued};
use crate::prove::induction::{Description, Scope};
use crate::prove::logic::{Bit, Word};
use crate::prove::moment::Moment;
use crate::prove::theorem::Backlog;
use crate::prove::vote::Vote;

/// A ring, and the two registers after it.
struct Buffer<'a> {
    name: &'static str,
    scope: Scope<'a>,
    /// The places of its oldest word, of the next to be read from the ring, and of the next to be pushed.
    first: Word,
    next: Word,
    free: Word,
}

impl<'a> Buffer<'a> {
    fn new(at: &Moment<'a>, name: &'static str) -> Self {
        let scope = Scope::top(at).within(name);
        let [next, free] = scope.words(["next", "free"]);
        Self { name, first: next - scope.bit("is_read") - scope.bit("is_shown"), next, free, scope }
    }

    fn count(&self) -> Word {
        self.free - self.first
    }

    fn holds(&self, place: Word) -> Bit {
        (place - self.first).less(self.count())
    }

    fn word(&self, place: Word) -> Word {
        let (scope, address) = (&self.scope, place.resize(place.width().saturating_sub(1)));
        let unshown = (scope.bit("is_read") & place.plus(1).is(self.next))
            .select(scope.word("read"), scope.stored("ring", address));
        (scope.bit("is_shown") & place.is(self.first)).select(scope.word("shown"), unshown)
    }

    /// The tag that a word got when it was pushed. The next word will get `newest`.
    fn tag(&self, at: &Moment, place: Word, newest: &dyn Fn(&Moment) -> Word) -> Word {
        let write = |was: &Moment| (Buffer::new(was, self.name).free, newest(was));
        place.is(self.free).select(newest(at), at.ghost_memory(self.name, place, newest(at).width(), &write))
    }

    fn describe(&self, state: &mut Description) {
        let (words, stored) = (1usize << self.free.width().saturating_sub(1).min(24), self.free - self.next);
        state.holds(
            "a buffer does not overflow",
            stored.at_most(words) & self.scope.bit("is_open").implies(stored.less(words)),
        );
    }

    fn rank(&self) -> [Word; 3] {
        [self.free - self.next, self.scope.bit("is_read").into(), self.count()]
    }
}

impl Queued<'_> {
    /// The backlog at the end of the trees, where `backlog` is that at the end of the verdicts' buffer.
    pub fn behind_buffers(&self, at: &Moment, backlog: Backlog) -> Backlog {
        let count = Buffer::new(at, "verdicts").count();
        let has_followed = backlog.has_followed & count.at_most(backlog.ahead);
        Backlog {
            count: backlog.count - count,
            has_followed,
            ahead: backlog.ahead - count,
            place: self.pass_number(at),
        }
    }

    fn pass_number(&self, at: &Moment) -> Word {
        self.pass_in(at, self.pipeline.outline.stages).number
    }

    /// The deferred frames whose last pass has left the trees.
    fn deferrals(&self, at: &Moment) -> Word {
        let next = |was: &Moment| {
            let leaves = Scope::top(was).word("occupied").top() & self.pipeline.advances(was);
            self.deferrals(was).plus(leaves & self.pass_number(was).is(LAST_PASS))
        };
        at.ghost("deferrals", Scope::top(at).word("verdicts.free").width(), next)
    }

    pub fn describe_buffers(&self, at: &Moment, state: &mut Description, backlog: Backlog, vote: &Vote) {
        let (verdicts, passes, numbers) =
            (Buffer::new(at, "verdicts"), Buffer::new(at, "passes"), Scope::top(at).within("numbers"));
        let (deferrals, pass_number, trees) =
            (self.deferrals(at), self.pass_number(at), self.leaves.widths.len());
        verdicts.describe(state);
        passes.describe(state);

        let about = "the verdicts wait in order";
        let deferrals_before = |place: Word| verdicts.tag(at, place, &|at| self.deferrals(at));
        let (answered, followed) = (deferrals_before(verdicts.first), verdicts.first.plus(backlog.ahead));
        let has_followed = backlog.has_followed & backlog.ahead.less(verdicts.count());
        state.holds(about, verdicts.count().at_most(backlog.count) & at.backlog().place.is(0));
        let place = at.setting.arbitrary("place", verdicts.free.width());
        state.for_all(about, place, &[verdicts.first, followed], |place| {
            let next = deferrals_before(place).plus(verdicts.word(place).bit(0));
            verdicts.holds(place).implies(deferrals_before(place.plus(1)).is(next))
        });
        let (before_followed, is_deferred) = (deferrals_before(followed), at.is_whole() & !self.is_decided);
        let places = [verdicts.first, verdicts.first.plus(1), followed, followed.plus(1)];
        state.for_all(about, place, &places, |place| {
            let (since, distance) = (deferrals - deferrals_before(place), place - verdicts.first);
            let is_in_order = (has_followed & distance.at_most(backlog.ahead))
                .implies((deferrals - before_followed).at_most(since));
            distance.at_most(verdicts.count()).implies(since.at_most(verdicts.free - place) & is_in_order)
        });
        let verdict = self.is_decided.select(self.class.raised(2), status::UNDECIDED as usize);
        let word = verdicts.word(followed);
        state.holds(
            about,
            has_followed.implies(
                at.is_whole().choose(word.is(verdict), word.resize(2).is(status::BAD_FRAME as usize)),
            ),
        );

        // The vote meets the followed frame when its first pass leaves the trees.
        let is_in_passes = self.behind_buffers(at, backlog).is_followed() & pass_number.any();
        let number = has_followed.select(before_followed, deferrals);
        let to_vote = Backlog {
            count: (deferrals - answered) + pass_number.any(),
            has_followed: has_followed & is_deferred | is_in_passes,
            ahead: number - answered,
            place: 0.into(),
        };
        let voter = Scope::top(at).within("voter");
        let mut later = Description::like(state);
        let verdict = Word::from((status::UNDECIDED as usize) << status::AT);
        let to_number = vote.describe(at, &mut later, &voter, to_vote, verdict);

        let about = "the leaves of each pass are numbered in order";
        let ([is_full, is_end], tree) = (numbers.bits(["is_full", "is_end"]), numbers.word("tree"));
        let is_leaf = to_number.place.less(vote.walks()) & numbers.holds("leaf", vote.leaf(to_number.place));
        state.holds(
            about,
            (is_full & to_number.is_followed())
                .implies(is_end.choose(to_number.place.is(vote.walks()), is_leaf)),
        );
        let to_pass = state.behind(about, to_number, is_full, is_end);
        let tag = |place: Word| {
            let tag = passes.tag(at, place, &|at| Word::join([self.pass_number(at), self.deferrals(at)]));
            (tag.above(4), tag.resize(4))
        };
        let (frame, pass) = tag(passes.first);
        state.holds(about, to_pass.count.is((deferrals - frame) + pass_number.any()));
        state.holds(about, to_pass.is_followed().implies(to_pass.place.is(pass * trees + tree)));
        state.holds(about, tree.any().implies(passes.scope.bit("is_shown")));
        state.holds(about, tree.less(Word::from(trees) + pass.is(LAST_PASS)));
        state.for_all(about, place, &[passes.first, passes.first.plus(1)], |place| {
            let ((own, pass), (later, later_pass), word) =
                (tag(place), tag(place.plus(1)), passes.word(place));
            let (is_last, bits) = (pass.is(LAST_PASS), self.leaves.index_bits());
            let is_followed = to_vote.has_followed & own.is(number);
            passes.holds(place).implies(
                pass.at_most(LAST_PASS)
                    & later.is(own.plus(is_last))
                    & later_pass.is(is_last.select(0, pass.plus(1)))
                    & word.bit(bits).is(is_last)
                    & (deferrals - own).at_most(passes.free - place)
                    & own.is(deferrals).implies(pass.less(pass_number))
                    & is_followed.implies(word.resize(bits).is(self.leaves_in(pass))),
            )
        });
        state.rank(passes.rank());
        state.rank([!tree, is_full.into()]);
        state.append(later);
        state.rank(verdicts.rank());
        state.rank([&passes, &verdicts].map(|buffer| !buffer.scope.bit("is_open")));
    }
}
