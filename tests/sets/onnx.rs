//! Imported models against the labels that ONNX Runtime gave. `make_fixtures.py` makes the fixtures.

use std::collections::BTreeSet;
use std::process::Command;

use glyphwalk::Model;
use rand::Rng;

use crate::{WorkDir, fixtures};

/// The last cell of each row, which the script always quotes.
fn expected_labels(dir: &WorkDir, name: &str) -> Vec<String> {
    let table = String::from_utf8(dir.read(&format!("{name}.csv"))).unwrap();
    let label = |row: &str| row.split_once(",\"").unwrap().1.strip_suffix('"').unwrap().replace("\"\"", "\"");
    table.lines().skip(1).map(label).collect()
}

fn assert_same_labels(dir: &WorkDir, name: &str, engine: &str) {
    let (_, notes) = dir.expect(0, &format!("import {name}.onnx -o {name}.gwm"));
    assert!(!notes.contains("warning"), "{name}: {notes}");
    let labels = dir.run(&format!("classify {name}.csv -m {name}.gwm --engine {engine}"));
    let expected = expected_labels(dir, name);
    assert_eq!(Vec::from_iter(labels.lines()), expected, "{name} on {engine}");
    assert!(BTreeSet::from_iter(expected).len() > 1 || name == "sklearn_one_leaf", "{name} shows little");
}

fn check_fixtures(names: &[&str], engine: &str) {
    let dir = WorkDir::new();
    for name in names {
        dir.fetch(&format!("{name}.onnx"));
        dir.fetch(&format!("{name}.csv"));
        assert_same_labels(&dir, name, engine);
    }
}

#[test]
fn every_fixture_gives_onnx_runtimes_labels() {
    let files = Vec::from_iter(fixtures().read_dir().unwrap().map(|file| file.unwrap().file_name()));
    let names = Vec::from_iter(files.iter().filter_map(|file| file.to_str()?.strip_suffix(".csv.gz")));
    assert!(names.len() >= 19);
    check_fixtures(&names, "soft");
}

#[test]
fn each_librarys_labels_come_through_verilator() {
    check_fixtures(&["sklearn_ties", "xgboost_one_leaf", "lightgbm_categories"], "verilator");
}

#[test]
fn a_ten_class_forest_of_100_trees_at_depth_12_agrees_in_software_and_through_verilator() {
    let dir = WorkDir::new();
    let script = fixtures().with_file_name("make_fixtures.py");
    assert!(
        Command::new("python3").arg(script).arg(dir.0.path()).arg("--forest").status().unwrap().success()
    );
    for name in ["forest.onnx", "forest.csv"] {
        dir.write(name, crate::gunzip(&dir.path(&format!("{name}.gz"))));
    }
    assert_same_labels(&dir, "forest", "soft");
    let model = Model::load(dir.path("forest.gwm")).unwrap();
    assert_eq!((model.trees().len(), model.classes().len()), (100, 10));
    assert!(model.trees().iter().all(|tree| tree.leaf_depths().into_iter().max() == Some(12)));
    assert_same_labels(&dir, "forest", "verilator");
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    let dir = WorkDir::new();
    for (name, words) in [("adaboost", "2 TreeEnsembleClassifier operators"), ("lightgbm_rf", "ArgMax")] {
        dir.fetch(&format!("unsupported_{name}.onnx"));
        dir.refuses(&format!("import unsupported_{name}.onnx -o m.gwm"), words);
    }
    dir.write("model.pkl", b"\x80\x04\x95");
    dir.refuses("import model.pkl -o m.gwm", "model.pkl: it is a Python pickle");
    dir.write("empty.onnx", "");
    dir.refuses("import empty.onnx -o m.gwm", "empty.onnx: it is empty");
    assert!(!dir.path("m.gwm").exists());
}

