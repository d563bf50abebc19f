//! The manual's timing diagrams are what the cores do in Icarus.

use std::path::Path;

use glyphwalk_model::{FrameSize, Model};

use crate::bench::Bench;
use crate::models::Plan;

const LINES: [&str; 9] = [
    "clock",
    "s_axis_tvalid",
    "s_axis_tready",
    "s_axis_tlast",
    "s_axis_tdata",
    "m_axis_tvalid",
    "m_axis_tready",
    "m_axis_tlast",
    "m_axis_tdata",
];

fn quantized() -> Bench {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    Bench::new(&Model::load(root.join("tests/manual/version-2/quantized.gwm")).unwrap())
}

/// `settings` are the macros of `streams.v`.
fn draw_streams(bench: &Bench, settings: &str) -> String {
    bench.write("streams.v", include_str!("streams.v"));
    let log = bench.shell(&format!(
        "iverilog -g2005 -D{} -o streams streams.v glyphwalk.v; vvp streams",
        settings.replace(' ', " -D")
    ));
    let clocks = log.lines().filter_map(|line| line.split(' ').map(|word| word.parse().ok()).collect());
    let clocks: Vec<Vec<i32>> = clocks.collect();
    let line = |(column, name): (usize, &str)| {
        let marks = clocks.iter().map(|clock| match (name, clock[column]) {
            (_, -1) => "  .".into(),
            ("s_axis_tdata", sample) => format!("{:>3}", char::from(b'A' + sample as u8)),
            ("clock" | "m_axis_tdata", number) => format!("{number:3}"),
            (_, level) => ["___", "^^^"][level as usize].into(),
        });
        format!("{name:15}{}\n", String::from_iter(marks))
    };
    LINES.into_iter().enumerate().map(line).collect()
}

fn assert_shown(page: &str, diagram: &str) {
    let text = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(page)).unwrap();
    assert!(diagram.len() > 300 && text.contains(diagram), "{page} should show\n{diagram}");
}

#[test]
fn the_pixel_walker_gives_leaves_and_then_a_verdict() {
    let plan = Plan { frame: FrameSize::new(4, 4), nodes: vec![1, 1], quorum: 1, ..Plan::small() };
    let bench = Bench::new(&plan.model());
    bench.run("gen -m m.gwm -o . --bus-width 8");
    assert_shown("docs/core.md", &draw_streams(&bench, "WIDTH=8 BEATS=2 SAMPLES=1 REFUSAL=22 CLOCKS=27"));
}

#[test]
fn the_self_contained_walker_visits_a_node_a_clock() {
    let bench = quantized();
    bench.run("gen -m m.gwm -o . --bus-width 16");
    bench.write("timing.v", include_str!("timing.v"));
    assert_shown(
        "docs/self-contained.md",
        &bench.shell("iverilog -g2005 -o timing timing.v glyphwalk.v; vvp timing"),
    );
}

#[test]
fn an_unrolled_core_stops_a_clock_after_a_refusal() {
    let bench = quantized();
    bench.run("gen -m m.gwm -o . --backend unrolled --stage-depth 4");
    assert_shown("docs/unrolled.md", &draw_streams(&bench, "WIDTH=32 BEATS=1 SAMPLES=9 REFUSAL=6 CLOCKS=17"));
}
