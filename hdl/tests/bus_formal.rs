//! Checks `formal/bus` with Yosys and ABC, on the wrappers as they are emitted.

use std::fs;
use std::process::Command;

use glyphwalk_hdl::Field;
use glyphwalk_hdl::bus::{Protocol, Threshold, Wrapper};

const PROTOCOLS: [Protocol; 2] = [Protocol::AxiLite, Protocol::Wishbone];

/// The situations that `-DCOVER` lists.
const COVERS: usize = 6;

/// What one of ABC's engines says. `fault` is a replacement to make in the wrapper's text.
fn check(protocol: Protocol, defines: &str, fault: Option<(&str, &str)>, engine: &str) -> String {
    let wrapper = Wrapper {
        name: "core".into(),
        protocol,
        dma: true,
        has_table: true,
        file_parameters: Vec::new(),
        checksum: 1,
        sample_words: 2,
        fields: vec![Field { at: 0, bits: 64 }],
        bus_width: 32,
        result_words: 2,
        threshold: Some(Threshold { totals: 1, score_bits: 32, total_bits: 4 }),
    };
    let mut verilog = wrapper.verilog();
    if let Some((sound, faulty)) = fault {
        assert!(verilog.contains(sound), "the wrapper has no {sound:?}");
        verilog = verilog.replace(sound, faulty);
    }
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("wrapper.v", &*verilog),
        ("properties.sv", include_str!("../formal/bus/properties.sv")),
        ("axi_lite.sv", include_str!("../formal/bus/axi_lite.sv")),
        ("wishbone.sv", include_str!("../formal/bus/wishbone.sv")),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    let run = |program: &str, args: &[&str]| {
        let output = Command::new(program).args(args).current_dir(&folder).output();
        let output = output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    let script = format!(
        "read_verilog -sv -formal -DGLYPHWALK_FORMAL -D{} {defines} wrapper.v properties.sv; \
         prep -flatten -nordff -top properties; memory_map; setundef -undriven -anyseq; \
         opt -fast -keepdc; techmap; opt_clean; dffunmap; aigmap; setundef -anyseq; opt_clean; \
         write_aiger -zinit proof.aig",
        protocol.identifier().to_uppercase()
    );
    run("yosys", &["-q", "-p", &script]);
    run("yosys-abc", &["-c", &format!("read proof.aig; fold; strash; {engine}")])
}

#[test]
fn both_wrappers_keep_their_protocols_and_never_hang() {
    for protocol in PROTOCOLS {
        let log = check(protocol, "", None, "orpos; scorr; pdr -T 120");
        assert!(log.contains("Property proved"), "{protocol:?}: {log}");
    }
}

#[test]
fn the_bus_properties_are_not_vacuous() {
    for protocol in PROTOCOLS {
        let log = check(protocol, "-DCOVER", None, "bmc3 -a -F 13");
        assert_eq!(log.matches("was asserted in frame").count(), COVERS, "{protocol:?}: {log}");
    }
}

#[test]
fn planted_bus_faults_are_caught() {
    let faults = [
        ("an answer is dropped", Protocol::AxiLite, " && (!read_answered || s_axi_rready)", ""),
        ("a reset cuts a transfer short", Protocol::AxiLite, " && !transferring", ""),
        ("a cycle that was given up is answered", Protocol::Wishbone, "requested && answering", "answering"),
        ("the queue can overflow", Protocol::Wishbone, "takes_two && (", "("),
    ];
    for (what, protocol, sound, faulty) in faults {
        let log = check(protocol, "", Some((sound, faulty)), "orpos; bmc3 -F 24");
        assert!(log.contains("was asserted in frame"), "the proof passes though {what}: {log}");
    }
}
