//! Proves `formal/properties.sv` with Yosys and ABC.

use std::fs;
use std::process::Command;

use glyphwalk_hdl::{Format, Sizes, core_verilog};

const FORMAT: Format = Format { frame_width: 3, frame_height: 3, trees: 1, nodes: 1, vote_bits: 1 };
const ROM: Sizes =
    Sizes { format: FORMAT, quorum: 1, lanes: 1, bus_width: 8, slots: 2, writable: false, control: false };
const RAM: Sizes = Sizes { format: Format { nodes: 3, ..FORMAT }, writable: true, control: true, ..ROM };

/// Whether the assertions hold for all time. `fault` is a replacement to make in the core's text.
fn holds(sizes: &Sizes, defines: &str, fault: Option<(&str, &str)>) -> bool {
    let folder = tempfile::tempdir().unwrap();
    let mut verilog = core_verilog("core", sizes);
    if let Some((sound, faulty)) = fault {
        assert!(verilog.contains(sound), "the core has no {sound:?}");
        verilog = verilog.replace(sound, faulty);
    }
    // Pixel 0: white is a leaf that is not sure, and black a sure one.
    let fields = FORMAT.fields();
    let node = [fields.leftmost, fields.white_is_leaf, fields.black_is_leaf, fields.vote];
    let node: u64 = node.iter().map(|field| 1 << field.at).sum();
    let files = [
        ("core.v", &*verilog),
        ("core_nodes.hex", &format!("{node:x}\n")),
        ("properties.sv", include_str!("../formal/properties.sv")),
    ];
    for (name, text) in files {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let run = |program: &str, args: &[&str]| {
        let output = Command::new(program).args(args).current_dir(&folder).output();
        let output = output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    let writable = if sizes.writable { "-DWRITABLE" } else { "" };
    let script = format!(
        "read_verilog -formal -DGLYPHWALK_FORMAL {writable} {defines} core.v properties.sv; \
         prep -flatten -nordff -top properties; memory_map; setundef -undriven -anyseq; opt -fast -keepdc; \
         techmap; setundef -anyseq; opt -fast -keepdc; dffunmap; aigmap; opt_clean; write_aiger -zinit -miter core.aig"
    );
    run("yosys", &["-q", "-p", &script]);
    let log = run("yosys-abc", &["-c", "read core.aig; strash; orpos; scorr; dc2; pdr -T 300"]);
    let (proved, refuted) = (log.contains("Property proved"), log.contains("was asserted in frame"));
    assert!(proved != refuted, "{log}");
    proved
}

#[test]
fn one_result_for_each_frame_in_order_and_stable_under_stalls() {
    assert!(holds(&ROM, "", None));
}

#[test]
fn addresses_stay_in_range_whatever_the_table_holds() {
    assert!(holds(&RAM, "", None));
}

#[test]
fn the_properties_are_not_vacuous() {
    for (sizes, cover) in [(ROM, 0), (ROM, 1), (ROM, 2), (ROM, 3), (RAM, 4)] {
        assert!(!holds(&sizes, &format!("-DCOVER={cover}"), None), "cover {cover} is never reached");
    }
}

#[test]
fn planted_faults_are_caught() {
    let faults = [
        ("stalls are ignored", ROM, "m_axis_tready | !collector_word_valid", "1'b1"),
        ("a refusal overtakes older results", ROM, "loader_refused[1] & lane0_idle", "loader_refused[1]"),
        ("a link may leave the table", RAM, "3'd4 < {", "3'd7 < {"),
    ];
    for (what, sizes, sound, faulty) in faults {
        assert!(!holds(&sizes, "", Some((sound, faulty))), "the proof passes though {what}");
    }
}
