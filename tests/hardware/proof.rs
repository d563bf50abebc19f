//! `verify --prove` passes every kind of sound core, and no faulty one.

use glyphwalk::forest::Choice;
use glyphwalk::{Bundle, FrameSize, Model, ProofOutcome};
use glyphwalk_sim::{Effort, prove};

use crate::bench::{Bench, TESTBENCH};
use crate::ensembles::Ensemble;
use crate::models::Plan;
use crate::vote::contested;

/// Why the proof of the core in the bench fails, or nothing if it holds.
pub fn proof_of(bench: &Bench, model: &Model) -> String {
    let proof = prove(
        model,
        &Bundle::read(bench.path(), None).unwrap(),
        Effort { searches: false, ..Effort::default() },
    )
    .unwrap();
    assert_eq!(proof.summary.is_none(), proof.outcome == ProofOutcome::Proved);
    proof.summary.map_or(String::new(), |summary| format!("{summary}: {}", proof.details))
}

fn generated(model: &Model, options: &str) -> Bench {
    let bench = Bench::new(model);
    bench.run(&format!("gen -m m.gwm -o . {options}"));
    bench
}

/// Changes the first `old` after `start`.
pub fn plant(verilog: &str, start: &str, old: &str, new: &str) -> String {
    let (before, after) = verilog.split_at(verilog.find(start).unwrap_or_else(|| panic!("no {start:?}")));
    assert!(after.contains(old), "no {old:?} after {start:?}");
    before.to_owned() + &after.replacen(old, new, 1)
}

/// Each fault is where to start, what to replace, its replacement, and words that the proof's failure must have.
fn assert_caught(model: &Model, options: &str, faults: &[(&str, &str, &str, &str)]) {
    let bench = generated(model, options);
    let verilog = bench.read("glyphwalk.v");
    assert_eq!(proof_of(&bench, model), "");
    for &(start, old, new, due) in faults {
        bench.write("glyphwalk.v", &plant(&verilog, start, old, new));
        let found = proof_of(&bench, model);
        assert!(!found.is_empty() && found.contains(due), "{new:?} gives {found:?}");
    }
}

fn assert_proved<const N: usize>(cases: [(Model, &str); N]) {
    assert_eq!(cases.map(|(model, options)| proof_of(&generated(&model, options), &model)), [""; N]);
}

fn tiny_plan() -> Plan {
    Plan { nodes: vec![6, 3], ..Plan::small() }
}

#[test]
fn row_walkers_of_every_shape_are_proved() {
    let small = Ensemble::SMALL;
    let sign = Ensemble { choice: Choice::SecondAbove(0.0), totals: 2, ..small };
    let cases = [
        (Ensemble { types: "u1 i2 u5 i9 q4.12 uq0.8", totals: 5, ..small }, "--bus-width row"),
        (Ensemble { types: "f32 u32 i32", trees: 6, depth: 3, ..sign }, "--bus-width 8 --scores"),
        (
            Ensemble { totals: 2, shares: true, trees: 3, depth: 5, largest: 100, ..small },
            "--table ram --capacity 300",
        ),
        (Ensemble { choice: Choice::Values, totals: 2, trees: 4, largest: 1 << 40, ..small }, ""),
        (Ensemble::SMALL, "--lanes 3 --bus-width 16"),
        (Ensemble { trees: 1, depth: 0, ..small }, "--bus-width 256"),
        (Ensemble { totals: 1, trees: 1, ..small }, "--name walker"),
    ];
    assert_proved(cases.map(|(ensemble, options)| (ensemble.model(), options)));
}

#[test]
fn pixel_cores_of_every_shape_are_proved() {
    let narrow = Plan { frame: FrameSize::new(1, 5), nodes: vec![4, 0, 2, 1, 3], quorum: 3, ..Plan::small() };
    let cases = [
        (tiny_plan().model(), "--lanes 2 --bus-width row"),
        (narrow.model(), "--table ram --capacity 40 --bus-width 8"),
        (Plan { nodes: vec![0], classes: 1, quorum: 1, ..Plan::small() }.model(), ""),
        (contested(&tiny_plan(), 40, true), "--vote core"),
    ];
    assert_proved(cases);
}

