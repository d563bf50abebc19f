/// Hears how far a long job has come, from any thread.
pub trait Progress: Sync {
    /// A phase of so many steps begins.
    fn begin(&self, phase: &str, steps: u64);
    fn advance(&self, steps: u64);
}

/// Reports nothing.
pub struct Silent;

impl Progress for Silent {
    fn begin(&self, _phase: &str, _steps: u64) {}
    fn advance(&self, _steps: u64) {}
}