#[test]
fn a_damaged_file_is_refused_or_makes_a_model_that_runs() {
    let (dir, mut random) = (WorkDir::new(), glyphwalk_train::stream(1, &[]));
    let (mut refused, mut imported) = (0, 0);
    for name in ["tree_ensemble", "every_mode", "lightgbm_categories"] {
        dir.fetch(&format!("{name}.onnx"));
        dir.write("rows.csv", "1,2,3,4,5\nnan,0,0,0,0\n");
        let whole = dir.read(&format!("{name}.onnx"));
        for round in 0..400 {
            let (mut bytes, place) = (whole.clone(), random.random_range(0..whole.len()));
            match round % 8 {
                0 => bytes.truncate(place),
                1 => bytes[place] = random.random(),
                _ => bytes[place] ^= 1 << random.random_range(0..5),
            }
            dir.write("damaged.onnx", bytes);
            let Ok(file) = glyphwalk::import(dir.path("damaged.onnx"), &Default::default()) else {
                refused += 1;
                continue;
            };
            if let Ok(set) = glyphwalk::Set::open_for(dir.path("rows.csv"), &file.model) {
                imported += usize::from(
                    set.classify(&file.model, &mut glyphwalk::SoftEngine::new(&file.model)).is_ok(),
                );
            }
        }
    }
    assert!(refused > 100 && imported > 100, "{refused} refused, {imported} imported");
}

#[test]
fn classes_can_be_renamed_and_the_input_is_never_replaced() {
    let dir = WorkDir::new();
    dir.fetch("xgboost_binary.onnx");
    dir.run("import xgboost_binary.onnx --classes no,yes -o m.gwm");
    assert_eq!(dir.run("export m.gwm --part classes"), "no\nyes\n");
    dir.refuses("import xgboost_binary.onnx --classes a,b,c -o m.gwm", "it has 2 classes, and 3 were named");
    dir.refuses("import xgboost_binary.onnx -o ./xgboost_binary.onnx", "would replace the input");
}

/// What a host in another language would do with the exported tables.
#[test]
fn the_exported_tests_and_scores_are_enough_to_label_rows() {
    let dir = WorkDir::new();
    dir.fetch("lightgbm_categories.onnx");
    dir.fetch("lightgbm_categories.csv");
    dir.run("import lightgbm_categories.onnx -o m.gwm");
    let model = Model::load(dir.path("m.gwm")).unwrap();
    let cells = |table: String| {
        Vec::from_iter(table.lines().skip(1).map(|row| Vec::from_iter(row.split(',').map(String::from))))
    };
    let [tests, scores] =
        ["tests", "scores"].map(|part| cells(dir.run(&format!("export m.gwm --part {part}"))));
    let number = |cell: &str| cell.parse::<f32>().unwrap();
    let rows = cells(String::from_utf8(dir.read("lightgbm_categories.csv")).unwrap());
    for (row, label) in rows.iter().zip(expected_labels(&dir, "lightgbm_categories")) {
        let mut frames = glyphwalk::Frames::new(model.frame());
        frames.push_with(|bit, _| match (number(&row[number(&tests[bit][1]) as usize]), &*tests[bit][2]) {
            (value, _) if value.is_nan() => tests[bit][4] == "1",
            (value, "above") => value > number(&tests[bit][3]),
            (value, _) => tests[bit][3].split(' ').any(|member| number(member) == value),
        });
        let leaves = Vec::from_iter(model.trees().iter().map(|tree| tree.leaf_of(frames.get(0), (0, 0))));
        let mut totals = [0.0; 3];
        for score in &scores {
            if score[0] == "base"
                || score[0].parse().is_ok_and(|tree: usize| leaves[tree].to_string() == score[1])
            {
                totals[number(&score[2]) as usize] += number(&score[3]);
            }
        }
        let best = (0..3).rev().max_by(|&a, &b| f32::total_cmp(&totals[a], &totals[b])).unwrap();
        assert_eq!(best.to_string(), label);
    }
}
