//! Runs a slow tool where the user can see it.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use glyphwalk_files::write_atomically;
use glyphwalk_gen::Error;

use super::Synthesis;
use crate::tool::{Run, Tool};

impl Synthesis<'_> {
    /// The log `NAME_{log}.log` grows as the tool prints, so it can be followed, and outlasts any interrupt.
    /// `state` reads each line and says what the tool is doing, or stops it with an error.
    pub(super) fn run_tool(
        &self,
        tool: Tool,
        work: &Path,
        args: &[&str],
        log: &str,
        mut state: impl FnMut(&str) -> Result<String, Error>,
    ) -> Result<Run, Error> {
        let path = self.folder.as_deref().unwrap_or(work).join(format!("{}_{log}.log", self.hardware.name));
        write_atomically(&path, b"")?;
        let unwritable = |error: io::Error| {
            io::Error::new(error.kind(), format!("cannot write {}: {error}", path.display()))
        };
        let mut file = File::options().append(true).open(&path).map_err(unwritable)?;
        let (start, mut shown) = (Instant::now(), None);
        tool.watch(work, args, |line| {
            file.write_all(line.as_bytes()).map_err(unwritable)?;
            let (state, seconds) = (state(line)?, start.elapsed().as_secs());
            if shown.replace(seconds) != Some(seconds) {
                self.progress.status(&format!(
                    "{}, {}:{:02}: {state}",
                    tool.names[0],
                    seconds / 60,
                    seconds % 60
                ));
            }
            self.check_wanted()
        })
    }

    pub(super) fn check_wanted(&self) -> Result<(), Error> {
        match self.progress.is_cancelled() {
            true => Err(io::Error::new(io::ErrorKind::Interrupted, "the synthesis was cancelled").into()),
            false => Ok(()),
        }
    }
}
