//! XGBoost's, LightGBM's and CatBoost's own files, against each library's own predictions.

use std::path::{Path, PathBuf};
use std::process::Command;

use glyphwalk::{ImportOptions, Input, Model, Predictor, Set, SoftEngine, import, import_bytes};
use rand::Rng;

use crate::{WorkDir, fixtures};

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

/// The categories are given only if a message asks for them, so a silent guess must be right.
fn options_of(folder: &Path) -> ImportOptions {
    let (mut options, mut categories) = (ImportOptions::default(), Vec::new());
    for line in text(folder.join("options.txt")).lines() {
        match line.split_once(' ').unwrap() {
            ("--missing", value) => options.missing = value.parse().ok(),
            ("--classes", names) => options.classes = Some(names.split(',').map(String::from).collect()),
            ("--categories", feature) => categories.push(feature.parse().unwrap()),
            other => panic!("{other:?}"),
        }
    }
    let messages = match import(folder.join("model"), &options) {
        Ok(imported) => {
            let refusal = Set::open_for(folder.join("rows.csv"), &imported.model).err();
            imported.warnings.concat() + &refusal.map_or(String::new(), |error| error.to_string())
        }
        Err(error) => error.to_string(),
    };
    if messages.contains("--categories") {
        options.categories = categories;
    }
    options
}

/// Through the model's file, by the software engine and by the batch predictor.
fn assert_predicts_as_its_library(folder: &Path) {
    let name = folder.file_name().unwrap().to_str().unwrap();
    let imported = import(folder.join("model"), &options_of(folder)).unwrap();
    let model = Model::from_bytes(&imported.model.to_bytes()).unwrap();
    let set = Set::open_for(folder.join("rows.csv"), &model).unwrap();
    // A CSV file cannot show whether CatBoost was given the word `True` or the truth value.
    let is_fair = |warning: &&String| name.starts_with("catboost") && warning.contains("--spelling");
    let mut warnings = imported.warnings.iter().chain(set.warnings());
    assert_eq!(warnings.find(|warning| !is_fair(warning)), None, "{name}");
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

/// Runs a script that makes models, and gives what it made.
fn made_by(script: &str, dir: &WorkDir, options: &str) -> Vec<PathBuf> {
    let mut python = Command::new("python3");
    python.arg(fixtures().with_file_name(script)).arg(dir.0.path()).args(options.split_whitespace());
    assert!(python.env("OMP_NUM_THREADS", "1").status().unwrap().success());
    let mut paths = Vec::from_iter(dir.0.path().read_dir().unwrap().map(|entry| entry.unwrap().path()));
    paths.sort();
    paths
}

/// `RANDOM_MODELS="--models 300 --seed 2"` tries more.
#[test]
fn random_models_of_three_libraries_give_their_own_predictions() {
    let dir = WorkDir::new();
    let folders = made_by("random_models.py", &dir, &std::env::var("RANDOM_MODELS").unwrap_or_default());
    assert!(folders.len() >= 90);
    folders.iter().for_each(|folder| assert_predicts_as_its_library(folder));
}

#[test]
fn scalers_regressors_and_joined_inputs_come_from_onnx_and_a_wrong_export_draws_a_warning() {
    let dir = WorkDir::new();
    let (folders, files): (Vec<_>, Vec<_>) =
        made_by("onnx_pipelines.py", &dir, "").into_iter().partition(|path| path.is_dir());
    assert_eq!((folders.len(), files.len()), (20, 16));
    folders.iter().for_each(|folder| assert_predicts_as_its_library(folder));
    for file in files {
        let warnings = import(&file, &ImportOptions::default()).unwrap().warnings.concat();
        let name = file.file_name().unwrap().to_str().unwrap();
        assert_eq!(warnings.contains("side by side"), name.starts_with("parallel"), "{name}");
        assert_eq!(warnings.contains("its inputs (\"a\")"), name.starts_with("unused"), "{name}");
    }
}

/// Each fixture was saved by the version in its name, and its last column is that version's prediction. They hold
/// what only old files have: labels and a missing value in the wrapper, unstated parallel trees, dart's weights
/// beside the model, and vector leaves among the base weights.
#[test]
fn files_of_older_versions_give_their_predictions() {
    let dir = WorkDir::new();
    for name in ["xgboost-1.0.2", "xgboost-1.3.3", "xgboost-1.7.6", "xgboost-2.1.4", "lightgbm-2.3.1"] {
        dir.fetch(&format!("older/{name}.model"));
        dir.fetch(&format!("older/{name}.csv"));
        let check =
            format!("import older/{name}.model -o m.gwm --check older/{name}.csv --label-column last");
        assert_eq!(dir.run(&check), "all 100 predictions are the library's\n");
    }
}

#[test]
fn a_cut_file_is_refused_and_a_damaged_one_is_refused_or_runs() {
    let (dir, mut random) = (WorkDir::new(), glyphwalk_train::stream(1, &[]));
    let (mut refused, mut imported) = (0, 0);
    for folder in made_by("random_models.py", &dir, "--models 4") {
        let options = options_of(&folder);
        let read = |bytes: &[u8]| import_bytes(bytes.to_vec(), "model", &options).map(|own| own.model);
        let whole = std::fs::read(folder.join("model")).unwrap();
        let model = read(&whole).unwrap();
        for _ in 0..100 {
            let place = random.random_range(0..whole.len());
            // LightGBM's text ends with parameters that a model may not need.
            assert!(read(&whole[..place]).ok().is_none_or(|own| own == model), "{folder:?} at {place}");
            let mut bytes = whole.clone();
            bytes[place] = b"0123456789-e\0\xff"[random.random_range(0..14)];
            let Ok(model) = read(&bytes) else {
                refused += 1;
                continue;
            };
            let Input::Features(tests) = model.input() else { unreachable!() };
            Predictor::new(&model).unwrap().scores(&vec![1.0; tests.features()]).unwrap();
            imported += 1;
        }
    }
    assert!(refused > 200 && imported > 200, "{refused} refused, {imported} imported");
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_shared_model_gives_its_librarys_predictions_or_its_refusal() {
    let (dir, mut files) = (WorkDir::new(), 0);
    for case in Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data/models").read_dir().unwrap() {
        let case = case.unwrap().path();
        let (name, expected) = (case.file_name().unwrap().to_str().unwrap(), text(case.join("expected.txt")));
        dir.write("rows.csv", text(case.join("rows.csv")));
        dir.write("expected.txt", &expected);
        for kind in ["json", "ubj", "txt", "onnx", "cbm"] {
            let Ok(bytes) = std::fs::read(case.join("model").with_extension(kind)) else { continue };
            dir.write(name, bytes);
            files += 1;
            let check = format!("import {name} -o m.gwm --check rows.csv --labels expected.txt");
            let options = match (name, kind) {
                ("xgb-missing-sentinel", _) => " --missing -999",
                ("xgb-sparse", _) => " --missing 0",
                ("lgb-linear", _) | (_, "cbm") => {
                    dir.refuses(&check, if kind == "cbm" { "format=\"json\"" } else { "linear_tree=False" });
                    continue;
                }
                ("xgb-parallel3", "onnx") => {
                    assert!(dir.expect(1, &check).1.contains("side by side"));
                    continue;
                }
                _ => "",
            };
            if !options.is_empty() {
                dir.expect(1, &check);
            }
            assert!(!dir.expect(0, &(check + options)).1.contains("warning"), "{name}");
            assert!(dir.run("classify rows.csv -m m.gwm") == expected, "{name}");
        }
    }
    assert!(files >= 28);
}
