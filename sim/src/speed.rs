use glyphwalk_gen::Hardware;
use glyphwalk_hdl::protocol::link;
use glyphwalk_infer::Engine;
use glyphwalk_model::{Frames, Model};
use serde::Serialize;

use crate::{CoreEngine, Error, has_verilator};

/// rust-hdl's simulator takes no more frames than this.
const FEW_FRAMES: usize = 500;
const LONE_FRAMES: usize = 101;

/// A core's simulated speed on some frames, with neither stream stalled.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Speed {
    pub simulator: &'static str,
    pub glyphs: usize,
    /// The glyphs that went on to the shifts.
    pub deferred: usize,
    pub cycles_per_glyph: f64,
    /// The median, from the first word in to the last word out, of frames sent alone.
    pub latency_cycles: u64,
    /// What a board's serial line can carry, if there is a board.
    pub link_glyphs_per_second: Option<f64>,
}

impl Speed {
    /// Uses Verilator if it is installed.
    pub fn measure(model: &Model, hardware: &Hardware, frames: &Frames) -> Result<Self, Error> {
        let (simulator, mut engine, most) = if has_verilator() {
            ("verilator", CoreEngine::verilator(model, hardware)?, usize::MAX)
        } else {
            ("rust-hdl", CoreEngine::rtl(model, hardware)?, FEW_FRAMES)
        };
        let mut run = |first: usize, count: usize| {
            let mut batch = Frames::new(frames.size());
            frames.iter().skip(first).take(count).for_each(|frame| batch.push(frame));
            let before = engine.cycles();
            let walks = engine.walk(&batch).map_err(|error| Error::Core(error.to_string()))?;
            Ok::<_, Error>((walks, engine.cycles() - before))
        };
        let (walks, cycles) = run(0, most)?;
        let lone = (0..frames.len().min(LONE_FRAMES)).map(|index| Ok(run(index, 1)?.1));
        let mut latencies = lone.collect::<Result<Vec<_>, Error>>()?;
        latencies.sort_unstable();

        let glyphs = walks.len().max(1) as f64;
        // A packet adds its header, its CRC and its flags. The busier direction sets the pace.
        let request = link::HEADER_BYTES + model.frame().bits().next_multiple_of(hardware.bus_width) / 8 + 6;
        let replies: usize =
            walks.iter().map(|walk| link::HEADER_BYTES + 4 * (walk.leaves.len() + 1) + 5).sum();
        let line_bits = 10.0 * (request as f64).max(replies as f64 / glyphs);
        Ok(Self {
            simulator,
            glyphs: walks.len(),
            deferred: walks.iter().filter(|walk| walk.leaves.len() > model.trees().len()).count(),
            cycles_per_glyph: cycles as f64 / glyphs,
            latency_cycles: latencies.get(latencies.len() / 2).copied().unwrap_or(0),
            link_glyphs_per_second: hardware.board.map(|_| (f64::from(link::BAUD) / line_bits).floor()),
        })
    }

    pub fn glyphs_per_second(&self, clock_mhz: f64) -> f64 {
        (clock_mhz * 1e6 / self.cycles_per_glyph).floor()
    }
}
