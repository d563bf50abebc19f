//! `--vote core` gives the host's verdict.

use glyphwalk_gen::{Bundle, Hardware, Stimulus, Vote};
use glyphwalk_infer::{Classifier, Engine, SoftEngine, Stage};
use glyphwalk_model::{Decision, Frames, Input, Leaf, Model, Probability, TwoStage};
use glyphwalk_sim::{CoreEngine, Verification};
use rand::prelude::*;

use crate::bench::{Bench, LINT, TESTBENCH};
use crate::common;
use crate::models::Plan;

fn voting(lanes: usize) -> Hardware {
    let mut hardware = Hardware::default();
    (hardware.vote, hardware.lanes) = (Vote::Core, lanes);
    hardware
}

/// The plan's trees, with doubtful leaves that name up to three rivals. Shares come from a short list, so
/// that scores tie.
fn contested(plan: &Plan, tolerance: u32, every_tree: bool) -> Model {
    let (plain, random) = (plan.model(), &mut StdRng::seed_from_u64(plan.seed));
    let mut trees = plain.trees().to_vec();
    for leaf in trees.iter_mut().flat_map(|tree| &mut tree.leaves) {
        let count = random.random_range(0..=plan.classes.min(4));
        let classes = rand::seq::index::sample(random, plan.classes, count);
        let Some(first) = classes.iter().next().filter(|_| random.random_bool(0.7)) else { continue };
        let rivals = classes
            .iter()
            .skip(1)
            .map(|class| (class as u16, Probability(*[4096, 8192].choose(random).unwrap())));
        *leaf = Leaf::new(first as u16, Probability::from_f64(0.5)).with_rivals(rivals);
    }
    let Decision::TwoStage(rule) = plain.decision() else { unreachable!() };
    let rule = Decision::TwoStage(TwoStage { tolerance, every_tree, ..*rule });
    Model::new(plan.frame, plain.classes().to_vec(), trees, Input::Bits, rule).unwrap()
}

/// Each frame's class, whether it is rejected, and whether a vote was taken.
fn verdicts(model: &Model, frames: &Frames, engine: &mut dyn Engine) -> Vec<(u16, bool, bool)> {
    let verdicts = Classifier::new(model).classify(engine, frames).unwrap();
    verdicts.iter().map(|verdict| (verdict.class, verdict.rejected, verdict.stage == Stage::Second)).collect()
}

#[test]
fn the_core_votes_as_the_host_does_under_stalls() {
    let model = contested(&Plan { classes: 5, ..Plan::small() }, 40, true);
    let bench = Bench::new(&model);
    let report = bench.json(0, "verify -m m.gwm --vote core --lanes 3 --glyphs 20000");
    assert!(report["mismatches"] == 0 && report["deferred"].as_u64().unwrap() > 5000, "{report:#}");
    let frames = Stimulus::new(&model, 1).contested(2000);
    let host = verdicts(&model, &frames, &mut SoftEngine::new(&model));
    assert_eq!(verdicts(&model, &frames, &mut CoreEngine::verilator(&model, &voting(3)).unwrap()), host);
    for kind in [(false, false), (false, true), (true, true)] {
        assert!(host.iter().any(|&(_, rejected, voted)| (rejected, voted) == kind), "no verdict is {kind:?}");
    }

    bench.run("gen -m m.gwm -o . --vote core --lanes 3");
    let zeros = bench.read("glyphwalk_votes.hex").replace(|digit: char| digit.is_ascii_hexdigit(), "0");
    bench.write("glyphwalk_votes.hex", &zeros);
    bench.expect(1, "verify -m m.gwm --rtl . --glyphs 200");
}

#[test]
fn cores_of_every_corner_vote_alike_in_icarus_and_in_rust() {
    let corners: [(&[usize], usize, u32, bool); 6] = [
        (&[0], 1, 0, true),
        (&[9], 2, 1, true),
        (&[5, 0], 4, 0, false),
        (&[12; 4], 33, 100, true),
        (&[3; 7], 300, 16, false),
        (&[6, 6], 3, u32::MAX, false),
    ];
    for (seed, (nodes, classes, tolerance, every_tree)) in (1..).zip(corners) {
        let plan = Plan { nodes: nodes.into(), classes, quorum: nodes.len() as u16, seed, ..Plan::small() };
        let (model, hardware) = (contested(&plan, tolerance, every_tree), voting(1 + seed as usize % 2));
        let bench = Bench::new(&model);
        Bundle::new(&model, &hardware).unwrap().write(bench.path()).unwrap();
        assert!(bench.shell(&format!("{LINT} glyphwalk.v; {TESTBENCH}")).contains("PASS"), "{plan:?}");
        let frames = Stimulus::new(&model, seed).contested(6);
        let core = verdicts(&model, &frames, &mut CoreEngine::rtl(&model, &hardware).unwrap());
        assert_eq!(core, verdicts(&model, &frames, &mut SoftEngine::new(&model)), "{plan:?}");
    }
}

#[test]
fn a_vote_that_cannot_work_is_refused() {
    let bench = Bench::new(&Plan::small().model());
    assert!(bench.expect(2, "gen -m m.gwm -o out --vote core --table ram").1.contains("--table rom"));
    let many = contested(&Plan { nodes: vec![1; 17], ..Plan::small() }, 0, true);
    assert!(Bundle::new(&many, &voting(1)).err().unwrap().to_string().contains("--vote host"));
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_core_votes_as_the_host_does_on_every_glyph_of_the_real_pages() {
    let model = Model::builtin();
    let reader = glyphwalk::Reader::new(&model, &glyphwalk::ReadOptions::default()).unwrap();
    let (mut frames, mut engine) = (Frames::new(model.frame()), SoftEngine::new(&model));
    for set in common::shared_data("pages").read_dir().unwrap() {
        for file in set.unwrap().path().read_dir().unwrap().map(|file| file.unwrap().path()) {
            if file.extension().is_some_and(|extension| extension != "txt" && extension != "md") {
                for page in glyphwalk::load_pages(&file).unwrap() {
                    frames.append(&reader.frames(&page, &mut engine).unwrap());
                }
            }
        }
    }
    let bundle = Bundle::core_only(&model, &voting(4)).unwrap();
    let report = Verification::new(&model, &bundle).run(&frames).unwrap();
    println!("{} glyphs, {} of them voted on, in {} clocks", report.glyphs, report.deferred, report.cycles);
    assert!(report.passed() && report.mismatches == 0 && report.deferred > 1000, "{report:#?}");
}
