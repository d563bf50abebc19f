//! What the search for a smaller circuit tried, and what it chose.

use std::fmt;

use glyphwalk_files::plot::{Axis, Plot};
use serde::Serialize;

/// A search within a loss. Losses are in percentage points.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SearchReport {
    /// The loss that was allowed.
    pub max_loss: f64,
    /// The seed that repeats the search.
    pub seed: u64,
    /// The calibration rows that were used.
    pub rows: usize,
    /// Whether losses are of R² and not of a share of the rows.
    pub regressor: bool,
    /// Whether losses are against labels, and not against the float model's answers.
    pub labelled: bool,
    /// Whether the float model was found to be trained on the rows. Losses are then against replicas of it that
    /// were trained without the rows on which they are scored.
    pub training_rows: bool,
    /// The step of the model that was made. `None` if no step was within the loss, so that all was kept.
    pub chosen: Option<SearchPoint>,
    /// Every step that was tried, in order.
    pub points: Vec<SearchPoint>,
}

/// One step of a search, scored by cross-validation: on rows that its models were not fitted to.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct SearchPoint {
    /// How its models were made.
    pub method: Method,
    /// The four-input LUTs that an unrolled core is expected to take.
    pub estimated_luts: u64,
    /// Negative if it does better than the float model.
    pub loss: f64,
    /// What the budget is held against: the loss, or half of a gain, plus one to two standard errors.
    pub loss_bound: f64,
}

/// A way to a smaller model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// New trees of four tests each, fitted to the float model's answers and to the labels.
    Tables,
    /// The float model's own trees, with fewer splits, coarser thresholds and refitted leaves of fewer bits.
    Pruning,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Tables => "tables",
            Self::Pruning => "pruning",
        })
    }
}

impl SearchReport {
    /// An SVG picture of each step's loss against its estimated LUTs. A bar reaches up to the loss's bound.
    pub fn plot(&self) -> String {
        // The smallest circuits lose tens of points, and would flatten the rest.
        let least_bound = self.points.iter().map(|point| point.loss_bound).fold(f64::MAX, f64::min);
        let top = (6.0 * self.max_loss).max(2.0 * least_bound).max(1.0);
        let shown = || self.points.iter().filter(|point| point.loss_bound <= top);
        let place = |own: &SearchPoint| (own.estimated_luts as f64, own.loss, [own.loss, own.loss_bound]);
        let mut plot =
            Plot::new("The search's steps", Axis::log("estimated LUTs"), Axis::linear(self.measure()));
        for method in [Method::Tables, Method::Pruning] {
            let own = shown().filter(|point| point.method == method);
            plot = plot.line_with_intervals(&method.to_string(), own.map(place));
        }
        plot.line("budget", shown().map(|point| (point.estimated_luts as f64, self.max_loss)))
            .line_with_intervals("chosen", self.chosen.iter().map(place))
            .to_svg()
    }

    /// What the points are of.
    pub(crate) fn measure(&self) -> &'static str {
        match (self.regressor, self.labelled) {
            (false, true) => "accuracy lost",
            (false, false) => "disagreement",
            (true, true) => "R² lost",
            (true, false) => "variance unexplained",
        }
    }
}

impl fmt::Display for SearchReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.training_rows {
            writeln!(
                f,
                "              the float model was trained on these rows, so it does better on them than on new ones"
            )?;
        }
        let Some(SearchPoint { method, loss, loss_bound, .. }) = self.chosen else { return Ok(()) };
        writeln!(f, "method        {method}, the smallest of {} steps within the loss", self.points.len())?;
        writeln!(
            f,
            "loss          {loss:.2} points of {} on rows held out, or {loss_bound:.2} with a margin for chance",
            self.measure()
        )
    }
}
