//! From the words that are written to INPUT to the core's input stream.
//!
//! The monitor keeps every word, and follows one bit of one beat, which may be any.

use glyphwalk_gen::sample_layout;
use glyphwalk_model::Model;

use super::Wrapper;
use crate::prove::induction::{Description, Scope};
use crate::prove::logic::{Bit, Word, bits_for};
use crate::prove::moment::Moment;

/// A sample as it lies in a host's memory.
pub struct Layout {
    words: usize,
    /// For each bit of a sample on the stream, its place among those words' bits.
    places: Vec<usize>,
}

impl Layout {
    pub fn of(model: &Model) -> Self {
        let (words, fields) = sample_layout(model);
        Self { words, places: fields.iter().flat_map(|field| field.at..field.at + field.bits).collect() }
    }
}

impl Wrapper<'_> {
    /// Enough to count the words that the wrapper can hold, twice over.
    fn count_bits(&self) -> usize {
        bits_for(self.layout.words) + 4
    }

    /// Whether a write to INPUT is accepted. The answer on the bus must say the same.
    pub(super) fn pushes(&self, at: &Moment) -> Bit {
        let access = self.bus.access(at);
        access.is_of("INPUT") & access.is_write & Scope::top(at).bit("registers.push")
    }

    /// The count of words that have been accepted.
    fn written(&self, at: &Moment) -> Word {
        self.ghost(at, "written", self.count_bits(), |was| self.written(was).plus(self.pushes(was)))
    }

    fn word(&self, at: &Moment, number: Word) -> Word {
        at.ghost_memory("words", number.resize(self.count_bits()), 32, &|was| {
            (self.written(was), self.bus.access(was).data)
        })
    }

    /// The number of the first word of the sample that the core gets next, and how many of its beats it has got.
    fn progress(&self, at: &Moment) -> (Word, Word) {
        let bits = self.count_bits();
        let both = self.ghost(at, "progress", bits + bits_for(self.interface.beats()), |was| {
            let ((first, beat), moves) = (self.progress(was), was.stream("core.s_axis").moves());
            let ends = moves & beat.is(self.interface.beats() - 1);
            ends.select(first.plus(self.layout.words), Word::join([first, beat.plus(moves)]))
        });
        (both.resize(bits), both.above(bits))
    }

    /// The followed bit: its beat, its place in that beat, and its place in the sample's words if it is not spare.
    fn followed(&self, at: &Moment) -> (Word, Word, Bit, Word) {
        let (width, places) = (self.interface.bus_width, &self.layout.places);
        let (beat, bit) = (
            at.setting.arbitrary("beat", bits_for(self.interface.beats())),
            at.setting.arbitrary("bit", bits_for(width)),
        );
        let number = beat * width + bit;
        (
            beat,
            bit,
            bit.less(width) & number.less(places.len()),
            number.pick(places.len(), |number| places[number].into()),
        )
    }

    pub(super) fn withholds_sample(&self, at: &Moment) -> Bit {
        let is_whole = !(self.written(at) - self.progress(at).0).less(self.layout.words);
        is_whole & !at.stream("core.s_axis").valid & !self.pushes(at)
    }

    pub(super) fn claim_samples(&self, now: &Moment, next: &Moment) -> Vec<(&'static str, Bit)> {
        let (access, stream, later) =
            (self.bus.access(now), now.stream("core.s_axis"), next.stream("core.s_axis"));
        let (reply, is_input, (is_resetting, clears)) =
            (self.bus.reply(&access, next), access.is_of("INPUT") & access.is_write, self.resetting(now));
        let ((first, beat), (own_beat, bit, is_bit, place)) = (self.progress(now), self.followed(now));
        let (inside, due) = (
            self.written(now) - first,
            self.word(now, first.plus(place.above(5))).window(place.resize(5), 1, 1),
        );
        let is_due = place.above(5).less(inside) & stream.data.window(bit, 1, 1).is(due);
        let has_room = is_input & access.is_whole & !is_resetting & inside.less(self.layout.words);
        let stays = later.valid & later.data.is(stream.data) & later.last.is(stream.last);
        vec![
            (
                "a word is kept unless its write is refused",
                (is_input & reply.is_awaited).implies(self.pushes(now) ^ reply.is_refusal),
            ),
            ("there is room for a sample", has_room.implies(self.pushes(now)) & !inside.top()),
            (
                "the core gets the words that were written",
                (stream.valid & is_bit & beat.is(own_beat)).implies(is_due),
            ),
            (
                "the core gets tlast in place",
                stream.valid.implies(stream.last.is(beat.is(self.interface.beats() - 1))),
            ),
            ("a beat stays until the core takes it", (stream.is_refused() & !clears).implies(stays)),
        ]
    }

    pub(super) fn describe_samples(&self, at: &Moment, state: &mut Description) {
        let (queue, packer, words) =
            (Scope::top(at).within("queue"), Scope::top(at).within("packer"), self.layout.words);
        let ([write_at, read_at, count], has_word) =
            (queue.words(["write_at", "read_at", "count"]), queue.bit("out_valid"));
        let (written, (first, beat), about) =
            (self.written(at), self.progress(at), "the queue keeps each word");
        let oldest = written - count;
        state.holds(about, queue.holds("write_at", written) & queue.holds("read_at", oldest));
        state.holds(about, count.at_most(Word::from(1).raised(write_at.width())));
        state.holds(about, has_word.implies(queue.word("out_word").is(self.word(at, oldest - 1))));
        state.for_all(about, at.setting.arbitrary("word", written.width()), &[oldest], |number| {
            (number - oldest)
                .less(count)
                .implies(queue.stored("words", number.resize(read_at.width())).is(self.word(at, number)))
        });

        let ([group, word, own_beat], is_full) =
            (packer.words(["group", "word", "beat"]), packer.bit("out_valid"));
        let (size, about) = ((group.width() / 32).max(1), "the packer makes words into beats");
        let beats =
            if size == words { self.interface.beats() } else { 32usize.div_ceil(self.interface.bus_width) };
        let [quotient, remainder] = [|a, b| a / b, |a, b| a % b].map(|part: fn(usize, usize) -> usize| {
            move |number: Word| number.pick(words, |number| part(number, size).into())
        });
        let gathered = (is_full & word.is(0)).select(words, word);
        let groups = quotient(gathered - is_full);
        state.holds(about, word.less(words) & (written - first).is(gathered + has_word + count));
        state.holds(about, packer.word("place").is(remainder(word)) & beat.is(groups * beats + own_beat));
        let is_ended = packer.holds("ends_sample", word.is(0)) & remainder(word).is(0);
        state.holds(
            about,
            is_full.choose(is_ended & own_beat.less(beats), own_beat.is(0))
                & beat.less(self.interface.beats()),
        );
        let followed = self.followed(at).3.above(5);
        let is_kept = group.window(remainder(followed), 32, 32).is(self.word(at, first.plus(followed)));
        state.holds(about, (followed.less(gathered) & quotient(followed).is(groups)).implies(is_kept));
        state.rank([count, has_word.into()]);
    }
}
