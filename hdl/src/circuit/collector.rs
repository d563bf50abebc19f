use super::emitter::Emitter;
use crate::parts::*;
use crate::protocol::status;

circuit! {
    fn new(sizes: &Sizes) {
        let data_bits = Emitter::data_bits(sizes);
    }

    /// Takes a whole result from each lane in turn. A refused frame's goes out once all lanes are idle.
    pub(super) struct Collector {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// This lane holds no frame and no result.
        pub lane_idle: Vec<Signal<In, Bit>> = many(sizes.lanes, Signal::default),
        /// A word of this lane's result.
        pub lane_data: Vec<Bus<In>> = many(sizes.lanes, || Bus::new(data_bits)),
        /// This lane offers a word.
        pub lane_valid: Vec<Signal<In, Bit>> = many(sizes.lanes, Signal::default),
        /// This lane's word ends its result.
        pub lane_last: Vec<Signal<In, Bit>> = many(sizes.lanes, Signal::default),
        /// This lane's word is taken.
        pub lane_ready: Vec<Signal<Out, Bit>> = many(sizes.lanes, Signal::default),
        /// The status of a refused frame, or 0.
        pub refusal: Bus<In> = Bus::new(2),
        /// That status goes out now.
        pub reported: Signal<Out, Bit>,
        /// A word of a result.
        pub data: Bus<Out> = Bus::new(data_bits),
        /// It is on offer.
        pub valid: Signal<Out, Bit>,
        /// It is the result's last.
        pub last: Signal<Out, Bit>,
        /// It is taken.
        pub ready: Signal<In, Bit>,

        /// The lane whose result is next.
        turn: Register = Register::new(bits_for(sizes.lanes)),
        /// A refusal is next.
        reporting: Flag,
        /// The output's register.
        word: Register = Register::new(data_bits),
        word_valid: Flag,
        word_last: Flag,
        /// That register can take a word.
        moves: Signal<Local, Bit>,
        all_idle: Signal<Local, Bit>,
        /// The number of lanes, less one.
        last_lane: Param = param(sizes.lanes - 1),
        status_at: Param = param(status::AT),
    }
}

impl Logic for Collector {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, turn, reporting, word, word_valid, word_last);
        self.data.next = self.word.q.val();
        self.valid.next = self.word_valid.q.val();
        self.last.next = self.word_last.q.val();
        self.moves.next = self.ready.val() || !self.word_valid.q.val();

        self.all_idle.next = true;
        for i in 0..self.lane_idle.len() {
            self.all_idle.next = self.all_idle.val() && self.lane_idle[i].val();
            self.lane_ready[i].next = self.moves.val() && self.turn.q.val() == i.to_bits();
            if self.moves.val() && self.turn.q.val() == i.to_bits() {
                self.word.d.next = self.lane_data[i].val();
                self.word_valid.d.next = self.lane_valid[i].val();
                self.word_last.d.next = self.lane_last[i].val();
                if self.lane_valid[i].val() && self.lane_last[i].val() {
                    self.turn.d.next = i.to_bits() + 1;
                    if i.to_bits() == self.last_lane.val() {
                        self.turn.d.next = 0;
                    }
                }
            }
        }

        self.reported.next = self.reporting.q.val() && self.moves.val();
        self.reporting.d.next = self.refusal.val().get_bit(1) && self.all_idle.val() && !self.reported.val();
        if self.reported.val() {
            self.word.d.next = self.refusal.val() << self.status_at.val();
            self.word_valid.d.next = true;
            self.word_last.d.next = true;
        }
        if self.rst.val() {
            self.turn.d.next = 0;
            self.reporting.d.next = false;
            self.word_valid.d.next = false;
        }
    }
}
