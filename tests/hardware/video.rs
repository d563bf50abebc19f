//! The video core.

use crate::bench::{Bench, LINT};
use crate::screens::{PSF, TERMINUS, bench_with_screen};

/// With `s.gwm`, a small model of one of X's fonts.
fn small(font: &str, options: &str) -> Bench {
    let bench = Bench::new(&TERMINUS);
    bench.run(&format!(
        "train --font /usr/share/fonts/X11/misc/{font}.pcf.gz --glyphs 60 --nodes 80 {options} -o s.gwm"
    ));
    bench
}

/// Lints the core, runs its testbench as the testbench's head says, and verifies it.
fn check(bench: &Bench, model: &str, more: &str) -> serde_json::Value {
    bench.shell(&format!("{LINT} $(ls *.v | grep -v _tb)"));
    assert!(bench.shell("eval \"$(grep -o 'iverilog.*' glyphwalk_tb.v)\"").contains("PASS"));
    let report = bench.json(0, &format!("verify -m {model} --rtl . {more}"));
    assert_eq!([&report["mismatches"], &report["source_stalls"]], [0, 0]);
    report
}

#[test]
fn a_video_core_equals_software_and_its_proof_claims_only_the_handshakes() {
    let bench = bench_with_screen();
    bench.run("gen -m m.gwm -o . --video 352x100 --cell 8x16+4+2 --pixels-per-beat 2");
    let report = check(&bench, "m.gwm", "screen.png --prove");
    assert_eq!([&report["pictures"], &report["glyphs"]], [1, 43 * 6]);
    assert!(report["proved"].as_str().unwrap().ends_with("what they carry is only simulated"));
    assert_eq!(report["proof"]["left_to_simulation"][0], "that the characters are the model's");
    let coverage = &bench.json(0, "verify -m m.gwm --rtl . --glyphs 2000")["coverage"];
    assert!(coverage["reached"].as_f64().unwrap() > 0.95 * coverage["leaves"].as_f64().unwrap());
    let manifest: serde_json::Value = serde_json::from_str(&bench.read("glyphwalk.json")).unwrap();
    assert!(manifest["glyphwalk_core"] == 3 && manifest["classes"][0] == " ");
}

#[test]
fn video_cores_of_other_shapes_equal_software() {
    // The first has no clock to spare, and several lanes of several walkers. The last has one column.
    for (font, training, core) in [
        ("5x8", "--cell 5x8 --trees 3", "--video 200x50 --cell 5x8+3+1 --pixels-per-beat 4 --bus axi-lite"),
        ("9x15", "--cell 9x15 --trees 1 --charset 01", "--video 131x64 --cell 10x17+1+2 --bus wishbone"),
        ("10x20", "--cell 19x37 --trees 5 --charset 0123AB", "--video 20x80 --pixels-per-beat 2"),
    ] {
        let bench = small(font, training);
        bench.run(&format!("gen -m s.gwm -o . --c {core}"));
        let report = check(&bench, "s.gwm", "--glyphs 1000 --prove");
        assert_eq!(report["checks"].to_string().contains("on other grids"), core.contains("--bus"));
        bench.write("main.c", "#include \"glyphwalk_video.h\"\nint main(void) { return *glyphwalk_label(GLYPHWALK_EMPTY) != ' '; }\n");
        bench.shell("cc -std=c99 -Wall -Wextra -Werror main.c -o main; ./main");
    }
}

#[test]
fn faults_in_a_video_core_are_found() {
    let bench = small("6x10", "--cell 6x10 --charset 0123");
    bench.run("gen -m s.gwm -o . --video 120x40 --pixels-per-beat 2");
    let sound = bench.read("glyphwalk.v");
    for (old, new, failing) in [
        ("assign has_room = waiting != MOST_WAITING", "assign has_room = !busy", &["without stalls"][..]),
        ("assign guarded = cutter_guarded", "assign guarded = 1'b0", &["under random stalls"]),
        ("is_top || length == row_beats", "1'b1", &["after malformed pictures and resets"]),
        (".ready(m_axis_tready)", ".ready(1'b1)", &["under random stalls", "in its handshakes, by proof"]),
    ] {
        bench.write("glyphwalk.v", &sound);
        bench.replace("glyphwalk.v", old, new);
        let report = bench.json(1, "verify -m s.gwm --rtl . --glyphs 1000 --prove");
        let failed = |name: &&str| {
            report["checks"]
                .as_array()
                .unwrap()
                .iter()
                .any(|check| check["name"] == *name && !check["failure"].is_null())
        };
        assert!(failing.iter().all(failed), "{new}: {report}");
    }
    bench.write("glyphwalk.v", &sound);
    let templates = bench.read("glyphwalk_templates.hex");
    bench.write("glyphwalk_templates.hex", &(templates[..4].to_owned() + &templates[..templates.len() - 4]));
    let log = bench.expect(1, "verify -m s.gwm --rtl . --glyphs 1000 --waveform wrong.vcd");
    assert!(log.0.contains("FAILED       in the table's file") && log.1.contains("software: 0x"), "{log:?}");
    assert!(bench.read("wrong.vcd").contains("m_axis_tuser"));
}

