//! A core's size and speed together: all that `glyphwalk synth` reports.

use glyphwalk_gen::{Board, Samples};
use serde::Serialize;

use crate::{Error, Routed, Speed, Synthesis};

/// A synthesized core, and its simulated speed at the clock that it reached.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The size and the clock.
    #[serde(flatten)]
    pub routed: Routed,
    /// What the speed was simulated on.
    pub input: String,
    /// The speed in clock cycles.
    #[serde(flatten)]
    pub speed: Speed,
    /// The latency at the routed clock, or NaN if there is none.
    pub latency_ns: f64,
    /// The samples a second at the routed clock, or NaN if there is none.
    pub glyphs_per_second: f64,
    /// The clock that the board supplies, if there is a board.
    pub board_clock_mhz: Option<f64>,
}

impl Estimate {
    /// Simulates the samples, of which `input` says in a few words what they are.
    /// Then it synthesizes, which takes a minute or more.
    #[doc(hidden)]
    pub fn measure(synthesis: &Synthesis<'_>, samples: &Samples<'_>, input: String) -> Result<Self, Error> {
        let Synthesis { model, hardware, .. } = *synthesis;
        let speed = Speed::measure(model, hardware, samples)?;
        let routed = synthesis.run()?;
        Ok(Self {
            input,
            latency_ns: (speed.latency_cycles as f64 * 1e3 / routed.fmax_mhz).round(),
            glyphs_per_second: speed.glyphs_per_second(routed.fmax_mhz),
            board_clock_mhz: hardware.board.map(Board::clock_mhz),
            routed,
            speed,
        })
    }

    /// Whether the design is too slow for its board's clock.
    pub fn misses_the_clock(&self) -> bool {
        self.board_clock_mhz.is_some_and(|clock| self.routed.fmax_mhz < clock)
    }
}
