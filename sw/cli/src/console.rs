//! Results go to standard output; progress and warnings go to standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use glyphwalk_library::Progress;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Unlike `print!`, this does not panic on a closed pipe or a full disk.
pub fn print(text: impl Display) -> Result<()> {
    print_with(|out| write!(out, "{text}"))
}

/// The value is written as it is serialized, so it may be made meanwhile.
pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    let mut fault = None;
    print_with(|out| match serde_json::to_writer_pretty(&mut *out, value) {
        Err(error) if error.is_io() => Err(error.into()),
        Err(error) => {
            fault = Some(error);
            Ok(())
        }
        Ok(()) => writeln!(out),
    })?;
    fault.map_or(Ok(()), |error| Err(error.into()))
}

pub fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write(&mut out).and_then(|()| out.flush()).context("cannot write to standard output")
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

/// A job's progress. A terminal gets a bar, which is cleared when this is dropped, and a log a line now and then.
#[derive(Default)]
pub struct Console {
    bar: OnceLock<ProgressBar>,
    logged: Mutex<Option<Instant>>,
}

impl Console {
    const BETWEEN_LINES: Duration = Duration::from_secs(2);

    pub fn new() -> Self {
        Self::default()
    }

    fn show(&self, template: &str, message: &str) -> &ProgressBar {
        let bar = self.bar.get_or_init(|| ProgressBar::no_length().with_finish(ProgressFinish::AndClear));
        bar.set_style(ProgressStyle::with_template(template).expect("the template is valid"));
        bar.set_message(message.to_owned());
        bar
    }

    /// Keeps what `print` writes apart from the bar.
    pub fn apart<T>(&self, print: impl FnOnce() -> T) -> T {
        match self.bar.get() {
            Some(bar) => bar.suspend(print),
            None => print(),
        }
    }
}

impl Progress for Console {
    fn begin(&self, phase: &str, steps: u64) {
        self.show("{msg:20} {wide_bar} {percent:>3}% {elapsed}", phase).update(|state| {
            state.set_pos(0);
            state.set_len(steps);
        });
    }

    fn advance(&self, steps: u64) {
        self.bar.get().inspect(|bar| bar.inc(steps));
    }

    fn status(&self, line: &str) {
        let mut logged = self.logged.lock().unwrap_or_else(PoisonError::into_inner);
        let is_due = logged.is_none_or(|last| last.elapsed() >= Self::BETWEEN_LINES);
        if self.show("{spinner} {wide_msg}", line).is_hidden() && is_due {
            note(line);
            *logged = Some(Instant::now());
        }
    }

    fn note(&self, text: &str) {
        self.apart(|| note(text));
    }

    fn warn(&self, warning: &str) {
        self.apart(|| warn(warning));
    }

    fn leave_out(&self, fault: &str) {
        self.apart(|| error(fault));
    }
}
