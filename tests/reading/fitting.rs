//! `train --pages`, `read --adapt` and `eval` on pages.

use std::fs;
use std::path::Path;

use glyphwalk_image::png_of;

use crate::common::{refusal, run, run_expecting, run_json};
use crate::pages::{LETTER, typed, typewriter};

const SMALL: [&str; 4] = ["--trees", "4", "--nodes", "600"];

fn write_page(folder: &Path, name: &str, typed_as: &str, transcript: impl AsRef<[u8]>) {
    fs::create_dir_all(folder.join("pages")).unwrap();
    fs::write(folder.join(format!("pages/{name}.png")), png_of(&typed(typed_as))).unwrap();
    fs::write(folder.join(format!("pages/{name}.gt.txt")), transcript).unwrap();
}

fn train(folder: &Path) -> String {
    run_expecting(0, folder, &[&["train", "--pages", "pages", "-o", "own.gwm"][..], &SMALL].concat()).1
}

#[test]
fn a_page_teaches_shapes_that_no_font_has_despite_a_faulty_transcript() {
    let folder = tempfile::tempdir().unwrap();
    // This machine's `e` looks like a Cyrillic zhe.
    let odd = |text: &str| text.replace('e', "ж");
    let faulty = LETTER.replace("parcel", "parcle").replace("    Plums      24 jars\n", "")
        + "A line that was never typed.\n";
    let as_saved: Vec<u8> =
        format!("\u{feff}{faulty}").replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    write_page(folder.path(), "one", &odd(LETTER), as_saved);
    let report = train(folder.path());
    assert!(
        report.contains("one.png: aligned 1")
            && report.contains("thin classes")
            && report.contains("from fonts alone"),
        "{report}"
    );

    let unseen = "Seven geese were between the trees,\nby the 56 ZEBRAS of the zoo.\n";
    fs::write(folder.path().join("new.png"), png_of(&typewriter().type_page(&odd(unseen), 2))).unwrap();
    assert_eq!(run(folder.path(), &["read", "new.png", "-m", "own.gwm"]), unseen);
    assert_ne!(run(folder.path(), &["read", "new.png"]), unseen);
}

#[test]
fn one_alphabet_strip_is_enough() {
    let folder = tempfile::tempdir().unwrap();
    let strip = "!\"#$%&'()*+,-./0123456789:;<=>?@ABCDEFGHIJKLMNO\nPQRSTUVWXYZ[\\]^_`abcdefghijklmnopqrstuvwxyz{|}~\n";
    write_page(folder.path(), "strip", strip, strip);
    assert!(train(folder.path()).contains("aligned 94 of 94"));
    fs::write(folder.path().join("letter.png"), png_of(&typewriter().type_page(LETTER, 2))).unwrap();
    assert_eq!(run(folder.path(), &["read", "letter.png", "-m", "own.gwm"]), LETTER);
}

#[test]
fn pages_that_cannot_train_are_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    let attempt = || refusal(folder.path(), &["train", "--pages", "pages", "-o", "own.gwm"]);
    assert!(attempt().contains("pages: No such file"));
    write_page(folder.path(), "one", LETTER, "0000 1111 8888 9999 0000");
    assert!(attempt().contains("do the transcripts belong to these scans?"));
    fs::remove_file(folder.path().join("pages/one.gt.txt")).unwrap();
    assert!(attempt().contains("NAME.gt.txt"));
    assert!(!folder.path().join("own.gwm").exists());
}

#[test]
fn adapting_saves_a_model_that_reads_the_same_and_makes_a_core() {
    let folder = tempfile::tempdir().unwrap();
    write_page(folder.path(), "one", LETTER, LETTER);
    assert_eq!(run(folder.path(), &["read", "pages/one.png", "--adapt", "--save-model", "own.gwm"]), LETTER);
    let rate = |model: &[&str]| {
        run_json(folder.path(), &[&["eval", "pages", "--json"], model].concat())["first_stage_rate"].as_f64()
    };
    assert!(rate(&["-m", "own.gwm"]) > rate(&[]));
    run(folder.path(), &["gen", "-m", "own.gwm", "-o", "rtl"]);
    assert!(folder.path().join("rtl/glyphwalk.v").exists());
}

#[test]
fn eval_counts_each_kind_of_error() {
    let folder = tempfile::tempdir().unwrap();
    write_page(
        folder.path(),
        "one",
        "the cat sat on the mats\nand the dog ran home\n",
        "the bat sat on the mat\nand the dog ran homer\n",
    );
    let found = run_json(folder.path(), &["eval", "pages", "--json", "--plot", "plot.svg"]);
    assert_eq!(["samples", "errors", "rejects"].map(|key| found[key].as_u64().unwrap()), [44, 3, 0]);
    let confusions = found["confusions"].as_array().unwrap();
    for (truth, read) in [(Some("b"), Some("c")), (None, Some("s")), (Some("r"), None)] {
        assert!(
            confusions.contains(&serde_json::json!({ "truth": truth, "read": read, "count": 1 })),
            "{confusions:?}"
        );
    }
    assert!(fs::read_to_string(folder.path().join("plot.svg")).unwrap().contains("<svg"));
    assert!(run(folder.path(), &["eval", "pages"]).contains("[b] read as [c]"));
}

#[test]
fn casey_and_jihs_experiment_runs_at_its_quick_size() {
    let folder = tempfile::tempdir().unwrap();
    let found = run_json(folder.path(), &["study", "typewriters", "--quick", "--json"]);
    let count = |key: &str| found[key].as_u64().unwrap();
    assert!(count("characters") >= 8000 && count("substitutions") + count("rejects") < 80, "{found}");
    let error =
        |contender: usize| found["comparison"][contender]["error_against_reject"][0][1].as_f64().unwrap();
    assert!(error(0) < 0.01 && error(1) < 0.02, "{found}");
}
