//! The register that moves a detector's working point. The core gives its totals, and the wrapper picks the class.

use crate::fill;

/// What a wrapper must know of a core of two classes.
#[derive(Clone, Copy, Debug)]
pub struct Threshold {
    /// 1 if the core gives the second class's lead, and 2 if it gives both classes' totals.
    pub totals: usize,
    /// The width that each has in a result.
    pub score_bits: usize,
    /// The low bits of that which hold any total, in two's complement.
    pub total_bits: usize,
}

impl Threshold {
    /// The register's width. One bit more than a total's holds any lead, and a limit below them all.
    pub fn bits(self) -> usize {
        (self.total_bits + 1).min(32)
    }

    /// A lead that is wider than the register is compared with the register times two to this power.
    pub fn shift(self) -> usize {
        self.total_bits + 1 - self.bits()
    }

    pub(super) fn verilog(self) -> String {
        let total = |index: usize| {
            let low = 32 + index * self.score_bits;
            let high = low + self.total_bits - 1;
            format!("{{core_data[{high}], core_data[{high}:{low}]}}")
        };
        let lead = Vec::from_iter((0..self.totals).rev().map(total)).join(" - ");
        let limit = match self.shift() {
            0 => "limit".into(),
            shift => format!("$signed({{limit, {shift}'d0}})"),
        };
        fill(
            include_str!("top_threshold.v").trim_end(),
            &[
                ("LEAD_BITS", &(self.total_bits + 1)),
                ("LIMIT_BITS", &self.bits()),
                ("LEAD", &lead),
                ("LIMIT", &limit),
            ],
        )
    }
}
