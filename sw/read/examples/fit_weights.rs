//! Fits the search's weights to folders of transcribed pages, and writes `src/search/weights.json`.
//!
//!     cargo run --release -p glyphwalk-read --example fit_weights -- FOLDER...
//!
//! The trees read each page once. Then one weight after another is raised and lowered, and keeps the change if the
//! search makes fewer errors so. docs/accuracy.md names the folders.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;

use glyphwalk_infer::SoftEngine;
use glyphwalk_model::Model;
use glyphwalk_read::{LayoutReader, ReadOptions, Transcribed};
use rayon::prelude::*;

/// Each round tries a weight this many times larger and smaller.
const STEPS: [f64; 2] = [1.5, 1.25];
/// A change must lower the loss by this share, which is about what chance does.
const GAIN: f64 = 0.002;

fn main() -> Result<(), Box<dyn Error>> {
    let (model, mut pages) = (Model::builtin(), Vec::new());
    let (reader, mut engine) = (LayoutReader::new(&model, &ReadOptions::default())?, SoftEngine::new(&model));
    for folder in std::env::args().skip(1) {
        for scan in Transcribed::find(Path::new(&folder))?.transcribed {
            for (page, text) in scan.load()? {
                pages.push((reader.lay_out(&page, &mut engine)?, text));
            }
        }
    }
    let lattices = pages
        .iter()
        .map(|(layout, _)| reader.lattices(layout, &mut engine))
        .collect::<Result<Vec<_>, _>>()?;
    // The logarithm keeps a page that fails for another reason from outweighing the rest.
    let loss = |weights: &BTreeMap<String, f64>| -> Result<f64, serde_json::Error> {
        let weights = serde_json::from_value(serde_json::to_value(weights)?)?;
        let of_page = |((_, truth), lattices): (&(_, String), _)| {
            let [truth, read] =
                [truth, &reader.search(lattices, &weights).to_text(None)].map(|text| folded(text, truth));
            let bearable = 3.0 + 0.03 * truth.len() as f64;
            bearable * (distance(&truth, &read) as f64 / bearable).ln_1p()
        };
        Ok(pages.par_iter().zip(&lattices).map(of_page).collect::<Vec<_>>().iter().sum())
    };

    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/search/weights.json");
    let mut weights: BTreeMap<String, f64> = serde_json::from_slice(&std::fs::read(&file)?)?;
    let mut least = loss(&weights)?;
    for (step, name) in STEPS
        .into_iter()
        .flat_map(|step| weights.clone().into_keys().map(move |name| (step, name)))
        .collect::<Vec<_>>()
    {
        let before = weights[&name];
        for factor in [step, 1.0 / step] {
            let mut tried = weights.clone();
            tried.insert(name.clone(), (1000.0 * before * factor).round() / 1000.0);
            let own = loss(&tried)?;
            if own < (1.0 - GAIN) * least {
                eprintln!("{name} {before} to {}: {least:.0} to {own:.0}", tried[&name]);
                (weights, least) = (tried, own);
                std::fs::write(&file, serde_json::to_string_pretty(&weights)? + "\n")?;
                break;
            }
        }
    }
    Ok(())
}

/// Less what transcripts seldom keep: white space, typographic marks, the hyphens that end the lines of a
/// transcript in paragraphs, and the case and the rules of one in capitals.
fn folded(text: &str, truth: &str) -> Vec<char> {
    let mut text = text.replace(['‘', '’'], "'").replace(['“', '”'], "\"").replace(['–', '—'], "-");
    text = text.replace(|symbol| ('─'..'■').contains(&symbol), " ");
    if truth.lines().any(|line| line.len() > 150) {
        text = text.lines().map(str::trim).collect::<Vec<_>>().join("\n").replace("-\n", "");
    }
    let is_rule = |word: &&str| word.len() > 2 && word.chars().all(|symbol| "-=*_.".contains(symbol));
    if !truth.chars().any(char::is_lowercase) && !truth.split_whitespace().any(|word| is_rule(&word)) {
        text = text
            .to_uppercase()
            .split_whitespace()
            .filter(|word| !is_rule(word))
            .collect::<Vec<_>>()
            .join(" ");
    }
    text.split_whitespace().collect::<Vec<_>>().join(" ").chars().collect()
}

/// The edit distance, by how far along each diagonal so many edits reach (Ukkonen, 1985).
fn distance(truth: &[char], read: &[char]) -> usize {
    let mut reached: Vec<isize> = Vec::new();
    for edits in 0.. {
        let before =
            |at: isize| usize::try_from(at).ok().and_then(|at| reached.get(at).copied()).unwrap_or(-2);
        let reach = |at: isize| {
            let (diagonal, mut row) =
                (at - edits, (before(at - 1) + 1).max(before(at) + 1).max(before(at - 2)).max(0));
            while row + diagonal >= 0
                && truth.get(row as usize).is_some_and(|own| read.get((row + diagonal) as usize) == Some(own))
            {
                row += 1;
            }
            row
        };
        reached = (0..=2 * edits).map(reach).collect();
        let last = usize::try_from(read.len() as isize - truth.len() as isize + edits)
            .ok()
            .and_then(|at| reached.get(at));
        if last.is_some_and(|&row| row >= truth.len() as isize) {
            return edits as usize;
        }
    }
    unreachable!("enough edits reach the end")
}
