//! Reading a screen, in software or in the simulated video core.

use glyphwalk_read::screen_text;

use crate::error::{invalid, require};
use crate::{
    Character, EngineKind, EngineOptions, Error, FrameSize, Grey, Grid, Hardware, Model, PageText,
    ScreenReader,
};

/// What the video core says of a picture. By default the grid is of the model's own cells, from the picture's corner.
///
/// With [`EngineKind::Verilator`] the core itself is asked. It is built for this picture's size, unless the
/// engine's hardware names a larger one.
pub fn read_screen(
    model: &Model,
    picture: &Grey,
    grid: Option<Grid>,
    engine: &EngineOptions,
) -> Result<PageText, Error> {
    let (reader, size) = (check(model, grid, engine)?, FrameSize::of(picture));
    let (grid, (columns, rows)) = (reader.grid(), reader.grid().cells_in(size));
    require(columns * rows > 0, format_args!("a picture of {size} holds no whole cell of the grid {grid}"))?;
    let characters = match engine.kind {
        EngineKind::Soft => reader.read(picture),
        _ => ask_core(model, picture, grid, engine.hardware.clone())?,
    };
    Ok(screen_text(model, grid, size, &characters))
}

/// Refuses what can read no picture at all.
pub(crate) fn check<'m>(
    model: &'m Model,
    grid: Option<Grid>,
    engine: &EngineOptions,
) -> Result<ScreenReader<'m>, Error> {
    let EngineOptions { kind, hardware } = engine;
    require(
        matches!(kind, EngineKind::Soft | EngineKind::Verilator),
        "a screen is read by the engines soft and verilator",
    )?;
    require(
        *kind != EngineKind::Soft || *hardware == Hardware::default(),
        "the Hardware options shape a simulated core: add --engine verilator",
    )?;
    ScreenReader::new(model, grid).map_err(invalid)
}

#[cfg(feature = "simulate")]
fn ask_core(
    model: &Model,
    picture: &Grey,
    grid: Grid,
    mut hardware: Hardware,
) -> Result<Vec<Vec<Character>>, Error> {
    // A source pads a row's last beat, and that is too little for another cell.
    let right = grid.corner(grid.cells_in(FrameSize::of(picture)).0, 0).0;
    let width = right.next_multiple_of(hardware.pixels_per_beat.max(1));
    let padded = Grey::from_fn(width, picture.height(), |x, y| picture.at(x.min(picture.width() - 1), y));
    (hardware.video, hardware.cell) = (hardware.video.or(Some(FrameSize::of(&padded))), Some(grid));
    Ok(glyphwalk_sim::VideoCore::new(model, &hardware)?.read(&padded)?)
}

#[cfg(not(feature = "simulate"))]
fn ask_core(_: &Model, _: &Grey, _: Grid, _: Hardware) -> Result<Vec<Vec<Character>>, Error> {
    Err(invalid("this engine needs glyphwalk's feature `simulate`"))
}