#[test]
fn faults_in_an_unrolled_core_are_caught_on_both_bus_widths() {
    let model = Ensemble { trees: 6, ..Ensemble::SMALL }.model();
    let faults = [
        // One row in sixteen million.
        ("wire [7:0] x0", "row[7:0]", "row == 24'h123456 ? ~row[7:0] : row[7:0]", "u8\\n\" = 86, "),
        ("---- Trees", "& (", "& ~(", "the core adds"),
        ("---- Sums", " + {", " - {", "the adder of add1_0"),
        ("wire later_0_1", "= ", "= 1'b1 ^ ", "where the model's totals are"),
        ("occupied <=", "input_end_valid", "1'b1", "each stage of the pipeline"),
        ("occupied <=", "if (rst)", "if (0)", "from a reset"),
        ("module glyphwalk_receiver", "if (accept)", "if (1)", "the input register"),
        ("module glyphwalk_receiver", "framed <= ", "framed <= 1'b1 | ", "the input register"),
        ("module glyphwalk_trees", "if (advance)", "if (1)", "a stalled pipeline"),
        ("module glyphwalk_sender", "? word : waiting", "? word : word", ""),
        // Whatever value the x is given, the two cancel.
        (
            "module glyphwalk_sender",
            "assign advance = ",
            "wire w = 1'bx | taken; wire v = w & valid; assign advance = v ^ v ^ ",
            "no x reaches",
        ),
        ("module glyphwalk_sender", "posedge", "negedge", "rising edge"),
        ("module glyphwalk_sender", "assign advance", "assign advance = 1'b1; assign advance", "has two"),
    ];
    for width in ["row", "8"] {
        assert_caught(&model, &format!("--backend unrolled --bus-width {width}"), &faults);
    }
    let other = Ensemble { trees: 6, seed: 2, ..Ensemble::SMALL }.model();
    assert!(!proof_of(&generated(&model, "--backend unrolled"), &other).is_empty());
}

#[test]
fn faults_in_a_walker_are_caught() {
    let rows = [
        ("module glyphwalk_comparator", "at_least <= ", "at_least <= code != 8'h5a && ", "a node's test"),
        ("module glyphwalk_accumulators", "is_stale <= ", "is_stale <= 1'b0 && ", "totals"),
        ("module glyphwalk_argmax", " > best", " >= best", "the argmax"),
        ("module glyphwalk_launcher", "<= row != loaded", "<= row != loaded && row != 4'd5", "does not hang"),
    ];
    assert_caught(&Ensemble::SMALL.model(), "", &rows);
    let pixels = [
        ("module glyphwalk_walker", " && !off_side3", "", "a node's pixel"),
        ("module glyphwalk_first_stage", "shift == 3'd7", "shift == 3'd6", ""),
        // It gives nothing wrong, and only stops.
        (
            "module glyphwalk_lane",
            "<= started != loaded",
            "<= started != loaded && started != 6'd21",
            "does not hang",
        ),
    ];
    assert_caught(&tiny_plan().model(), "", &pixels);
}

#[test]
fn wrappers_and_user_bits_are_proved_and_their_faults_caught() {
    let model = Ensemble { types: "u5 i9 u3", trees: 3, ..Ensemble::SMALL }.model();
    assert_caught(
        &model,
        "--backend unrolled --user-bits 3 --bus-width 8",
        &[("module glyphwalk_user_bits", "ring[ahead]", "ring[first]", "tuser")],
    );
    let detector =
        Ensemble { choice: Choice::SecondAbove(0.0), totals: 2, trees: 3, ..Ensemble::SMALL }.model();
    let faults = [
        ("if (push) words", "if (push && in_word != 32'hcafe) words"),
        ("ends_sample <= word == LAST_WORD", "ends_sample <= 1'b0"),
        ("&& offers_result;", ";"),
        ("rst || clear;", "rst;"),
        ("requested && !answering", "requested"),
        (" && (!read_answered || s_axi_rready)", ""),
    ];
    let cases = [
        (&model, "wishbone", "--dma"),
        (&detector, "axi-lite", "--bus-width 8"),
        (&tiny_plan().model(), "wishbone", "--bus-width 16"),
    ];
    for (model, bus, options) in cases {
        let bench = generated(model, &format!("--backend unrolled --bus {bus} {options}"));
        let file = format!("glyphwalk_{}.v", bus.replace('-', "_"));
        let sound = bench.read(&file);
        assert_eq!(proof_of(&bench, model), "", "{bus} {options}");
        let own = Vec::from_iter(faults.iter().filter(|fault| sound.contains(fault.0)));
        assert_eq!(own.len(), faults.len() - 1);
        for (old, new) in own.into_iter().filter(|_| model.is_quantized()) {
            bench.write(&file, &sound.replace(old, new));
            assert_ne!(proof_of(&bench, model), "", "{bus}: {old}");
        }
    }
}

#[test]
fn a_wrong_bit_in_any_table_is_caught() {
    let (rows, pixels) = (Ensemble::SMALL.model(), contested(&tiny_plan(), 40, true));
    for (model, options, parts) in
        [(rows, "", ["nodes", "leaves", "roots"]), (pixels, "--vote core", ["nodes", "lists", "votes"])]
    {
        let bench = generated(&model, options);
        for file in parts.map(|part| format!("glyphwalk_{part}.hex")) {
            let sound = bench.read(&file);
            let flip = |word: &str| format!("{:x}\n", u64::from_str_radix(word, 16).unwrap() ^ 4);
            bench.write(&file, &String::from_iter(sound.lines().map(flip)));
            assert!(proof_of(&bench, &model).contains("the model's"), "{file}");
            bench.write(&file, &sound[..sound.trim_end().rfind('\n').unwrap()]);
            assert!(proof_of(&bench, &model).contains("a word that is unknown"), "{file}");
            bench.write(&file, &sound);
        }
    }
}

