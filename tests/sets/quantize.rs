//! The `quantize` command.

use crate::WorkDir;
use crate::common::shared_data;

/// A regressor of one feature, as XGBoost saves it: a staircase of 30 stumps, each of which adds 1.
fn staircase() -> WorkDir {
    let dir = WorkDir::new();
    let stump = |step: u32| {
        serde_json::json!({
            "left_children": [1, -1, -1], "right_children": [2, -1, -1], "split_indices": [0, 0, 0],
            "split_conditions": [f64::from(8 * step) + 5.0, 0.0, 1.0], "default_left": [0, 0, 0],
            "split_type": [0, 0, 0], "tree_param": {"num_nodes": "3", "size_leaf_vector": "1"},
        })
    };
    let trees = Vec::from_iter((0..30).map(stump));
    let model = serde_json::json!({"version": [3, 2, 0], "learner": {
        "feature_names": ["x"], "objective": {"name": "reg:squarederror"},
        "learner_model_param": {"base_score": "0", "num_class": "0", "num_feature": "1", "num_target": "1"},
        "gradient_booster": {"name": "gbtree", "model": {"trees": trees, "tree_info": vec![0; 30]}},
    }});
    dir.write("model.json", model.to_string());
    dir.run("import model.json -o float.gwm");
    dir.write("rows.csv", (0..256).fold("x\n".to_owned(), |text, x| format!("{text}{x}\n")));
    dir
}

#[test]
fn a_search_shows_progress_reports_and_plots() {
    let dir = staircase();
    let search = "quantize float.gwm -o small.gwm --input-type u8 --calibrate rows.csv --max-loss 2";
    let (report, log) = dir.expect(0, &format!("{search} --plot steps.svg"));
    assert!(log.starts_with("preparing the rows"), "{log}");
    assert!(
        ["(were 30)", "LUTs", "variance unexplained"].iter().all(|words| report.contains(words)),
        "{report}"
    );
    let plot = String::from_utf8(dir.read("steps.svg")).unwrap();
    assert!(plot.starts_with("<svg") && plot.contains("chosen") && !plot.contains("NaN"), "{plot}");

    let model = dir.read("small.gwm");
    let report = dir.json(search);
    assert_eq!(dir.read("small.gwm"), model);
    assert!(report["after"]["trees"].as_u64().unwrap() < 10, "{report}");
    assert!(report["calibration"]["disagreement"].as_f64().unwrap() < 2.0, "{report}");
    dir.refuses(&format!("{search} --plot rows.csv"), "would replace the input");
}

#[test]
fn a_row_that_does_not_fit_the_type_is_named() {
    let dir = staircase();
    dir.run("quantize float.gwm -o bytes.gwm --input-type u8");
    assert_eq!(dir.run("classify rows.csv -m bytes.gwm"), dir.run("classify rows.csv -m float.gwm"));
    for (value, cause) in [("256", "256 does not fit u8"), ("1.5", "whole numbers"), ("nan", "missing")] {
        dir.write("bad.csv", format!("x\n1\n{value}\n"));
        dir.refuses("classify bad.csv -m bytes.gwm", cause);
        dir.refuses("classify bad.csv -m bytes.gwm", "bad.csv");
    }
}

/// Yosys's count for small.gwm, which must be within a tenth of the report's estimate.
fn check_estimate(dir: &WorkDir, report: &serde_json::Value) -> u64 {
    let (device, key) = if report["lut_inputs"] == 4 { ("ecp5-25f", "core_luts") } else { ("xc7", "luts") };
    let core = dir
        .json(&format!("synth -m small.gwm --backend unrolled --bus-width row --device {device} --no-route"));
    let (counted, estimate) = (core[key].as_u64().unwrap(), report["estimated_luts"].as_u64().unwrap());
    assert!(10 * estimate.abs_diff(counted) <= counted, "{estimate} for {counted}");
    counted
}

fn table(name: &str) -> WorkDir {
    let dir = WorkDir::new();
    for file in ["train.csv", "test.csv", "xgboost.json"] {
        dir.write(file, std::fs::read(shared_data(&format!("{name}/{file}"))).unwrap());
    }
    dir.run("import xgboost.json -o float.gwm");
    dir
}

