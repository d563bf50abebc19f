use std::fmt::Write;
use std::path::Path;

use anyhow::Result;
use glyphwalk_infer::Engine;
use glyphwalk_model::Model;
use glyphwalk_read::{Confusion, ReadOptions, Reader, Score};
use serde_json::json;

use crate::{console, inputs};

const CONFUSIONS: usize = 12;

#[derive(clap::Args)]
#[group(id = "page_options")]
#[command(next_help_heading = "On pages")]
pub struct Options {
    /// Decide among these characters alone
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true)]
    charset: Option<String>,
    /// Do not choose among close candidates by context
    #[arg(long)]
    no_context: bool,
}

impl Options {
    pub fn is_given(&self) -> bool {
        self.charset.is_some() || self.no_context
    }

    /// Prints the figures, and returns the error rate against the reject rate.
    pub fn run(
        &self,
        folder: &Path,
        model: &Model,
        engine: &mut dyn Engine,
        json: bool,
    ) -> Result<Vec<(f64, f64)>> {
        let mut options = ReadOptions::default();
        (options.charset, options.no_context) = (self.charset.clone(), self.no_context);
        let (reader, mut score) = (Reader::new(model, &options)?, Score::default());
        for scan in inputs::transcribed(&[folder.to_owned()])? {
            score.add_scan(&scan, &reader, engine)?;
        }
        if json { print_json(&score) } else { print_table(&score) }?;
        Ok(score.error_against_reject())
    }
}

fn rate(count: usize, of: usize) -> f64 {
    count as f64 / of.max(1) as f64
}

fn print_json(score: &Score) -> Result<()> {
    let confusion =
        |&Confusion { truth, read, count }| json!({ "truth": truth, "read": read, "count": count });
    console::print_json(&json!({
        "samples": score.characters,
        "errors": score.errors,
        "rejects": score.rejects,
        "best_guess_errors": score.errors + score.wrong_rejects,
        "error_rate": rate(score.errors, score.characters),
        "reject_rate": rate(score.rejects, score.characters),
        "first_stage_rate": rate(score.first_stage, score.glyphs),
        "confusions": score.confusions().iter().take(CONFUSIONS).map(confusion).collect::<Vec<_>>(),
        "error_against_reject": score.error_against_reject(),
    }))
}

fn print_table(score: &Score) -> Result<()> {
    let mut text = format!("{:28}{:>8}\n", "characters", score.characters);
    for (name, count, of) in [
        ("errors", score.errors, score.characters),
        ("rejects", score.rejects, score.characters),
        ("errors with best guesses", score.errors + score.wrong_rejects, score.characters),
        ("decided in the first stage", score.first_stage, score.glyphs),
    ] {
        writeln!(text, "{name:28}{count:>8}{:>9.2}%", 100.0 * rate(count, of))?;
    }
    let show = |symbol: Option<char>| symbol.map_or("nothing".into(), |symbol| format!("[{symbol}]"));
    for (rank, Confusion { truth, read, count }) in
        score.confusions().into_iter().take(CONFUSIONS).enumerate()
    {
        let heading = if rank == 0 { "\ncommonest confusions\n" } else { "" };
        writeln!(text, "{heading}{count:>6}  {} read as {}", show(truth), show(read))?;
    }
    console::print(text)
}
