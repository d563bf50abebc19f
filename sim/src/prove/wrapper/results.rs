//! From the core's output stream to the words that are read from RESULT.

use super::Wrapper;
use crate::prove::induction::{Description, Scope};
use crate::prove::logic::{Bit, Word, bits_for};
use crate::prove::moment::Moment;

/// The beat that the wrapper took from the core last.
struct Beat {
    is_unread: Bit,
    is_last: Bit,
    /// How many of its words have been read.
    read: Word,
    data: Word,
}

impl Wrapper<'_> {
    fn beat(&self, at: &Moment) -> Beat {
        let (bits, words) = (self.interface.result_bits(), self.interface.result_bits() / 32);
        let all = self.ghost(at, "result", 2 + bits + bits_for(words), |was| {
            let (old, stream, pops) = (self.beat(was), was.stream("core.m_axis"), self.pops(was));
            let ends = pops & old.read.is(words - 1);
            let flags = |is_unread, is_last| Word::from_iter([is_unread, is_last]);
            let kept = Word::join([
                flags(old.is_unread & !ends, old.is_last),
                old.data,
                ends.select(0, old.read.plus(pops)),
            ]);
            stream.moves().select(Word::join([flags(Bit::TRUE, stream.last), stream.data.resize(bits)]), kept)
        });
        Beat {
            is_unread: all.bit(0),
            is_last: all.bit(1),
            data: all.slice(2, bits),
            read: all.above(2 + bits),
        }
    }

    pub(super) fn pops(&self, at: &Moment) -> Bit {
        let access = self.bus.access(at);
        access.is_of("RESULT") & !access.is_write & self.beat(at).is_unread & !self.resetting(at).0
    }

    pub(super) fn claim_results(&self, now: &Moment, next: &Moment) -> Vec<(&'static str, Bit)> {
        let (access, beat) = (self.bus.access(now), self.beat(now));
        let (reply, word) = (self.bus.reply(&access, next), beat.data.window(beat.read, 32, 32));
        // In a beat's first word, bit 31 says that there is nothing, and bit 30 that the beat is a result's last.
        let due = self.pops(now).select(
            beat.read.any().select(word, Word::join([word.resize(30), beat.is_last.into()])),
            1 << 31,
        );
        let is_class = self.pops(now) & beat.read.is(0) & self.has_threshold.into();
        let is_due = !reply.is_refusal & !((reply.data ^ due) & !Word::from(is_class).resize(32)).any();
        vec![
            (
                "the wrapper takes a beat once the last is read",
                now.stream("core.m_axis").ready ^ beat.is_unread,
            ),
            (
                "RESULT gives each word once",
                (access.is_of("RESULT") & !access.is_write & reply.is_awaited).implies(is_due),
            ),
        ]
    }

    pub(super) fn describe_results(&self, at: &Moment, state: &mut Description) {
        let (unpacker, beat, about) =
            (Scope::top(at).within("unpacker"), self.beat(at), "the unpacker keeps a beat");
        state.holds(about, unpacker.holds("out_valid", beat.is_unread) & unpacker.holds("word", beat.read));
        state.holds(about, beat.read.less(beat.is_unread.select(self.interface.result_bits() / 32, 1)));
        let own = usize::from(self.has_threshold);
        state.when(
            about,
            beat.is_unread,
            [
                unpacker.holds("is_last_beat", beat.is_last),
                unpacker.word("beat").above(own).is(beat.data.above(own)),
            ],
        );
    }
}
