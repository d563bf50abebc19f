use glyphwalk_model::Decision;
use glyphwalk_model::shapes::{Extension, Question, Range};

use super::*;

const TRAIN: &str =
    "train --method shapes --font mono.ttf --quality office --charset 0123456789 --glyphs 200";

fn questions(model: &Model) -> Vec<Question> {
    let Decision::Shapes(forest) = model.decision() else { panic!("not a shape forest") };
    forest.trees.iter().flat_map(|tree| tree.questions.clone()).collect()
}

#[test]
fn a_forest_learns_a_font_and_does_not_mind_where_a_glyph_stands() {
    let folder = workshop();
    run(&folder, &format!("{TRAIN} --trees 12 -o m.gwm"));
    let (model, samples) = (load(&folder, "m.gwm"), fresh_samples("0123456789", 50, 77));
    assert!(accuracy(&model, &samples) > 0.99);
    let mut raised = samples.clone();
    raised.frames.clear();
    for frame in samples.frames.iter() {
        raised.frames.push_with(|x, y| frame.is_black_at(x as i32, y as i32 + 5));
    }
    assert!(accuracy(&model, &raised) > 0.99);
}

#[test]
fn the_seed_alone_decides_the_model() {
    let folder = workshop();
    let [one, two, other] = [(1, 1), (3, 1), (3, 2)].map(|(threads, seed)| {
        let line = format!("{TRAIN} --trees 6 --seed {seed} -o m.gwm");
        let mut command = common::glyphwalk(folder.path());
        assert!(
            command
                .args(words(&line))
                .env("RAYON_NUM_THREADS", threads.to_string())
                .output()
                .unwrap()
                .status
                .success()
        );
        load(&folder, "m.gwm")
    });
    assert!(one == two && one != other);
}

#[test]
fn as_published_it_asks_for_both_kinds_of_extension_at_any_range() {
    let folder = workshop();
    run(&folder, "train --method shapes --font mono.ttf --glyphs 60 --trees 2 --as-published -o m.gwm");
    let questions = questions(&load(&folder, "m.gwm"));
    assert!(questions.iter().any(|question| matches!(question.extension, Extension::Relation(_))));
    assert!(questions.iter().all(|question| match question.extension {
        Extension::Pair { relation, .. } | Extension::Tag { relation, .. } => relation.range == Range::Any,
        Extension::Relation(link) => link.relation.range == Range::Any,
    }));
}

#[test]
fn slant_is_corrected_or_searched_for() {
    let folder = workshop();
    write_digits(&folder.path().join("upright.csv"), 40, 77, 0.0);
    write_digits(&folder.path().join("slanted.csv"), 20, 78, 0.45);
    let [neither, corrected, searched] = ["--deslant no --scale picture", "--deslant yes", "--search-poses"]
        .map(|options| {
            run(
                &folder,
                &format!(
                    "train --method shapes --samples upright.csv --copies 1 --trees 16 {options} -o m.gwm"
                ),
            );
            share_right(&folder, "slanted.csv", "m.gwm")
        });
    assert!(
        neither < corrected.min(searched) && corrected.min(searched) > 0.9,
        "{neither} {corrected} {searched}"
    );
}

#[test]
fn a_glyph_is_rejected_by_the_ratio_of_its_two_best_classes() {
    let folder = workshop();
    run(&folder, &format!("{TRAIN} --trees 8 --reject-ratio 3 -o m.gwm"));
    let verdicts = classify(&load(&folder, "m.gwm"), &fresh_samples("01KWxy", 30, 77));
    assert!(
        verdicts.iter().any(|verdict| verdict.rejected) && verdicts.iter().any(|verdict| !verdict.rejected)
    );
    for verdict in verdicts.iter().filter(|verdict| (verdict.confidence - 0.75).abs() > 1e-4) {
        assert_eq!(verdict.rejected, verdict.confidence < 0.75);
    }
}

#[test]
fn a_damaged_model_is_refused_or_harmless() {
    let folder = workshop();
    run(&folder, &format!("{TRAIN} --trees 2 --as-published -o m.gwm"));
    assert_survives_damage(&load(&folder, "m.gwm"), &fresh_samples("0123456789", 1, 77));
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_few_trees_read_handwritten_digits() {
    let mnist = common::shared_data("mnist");
    let folder = workshop();
    for name in ["train-images-idx3", "train-labels-idx1", "t10k-images-idx3", "t10k-labels-idx1"] {
        let name = format!("{name}-ubyte.gz");
        std::fs::copy(mnist.join(&name), folder.path().join(name)).unwrap();
    }
    run(&folder, "train --method shapes --samples train-images-idx3-ubyte.gz --copies 1 --trees 12 -o m.gwm");
    assert!(share_right(&folder, "t10k-images-idx3-ubyte.gz", "m.gwm") > 0.975);
}

#[test]
fn the_hardware_commands_say_that_it_runs_in_software() {
    let folder = workshop();
    run(&folder, &format!("{TRAIN} --trees 1 -o m.gwm"));
    assert_refused(&folder, "gen -m m.gwm -o core", "software only");
    assert_refused(&folder, &format!("{TRAIN} --fit up5k -o m.gwm"), "software only");
}

#[test]
fn inspect_draws_the_arrangement_that_a_tree_found() {
    let folder = workshop();
    write_digits(&folder.path().join("digits.csv"), 20, 77, 0.0);
    run(&folder, "train --method shapes --samples digits.csv --copies 5 --trees 2 -o m.gwm");
    let drawing = run(&folder, "inspect m.gwm --arrangement digits.csv --sample 170 --in-tree 1 --svg a.svg");
    let (glyph, rest): (Vec<&str>, Vec<&str>) = drawing.lines().partition(|line| !line.contains(' '));
    let tags = glyph.concat().matches(|symbol: char| symbol.is_ascii_uppercase()).count();
    assert_eq!((glyph.len(), tags), (32, 1 + rest.iter().filter(|line| line.contains(" lies ")).count()));
    assert!(drawing.contains("The leaf holds \"8\""), "{drawing}");
    let svg = std::fs::read_to_string(folder.path().join("a.svg")).unwrap();
    assert_eq!(svg.matches("<circle").count(), tags);
    assert_refused(&folder, "inspect m.gwm --arrangement digits.csv --in-tree 2", "trees are 0 to 1");
    assert_refused(&folder, "inspect m.gwm --arrangement digits.csv --sample 200", "samples are 0 to 199");
}
