//! A bus master for simulation, which gives a wrapper the stream ports that every testbench drives.

use super::ports::{Port, Side, connect};
use super::{Wrapper, concatenate, slice, zeros};
use crate::fill;

const APB_PORTS: &str = "
    input  wire s_apb_psel,
    input  wire s_apb_penable,
    input  wire s_apb_pwrite,
    input  wire [5:0] s_apb_paddr,
    input  wire [31:0] s_apb_pwdata,
    output reg  [31:0] s_apb_prdata,
    output reg  s_apb_pready,
    output reg  s_apb_pslverr,";

const NO_APB: &str = "
    // The core has no table to load.
    wire s_apb_penable = 1'b0, s_apb_pwrite = 1'b0;
    wire [5:0] s_apb_paddr = 6'd0;
    wire [31:0] s_apb_pwdata = 32'd0;
    reg [31:0] s_apb_prdata;
    reg s_apb_pready, s_apb_pslverr;
";

impl Wrapper {
    /// The name and the Verilog of a module that has the core's ports, and reaches it through this wrapper.
    pub fn host(&self) -> (String, String) {
        let module = format!("{}_tb_host", self.name);
        let (slave, master) = (self.protocol.ports(Side::Slave), self.protocol.ports(Side::Master));
        // Both buses have a master's widths, and are named as the wrapper's ports are.
        let wires = ["s", "m"].into_iter().take(1 + usize::from(self.dma)).flat_map(|end| {
            master.iter().map(move |port| format!("    wire {:6} {end}{};", port.range(), &port.name[1..]))
        });
        let on = |end: &'static str| move |port: &Port| format!("{end}{}{}", &port.name[1..], port.range());
        let mut modules = vec![include_str!("host.v"), self.protocol.verilog(Side::Master)];
        modules.extend(self.dma.then(|| self.protocol.verilog(Side::Slave)));
        let memory =
            if self.dma { include_str!("host_memory.v") } else { "    assign memory_access = 1'b0;" };
        let text = fill(
            &modules.join("\n"),
            &[
                ("MEMORY", &memory.trim_end()),
                ("APB_PORTS", &if self.has_table { APB_PORTS } else { "" }),
                ("NO_APB", &if self.has_table { "" } else { NO_APB }),
                ("WIRES", &Vec::from_iter(wires).join("\n")),
                ("MASTER_WIRES", &connect(&master, on("s"))),
                ("MEMORY_WIRES", &connect(&slave, on("m"))),
                (
                    "WRAPPER_WIRES",
                    &connect(&self.bus_ports(), |port| format!("{}{}", port.name, port.range())),
                ),
                ("WRAPPER", &self.module()),
                ("BEATS", &self.beats()),
                ("UNPACKED", &self.unpacked()),
            ],
        );
        (module.clone(), self.file(&text, &module))
    }

    /// A sample's words, as an expression of its beats.
    fn unpacked(&self) -> String {
        let (mut parts, mut taken, mut end) = (Vec::new(), 0, 0);
        for run in self.runs() {
            parts.extend(zeros(run.at - end).into_iter().chain([slice("beats", taken, run.bits)]));
            (taken, end) = (taken + run.bits, run.at + run.bits);
        }
        concatenate(parts.into_iter().chain(zeros(32 * self.sample_words - end)))
    }
}
