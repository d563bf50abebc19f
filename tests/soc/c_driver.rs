//! The driver, under the sanitizers, against registers that are only C. `system` runs it on real ones.

use std::collections::HashMap;

use glyphwalk::forest::Choice;
use glyphwalk::{Engine, Frames, Model, SoftEngine};
use glyphwalk_gen::{Stimulus, list_frames, list_rows};

use crate::bench::Bench;
use crate::c_model::{SANITIZED, STRICT, stored_preclassifier};
use crate::ensembles::Ensemble;
use crate::models::Plan;

fn check(model: &Model, frames: &Frames, listing: &str) {
    let bench = Bench::new(model);
    bench.run("gen -m m.gwm -o . --bus wishbone --c");
    let leaves = bench.read("glyphwalk_leaves.csv");
    let numbers: HashMap<(usize, u32), &str> =
        (leaves.lines().skip(1).map(|line| Vec::from_iter(line.split(','))))
            .map(|cells| ((cells[1].parse().unwrap(), cells[2].parse().unwrap()), cells[0]))
            .collect();

    let (mut samples, mut inputs, mut results) = (String::new(), String::new(), String::new());
    let walks = SoftEngine::new(model).walk(frames).unwrap();
    for ((line, frame), walk) in listing.lines().zip(frames.iter()).zip(walks.iter()) {
        samples +=
            &format!("{{.words = {{0x{}}}}},\n", line.rsplit_once(' ').unwrap().0.replace(' ', ", 0x"));
        let halves = frame.words().iter().flat_map(|&word| [word as u32, (word >> 32) as u32]);
        inputs.extend(halves.take(model.frame().bits().div_ceil(32)).map(|word| format!("{word:#x},")));
        let trees = (0..model.trees().len()).cycle();
        results.extend(trees.zip(walk.leaves).map(|(tree, &leaf)| format!("{},", numbers[&(tree, leaf)])));
        results += &format!("{:#x},\n", 1 << 30 | walk.decided.map_or(1 << 16, u32::from));
    }
    let script = format!(
        "#define SAMPLES {}\nstatic const glyphwalk_sample samples[] = {{{samples}}};\n\
         static const uint32_t inputs[] = {{{inputs}}}, results[] = {{{results}}};\n",
        frames.len()
    );
    bench.write("script.h", &script);
    bench.write("main.c", include_str!("fake_core.c"));
    bench.shell(&format!("gcc -std=c99 {STRICT} {SANITIZED} main.c glyphwalk_model.c; ./a.out"));
    bench.shell(&format!("g++ {STRICT} -fsyntax-only -x c++ glyphwalk_driver.c glyphwalk_model.c"));
}

#[test]
fn the_driver_votes_and_scores_as_software_does() {
    for model in [Plan::small().model(), stored_preclassifier()] {
        let frames = Stimulus::new(&model, 1).random(200);
        check(&model, &frames, &list_frames(&model, &frames).unwrap());
    }
}

#[test]
fn the_driver_compares_and_adds_for_a_float_model() {
    let plan = Ensemble { types: &["single"; 4], trees: 12, named: 2, ..Ensemble::BOOSTED };
    let (model, rows) = (plan.model(), plan.rows(200));
    check(&model, &crate::ensembles::frames_of(&model, &rows), &list_rows(&model, &rows).unwrap());
}

#[test]
fn the_driver_moves_rows_and_answers_of_every_layout() {
    let small = Ensemble { trees: 6, ..Ensemble::BOOSTED };
    let wide = Ensemble { types: &["u32", "i5"], choice: Choice::Values, scores: (-1e12, 1e12), ..small };
    for (plan, options) in [
        (Ensemble { types: &["u8"; 7], ..small }, "--dma"),
        (Ensemble { types: &["i12"; 3], ..small }, "--dma --scores --backend unrolled"),
        (Ensemble { types: &["u4"; 2], ..small }, "--scores"),
        (wide, "--dma"),
    ] {
        let bench = Bench::new(&plan.model());
        bench.run(&format!("gen -m m.gwm -o . --bus axi-lite --c {options}"));
        bench.write("main.c", include_str!("answering_core.c"));
        bench.shell(&format!("gcc -std=c99 {STRICT} {SANITIZED} main.c glyphwalk_model.c; ./a.out"));
        bench.shell(&format!("g++ {STRICT} -O2 -c -x c++ glyphwalk_driver.c"));
    }
}
