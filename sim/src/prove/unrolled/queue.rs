//! An unrolled core whose deferred frames go through the trees again.

use glyphwalk_hdl::protocol::status;

use super::leaves::{Leaves, one_hot};
use super::pipeline::Pipeline;
use super::streams::{describe_receiver, describe_sender};
use crate::prove::induction::{Description, Scope};
use crate::prove::logic::{Bit, Word, assume};
use crate::prove::moment::Moment;
use crate::prove::reference;
use crate::prove::theorem::{Argument, Backlog};
use crate::prove::vote::Vote;

pub const LAST_PASS: usize = 8;

pub struct Queued<'a> {
    pub pipeline: &'a Pipeline<'a>,
    pub leaves: &'a Leaves<'a>,
    /// What the model makes of the followed frame: every tree's leaf in each pass, and the first stage's verdict.
    pub passes: Vec<Word>,
    pub is_decided: Bit,
    pub class: Word,
    pub vote: Option<Vote<'a>>,
}

/// A frame's place in the ring, and the number of a pass of it.
#[derive(Clone, Copy)]
pub struct Pass {
    pub frame: Word,
    pub number: Word,
}

impl<'a> Queued<'a> {
    pub fn new(pipeline: &'a Pipeline, leaves: &'a Leaves) -> Self {
        let passes = Vec::from_iter((0..=LAST_PASS).map(|_| Word::free(leaves.index_bits())));
        Self {
            pipeline,
            leaves,
            passes,
            is_decided: Bit::free(),
            class: Word::free(leaves.class_bits),
            vote: None,
        }
    }

    /// The number that the vote must be given for each walk.
    pub fn leaf_numbers(&self) -> Box<dyn Fn(Word) -> Word> {
        let mut numbers = Vec::new();
        for pass in &self.passes {
            let (mut low, mut first) = (0, 0);
            for (tree, &width) in self.leaves.model.trees().iter().zip(&self.leaves.widths) {
                assume(&[pass.slice(low, width).less(tree.leaves.len())]);
                numbers.push(pass.slice(low, width) + first);
                (low, first) = (low + width, first + tree.leaves.len());
            }
        }
        Box::new(move |walk| walk.pick(numbers.len(), |walk| numbers[walk]))
    }

    pub fn leaves_in(&self, pass: Word) -> Word {
        pass.pick(self.passes.len(), |pass| self.passes[pass])
    }

    /// The pass that a stage holds, or that it will hold next. Stage 0 is the ring's output.
    pub fn pass_in(&self, at: &Moment, stage: usize) -> Pass {
        let bits = Scope::top(at).word("frames.oldest").width();
        let next = |was: &Moment| {
            let (top, join) = (Scope::top(was), |pass: Pass| Word::join([pass.number, pass.frame]));
            let earlier = if stage == 0 { Self::next_pass(was) } else { self.pass_in(was, stage - 1) };
            let result = was.core.nets(self.pipeline.nets("result"));
            let again = top.word("occupied").top() & result.bit(self.leaves.index_bits());
            let repeated = Pass { frame: top.word("frames.oldest"), number: Word::number(1, 4) };
            self.pipeline
                .advances(was)
                .select(again.select(join(repeated), join(earlier)), join(self.pass_in(was, stage)))
        };
        let word = at.ghost(&format!("pass{stage}"), 4 + bits, next);
        Pass { frame: word.above(4), number: word.resize(4) }
    }

    fn next_pass(at: &Moment) -> Pass {
        let [frame, number] = Scope::top(at).words(["frames.next", "frames.pass"]);
        Pass { frame, number: number.resize(4) }
    }

    /// For each word of the ring, whether its frame had `tlast` in place.
    fn framings(at: &Moment) -> Word {
        let words = 1 << Scope::top(at).word("frames.free").width().saturating_sub(1).min(16);
        let next = |was: &Moment| {
            let top = Scope::top(was);
            let [is_whole, is_open, is_framed] =
                top.bits(["input_end.whole", "frames.is_open", "input_end.framed"]);
            let (free, old) = (top.word("frames.free"), Self::framings(was));
            let is_stored =
                |word: usize| is_whole & is_open & free.resize(free.width().saturating_sub(1)).is(word);
            (0..words).map(|word| is_stored(word).choose(is_framed, old.bit(word))).collect()
        };
        at.ghost("framings", words, next)
    }

