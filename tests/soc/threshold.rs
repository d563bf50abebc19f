//! The register that moves a detector's working point.

use glyphwalk::forest::Choice;

use crate::bench::{Bench, LINT};
use crate::c_model::{SANITIZED, STRICT};
use crate::ensembles::Ensemble;

const DETECTOR: Ensemble = Ensemble {
    types: &["u8"; 4],
    classes: 2,
    choice: Choice::SecondAbove(1.5),
    scores: (-40.0, 40.0),
    ..Ensemble::BOOSTED
};

/// A number on the datasheet's line for THRESHOLD, or 0.
fn stated(bench: &Bench, after: &str) -> u32 {
    let sheet = bench.read("glyphwalk.md");
    let rest = sheet.split("| THRESHOLD |").nth(1).unwrap().lines().next().unwrap().split(after).nth(1);
    rest.map_or(0, |rest| rest.split([' ', ',']).next().unwrap().parse().unwrap())
}

#[test]
fn the_class_turns_just_where_the_lead_passes_the_register() {
    for (plan, options) in [
        (DETECTOR, ""),
        (DETECTOR, "--backend unrolled"),
        (Ensemble { scores: (-1e12, 1e12), ..DETECTOR }, "--scores"),
        (Ensemble { choice: Choice::Highest, ..DETECTOR }, "--backend unrolled --scores"),
    ] {
        let (model, rows) = (plan.model(), plan.rows(20));
        let bench = Bench::new(&model);
        bench.run(&format!("gen -m m.gwm -o . --bus wishbone {options}"));
        let (bits, shift) = (stated(&bench, "a signed number of "), stated(&bench, "× 2^"));
        let mut cases = String::new();
        for row in rows.chunks(4) {
            let codes = Vec::from_iter(row.iter().map(|&value| value as i64));
            let lead = model
                .integer()
                .unwrap()
                .totals(&codes)
                .into_iter()
                .reduce(|first, second| second - first)
                .unwrap();
            let word = codes.iter().rev().fold(0, |word, code| word << 8 | code);
            for threshold in [(lead >> shift) - 1, lead >> shift, 0, -1 << (bits - 1), (1 << (bits - 1)) - 1]
            {
                cases +=
                    &format!("{:x} {word:x} {}\n", threshold as u32, u8::from(lead > threshold << shift));
            }
        }
        bench.write("cases.hex", &cases);
        bench.write("threshold.v", include_str!("threshold.v"));
        let (files, too_large) =
            ("glyphwalk_wishbone.v glyphwalk.v", if bits < 32 { 1 << (bits - 1) } else { 0 });
        let log = bench.shell(&format!(
            "{LINT} --top-module glyphwalk_wishbone {files}
             iverilog -g2005 -DCASES=100 -DTOO_LARGE={too_large} -o tb threshold.v {files}; timeout 120 vvp tb
             iverilog -g2005 -o tb glyphwalk_tb.v glyphwalk_tb_host.v {files}; vvp tb"
        ));
        assert_eq!(log.matches("PASS").count(), 2, "{options}: {log}");
    }
}

#[test]
fn the_driver_keeps_a_threshold_within_the_register() {
    let main = "#include <assert.h>\n#include <stdint.h>\nstatic uint32_t registers[16];\n\
        #include \"glyphwalk_driver.c\"\n\
        static int32_t set(int64_t threshold) {\n    \
            const glyphwalk_device device = {(uintptr_t)registers, 1};\n    \
            assert(glyphwalk_set_threshold(&device, threshold) == GLYPHWALK_OK);\n    \
            return (int32_t)registers[THRESHOLD / 4];\n}\n\
        int main(void) {\n    \
            const int64_t one = INT64_C(1) << THRESHOLD_SHIFT, end = INT64_C(1) << (THRESHOLD_BITS - 1);\n    \
            assert(set(5 * one) == 5 && set(-5 * one) == -5 && set(-1) == -1);\n    \
            assert(set(INT64_MAX) == end - 1 && set(INT64_MIN) == -end);\n    return 0;\n}\n";
    for plan in [DETECTOR, Ensemble { scores: (-1e12, 1e12), ..DETECTOR }] {
        let bench = Bench::new(&plan.model());
        bench.run("gen -m m.gwm -o . --bus axi-lite --c");
        bench.write("main.c", main);
        bench.shell(&format!("gcc -std=c99 {STRICT} {SANITIZED} main.c glyphwalk_model.c; ./a.out"));
    }
}

#[test]
fn only_a_detector_has_the_register() {
    let bench = Bench::new(&Ensemble::BOOSTED.model());
    bench.run("gen -m m.gwm -o . --bus wishbone --scores --c");
    assert!(
        !bench.read("glyphwalk.md").contains("THRESHOLD")
            && !bench.read("glyphwalk_driver.h").contains("threshold")
    );
}
