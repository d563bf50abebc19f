use crate::parts::*;

/// The remainder after a packet and its own CRC.
pub(super) const GOOD_REMAINDER: usize = 0xdebb_20e3;

circuit! {
    fn new() {}

    /// CRC-32, a bit a clock: a byte takes the UART far longer than eight.
    pub(super) struct Crc {
        pub clock: Signal<In, Clock>,
        /// Start anew.
        pub clear: Signal<In, Bit>,
        /// Take `byte`.
        pub feed: Signal<In, Bit>,
        /// The next byte.
        pub byte: Bus<In> = Bus::new(8),
        /// The remainder so far.
        pub remainder: Bus<Out> = Bus::new(32),

        /// The CRC-32 polynomial, reflected.
        taps: Param = param(0xedb8_8320),
        state: Register = Register::new(32),
        /// The bits still to go in, under a 1 that marks their end.
        pending: Register = Register::new(9),
        ones: Param = param(0xffff_ffff),
    }
}

impl Logic for Crc {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, pending);
        self.remainder.next = self.state.q.val();
        self.pending.d.next = self.pending.q.val() >> 1;
        if self.pending.q.val() >> 1 != 0 {
            self.state.d.next = self.state.q.val() >> 1;
            if self.state.q.val().get_bit(0) != self.pending.q.val().get_bit(0) {
                self.state.d.next = (self.state.q.val() >> 1) ^ self.taps.val();
            }
        }
        if self.feed.val() {
            self.pending.d.next = 0x100 | self.byte.val();
        }
        if self.clear.val() {
            self.state.d.next = self.ones.val();
        }
    }
}
