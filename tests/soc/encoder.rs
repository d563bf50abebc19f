//! From raw values to codes: the C's encoder, and the datasheet's formulas.

use glyphwalk::forest::*;
use glyphwalk::{Input, Model};
use rand::rngs::StdRng;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};

use crate::bench::Bench;
use crate::c_model::{SANITIZED, STRICT};
use crate::ensembles::Ensemble;

/// The first features get these steps and offsets.
fn scaled(types: &'static [&'static str], scales: &[(f64, f64)]) -> Model {
    let mut forest = Ensemble { types, trees: 30, ..Ensemble::BOOSTED }.model().to_forest().unwrap();
    let Inputs::Features(features, _) = &mut forest.inputs else { unreachable!() };
    for (feature, &(step, offset)) in features.iter_mut().zip(scales) {
        feature.encoding.as_mut().unwrap().scaling = Some(Scaling { step, offset });
    }
    Model::from_forest(forest).unwrap()
}

const MAIN: &str = r#"#include <stdio.h>
#include <string.h>
#include "glyphwalk_model.h"

int main(void) {
    double values[GLYPHWALK_FEATURES];
    while (fread(values, sizeof values, 1, stdin)) {
        glyphwalk_feature codes[GLYPHWALK_FEATURES];
        const int32_t misfit = glyphwalk_encode(values, codes);
        printf("%d", (int)misfit);
        for (int i = 0; i < GLYPHWALK_FEATURES && !misfit; i++) {
            uint32_t bits = 0;
            memcpy(&bits, codes + i, sizeof *codes < 4 ? sizeof *codes : 4);
            printf(" %lld", (glyphwalk_feature)0.5 > 0 ? (long long)bits : (long long)codes[i]);
        }
        printf("\n");
    }
    return 0;
}
"#;

#[test]
fn the_c_gives_the_codes_of_software_and_refuses_what_it_refuses() {
    let scales = [(74.43913016732283, 91457.51480991633), (64.0, -1000.0), (0.1, 0.0)];
    let mut random = StdRng::seed_from_u64(1);
    for model in [
        scaled(&["u8", "i5", "u32", "i12", "q4.4", "f32"], &scales),
        scaled(&["i8", "i3"], &scales),
        scaled(&["f32"; 2], &[]),
    ] {
        let Input::Features(tests) = model.input() else { unreachable!() };
        let encodings = Vec::from_iter(tests.describe().iter().map(|feature| feature.encoding.unwrap()));
        let mut value = |encoding: &Encoding| {
            let (least, most) = encoding.input_type.codes().into_inner();
            let code = *[least, most, random.random_range(least..=most)].choose(&mut random).unwrap();
            let (at, half) = (encoding.decode(code), (encoding.decode(1) - encoding.decode(0)) / 2.0);
            let odd = [
                at + half,
                at - half,
                (at + half).next_up(),
                (at - half).next_down(),
                at + 9.0 * half,
                -1e300,
            ];
            match random.random_range(0..40) {
                0 => *[f64::NAN, f64::INFINITY].choose(&mut random).unwrap(),
                1..15 => *odd.choose(&mut random).unwrap(),
                _ => at,
            }
        };
        let rows = Vec::from_iter((0..3000).map(|_| Vec::from_iter(encodings.iter().map(&mut value))));
        let bench = Bench::new(&model);
        bench.run("gen -m m.gwm -o . --c");
        bench.write("main.c", MAIN);
        std::fs::write(
            bench.file("rows"),
            Vec::from_iter(rows.iter().flatten().flat_map(|value| value.to_ne_bytes())),
        )
        .unwrap();
        let printed = bench.shell(&format!("gcc -std=c99 {STRICT} {SANITIZED} main.c; ./a.out < rows"));
        assert_eq!(printed.lines().count(), rows.len());
        for (row, line) in rows.iter().zip(printed.lines()) {
            let due = match encodings
                .iter()
                .zip(row)
                .position(|(encoding, &value)| encoding.encode(value).is_err())
            {
                Some(misfit) => (misfit + 1).to_string(),
                None => {
                    tests.encode(row).unwrap().iter().fold("0".into(), |line, code| format!("{line} {code}"))
                }
            };
            assert_eq!(line, due, "{row:?}");
        }
    }
}

#[test]
fn the_datasheet_gives_shifts_as_shifts_and_names_the_link() {
    let bench = Bench::new(&scaled(&["i8"; 4], &[(64.0, 91456.0), (1.0, -7.0), (64.0, 0.5), (3.0, 0.0)]));
    bench.run("gen -m m.gwm -o .");
    let sheet = bench.read("glyphwalk.md");
    for words in [
        "| (value − 91456) ÷ 2^6: a shift right by 6 |",
        "| value + 7 |",
        "| (value − 0.5) ÷ 64 |",
        "| value ÷ 3 |",
        "(d + 2^(k−1) − 1 + bit k of d) >> k",
        "The link function is the softmax",
    ] {
        assert!(sheet.contains(words), "{words}: {sheet}");
    }
    // That formula is the model's rounding.
    let encoding =
        Encoding { input_type: InputType::Signed(8), scaling: Some(Scaling { step: 8.0, offset: 0.0 }) };
    assert!((-100..100).all(|d| encoding.encode(d as f64) == Ok((d + 4 - 1 + (d >> 3 & 1)) >> 3)));

    let plan = Ensemble { classes: 2, choice: Choice::SecondAbove(-2.5), ..Ensemble::BOOSTED };
    plan.model().save(bench.file("m.gwm")).unwrap();
    bench.run("gen -m m.gwm -o .");
    let sheet = bench.read("glyphwalk.md");
    assert!(sheet.contains("the sigmoid") && sheet.contains("x for (the total − 3) × 1,"), "{sheet}");
}
