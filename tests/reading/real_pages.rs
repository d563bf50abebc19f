//! Real scans. The limits are Tesseract's error rates, or the project's targets where those are stricter.

use std::path::Path;

use crate::common::{run, run_json, shared_data};

const TESSERACT: [(&str, f64); 7] = [
    ("laser", 0.37),
    ("typed-1939", 1.68),
    ("typed-1942", 1.73),
    ("french-1984", 1.70),
    ("carbon", 4.87),
    ("listing-1972", 5.63),
    ("listing-1969", 25.37),
];

/// In per cent, with a best guess for each reject.
fn error_rate(pages: &Path, set: &str, model: &[&str]) -> f64 {
    let found = run_json(pages, &[&["eval", &format!("{set}/test"), "--json"], model].concat());
    100.0 * found["best_guess_errors"].as_f64().unwrap() / found["samples"].as_f64().unwrap()
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_built_in_model_reads_every_set() {
    let pages = shared_data("pages");
    for (set, tesseract) in TESSERACT {
        let (rate, limit) =
            (error_rate(&pages, set, &[]), if set == "laser" { 0.3 } else { (1.25 * tesseract).min(8.0) });
        assert!(rate <= limit, "{set}: {rate}%");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn training_on_a_sets_pages_halves_tesseracts_errors() {
    let pages = shared_data("pages");
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("own.gwm");
    for (set, tesseract) in TESSERACT.into_iter().filter(|(set, _)| ["carbon", "listing-1972"].contains(set))
    {
        run(&pages, &["train", "--pages", &format!("{set}/train"), "-o", model.to_str().unwrap()]);
        let rate = error_rate(&pages, set, &["-m", model.to_str().unwrap()]);
        assert!(rate <= tesseract / 2.0, "{set}: {rate}%");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn verilator_and_software_read_every_set_alike() {
    let pages = shared_data("pages");
    let mut firsts = Vec::new();
    for (set, _) in TESSERACT {
        let mut scans: Vec<_> =
            pages.join(set).join("test").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
        scans.sort();
        firsts.extend(scans.into_iter().find(|scan| scan.extension().is_some_and(|ending| ending != "txt")));
    }
    let firsts: Vec<&str> = firsts.iter().map(|scan| scan.to_str().unwrap()).collect();
    let read =
        |engine: &str| run(&pages, &[&["read", "--format", "tsv", "--engine", engine], &firsts[..]].concat());
    let soft = read("soft");
    assert!(soft.lines().count() > 10_000 && soft == read("verilator"));
}
