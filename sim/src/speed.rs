use glyphwalk_gen::{Hardware, Samples};
use glyphwalk_hdl::protocol::link;
use glyphwalk_infer::Stage;
use glyphwalk_model::Model;
use serde::Serialize;

use crate::{CoreEngine, Error, has_verilator};

/// rust-hdl's simulator takes no more frames than this.
const FEW_FRAMES: usize = 500;
const LONE_FRAMES: usize = 101;

/// A core's simulated speed on some frames, with neither stream stalled.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Speed {
    /// `verilator` or `rust-hdl`.
    pub simulator: &'static str,
    /// The samples that were simulated.
    pub glyphs: usize,
    /// The glyphs that went on to the shifts.
    pub deferred: usize,
    /// The clock cycles that a sample costs in a steady stream.
    pub cycles_per_glyph: f64,
    /// The median, of samples sent alone, from the clock that takes the last beat in to the one that offers the
    /// result's last. An unrolled core's datasheet states the same figure.
    pub latency_cycles: u64,
    /// What a board's serial line can carry, if there is a board.
    pub link_glyphs_per_second: Option<f64>,
}

impl Speed {
    /// Uses Verilator if it is installed.
    pub fn measure(model: &Model, hardware: &Hardware, samples: &Samples<'_>) -> Result<Self, Error> {
        let (simulator, mut engine, most) = if has_verilator() {
            ("verilator", CoreEngine::verilator(model, hardware)?, usize::MAX)
        } else {
            ("rust-hdl", CoreEngine::rtl(model, hardware)?, FEW_FRAMES)
        };
        let (input, each) = (engine.codec.input(samples), engine.codec.interface.sample_bytes());
        let beats = engine.codec.interface.beats() as u64;
        let mut run = |first: usize, count: usize| {
            let before = engine.cycles();
            let walks = engine.run(&input[first * each..][..count.min(samples.len() - first) * each])?;
            Ok::<_, Error>((walks, engine.cycles() - before))
        };
        let (walks, cycles) = run(0, most)?;
        let lone =
            (0..samples.len().min(LONE_FRAMES)).map(|index| Ok(run(index, 1)?.1.saturating_sub(beats)));
        let mut latencies = lone.collect::<Result<Vec<_>, Error>>()?;
        latencies.sort_unstable();

        let glyphs = walks.len().max(1) as f64;
        // A packet adds its header, its CRC and its flags. The busier direction sets the pace.
        let request = link::HEADER_BYTES + each + 6;
        let replies: usize =
            walks.iter().map(|walk| link::HEADER_BYTES + 4 * (walk.leaves.len() + 1) + 5).sum();
        let line_bits = 10.0 * (request as f64).max(replies as f64 / glyphs);
        Ok(Self {
            simulator,
            glyphs: walks.len(),
            deferred: walks.iter().filter(|walk| walk.leaves.len() > model.trees().len()).count()
                + walks.answers().iter().filter(|answer| answer.stage == Stage::Second).count(),
            cycles_per_glyph: cycles as f64 / glyphs,
            latency_cycles: latencies.get(latencies.len() / 2).copied().unwrap_or(0),
            link_glyphs_per_second: hardware.board.map(|_| (f64::from(link::BAUD) / line_bits).floor()),
        })
    }

    /// The samples a second at this clock.
    pub fn glyphs_per_second(&self, clock_mhz: f64) -> f64 {
        (clock_mhz * 1e6 / self.cycles_per_glyph).floor()
    }
}
