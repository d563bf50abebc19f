//! Real scans.

use std::path::{Path, PathBuf};

use glyphwalk::{PageText, load_pages};

use crate::common::{run, run_json, shared_data};
use crate::pages::read;

/// In per cent, for the built-in model. Each is a little over the error rate that was measured.
const LIMITS: [(&str, f64); 13] = [
    ("pages/laser", 0.05),
    ("pages/typed-1939", 0.65),
    ("pages/typed-1942", 0.6),
    ("pages/french-1984", 0.65),
    ("pages/carbon", 1.4),
    ("pages/czech", 3.6),
    ("pages/listing-1972", 0.9),
    ("pages/listing-1969", 4.6),
    ("pages/receipt-thermal", 3.15),
    ("pages/receipt-mixed", 2.3),
    ("pages/receipt-dots", 3.6),
    ("books", 0.75),
    ("screens", 0.1),
];

fn scans(folder: &Path) -> Vec<PathBuf> {
    let mut scans: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    scans.retain(|scan| scan.extension().is_some_and(|ending| ending != "txt" && ending != "md"));
    scans.sort();
    scans
}

/// With white space collapsed and typographic marks made plain. Receipts' transcripts keep neither case nor rules.
fn folded(text: &str, is_receipt: bool) -> Vec<char> {
    let text = text.replace(['‘', '’'], "'").replace(['“', '”'], "\"").replace(['–', '—'], "-");
    let text = text.replace(|symbol| ('─'..'■').contains(&symbol), " ");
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
fn score(scan: &Path, set: &str) -> (usize, usize, bool) {
    let pages: Vec<PageText> = load_pages(scan).unwrap().iter().map(read).collect();
    let mut text = String::from_iter(pages.iter().map(|page| page.to_text(None)));
    if set == "books" {
        // Their transcripts are in paragraphs, with the words that lines break made whole.
        text = Vec::from_iter(text.lines().map(str::trim)).join("\n").replace("-\n", "");
    }
    let is_receipt = set.contains("receipt");
    let text = folded(&text, is_receipt);
    let truth = folded(&std::fs::read_to_string(scan.with_extension("gt.txt")).unwrap(), is_receipt);
    (edit_distance(&truth, &text), truth.len(), pages.iter().any(|page| !page.warnings.is_empty()))
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_built_in_model_reads_every_set_and_seldom_warns_of_a_good_page() {
    let (mut failures, mut good, mut warned) = (Vec::new(), 0, 0);
    for (set, limit) in LIMITS {
        let (mut errors, mut length) = (0, 0);
        for scan in scans(&shared_data(set).join("test")) {
            let (own_errors, own_length, has_warning) = score(&scan, set);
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
fn a_pale_copy_of_a_receipt_is_read_and_what_would_show_through_it_is_not() {
    let (folder, scan) = (tempfile::tempdir().unwrap(), &scans(&shared_data("pages/receipt-mixed/test"))[0]);
    let glyphs = |changes: &str| {
        let mut convert = std::process::Command::new("convert");
        convert.arg(scan).args(changes.split(' ')).arg("copy.png").current_dir(&folder);
        assert!(convert.status().unwrap().success());
        run(folder.path(), &["read", "copy.png"]).split_whitespace().map(str::len).sum::<usize>()
    };
    let [own, pale, mirrored] =
        ["-strip", "+level 75%,100%", "-flop -blur 0x1.5 +level 75%,100%"].map(glyphs);
    assert!(100 * pale > 95 * own && 10 * mirrored < own, "{own} {pale} {mirrored}");
}

#[test]
#[ignore = "needs ../shared/data"]
fn each_hard_case_has_at_most_one_error_in_two_hundred() {
    let scans = scans(&shared_data("cases"));
    assert!(scans.len() >= 17);
    for scan in scans {
        let (errors, length, has_warning) = score(&scan, "cases");
        assert!(200 * errors <= length && !has_warning, "{}: {errors} of {length}", scan.display());
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn each_kind_of_hard_page_has_at_most_two_errors_in_a_hundred_but_for_reprinted_dots() {
    let (scans, mut all_errors) = (scans(&shared_data("hard-pages")), 0);
    assert!(scans.len() >= 27);
    for scan in scans {
        let (errors, length, _) = score(&scan, "hard-pages");
        let limit = if scan.ends_with("reprinted-dots.png") { 26 } else { 20 };
        assert!(1000 * errors <= limit * length, "{}: {errors} of {length}", scan.display());
        all_errors += errors;
    }
    assert!(all_errors <= 56, "{all_errors}");
}

#[test]
#[ignore = "needs ../shared/data"]
fn training_on_a_sets_pages_leaves_few_errors() {
    let pages = shared_data("pages");
    let folder = tempfile::tempdir().unwrap();
    let model = folder.path().join("own.gwm");
    let model = model.to_str().unwrap();
    for (set, limit) in [("carbon", 1.15), ("listing-1972", 0.25)] {
        run(&pages, &["train", "--pages", &format!("{set}/train"), "-o", model]);
        let found = run_json(&pages, &["eval", &format!("{set}/test"), "--json", "-m", model]);
        let rate = 100.0 * found["best_guess_errors"].as_f64().unwrap() / found["samples"].as_f64().unwrap();
        println!("{set}, trained: {rate:.2}%");
        assert!(rate <= limit, "{set}: {rate}%");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn training_on_books_does_not_choose_trees_that_run_letters_together() {
    let (books, folder) = (shared_data("books"), tempfile::tempdir().unwrap());
    let model = folder.path().join("own.gwm");
    let model = model.to_str().unwrap();
    run(&books, &["train", "--pages", "train", "-o", model]);
    let errors = |more: &[&str]| {
        run_json(&books, &[&["eval", "test", "--json"], more].concat())["best_guess_errors"].as_u64().unwrap()
    };
    let (own, builtin) = (errors(&["-m", model]), errors(&[]));
    assert!(own <= builtin + builtin.isqrt(), "{own} against {builtin}");
}

#[test]
#[ignore = "needs ../shared/data"]
fn verilator_and_software_read_real_pages_alike() {
    let pages = shared_data("pages");
    let firsts = ["typed-1939", "listing-1969", "receipt-thermal"]
        .map(|set| scans(&pages.join(set).join("test")).swap_remove(0));
    let firsts = firsts.each_ref().map(|scan| scan.to_str().unwrap());
    let read =
        |engine: &str| run(&pages, &[&["read", "--format", "tsv", "--engine", engine], &firsts[..]].concat());
    let soft = read("soft");
    assert!(soft.lines().count() > 2_000 && soft == read("verilator"));
}
