//! The C on an AVR in simavr, where `int` and `size_t` have 16 bits and `double` has 32.

use std::fs;

use glyphwalk::Model;
use glyphwalk::forest::Choice;
use glyphwalk_gen::{Stimulus, list_frames, list_rows};

use crate::bench::Bench;
use crate::c_model::STRICT;
use crate::common;
use crate::ensembles::Ensemble;
use crate::models::Plan;

const COMPILER: &str = "avr-gcc -std=c99 -mmcu=atmega1284p -Os -D__ASSERT_USE_STDERR";

/// `main` must return 0.
fn run(bench: &Bench, main: &str) {
    bench.write("main.c", main);
    bench.write("avr_main.c", include_str!("avr_main.c"));
    let log = bench.shell(&format!(
        "{COMPILER} {STRICT} -Dmain=run main.c avr_main.c glyphwalk_model.c -o test.elf
         timeout 120 simavr -m atmega1284p -f 16000000 test.elf"
    ));
    assert!(log.contains("returned 0"), "{log}");
}

/// Each line of `listing` has the words of a sample, and then its verdict.
fn check_verdicts(bench: &Bench, listing: &str) {
    let rows =
        String::from_iter(listing.lines().map(|line| format!("{{0x{}}},\n", line.replace(' ', ", 0x"))));
    run(
        bench,
        &format!(
            "#include <avr/pgmspace.h>\n#include \"glyphwalk_model.h\"\n\
             static const uint32_t rows[][GLYPHWALK_SAMPLE_WORDS + 1] PROGMEM = {{{rows}}};\n\
             int main(void) {{\n    int wrong = 0;\n    \
                 for (size_t i = 0; i < sizeof rows / sizeof rows[0]; i++) {{\n        \
                     struct {{ glyphwalk_sample sample; uint32_t verdict; }} row;\n        \
                     memcpy_P(&row, rows[i], sizeof row);\n        \
                     wrong += glyphwalk_verdict(row.sample.features) != row.verdict;\n    }}\n    \
                 return wrong;\n}}\n"
        ),
    );
}

fn with_c(model: &Model, options: &str) -> Bench {
    let bench = Bench::new(model);
    bench.run(&format!("gen -m m.gwm -o . --c {options}"));
    bench
}

fn check_refusal(bench: &Bench, words: &str) {
    let (compiles, log) = bench.try_shell(&format!("{COMPILER} -c glyphwalk_model.c"));
    assert!(!compiles && log.contains(words) && log.contains("glyphwalk quantize"), "{log}");
}

#[test]
fn integers_floats_and_pixels_get_the_verdicts_of_software() {
    let mixed = &["u1", "i2", "u16", "u32", "i32", "q4.12", "f32"];
    for plan in [
        Ensemble { types: mixed, named: 2, scores: (-1e12, 1e12), ..Ensemble::BOOSTED },
        Ensemble { types: &["u16"; 3], scores: (-1e5, 1e5), ..Ensemble::BOOSTED },
        Ensemble { types: &["single"; 3], ..Ensemble::BOOSTED },
    ] {
        check_verdicts(&with_c(&plan.model(), ""), &list_rows(&plan.model(), &plan.rows(200)).unwrap());
    }
    let model = Plan::small().model();
    check_verdicts(&with_c(&model, ""), &list_frames(&model, &Stimulus::new(&model, 1).random(100)).unwrap());
}

#[test]
fn a_model_in_doubles_does_not_compile() {
    check_refusal(
        &with_c(&Ensemble { types: &["double"; 3], ..Ensemble::BOOSTED }.model(), ""),
        "compares doubles",
    );
    let bench = with_c(&Plan::small().model(), "");
    bench.import("sklearn_tree", "m.gwm");
    let mut forest = Model::load(bench.file("m.gwm")).unwrap().to_forest().unwrap();
    let glyphwalk::forest::Rule::Sum(sum) = &mut forest.rule else { panic!("it is an ensemble") };
    sum.precision = glyphwalk::forest::Precision::Double;
    let bench = with_c(&Model::from_forest(forest).unwrap(), "");
    check_refusal(&bench, "adds doubles");
    bench.shell(&format!("{COMPILER} -DGLYPHWALK_SHORT_TOTALS -c glyphwalk_model.c"));
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_lightgbm_model_is_refused_as_it_is_and_gives_its_librarys_labels_once_quantized() {
    let (case, bench) = (common::shared_data("more-models/lgb-c-on-avr"), Bench::new(&Plan::small().model()));
    bench.shell(&format!("cp '{}'/* .", case.display()));
    bench.run("import model.txt -o float.gwm");
    bench.run("gen -m float.gwm -o . --c");
    check_refusal(&bench, "compares doubles");

    bench.run("quantize float.gwm -o m.gwm --input-type f32");
    bench.run("gen -m m.gwm -o . --c --samples rows.csv");
    assert_eq!(
        bench.run("classify rows.csv -m m.gwm"),
        fs::read_to_string(case.join("expected.txt")).unwrap()
    );
    check_verdicts(&bench, &bench.read("glyphwalk_samples.hex"));
}

#[test]
fn the_driver_works_where_a_size_has_16_bits() {
    let wide = Ensemble {
        types: &["u32", "i5"],
        choice: Choice::Values,
        scores: (-1e12, 1e12),
        ..Ensemble::BOOSTED
    };
    for (plan, options) in [(Ensemble::BOOSTED, "--dma"), (wide, "--dma"), (Ensemble::BOOSTED, "--scores")] {
        run(&with_c(&plan.model(), &format!("--bus wishbone {options}")), include_str!("answering_core.c"));
    }
}
