use std::path::PathBuf;

use serde::Serialize;

#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    pub glyphs: usize,
    /// The glyphs whose result was wrong or missing in any check.
    pub mismatches: usize,
    /// Of the run without stalls, from the first word in to the last word out.
    pub cycles: u64,
    /// The tests that the walks take, as software counts them.
    pub node_visits: u64,
    pub bus_words: u64,
    /// The glyphs that went on to the shifts.
    pub deferred: usize,
    pub coverage: Coverage,
    pub checks: Vec<Check>,
    /// The file, if one was written.
    pub waveform: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Coverage {
    pub leaves: usize,
    /// The leaves that any frame could reach.
    pub reachable: usize,
    pub reached: usize,
}

/// One run of all the glyphs, or the comparison of the table's file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    pub name: &'static str,
    pub cycles: u64,
    pub mismatches: usize,
    /// The first one.
    pub failure: Option<Failure>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// Counted from 0. `None` if the failure is not that of a frame.
    pub glyph: Option<usize>,
    pub summary: String,
    /// The glyph, and the paths in software and in hardware.
    pub details: String,
}

impl Report {
    pub fn passed(&self) -> bool {
        self.checks.iter().all(|check| check.failure.is_none())
    }
}
