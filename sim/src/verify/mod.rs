//! Holds the emitted Verilog against the software engine.

mod compare;
mod explain;
mod junit;
mod report;

use std::path::{Path, PathBuf};
use std::{fs, thread};

use glyphwalk_files::write_atomically;
use glyphwalk_gen::internal::{Table, netlist};
use glyphwalk_gen::{Bundle, Stimulus};
use glyphwalk_infer::{Engine, SoftEngine};
use glyphwalk_model::{Frames, Model};

use crate::Error;
use crate::link::{Link, Results, await_checksum, load_table, read_table};
use crate::verilator::{Build, Conditions, Simulation, check_tools};
use compare::Reference;
pub use report::{Check, Coverage, Failure, Report};

/// One comparison of a core with its model.
#[non_exhaustive]
pub struct Verification<'a> {
    pub model: &'a Model,
    pub bundle: &'a Bundle,
    /// Of the stalls, and of [`Verification::own_frames`].
    pub seed: u64,
    /// Where to write a VCD of the cycles that lead up to the first failure.
    pub waveform: Option<PathBuf>,
    /// Simulate what Yosys makes of the core for the iCE40 family.
    pub netlist: bool,
}

impl<'a> Verification<'a> {
    pub fn new(model: &'a Model, bundle: &'a Bundle) -> Self {
        Self { model, bundle, seed: 1, waveform: None, netlist: false }
    }

    /// Frames that reach every reachable leaf, then `extra` random ones: noise, and frames on which
    /// all or some of the trees agree.
    pub fn own_frames(&self, extra: usize) -> Frames {
        let mut stimulus = Stimulus::new(self.model, self.seed);
        let mut frames = stimulus.covering();
        frames.append(&stimulus.agreeing(extra / 3));
        frames.append(&stimulus.contested(extra / 3));
        frames.append(&stimulus.random(extra - extra / 3 * 2));
        frames
    }

    /// Runs the frames without stalls and under random stalls. A core that fails gives a report, not an error.
    pub fn run(&self, frames: &Frames) -> Result<Report, Error> {
        let table = Table::pack(self.model, &self.bundle.sizes().format)?;
        let walks = SoftEngine::new(self.model)
            .walk(frames)
            .map_err(|error| glyphwalk_gen::Error::Invalid(error.to_string()))?;
        let reference = Reference { model: self.model, table: &table, frames, walks: &walks };
        check_tools()?;
        let netlist = self.netlist.then(|| netlist(self.bundle)).transpose()?;
        let build = Build::new(self.bundle, netlist.as_deref().unwrap_or(self.bundle.verilog()));
        let executable = build.executable()?;
        let stalled = Conditions { stalls: (self.seed as u32).max(1), traced_result: None };
        let runs = [("without stalls", Conditions::default()), ("under random stalls", stalled)];

        let check = |(name, conditions)| {
            let results = self.simulate(&executable, &table, frames, conditions).map(|(_, results)| results);
            reference.check(name, results)
        };
        let (first, second, mut report) = thread::scope(|scope| {
            let [first, second] = runs.map(|run| scope.spawn(move || check(run)));
            let report = reference.survey();
            (first.join(), second.join(), report)
        });
        let mut wrong = vec![false; frames.len()];
        for outcome in [first, second] {
            let (check, wrong_glyphs) = outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            wrong_glyphs.into_iter().for_each(|glyph| wrong[glyph] = true);
            report.checks.push(check);
        }
        report.checks.extend(self.check_table_file(&table));
        report.mismatches = wrong.iter().filter(|&&wrong| wrong).count();
        report.cycles = report.checks[0].cycles;
        report.bus_words = (frames.len() * self.bundle.sizes().frame_words()) as u64;

        let failed =
            runs.iter().zip(&report.checks).find_map(|(run, check)| Some((run.1, check.failure.as_ref()?)));
        if let (Some(path), Some((conditions, &Failure { glyph: Some(glyph), .. }))) =
            (&self.waveform, failed)
        {
            let traced = Conditions { traced_result: Some(glyph), ..conditions };
            let (simulation, _) = self.simulate(&build.with_trace().executable()?, &table, frames, traced)?;
            write_atomically(path, &fs::read(simulation.waveform())?)?;
            report.waveform = Some(path.clone());
        }
        Ok(report)
    }

    /// Simulation can miss a wrong bit that no frame depended on, such as a vote that was never the deciding one.
    fn check_table_file(&self, table: &Table) -> Option<Check> {
        if self.bundle.sizes().writable && table.checksum() != self.bundle.checksum() {
            return None;
        }
        let summary = match self.bundle.table_words() {
            Ok(words) => (0..)
                .zip(words.iter().zip(&table.words))
                .find(|(_, (found, due))| found != due)
                .map(|(address, (found, due))| {
                    format!("the node at address {address} is {found:x}, and the model's is {due:x}")
                }),
            Err(error) => Some(error.to_string()),
        };
        let failure = summary.map(|summary| Failure { glyph: None, summary, details: String::new() });
        Some(Check { name: "in the table's file", cycles: 0, mismatches: 0, failure })
    }

    fn simulate(
        &self,
        executable: &Path,
        table: &Table,
        frames: &Frames,
        conditions: Conditions,
    ) -> Result<(Simulation, Results), Error> {
        let mut simulation = Simulation::start(executable, self.bundle, table)?;
        simulation.conditions = conditions;
        let sizes = self.bundle.sizes();
        if sizes.writable {
            // The bundle's file is under test too, unless it is another model's.
            let is_own = table.checksum() == self.bundle.checksum();
            let words = if is_own { self.bundle.table_words()? } else { table.words.clone() };
            load_table(&mut simulation, &words, table.rule)?;
            if read_table(&mut simulation, words.len())? != words {
                return Err(Error::Core("the table read back from the core is not the one loaded".into()));
            }
        } else if sizes.control {
            await_checksum(&mut simulation)?;
        }
        let results = simulation.stream(frames)?;
        Ok((simulation, results))
    }
}
