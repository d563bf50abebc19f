//! A video core in Verilator.

mod verify;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use glyphwalk_files::Scratch;
use glyphwalk_gen::{Bundle, Hardware, Script, Video};
use glyphwalk_infer::Character;
use glyphwalk_model::{FrameSize, Grey, Model};

use crate::link::HUNG;
use crate::verilator::Build;
use crate::{Error, Speed};

pub(crate) const HARNESS: &str = include_str!("harness.cpp");
/// By the harness's codes, from 1.
const TROUBLES: [&str; 3] = [
    HUNG,
    "the core changed or withdrew a character that was not yet taken",
    "the core gave characters without end",
];

/// The emitted Verilog of a video core, compiled. The build is cached.
pub struct VideoCore<'a> {
    model: &'a Model,
    bundle: Bundle,
    video: Video,
    executable: PathBuf,
}

#[derive(Clone, Copy, Default)]
struct Conditions {
    /// Of the stalls, and of the noise that the registers start from.
    seed: u64,
    sink_stalls: bool,
    /// In a build with a trace, record the clocks that lead up to this one, and stop there.
    traced: u64,
}

struct Outcome {
    trouble: Option<&'static str>,
    /// The clocks in which a beat was on offer and was not taken.
    source_stalls: u64,
    /// Each character's `tdata`, `tuser` and `tlast`, and its clock.
    characters: Vec<(u64, u64)>,
    clocks: u64,
    folder: Scratch,
}

impl<'a> VideoCore<'a> {
    /// `hardware` must be that of a video core.
    pub fn new(model: &'a Model, hardware: &Hardware) -> Result<Self, Error> {
        let bundle = Bundle::core_only(model, hardware)?;
        Self::of(model, &bundle, &Build::new(&bundle, None))
    }

    fn of(model: &'a Model, bundle: &Bundle, build: &Build) -> Result<Self, Error> {
        let video = bundle.video().ok_or_else(|| invalid("the core takes no video".into()))?;
        Ok(Self { model, bundle: bundle.clone(), video, executable: build.executable()? })
    }

    /// What the core says of a picture, row by row. Pixels at the right that fill no beat are left out.
    pub fn read(&self, picture: &Grey) -> Result<Vec<Vec<Character>>, Error> {
        let (script, outcome) = self.run_plainly(std::slice::from_ref(picture))?;
        let is_framed = outcome
            .characters
            .iter()
            .map(|(bits, _)| bits >> 32)
            .eq(script.due.iter().map(|due| due.bits >> 32));
        let character = |&(bits, _): &(u64, u64)| {
            Character::from_word(bits as u32)
                .filter(|found| usize::from(found.class) < self.model.classes().len())
        };
        let rows = outcome.characters.split_inclusive(|(bits, _)| bits >> 33 == 1);
        let rows: Option<_> = rows.map(|row| row.iter().map(character).collect()).collect();
        rows.filter(|_| is_framed)
            .ok_or_else(|| Error::Core("the core's output is not a character for each cell".into()))
    }

    /// Its speed on these pictures, back to back and with a ready sink, and the pixels that it took in a clock.
    pub(crate) fn speed(&self, pictures: &[Grey]) -> Result<(Speed, f64), Error> {
        let (script, outcome) = self.run_plainly(pictures)?;
        let ends = script.due.iter().zip(&outcome.characters).filter(|(due, _)| due.bits >> 33 == 1);
        let mut delays = Vec::from_iter(
            ends.map(|(due, &(_, clock))| (clock + 1).saturating_sub(due.beats_before as u64)),
        );
        delays.sort_unstable();
        let (glyphs, clocks) = (outcome.characters.len(), script.beats as f64 + outcome.source_stalls as f64);
        let speed = Speed {
            simulator: "verilator",
            glyphs,
            deferred: outcome
                .characters
                .iter()
                .filter_map(|&(bits, _)| Character::from_word(bits as u32))
                .filter(|found| found.voted)
                .count(),
            cycles_per_glyph: clocks / glyphs.max(1) as f64,
            latency_cycles: delays.get(delays.len() / 2).copied().unwrap_or(0),
            link_glyphs_per_second: None,
        };
        Ok((speed, (script.beats * self.video.pixels_per_beat) as f64 / clocks))
    }

    fn run_plainly(&self, pictures: &[Grey]) -> Result<(Script<'a>, Outcome), Error> {
        check_sizes(self.video, pictures)?;
        let mut script = Script::new(self.model, self.video, 0)?;
        pictures.iter().for_each(|picture| script.send(picture));
        let outcome = self.run(&script, Conditions::default())?;
        outcome.trouble.map_or(Ok(()), |trouble| Err(Error::Core(trouble.into())))?;
        Ok((script, outcome))
    }

    fn run(&self, script: &Script<'_>, conditions: Conditions) -> Result<Outcome, Error> {
        let folder = Scratch::new()?;
        for (name, text) in self.bundle.sources(".hex") {
            // Verilator drops a last word that no line end follows.
            folder.write(name, [text, "\n"].concat())?;
        }
        folder.write("steps", Vec::from_iter(script.steps.iter().flat_map(|step| step.to_le_bytes())))?;
        // Every memory fills in the time of three rows of cells.
        let longest_stall = 4
            * u64::from(self.video.picture.width * self.video.grid.cell.height)
            * u64::from(conditions.sink_stalls);
        let patience = self.bundle.interface().patience as u64;
        let arguments = [
            conditions.seed,
            longest_stall,
            patience,
            conditions.traced.saturating_sub(2 * patience),
            conditions.traced,
        ];
        let run = Command::new(&self.executable)
            .args(arguments.map(|number| number.to_string()))
            .current_dir(folder.path())
            .output();
        let run =
            run.map_err(|error| Error::Link(format!("cannot run {}: {error}", self.executable.display())))?;
        if !run.status.success() {
            let log = String::from_utf8_lossy(&[run.stdout, run.stderr].concat()).into_owned();
            let cause =
                log.lines().find(|line| line.contains("Error")).map_or(run.status.to_string(), str::to_owned);
            return Err(Error::Link(format!("the simulation stopped: {cause}")));
        }
        let words = Vec::from_iter(
            fs::read(folder.path().join("outcome"))?
                .as_chunks()
                .0
                .iter()
                .map(|&word| u64::from_le_bytes(word)),
        );
        let (&[trouble, clocks, source_stalls], characters) =
            words.split_first_chunk().ok_or_else(|| Error::Link("the simulation stopped short".into()))?;
        Ok(Outcome {
            trouble: trouble.checked_sub(1).map(|code| TROUBLES[code as usize]),
            source_stalls,
            characters: characters.as_chunks().0.iter().map(|&[bits, clock]| (bits, clock)).collect(),
            clocks,
            folder,
        })
    }
}

/// The core would pass over a part of a larger picture in silence, and say nothing of one without a cell.
fn check_sizes(video: Video, pictures: &[Grey]) -> Result<(), Error> {
    let Video { picture: largest, grid, .. } = video;
    pictures.iter().map(FrameSize::of).try_for_each(|size| match grid.cells_in(size) {
        _ if size.width > largest.width || size.height > largest.height => {
            Err(invalid(format!("a picture is {size}, and the core takes at most {largest}")))
        }
        (0, _) | (_, 0) => {
            Err(invalid(format!("a picture of {size} holds no whole cell of the grid {grid}")))
        }
        _ => Ok(()),
    })
}

fn invalid(cause: String) -> Error {
    glyphwalk_gen::Error::Invalid(cause).into()
}
