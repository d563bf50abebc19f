//! Eight data bits, no parity, one stop bit. Both ends keep the line inverted, so that 0 is idle.

use crate::parts::*;

circuit! {
    fn new(clocks_per_bit: usize) {}

    /// Receives eight data bits, no parity and one stop bit.
    pub(super) struct UartIn {
        pub clock: Signal<In, Clock>,
        /// The pin.
        pub line: Signal<In, Bit>,
        /// The byte that came.
        pub byte: Bus<Out> = Bus::new(8),
        /// It is complete. High for one clock.
        pub arrives: Signal<Out, Bit>,

        /// The pin, inverted and brought onto the clock.
        low: Register = Register::new(2),
        /// 0 is idle, 1 the start bit and 10 the stop bit.
        bit: Register = Register::new(4),
        /// The clocks of this bit so far.
        phase: Register = Register::new(bits_for(clocks_per_bit)),
        /// The clocks of a bit, less one.
        last_phase: Param = param(clocks_per_bit - 1),
        shifter: Register = Register::new(8),
        complete: Flag,
        is_high: Signal<Local, Bit>,
        half_phase: Param = param(clocks_per_bit.div_ceil(2)),
    }
}

impl Logic for UartIn {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, low, bit, phase, shifter, complete);
        self.byte.next = self.shifter.q.val();
        self.arrives.next = self.complete.q.val();
        self.low.d.next = (self.low.q.val() << 1) | (!self.line.val()).to_bits();
        self.is_high.next = !self.low.q.val().get_bit(1);
        self.complete.d.next = false;
        self.phase.d.next = self.phase.q.val() + 1;
        if self.bit.q.val() == 0 {
            self.phase.d.next = self.half_phase.val();
            self.bit.d.next = (!self.is_high.val()).to_bits();
        } else if self.phase.q.val() == self.last_phase.val() {
            self.phase.d.next = 0;
            if self.bit.q.val() == 10 {
                self.bit.d.next = 0;
                self.complete.d.next = self.is_high.val();
            } else if self.bit.q.val() == 1 && self.is_high.val() {
                self.bit.d.next = 0;
            } else {
                self.bit.d.next = self.bit.q.val() + 1;
                self.shifter.d.next = (self.is_high.val().to_bits() << 7) | (self.shifter.q.val() >> 1);
            }
        }
    }
}

circuit! {
    fn new(clocks_per_bit: usize) {}

    /// Sends eight data bits, no parity and one stop bit.
    pub(super) struct UartOut {
        pub clock: Signal<In, Clock>,
        /// The byte to send.
        pub byte: Bus<In> = Bus::new(8),
        /// Send it. Heeded only while `idle`.
        pub send: Signal<In, Bit>,
        /// Nothing is being sent.
        pub idle: Signal<Out, Bit>,
        /// The pin.
        pub line: Signal<Out, Bit>,

        /// 0 is idle, 1 the start bit and 10 the stop bit.
        bit: Register = Register::new(4),
        /// The clocks of this bit so far.
        phase: Register = Register::new(bits_for(clocks_per_bit)),
        /// The bits to come, inverted.
        shifter: Register = Register::new(9),
        /// The clocks of a bit, less one.
        last_phase: Param = param(clocks_per_bit - 1),
    }
}

impl Logic for UartOut {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, bit, phase, shifter);
        self.line.next = !self.shifter.q.val().get_bit(0);
        self.idle.next = self.bit.q.val() == 0;
        self.phase.d.next = self.phase.q.val() + 1;
        if self.idle.val() {
            self.phase.d.next = 0;
            if self.send.val() {
                self.bit.d.next = 1;
                self.shifter.d.next = ((self.byte.val() ^ 0xff) << 1) | 1;
            }
        } else if self.phase.q.val() == self.last_phase.val() {
            self.phase.d.next = 0;
            self.shifter.d.next = self.shifter.q.val() >> 1;
            self.bit.d.next = self.bit.q.val() + 1;
            if self.bit.q.val() == 10 {
                self.bit.d.next = 0;
            }
        }
    }
}
