//! The model alone in C, against the software.

use glyphwalk::forest::Choice;
use glyphwalk::{Classifier, FrameSize, Frames, Model, SoftEngine, Stage, best_guess};
use glyphwalk_gen::{Stimulus, list_frames, list_rows, model_in_c};

use crate::bench::Bench;
use crate::ensembles::{AWKWARD, Ensemble, frames_of};
use crate::models::Plan;

pub const STRICT: &str = "-Wall -Wextra -Werror -pedantic -Wshadow";
pub const SANITIZED: &str = "-fsanitize=address,undefined -fno-sanitize-recover=all";

/// Compiles the model's C, and compares every verdict and total. It gives the verdicts.
fn check(model: &Model, frames: &Frames, listing: &str) -> Vec<u32> {
    let bench = Bench::new(model);
    model_in_c(model, "glyphwalk").unwrap().iter().for_each(|(name, text)| bench.write(name, text));
    bench.write("samples.hex", listing);
    bench.write("main.c", include_str!("print_answers.c"));
    let printed = bench.shell(&format!("gcc -std=c99 {STRICT} {SANITIZED} main.c; ./a.out < samples.hex"));
    let (label, lines) = printed.split_once('|').unwrap();
    assert_eq!(label, model.classes()[0]);

    let (classifier, mut engine) = (Classifier::new(model), SoftEngine::new(model));
    let verdicts = classifier.classify(&mut engine, frames).unwrap();
    let totals = classifier.totals(&mut engine, frames).unwrap_or_default();
    let each = totals.len() / frames.len();
    assert_eq!(lines.lines().count(), frames.len());
    let compare = |(index, (line, listed)): (usize, (&str, &str))| {
        let found = Vec::from_iter(line.split(' ').map(|number| number.parse::<f64>().unwrap()));
        let (verdict, mut due) = (&verdicts[index], totals[index * each..][..each].to_vec());
        let word = u32::from(verdict.class)
            | u32::from(verdict.rejected) << 16
            | u32::from(verdict.stage == Stage::Second) << 18;
        if let (true, Some(Choice::SecondAbove(limit))) =
            (model.is_quantized(), model.sum().map(|sum| sum.choice))
        {
            due = vec![due[1] - limit.floor()];
        }
        let predicted = match best_guess(model, verdict) {
            _ if model.is_regressor() && model.is_quantized() && each == 1 => due[0],
            guess => guess.map_or(-1.0, f64::from),
        };
        assert_eq!(found, [vec![word.into(), predicted], due].concat(), "sample {index}: {listed}");
        assert!(listed.contains(&format!(" {word:08x}")));
        word
    };
    lines.lines().zip(listing.lines()).enumerate().map(compare).collect()
}

/// The number of different verdicts.
fn check_ensemble(plan: &Ensemble) -> usize {
    let (model, rows) = (plan.model(), plan.rows(600));
    let frames = frames_of(&model, &rows);
    std::collections::HashSet::<u32>::from_iter(check(&model, &frames, &list_rows(&model, &rows).unwrap()))
        .len()
}

const BOOSTED: Ensemble = Ensemble::BOOSTED;
const BINARY: Ensemble = Ensemble { classes: 2, choice: Choice::SecondAbove(0.1), ..BOOSTED };

#[test]
fn integer_models_equal_software() {
    let mixed = &["u1", "i2", "u32", "i32", "q4.12", "f32"];
    // The second has more nodes than one function, and may stop early.
    for plan in [
        Ensemble { types: mixed, named: 2, scores: (-1e12, 1e12), ..BOOSTED },
        Ensemble { types: &["i8", "u7", "u12"], trees: 90, nodes: 12, ..BINARY },
        Ensemble { types: &["f32"; 3], nodes: 130, chains: true, ..BOOSTED },
    ] {
        assert_eq!(check_ensemble(&plan), plan.classes);
    }
    check_ensemble(&Ensemble { classes: 1, choice: Choice::Values, ..BOOSTED });
    check_ensemble(&Ensemble { nodes: 0, ..BOOSTED });
}

