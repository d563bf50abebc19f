//! The scanner's first step, which `run` takes: from a model and a picture to the files that the others need.
//!
//!     cargo run --example scanner -- design MODEL FOLDER
//!     cargo run --example scanner -- page PICTURE FOLDER

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use glyphwalk::{Bundle, Hardware, Input, Model, Vote, load_pages};
use glyphwalk_hdl::netlist::SourceFile;
use glyphwalk_model::print::FRAME;
use glyphwalk_model::{Decision, TwoStage};

/// What the front end's registers can count, less room for the firmware's margins.
const WIDTHS: std::ops::RangeInclusive<usize> = 16..=4080;
const MOST_ROWS: usize = 60_000;

/// The lead in the vote, for each tree, under which the core rejects. The firmware prints a reject's best guess, and
/// uses the flag to tell print from dirt, so this is far stricter than a model's own. Set on the training pages.
const LEAD: u32 = 320;

/// Writes the glyph core, its C, the front end, and where the model wants a glyph in its frame.
fn write_design(path: &Path, folder: &Path) -> Result<(), Box<dyn Error>> {
    let model = Model::load(path)?;
    let (Input::Print(registration), Decision::TwoStage(rule), FRAME) =
        (model.input(), model.decision(), model.frame())
    else {
        let way_out = "make one with `glyphwalk train --pages`, or `--font` without `--cell`";
        return Err(format!("{}: this model does not read typed pages; {way_out}", path.display()).into());
    };
    let rule = TwoStage { tolerance: LEAD * model.trees().len() as u32, ..*rule };
    let (registration, model) = (*registration, model.with_rule(rule)?);
    let mut hardware = Hardware::default();
    hardware.vote = Vote::Core;
    Bundle::with_c(&model, &hardware)?.write(folder)?;

    let front_end = glyphwalk_hdl::scanner_front_end(FRAME.width as usize, FRAME.height as usize)?;
    fs::write(folder.join("front_end.v"), SourceFile { name: "front_end", about: &[] }.print(&front_end)?)?;
    let facts = format!(
        "#define FRAME_PITCH {}\n#define FRAME_BASELINE {}\n#define FRAME_LETTER_HEIGHT {}\n",
        registration.pitch, registration.baseline, registration.letter_height
    );
    Ok(fs::write(folder.join("registration.h"), facts)?)
}

/// Writes the picture's pixels as they are.
fn write_page(path: &Path, folder: &Path) -> Result<(), Box<dyn Error>> {
    let (name, pages) = (path.display(), load_pages(path)?);
    let [page] = &pages[..] else {
        return Err(format!("{name}: the scanner takes one page, and this file has {}", pages.len()).into());
    };
    let (width, height) = (page.width(), page.height());
    if !WIDTHS.contains(&width) || height > MOST_ROWS {
        let limits = format!("{} to {} pixels across, and {MOST_ROWS} down", WIDTHS.start(), WIDTHS.end());
        return Err(format!("{name}: the page is {width}×{height}, and the scanner takes {limits}").into());
    }
    let header = format!("P5\n{width} {height}\n255\n");
    Ok(fs::write(folder.join("page.pgm"), [header.as_bytes(), page.pixels()].concat())?)
}

fn main() -> ExitCode {
    let outcome = match &Vec::from_iter(std::env::args_os().skip(1).map(PathBuf::from))[..] {
        [job, model, folder] if job == "design" => write_design(model, folder),
        [job, picture, folder] if job == "page" => write_page(picture, folder),
        _ => Err("usage: scanner design MODEL FOLDER, or scanner page PICTURE FOLDER".into()),
    };
    outcome.inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::from(2), |()| ExitCode::SUCCESS)
}