#[test]
fn a_video_cores_registers_read_back_and_refuse_what_it_cannot_keep_up_with() {
    let bench = small("6x10", "--cell 6x10 --charset 0123");
    bench.run("gen -m s.gwm -o . --video 120x40 --cell 7x11+3+2 --pixels-per-beat 2 --bus wishbone");
    bench.write("bench.v", include_str!("video_registers.v"));
    assert!(
        bench.shell("iverilog -o bench bench.v glyphwalk_wishbone.v glyphwalk.v; vvp bench").contains("PASS")
    );
}

#[test]
fn synth_gives_a_video_cores_pixels_a_second() {
    let bench = small("5x8", "--cell 5x8 --charset 01 --trees 1");
    let report = bench.json(0, "synth -m s.gwm --video 80x32 --pixels-per-beat 2 --device hx8k");
    let (rate, clock) = (report["pixels_per_second"].as_f64().unwrap(), report["fmax_mhz"].as_f64().unwrap());
    assert!(clock > 20.0 && (rate - 2e6 * clock).abs() < 1.0, "{report}");
    assert_eq!(report["cycles_per_glyph"], 20.0);
    let refusal = bench.expect(1, "synth -m s.gwm --video 4096x2160 --device up5k").1;
    assert!(refusal.contains("does not fit") && refusal.contains("x2160"), "{refusal}");
}

#[test]
fn what_cannot_be_a_video_core_is_refused_with_the_reason() {
    let bench = bench_with_screen();
    bench.run("train --font /usr/share/fonts/X11/misc/5x7.pcf.gz --cell 5x7 --charset 01 -o s.gwm");
    for (line, reason) in [
        ("gen -o rtl --video 640x480", "train --font FILE --cell WxH"),
        ("gen -o rtl -m m.gwm --cell 8x16", "add --video"),
        ("gen -o rtl -m m.gwm --video 640x480 --user-bits 4", "its own tuser"),
        ("gen -o rtl -m m.gwm --video 640x480 --cell 8x14", "cells of 8x16"),
        ("gen -o rtl -m m.gwm --video 640x480 --cell 8x16+636+0", "no whole cell"),
        ("gen -o rtl -m m.gwm --video 640x480 --pixels-per-beat 3", "1, 2 or 4"),
        ("gen -o rtl -m m.gwm --video 642x480 --pixels-per-beat 4", "whole beats"),
        ("gen -o rtl -m m.gwm --video 9999x480", "at most 4096x4096"),
        ("verify screen.png -m m.gwm --video 320x200", "at most 320x200"),
        ("read screen.png --cell 8x16", "train --font FILE --cell WxH"),
        ("read screen.png -m m.gwm --cell 8x16+4", "8x16+4+2"),
        ("read screen.png -m m.gwm --engine rtl", "soft and verilator"),
        (&format!("train --font {PSF} --cell 40x80 -o big.gwm"), "from 5x5 to 32x64"),
        (&format!("train --font {PSF} --cell 8x16 --quality worn -o big.gwm"), "with --cell"),
    ] {
        let refusal = bench.expect(2, line).1;
        assert!(refusal.contains(reason), "{line}: {refusal}");
    }
    let refusal = bench.try_shell(&format!(
        "{} gen -o rtl -m s.gwm --video 640x480 --pixels-per-beat 4",
        env!("CARGO_BIN_EXE_glyphwalk")
    ));
    assert!(!refusal.0 && refusal.1.contains("could stall the source") && !bench.file("rtl").exists());
}
