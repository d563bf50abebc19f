//! Draws the timing diagrams of `docs/buses.md` from a core's own testbench, and checks that the page has them.

use glyphwalk_hdl::bus::map::REGISTERS;

use crate::bench::Bench;
use crate::buses::tiny;

/// The characters that one clock takes.
const CLOCK: usize = 8;

/// Each signal, and for one of several bits the condition under which it means something.
type Signals = [(&'static str, Option<&'static str>)];

const WISHBONE: &Signals = &[
    ("s_wb_stb", None),
    ("s_wb_we", None),
    ("s_wb_adr", Some("core.s_wb_stb")),
    ("s_wb_ack", None),
    ("s_wb_dat_r", Some("core.s_wb_ack && !core.s_wb_we")),
];
const AXI_LITE: &Signals = &[
    ("s_axi_arvalid", None),
    ("s_axi_araddr", Some("core.s_axi_arvalid")),
    ("s_axi_arready", None),
    ("s_axi_rvalid", None),
    ("s_axi_rdata", Some("core.s_axi_rvalid")),
    ("s_axi_awvalid", None),
    ("s_axi_awaddr", Some("core.s_axi_awvalid")),
    ("s_axi_wvalid", None),
    ("s_axi_awready", None),
    ("s_axi_wready", None),
    ("s_axi_bvalid", None),
];

/// The read of STATUS that shows room, and the writes that follow it. An access takes `access` clocks.
fn draw(bus: &str, signals: &Signals, access: usize, accesses: usize) -> String {
    let bench = Bench::new(&tiny().model());
    bench.run(&format!("gen -m m.gwm -o . --bus {bus}"));
    let value =
        |&(name, valid): &(&str, Option<&str>)| format!(", {} ? core.{name} : -64'sd1", valid.unwrap_or("1"));
    let watcher = format!(
        "module watcher; always @(posedge glyphwalk_tb.clk) begin\n$display(\"%0d{}\", core.write{});\n\
         if ($time > 500) $finish;\nend endmodule\n",
        " %0d".repeat(signals.len()),
        String::from_iter(signals.iter().map(value))
    );
    bench.write("watcher.v", &watcher.replace("core.", "glyphwalk_tb.core."));
    let log = bench.shell("iverilog -g2005 -o tb glyphwalk*.v watcher.v; vvp tb");
    let clocks = Vec::from_iter(
        log.lines().map(|line| Vec::from_iter(line.split(' ').map(|value| value.parse::<u32>().ok()))),
    );
    let first_write = clocks.iter().position(|clock| clock[0] == Some(1)).unwrap();
    let clocks = &clocks[first_write - access..][..access * accesses];

    let mut lines = vec![format!("{:14}{}", "clk", "/‾‾‾\\___".repeat(clocks.len()))];
    for (column, &(name, valid)) in (1..).zip(signals) {
        let values = Vec::from_iter(clocks.iter().map(|clock| clock[column]));
        let mut line = format!("{name:14}");
        for (index, run) in values.chunk_by(PartialEq::eq).enumerate() {
            let rest = CLOCK * run.len() - 1;
            line += &match (valid, run[0]) {
                (None, Some(1)) => ["‾", "/"][index.min(1)].to_owned() + &"‾".repeat(rest),
                (None, _) => ["_", "\\"][index.min(1)].to_owned() + &"_".repeat(rest),
                (_, None) => ".".repeat(rest + 1),
                (_, Some(value)) if name.ends_with("addr") => {
                    format!("|{:rest$}", REGISTERS[value as usize / 4])
                }
                (_, Some(value)) if name.ends_with("adr") => format!("|{:rest$}", REGISTERS[value as usize]),
                (_, Some(value)) => format!("|{value:<#rest$x}"),
            };
        }
        lines.push(line.trim_end().into());
    }
    lines.join("\n")
}

#[test]
fn the_timing_diagrams_are_those_of_a_simulation() {
    let page = include_str!("../../docs/buses.md");
    let diagrams = [draw("wishbone", WISHBONE, 2, 4), draw("axi-lite", AXI_LITE, 3, 3)];
    let shown = diagrams.join("\n\n");
    assert!(diagrams.iter().all(|diagram| page.contains(diagram)), "docs/buses.md should show\n{shown}\n");
}
