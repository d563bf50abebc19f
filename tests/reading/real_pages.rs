//! Real scans.

use std::path::{Path, PathBuf};

use glyphwalk::{PageText, load_pages};

use crate::common::{run, run_json, shared_data};
use crate::pages::read;

/// In per cent, for the built-in model. Each is a little over the error rate that was measured.
const LIMITS: [(&str, f64); 11] = [
    ("laser", 0.1),
    ("typed-1939", 1.0),
    ("typed-1942", 0.62),
    ("french-1984", 0.77),
    ("carbon", 1.8),
    ("czech", 3.7),
    ("listing-1972", 0.9),
    ("listing-1969", 4.6),
    ("receipt-thermal", 3.15),
    ("receipt-mixed", 3.6),
    ("receipt-dots", 6.5),
];

fn scans(folder: &Path) -> Vec<PathBuf> {
    let mut scans: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    scans.retain(|scan| scan.extension().is_some_and(|ending| ending != "txt"));
    scans.sort();
    scans
}

/// With white space collapsed and typographic marks made plain. Receipts' transcripts keep neither case nor rules.
fn folded(text: &str, is_receipt: bool) -> Vec<char> {
    let text = text.replace(['‘', '’'], "'").replace(['“', '”'], "\"").replace(['–', '—'], "-");
    let mut symbols: Vec<char> = if is_receipt { text.to_uppercase() } else { text }.chars().collect();
    let is_rule = |symbol: &char| "-=*_.".contains(*symbol);
    for run in symbols.chunk_by_mut(|a, b| [a, b].iter().all(|symbol| is_rule(symbol) || **symbol == ' ')) {
        if is_receipt && run.iter().filter(|symbol| is_rule(symbol)).count() >= 3 {
            run.fill(' ');
        }
    }
    String::from_iter(symbols).split_whitespace().collect::<Vec<_>>().join(" ").chars().collect()
}

fn edit_distance(truth: &[char], read: &[char]) -> usize {
    let mut costs: Vec<usize> = (0..=read.len()).collect();
    for (row, symbol) in (1..).zip(truth) {
        let mut diagonal = std::mem::replace(&mut costs[0], row);
        for (column, other) in (1..).zip(read) {
            let cost =
                (diagonal + usize::from(symbol != other)).min(costs[column].min(costs[column - 1]) + 1);
            diagonal = std::mem::replace(&mut costs[column], cost);
        }
    }
    costs[read.len()]
}

/// The errors, the transcript's length, and whether there was a warning.
fn score(scan: &Path, is_receipt: bool) -> (usize, usize, bool) {
    let pages: Vec<PageText> = load_pages(scan).unwrap().iter().map(read).collect();
    let text = folded(&String::from_iter(pages.iter().map(|page| page.to_text(None))), is_receipt);
    let truth = folded(&std::fs::read_to_string(scan.with_extension("gt.txt")).unwrap(), is_receipt);
    (edit_distance(&truth, &text), truth.len(), pages.iter().any(|page| !page.warnings.is_empty()))
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_built_in_model_reads_every_set_and_seldom_warns_of_a_good_page() {
    let (mut failures, mut good, mut warned) = (Vec::new(), 0, 0);
    for (set, limit) in LIMITS {
        let (mut errors, mut length) = (0, 0);
        for scan in scans(&shared_data("pages").join(set).join("test")) {
            let (own_errors, own_length, has_warning) = score(&scan, set.starts_with("receipt"));
            (errors, length) = (errors + own_errors, length + own_length);
            if 100 * own_errors < 3 * own_length {
                (good, warned) = (good + 1, warned + usize::from(has_warning));
            }
        }
        let rate = 100.0 * errors as f64 / length as f64;
        println!("{set}: {rate:.2}%");
        failures.extend((rate > limit).then_some((set, rate)));
    }
    assert_eq!(failures, []);
    assert!(20 * warned <= good, "{warned} of {good}");
}

#[test]
#[ignore = "needs ../shared/data"]
fn each_hard_case_has_at_most_one_error_in_a_hundred() {
    let scans = scans(&shared_data("cases"));
    assert!(scans.len() >= 17);
    for scan in scans {
        let (errors, length, has_warning) = score(&scan, false);
        assert!(100 * errors <= length && !has_warning, "{}: {errors} of {length}", scan.display());
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn training_on_a_sets_pages_leaves_few_errors() {
    let pages = shared_data("pages");
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("own.gwm");
    let model = model.to_str().unwrap();
    // The first release reached 1.46% and 0.13%.
    for (set, limit) in [("carbon", 1.6), ("listing-1972", 0.6)] {
        run(&pages, &["train", "--pages", &format!("{set}/train"), "-o", model]);
        let found = run_json(&pages, &["eval", &format!("{set}/test"), "--json", "-m", model]);
        let rate = 100.0 * found["best_guess_errors"].as_f64().unwrap() / found["samples"].as_f64().unwrap();
        println!("{set}, trained: {rate:.2}%");
        assert!(rate <= limit, "{set}: {rate}%");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn verilator_and_software_read_real_pages_alike() {
    let pages = shared_data("pages");
    // A receipt has the engine choose among rival cuts too.
    let firsts = ["typed-1939", "listing-1969", "receipt-thermal"]
        .map(|set| scans(&pages.join(set).join("test")).swap_remove(0));
    let firsts = firsts.each_ref().map(|scan| scan.to_str().unwrap());
    let read =
        |engine: &str| run(&pages, &[&["read", "--format", "tsv", "--engine", engine], &firsts[..]].concat());
    let soft = read("soft");
    assert!(soft.lines().count() > 2_000 && soft == read("verilator"));
}
