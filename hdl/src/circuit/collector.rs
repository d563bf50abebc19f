use super::emitter::Emitter;
use crate::parts::*;
use crate::protocol::status;

circuit! {
    /// Takes a whole result from each lane in turn. A refused frame's goes out once all lanes are idle.
    pub(super) struct Collector {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// This lane holds no frame and no result.
        pub lane_idle: Vec<Signal<In, Bit>>,
        /// A word of this lane's result.
        pub lane_data: Vec<Bus<In>>,
        /// This lane offers a word.
        pub lane_valid: Vec<Signal<In, Bit>>,
        /// This lane's word ends its result.
        pub lane_last: Vec<Signal<In, Bit>>,
        /// This lane's word is taken.
        pub lane_ready: Vec<Signal<Out, Bit>>,
        /// The status of a refused frame, or 0.
        pub refusal: Bus<In>,
        /// That status goes out now.
        pub reported: Signal<Out, Bit>,
        /// A word of a result.
        pub data: Bus<Out>,
        /// It is on offer.
        pub valid: Signal<Out, Bit>,
        /// It is the result's last.
        pub last: Signal<Out, Bit>,
        /// It is taken.
        pub ready: Signal<In, Bit>,

        /// The lane whose result is next.
        turn: Register,
        /// A refusal is next.
        reporting: Flag,
        /// The output's register.
        word: Register,
        word_valid: Flag,
        word_last: Flag,
        /// That register can take a word.
        moves: Signal<Local, Bit>,
        all_idle: Signal<Local, Bit>,
        /// The number of lanes, less one.
        last_lane: Param,
        status_at: Param,
    }
}

impl Collector {
    pub fn new(sizes: &Sizes) -> Self {
        let data_bits = Emitter::data_bits(sizes);
        Self {
            clock: Signal::default(),
            rst: Signal::default(),
            lane_idle: many(sizes.lanes, Signal::default),
            lane_data: many(sizes.lanes, || Bus::new(data_bits)),
            lane_valid: many(sizes.lanes, Signal::default),
            lane_last: many(sizes.lanes, Signal::default),
            lane_ready: many(sizes.lanes, Signal::default),
            refusal: Bus::new(2),
            reported: Signal::default(),
            data: Bus::new(data_bits),
            valid: Signal::default(),
            last: Signal::default(),
            ready: Signal::default(),
            turn: Register::new(bits_for(sizes.lanes)),
            reporting: Flag::default(),
            word: Register::new(data_bits),
            word_valid: Flag::default(),
            word_last: Flag::default(),
            moves: Signal::default(),
            all_idle: Signal::default(),
            last_lane: param(sizes.lanes - 1),
            status_at: param(status::AT),
        }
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
