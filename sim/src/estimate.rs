//! A core's size and speed together: all that `glyphwalk synth` reports.

use glyphwalk_gen::{Board, Samples};
use glyphwalk_model::Grey;
use serde::Serialize;

use crate::{Error, Routed, Speed, Synthesis, VideoCore};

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
    /// For a video core, the pixels a second at the routed clock, or NaN if there is none.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pixels_per_second: Option<f64>,
    /// The clock that the board supplies, if there is a board.
    pub board_clock_mhz: Option<f64>,
}

impl Estimate {
    /// Simulates the samples, of which `input` says in a few words what they are.
    /// Then it synthesizes, which takes a minute or more.
    #[doc(hidden)]
    pub fn measure(synthesis: &Synthesis<'_>, samples: &Samples<'_>, input: String) -> Result<Self, Error> {
        Self::at_speed(synthesis, Speed::measure(synthesis.model, synthesis.hardware, samples)?, input)
    }

    /// As [`Estimate::measure`], for a video core. Its latency is from a row of cells' last beat to its last character.
    #[doc(hidden)]
    pub fn measure_video(synthesis: &Synthesis<'_>, pictures: &[Grey], input: String) -> Result<Self, Error> {
        let (speed, pixels_per_clock) =
            VideoCore::new(synthesis.model, synthesis.hardware)?.speed(pictures)?;
        let estimate = Self::at_speed(synthesis, speed, input)?;
        Ok(Self {
            pixels_per_second: Some((pixels_per_clock * estimate.routed.fmax_mhz * 1e6).round()),
            ..estimate
        })
    }

    fn at_speed(synthesis: &Synthesis<'_>, speed: Speed, input: String) -> Result<Self, Error> {
        let routed = synthesis.run()?;
        Ok(Self {
            input,
            latency_ns: (speed.latency_cycles as f64 * 1e3 / routed.fmax_mhz).round(),
            glyphs_per_second: speed.glyphs_per_second(routed.fmax_mhz),
            pixels_per_second: None,
            board_clock_mhz: synthesis.hardware.board.map(Board::clock_mhz),
            routed,
            speed,
        })
    }

    /// Whether the design is too slow for its board's clock.
    pub fn misses_the_clock(&self) -> bool {
        self.board_clock_mhz.is_some_and(|clock| self.routed.fmax_mhz < clock)
    }
}
