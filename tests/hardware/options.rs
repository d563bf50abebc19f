//! Each option works with each back end, in every file that `gen` writes.

use crate::bench::Bench;
use crate::ensembles::Ensemble;
use crate::models::Plan;

const FUSESOC: &str = "XDG_CACHE_HOME=$PWD XDG_DATA_HOME=$PWD fusesoc --cores-root rtl run --target";

#[test]
fn fusesoc_lints_and_tests_each_kind_of_core() {
    let (pixels, rows) = (Plan { nodes: vec![5; 3], ..Plan::small() }.model(), Ensemble::SMALL.model());
    for (model, options, section) in [
        (&pixels, "", "## Latency"),
        (&pixels, "--vote core --bus-width row --lanes 2", "## The vote"),
        (&pixels, "--backend unrolled --vote core --bus wishbone --dma", "## The vote"),
        (&rows, "--scores --bus axi-lite --table ram", "the total for"),
        (&rows, "--backend unrolled --bus-width row --stage-depth 2", "About 2 levels"),
    ] {
        let bench = Bench::new(model);
        bench.run(&format!("gen -m m.gwm -o rtl --name digits {options}"));
        assert!(bench.shell(&format!("{FUSESOC} sim digits")).contains("PASS"), "{options}");
        bench.shell(&format!("{FUSESOC} lint digits"));
        let sheet = bench.read("rtl/digits.md");
        assert!(sheet.contains(section) && !sheet.contains("{{"), "{options}\n{sheet}");
        assert_eq!(sheet.contains("ixel"), !model.is_quantized(), "{options}\n{sheet}");
    }
}

/// A VHDL design that has a module's ports, as Yosys reads them from the Verilog, and passes each to the component.
fn vhdl_design(bench: &Bench, module: &str) -> (String, usize) {
    bench.shell(&format!("cd rtl; yosys -q -p 'read_verilog -lib {module}.v; write_json ../ports.json'"));
    let netlist: serde_json::Value = serde_json::from_str(&bench.read("ports.json")).unwrap();
    let ports = netlist["modules"][module]["ports"].as_object().unwrap();
    let declared = ports.iter().map(|(name, port)| {
        let mode = port["direction"].as_str().unwrap().trim_end_matches("put");
        match port["bits"].as_array().unwrap().len() {
            1 => format!("{name} : {mode} std_logic"),
            bits => format!("{name} : {mode} std_logic_vector({} downto 0)", bits - 1),
        }
    });
    let design = format!(
        "library ieee; use ieee.std_logic_1164.all; use work.digits_pkg.all;
         entity design is port ({}); end;
         architecture wired of design is begin core : {module} port map ({}); end;",
        Vec::from_iter(declared).join("; "),
        Vec::from_iter(ports.keys().map(|name| format!("{name} => {name}"))).join(", ")
    );
    (design, ports.len())
}

#[test]
fn ghdl_finds_every_port_of_the_verilog_in_the_vhdl_package() {
    let (pixels, rows) = (Plan { nodes: vec![5; 3], ..Plan::small() }.model(), Ensemble::SMALL.model());
    let screen =
        glyphwalk::Model::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/manual/version-3/screen.gwm"))
            .unwrap();
    for (model, options, wrapper) in [
        (&pixels, "--vote core --user-bits 5", None),
        (&pixels, "--table ram --board icebreaker", None),
        (&pixels, "--bus wishbone --dma", Some("digits_wishbone")),
        (&rows, "--scores --bus axi-lite --table ram --dma", Some("digits_axi_lite")),
        (&rows, "--backend unrolled --bus-width row --user-bits 1", None),
        (&screen, "--video 64x64 --bus axi-lite", Some("digits_axi_lite")),
    ] {
        let bench = Bench::new(model);
        bench.run(&format!("gen -m m.gwm -o rtl --name digits --vhdl {options}"));
        let (package, mut ports) = (bench.read("rtl/digits_pkg.vhd"), 0);
        for module in ["digits"].into_iter().chain(wrapper) {
            let (design, own_ports) = vhdl_design(&bench, module);
            bench.write("design.vhd", &design);
            bench.shell("for year in 93 08; do ghdl -a --std=$year -Werror -Wno-binding rtl/digits_pkg.vhd design.vhd; done");
            ports += own_ports;
        }
        assert_eq!(package.matches(" std_logic").count(), ports, "{options}");
        let has_rom = bench.read("rtl/digits.v").contains("parameter NODES_FILE");
        assert_eq!(package.contains(" : string := \"digits_nodes.hex\""), has_rom, "{package}");
        bench.run("gen -m m.gwm -o rtl --name digits");
        assert!(!bench.file("rtl/digits_pkg.vhd").exists());
    }
    for name in ["Signal", "two__bars", "bar_"] {
        let (_, error) = Bench::new(&rows).expect(2, &format!("gen -m m.gwm -o rtl --vhdl --name {name}"));
        assert!(error.contains("cannot name a component in VHDL"), "{error}");
    }
}
