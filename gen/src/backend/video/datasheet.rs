//! The video core's own sections of the datasheet.

use glyphwalk_hdl::bus::{Protocol, VIDEO_IDENTITY, VideoWrapper};
use glyphwalk_hdl::fill;
use glyphwalk_hdl::video::{Timetable, VideoSizes};

use crate::video::Video;

pub(super) fn write(
    name: &str,
    video: Video,
    sizes: &VideoSizes,
    timetable: &Timetable,
    wrapper: Option<&VideoWrapper<'_>>,
) -> String {
    let ((columns, rows), cell_clocks) = (video.grid.cells_in(video.picture), timetable.cell_clocks());
    fill(
        include_str!("datasheet.md"),
        &[
            ("REGISTERS", &wrapper.map_or(String::new(), registers)),
            ("NAME", &name),
            ("BUS_WIDTH", &(8 * video.pixels_per_beat)),
            ("PIXELS_PER_BEAT", &video.pixels_per_beat),
            ("PICTURE", &video.picture),
            ("GRID", &video.grid),
            ("FRAME", &video.frame),
            ("COLUMNS", &columns),
            ("ROWS", &rows),
            ("BUDGET", &sizes.budget()),
            ("CELL_CLOCKS", &cell_clocks),
            ("LANES", &timetable.lanes),
            ("WALKERS", &(timetable.lanes * timetable.walkers)),
            ("DEPTH", &sizes.depth),
            ("FIRST", &sizes.patience(timetable)),
            ("LAST", &(sizes.patience(timetable) + (columns - 1) * cell_clocks)),
            (
                "MEGAHERTZ",
                &format_args!("{:.1}", video.picture.bits() as f64 * 60e-6 / video.pixels_per_beat as f64),
            ),
        ],
    )
}

fn registers(wrapper: &VideoWrapper<'_>) -> String {
    let (ports, error) = match wrapper.protocol {
        Protocol::AxiLite => ("`s_axi_*`", "SLVERR"),
        Protocol::Wishbone => ("`s_wb_*` (revision B4, classic cycles, addresses of words)", "ERR"),
    };
    fill(
        include_str!("registers.md"),
        &[
            ("PROTOCOL", &wrapper.protocol.title()),
            ("SLAVE", &ports),
            ("ERROR", &error),
            ("IDENTITY", &format_args!("{VIDEO_IDENTITY:#010x}")),
            ("CHECKSUM", &format_args!("{:#010x}", wrapper.checksum)),
            ("MODULE", &wrapper.module()),
        ],
    )
}
