use crate::parts::*;

/// The core's own module, so that a board runs the very file that was verified. Only Verilog simulates it.
#[derive(LogicBlock)]
pub(super) struct Instance {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub in_data: Bus<In, Wide>,
    pub in_valid: Signal<In, Bit>,
    pub in_last: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub out_data: Bus<Out>,
    pub out_valid: Signal<Out, Bit>,
    pub out_last: Signal<Out, Bit>,
    pub out_ready: Signal<In, Bit>,
    pub psel: Signal<In, Bit>,
    pub penable: Signal<In, Bit>,
    pub pwrite: Signal<In, Bit>,
    pub paddr: Bus<In>,
    pub pwdata: Bus<In>,
    pub prdata: Bus<Out>,
    pub pready: Signal<Out, Bit>,
    name: Plain<String>,
}

impl Instance {
    pub fn new(name: &str, sizes: &Sizes) -> Self {
        Self {
            clock: Signal::default(),
            reset: Signal::default(),
            in_data: Bus::new(sizes.bus_width),
            in_valid: Signal::default(),
            in_last: Signal::default(),
            in_ready: Signal::default(),
            out_data: Bus::new(32),
            out_valid: Signal::default(),
            out_last: Signal::default(),
            out_ready: Signal::default(),
            psel: Signal::default(),
            penable: Signal::default(),
            pwrite: Signal::default(),
            paddr: Bus::new(6),
            pwdata: Bus::new(32),
            prdata: Bus::new(32),
            pready: Signal::default(),
            name: Plain(name.into()),
        }
    }
}

impl Logic for Instance {
    fn update(&mut self) {}

    fn connect(&mut self) {
        for flag in [&mut self.in_ready, &mut self.out_valid, &mut self.out_last, &mut self.pready] {
            flag.connect();
        }
        self.out_data.connect();
        self.prdata.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom(format!(
            "\
// The host checks a load by the table's checksum, and has no need of pslverr.
wire #unused_error;
{} core (
    .clk(#clock), .rst(#reset),
    .s_axis_tdata(#in_data), .s_axis_tlast(#in_last),
    .s_axis_tvalid(#in_valid), .s_axis_tready(#in_ready),
    .m_axis_tdata(#out_data), .m_axis_tlast(#out_last),
    .m_axis_tvalid(#out_valid), .m_axis_tready(#out_ready),
    .s_apb_psel(#psel), .s_apb_penable(#penable), .s_apb_pwrite(#pwrite),
    .s_apb_paddr(#paddr), .s_apb_pwdata(#pwdata), .s_apb_prdata(#prdata),
    .s_apb_pready(#pready), .s_apb_pslverr(#unused_error)
);",
            self.name.0
        ))
    }
}
