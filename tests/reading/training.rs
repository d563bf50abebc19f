//! `train --font`, `inspect` and `demo`.

use std::fs;

use glyphwalk::{Hardware, Model};

use crate::common::{glyphwalk, refusal, run, run_expecting, run_json, write_font};

const DIGITS: [&str; 9] =
    ["train", "--font", "mono.ttf", "--charset", "0123456789", "--nodes", "60", "--glyphs", "600"];

fn folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    write_font(folder.path());
    folder
}

#[test]
fn a_seed_gives_one_model_file_on_any_number_of_threads() {
    let folder = folder();
    for how in [["--method", "sampled"], ["--method", "independent"], ["--quality", "unknown"]] {
        let trained = |threads: &str, seed: &str| {
            let mut command = glyphwalk(folder.path());
            command
                .args(DIGITS)
                .args(how)
                .args(["--seed", seed, "-o", "m.gwm"])
                .env("RAYON_NUM_THREADS", threads);
            assert!(command.output().unwrap().status.success());
            fs::read(folder.path().join("m.gwm")).unwrap()
        };
        assert!(trained("1", "7") == trained("3", "7"), "{how:?}");
        assert!(trained("1", "7") != trained("1", "8"), "{how:?}");
    }
}

#[test]
fn inspect_shows_sizes_and_draws_a_tree_that_graphviz_takes() {
    let folder = folder();
    let args = [
        "train",
        "--font",
        "mono.ttf",
        "--charset",
        "\"\\&<e\u{301}中",
        "--nodes",
        "20",
        "--glyphs",
        "900",
        "-o",
        "m.gwm",
    ];
    assert!(run_expecting(0, folder.path(), &args).1.contains("left out: 中"));
    let facts = run_json(folder.path(), &["inspect", "m.gwm", "--json"]);
    assert_eq!(facts["classes"], serde_json::json!(["\"", "&", "<", "\\", "é"]));
    assert_eq!((facts["nodes"].as_u64(), facts["trees"].as_array().unwrap().len()), (Some(60), 3));
    assert_eq!(facts["table_bits"].as_u64(), facts["node_bits"].as_u64().map(|bits| 60 * bits));
    assert!(run(folder.path(), &["inspect", "m.gwm"]).contains("mean path"));

    fs::write(folder.path().join("tree.dot"), run(folder.path(), &["inspect", "m.gwm", "--dot", "2"]))
        .unwrap();
    let drawn =
        std::process::Command::new("dot").args(["-Tsvg", "tree.dot"]).current_dir(&folder).output().unwrap();
    let svg = String::from_utf8(drawn.stdout).unwrap();
    for label in [">&quot;<", ">&amp;<", ">&lt;<", ">\\<", ">é<"] {
        assert!(svg.contains(label), "{label}");
    }
}

#[test]
fn the_rule_and_the_defects_can_be_set() {
    let folder = folder();
    let train = |more: &[&str]| {
        run(folder.path(), &[&DIGITS[..], more, &["-o", "m.gwm"]].concat());
        Model::load(folder.path().join("m.gwm")).unwrap()
    };
    let plain = train(&[]);
    let ruled = train(&["--sure-below", "0.25", "--quorum", "2"]);
    assert_eq!((ruled.trees(), ruled.first_stage().unwrap().quorum), (plain.trees(), 2));
    assert_ne!(train(&["--defect", "blur=2..3"]).trees(), plain.trees());
    assert!(train(&["--method", "independent", "--accuracy", "0.5"]).node_count() < 60);
    assert!(
        refusal(folder.path(), &[&DIGITS[..], &["--defect", "smear=1", "-o", "m.gwm"]].concat())
            .contains("the defects are")
    );
}

#[test]
fn bad_fonts_and_models_are_named_and_leave_the_output_alone() {
    let folder = folder();
    fs::write(folder.path().join("old.gwm"), "earlier").unwrap();
    fs::write(folder.path().join("bad.ttf"), &dejavu::sans_mono::regular()[..100]).unwrap();
    assert!(
        refusal(folder.path(), &["train", "--font", "bad.ttf", "-o", "old.gwm"])
            .contains("bad.ttf: not a TrueType")
    );
    assert!(
        refusal(folder.path(), &["train", "--font", "mono.ttf", "--charset", "中", "-o", "old.gwm"])
            .contains("draw none")
    );
    assert_eq!(fs::read(folder.path().join("old.gwm")).unwrap(), b"earlier");
    assert!(refusal(folder.path(), &["inspect", "old.gwm"]).contains("old.gwm: not a glyphwalk model"));
}

#[test]
fn the_built_in_model_covers_western_europe_and_fits_an_ecp5_85f() {
    let model = Model::builtin();
    for symbol in ('!'..='~').chain("àâäåæçèéêëíîïñóôöøœùúüßãõÀÄÅÇÉÑÖØÜ ".chars())
    {
        assert!(model.classes().contains(&symbol.to_string()), "{symbol}");
    }
    glyphwalk_gen::Device::Ecp5_85f.check_fit(&model, &Hardware::default()).unwrap();
}

#[test]
fn the_demo_runs_with_verilator_and_without() {
    let folder = tempfile::tempdir().unwrap();
    let bare = glyphwalk(folder.path()).args(["demo", "-o", "bare"]).env("PATH", "").output().unwrap();
    let outputs = [
        (run(folder.path(), &["demo"]), "simulator   Verilator"),
        (String::from_utf8(bare.stdout).unwrap(), "simulator   rust-hdl"),
    ];
    for (output, simulator) in outputs {
        for part in
            ["The quick brown fox", "giving the same text", "errors      0 in", "cycles a glyph", simulator]
        {
            assert!(output.contains(part), "{part} in {output}");
        }
        assert!(output.contains("200 of 200 rows"), "{output}");
    }
    assert!(
        folder.path().join("glyphwalk-demo/glyphwalk.v").exists()
            && folder.path().join("bare/model.gwm").exists()
    );
}
