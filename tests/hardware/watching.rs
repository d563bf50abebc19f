//! What `synth` tells while its tools run, and how they are stopped. A script stands in for nextpnr.

use std::process::{Command, Stdio};
use std::time::Duration;

use crate::bench::Bench;
use crate::common;
use crate::ensembles::Ensemble;

const ROUTING: &str = "echo $$ > \"$0.pid\"; echo 'Info: Routing 900 arcs.' >&2
    row() { echo \"Info: $1 |  1  1 |  1  1 |  $2|  0.10  0.10|\" >&2; }";

fn synth_with_router(script: &str) -> (Bench, Command) {
    let bench = Bench::new(&Ensemble { trees: 2, ..Ensemble::USUAL }.model());
    bench.write("nextpnr-ice40", &format!("#!/bin/sh\n{ROUTING}\n{script}\n"));
    bench.shell("chmod +x nextpnr-ice40");
    let mut command = common::glyphwalk(bench.path());
    command.args(
        "synth -m m.gwm --backend unrolled --bus-width row --device hx8k --glyphs 10 -o out".split(' '),
    );
    command.env("PATH", format!("{}:{}", bench.path().display(), std::env::var("PATH").unwrap()));
    (bench, command)
}

fn router_is_running(bench: &Bench) -> bool {
    bench.try_shell("kill -0 $(cat nextpnr-ice40.pid)").0
}

#[test]
fn a_route_that_makes_no_headway_is_given_up_with_the_reason() {
    let (bench, mut synth) =
        synth_with_router("for tries in $(seq 200); do row ${tries}000 7; done; exec sleep 600");
    let output = synth.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1), "{errors}");
    for part in
        ["cannot be routed on the hx8k", "no headway: 7 of 900 arcs are left", "--seed", "log is in out"]
    {
        assert!(errors.contains(part), "{errors}");
    }
    assert!(bench.read("out/glyphwalk_nextpnr.log").contains("Info: 100000 |"));
    assert!(!router_is_running(&bench));
}

#[test]
fn a_silent_tool_is_shown_with_its_time_and_an_interrupt_stops_it_and_keeps_the_logs() {
    let (bench, mut synth) = synth_with_router("row 1000 321; exec sleep 600");
    let errors = std::fs::File::create(bench.file("errors")).unwrap();
    let mut child = synth.stdout(Stdio::null()).stderr(errors).spawn().unwrap();
    let is_shown = |line: &str| {
        line.starts_with("nextpnr-ice40, 0:")
            && !line.contains("0:00")
            && line.ends_with(": routing, with 321 of 900 arcs left")
    };
    while !bench.read("errors").lines().any(is_shown) {
        assert!(child.try_wait().unwrap().is_none(), "{}", bench.read("errors"));
        std::thread::sleep(Duration::from_millis(50));
    }
    // To the command alone, as a job's time limit sends it.
    bench.shell(&format!("kill -TERM {}", child.id()));
    assert!(!child.wait().unwrap().success());
    assert!(!router_is_running(&bench));
    assert!(bench.read("out/glyphwalk_yosys.log").contains("End of script"));
    assert!(bench.read("out/glyphwalk_nextpnr.log").contains("321|"));
}
