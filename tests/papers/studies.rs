use serde_json::Value;

use super::*;

fn number(value: &Value, pointer: &str) -> f64 {
    value.pointer(pointer).and_then(Value::as_f64).unwrap_or_else(|| panic!("no {pointer} in {value}"))
}

#[test]
fn bayes_error_lies_between_its_estimates_and_falls_with_size() {
    let study = run_json(&workshop(), "study bayes-error --sizes 5,7 --samples 20000 --held-out 2000 --json");
    let [small, large] = [0, 1].map(|size| {
        ["resubstitution", "hold_out"].map(|kind| {
            let [low, rate, high] =
                ["low", "rate", "high"].map(|key| number(&study, &format!("/sizes/{size}/{kind}/{key}")));
            assert!(low <= rate && rate < high);
            rate
        })
    });
    assert!(large[0] < large[1] && large[1] < small[0] && small[0] < small[1] && small[1] < 0.5, "{study}");
}

#[test]
fn twins_have_a_bayes_error_of_a_half() {
    // The Latin and the Cyrillic letter share their outline.
    let study = run_json(&workshop(), "study bayes-error --charset oо --sizes 6 --quick --json");
    assert!((0.44..0.56).contains(&number(&study, "/sizes/0/hold_out/rate")), "{study}");
}

#[test]
fn every_classifier_improves_with_samples() {
    let folder = workshop();
    for charset in ["ce", "ceo"] {
        let study = run_json(
            &folder,
            &format!(
                "study asymptote --charset {charset} --resolution 150 --samples 1500,6 --held-out 600 --json"
            ),
        );
        for method in ["nearest_neighbour", "oblique_tree", "distribution_map", "pixel_trees"] {
            let [few, many] =
                [0, 1].map(|step| number(&study, &format!("/steps/{step}/{method}/missed/rate")));
            assert!(many < few && many < 0.04, "{method} on {charset}: {few}, {many}");
        }
    }
}

#[test]
fn the_estimate_is_too_gloomy_for_small_trees_and_too_hopeful_for_large_ones() {
    let study = run_json(
        &workshop(),
        "study bound --nodes 30,3000 --held-out 1000 --classes 3 --reliability 0.9 --depth 5 --json",
    );
    assert!((number(&study, "/limits/0/least_errors/4") - 0.04744).abs() < 1e-9);
    let excess = |tree: usize| {
        number(&study, &format!("/trees/{tree}/actual_error/rate"))
            - number(&study, &format!("/trees/{tree}/estimated_error"))
    };
    assert!(excess(0) < 0.0 && excess(1) > 0.0, "{study}");
}

#[test]
fn the_map_shows_where_print_fades_away() {
    let folder = workshop();
    write_digits(&folder.path().join("digits.csv"), 30, 77, 0.0);
    run(&folder, "train --font mono.ttf --charset 0123456789 --glyphs 300 -o print.gwm");
    run(&folder, "train --method shapes --samples digits.csv --copies 5 --trees 12 -o pictures.gwm");
    for model in ["print.gwm", "pictures.gwm"] {
        let map = run_json(
            &folder,
            &format!(
                "study accuracy-map -m {model} --blur 0.7,2.5 --threshold 0.45,0.9 --sensitivity 0 --json"
            ),
        );
        assert_eq!((map["glyphs"].as_u64(), map["symbols"].as_array().unwrap().len()), (Some(1000), 10));
        assert!(
            number(&map, "/points/0/accuracy") > 0.95 && number(&map, "/points/3/accuracy") < 0.3,
            "{map}"
        );
        assert!(number(&map, "/symbols/0/accuracy") < number(&map, "/symbols/9/accuracy"));
    }
}

#[test]
fn each_study_writes_tables_and_plots_in_which_text_stays_text() {
    let folder = workshop();
    std::fs::copy(folder.path().join("mono.ttf"), folder.path().join("<b>&.ttf")).unwrap();
    for study in ["bound", "bayes-error", "asymptote", "accuracy-map", "preclassifier"] {
        let table = run(&folder, &format!("study {study} --quick --font <b>&.ttf --charset =<& -o {study}"));
        assert!(table.contains("<b>&"), "{table}");
        assert!(folder.path().join(format!("{study}/{study}.csv")).exists());
        assert!(folder.path().join(format!("{study}/{study}.svg")).exists());
        for file in std::fs::read_dir(folder.path().join(study)).unwrap().map(|entry| entry.unwrap().path()) {
            if file.extension().unwrap() == "svg" {
                let lint = std::process::Command::new("xmllint").arg("--noout").arg(&file).status();
                assert!(lint.expect("xmllint is needed").success(), "{file:?}");
            } else {
                assert!(
                    !std::fs::read_to_string(file)
                        .unwrap()
                        .split([',', '\n'])
                        .any(|cell| cell.starts_with('='))
                );
            }
        }
    }
}

#[test]
fn bad_settings_are_refused_with_their_cause() {
    let folder = workshop();
    for (line, cause) in [
        ("bound --font missing.ttf", "missing.ttf"),
        ("bound --reliability 1.5", "from 0.5 to 1"),
        ("bound --samples 0", "samples"),
        ("bayes-error --charset c", "two characters"),
        ("bayes-error --charset c漢", "does not draw these characters: 漢"),
        ("bayes-error --sizes 5000", "pixels an em"),
        ("bayes-error --samples 99999999999", "limit"),
        ("asymptote --resolution NaN", "pixels an em"),
        ("asymptote --samples 1", "samples"),
        ("accuracy-map --blur 1000", "blur"),
        ("accuracy-map --charset Ω", "lacks these characters"),
        ("preclassifier -o mono.ttf", "cannot make"),
    ] {
        assert_refused(&folder, &format!("study {line}"), cause);
    }
}
