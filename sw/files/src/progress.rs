/// Hears how far a long job has come, from any thread.
pub trait Progress: Sync {
    /// A phase of so many steps begins.
    fn begin(&self, _phase: &str, _steps: u64) {}

    /// So many more of the phase's steps are done.
    fn advance(&self, _steps: u64) {}

    /// A line on the state of work whose length is unknown.
    fn status(&self, _line: &str) {}

    /// What the job has found or done.
    fn note(&self, _note: &str) {}

    /// Something doubtful, though the job goes on.
    fn warn(&self, _warning: &str) {}

    /// Why an input is left out, while the job goes on with the others.
    fn leave_out(&self, _fault: &str) {}

    /// Whether the job is no longer wanted. Synthesis asks while a tool runs, and then stops it and fails.
    fn is_cancelled(&self) -> bool {
        false
    }
}

/// Reports nothing.
#[derive(Clone, Copy, Debug)]
pub struct Silent;

impl Progress for Silent {}
