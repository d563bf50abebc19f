use super::SampleBus;
use super::crc::{Crc, GOOD_REMAINDER};
use super::uart::UartIn;
use crate::parts::*;
use crate::protocol::link;

circuit! {
    fn new(bus: SampleBus, clocks_per_bit: usize) {
        let queue_bytes = link::queue_bytes(bus.sample_bytes);
        let count_bits = bits_for(link::HEADER_BYTES + bus.sample_bytes.max(4) + 5);
        let place = || Register::new(bits_for(queue_bytes) + 1);
    }

    /// Queues requests. One shows at the queue's head only when it has come whole, at the right length and
    /// with the right CRC; any other is dropped without a reply.
    pub(super) struct Receiver {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// The UART's pin.
        pub line: Signal<In, Bit>,
        /// The byte at the queue's head.
        pub byte: Bus<Out> = Bus::new(8),
        /// There is one.
        pub valid: Signal<Out, Bit>,
        /// It is taken.
        pub take: Signal<In, Bit>,

        /// The next byte to give.
        head: Register = place(),
        /// The end of the last good request.
        checked: Register = place(),
        /// The next byte to fill.
        tail: Register = place(),
        has_byte: Flag,
        /// The bytes of this packet so far.
        count: Register = Register::new(count_bits),
        /// The last byte was the escape.
        escaped: Flag,
        /// This packet carries a frame.
        is_frame: Flag,
        /// It is too long, or found no room.
        spoiled: Flag,
        /// The byte, with its escape undone.
        plain: Bus<Local> = Bus::new(8),
        /// Ends a packet.
        flag: Param = param(link::FLAG.into()),
        /// Stands before a byte that would be taken for the flag or for itself.
        escape: Param = param(link::ESCAPE.into()),
        /// The bit that is flipped in that byte.
        flip: Param = param(link::FLIP.into()),
        /// What a packet and its own CRC leave.
        good_remainder: Param = param(GOOD_REMAINDER),
        uart: UartIn = UartIn::new(clocks_per_bit),
        crc: Crc = Crc::new(),
        queue: Memory = Memory::new(bits_for(queue_bytes), 8),
        /// The packet's bytes before its CRC.
        length: Bus<Local> = Bus::new(count_bits),
        is_whole: Signal<Local, Bit>,
        frame_command: Param = param(link::FRAME.into()),
        frame_length: Param = param(link::HEADER_BYTES + bus.sample_bytes),
        access_length: Param = param(link::HEADER_BYTES + 4),
        queue_bytes: Param = param(queue_bytes),
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, head, checked, tail, has_byte, count, escaped, is_frame, spoiled);
        clock!(self, clock, uart, crc, queue);
        self.uart.line.next = self.line.val();
        self.plain.next = self.uart.byte.val();
        if self.escaped.q.val() {
            self.plain.next = self.uart.byte.val() ^ self.flip.val();
        }
        self.length.next = self.access_length.val();
        if self.is_frame.q.val() {
            self.length.next = self.frame_length.val();
        }
        self.is_whole.next = self.count.q.val() == self.length.val() + 4;

        self.crc.byte.next = self.plain.val();
        self.crc.feed.next = false;
        self.crc.clear.next =
            self.rst.val() || self.uart.arrives.val() && self.uart.byte.val() == self.flag.val();
        self.queue.write.next = false;
        self.queue.write_address.next = self.tail.q.val();
        self.queue.write_data.next = self.plain.val();
        if self.uart.arrives.val() {
            self.escaped.d.next = self.uart.byte.val() == self.escape.val();
            if self.uart.byte.val() == self.flag.val() {
                if self.is_whole.val()
                    && !self.spoiled.q.val()
                    && self.crc.remainder.val() == self.good_remainder.val()
                {
                    self.checked.d.next = self.tail.q.val();
                } else {
                    self.tail.d.next = self.checked.q.val();
                }
                self.count.d.next = 0;
                self.spoiled.d.next = false;
            } else if self.uart.byte.val() != self.escape.val() {
                self.crc.feed.next = true;
                self.count.d.next = self.count.q.val() + 1;
                if self.count.q.val() == 0 {
                    self.is_frame.d.next = self.plain.val() & self.frame_command.val() != 0;
                }
                if self.count.q.val() >= self.length.val() {
                    self.spoiled.d.next = self.spoiled.q.val() || self.is_whole.val();
                } else if self.tail.q.val() == self.head.q.val() ^ self.queue_bytes.val() {
                    self.spoiled.d.next = true;
                } else {
                    self.queue.write.next = true;
                    self.tail.d.next = self.tail.q.val() + 1;
                }
            }
        }

        self.queue.read.next = true;
        self.queue.read_address.next = self.head.q.val();
        self.byte.next = self.queue.data.val();
        self.valid.next = self.has_byte.q.val();
        self.has_byte.d.next = self.head.q.val() != self.checked.q.val() && !self.take.val();
        self.head.d.next = self.head.q.val() + self.take.val().to_bits();
        if self.rst.val() {
            self.head.d.next = 0;
            self.checked.d.next = 0;
            self.tail.d.next = 0;
            self.has_byte.d.next = false;
            self.spoiled.d.next = true;
        }
    }
}
