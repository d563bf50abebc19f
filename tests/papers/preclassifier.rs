use glyphwalk_infer::{Classifier, SoftEngine};
use glyphwalk_model::preclassifier::Preclassifier;
use glyphwalk_model::{Decision, Model};

use super::*;

const TRAIN: &str = "train --method preclassifier --font mono.ttf --quality office";

fn parts(model: &Model) -> &Preclassifier {
    let Decision::Preclassifier(preclassifier) = model.decision() else { panic!("not a preclassifier") };
    preclassifier
}

#[test]
fn the_error_follows_the_target_and_a_looser_one_prunes_more() {
    let folder = workshop();
    let [strict, loose] = [0.01, 0.04].map(|target| {
        let line =
            format!("study preclassifier --samples 3000 --held-out 300 --target-error {target} --json");
        let trial = run_json(&folder, &line);
        let error = trial["error_rate"].as_f64().unwrap();
        assert!((0.8..=1.2).contains(&(error / target)), "{error} for a target of {target}");
        trial["pruning_factor"].as_f64().unwrap()
    });
    assert!(3.83 < strict && strict < loose, "{strict}, {loose}");
}

#[test]
fn typefaces_merge_into_one_tree_and_keep_their_own_templates() {
    let folder = workshop();
    std::fs::write(folder.path().join("serif.ttf"), dejavu::serif::regular()).unwrap();
    run(&folder, &format!("{TRAIN} --font serif.ttf --charset 0123456789 --glyphs 1000 -o two.gwm"));
    let model = load(&folder, "two.gwm");
    assert_eq!((model.trees().len(), model.classes().len(), parts(&model).templates.len()), (1, 10, 20));
    assert!(accuracy(&model, &fresh_samples("0123456789", 100, 77)) > 0.97);
}

#[test]
fn the_tree_stops_at_the_pruning_factor_or_the_node_limit() {
    let folder = workshop();
    let nodes = |options: &str| {
        run(&folder, &format!("{TRAIN} --charset ABCDEFGHIJKLMNOP --glyphs 1000 {options} -o m.gwm"));
        load(&folder, "m.gwm").node_count()
    };
    assert_eq!(nodes("--pruning 1"), 0);
    assert!(nodes("--pruning 3") < nodes("--pruning 12"));
    assert_eq!(nodes("--pruning 12 --nodes 5"), 5);
}

#[test]
fn only_the_leafs_classes_are_scored_unless_none_is_allowed() {
    let folder = workshop();
    run(&folder, &format!("{TRAIN} --charset 0123456789 --glyphs 1000 --pruning 4 -o m.gwm"));
    let (model, samples) = (load(&folder, "m.gwm"), fresh_samples("0123456789", 20, 77));
    for (frame, verdict) in samples.frames.iter().zip(classify(&model, &samples)) {
        let owned = &parts(&model).owned[model.trees()[0].leaf_of(frame, (0, 0)) as usize];
        let mut named = verdict.runners_up.iter().map(|rival| rival.class).chain([verdict.class]);
        assert!(owned.is_empty() || named.all(|class| owned.contains(&class)));
    }
    let sevens = Classifier::restricted(&model, |class| class == "7").unwrap();
    let verdicts = sevens.classify(&mut SoftEngine::new(&model), &samples.frames).unwrap();
    assert!(verdicts.iter().all(|verdict| model.label(verdict.class) == "7"));
}

#[test]
fn a_set_of_pictures_trains_one() {
    let folder = workshop();
    write_digits(&folder.path().join("train.csv"), 200, 77, 0.0);
    write_digits(&folder.path().join("test.csv"), 20, 78, 0.0);
    run(&folder, "train --method preclassifier --samples train.csv -o m.gwm");
    assert!(share_right(&folder, "test.csv", "m.gwm") > 0.95);
}

#[test]
fn a_damaged_model_is_refused_or_harmless() {
    let folder = workshop();
    run(&folder, &format!("{TRAIN} --charset 018 --glyphs 300 -o m.gwm"));
    assert_survives_damage(&load(&folder, "m.gwm"), &fresh_samples("018", 3, 77));
}

#[test]
fn settings_that_make_no_sense_are_refused() {
    let folder = workshop();
    assert_refused(&folder, &format!("{TRAIN} --trees 3 -o m.gwm"), "one tree");
    assert_refused(&folder, &format!("{TRAIN} --target-error 1 -o m.gwm"), "to 0.5");
    assert_refused(&folder, &format!("{TRAIN} --pruning NaN -o m.gwm"), "from 1");
    assert_refused(&folder, &format!("{TRAIN} --charset 漢 -o m.gwm"), "none of the characters");
}

#[test]
fn the_tree_runs_in_hardware() {
    let folder = workshop();
    run(&folder, &format!("{TRAIN} --charset 0123456789 --glyphs 1000 -o m.gwm"));
    let [soft, hard] = ["soft", "verilator"].map(|engine| {
        run_json(&folder, &format!("study accuracy-map -m m.gwm --quick --engine {engine} --json"))
    });
    assert_eq!(soft, hard);
    assert!(soft["accuracy"].as_f64().unwrap() > 0.8);
}

#[test]
fn read_takes_one() {
    let folder = workshop();
    let lines = ["the quick brown fox jumps", "over the lazy dog and then", "packs my box with five jugs"];
    let (font, mut page) = (Font::bundled(), image::GrayImage::from_pixel(1000, 400, [255].into()));
    for (row, line) in lines.iter().enumerate() {
        for (column, master) in
            line.chars().enumerate().filter_map(|(at, symbol)| Some((at, font.master(symbol, 50.0)?)))
        {
            let left = (90.0 + 30.0 * column as f32 - master.origin().0) as usize;
            let top = (120.0 + 70.0 * row as f32 - master.origin().1) as usize;
            for (at, ink) in master.ink().pixels().iter().enumerate() {
                let (x, y) = (left + at % master.ink().width(), top + at / master.ink().width());
                page[(x as u32, y as u32)][0] &= !ink;
            }
        }
    }
    page.save(folder.path().join("page.png")).unwrap();
    run(&folder, &format!("{TRAIN} --glyphs 1000 -o m.gwm"));
    assert_eq!(Vec::from_iter(run(&folder, "read page.png -m m.gwm").trim().lines()), lines);
}
