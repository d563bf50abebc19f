//! The scanner of `examples/scanner`, on a few synthetic lines.

use std::path::Path;

use glyphwalk::{Grey, Model};
use glyphwalk_image::png_of;
use glyphwalk_train::{Font, Typewriter};
use serde_json::Value;

use crate::bench::{Bench, LINT};

const EXAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/examples");
const LETTER: &str = "\
The parcel came on Friday, and every jar was whole.
We have put the six largest by the kitchen window,
where they catch the sun.

    Plums      24 jars
";

fn trained() -> Bench {
    let bench = Bench::new(&crate::buses::tiny().model());
    crate::common::write_font(bench.path());
    bench.run("train --font mono.ttf --trees 5 --nodes 600 -o mono.gwm");
    bench
}

fn typed(text: &str) -> Grey {
    Typewriter::new(Font::bundled(), 1).type_page(text, 1)
}

/// Scans a page, and gives the exit status, the standard output and the standard error.
fn scan(bench: &Bench, model: &str, page: &Grey, options: &str) -> (String, String, String) {
    let example = Path::new(env!("CARGO_BIN_EXE_glyphwalk")).with_file_name("examples/scanner");
    assert!(example.exists(), "run `cargo build --workspace --example scanner` first");
    std::fs::write(bench.file("page.png"), png_of(page)).unwrap();
    let status = bench.shell(&format!(
        "SCANNER_EXAMPLE='{}' python3 -B '{EXAMPLES}/scanner/scan.py' {model} page.png --json {options} \
         > out 2> errors && printf 0 || printf $?",
        example.display()
    ));
    (status, bench.read("out"), bench.read("errors"))
}

fn report(bench: &Bench, page: &Grey, options: &str) -> Value {
    let (status, out, errors) = scan(bench, "mono.gwm", page, options);
    assert_eq!(status, "0", "{out}\n{errors}");
    serde_json::from_str(&out).unwrap()
}

/// The page sloping by a degree and a half, on paper that darkens to the right, with a black border at its left.
fn badly_scanned(page: &Grey) -> Grey {
    let (margin, fall) = (80, page.width() / 38);
    Grey::from_fn(page.width() + margin, page.height() + fall, |x, y| {
        let row = y.saturating_sub(x / 38).min(page.height() - 1);
        let level = usize::from(page.at(x.saturating_sub(margin), row));
        if x < margin / 2 { 10 } else { (level * (3 * page.width() - x) / (4 * page.width())) as u8 }
    })
}

#[test]
fn the_scanner_reads_a_sloping_page_and_says_when_it_falls_behind() {
    let bench = trained();
    let read = report(&bench, &badly_scanned(&typed(LETTER)), "-o kept");
    let text = read["text"].as_str().unwrap();
    let margin = text.len() - text.trim_start().len();
    let lines = Vec::from_iter(text.lines().map(|line| &line[margin..]));
    assert_eq!(lines, Vec::from_iter(LETTER.lines().filter(|line| !line.is_empty())), "{read}");
    assert!(read["mismatches"] == 0 && read["late"] == false, "{read}");
    assert!(read["glyphs"].as_u64().unwrap() >= 113 && read["speed_up"].as_f64().unwrap() > 5.0, "{read}");
    assert!(read["ram_bytes"].as_u64().unwrap() <= 64 << 10, "{read}");

    // Routing takes minutes, and is left to `bench/scanner.py`.
    bench.shell(&format!(
        "cd kept; {LINT} front_end.v; iverilog -g2005 -s board -o board '{EXAMPLES}/scanner/board.v' \
         '{EXAMPLES}/soc/power_up.v' scanner.v uart.v picorv32.v front_end.v glyphwalk.v"
    ));

    // With no pause between its rows, a full page outruns the firmware.
    let full = typed(&format!("{}\n", LETTER.lines().next().unwrap()).repeat(40));
    let (status, out, errors) = scan(&bench, "mono.gwm", &full, &format!("--row-clocks {}", full.width()));
    assert!(status == "1" && errors.contains("fell behind the scanner"), "{out}\n{errors}");
    assert_eq!(serde_json::from_str::<Value>(&out).unwrap()["late"], true);
}

#[test]
fn the_interpreter_counts_the_clocks_of_the_cpus_verilog() {
    let (bench, page) = (trained(), typed("Six quick jars."));
    let [interpreted, simulated] =
        ["", "--cpu-verilog"].map(|how| report(&bench, &page, &format!("--row-clocks 4000 {how}")));
    assert_eq!(simulated["text"].as_str().unwrap().trim(), "Six quick jars.");
    // They differ by the CPU's start, and by the end of its last store.
    let [interpreted, simulated] = [interpreted, simulated].map(|read| read["cpu_cycles"].as_u64().unwrap());
    assert!(interpreted.abs_diff(simulated) < 10, "{interpreted} against {simulated}");
}

#[test]
fn the_scanner_refuses_what_it_cannot_read() {
    let bench = Bench::new(&crate::buses::tiny().model());
    Model::builtin().save(bench.file("builtin.gwm")).unwrap();
    for (model, width, cause) in [
        ("m.gwm", 100, "m.gwm: this model does not read typed pages"),
        (
            "builtin.gwm",
            4081,
            "page.png: the page is 4081×20, and the scanner takes 16 to 4080 pixels across",
        ),
    ] {
        let (status, _, errors) = scan(&bench, model, &Grey::filled(width, 20, 255), "");
        assert!(status == "2" && errors.contains(cause), "{errors}");
    }
}
