//! XGBoost's, LightGBM's and CatBoost's own files, against each library's own predictions.

use std::path::{Path, PathBuf};
use std::process::Command;

use glyphwalk::{ImportOptions, Model, Predictor, Set, SoftEngine, import};

use crate::{Desk, fixtures};

fn text(path: PathBuf) -> String {
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

#[track_caller]
pub fn assert_near(found: &[f64], expected: &str, name: &str) {
    let expected = Vec::from_iter(expected.split_whitespace().map(|word| word.parse::<f64>().unwrap()));
    assert_eq!(found.len(), expected.len(), "{name}");
    let largest = expected.iter().fold(0.0, |most, value| value.abs().max(most));
    for (place, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!((found - expected).abs() <= 1e-6 * largest, "{name}, number {place}: {found} for {expected}");
    }
}

/// Through the model's file, by the software engine and by the batch predictor.
fn assert_predicts_as_its_library(folder: &Path) {
    let name = folder.file_name().unwrap().to_str().unwrap();
    let mut options = ImportOptions::default();
    options.missing =
        text(folder.join("options.txt")).strip_prefix("--missing ").map(|value| value.parse().unwrap());
    let imported = import(folder.join("model"), &options).unwrap();
    let model = Model::from_bytes(&imported.model.to_bytes()).unwrap();
    let set = Set::open_for(folder.join("rows.csv"), &model).unwrap();
    assert_eq!([imported.warnings, set.warnings().to_vec()].concat(), [""; 0], "{name}");
    let (engine, predictor) = (&mut SoftEngine::new(&model), Predictor::new(&model).unwrap());
    let (rows, expected) = (Vec::from_iter(set.rows().unwrap().values()), text(folder.join("expected.txt")));
    if model.is_regressor() {
        let values = set.values(&model, engine).unwrap();
        assert_near(&values, &expected, name);
        assert_eq!(predictor.values(&rows).unwrap(), values, "{name}");
    } else {
        let classes =
            Vec::from_iter(set.classify(&model, engine).unwrap().iter().map(|verdict| verdict.class));
        assert!(classes.iter().map(|&class| model.label(class)).eq(expected.lines()), "{name}");
        assert_eq!(predictor.classes(&rows).unwrap(), classes, "{name}");
    }
    if folder.join("scores.txt").exists() {
        let scores = set.scores(&model, engine).unwrap();
        assert_near(&scores, &text(folder.join("scores.txt")), name);
        assert_eq!(predictor.scores(&rows).unwrap(), scores, "{name}");
    }
}

/// `RANDOM_MODELS="--models 300 --seed 2"` tries more.
#[test]
fn random_models_of_three_libraries_give_their_own_predictions() {
    let (desk, more) = (Desk::new(), std::env::var("RANDOM_MODELS").unwrap_or_default());
    let mut script = Command::new("python3");
    script
        .arg(fixtures().with_file_name("random_models.py"))
        .arg(desk.0.path())
        .args(more.split_whitespace());
    assert!(script.env("OMP_NUM_THREADS", "1").status().unwrap().success());
    let folders = Vec::from_iter(desk.0.path().read_dir().unwrap().map(|entry| entry.unwrap().path()));
    assert!(folders.len() >= 90);
    folders.iter().for_each(|folder| assert_predicts_as_its_library(folder));
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_shared_model_gives_its_librarys_predictions_or_its_refusal() {
    let (desk, mut files) = (Desk::new(), 0);
    for case in Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/models").read_dir().unwrap() {
        let case = case.unwrap().path();
        let (name, expected) = (case.file_name().unwrap().to_str().unwrap(), text(case.join("expected.txt")));
        desk.write("rows.csv", text(case.join("rows.csv")));
        desk.write("expected.txt", &expected);
        for kind in ["json", "ubj", "txt", "onnx", "cbm"] {
            let Ok(bytes) = std::fs::read(case.join("model").with_extension(kind)) else { continue };
            desk.write(name, bytes);
            files += 1;
            let check = format!("import {name} -o m.gwm --check rows.csv --labels expected.txt");
            let options = match (name, kind) {
                ("xgb-missing-sentinel", _) => " --missing -999",
                ("xgb-sparse", _) => " --missing 0",
                ("lgb-linear", _) | (_, "cbm") => {
                    desk.refuses(&check, if kind == "cbm" { "format=\"json\"" } else { "linear_tree=False" });
                    continue;
                }
                ("xgb-parallel3", "onnx") => {
                    assert!(desk.expect(1, &check).1.contains("side by side"));
                    continue;
                }
                _ => "",
            };
            if !options.is_empty() {
                desk.expect(1, &check);
            }
            assert!(!desk.expect(0, &(check + options)).1.contains("warning"), "{name}");
            assert!(desk.run("classify rows.csv -m m.gwm") == expected, "{name}");
        }
    }
    assert!(files >= 28);
}
