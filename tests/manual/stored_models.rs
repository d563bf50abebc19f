//! A model of each kind and an emitted core, as each format version stored it. Never regenerate these files: add others.

use std::path::Path;

use glyphwalk::Model;

use crate::common::{glyphwalk, run, run_json};

/// Each model, the set that it labelled when it was stored, and its kind.
const STORED: [(&str, &str, [&str; 2]); 7] = [
    ("sampled", "digits.csv", ["print", "two-stage"]),
    ("independent", "digits.csv", ["print", "two-stage"]),
    ("pictures", "digits.csv", ["pictures", "two-stage"]),
    ("preclassifier", "digits.csv", ["print", "preclassifier"]),
    ("shapes", "digits.csv", ["pictures", "shapes"]),
    ("imported", "rows.csv", ["features", "ensemble"]),
    ("table", "bits.csv", ["bits", "ensemble"]),
];

#[test]
fn version_1_models_open_and_give_the_labels_that_they_gave() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/manual/version-1");
    for (name, set, kind) in STORED {
        let model = format!("{name}.gwm");
        let facts = run_json(&folder, &["inspect", &model, "--json"]);
        assert_eq!([&facts["input"], &facts["decision"]], kind);
        let labels = std::fs::read_to_string(folder.join(format!("{name}.txt"))).unwrap();
        assert_eq!(run(&folder, &["classify", set, "-m", &model]), labels, "{name}");
    }
}

#[test]
fn a_version_1_core_is_verified_against_its_model_and_no_other() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/manual/version-1");
    let report = run_json(&folder, &["verify", "-m", "sampled.gwm", "--rtl", "core", "--json"]);
    assert_eq!(report["mismatches"], 0);
    assert!(report["glyphs"].as_u64() > Some(30));
    let other =
        glyphwalk(&folder).args(["verify", "-m", "independent.gwm", "--rtl", "core"]).output().unwrap();
    assert!(!other.status.success());
}

#[test]
fn a_version_1_model_is_saved_as_it_was_read() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/manual/version-1");
    for (name, ..) in STORED {
        let bytes = std::fs::read(folder.join(format!("{name}.gwm"))).unwrap();
        assert!(Model::from_bytes(&bytes).unwrap().to_bytes() == bytes, "{name}");
    }
}

#[test]
fn a_version_2_model_gives_its_labels_and_its_core_is_verified() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/manual/version-2");
    let labels = std::fs::read_to_string(folder.join("quantized.txt")).unwrap();
    assert_eq!(run(&folder, &["classify", "rows.csv", "-m", "quantized.gwm"]), labels);
    let report = run_json(&folder, &["verify", "rows.csv", "-m", "quantized.gwm", "--rtl", "core", "--json"]);
    assert_eq!([&report["glyphs"], &report["mismatches"]], [24, 0]);
}

#[test]
fn a_version_3_model_reads_its_screen_and_its_video_core_is_verified() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/manual/version-3");
    assert_eq!(run(&folder, &["read", "screen.png", "-m", "screen.gwm", "--cell", "6x10+2+1"]), "20 13\n");
    let report = run_json(&folder, &["verify", "screen.png", "-m", "screen.gwm", "--rtl", "core", "--json"]);
    assert_eq!([&report["glyphs"], &report["mismatches"]], [5, 0]);
}
