//! A model of each kind, as each format version stored it. Never regenerate these files: add others.

use std::path::Path;

use crate::common::{run, run_json};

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
