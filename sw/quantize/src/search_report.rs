//! What the search for a smaller circuit tried, and what it chose.

use std::fmt;

use glyphwalk_files::plot::{Axis, Plot};
use serde::Serialize;

use crate::Metric;

/// A search within a loss, or within limits. Losses are in the metric's units.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SearchReport {
    /// The loss that was allowed. It is infinite, and `null` in JSON, if there were only limits.
    pub max_loss: f64,
    /// What losses are of.
    pub metric: Metric,
    /// The seed that repeats the search.
    pub seed: u64,
    /// The calibration rows that were used.
    pub rows: usize,
    /// Whether losses are of R² and not of a share of the rows.
    pub regressor: bool,
    /// Whether losses are against labels, and not against the float model's answers.
    pub labelled: bool,
    /// Whether losses were measured on validation rows, and not on calibration rows that were held out.
    pub validated: bool,
    /// Whether the float model was found to be trained on the calibration rows.
    pub training_rows: bool,
    /// The points by which the float model was shown to do worse on new rows than on those. The truth is likely more.
    pub optimism: f64,
    /// The step of the model that was made. `None` if no step was within the loss, so that all was kept.
    pub chosen: Option<SearchPoint>,
    /// Every step that was tried, in order.
    pub points: Vec<SearchPoint>,
}

/// One step of a search, scored on rows that its models were not fitted to.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct SearchPoint {
    /// How its models were made.
    pub method: Method,
    /// The LUTs that an unrolled core is expected to take.
    pub estimated_luts: u64,
    /// Negative if it does better than the float model.
    pub loss: f64,
    /// What the budget is held against: the loss and a margin for chance.
    pub loss_bound: f64,
}

/// A way to a smaller model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Method {
    /// New trees of one LUT for each bit, fitted to the float model's answers and to the labels.
    Tables,
    /// The float model's own trees, with fewer splits, coarser thresholds and refitted leaves of fewer bits.
    Pruning,
    /// The float model's own trees, with their scores rounded to fewer bits.
    Rounding,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Tables => "tables",
            Self::Pruning => "pruning",
            Self::Rounding => "rounding",
        })
    }
}

impl SearchReport {
    /// An SVG picture of each step's loss against its estimated LUTs. A bar reaches up to the loss's bound.
    pub fn plot(&self) -> String {
        // The smallest circuits lose tens of points, and would flatten the rest.
        let least_bound = self.points.iter().map(|point| point.loss_bound).fold(f64::MAX, f64::min);
        let top = (6.0 * self.max_loss.min(self.chosen.map_or(f64::MAX, |own| own.loss_bound.max(1.0))))
            .max(2.0 * least_bound);
        let shown = || self.points.iter().filter(|point| point.loss_bound <= top);
        let place = |own: &SearchPoint| (own.estimated_luts as f64, own.loss, [own.loss, own.loss_bound]);
        let mut plot = Plot::new(
            "The search's steps",
            Axis::log("estimated LUTs"),
            Axis::linear(&format!("loss, {}", self.metric.unit(self.labelled))),
        );
        for method in [Method::Tables, Method::Rounding, Method::Pruning] {
            let own = shown().filter(|point| point.method == method);
            plot = plot.line_with_intervals(&method.to_string(), own.map(place));
        }
        plot.line("budget", shown().map(|point| (point.estimated_luts as f64, self.max_loss)))
            .line_with_intervals("chosen", self.chosen.iter().map(place))
            .to_svg()
    }
}

impl fmt::Display for SearchReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(SearchPoint { method, loss, loss_bound, .. }) = self.chosen else { return Ok(()) };
        let aim =
            if self.max_loss.is_finite() { "smallest within the loss" } else { "best within the limits" };
        writeln!(f, "method        {method}: of {} steps, the {aim}", self.points.len())?;
        if self.validated {
            return Ok(());
        }
        let unit = self.metric.unit(self.labelled);
        writeln!(
            f,
            "loss          {loss:.2} {unit} expected on new rows, or {loss_bound:.2} with a margin for chance"
        )?;
        if self.training_rows {
            writeln!(
                f,
                "note          the float model was trained on the calibration rows, so they flatter it"
            )?;
        }
        if self.training_rows && method != Method::Tables && self.max_loss.is_finite() {
            writeln!(
                f,
                "note          they could not show a new model to be within the loss, so its own trees are kept; \
                 new rows, given with --validate, may allow a smaller one"
            )?;
        }
        Ok(())
    }
}
