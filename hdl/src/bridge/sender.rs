use super::crc::Crc;
use super::uart::UartOut;
use crate::parts::*;
use crate::protocol::link;

circuit! {
    fn new(clocks_per_bit: usize) {}

    /// Escapes a reply's bytes, and closes it with its CRC and a flag.
    pub(super) struct Sender {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// A byte of the reply.
        pub byte: Bus<In> = Bus::new(8),
        /// It is on offer.
        pub valid: Signal<In, Bit>,
        /// What is `valid` is not a byte, but the reply's end.
        pub ends: Signal<In, Bit>,
        /// It is taken.
        pub taken: Signal<Out, Bit>,
        /// The UART's pin.
        pub line: Signal<Out, Bit>,

        /// The escape for this byte has gone.
        escaped: Flag,
        crc_bytes_sent: Register = Register::new(3),
        /// The byte, before any escape.
        plain: Bus<Local> = Bus::new(8),
        uart: UartOut = UartOut::new(clocks_per_bit),
        crc: Crc = Crc::new(),
        flag: Param = param(link::FLAG.into()),
        escape: Param = param(link::ESCAPE.into()),
        flip: Param = param(link::FLIP.into()),
    }
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, escaped, crc_bytes_sent);
        clock!(self, clock, uart, crc);
        self.line.next = self.uart.line.val();
        self.plain.next = self.byte.val();
        self.crc.byte.next = self.byte.val();
        if self.ends.val() {
            // Fed its own low byte, the remainder only shifts down.
            self.plain.next = self.crc.remainder.val() ^ 0xff;
            self.crc.byte.next = self.crc.remainder.val();
        }

        self.uart.send.next = self.valid.val();
        self.uart.byte.next = self.plain.val();
        self.crc.feed.next = false;
        self.crc.clear.next = self.rst.val();
        self.taken.next = false;
        if self.valid.val() && self.uart.idle.val() {
            if self.crc_bytes_sent.q.val() == 4 {
                self.uart.byte.next = self.flag.val();
                self.crc.clear.next = true;
                self.crc_bytes_sent.d.next = 0;
                self.taken.next = true;
            } else if !self.escaped.q.val()
                && (self.plain.val() == self.flag.val() || self.plain.val() == self.escape.val())
            {
                self.uart.byte.next = self.escape.val();
                self.escaped.d.next = true;
            } else {
                if self.escaped.q.val() {
                    self.uart.byte.next = self.plain.val() ^ self.flip.val();
                }
                self.escaped.d.next = false;
                self.crc.feed.next = true;
                self.crc_bytes_sent.d.next = self.crc_bytes_sent.q.val() + self.ends.val().to_bits();
                self.taken.next = !self.ends.val();
            }
        }
        if self.rst.val() {
            self.escaped.d.next = false;
            self.crc_bytes_sent.d.next = 0;
        }
    }
}
