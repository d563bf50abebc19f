use super::SampleBus;
use crate::parts::*;

circuit! {
    fn new(name: &str, bus: SampleBus) {}

    /// The core's own module, so that a board runs the very file that was verified. Only Verilog simulates it.
    pub(super) struct Instance {
        pub clock: Signal<In, Clock>,
        pub rst: Signal<In, Bit>,
        pub s_axis_tdata: Bus<In, Wide> = Bus::new(bus.width),
        pub s_axis_tvalid: Signal<In, Bit>,
        pub s_axis_tlast: Signal<In, Bit>,
        pub s_axis_tready: Signal<Out, Bit>,
        pub m_axis_tdata: Bus<Out> = Bus::new(32),
        pub m_axis_tvalid: Signal<Out, Bit>,
        pub m_axis_tlast: Signal<Out, Bit>,
        pub m_axis_tready: Signal<In, Bit>,
        pub s_apb_psel: Signal<In, Bit>,
        pub s_apb_penable: Signal<In, Bit>,
        pub s_apb_pwrite: Signal<In, Bit>,
        pub s_apb_paddr: Bus<In> = Bus::new(6),
        pub s_apb_pwdata: Bus<In> = Bus::new(32),
        pub s_apb_prdata: Bus<Out> = Bus::new(32),
        pub s_apb_pready: Signal<Out, Bit>,
        /// The host checks a load by the checksum, and has no need of this.
        pub s_apb_pslverr: Signal<Out, Bit>,

        source: Plain<Primitive> = Plain(Primitive::External(name.into())),
    }
}

impl Logic for Instance {
    fn update(&mut self) {}

    fn connect(&mut self) {
        for flag in
            [&mut self.s_axis_tready, &mut self.m_axis_tvalid, &mut self.m_axis_tlast, &mut self.s_apb_pready]
        {
            flag.connect();
        }
        self.m_axis_tdata.connect();
        self.s_apb_prdata.connect();
        self.s_apb_pslverr.connect();
    }
}
