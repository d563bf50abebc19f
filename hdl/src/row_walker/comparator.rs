use super::RowSizes;
use crate::parts::*;

circuit! {
    fn new(sizes: &RowSizes) {
        let (fields, address_bits) = (sizes.split_fields(), sizes.slot_bits() + sizes.word_bits());
        let (test_bits, stored_bits) = (fields.no_is_leaf.at, sizes.word_width + sizes.overlap());
    }

    /// Holds the rows, and makes a node's test on one of them in three clocks.
    ///
    /// A feature is fetched with its top bit at the comparator's top. A narrow one brings its neighbour's bits
    /// along below it. They cannot change the outcome, since the threshold has zeros there.
    pub(super) struct Comparator {
        pub clock: Signal<In, Clock>,
        /// Store `word` at `word_address`.
        pub store: Signal<In, Bit>,
        /// A row's slot, and below it the word's place in the row.
        pub word_address: Bus<In> = Bus::new(address_bits),
        /// A word of a row, above the last bits that came before it.
        pub word: Bus<In, Wide> = Bus::new(stored_bits),
        /// The row to test.
        pub slot: Bus<In> = Bus::new(sizes.slot_bits()),
        /// The node whose test it is.
        pub node: Bus<In> = Bus::new(test_bits),
        /// The outcome, three clocks later.
        pub holds: Signal<Out, Bit>,

        /// # Clock 1: read the word in which the feature ends.
        position: Bus<Local> = Bus::new(fields.position.bits),
        rows: Memory<Wide> = Memory::new(address_bits, stored_bits),
        /// Where in that word the feature ends.
        offset: Register = Register::new(sizes.offset_bits()),
        /// The node, while its word is read.
        reading: Register = Register::new(test_bits),

        /// # Clock 2: pick the feature from the word.
        /// The feature's code.
        code: Register = Register::new(sizes.key_bits),
        /// The node, while its code is compared.
        comparing: Register = Register::new(test_bits),

        /// # Clock 3: compare.
        is_float: Signal<Local, Bit>,
        /// The code as an unsigned number that rises with the feature's value.
        key: Bus<Local> = Bus::new(sizes.key_bits),
        threshold: Bus<Local> = Bus::new(sizes.key_bits),
        /// The key reached the threshold.
        at_least: Flag,
        /// The feature was NaN.
        is_missing: Flag,
        /// The outcome for NaN.
        if_missing: Flag,
        /// The comparator's top bit.
        sign: Param = param(1 << (sizes.key_bits - 1)),
        /// The bits of a float but its sign.
        magnitude: Param = param(i32::MAX as usize),
        /// A greater magnitude than this is a NaN's.
        infinity: Param = param(f32::INFINITY.to_bits() as usize),
        position_at: Param = param(fields.position.at),
        signed_at: Param = param(fields.is_signed.at),
        float_at: Param = param(fields.is_float.at),
        missing_at: Param = param(fields.if_missing.at),
        word_bits: Param = param(sizes.word_bits()),
        offset_bits: Param = param(sizes.offset_bits()),
        alignment_bits: Param = param(bits_for(sizes.alignment)),
        has_signed: Constant<Bit> = Constant::new(sizes.has_signed),
        has_floats: Constant<Bit> = Constant::new(sizes.has_floats),
    }
}

impl Logic for Comparator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, offset, reading, code, comparing, at_least, is_missing, if_missing);
        clock!(self, clock, rows);
        self.rows.write.next = self.store.val();
        self.rows.write_address.next = self.word_address.val();
        self.rows.write_data.next = self.word.val();

        self.position.next = self.node.val() >> self.position_at.val();
        self.rows.read.next = true;
        self.rows.read_address.next =
            (self.slot.val() << self.word_bits.val()) | (self.position.val() >> self.offset_bits.val());
        self.offset.d.next = self.position.val();
        self.reading.d.next = self.node.val();

        self.code.d.next =
            (self.rows.data.val() >> (self.offset.q.val() << self.alignment_bits.val())).to_bits();
        self.comparing.d.next = self.reading.q.val();

        // A negative float falls as its bits rise, so all of them are inverted.
        self.is_float.next = self.has_floats.val() && self.comparing.q.val().get_bit(self.float_at.val());
        self.key.next = self.code.q.val();
        if self.is_float.val() && self.code.q.val().get_bit(31) {
            self.key.next = !self.code.q.val();
        } else if self.is_float.val()
            || self.has_signed.val() && self.comparing.q.val().get_bit(self.signed_at.val())
        {
            self.key.next = self.code.q.val() ^ self.sign.val();
        }
        self.threshold.next = self.comparing.q.val();
        self.at_least.d.next = self.key.val() >= self.threshold.val();
        self.is_missing.d.next =
            self.is_float.val() && (self.code.q.val() & self.magnitude.val()) > self.infinity.val();
        self.if_missing.d.next = self.comparing.q.val().get_bit(self.missing_at.val());

        self.holds.next = self.at_least.q.val();
        if self.has_floats.val() && self.is_missing.q.val() {
            self.holds.next = self.if_missing.q.val();
        }
    }
}
