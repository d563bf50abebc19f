//! `verify` catches faults planted in the table and in the logic.

use crate::bench::{Bench, TESTBENCH};
use crate::models::Plan;

const VERIFY: &str = "verify -m m.gwm --rtl . --glyphs 600";

fn generated(options: &str) -> Bench {
    let bench = Bench::new(&Plan::small().model());
    bench.run(&format!("gen -m m.gwm -o . {options}"));
    bench
}

/// In the small model's nodes: 6 bits of pixel, 4 flags, 7 bits of link and 2 of vote.
fn change_node(bench: &Bench, address: usize, change: impl Fn(u64) -> u64) {
    let mut words: Vec<String> = bench.read("glyphwalk_nodes.hex").lines().map(str::to_owned).collect();
    words[address] = format!("{:05x}", change(u64::from_str_radix(&words[address], 16).unwrap()));
    bench.write("glyphwalk_nodes.hex", &words.join("\n"));
}

#[test]
fn a_wrong_pixel_shows_the_glyph_both_paths_a_waveform_and_junit() {
    let bench = generated("");
    bench.run(&format!("{VERIFY} --junit good.xml --waveform none.vcd"));
    assert!(!bench.file("none.vcd").exists());
    change_node(&bench, 1, |word| word ^ 1);
    let (report, message) = bench.expect(1, &format!("{VERIFY} --junit bad.xml --waveform bad.vcd --json"));
    assert_ne!(serde_json::from_str::<serde_json::Value>(&report).unwrap()["mismatches"], 0);
    for part in ["tree 1 reaches another leaf", "software: tree 1: 0(", "hardware: tree 1: 0("] {
        assert!(message.contains(part), "{message}");
    }
    assert_eq!(
        message.lines().filter(|row| row.len() == 7 && row.chars().all(|c| "#.".contains(c))).count(),
        9
    );
    assert!(bench.read("bad.vcd").contains("m_axis_tdata") && bench.read("bad.vcd").lines().count() > 1000);
    let failures = |file| bench.shell(&format!("xmllint --xpath 'count(//testcase/failure)' {file}"));
    assert_eq!([failures("good.xml").trim(), failures("bad.xml").trim()], ["0", "3"]);

    let (passed, log) = bench.try_shell(TESTBENCH);
    assert!(!passed && log.contains("FAIL"), "{log}");
}

#[test]
fn faults_in_the_table_are_caught_in_rom_and_in_ram() {
    for options in ["", "--table ram"] {
        let bench = generated(options);
        let sound = bench.read("glyphwalk_nodes.hex");
        type Change = fn(u64) -> u64;
        let faults: [(usize, Change, &str); 5] = [
            (20, |word| word ^ 1, "another leaf"),
            (0, |word| word & !(0x7f << 10), "bad link"),
            (0, |word| word | 0x7f << 10, "bad link"),
            // A root has no leaf here, so no frame depends on its vote.
            (0, |word| word ^ 1 << 17, "the node at address 0"),
            (2, |word| word ^ 3 << 6, "glyph"),
        ];
        for (address, change, words) in faults {
            bench.write("glyphwalk_nodes.hex", &sound);
            change_node(&bench, address, change);
            let message = bench.expect(1, VERIFY).1;
            assert!(message.contains(words), "{message}");
        }
    }
}

#[test]
fn faults_in_the_logic_are_caught() {
    let faults = [
        ("QUORUM = 3'd2", "QUORUM = 3'd1", "without stalls", "verdict"),
        (" && !off_side3", "", "without stalls", "glyph"),
        ("shift == 3'd7", "1'b0", "without stalls", "hung"),
        (".ready(m_axis_tready)", ".ready(1'b1)", "under random stalls", "glyph"),
        ("if (valid && ready)", "if (ready)", "", "glyph"),
        ("refused <= BAD_FRAME", "refused <= 2'd0", "under random stalls", "misplaced tlast"),
    ];
    for (sound, faulty, check, words) in faults {
        let bench = generated("");
        bench.replace("glyphwalk.v", sound, faulty);
        let message = bench.expect(1, VERIFY).1;
        assert!(message.contains(check) && message.contains(words), "{faulty}: {message}");
    }
}

#[test]
fn a_core_in_ram_takes_another_model_and_one_in_rom_does_not() {
    let other = Plan { nodes: vec![50, 20], quorum: 1, classes: 2, seed: 7, ..Plan::small() };
    let (ram, rom) = (generated("--table ram"), generated(""));
    for (bench, status) in [(&ram, 0), (&rom, 1)] {
        other.model().save(bench.file("m.gwm")).unwrap();
        bench.expect(status, VERIFY);
    }
    for (plan, words) in [
        (Plan::three(10), "its frames are 24x40"),
        (Plan { nodes: vec![1; 4], ..Plan::small() }, "4 trees"),
        (Plan { nodes: vec![50; 3], ..Plan::small() }, "150 nodes"),
        (Plan { classes: 4, ..Plan::small() }, "3 classes"),
    ] {
        plan.model().save(ram.file("m.gwm")).unwrap();
        let message = ram.expect(1, VERIFY).1;
        assert!(message.contains("does not match the core") && message.contains(words), "{message}");
    }
}

#[test]
fn damaged_files_are_named() {
    let bench = generated("--table ram");
    for name in ["glyphwalk.v", "glyphwalk.json", "glyphwalk_nodes.hex"] {
        bench.write(name, &format!("\u{feff}{}", bench.read(name).replace('\n', "\r\n")));
    }
    bench.run(VERIFY);
    bench.write("glyphwalk_nodes.hex", "00001\nzz\n");
    assert!(bench.expect(2, VERIFY).1.contains("glyphwalk_nodes.hex, line 2"));
    bench.replace("glyphwalk.v", "endmodule", "");
    assert!(bench.expect(2, VERIFY).1.contains("verilator failed"));
    bench.replace("glyphwalk.json", "\"trees\": 3", "\"trees\": 0");
    assert!(bench.expect(2, VERIFY).1.contains("glyphwalk.json: no core has these sizes"));
    assert!(bench.expect(2, "verify -m m.gwm --rtl missing").1.contains("cannot read missing"));
}
