//! The self-contained walker equals software, and `verify` shows when it does not.

use glyphwalk_gen::{Bundle, Device, Hardware, TableKind};
use glyphwalk_infer::{Classifier, SoftEngine};
use glyphwalk_model::ensemble::{Choice, Encoding, InputType, Link, Scaling, Score, Sum};
use glyphwalk_model::{Branch, DecisionTree, Frames, Input, Inputs, LeafValue, Model, Split, SplitNode};
use glyphwalk_sim::{CoreEngine, Verification};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::bench::{Bench, LINT, TESTBENCH};
use crate::common;
use crate::property::seeds;
use crate::row_models::{RowPlan, model_of};

const TYPES: [&str; 8] = [
    "u8,u8,u8,u8,u8",
    "f32,i9,u1,q3.4,u32,i32,uq0.5,f32,u3",
    "f32,f32",
    "u1",
    "i2,u3,u5,i7,u11",
    "i16,u4,u12,i16",
    "u32,u32,u32,u32,u32,u32,u32,u32,u32,i8",
    "u2,i2,u2",
];

/// Every eight seeds go through all the types.
fn case(seed: u64) -> (RowPlan, Hardware) {
    let random = &mut StdRng::seed_from_u64(seed);
    let choice = [Choice::Highest, Choice::SecondAbove(0.0), Choice::Values][seed as usize % 3];
    let trees = *[1, 2, 3, 8, 17, 33].choose(random).unwrap();
    let plan = RowPlan {
        types: TYPES[seed as usize % TYPES.len()],
        nodes: (0..trees).map(|_| *[0, 1, 1, 2, 7, 8, 15].choose(random).unwrap()).collect(),
        classes: if seed % 3 == 1 { 2 } else { *[1, 2, 3, 4, 5, 17].choose(random).unwrap() },
        choice,
        lists: random.random_bool(0.4),
        categories: *[0.0, 0.3].choose(random).unwrap(),
        // The smallest scores make ties, and the largest need 64 bits.
        largest: *[1, 2, 1000, 1 << 40].choose(random).unwrap(),
        seed,
    };
    let mut hardware = Hardware::default();
    hardware.lanes = *[1, 1, 2, 3].choose(random).unwrap();
    hardware.bus_width = 8 << random.random_range(0..6);
    hardware.whole_row = random.random_bool(0.3);
    hardware.table = *[TableKind::Rom, TableKind::Ram].choose(random).unwrap();
    hardware.scores = random.random_bool(0.8);
    (plan, hardware)
}

#[test]
fn verilator_equals_software_on_both_sides_of_every_threshold() {
    for seed in seeds(2) {
        let (plan, hardware) = case(seed);
        let model = plan.model();
        let bundle = Bundle::core_only(&model, &hardware).unwrap();
        let report = Verification::new(&model, &bundle).run_own(1000).unwrap();
        assert!(report.passed(), "{plan:?} {hardware:?} {report:#?}");
        let coverage = report.coverage;
        assert_eq!(
            (coverage.unreached, coverage.threshold_sides_driven),
            (0, coverage.threshold_sides),
            "{plan:?}"
        );
    }
}

#[test]
fn every_shape_lints_clean_and_passes_its_testbench_in_icarus() {
    for seed in seeds(12) {
        let (plan, hardware) = case(seed);
        let model = plan.model();
        let bench = Bench::new(&model);
        Bundle::new(&model, &hardware).unwrap().write(bench.path()).unwrap();
        let (passed, log) = bench.try_shell(&format!("{LINT} glyphwalk.v; {TESTBENCH}"));
        assert!(passed && log.contains("PASS"), "{plan:?} {hardware:?}\n{log}");
    }
}

/// These frames carry no rows, so the engine must find rows that give them.
#[test]
fn the_rust_hdl_simulator_gives_the_software_engines_totals() {
    for seed in seeds(4) {
        let (plan, mut hardware) = case(seed);
        hardware.scores = true;
        let (model, random) = (plan.model(), &mut StdRng::seed_from_u64(seed));
        let Input::Features(tests) = model.input() else { unreachable!() };
        let mut frames = Frames::new(model.frame());
        for _ in 0..6 {
            let value = |feature| {
                let encoding = tests.encoding(feature).unwrap();
                encoding.decode(random.random_range(encoding.input_type.codes()))
            };
            tests.packer().push(&Vec::from_iter((0..tests.features()).map(value)), &mut frames);
        }
        let (classifier, mut core) = (Classifier::new(&model), CoreEngine::rtl(&model, &hardware).unwrap());
        let due = classifier.classify(&mut SoftEngine::new(&model), &frames).unwrap();
        assert_eq!(classifier.classify(&mut core, &frames).unwrap(), due, "{plan:?} {hardware:?}");
    }
}

