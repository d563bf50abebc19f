//! A video core's self-checking testbench, and its vectors from software.

use glyphwalk_hdl::fill;
use glyphwalk_model::{FrameSize, Model};

use super::Bundle;
use super::testbench::sources;
use crate::text::hex_lines;
use crate::{Error, Painter, Script, Video};

/// Icarus is slow, so the pictures are at most so many cells across.
const COLUMNS: usize = 6;
/// The faults of [`Script::send_malformed`] that need no reset.
const FAULTS: usize = 6;
const REGISTER_PORTS: &str =
    "\n        .write(write), .write_index(step[35:32]), .write_data(step[31:0]), .written(written),";

/// The suffix and the text of each file.
pub(super) fn write(
    model: &Model,
    bundle: &Bundle,
    video: Video,
) -> Result<[(&'static str, String); 3], Error> {
    let (right, bottom) = video.grid.corner(COLUMNS, 3);
    let width = (right.next_multiple_of(video.pixels_per_beat) as u32).min(video.picture.width);
    let size = FrameSize::new(width, (bottom as u32).min(video.picture.height));
    let mut script = Script::new(model, video, 1)?;
    script.send(&Painter::new(model, 2)?.paint(size, video.grid));
    script.send_malformed(FAULTS / 2, width);
    let ready_steps = script.steps.len();
    script.has_blanking = true;
    script.send_malformed(FAULTS / 2, width);
    script.send_other_grids(usize::from(video.adjustable), width);

    let name = bundle.name();
    let testbench = fill(
        include_str!("testbench_video.v"),
        &[
            ("REGISTER_PORTS", &if video.adjustable { REGISTER_PORTS } else { "" }),
            ("NAME", &name),
            ("TOP", &bundle.simulation_top().map_or(name, |(top, _)| top)),
            ("SOURCES", &sources(bundle)),
            ("BUS_WIDTH", &bundle.interface().bus_width),
            ("PICTURES", &script.pictures),
            ("READY_STEPS", &ready_steps),
            ("STEPS", &script.steps.len()),
            ("CHARACTERS", &script.due.len()),
            ("PATIENCE", &bundle.interface().patience),
        ],
    );
    let characters = hex_lines(&Vec::from_iter(script.due.iter().map(|beat| beat.bits)), 34);
    Ok([
        ("_tb.v", testbench),
        ("_tb_frames.hex", hex_lines(&script.steps, 40)),
        ("_tb_results.hex", characters),
    ])
}
