//! Checks `formal/properties.sv` with Yosys and ABC.

use std::fs;
use std::process::Command;

use glyphwalk_hdl::netlist::SourceFile;
use glyphwalk_hdl::{Format, Sizes, pixel_walker};

const FORMAT: Format = Format { frame_width: 3, frame_height: 3, trees: 1, nodes: 1, vote_bits: 1 };
const ROM: Sizes =
    Sizes { format: FORMAT, quorum: 1, lanes: 1, bus_width: 8, slots: 2, writable: false, control: false };
const ONE_STAGE: Sizes = Sizes { format: Format { vote_bits: 0, ..FORMAT }, ..ROM };
const RAM: Sizes =
    Sizes { format: Format { nodes: 3, ..FORMAT }, lanes: 2, writable: true, control: true, ..ROM };

/// The clocks for which the order of results is checked: enough for a frame to follow another out.
const DEPTH: usize = 30;

/// Turns on the core's own assertions, that every address of the table is in range.
const IN_RANGE: &str = "-DGLYPHWALK_FORMAL";

/// Whether the assertions hold: with a RAM for all time, and with a ROM for `DEPTH` clocks.
/// `fault` is a replacement to make in the core's text.
fn holds(sizes: &Sizes, defines: &str, fault: Option<(&str, &str)>) -> bool {
    let folder = tempfile::tempdir().unwrap();
    let mut verilog = SourceFile { name: "core", about: &[] }
        .print(&pixel_walker(sizes, None, sizes.bus_width).unwrap())
        .unwrap();
    if let Some((sound, faulty)) = fault {
        assert!(verilog.contains(sound), "the core has no {sound:?}");
        verilog = verilog.replace(sound, faulty);
    }
    // Pixel 0: white is a leaf that is not sure, and black a sure one.
    let fields = sizes.format.fields();
    let node = [fields.leftmost, fields.white_is_leaf, fields.black_is_leaf, fields.vote];
    let node: usize = node.iter().map(|field| field.bits << field.at).sum();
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
    let (kind, engine, success) = if sizes.writable {
        ("WRITABLE", "pdr -T 120".to_owned(), "Property proved".to_owned())
    } else {
        ("ORDER", format!("bmc3 -F {DEPTH}"), format!("No output asserted in {DEPTH} frames"))
    };
    // Registers start with any value that the prover likes. Only before the first reset has taken effect
    // may an address be out of range, so the proof of that starts them at 0.
    let start = if defines.contains(IN_RANGE) { "setundef -zero -init;" } else { "" };
    let script = format!(
        "read_verilog -formal -D{kind} -DFIRST_STAGE={} {defines} core.v properties.sv; \
         prep -flatten -nordff -top properties; {start} memory_map; setundef -undriven -anyseq; opt -fast -keepdc; \
         techmap; setundef -anyseq; opt -fast -keepdc; dffunmap; aigmap; opt_clean; write_aiger -zinit core.aig",
        sizes.format.vote_bits
    );
    run("yosys", &["-q", "-p", &script]);
    let log = run("yosys-abc", &["-c", &format!("read core.aig; strash; orpos; scorr; dc2; {engine}")]);
    let (proved, refuted) = (log.contains(&success), log.contains("was asserted in frame"));
    assert!(proved != refuted, "{log}");
    proved
}

#[test]
fn one_result_for_each_frame_and_in_order() {
    assert!(holds(&ROM, "", None));
    assert!(holds(&ONE_STAGE, "", None));
}

#[test]
fn output_is_stable_and_addresses_stay_in_range_whatever_the_table_holds() {
    assert!(holds(&RAM, "", None));
    assert!(holds(&RAM, IN_RANGE, None));
}

#[test]
fn the_properties_are_not_vacuous() {
    for (sizes, cover) in [(ROM, 0), (ROM, 1), (ONE_STAGE, 2), (ROM, 3), (RAM, 4), (ONE_STAGE, 5)] {
        assert!(!holds(&sizes, &format!("-DCOVER={cover}"), None), "cover {cover} is never reached");
    }
}

#[test]
fn planted_faults_are_caught() {
    let faults = [
        ("stalls are ignored", RAM, ".ready(m_axis_tready)", ".ready(1'b1)"),
        ("a refusal overtakes older results", ROM, "refusal[1] && all_idle", "refusal[1]"),
        ("a link may leave the table", RAM, "link3 > LAST_NODE", "1'b0"),
    ];
    for (what, sizes, sound, faulty) in faults {
        assert!(!holds(&sizes, IN_RANGE, Some((sound, faulty))), "the proof passes though {what}");
    }
}
