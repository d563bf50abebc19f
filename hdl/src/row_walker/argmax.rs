use super::{RowChoice, RowSizes};
use crate::parts::*;
use crate::protocol::status;

circuit! {
    fn new(sizes: &RowSizes) {
        let (index_bits, bits) = (bits_for(sizes.totals), sizes.total_bits);
    }

    /// Takes each finished row's totals, one a clock and from the lanes in turn, and makes its result.
    pub(super) struct Argmax {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// This lane holds no row.
        pub lane_idle: Vec<Signal<In, Bit>> = many(sizes.lanes, Signal::default),
        /// This lane's oldest row has its totals.
        pub lane_done: Vec<Signal<In, Bit>> = many(sizes.lanes, Signal::default),
        /// That row met a bad link.
        pub lane_failed: Vec<Signal<In, Bit>> = many(sizes.lanes, Signal::default),
        /// A total is wanted from this lane.
        pub lane_takes: Vec<Signal<Out, Bit>> = many(sizes.lanes, Signal::default),
        /// Which one.
        pub wanted_total: Bus<Out> = Bus::new(index_bits),
        /// It is the row's last.
        pub wants_last: Signal<Out, Bit>,
        /// The lane gives it.
        pub granted: Signal<In, Bit>,
        /// That total, a clock later.
        pub taken: Bus<In> = Bus::new(bits),
        /// The model's totals, less one. Any after them cannot win.
        pub last_used: Bus<In> = Bus::new(index_bits),
        /// The status of a row that the loader refused, or 0.
        pub refusal: Bus<In> = Bus::new(2),
        /// That status goes out.
        pub reported: Signal<Out, Bit>,
        /// Each total of the next result, in order and before `valid` rises.
        pub score: Bus<Out> = Bus::new(bits),
        /// `score` holds one.
        pub score_valid: Signal<Out, Bit>,
        /// The status in bits 17:16, and the class.
        pub data: Bus<Out> = Bus::new(status::AT + 2),
        /// A result is on offer.
        pub valid: Signal<Out, Bit>,
        /// The receiver takes it.
        pub ready: Signal<In, Bit>,

        /// # Take the totals.
        /// The lane whose turn it is has no row.
        is_idle: Signal<Local, Bit>,
        /// It has a finished row.
        is_done: Signal<Local, Bit>,
        has_failed: Signal<Local, Bit>,
        /// The lane that holds the oldest row.
        turn: Register = Register::new(bits_for(sizes.lanes)),
        /// A result is being made, or is on offer.
        busy: Flag,
        /// Totals are being taken.
        taking: Flag,
        /// The next one.
        wanted: Register = Register::new(index_bits),
        /// A total is on its way.
        fetching: Flag,

        /// # Keep the highest.
        /// `total` holds one.
        arrived: Flag,
        /// A total.
        total: Register = Register::new(bits),
        /// Its place among the row's.
        index: Register = Register::new(index_bits),
        /// It with its sign inverted, so that an unsigned comparison serves.
        biased: Bus<Local> = Bus::new(bits),
        /// The highest so far, likewise.
        best: Register = Register::new(bits),
        /// The class so far.
        class: Register = Register::new(index_bits.max(1)),
        /// The result's status.
        outcome: Register = Register::new(2),
        /// The result is on offer.
        offering: Flag,
        /// The totals of a row, less one.
        last_total: Param = param(sizes.totals - 1),
        /// The number of lanes, less one.
        last_lane: Param = param(sizes.lanes - 1),
        /// The top bit of a total.
        sign: Param = param(1 << (bits - 1)),
        /// The status of a row that met a bad link.
        bad_table: Param = param(status::BAD_TABLE as usize),
        status_at: Param = param(status::AT),
        by_sign: Constant<Bit> = Constant::new(sizes.choice == RowChoice::Sign),
        by_highest: Constant<Bit> = Constant::new(sizes.choice == RowChoice::Highest),
        writable: Constant<Bit> = Constant::new(sizes.writable),
    }
}

impl Logic for Argmax {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, turn, busy, taking, wanted, fetching, arrived, total, index, best, class);
        dff_setup!(self, clock, outcome, offering);
        self.is_idle.next = false;
        self.is_done.next = false;
        self.has_failed.next = false;
        for i in 0..self.lane_done.len() {
            self.lane_takes[i].next = self.taking.q.val() && self.turn.q.val() == i.to_bits();
            if self.turn.q.val() == i.to_bits() {
                self.is_idle.next = self.lane_idle[i].val();
                self.is_done.next = self.lane_done[i].val();
                self.has_failed.next = self.lane_failed[i].val();
            }
        }
        self.wanted_total.next = self.wanted.q.val();
        self.wants_last.next = self.wanted.q.val() == self.last_total.val();

        // Rows are dealt in turn, so if this lane is idle all are, and a refusal is next in order.
        self.reported.next = !self.busy.q.val() && self.is_idle.val() && self.refusal.val() != 0;
        if !self.busy.q.val() {
            self.busy.d.next = self.is_done.val() || self.reported.val();
            self.taking.d.next = self.is_done.val();
            self.offering.d.next = self.reported.val();
            self.outcome.d.next = self.refusal.val();
            self.wanted.d.next = 0;
            self.index.d.next = 0;
            self.class.d.next = 0;
        }
        if self.granted.val() {
            self.wanted.d.next = self.wanted.q.val() + 1;
            self.outcome.d.next = 0;
            if self.has_failed.val() {
                self.outcome.d.next = self.bad_table.val();
            }
        }
        if self.granted.val() && self.wants_last.val() {
            self.taking.d.next = false;
            self.turn.d.next = self.turn.q.val() + 1;
            if self.turn.q.val() == self.last_lane.val() {
                self.turn.d.next = 0;
            }
        }
        self.fetching.d.next = self.granted.val();
        self.arrived.d.next = self.fetching.q.val();
        self.total.d.next = self.taken.val();

        self.biased.next = self.total.q.val() ^ self.sign.val();
        if self.arrived.q.val() {
            self.index.d.next = self.index.q.val() + 1;
            self.offering.d.next = self.index.q.val() == self.last_total.val();
            if self.by_sign.val() {
                self.class.d.next = (self.biased.val() > self.sign.val()).to_bits();
            } else if self.by_highest.val()
                && (self.index.q.val() == 0 || self.biased.val() > self.best.q.val())
                && (!self.writable.val() || self.index.q.val() <= self.last_used.val())
            {
                self.best.d.next = self.biased.val();
                self.class.d.next = self.index.q.val();
            }
        }

        self.score.next = self.total.q.val();
        self.score_valid.next = self.arrived.q.val();
        self.data.next = (self.outcome.q.val() << self.status_at.val()) | self.class.q.val();
        self.valid.next = self.offering.q.val();
        if self.rst.val() || self.offering.q.val() && self.ready.val() {
            self.busy.d.next = false;
            self.offering.d.next = false;
        }
        if self.rst.val() {
            self.turn.d.next = 0;
            self.taking.d.next = false;
            self.fetching.d.next = false;
            self.arrived.d.next = false;
        }
    }
}
