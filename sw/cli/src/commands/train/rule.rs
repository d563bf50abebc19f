//! The settings of the two-stage decision, and of Casey and Nagy's design.

use anyhow::{Result, bail};
use glyphwalk_model::{Decision, Model, Probability};
use glyphwalk_train::design::Independent;

use crate::args::{number_within, set};

#[derive(clap::Args)]
#[group(id = "rule_options")]
#[command(next_help_heading = "The two-stage decision")]
pub struct Options {
    /// t: a leaf is sure if its estimated error is under this
    #[arg(long, value_name = "P", value_parser = number_within(0.0, 1.0))]
    sure_below: Option<f64>,
    /// The sure leaves that decide a glyph at once, if all sure leaves agree
    #[arg(long, value_name = "N")]
    quorum: Option<u16>,
    /// D: the vote rejects a glyph whose lead is less than this
    #[arg(long, value_name = "BITS", value_parser = number_within(0.0, 1e6))]
    reject_margin: Option<f64>,
    /// With --method independent: stop growing at this estimated accuracy
    #[arg(long, value_name = "P", value_parser = number_within(0.0, 1.0))]
    accuracy: Option<f64>,
    /// With --method independent: a leaf whose majority has no more than this share rejects [default: 0.5]
    #[arg(long, value_name = "P", value_parser = number_within(0.0, 1.0))]
    reject_below: Option<f64>,
    /// With --method independent: what is added to each pixel's black and white counts [default: 1]
    #[arg(long, value_name = "ALPHA", value_parser = number_within(1e-6, 1e6))]
    smoothing: Option<f64>,
}

impl Options {
    pub fn names_independent(&self) -> bool {
        [self.accuracy, self.reject_below, self.smoothing].iter().any(Option::is_some)
    }

    pub fn names_two_stages(&self) -> bool {
        self.sure_below.is_some() || self.quorum.is_some() || self.reject_margin.is_some()
    }

    pub fn independent(&self) -> Independent {
        let mut settings = Independent::default();
        set(&mut settings.accuracy, self.accuracy);
        set(&mut settings.reject_below, self.reject_below);
        set(&mut settings.smoothing, self.smoothing);
        settings
    }

    pub fn apply(&self, model: Model) -> Result<Model> {
        if !self.names_two_stages() {
            return Ok(model);
        }
        let &Decision::TwoStage(mut rule) = model.decision() else {
            bail!("--sure-below, --quorum and --reject-margin are for print and pictures, not for features");
        };
        set(&mut rule.first.threshold, self.sure_below.map(Probability::from_f64));
        set(&mut rule.first.quorum, self.quorum);
        set(&mut rule.tolerance, self.reject_margin.map(|bits| (16.0 * bits).round() as u32));
        Ok(model.with_rule(rule)?)
    }
}