#[test]
fn a_wrong_outline_proves_nothing() {
    let model = Ensemble::SMALL.model();
    let bench = generated(&model, "--backend unrolled");
    let outline: serde_json::Value = serde_json::from_str(&bench.read("glyphwalk_proof.json")).unwrap();
    let refusal = |pointer: &str, value: serde_json::Value| {
        let mut changed = outline.clone();
        *changed.pointer_mut(pointer).unwrap() = value;
        bench.write("glyphwalk_proof.json", &changed.to_string());
        proof_of(&bench, &model)
    };
    assert!(refusal("/sums/0/additions/0/inputs", serde_json::json!([])).contains("do not add up"));
    assert!(refusal("/sums/0/tables/0/most", 1000.into()).contains("do not add up"));
    assert!(refusal("/sums/0/tables/0/signal", 1000.into()).contains("no core has this outline"));
    assert!(refusal("/sums/0/tables/0/offset", 1000.into()).contains("the core adds"));
    assert!(refusal("/signals/1/name", "absent".into()).contains("is gone"));
    assert!(refusal("/stages", (outline["stages"].as_u64().unwrap() + 1).into()).contains("the answer"));
}

/// Some mutants change nothing that a host can see. The testbench, in Icarus, must agree of each that passes.
#[test]
fn no_mutant_that_fails_its_testbench_is_proved() {
    const MUTANTS: usize = 6;
    let (rows, pixels) = (Ensemble::SMALL.model(), tiny_plan().model());
    for (model, options) in [
        (&rows, "--backend unrolled --bus-width 8"),
        (&rows, ""),
        (&pixels, "--backend unrolled"),
        (&pixels, ""),
    ] {
        let bench = generated(model, options);
        let read =
            "read_verilog glyphwalk.v; hierarchy -top glyphwalk; proc -norom; flatten; opt -nodffe -nosdff";
        bench.shell(&format!("yosys -q -p '{read}; write_rtlil sound.il; mutate -list {MUTANTS} -seed 1 -o mutations t:$mem* %n'"));
        let is_proved = |mutation: &str| {
            bench.write(
                "mutate.ys",
                &format!("read_rtlil sound.il\n{mutation}\nwrite_verilog -noattr glyphwalk.v\n"),
            );
            bench.shell("yosys -q mutate.ys");
            let is_proved = proof_of(&bench, model).is_empty();
            assert!(!is_proved || bench.shell(TESTBENCH).contains("PASS"), "{mutation}");
            is_proved
        };
        assert!(is_proved(""), "{options}");
        let survivors = bench.read("mutations").lines().filter(|mutation| is_proved(mutation)).count();
        assert!(survivors <= MUTANTS / 2, "{options}: {survivors}");
    }
}

#[test]
fn the_report_says_just_what_was_proved() {
    let bench = Bench::new(&Plan::small().model());
    let verify = "verify -m m.gwm --glyphs 10 --prove";
    let whole = bench.json(0, verify);
    assert_eq!(whole["proof"]["left_to_simulation"], serde_json::json!([]));
    assert!(whole["proved"].as_str().unwrap().contains("for every input"), "{whole:#}");

    let partial = bench.run(&format!("{verify} --table ram"));
    assert!(
        partial.contains("not proved   the register port") && !partial.contains("every input"),
        "{partial}"
    );

    let undecided = bench.json(2, &format!("{verify} --time-limit 0"));
    assert!(undecided["proof"]["outcome"] == "timed_out" && undecided["proved"].is_null(), "{undecided:#}");
}

#[test]
fn a_fault_that_simulation_misses_gets_a_counterexample_and_a_waveform() {
    let bench = generated(&Ensemble::USUAL.model(), "--backend unrolled --bus-width 16");
    let fault = "whole <= !(held[31:16] == 16'hcafe && data == 16'h1234) && ";
    bench.write(
        "glyphwalk.v",
        &plant(&bench.read("glyphwalk.v"), "module glyphwalk_receiver", "whole <= ", fault),
    );
    let report = bench.json(1, "verify -m m.gwm --rtl . --rows 100 --prove --waveform run.vcd");
    assert!(report["mismatches"] == 0 && report["proof"]["outcome"] == "counterexample", "{report:#}");
    assert!(bench.read("run.vcd").contains(&format!("b{:016b} ", 0xcafe)));
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_released_core_passes_and_its_two_faulty_copies_fail() {
    let folder = crate::common::shared_data("faulty-cores");
    let model = Model::load(folder.join("model.gwm")).unwrap();
    let outcome = |core| {
        prove(&model, &Bundle::read(folder.join(core), None).unwrap(), Effort::default()).unwrap().outcome
    };
    let due = [ProofOutcome::Proved, ProofOutcome::Counterexample, ProofOutcome::Counterexample];
    assert_eq!(["sound", "drops-after-idle", "unknown-bit"].map(outcome), due);
}

#[test]
fn a_stored_walker_is_proved_as_it_was_released() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/manual/version-2");
    let (model, core) = (
        Model::load(folder.join("quantized.gwm")).unwrap(),
        Bundle::read(folder.join("core"), None).unwrap(),
    );
    assert!(prove(&model, &core, Effort::default()).unwrap().is_complete());
}
