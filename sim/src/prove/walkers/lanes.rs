//! What both walkers share: the loader, and the turns in which lanes get samples and give results.

use glyphwalk_hdl::protocol::status;

use crate::prove::induction::{Description, Scope};
use crate::prove::logic::{Bit, Word, bits_for};
use crate::prove::moment::{Moment, Setting};
use crate::prove::theorem::Backlog;

/// How beats become the words that a lane stores.
#[derive(Clone, Copy)]
pub struct Lanes {
    /// The walker's, with a final dot.
    pub path: &'static str,
    pub count: usize,
    pub slots: usize,
    pub word_width: usize,
}

impl Lanes {
    pub fn walker<'a>(&self, at: &Moment<'a>) -> Scope<'a> {
        self.path.strip_suffix('.').map_or(Scope::top(at), |instance| Scope::top(at).within(instance))
    }

    pub fn lane<'a>(&self, at: &Moment<'a>, lane: usize) -> Scope<'a> {
        self.walker(at).within(&format!("lane{lane}"))
    }

    fn words_in_beat(&self, setting: &Setting) -> usize {
        setting.interface.bus_width.div_ceil(self.word_width)
    }

    pub fn words(&self, setting: &Setting) -> usize {
        setting.interface.beats() * self.words_in_beat(setting)
    }

    /// The followed sample's words, the first lowest.
    pub fn sample(&self, setting: &Setting) -> Word {
        let (width, padded) = (setting.interface.bus_width, self.words_in_beat(setting) * self.word_width);
        Word::join(
            (0..setting.interface.beats())
                .map(|beat| setting.sample.slice(beat * width, width).resize(padded)),
        )
    }

    /// Whether the words that the loader has stored so far are those of the sample that is to be followed.
    pub fn matches(&self, at: &Moment) -> Bit {
        at.matches() & Scope::top(at).word("word_index").any().implies(at.beat_matches())
    }

    /// The lane that got the followed sample, and the count of samples that the lane had got before it.
    pub fn followed(&self, at: &Moment) -> (Word, Word) {
        let (lane_bits, ring_bits) = (bits_for(self.count), bits_for(self.slots) + 1);
        let next = |was: &Moment| {
            let ((lane, round), turn) =
                (self.followed(was), self.walker(was).word("loader.turn").resize(lane_bits));
            let newest =
                Word::join([turn, turn.pick(self.count, |lane| self.lane(was, lane).word("loaded"))]);
            was.backlog().has_followed.select(Word::join([lane, round]), newest)
        };
        let both = at.ghost("followed", lane_bits + ring_bits, next);
        (both.resize(lane_bits), both.above(lane_bits))
    }

    pub fn slot(&self, round: Word) -> Word {
        round.resize(bits_for(self.slots))
    }

    /// Whether a slot's sample has begun its walks, where `tree` is the next to start of the sample `started`.
    pub fn is_open(&self, slot: Word, oldest: Word, started: Word, tree: Word) -> Bit {
        self.slot(self.slot(slot) - self.slot(oldest)).less((started - oldest) + tree.any())
    }

    pub fn is_refusing(&self, at: &Moment) -> Bit {
        self.walker(at).word("loader.refused").any()
    }

    /// The lanes and the loader have `backlog` before them. `turn` is the lane whose result is next, and `given`
    /// counts each lane's results. Gives each lane's backlog.
    pub fn describe(
        &self,
        at: &Moment,
        state: &mut Description,
        backlog: Backlog,
        turn: Word,
        given: &[Word],
    ) -> Vec<Backlog> {
        let (loader, last, is_refusing) =
            (self.walker(at).within("loader"), self.count - 1, self.is_refusing(at));
        let ([count, next_lane], word) = (loader.words(["count", "turn"]), Scope::top(at).word("word_index"));
        let (about, words_in_beat) = ("the loader counts a sample's words", self.words_in_beat(at.setting));
        state.holds(about, word.less(words_in_beat) & word.any().implies(at.is_held("s_axis_t")));
        state.holds(about, count.is(at.beat() * words_in_beat + word));
        state.holds(about, loader.holds("at_end", count.is(self.words(at.setting) - 1)));
        state.when(about, is_refusing, [loader.word("refused").is(status::BAD_FRAME as usize), count.is(0)]);
        state.rank([!word, is_refusing.into()]);

        let about = "the lanes take their turns in order";
        let loaded = Vec::from_iter((0..self.count).map(|lane| self.lane(at, lane).word("loaded")));
        for (turn, counts) in [(next_lane, &loaded[..]), (turn, given)] {
            state.holds(about, turn.less(self.count));
            (0..last).for_each(|lane| {
                state.holds(about, counts[lane].is(counts[last].plus(Word::from(lane).less(turn))))
            });
        }
        let dealt = (loaded[last] - given[last]) * self.count + next_lane;
        state.holds(about, turn.at_most(dealt) & (backlog.count + turn).is(dealt + is_refusing));
        state.when(
            about,
            backlog.has_followed & !at.is_whole(),
            [is_refusing & (backlog.ahead + 1).is(backlog.count)],
        );
        let ((own, round), is_inside) = (self.followed(at), backlog.has_followed & at.is_whole());
        state.holds(about, is_inside.implies(own.less(self.count)));
        let in_lane = |lane: usize| {
            let (count, ahead, has_followed) =
                (loaded[lane] - given[lane], round - given[lane], is_inside & own.is(lane));
            let place = (ahead + Word::from(lane).less(turn)) * self.count + lane;
            state.when(about, has_followed, [ahead.less(count), (backlog.ahead + turn).is(place)]);
            Backlog { count, has_followed, ahead, place: has_followed.select(backlog.place, 0) }
        };
        (0..self.count).map(in_lane).collect()
    }

    /// That a lane's memory holds the followed sample, and what has come in of one that may be followed.
    /// `is_word` is given a word's number and what the memory holds for it.
    pub fn describe_samples(
        &self,
        at: &Moment,
        state: &mut Description,
        (number, memory): (usize, &str),
        (has_followed, read): (Bit, Word),
        is_word: impl Fn(Word, Word) -> Bit,
    ) {
        let (lane, loader, words) =
            (self.lane(at, number), self.walker(at).within("loader"), self.words(at.setting));
        let (about, arbitrary) =
            ("a lane keeps each sample's words", at.setting.arbitrary("word", bits_for(words)));
        let is_kept = |round: Word, word: Word| {
            is_word(word, lane.stored(memory, Word::join([word, self.slot(round)])))
        };
        let is_loading = loader.word("turn").is(number) & self.matches(at);
        state.for_all(about, arbitrary, &[], |word| {
            (is_loading & word.less(loader.word("count"))).implies(is_kept(lane.word("loaded"), word))
        });
        let round = self.followed(at).1;
        state.for_all(about, arbitrary, &[read], |word| {
            (has_followed & word.less(words)).implies(is_kept(round, word))
        });
    }
}
