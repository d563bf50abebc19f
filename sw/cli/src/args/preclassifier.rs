use glyphwalk_train::preclassifier::Settings;

use super::{number_within, set};

#[derive(clap::Args)]
#[group(id = "preclassifier_design")]
pub struct DesignArg {
    /// The share of glyphs whose class the tree may prune [default: 0.01]
    #[arg(long, value_name = "SHARE", value_parser = number_within(0.000_001, 0.5))]
    target_error: Option<f64>,
    /// Grow the tree until it prunes its own samples' classes by this factor [default: 9]
    #[arg(long, value_name = "FACTOR", value_parser = number_within(1.0, 65_535.0))]
    pruning: Option<f64>,
}

impl DesignArg {
    pub fn is_given(&self) -> bool {
        self.target_error.is_some() || self.pruning.is_some()
    }

    pub fn apply(&self, settings: &mut Settings) {
        set(&mut settings.target_error, self.target_error);
        set(&mut settings.pruning, self.pruning);
    }
}
