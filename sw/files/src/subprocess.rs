//! Outside programs that must not outlive the process, even if it alone is interrupted.

use std::collections::BTreeMap;
use std::io;
use std::process::{Child, Command, ExitStatus};
use std::sync::{Mutex, MutexGuard, PoisonError};

static RUNNING: Mutex<BTreeMap<u32, Child>> = Mutex::new(BTreeMap::new());

pub(crate) fn running() -> MutexGuard<'static, BTreeMap<u32, Child>> {
    RUNNING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn stop(child: &mut Child) {
    // Either fails only if the program has ended already.
    let _ = child.kill();
    let _ = child.wait();
}

/// A program that is stopped when this is dropped, and by [`remove_unfinished`](crate::remove_unfinished).
#[derive(Debug)]
pub struct Subprocess(u32);

impl Subprocess {
    /// Takes the command, so that the program alone holds the pipes that it was given.
    pub fn start(mut command: Command) -> io::Result<Self> {
        let mut running = running();
        let child = command.spawn()?;
        let id = child.id();
        running.insert(id, child);
        Ok(Self(id))
    }

    /// For a program that has closed its output, and so is about to end.
    pub fn wait(self) -> io::Result<ExitStatus> {
        let child = running().remove(&self.0);
        child.expect("it is listed until it is waited for").wait()
    }
}

impl Drop for Subprocess {
    fn drop(&mut self) {
        let child = running().remove(&self.0);
        child.into_iter().for_each(|mut child| stop(&mut child));
    }
}
