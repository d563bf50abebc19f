use crate::parts::*;
use crate::protocol::status;

circuit! {
    /// For samples of so many words.
    fn new(words: usize, lanes: usize) {}

    /// Counts a sample's words into a lane. A sample ends at its last word or at `tlast`, whichever is first,
    /// and is refused unless they coincide. So a fault in one sample's `tlast` never spoils the next sample.
    pub(crate) struct Loader {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// A word is on the input bus.
        pub valid: Signal<In, Bit>,
        /// It has `tlast`.
        pub last: Signal<In, Bit>,
        /// It is taken.
        pub ready: Signal<Out, Bit>,
        /// There are trees to walk.
        pub has_table: Signal<In, Bit>,
        /// This lane can take a sample.
        pub has_room: Vec<Signal<In, Bit>> = many(lanes, Signal::default),
        /// This lane is to store the word.
        pub store: Vec<Signal<Out, Bit>> = many(lanes, Signal::default),
        /// The word's place in its sample.
        pub word_index: Bus<Out> = Bus::new(bits_for(words)),
        /// The word on the bus is the last of a good sample.
        pub completes: Signal<Out, Bit>,
        /// The status of a refused sample, or 0. Input waits until it is `reported`.
        pub refusal: Bus<Out> = Bus::new(2),
        /// The refusal has gone out.
        pub reported: Signal<In, Bit>,

        /// The words of this sample so far.
        count: Register = Register::new(bits_for(words)),
        /// The next word should be the last.
        at_end: Flag,
        /// The lane that gets this sample.
        turn: Register = Register::new(bits_for(lanes)),
        /// The status to report, or 0.
        refused: Register = Register::new(2),
        /// A word is on offer, and no refusal is waiting.
        offered: Signal<Local, Bit>,
        /// The words of a sample, less one.
        last_word: Param = param(words - 1),
        /// The status of a sample whose `tlast` is out of place.
        bad_frame: Param = param(status::BAD_FRAME as usize),
        /// The number of lanes, less one.
        last_lane: Param = param(lanes - 1),
        /// The status of a sample that met no table.
        bad_table: Param = param(status::BAD_TABLE as usize),
    }
}

impl Logic for Loader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count, at_end, turn, refused);
        self.word_index.next = self.count.q.val();
        self.refusal.next = self.refused.q.val();
        self.completes.next = self.at_end.q.val() && self.last.val() && self.has_table.val();
        self.offered.next = self.valid.val() && !self.refused.q.val().get_bit(1);

        self.ready.next = false;
        for i in 0..self.has_room.len() {
            self.store[i].next = false;
            if self.turn.q.val() == i.to_bits() {
                self.ready.next = self.has_room[i].val() && !self.refused.q.val().get_bit(1);
                self.store[i].next = self.has_room[i].val() && self.offered.val();
            }
        }

        if self.valid.val() && self.ready.val() {
            self.count.d.next = self.count.q.val() + 1;
            self.at_end.d.next = self.count.q.val() + 1 == self.last_word.val();
            if self.at_end.q.val() || self.last.val() {
                self.count.d.next = 0;
                self.at_end.d.next = self.last_word.val() == 0;
            }
            if self.completes.val() {
                self.turn.d.next = self.turn.q.val() + 1;
                if self.turn.q.val() == self.last_lane.val() {
                    self.turn.d.next = 0;
                }
            } else if self.at_end.q.val() != self.last.val() {
                self.refused.d.next = self.bad_frame.val();
            } else if !self.has_table.val() && self.last.val() {
                self.refused.d.next = self.bad_table.val();
            }
        }
        if self.reported.val() {
            self.refused.d.next = 0;
        }
        if self.rst.val() {
            self.count.d.next = 0;
            self.at_end.d.next = self.last_word.val() == 0;
            self.turn.d.next = 0;
            self.refused.d.next = 0;
        }
    }
}
