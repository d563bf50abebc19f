//! The input register and the skid buffer of every unrolled core, and the whole of one that never shifts.

use glyphwalk_hdl::protocol::status;

use super::leaves::Leaves;
use super::pipeline::Pipeline;
use super::sums::Answer;
use crate::prove::induction::{Description, Scope};
use crate::prove::logic::{Bit, Word};
use crate::prove::moment::Moment;
use crate::prove::theorem::{Argument, Backlog};

/// The input register, which has `backlog` before it and nothing behind it.
pub fn describe_receiver(at: &Moment, state: &mut Description, backlog: Backlog) {
    let (receiver, interface, sample) =
        (Scope::top(at).within("input_end"), at.setting.interface, at.setting.sample);
    let (beats, width, is_whole) = (interface.beats(), interface.bus_width, receiver.bit("whole"));
    let holds_first = |count: usize| {
        let bits = interface.input_bits.min(count * width);
        receiver.word("held").slice((beats - count) * width, bits).is(sample.resize(bits))
    };
    let about = "the input register counts a sample's beats";
    state.holds(about, receiver.holds("count", at.beat()));
    state.holds(about, backlog.count.is(is_whole));
    state.holds(about, is_whole.implies(at.beat().is(0)));
    state.when(about, backlog.has_followed, [receiver.bit("framed").is(at.is_whole())]);
    let about = "the input register keeps a sample's beats";
    state.when(about, at.matches(), (1..beats).map(|count| at.beat().is(count).implies(holds_first(count))));
    state.holds(about, (backlog.has_followed & at.is_whole()).implies(holds_first(beats)));
    state.rank([is_whole]);
}

/// Gives the backlog behind the skid buffer.
pub fn describe_sender(at: &Moment, state: &mut Description, is_due: Bit) -> Backlog {
    let (about, waits) =
        ("a refused beat waits in the skid buffer", !Scope::top(at).bit("output_end.running"));
    state.holds(about, waits.implies(at.is_right(is_due)));
    state.behind(about, at.backlog(), waits, at.output().last)
}

/// A core whose samples pass through the trees once.
pub struct Straight<'a> {
    pipeline: &'a Pipeline<'a>,
    /// What the pipeline makes of the followed sample, and the beat that has been proved to be the model's then.
    result: Word,
    beat: Word,
}

impl<'a> Straight<'a> {
    pub fn of_rows(pipeline: &'a Pipeline, answer: Answer) -> Self {
        let result = Word::free(pipeline.nets("result").len());
        Self { pipeline, result, beat: answer.beat(result) }
    }

    pub fn of_frames(pipeline: &'a Pipeline, leaves: &Leaves) -> Self {
        let result = Word::free(leaves.index_bits());
        Self {
            pipeline,
            result,
            beat: Word::join([Word::number(status::UNDECIDED << status::AT, 32), result]),
        }
    }

    /// The results that are past a stage of the pipeline. A register of its own spares the solver a long sum.
    fn past(&self, at: &Moment, stage: usize) -> Word {
        let next = |was: &Moment| {
            let (from_before, output) = (self.past(was, stage.saturating_sub(1)), was.output());
            let moved = if stage == 0 {
                from_before.plus(Scope::top(was).bit("input_end.whole"))
            } else {
                from_before
            };
            self.pipeline.advances(was).select(moved, self.past(was, stage)) - output.moves()
        };
        at.ghost(&format!("past{stage}"), at.backlog().count.width(), next)
    }
}

impl Argument for Straight<'_> {
    fn is_due(&self, at: &Moment) -> Bit {
        at.output().last & at.output().data.is(self.beat)
    }

    fn stand_in(&self, at: &Moment) {
        self.pipeline
            .stand_in(at, |entry| entry.is_sample.select(self.result, Word::free(self.result.width())));
    }

    fn describe(&self, at: &Moment, state: &mut Description) {
        let (stages, top, owed) = (self.pipeline.outline.stages, Scope::top(at), at.backlog());
        let [occupied, framed] = top.words(["occupied", "framed"]);
        let about = "each stage of the pipeline holds its sample";
        let behind = describe_sender(at, state, self.is_due(at));
        state.holds(about, self.past(at, stages).is(owed.count - behind.count));
        let is_aged = |stage: usize| {
            at.setting.interface.latency.map_or(Bit::TRUE, |latency| at.age(latency).is(stage))
        };
        for stage in (1..=stages).rev() {
            let (past, is_full, entry) =
                (self.past(at, stage), occupied.bit(stage - 1), self.pipeline.entry(at, stage));
            state
                .holds(about, past.at_most(stages - stage + 1) & self.past(at, stage - 1).is(past + is_full));
            let has_sample = at.is_whole().implies(entry.is_known & entry.is_sample);
            let is_followed = owed.has_followed & is_full & owed.ahead.is(past);
            state.when(
                about,
                is_followed,
                [framed.bit(stage - 1).is(at.is_whole()), has_sample, is_aged(stage)],
            );
        }
        let past = self.past(at, 0);
        let has_followed = owed.has_followed & past.at_most(owed.ahead);
        state.holds(about, past.at_most(owed.count) & has_followed.implies(is_aged(0)) & owed.place.is(0));
        describe_receiver(at, state, Backlog { count: owed.count - past, has_followed, ..owed });
        state.rank(occupied.bits().to_vec());
    }
}