    /// The ring and the pipeline, which have `backlog` before them.
    fn describe_passes(&self, at: &Moment, state: &mut Description, backlog: Backlog) {
        let (top, stages, bits) =
            (Scope::top(at), self.pipeline.outline.stages, at.setting.interface.input_bits);
        let (queue, framings) = (top.within("frames"), Self::framings(at));
        let [free, oldest, next] = queue.words(["free", "oldest", "next"]);
        let (count, words) = (free - oldest, framings.width());
        let address = |frame: Word| frame.resize(frame.width().saturating_sub(1));
        let is_framed = |frame: Word| framings.window(address(frame), 1, 1).bit(0);
        let has_followed = backlog.has_followed & backlog.ahead.less(count);
        let is_followed = |frame: Word| has_followed & (frame - oldest).is(backlog.ahead);

        let about = "the ring keeps each frame until its result has left";
        state.holds(about, count.at_most(words) & count.at_most(backlog.count));
        state.holds(about, queue.bit("is_open").implies(count.less(words)));
        state.for_all(about, at.setting.arbitrary("frame", free.width()), &[next], |frame| {
            let word = queue.stored("ring", address(frame));
            let is_sample = is_followed(frame) & at.is_whole();
            (frame - oldest).less(count).implies(word.bit(bits).is(is_framed(frame)))
                & is_sample.implies(word.resize(bits).is(at.setting.sample.resize(bits)))
        });
        state.holds(about, has_followed.implies(is_framed(oldest.plus(backlog.ahead)).is(at.is_whole())));

        let (about, last) = ("the passes go through the trees in order", self.pass_in(at, stages));
        let shifts = reference::passes(self.leaves.model);
        state.holds(about, last.frame.is(oldest));
        let is_deferred = is_framed(oldest) & count.any() & is_followed(oldest).implies(!self.is_decided);
        state.holds(about, last.number.any().implies(is_deferred));
        state.holds(about, backlog.is_followed().implies(backlog.place.is(last.number)));
        for stage in (0..=stages).rev() {
            let is_full =
                if stage == 0 { queue.bit("is_issued") } else { top.word("occupied").bit(stage - 1) };
            let (own, entry) = (self.pass_in(at, stage), self.pipeline.entry(at, stage));
            let earlier = if stage == 0 { Self::next_pass(at) } else { self.pass_in(at, stage - 1) };
            let moves_on = own.number.is(0) | own.number.is(LAST_PASS);
            state.holds(about, earlier.frame.is(own.frame.plus(is_full & moves_on)));
            state.holds(about, earlier.number.is((is_full & moves_on).select(0, own.number.plus(is_full))));
            state.holds(
                about,
                own.number.at_most(LAST_PASS) & ((own.frame - oldest) + is_full).at_most(count),
            );
            state.holds(about, own.number.any().implies(own.frame.is(oldest) & last.number.any()));
            let flags = Word::from_iter([is_framed(own.frame), own.number.is(0), own.number.is(LAST_PASS)]);
            let shift = own.number.pick(shifts.len(), |pass| one_hot(shifts[pass]));
            let has_sample = (is_followed(own.frame) & at.is_whole()).implies(entry.is_sample);
            state.when(
                about,
                is_full,
                [entry.is_known & entry.flags.is(flags) & entry.shift.is(shift), has_sample],
            );
        }
        let has_followed = backlog.has_followed & !has_followed;
        describe_receiver(at, state, Backlog { count: backlog.count - count, has_followed, ..backlog });
        state.rank([count, !last.number, free - next, !Self::next_pass(at).number]);
        state.rank([queue.bit("is_issued")].into_iter().chain(top.word("occupied").bits().to_vec()));
    }
}

impl Argument for Queued<'_> {
    fn is_due(&self, at: &Moment) -> Bit {
        let (output, place) = (at.output(), at.backlog().place);
        if let Some(vote) = &self.vote {
            return output.last & output.data.is(vote.answer(self.is_decided, self.class));
        }
        let verdict = self.is_decided.select(self.class, (status::UNDECIDED as usize) << status::AT);
        let last_place = self.is_decided.select(0, LAST_PASS);
        place.at_most(last_place)
            & output.last.is(place.is(last_place))
            & output.last.implies(output.data.resize(32).is(verdict))
            & output.data.above(32).is(self.leaves_in(place))
    }

    fn stand_in(&self, at: &Moment) {
        self.pipeline.stand_in(at, |entry| {
            let shifts = reference::passes(self.leaves.model);
            let is_pass = |pass: usize| entry.is_sample & entry.shift.is(one_hot(shifts[pass]));
            let any = Word::free(self.leaves.index_bits());
            let indices =
                (0..shifts.len()).fold(any, |other, pass| is_pass(pass).select(self.passes[pass], other));
            let is_decided = is_pass(0).choose(self.is_decided, Bit::free());
            let class = is_pass(0).select(self.class, Word::free(self.leaves.class_bits));
            self.leaves.result(indices, entry.flags, is_decided, class)
        });
    }

    fn describe(&self, at: &Moment, state: &mut Description) {
        let backlog = describe_sender(at, state, self.is_due(at));
        match &self.vote {
            Some(vote) => {
                self.describe_passes(at, state, self.behind_buffers(at, backlog));
                self.describe_buffers(at, state, backlog, vote);
            }
            None => self.describe_passes(at, state, backlog),
        }
        state.rank([!Scope::top(at).bit("frames.is_open")]);
    }
}
