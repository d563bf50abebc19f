//! A board's top level: UART → checked packets → queue → core → packets → UART.

mod crc;
mod executor;
mod instance;
mod receiver;
mod sender;
mod step;
mod uart;

use crate::parts::*;
use executor::Executor;
use receiver::Receiver;
use sender::Sender;

/// The input stream of the core behind a bridge.
#[derive(Clone, Copy, Debug)]
pub struct SampleBus {
    /// In bits: a power of two from 8 to 256.
    pub width: usize,
    /// The bytes of all of one sample's beats.
    pub sample_bytes: usize,
}

circuit! {
    fn new(core: &str, bus: SampleBus, clocks_per_bit: usize) {}

    /// A board's top level. Checked packets from the UART are queued and run on the core, and replies go
    /// back.
    pub(crate) struct Board {
        pub clk: Signal<In, Clock>,
        /// A button, low while it is pressed.
        pub reset_n: Signal<In, Bit>,
        /// From the host.
        pub uart_rx: Signal<In, Bit>,
        /// To the host.
        pub uart_tx: Signal<Out, Bit>,
        /// Held high, so that a ULX3S's ESP32 boots as usual.
        pub wifi_gpio0: Signal<Out, Bit>,

        /// The button, brought onto the clock.
        pressed: Register = Register::new(2),
        /// Clocks since power-up or the button, up to 128.
        age: Register = Register::new(8),
        /// High for the first 128 clocks.
        rst: Signal<Local, Bit>,
        receiver: Receiver = Receiver::new(bus, clocks_per_bit),
        executor: Executor = Executor::new(core, bus),
        sender: Sender = Sender::new(clocks_per_bit),
    }
}

impl Logic for Board {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clk, pressed, age);
        clock!(self, clk, receiver, executor, sender);
        self.wifi_gpio0.next = true;
        self.pressed.d.next = (self.pressed.q.val() << 1) | (!self.reset_n.val()).to_bits();
        self.rst.next = !self.age.q.val().get_bit(7);
        self.age.d.next = self.age.q.val() + self.rst.val().to_bits();
        if self.pressed.q.val().get_bit(1) {
            self.age.d.next = 0;
        }

        self.receiver.rst.next = self.rst.val();
        self.receiver.line.next = self.uart_rx.val();
        self.receiver.take.next = self.executor.takes.val();
        self.executor.rst.next = self.rst.val();
        self.executor.request.next = self.receiver.byte.val();
        self.executor.has_request.next = self.receiver.valid.val();
        self.executor.sent.next = self.sender.taken.val();
        self.sender.rst.next = self.rst.val();
        self.sender.byte.next = self.executor.reply.val();
        self.sender.valid.next = self.executor.has_reply.val();
        self.sender.ends.next = self.executor.ends.val();
        self.uart_tx.next = self.sender.line.val();
    }
}
