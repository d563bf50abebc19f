//! Times the software engine on one thread, and prints glyphs a second in one JSON object.
//!
//! ```text
//! time-engine print MODEL      synthetic print in DejaVu Sans Mono, from frames to leaves
//! time-engine rows MODEL SET   from rows of f32 in memory to their labels, by the batch predictor
//! ```

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use glyphwalk_data::Set;
use glyphwalk_infer::{Engine, Predictor, SoftEngine};
use glyphwalk_model::{Frames, Model};
use glyphwalk_train::print::{FontTraining, font_samples, office_glyphs};
use glyphwalk_train::{Font, Silent};
use serde_json::{Value, json};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let figures = match Vec::from_iter(args.iter().map(String::as_str))[..] {
        ["print", model] => time_print(&Model::load(model)?)?,
        ["rows", model, set] => time_rows(&Model::load(model)?, set)?,
        _ => return Err("usage: time-engine print MODEL | time-engine rows MODEL SET".into()),
    };
    println!("{figures}");
    Ok(())
}

fn time_print(model: &Model) -> Result<Value> {
    let FontTraining { symbols, defects, growth, .. } = FontTraining::default();
    let all = font_samples(&[Font::bundled()], &symbols, 200, &defects, growth.seed + 1, &Silent).frames;
    let mut engine = SoftEngine::new(model);
    let walks = engine.walk(&all)?;
    let [mut mixed, mut decided] = [(); 2].map(|()| Frames::new(model.frame()));
    // The samples come class by class, which would flatter the cache.
    for index in rand::seq::index::sample(&mut glyphwalk_train::stream(0, &[]), all.len(), all.len()) {
        mixed.push(all.get(index));
        if walks.get(index).decided.is_some() {
            decided.push(all.get(index));
        }
    }
    let mut rate = |frames: &Frames| (frames.len() as f64 / seconds_of(|| engine.walk(frames))).round();
    Ok(json!({
        "nodes": model.node_count(),
        "deferred_share": 1.0 - decided.len() as f64 / all.len() as f64,
        "first_stage": rate(&decided),
        "worn": rate(&mixed),
        "office": rate(&office_glyphs(model, &Font::bundled(), 10_000, 1)?),
    }))
}

fn time_rows(model: &Model, set: &str) -> Result<Value> {
    let (set, predictor) = (Set::open_for(set, model)?, Predictor::new(model)?);
    let rows = Vec::from_iter(set.rows().ok_or("the set has no rows")?.values().map(|value| value as f32));
    let labels = Vec::from_iter(predictor.classes(&rows)?.into_iter().map(|class| model.label(class)));
    let seconds = seconds_of(|| predictor.classes(&rows));
    Ok(json!({ "glyphs_per_second": (set.len() as f64 / seconds).round(), "labels": labels }))
}

/// The time of a run: the median of nine spells. Where Linux tells it, this is CPU time, so other programs count for little.
fn seconds_of<T>(mut work: impl FnMut() -> T) -> f64 {
    let mut spells = [(); 9].map(|()| {
        let (start, cpu_start, mut runs) = (Instant::now(), cpu_seconds(), 0);
        while start.elapsed() < Duration::from_millis(250) {
            black_box(work());
            runs += 1;
        }
        let on_cpu = cpu_seconds().zip(cpu_start).map(|(now, then)| now - then);
        on_cpu.unwrap_or(start.elapsed().as_secs_f64()) / f64::from(runs)
    });
    spells.sort_by(f64::total_cmp);
    spells[spells.len() / 2]
}

fn cpu_seconds() -> Option<f64> {
    // The figure is brought up to date when the thread yields.
    std::thread::yield_now();
    let figures = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    let nanoseconds: f64 = figures.split(' ').next()?.parse().ok()?;
    (nanoseconds > 0.0).then_some(nanoseconds / 1e9)
}