#[test]
#[ignore = "needs ../shared/data"]
fn without_a_loss_every_test_row_keeps_its_label() {
    for dir in ["tables/magic", "tables/pendigits", "tables/satimage"].map(table) {
        dir.run("quantize float.gwm -o exact.gwm --input-type u8");
        assert_eq!(dir.run("classify test.csv -m exact.gwm"), dir.run("classify test.csv -m float.gwm"));
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_search_on_the_training_rows_holds_on_the_test_rows() {
    const TREELUT: u64 = 1456;
    let dir = table("tables/magic");
    let report =
        dir.json("quantize float.gwm -o small.gwm --input-type u8 --calibrate train.csv --max-loss 0.5");
    assert_eq!(report["search"]["training_rows"], true);
    assert!(check_estimate(&dir, &report) < TREELUT / 3, "{report}");
    let error = |model| {
        let report = dir.json(&format!("eval test.csv -m {model}"));
        report["errors"].as_f64().unwrap() / report["samples"].as_f64().unwrap()
    };
    assert!(error("small.gwm") - error("float.gwm") < 0.005);
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_rare_class_keeps_its_catches_and_its_auc() {
    let dir = table("more-tables/rare");
    let quantize = |options| {
        dir.json(&format!("quantize float.gwm -o small.gwm --input-type u8 --calibrate train.csv{options}"))
    };
    let figures = |model| {
        let report = dir.json(&format!("eval test.csv -m {model} --roc roc.svg --beside float.gwm"));
        (report["confusion"]["1"]["1"].as_f64().unwrap(), report["auc"].as_f64().unwrap())
    };
    let (exact, (caught, auc)) = (quantize("")["estimated_luts"].as_u64().unwrap(), figures("float.gwm"));
    quantize(" --max-loss 0.5");
    assert!(figures("small.gwm").0 >= 0.9 * caught);
    let report = quantize(" --max-loss 0.5 --metric auc");
    assert!(4 * report["estimated_luts"].as_u64().unwrap() <= exact, "{report}");
    // The budget, and two standard errors of that difference on 32 positives.
    assert!(figures("small.gwm").1 >= auc - 0.005 - 0.012);
    let plot = String::from_utf8(dir.read("roc.svg")).unwrap();
    assert!(plot.contains("quantized, AUC") && plot.contains("float, AUC"));
}

#[test]
#[ignore = "needs ../shared/data"]
fn yosys_counts_no_more_six_input_luts_than_were_allowed() {
    let dir = table("tables/magic");
    let rows = String::from_utf8(dir.read("train.csv")).unwrap();
    dir.write("some.csv", Vec::from_iter(rows.lines().step_by(4)).join("\n"));
    let report = dir.json(
        "quantize float.gwm -o small.gwm --input-type u8 --calibrate some.csv --max-luts 200 --lut-inputs 6",
    );
    assert!((130..=200).contains(&check_estimate(&dir, &report)));
}

#[test]
fn a_model_trained_for_six_input_luts_fits_them_and_is_proved() {
    let dir = WorkDir::new();
    // Each class is the largest of four sums of ten bytes.
    let row = |number: u64| {
        let bytes = Vec::from_iter(
            (0..40).map(|own| (40 * number + own).pow(3).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56),
        );
        let class = (0..4).max_by_key(|class| bytes[10 * class..][..10].iter().sum::<u64>()).unwrap();
        format!("{},class{class}\n", Vec::from_iter(bytes.iter().map(u64::to_string)).join(","))
    };
    let header = String::from_iter((0..40).map(|own| format!("x{own},"))) + "label\n";
    dir.write("rows.csv", header + &String::from_iter((1..600).map(row)));
    let train = "train --samples rows.csv --copies 4 -o small.gwm --input-type u8 --lut-inputs 6";
    let (_, log) = dir.expect(0, &format!("{train} --max-luts 200 --plot curve.svg"));
    assert!(log.contains("100 samples held out") && !log.contains("warning"), "{log}");
    assert!(String::from_utf8(dir.read("curve.svg")).unwrap().contains("Size against accuracy"));

    let core = "-m small.gwm --backend unrolled --bus-width row";
    let counts = dir.json(&format!("synth {core} --device xc7"));
    assert!((160..=200).contains(&counts["luts"].as_u64().unwrap()), "{counts}");
    dir.run(&format!("gen {core} -o rtl"));
    assert!(String::from_utf8(dir.read("rtl/glyphwalk.v")).unwrap().contains("count60_bit2["));
    assert_eq!(dir.json("verify rows.csv -m small.gwm --rtl rtl --prove")["proof"]["outcome"], "proved");
    let lint = std::process::Command::new("verilator")
        .args(["--lint-only", "-Wall", "--default-language", "1364-2005"])
        .arg(dir.path("rtl/glyphwalk.v"))
        .output()
        .unwrap();
    assert!(lint.status.success(), "{}", String::from_utf8_lossy(&lint.stderr));

    dir.refuses("train --samples rows.csv -o small.gwm --max-luts 200", "needs --input-type");
    dir.refuses(train, "go with --max-luts");
    dir.refuses(&format!("{train} --max-luts 200 --trees 3"), "chooses the trees");
    dir.refuses(&format!("{} --max-luts 200", train.replace("u8", "u7")), "rows.csv: line 2: value");
}
