use super::RowSizes;
use crate::parts::*;

circuit! {
    /// Holds the rows, and makes a node's test on one of them in three clocks.
    ///
    /// A feature is fetched with its top bit at the comparator's top. A narrow one brings its neighbour's bits
    /// along below it. They cannot change the outcome, since the threshold has zeros there.
    pub(super) struct Comparator {
        pub clock: Signal<In, Clock>,
        /// Store `word` at `word_address`.
        pub store: Signal<In, Bit>,
        /// A row's slot, and below it the word's place in the row.
        pub word_address: Bus<In>,
        /// A word of a row, above the last bits that came before it.
        pub word: Bus<In, Wide>,
        /// The row to test.
        pub slot: Bus<In>,
        /// The node whose test it is.
        pub node: Bus<In>,
        /// The outcome, three clocks later.
        pub holds: Signal<Out, Bit>,

        /// # Clock 1: read the word in which the feature ends.
        position: Bus<Local>,
        rows: Memory<Wide>,
        /// Where in that word the feature ends.
        offset: Register,
        /// The node, while its word is read.
        reading: Register,

        /// # Clock 2: pick the feature from the word.
        /// The feature's code.
        code: Register,
        /// The node, while its code is compared.
        comparing: Register,

        /// # Clock 3: compare.
        is_float: Signal<Local, Bit>,
        /// The code as an unsigned number that rises with the feature's value.
        key: Bus<Local>,
        threshold: Bus<Local>,
        /// The key reached the threshold.
        at_least: Flag,
        /// The feature was NaN.
        is_missing: Flag,
        /// The outcome for NaN.
        if_missing: Flag,
        /// The comparator's top bit.
        sign: Param,
        /// The bits of a float but its sign.
        magnitude: Param,
        /// A greater magnitude than this is a NaN's.
        infinity: Param,
        position_at: Param,
        signed_at: Param,
        float_at: Param,
        missing_at: Param,
        word_bits: Param,
        offset_bits: Param,
        alignment_bits: Param,
        has_signed: Constant<Bit>,
        has_floats: Constant<Bit>,
    }
}

impl Comparator {
    pub fn new(sizes: &RowSizes) -> Self {
        let (fields, address_bits) = (sizes.split_fields(), sizes.slot_bits() + sizes.word_bits());
        let (test_bits, stored_bits) = (fields.no_is_leaf.at, sizes.word_width + sizes.overlap());
        Self {
            clock: Signal::default(),
            store: Signal::default(),
            word_address: Bus::new(address_bits),
            word: Bus::new(stored_bits),
            slot: Bus::new(sizes.slot_bits()),
            node: Bus::new(test_bits),
            holds: Signal::default(),
            position: Bus::new(fields.position.bits),
            rows: Memory::new(address_bits, stored_bits),
            offset: Register::new(sizes.offset_bits()),
            reading: Register::new(test_bits),
            code: Register::new(sizes.key_bits),
            comparing: Register::new(test_bits),
            is_float: Signal::default(),
            key: Bus::new(sizes.key_bits),
            threshold: Bus::new(sizes.key_bits),
            at_least: Flag::default(),
            is_missing: Flag::default(),
            if_missing: Flag::default(),
            sign: param(1 << (sizes.key_bits - 1)),
            magnitude: param(i32::MAX as usize),
            infinity: param(f32::INFINITY.to_bits() as usize),
            position_at: param(fields.position.at),
            signed_at: param(fields.is_signed.at),
            float_at: param(fields.is_float.at),
            missing_at: param(fields.if_missing.at),
            word_bits: param(sizes.word_bits()),
            offset_bits: param(sizes.offset_bits()),
            alignment_bits: param(bits_for(sizes.alignment)),
            has_signed: Constant::new(sizes.has_signed),
            has_floats: Constant::new(sizes.has_floats),
        }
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