#[test]
fn float_models_equal_software_bit_for_bit() {
    let named = Ensemble {
        choice: Choice::HighestNamed,
        named: 2,
        trees: 2,
        nodes: 16,
        scores: (-4.0, 1.0),
        ..BOOSTED
    };
    assert_eq!(
        check_ensemble(&Ensemble { types: &["single"; 3], ..named }),
        4,
        "three classes and the reject"
    );
    assert_eq!(check_ensemble(&Ensemble { types: &["single"; 3], trees: 20, ..BINARY }), 2);
    assert_eq!(check_ensemble(&Ensemble { types: &["double"; 3], trees: 21, ..BOOSTED }), 3);
}

#[test]
fn pixel_models_equal_software_in_both_stages() {
    let wide = Plan { frame: FrameSize::new(64, 3), nodes: vec![30, 0, 30, 1100, 30], ..Plan::small() };
    for plan in [Plan::small(), Plan::three(60), wide] {
        let model = plan.model();
        let mut stimulus = Stimulus::new(&model, 1);
        let mut frames = stimulus.agreeing(100);
        frames.append(&stimulus.random(500));
        let verdicts = check(&model, &frames, &list_frames(&model, &frames).unwrap());
        for flags in [0, 4, 5] {
            assert!(
                verdicts.iter().any(|verdict| verdict >> 16 == flags),
                "no verdict has the flags {flags}"
            );
        }
    }
}

pub fn stored_preclassifier() -> Model {
    Model::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/manual/version-1/preclassifier.gwm")).unwrap()
}

#[test]
fn a_preclassifier_equals_software() {
    let model = stored_preclassifier();
    let frames = Stimulus::new(&model, 1).random(300);
    let verdicts = check(&model, &frames, &list_frames(&model, &frames).unwrap());
    assert!(verdicts.iter().any(|&verdict| verdict != verdicts[0]));
}

#[test]
fn a_pixel_model_needs_no_library() {
    let model = Plan::three(10).model();
    let bench = Bench::new(&model);
    model_in_c(&model, "glyphwalk").unwrap().iter().for_each(|(name, text)| bench.write(name, text));
    for level in ["-O2", "-Os"] {
        let undefined = bench.shell(&format!(
            "riscv64-unknown-elf-gcc -march=rv32i -mabi=ilp32 {level} -ffreestanding -c glyphwalk_model.c
             riscv64-unknown-elf-nm -u glyphwalk_model.o"
        ));
        assert_eq!(undefined, "", "{level}");
    }
}

#[test]
fn an_integer_model_needs_no_library_and_suits_cxx() {
    let model = Ensemble { types: &["f32"; 2], ..BOOSTED }.model();
    let bench = Bench::new(&model);
    model_in_c(&model, "Mixed_1").unwrap().iter().for_each(|(name, text)| bench.write(name, text));
    let undefined = bench.shell(&format!(
        "riscv64-unknown-elf-gcc -march=rv32i -mabi=ilp32 -std=c99 -O2 -ffreestanding {STRICT} -c Mixed_1_model.c
         riscv64-unknown-elf-nm -u Mixed_1_model.o"
    ));
    assert_eq!(undefined, "");
    bench.write(
        "main.cpp",
        "#include <cstdio>\n#include \"Mixed_1_model.h\"\nint main() {\n    const float row[MIXED_1_FEATURES] = {};\n    \
         std::fputs(Mixed_1_feature_names[1], stdout);\n    return Mixed_1_predict(row) < 0;\n}\n",
    );
    let printed =
        bench.shell(&format!("gcc -c Mixed_1_model.c; g++ {STRICT} main.cpp Mixed_1_model.o; ./a.out"));
    assert_eq!(printed, format!("{AWKWARD}1"));
}
