//! What a model's unrolled core needs, and whether an engineer's limits allow that.

use std::fmt;

use glyphwalk_gen::{Backend, Bundle, Hardware, LutEstimate};
use glyphwalk_model::Model;

use crate::QuantizeOptions;

/// Of the quantities that have a limit. Needs are ordered by their clocks first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Needs {
    pub(crate) clocks: Option<usize>,
    /// What Yosys's count will not pass.
    pub(crate) luts: Option<usize>,
}

impl Needs {
    pub(crate) fn of(model: &Model, luts: LutEstimate, options: &QuantizeOptions) -> Self {
        Self {
            clocks: options.max_latency.map(|_| latency(model)),
            luts: options.max_luts.map(|_| luts.most),
        }
    }

    pub(crate) fn allowed(options: &QuantizeOptions) -> Self {
        Self { clocks: options.max_latency, luts: options.max_luts }
    }

    pub(crate) fn are_met(self, options: &QuantizeOptions) -> bool {
        self.luts <= options.max_luts && self.clocks <= options.max_latency
    }
}

/// As the flags that allow them.
impl fmt::Display for Needs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let flags = [("--max-luts", self.luts), ("--max-latency", self.clocks)];
        let given = flags.iter().filter_map(|(flag, limit)| Some(format!("{flag} {}", (*limit)?)));
        f.write_str(&Vec::from_iter(given).join(" "))
    }
}

/// In clocks, with a whole row in a beat and stages of the default depth.
fn latency(model: &Model) -> usize {
    let mut hardware = Hardware::default();
    (hardware.backend, hardware.whole_row) = (Backend::Unrolled, true);
    Bundle::core_only(model, &hardware).ok().and_then(|core| core.interface().latency).unwrap_or(usize::MAX)
}
