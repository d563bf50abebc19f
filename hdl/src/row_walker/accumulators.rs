use super::RowSizes;
use crate::parts::*;

circuit! {
    fn new(sizes: &RowSizes) {
        let (slot_bits, index_bits, bits) = (sizes.slot_bits(), bits_for(sizes.totals), sizes.total_bits);
    }

    /// Every total of every row in the lane, in one memory. Each clock it adds to one total or, if there is
    /// nothing to add, gives one away and clears it. After a reset it first clears them all.
    pub(super) struct Accumulators {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// The clearing after a reset is over.
        pub is_ready: Signal<Out, Bit>,
        /// Add `value` to a total.
        pub adds: Signal<In, Bit>,
        /// Its row.
        pub slot: Bus<In> = Bus::new(slot_bits),
        /// Its place among the row's totals.
        pub total: Bus<In> = Bus::new(index_bits),
        /// In two's complement.
        pub value: Bus<In> = Bus::new(sizes.value_bits),
        /// Give a total away. This is ignored while `adds` is 1.
        pub takes: Signal<In, Bit>,
        /// Its row.
        pub taken_slot: Bus<In> = Bus::new(slot_bits),
        /// Its place among the row's totals.
        pub taken_total: Bus<In> = Bus::new(index_bits),
        /// That total a clock later, and otherwise 0.
        pub taken: Bus<Out> = Bus::new(bits),

        /// # Clock 1: read the total.
        /// The next address to clear. Its top bit tells that all are clear.
        cleared: Register = Register::new(slot_bits + index_bits + 1),
        address: Bus<Local> = Bus::new(slot_bits + index_bits),
        totals: Memory = Memory::new(slot_bits + index_bits, bits),

        /// # Clock 2: write it back.
        /// The total's address.
        written_address: Register = Register::new(slot_bits + index_bits),
        /// It is added to.
        adding: Flag,
        /// It is given away.
        giving: Flag,
        /// It is cleared, after a reset.
        clearing: Flag,
        /// What is added.
        addend: Register = Register::new(bits),
        /// The clock before wrote it too, so the memory's answer is stale.
        is_stale: Flag,
        /// What the clock before wrote.
        written: Register = Register::new(bits),
        writes: Signal<Local, Bit>,
        old_total: Bus<Local> = Bus::new(bits),
        new_total: Bus<Local> = Bus::new(bits),
        /// The bits that a negative value sets when it is widened.
        sign_extension: Param = param((1 << bits) - (1 << sizes.value_bits)),
        sign_at: Param = param(sizes.value_bits - 1),
        index_bits: Param = param(index_bits),
        address_bits: Param = param(slot_bits + index_bits),
    }
}

impl Logic for Accumulators {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            cleared,
            written_address,
            adding,
            giving,
            clearing,
            addend,
            is_stale,
            written
        );
        clock!(self, clock, totals);
        self.is_ready.next = self.cleared.q.val().get_bit(self.address_bits.val());
        self.address.next = (self.taken_slot.val() << self.index_bits.val()) | self.taken_total.val();
        if !self.is_ready.val() {
            self.address.next = self.cleared.q.val();
            self.cleared.d.next = self.cleared.q.val() + 1;
        } else if self.adds.val() {
            self.address.next = (self.slot.val() << self.index_bits.val()) | self.total.val();
        }
        if self.rst.val() {
            self.cleared.d.next = 0;
        }
        self.totals.read.next = true;
        self.totals.read_address.next = self.address.val();
        self.written_address.d.next = self.address.val();
        self.adding.d.next = self.adds.val();
        self.giving.d.next = self.takes.val() && !self.adds.val();
        self.clearing.d.next = !self.is_ready.val();
        self.addend.d.next = self.value.val();
        if self.value.val().get_bit(self.sign_at.val()) {
            self.addend.d.next = self.value.val() | self.sign_extension.val();
        }

        self.writes.next = self.adding.q.val() || self.giving.q.val() || self.clearing.q.val();
        self.is_stale.d.next = self.writes.val() && self.written_address.q.val() == self.address.val();
        self.old_total.next = self.totals.data.val();
        if self.is_stale.q.val() {
            self.old_total.next = self.written.q.val();
        }
        self.new_total.next = 0;
        if self.adding.q.val() {
            self.new_total.next = self.old_total.val() + self.addend.q.val();
        }
        self.written.d.next = self.new_total.val();
        self.totals.write.next = self.writes.val();
        self.totals.write_address.next = self.written_address.q.val();
        self.totals.write_data.next = self.new_total.val();
        self.taken.next = 0;
        if self.giving.q.val() {
            self.taken.next = self.old_total.val();
        }
    }
}
