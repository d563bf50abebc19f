//! Results go to standard output; progress and warnings go to standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use glyphwalk_train::Progress;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Unlike `print!`, this does not panic on a closed pipe or a full disk.
pub fn print(text: impl Display) -> Result<()> {
    let mut out = io::stdout().lock();
    out.write_all(text.to_string().as_bytes())
        .and_then(|()| out.flush())
        .context("cannot write to standard output")
}

pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(format_args!("{}\n", serde_json::to_string_pretty(value)?))
}

pub fn note(text: impl Display) {
    // If standard error is gone, there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}

pub fn error(text: impl Display) {
    note(format_args!("error: {text}"));
}

/// A progress bar, drawn only on a terminal and cleared when dropped.
pub struct Bar(pub ProgressBar);

impl Bar {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{msg:20} {wide_bar} {percent:>3}% {elapsed}");
        let bar = ProgressBar::no_length().with_style(style.expect("the template is valid"));
        Self(bar.with_finish(ProgressFinish::AndClear))
    }
}

impl Progress for Bar {
    fn begin(&self, phase: &str, steps: u64) {
        self.0.set_position(0);
        self.0.set_length(steps);
        self.0.set_message(phase.to_owned());
    }

    fn advance(&self, steps: u64) {
        self.0.inc(steps);
    }
}

/// The progress of work whose length is unknown. A terminal shows the latest line, and a log gets one now and then.
pub struct Status {
    spinner: ProgressBar,
    logged: Option<Instant>,
}

impl Status {
    const BETWEEN_LINES: Duration = Duration::from_secs(2);

    pub fn new() -> Self {
        Self { spinner: ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear), logged: None }
    }

    pub fn show(&mut self, line: &str) {
        if !self.spinner.is_hidden() {
            self.spinner.set_message(line.to_owned());
        } else if self.logged.is_none_or(|last| last.elapsed() >= Self::BETWEEN_LINES) {
            note(line);
            self.logged = Some(Instant::now());
        }
    }
}
