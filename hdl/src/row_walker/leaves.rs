use super::RowSizes;
use crate::parts::*;

circuit! {
    fn new(sizes: &RowSizes) {
        let (fields, slot_bits) = (sizes.leaf_fields(), sizes.slot_bits());
    }

    /// Looks up each word of the leaves that a walk reaches, and hands it to the accumulators three clocks later.
    pub(super) struct LeafReader {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// A walk reaches a word.
        pub reaches: Signal<In, Bit>,
        /// That word's address.
        pub reached: Bus<In> = Bus::new(sizes.address_bits()),
        /// The walk's row.
        pub reached_slot: Bus<In> = Bus::new(slot_bits),
        /// The walk met a bad link.
        pub is_void: Signal<In, Bit>,
        /// The word to read.
        pub address: Bus<Out> = Bus::new(bits_for(sizes.leaves)),
        /// That word, a clock later.
        pub fetched: Bus<In> = Bus::new(sizes.leaf_bits()),
        /// Its list goes on.
        pub goes_on: Signal<Out, Bit>,
        /// Add `value` to a total.
        pub adds: Signal<Out, Bit>,
        /// The row is void, for a bad link.
        pub fails: Signal<Out, Bit>,
        /// The row.
        pub slot: Bus<Out> = Bus::new(slot_bits),
        /// Which of its totals.
        pub total: Bus<Out> = Bus::new(fields.total.bits),
        /// In two's complement.
        pub value: Bus<Out> = Bus::new(sizes.value_bits),
        /// The oldest row.
        pub oldest_slot: Bus<In> = Bus::new(slot_bits),
        /// A word of that row is on its way.
        pub has_oldest: Signal<Out, Bit>,
        /// The leaves' memory is in use.
        pub is_busy: Signal<Out, Bit>,

        /// There is a word in this stage.
        valid: Vec<Flag> = many(3, Flag::default),
        /// Its row.
        row: Vec<Register> = many(3, || Register::new(slot_bits)),
        /// It is void.
        void: Vec<Flag> = many(3, Flag::default),
        /// Its address, in stage 0.
        wanted: Register = Register::new(sizes.address_bits()),
        /// The word itself, in stage 2.
        word: Register = Register::new(fields.more.at),
        /// The words of the table that hold leaves.
        leaves: Param = param(sizes.leaves),
        total_at: Param = param(fields.total.at),
        more_at: Param = param(fields.more.at),
        checks: Constant<Bit> = Constant::new(sizes.writable),
    }
}

impl Logic for LeafReader {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, wanted, word);
        self.valid[0].d.next = self.reaches.val() && !self.rst.val();
        self.row[0].d.next = self.reached_slot.val();
        self.has_oldest.next = false;
        for i in 0..2 {
            self.valid[i + 1].d.next = self.valid[i].q.val() && !self.rst.val();
            self.row[i + 1].d.next = self.row[i].q.val();
            self.has_oldest.next = self.has_oldest.val()
                || self.valid[i].q.val() && self.row[i].q.val() == self.oldest_slot.val();
        }
        for i in 0..3 {
            self.valid[i].clock.next = self.clock.val();
            self.row[i].clock.next = self.clock.val();
            self.void[i].clock.next = self.clock.val();
        }
        self.void[0].d.next = self.is_void.val();
        self.void[1].d.next = self.void[0].q.val() || self.wanted.q.val() >= self.leaves.val();
        self.void[2].d.next = self.void[1].q.val();

        self.wanted.d.next = self.reached.val();
        self.address.next = self.wanted.q.val();
        self.is_busy.next = self.valid[0].q.val();
        self.goes_on.next =
            self.fetched.val().get_bit(self.more_at.val()) && !(self.checks.val() && self.void[1].q.val());
        self.word.d.next = self.fetched.val();

        self.fails.next = self.valid[2].q.val() && self.checks.val() && self.void[2].q.val();
        self.adds.next = self.valid[2].q.val() && !self.fails.val();
        self.slot.next = self.row[2].q.val();
        self.total.next = self.word.q.val() >> self.total_at.val();
        self.value.next = self.word.q.val();
    }
}
