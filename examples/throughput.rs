//! Times the software engine on one thread, and prints one JSON object. `bench/forest.py` runs this.
//!
//!     throughput print [MODEL]           synthetic worn print; by default on 3 new trees of 2,000 nodes
//!     throughput set MODEL SET           from a set's values in memory to its labels

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use glyphwalk_model::{Engine, Frames, Model, SoftEngine};
use glyphwalk_train::print::{FontTraining, font_samples, train_fonts};
use glyphwalk_train::sets::Set;
use glyphwalk_train::{Font, Silent};
use serde_json::{Value, json};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let figures = match Vec::from_iter(args.iter().map(String::as_str))[..] {
        ["print"] => time_print(&train_fonts(&[Font::bundled()], &FontTraining::default(), &Silent)?)?,
        ["print", model] => time_print(&Model::load(model)?)?,
        ["set", model, set] => time_set(&Model::load(model)?, set)?,
        _ => return Err("usage: throughput print [MODEL] | throughput set MODEL SET".into()),
    };
    println!("{figures}");
    Ok(())
}

fn time_print(model: &Model) -> Result<Value> {
    let FontTraining { symbols, defects, growth, .. } = FontTraining::default();
    let all = font_samples(&[Font::bundled()], &symbols, 200, &defects, growth.seed + 1, &Silent).frames;
    let mut engine = SoftEngine::new(model);
    let walks = engine.walk(&all)?;
    let [mut mixed, mut decided, mut deferred] = [(); 3].map(|()| Frames::new(model.frame()));
    // The samples come class by class, which would flatter the cache.
    for index in rand::seq::index::sample(&mut glyphwalk_train::stream(0, &[]), all.len(), all.len()) {
        mixed.push(all.get(index));
        if walks.get(index).decided.is_some() { &mut decided } else { &mut deferred }.push(all.get(index));
    }
    let mut rate = |frames: &Frames| (frames.len() as f64 / seconds_of(|| engine.walk(frames))).round();
    Ok(json!({
        "trees": model.trees().len(),
        "nodes": model.node_count(),
        "first_stage_share": decided.len() as f64 / all.len() as f64,
        "first_stage_glyphs_per_second": rate(&decided),
        "deferred_glyphs_per_second": rate(&deferred),
        "glyphs_per_second": rate(&mixed),
        "setup_seconds": seconds_of(|| SoftEngine::new(model)),
    }))
}

fn time_set(model: &Model, set: &str) -> Result<Value> {
    let (set, mut engine) = (Set::open_for(set, model)?, SoftEngine::new(model));
    let labels =
        Vec::from_iter(set.classify(model, &mut engine)?.iter().map(|verdict| model.label(verdict.class)));
    let seconds = seconds_of(|| set.classify(model, &mut engine));
    Ok(json!({ "glyphs_per_second": (set.len() as f64 / seconds).round(), "labels": labels }))
}

/// The mean time of a run, over a second. Where Linux tells it, this is CPU time, so other programs count for little.
fn seconds_of<T>(mut work: impl FnMut() -> T) -> f64 {
    let on_cpu = || {
        let figures = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
        figures.split(' ').next()?.parse::<f64>().ok().filter(|&nanoseconds| nanoseconds > 0.0)
    };
    let (start, cpu_start) = (Instant::now(), on_cpu());
    let spent =
        || on_cpu().zip(cpu_start).map_or(start.elapsed().as_secs_f64(), |(now, then)| (now - then) / 1e9);
    let mut runs = 0;
    while spent() < 1.0 {
        let more = runs / 8 + 1;
        (0..more).for_each(|_| drop(black_box(work())));
        runs += more;
    }
    spent() / f64::from(runs)
}
