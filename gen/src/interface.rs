//! What crosses a core's ports, whichever back end made it.

use glyphwalk_model::ensemble::{IntegerEnsemble, IntegerRule};
use glyphwalk_model::{Model, SHIFTS};
use serde::{Deserialize, Serialize};

/// A core as its host sees it. A *beat* is one transfer on a stream.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Interface {
    /// The bits of one sample: a row of codes if the model is quantized, and else a frame.
    pub input_bits: usize,
    /// The width of `s_axis_tdata`, a multiple of 8.
    pub bus_width: usize,
    /// What the output stream carries.
    pub results: Results,
    /// Whether there is an APB port.
    pub registers: bool,
    /// The clocks from the one that takes a sample's last beat to the one that offers its result,
    /// if that is fixed while the output is not stalled.
    pub latency: Option<usize>,
    /// A core that moves no beat for this many clocks has hung.
    pub patience: usize,
    /// The most samples that are inside at once.
    pub in_flight: usize,
    /// The width of `s_axis_tuser` and `m_axis_tuser`, which are absent if it is 0.
    #[serde(default)]
    pub user_bits: usize,
}

/// The layout of one sample's result. Its last beat has `tlast`, a class in bits 15:0 and a status in 17:16.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Results {
    /// A 32-bit beat with a leaf's number for each walk, and then the verdict.
    LeafWords {
        /// The most that a frame takes.
        walks: usize,
    },
    /// One beat. Total `i` stands at bit `32 + i * score_bits`, in two's complement.
    Answer {
        /// The totals in the beat, which may be none.
        scores: usize,
        /// 32 or 64.
        score_bits: usize,
    },
    /// A beat for the unshifted frame and, if that is deferred, one for each shift. From bit 32 up, each holds
    /// every tree's own leaf index, in that tree's `leaf_bits`. Only the last beat's bits 31:0 mean anything.
    LeafBeats {
        /// For each tree.
        leaf_bits: Vec<usize>,
    },
}

impl Results {
    /// One beat with a class and no scores.
    pub const VERDICT: Self = Self::Answer { scores: 0, score_bits: 32 };
    /// In an answer, the bit that is set if the second stage's vote decided.
    pub const VOTED_BIT: usize = 18;

    /// Whether totals stand beside the class.
    pub(crate) fn has_scores(&self) -> bool {
        matches!(self, Self::Answer { scores: 1.., .. })
    }

    /// The answer of a quantized model's core. A regressor always has scores, and a classifier if they are asked for.
    pub fn answer(model: &IntegerEnsemble<'_>, scores: bool) -> Self {
        if !scores && model.rule != IntegerRule::Values {
            return Self::VERDICT;
        }
        let fits = |total: &i64| i32::try_from(*total).is_ok();
        let is_narrow = model.total_ranges().iter().all(|range| fits(range.start()) && fits(range.end()));
        Self::Answer { scores: model.base.len(), score_bits: if is_narrow { 32 } else { 64 } }
    }
}

impl Interface {
    pub(crate) const MAX_USER_BITS: usize = 1024;

    /// A core with nothing but its two streams, whose timing is yet to be filled in.
    pub(crate) fn new(input_bits: usize, bus_width: usize, results: Results) -> Self {
        Self {
            input_bits,
            bus_width,
            results,
            registers: false,
            latency: None,
            patience: 0,
            in_flight: 0,
            user_bits: 0,
        }
    }

    /// The same with other results, if there are any.
    pub(crate) fn with_results(&self, results: Option<&Results>) -> Self {
        Self { results: results.unwrap_or(&self.results).clone(), ..self.clone() }
    }

    /// The beats of one sample.
    pub fn beats(&self) -> usize {
        self.input_bits.div_ceil(self.bus_width)
    }

    /// The bytes of one sample on the bus, its last beat's spare bits included.
    pub fn sample_bytes(&self) -> usize {
        self.beats() * self.bus_width / 8
    }

    /// The width of `m_axis_tdata`, a multiple of 32.
    pub fn result_bits(&self) -> usize {
        32 + match &self.results {
            Results::LeafWords { .. } => 0,
            Results::Answer { scores, score_bits } => scores * score_bits,
            Results::LeafBeats { leaf_bits } => leaf_bits.iter().sum::<usize>().next_multiple_of(32),
        }
    }

    /// The most beats of one result.
    pub fn longest_result(&self) -> usize {
        match self.results {
            Results::LeafWords { walks } => walks + 1,
            Results::Answer { .. } => 1,
            Results::LeafBeats { .. } => 1 + SHIFTS.len(),
        }
    }

    /// Whether the core combines the leaves itself.
    pub fn is_self_contained(&self) -> bool {
        matches!(self.results, Results::Answer { .. })
    }

    /// Whether the other methods may be asked. An interface from a file needs this check.
    pub(crate) fn is_possible(&self) -> bool {
        // A model has at most 2^20 features, of 32 bits.
        let widths = 1..=1 << 25;
        let results_are_possible = match &self.results {
            Results::LeafWords { walks } => (1..1 << 20).contains(walks),
            Results::Answer { scores, score_bits } => {
                *scores <= Model::MAX_CLASSES && [32, 64].contains(score_bits)
            }
            Results::LeafBeats { leaf_bits } => leaf_bits.iter().all(|&bits| bits <= 32),
        };
        widths.contains(&self.input_bits)
            && widths.contains(&self.bus_width)
            && self.bus_width.is_multiple_of(8)
            && self.user_bits <= Self::MAX_USER_BITS
            && results_are_possible
    }
}

/// The bits that hold a number in two's complement.
pub(crate) fn signed_bits(number: i64) -> usize {
    (65 - (number ^ number >> 63).leading_zeros()) as usize
}
