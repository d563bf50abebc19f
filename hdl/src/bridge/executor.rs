use super::SampleBus;
use super::instance::Instance;
use super::step::Step;
use crate::parts::*;
use crate::protocol::link;
use rust_hdl_widgets::dff::DFF;

circuit! {
    fn new(core: &str, bus: SampleBus) {}

    /// Runs one request at a time on the core, which is far quicker than the line.
    pub(super) struct Executor {
        pub clock: Signal<In, Clock>,
        /// Synchronous, active high.
        pub rst: Signal<In, Bit>,
        /// The next byte of a checked request.
        pub request: Bus<In> = Bus::new(8),
        /// There is one.
        pub has_request: Signal<In, Bit>,
        /// It is taken.
        pub takes: Signal<Out, Bit>,
        /// A byte of the reply.
        pub reply: Bus<Out> = Bus::new(8),
        /// It is on offer.
        pub has_reply: Signal<Out, Bit>,
        /// What is on offer is not a byte, but the reply's end.
        pub ends: Signal<Out, Bit>,
        /// It is taken.
        pub sent: Signal<In, Bit>,

        /// Where the request has got to.
        step: DFF<Step>,
        /// The bytes of this step so far.
        count: Register = Register::new(bits_for(bus.sample_bytes + 1).max(2)),
        /// The request's first byte.
        command: Register = Register::new(8),
        /// A word of the frame, gathered a byte at a time.
        word: Register<Wide> = Register::new(bus.width),
        /// A register's value on its way in, and each word of a reply on its way out.
        value: Register = Register::new(32),
        /// It ends the reply.
        is_last_value: Flag,
        /// The command's bit that marks a frame.
        frame_command: Param = param(link::FRAME.into()),
        /// The command's bit that marks a write.
        write_command: Param = param(link::WRITE.into()),
        core: Instance = Instance::new(core, bus),
        wide_request: Bus<Local, Wide> = Bus::new(8),
        is_fourth_byte: Signal<Local, Bit>,
        frame_bytes: Param = param(bus.sample_bytes),
        last_bus_byte: Param = param(bus.width / 8 - 1),
    }
}

impl Logic for Executor {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, count, command, word, value, is_last_value);
        clock!(self, clock, core);
        self.core.rst.next = self.rst.val();
        self.core.s_axis_tdata.next = self.word.q.val();
        self.core.s_axis_tvalid.next = self.step.q.val() == Step::OfferWord;
        self.core.s_axis_tlast.next = self.count.q.val() == self.frame_bytes.val();
        self.core.m_axis_tready.next = self.step.q.val() == Step::AwaitResult;
        self.core.s_apb_penable.next = self.step.q.val() == Step::AccessRegister;
        self.core.s_apb_psel.next =
            self.step.q.val() == Step::SelectRegister || self.step.q.val() == Step::AccessRegister;
        self.core.s_apb_pwrite.next = self.command.q.val() & self.write_command.val() != 0;
        self.core.s_apb_paddr.next = self.command.q.val() << 2;
        self.core.s_apb_pwdata.next = self.value.q.val();

        self.wide_request.next = self.request.val().into();
        self.is_fourth_byte.next = self.count.q.val() & 3 == 3;
        self.ends.next = self.step.q.val() == Step::Close;
        self.has_reply.next = self.step.q.val() == Step::SendWord || self.ends.val();
        self.reply.next = self.value.q.val();
        self.takes.next = false;
        if self.step.q.val() == Step::Header {
            self.reply.next = self.request.val();
            self.has_reply.next = self.has_request.val();
            self.takes.next = self.sent.val();
            if self.count.q.val() == 0 {
                self.command.d.next = self.request.val();
            }
            self.count.d.next = self.count.q.val() + self.sent.val().to_bits();
            if self.sent.val() && self.is_fourth_byte.val() {
                self.count.d.next = 0;
                self.step.d.next = Step::Payload;
            }
        } else if self.step.q.val() == Step::Payload && self.has_request.val() {
            self.takes.next = true;
            self.count.d.next = self.count.q.val() + 1;
            self.value.d.next = (self.request.val() << 24) | (self.value.q.val() >> 8);
            self.word.d.next =
                (self.wide_request.val() << (self.last_bus_byte.val() << 3)) | (self.word.q.val() >> 8);
            if self.command.q.val() & self.frame_command.val() == 0 {
                if self.is_fourth_byte.val() {
                    self.step.d.next = Step::SelectRegister;
                }
            } else if self.count.q.val() & self.last_bus_byte.val() == self.last_bus_byte.val() {
                self.step.d.next = Step::OfferWord;
            }
        } else if self.step.q.val() == Step::OfferWord && self.core.s_axis_tready.val() {
            self.step.d.next = Step::Payload;
            if self.count.q.val() == self.frame_bytes.val() {
                self.count.d.next = 0;
                self.step.d.next = Step::AwaitResult;
            }
        } else if self.step.q.val() == Step::SelectRegister {
            self.step.d.next = Step::AccessRegister;
        } else if self.step.q.val() == Step::AccessRegister && self.core.s_apb_pready.val() {
            self.value.d.next = self.core.s_apb_prdata.val();
            self.is_last_value.d.next = true;
            self.step.d.next = Step::SendWord;
        } else if self.step.q.val() == Step::AwaitResult && self.core.m_axis_tvalid.val() {
            self.value.d.next = self.core.m_axis_tdata.val();
            self.is_last_value.d.next = self.core.m_axis_tlast.val();
            self.step.d.next = Step::SendWord;
        } else if self.step.q.val() == Step::SendWord && self.sent.val() {
            self.count.d.next = self.count.q.val() + 1;
            self.value.d.next = (self.request.val() << 24) | (self.value.q.val() >> 8);
            if self.is_fourth_byte.val() && self.is_last_value.q.val() {
                self.step.d.next = Step::Close;
            } else if self.is_fourth_byte.val() {
                self.step.d.next = Step::AwaitResult;
            }
        }
        if self.rst.val() || self.ends.val() && self.sent.val() {
            self.step.d.next = Step::Header;
            self.count.d.next = 0;
        }
    }
}