#[test]
fn misplaced_tlast_resets_and_tables_of_noise_leave_the_core_sound() {
    for lists in [false, true] {
        let bench = Bench::new(&RowPlan { lists, ..RowPlan::small() }.model());
        bench.run("gen -m m.gwm -o . --table ram --bus-width 8 --lanes 2 --scores");
        bench.write("misuse.v", include_str!("row_misuse.v"));
        let log = bench.shell("cat glyphwalk_nodes.hex glyphwalk_leaves.hex glyphwalk_roots.hex > table.hex
            iverilog -g2005 -DWORDS=$(wc -l < table.hex) -DRULE=$(sed -n 's/.*\"rule\": \\(.*\\),/\\1/p' glyphwalk.json) \
                -o misuse misuse.v glyphwalk.v
            vvp misuse");
        assert!(log.contains("PASS"), "{log}");
    }
}

#[test]
fn a_threshold_that_is_one_out_is_caught_by_simulation_alone() {
    let bench = Bench::new(&RowPlan { types: "u16,i16,u16", ..RowPlan::small() }.model());
    bench.run("gen -m m.gwm -o . --scores");
    let sound = bench.read("glyphwalk_nodes.hex");
    let mut words = Vec::from_iter(sound.lines().map(|word| u64::from_str_radix(word, 16).unwrap()));
    let roots = bench.read("glyphwalk_roots.hex");
    let mut roots = roots.lines().map(|root| usize::from_str_radix(root, 16).unwrap());
    let root = roots.find(|&root| (10..60_000).contains(&(words[root] & 0xffff))).unwrap();
    for step in [1, -2] {
        words[root] = words[root].wrapping_add_signed(step);
        bench
            .write("glyphwalk_nodes.hex", &String::from_iter(words.iter().map(|word| format!("{word:x}\n"))));
        let (report, message) = bench.expect(1, "verify -m m.gwm --rtl . --rows 1 --json");
        assert_ne!(serde_json::from_str::<serde_json::Value>(&report).unwrap()["mismatches"], 0);
        for part in ["without stalls, row ", "codes: \"x0", "software: \"<&", "totals ["] {
            assert!(message.contains(part), "{message}");
        }
    }
}

#[test]
fn a_core_in_ram_takes_another_model_without_synthesis() {
    let bench = Bench::new(&RowPlan::small().model());
    bench.run("gen -m m.gwm -o core --table ram --capacity 256 --scores");
    let other = RowPlan { nodes: vec![9; 14], classes: 2, seed: 5, ..RowPlan::small() };
    other.model().save(bench.file("m.gwm")).unwrap();
    bench.run("verify -m m.gwm --rtl core --rows 300");
    bench.run("gen -m m.gwm -o new --for-core core");
    assert_ne!(bench.read("new/glyphwalk_nodes.hex"), bench.read("core/glyphwalk_nodes.hex"));
    bench.shell(
        "for folder in core new; do grep -v '^ *//' $folder/glyphwalk.v > $folder.v; done; cmp core.v new.v",
    );
    assert_eq!(
        bench.json(0, "verify -m m.gwm --rtl new --rows 300")["checks"][2]["name"],
        "in the table's file"
    );

    for (plan, words) in [
        (RowPlan { types: "u8,u8,u8", ..RowPlan::small() }, "feature 1 is u8, and the core's is i8"),
        (RowPlan { types: "u8,i8", ..RowPlan::small() }, "2 features"),
        (RowPlan { classes: 4, ..RowPlan::small() }, "4 classes"),
        (RowPlan { nodes: vec![60; 9], ..RowPlan::small() }, "a larger --capacity"),
        (RowPlan { largest: 100_000, ..RowPlan::small() }, "fewer --score-bits"),
        (RowPlan { lists: true, ..RowPlan::small() }, "several totals"),
        (RowPlan { choice: Choice::Values, ..RowPlan::small() }, "a regressor's values"),
    ] {
        plan.model().save(bench.file("m.gwm")).unwrap();
        let message = bench.expect(1, "gen -m m.gwm -o refused --for-core core").1;
        assert!(message.contains("does not match the core") && message.contains(words), "{message}");
    }
}

#[test]
fn unreachable_leaves_are_told_from_unreached_ones() {
    // Below 10 the tree asks whether the feature is above 20, which it cannot be.
    let node = |threshold, no, yes| SplitNode { split: Split::above(0, threshold, false), no, yes };
    let tree = DecisionTree {
        root: Branch::Node(0),
        nodes: vec![
            node(9.0, Branch::Node(1), Branch::Leaf(2)),
            node(20.0, Branch::Leaf(0), Branch::Leaf(1)),
        ],
        leaves: [1.0, 2.0, 3.0].map(|weight| LeafValue::Scores(vec![Score { class: 0, weight }])).into(),
    };
    let model =
        model_of(&[InputType::Unsigned(8)], vec![tree], Sum::new(vec![0.0], Choice::Values, Link::Identity));
    let bundle = Bundle::core_only(&model, &Hardware::default()).unwrap();
    let verification = Verification::new(&model, &bundle);
    let counts = |report: glyphwalk_sim::Report| {
        let coverage = report.coverage;
        assert!(report.passed());
        [coverage.unreachable, coverage.unreached, coverage.threshold_sides, coverage.threshold_sides_driven]
    };
    assert_eq!(counts(verification.run_rows(&[3.0, 9.0]).unwrap()), [1, 1, 2, 1]);
    assert_eq!(counts(verification.run_own(0).unwrap()), [1, 0, 2, 2]);
    assert!(verification.run_rows(&[3.0, 256.0]).unwrap_err().to_string().contains("row 1"));

    // A set's own values reach the core, not others that take the same branches.
    let bench = Bench::new(&model);
    bench.write("rows.csv", "9\n10\n");
    assert_eq!(bench.json(0, "verify rows.csv -m m.gwm")["coverage"]["threshold_sides_driven"], 2);
}

#[test]
fn the_datasheet_names_the_features_and_their_scales() {
    let mut forest = RowPlan::small().model().to_forest().unwrap();
    let Inputs::Features(features, _) = &mut forest.inputs else { unreachable!() };
    let scaling = Some(Scaling { step: 0.25, offset: -3.0 });
    features[1].encoding = Some(Encoding { input_type: InputType::Signed(8), scaling });
    let bench = Bench::new(&Model::from_forest(forest).unwrap());
    bench.run("gen -m m.gwm -o . --scores --table ram");
    let sheet = bench.read("glyphwalk.md");
    assert!(
        sheet.contains(r"| 15:8 | x1\|\*/&#60;{{NAME}} | i8 | (value + 3) × 2^2: a shift left by 2 |"),
        "{sheet}"
    );
    assert!(
        sheet.contains("| 127:96 | the total for") && !sheet.contains("ixel") && !sheet.contains("rame"),
        "{sheet}"
    );
    let fusesoc = "XDG_CACHE_HOME=$PWD XDG_DATA_HOME=$PWD fusesoc --cores-root . run --target sim glyphwalk";
    assert!(bench.shell(fusesoc).contains("PASS"));
}

#[test]
fn what_cannot_work_is_refused_with_the_reason() {
    let bench = Bench::new(&RowPlan::small().model());
    crate::models::Plan::small().model().save(bench.file("pixels.gwm")).unwrap();
    bench.import("xgboost", "float.gwm");
    bench.run("gen -m m.gwm -o rom");
    for (line, words) in [
        ("m.gwm --backend unrolled --table ram", "no table to load"),
        ("m.gwm --backend unrolled --lanes 2", "no use for --lanes"),
        ("m.gwm --board icebreaker --scores", "serial bridge"),
        ("m.gwm --for-core rom", "--table ram"),
        ("pixels.gwm --scores", "quantized"),
        ("float.gwm --vote core", "glyphwalk quantize"),
    ] {
        let message = bench.expect(2, &format!("gen -o out -m {line}")).1;
        assert!(message.contains(words) && !bench.file("out").exists(), "{line}: {message}");
    }
    assert!(bench.expect(2, "classify xgboost.csv -m float.gwm --lanes 2").1.contains("--engine verilator"));

    let large = RowPlan { nodes: vec![30; 120], largest: 100, ..RowPlan::small() }.model();
    let advice = Device::Up5k.check_fit(&large, &Hardware::default()).unwrap_err().to_string();
    for way in ["--table ram", "--device hx8k", "quantize --max-loss"] {
        assert!(advice.contains(way), "{advice}");
    }
}

#[test]
fn the_pixel_walker_takes_a_whole_frame_in_one_beat() {
    let bench = Bench::new(&crate::models::Plan::three(20).model());
    bench.run("gen -m m.gwm -o . --bus-width row --table ram");
    assert_eq!(bench.read("glyphwalk_tb_frames.hex").lines().next().unwrap().len(), 24 * 40 / 4);
    assert!(bench.shell(&format!("{LINT} glyphwalk.v; {TESTBENCH}")).contains("PASS"));
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_real_model_keeps_every_label_at_a_node_a_clock_in_few_luts() {
    let (bench, folder) = (Bench::new(&RowPlan::small().model()), common::shared_data("tables/pendigits"));
    let [trees, rows] = ["xgboost.json", "test.csv"].map(|name| folder.join(name).display().to_string());
    let run = |args: &[&str]| common::run(bench.path(), args);
    run(&["import", &trees, "-o", "float.gwm"]);
    bench.run("quantize float.gwm -o m.gwm --input-type u8");
    assert_eq!(
        run(&["classify", &rows, "-m", "m.gwm", "--engine", "verilator"]),
        run(&["classify", &rows, "-m", "float.gwm"])
    );
    let report = common::run_json(bench.path(), &["verify", &rows, "-m", "m.gwm", "--scores", "--json"]);
    assert!(
        report["cycles"].as_f64().unwrap() < 1.01 * report["node_visits"].as_f64().unwrap(),
        "{report:#}"
    );
    bench.run("gen -m m.gwm -o .");
    let luts = bench.shell("yosys -p 'synth_ice40 -top glyphwalk' glyphwalk.v | grep SB_LUT4 | tail -1");
    assert!(luts.split_whitespace().find_map(|word| word.parse::<usize>().ok()).unwrap() <= 400, "{luts}");
}
