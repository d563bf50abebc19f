use std::fmt::Write;

use anyhow::Result;
use glyphwalk_library::{Confusion, Evaluated, PageScore};

use crate::console;

pub fn print_table(score: &PageScore) -> Result<()> {
    let mut text = format!("{:28}{:>8}\n", "characters", score.characters);
    for (name, count, of) in [
        ("errors", score.errors, score.characters),
        ("rejects", score.rejects, score.characters),
        ("errors with best guesses", score.errors + score.wrong_rejects, score.characters),
        ("decided in the first stage", score.first_stage, score.glyphs),
    ] {
        writeln!(text, "{name:28}{count:>8}{:>9.2}%", 100.0 * count as f64 / of.max(1) as f64)?;
    }
    let show = |symbol: Option<char>| symbol.map_or("nothing".into(), |symbol| format!("[{symbol}]"));
    for (rank, Confusion { truth, read, count }) in
        score.confusions().into_iter().take(Evaluated::CONFUSIONS).enumerate()
    {
        let heading = if rank == 0 { "\ncommonest confusions\n" } else { "" };
        writeln!(text, "{heading}{count:>6}  {} read as {}", show(truth), show(read))?;
    }
    console::print(text)
}
