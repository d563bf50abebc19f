//! `--user-bits`, and what the datasheet says of the samples in flight.

use glyphwalk::Model;

use crate::bench::{Bench, LINT, TESTBENCH};
use crate::ensembles::Ensemble;
use crate::models::Plan;

/// Each kind of core.
fn cores() -> Vec<(Model, &'static str)> {
    let (pixels, rows) = (Plan::small().model(), Ensemble::SMALL.model());
    let of_pixels = [
        "",
        "--lanes 3 --bus-width row",
        "--vote core",
        "--backend unrolled",
        "--backend unrolled --vote core",
    ];
    let of_rows = [
        "--bus-width 8",
        "--lanes 2 --scores",
        "--backend unrolled --bus-width 8",
        "--backend unrolled --stage-depth 99",
    ];
    let cores = of_pixels.map(|options| (pixels.clone(), options));
    cores.into_iter().chain(of_rows.map(|options| (rows.clone(), options))).collect()
}

fn number_after(text: &str, words: &str) -> usize {
    let rest = text.split(words).nth(1).unwrap_or_else(|| panic!("no {words:?} in {text}"));
    rest.split(|c: char| !c.is_ascii_digit()).next().unwrap().parse().unwrap()
}

#[test]
fn the_bits_stay_with_their_sample_in_a_full_core_which_holds_what_its_datasheet_says() {
    for (model, options) in cores() {
        let bench = Bench::new(&model);
        bench.run(&format!("gen -m m.gwm -o . --user-bits 70 {options}"));
        assert_eq!(bench.shell(&format!("{LINT} glyphwalk.v")), "", "{options}");
        let manifest: serde_json::Value = serde_json::from_str(&bench.read("glyphwalk.json")).unwrap();
        let [bits, width] =
            ["input_bits", "bus_width"].map(|key| manifest["interface"][key].as_u64().unwrap());
        let stated = number_after(&bench.read("glyphwalk.md"), "Samples in flight: at most ");
        bench.write("in_flight.v", include_str!("in_flight.v"));
        let [whole, misframed] = [0, 3].map(|misframed| {
            let log = bench.shell(&format!(
                "iverilog -g2005 -DBUS_WIDTH={width} -DBEATS={} -DMISFRAMED={misframed} -o tb in_flight.v glyphwalk.v; vvp tb",
                bits.div_ceil(width)
            ));
            assert_eq!(number_after(&log, "took "), number_after(&log, "answered "), "{options}");
            number_after(&log, "took ")
        });
        assert!(
            whole.max(misframed) <= stated && whole > 0,
            "{options}: {whole} and {misframed}, of {stated}"
        );
        if options.ends_with("99") {
            assert_eq!(whole, stated);
        }
    }
}

#[test]
fn verify_and_the_testbench_check_the_bits() {
    let bench = Bench::new(&Ensemble::SMALL.model());
    for options in ["--user-bits 1 --table ram", "--user-bits 33 --backend unrolled --stage-depth 99"] {
        bench.run(&format!("gen -m m.gwm -o . {options}"));
        assert!(bench.shell(TESTBENCH).contains("PASS"), "{options}");
    }
    bench.run("verify -m m.gwm --rtl . --rows 300");
    bench.replace("glyphwalk.v", "ring[ahead]", "ring[first]");
    assert!(bench.expect(1, "verify -m m.gwm --rtl . --rows 300").1.contains("another tuser"));
    assert!(bench.try_shell(TESTBENCH).1.contains("FAIL: the tuser"));
}

#[test]
fn a_core_has_no_such_ports_unless_asked_and_refuses_what_cannot_work() {
    let bench = Bench::new(&Ensemble::SMALL.model());
    bench.run("gen -m m.gwm -o .");
    assert!(!bench.read("glyphwalk.v").contains("tuser"));
    for (options, words) in
        [("8 --bus wishbone", "hide"), ("8 --board ulx3s", "hide"), ("1025", "at most 1024")]
    {
        assert!(bench.expect(2, &format!("gen -m m.gwm -o . --user-bits {options}")).1.contains(words));
    }
}

#[test]
fn synth_gives_the_latency_of_the_datasheet() {
    let bench = Bench::new(&Ensemble::SMALL.model());
    let options = "-m m.gwm --backend unrolled --bus-width 8";
    bench.run(&format!("gen {options} -o ."));
    let stated = number_after(&bench.read("glyphwalk.md"), "A result is offered ");
    assert_eq!(bench.json(0, &format!("synth {options} --device hx8k --no-route"))["latency_cycles"], stated);
}
