//! The system on a chip of `examples/soc`, with the real driver on a simulated PicoRV32.

use glyphwalk::forest::Choice;

use crate::bench::Bench;
use crate::ensembles::Ensemble;

const EXAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/soc");

fn command(arguments: &str) -> String {
    format!("GLYPHWALK='{}' python3 -B '{EXAMPLE}/soc.py' {arguments}", env!("CARGO_BIN_EXE_glyphwalk"))
}

/// What the example reports.
fn run(bench: &Bench, arguments: &str) -> serde_json::Value {
    serde_json::from_str(&bench.shell(&command(&format!("{arguments} --json")))).unwrap()
}

#[test]
fn the_cpu_and_the_core_agree_with_software_on_glyphs() {
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/manual/version-1");
    let bench = Bench::new(&glyphwalk::Model::load(format!("{stored}/pictures.gwm")).unwrap());
    let report = run(&bench, &format!("m.gwm '{stored}/digits.csv' --table ram --bus axi-lite"));
    assert_eq!(report["mismatches"], 0);
    assert!(report["samples"].as_u64().unwrap() > 10, "{report}");
}

#[test]
fn an_unrolled_regressor_fetches_its_rows_and_beats_the_cpu() {
    let plan =
        Ensemble { types: &["i6", "u7", "i8"], classes: 2, choice: Choice::Values, ..Ensemble::BOOSTED };
    let bench = Bench::new(&plan.model());
    let rows = plan.rows(300);
    bench.write(
        "rows.csv",
        &String::from_iter(rows.chunks(3).map(|row| format!("{},{},{}\n", row[0], row[1], row[2]))),
    );
    let report = run(&bench, "m.gwm rows.csv -o kept");
    assert_eq!([&report["samples"], &report["mismatches"]], [300, 0]);
    assert!(report["speed_up"].as_f64().unwrap() > 16.0, "{report}");

    // Routing takes a minute, and is left to `bench/system.py`.
    bench.shell(&format!(
        "cd kept; iverilog -g2005 -DWISHBONE -DDMA -DULX3S -s board -o board '{EXAMPLE}/board.v' \
         '{EXAMPLE}/power_up.v' soc.v uart.v picorv32.v glyphwalk.v glyphwalk_wishbone.v"
    ));
    let (passed, log) = bench.try_shell(&command("m.gwm rows.csv rows.csv --limit 600 --board icebreaker"));
    assert!(!passed && log.contains("KiB of RAM, and the icebreaker has 13"), "{log}");
}

#[test]
fn the_system_has_the_pins_of_every_board() {
    let bench = Bench::new(&crate::buses::tiny().model());
    let pins =
        |text: &str| Vec::from_iter(text.lines().filter(|line| !line.starts_with('#')).map(str::to_owned));
    for (board, kind) in [("icebreaker", "pcf"), ("ulx3s", "lpf"), ("ulx3s-v3.1.6", "lpf")] {
        bench.run(&format!("gen -m m.gwm -o {board} --board {board}"));
        let script = format!("import steps; print(steps.pins_of(steps.BOARDS['{board}']), end='')");
        let own = bench.shell(&format!("PYTHONPATH='{EXAMPLE}' python3 -B -c \"{script}\""));
        assert_eq!(pins(&own), pins(&bench.read(&format!("{board}/glyphwalk.{kind}"))), "{board}");
    }
}
