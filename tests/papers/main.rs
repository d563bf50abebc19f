//! Preclassifiers, shape forests and the studies.

#[path = "../common/mod.rs"]
mod common;
mod preclassifier;
mod shapes;
mod studies;

use std::path::Path;

use glyphwalk_infer::{Classifier, SoftEngine, Verdict};
use glyphwalk_model::Model;
use glyphwalk_train::defects::DefectModel;
use glyphwalk_train::design::Samples;
use glyphwalk_train::{Font, Silent};
use tempfile::TempDir;

/// A folder with `mono.ttf` in it.
fn workshop() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    common::write_font(folder.path());
    folder
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

fn run(folder: &TempDir, line: &str) -> String {
    common::run(folder.path(), &words(line))
}

fn run_json(folder: &TempDir, line: &str) -> serde_json::Value {
    common::run_json(folder.path(), &words(line))
}

fn assert_refused(folder: &TempDir, line: &str, cause: &str) {
    let message = common::refusal(folder.path(), &words(line));
    assert!(message.contains(cause), "{line}: {message}");
}

fn load(folder: &TempDir, name: &str) -> Model {
    Model::load(folder.path().join(name)).unwrap()
}

/// Frames of `mono.ttf` under a seed that no training here uses.
fn fresh_samples(symbols: &str, each: usize, seed: u64) -> Samples {
    let symbols: Vec<char> = symbols.chars().collect();
    glyphwalk_train::print::font_samples(
        &[Font::bundled()],
        &symbols,
        each,
        &DefectModel::office(),
        seed,
        &Silent,
    )
}

fn classify(model: &Model, samples: &Samples) -> Vec<Verdict> {
    Classifier::new(model).classify(&mut SoftEngine::new(model), &samples.frames).unwrap()
}

fn accuracy(model: &Model, samples: &Samples) -> f64 {
    let verdicts = classify(model, samples);
    let right = verdicts.iter().zip(&samples.labels).filter(|&(verdict, &label)| verdict.class == label);
    right.count() as f64 / verdicts.len() as f64
}

/// Writes printed digits as a labelled CSV of square pictures, each row moved right by `slant` a row.
fn write_digits(path: &Path, each: usize, seed: u64, slant: f32) {
    let samples = fresh_samples("0123456789", each, seed);
    let mut text = String::from("label");
    (0..32 * 32).for_each(|pixel| text += &format!(",p{pixel}"));
    for (frame, label) in samples.frames.iter().zip(&samples.labels) {
        text += &format!("\n{label}");
        for (x, y) in (0..32 * 32).map(|pixel| (pixel % 32, pixel / 32)) {
            let shift = (slant * (y - 16) as f32).round() as i32;
            text += if frame.is_black_at(x - 4 + shift, y + 4) { ",255" } else { ",0" };
        }
    }
    std::fs::write(path, text).unwrap();
}

/// The share of a set that `eval` finds neither wrong nor rejected.
fn share_right(folder: &TempDir, set: &str, model: &str) -> f64 {
    let result = run_json(folder, &format!("eval {set} -m {model} --json"));
    let [samples, errors, rejects] =
        ["samples", "errors", "rejects"].map(|key| result[key].as_f64().unwrap());
    1.0 - (errors + rejects) / samples
}

/// Changes each of some bytes of a model in turn. Whatever still loads must classify without a panic.
fn assert_survives_damage(model: &Model, samples: &Samples) {
    use rand::{Rng, SeedableRng};
    const HEADER: usize = 24;
    let (mut random, mut refused) = (rand::rngs::StdRng::seed_from_u64(1), 0);
    for _ in 0..1500 {
        let mut bytes = model.to_bytes();
        let at = random.random_range(HEADER..bytes.len());
        bytes[at] = random.random_range(0..128);
        let mut checksum = flate2::Crc::new();
        checksum.update(&bytes[HEADER..]);
        bytes[HEADER - 4..HEADER].copy_from_slice(&checksum.sum().to_le_bytes());
        match Model::from_bytes(&bytes) {
            Ok(damaged) if damaged.frame() == model.frame() => {
                let known = |verdict: &Verdict| usize::from(verdict.class) < damaged.classes().len();
                assert!(classify(&damaged, samples).iter().all(known));
            }
            _ => refused += 1,
        }
    }
    assert!((1..1500).contains(&refused), "{refused} were refused");
}
