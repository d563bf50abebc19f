//! Holds the emitted Verilog against software.

mod compare;
mod explain;
mod junit;
mod report;

use std::borrow::Cow;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, thread};

use glyphwalk_files::write_atomically;
use glyphwalk_gen::{Bundle, Codec, Device, Samples, TableImage};
use glyphwalk_model::{Frames, Model};

use crate::link::{Link, Output, load_table, prepare, read_table};
use crate::synth::netlist;
use crate::tool::Tool;
use crate::verilator::{Build, Conditions, Simulation, check_tools};
use crate::{Effort, Error, prove};
use compare::Reference;
pub use report::{Check, Coverage, Failure, Report};

/// One comparison of a core with its model. A core that fails gives a [`Report`], not an error.
#[non_exhaustive]
pub struct Verification<'a> {
    /// What the core must equal.
    pub model: &'a Model,
    /// The core.
    pub bundle: &'a Bundle,
    /// Of the stalls, and of the samples that [`Verification::run_own`] makes.
    pub seed: u64,
    /// Where to write a VCD of the cycles that lead up to the first failure.
    pub waveform: Option<PathBuf>,
    /// Simulate the cells that Yosys makes of the core.
    pub netlist: bool,
    /// The iCE40 or ECP5 that those cells are for. By default the UP5K.
    pub device: Device,
    /// Also prove that the core equals the model for every input. This needs Yosys.
    pub prove: bool,
    /// How long the proof's solver may take. By default half an hour.
    pub time_limit: Duration,
}

impl<'a> Verification<'a> {
    /// A comparison with the seed 1, of the Verilog itself.
    pub fn new(model: &'a Model, bundle: &'a Bundle) -> Self {
        let (device, time_limit) = (Device::Up5k, Effort::default().time_limit);
        Self { model, bundle, seed: 1, waveform: None, netlist: false, device, prove: false, time_limit }
    }

    /// Runs samples that reach every reachable leaf and both sides of every threshold, then `extra` random ones.
    pub fn run_own(&self, extra: usize) -> Result<Report, Error> {
        self.run_samples(&Samples::covering(self.model, self.seed, extra))
    }

    /// Runs these frames or, for a quantized model, the rows that they were made from.
    pub fn run(&self, frames: &Frames) -> Result<Report, Error> {
        self.run_samples(&Samples::from_frames(self.model, Cow::Borrowed(frames))?)
    }

    /// Runs a table of feature values, given row after row. NaN is a missing value.
    pub fn run_rows(&self, values: &[f64]) -> Result<Report, Error> {
        self.run_samples(&Samples::from_values(self.model, values)?)
    }

    /// Runs the samples without stalls, and then under random stalls, gaps, resets and misplaced `tlast`s.
    pub fn run_samples(&self, samples: &Samples<'_>) -> Result<Report, Error> {
        let codec = &Codec::new(self.model, self.bundle)?;
        let (input, due) = (&codec.input(samples), &samples.expected(self.model, &codec.interface.results)?);
        let reference = Reference { model: self.model, codec, samples, due };
        check_tools()?;
        self.prove.then(|| Tool::YOSYS.find()).transpose()?;
        let netlist = self.netlist.then(|| netlist(self.bundle, self.device)).transpose()?;
        let build = Build::new(self.bundle, netlist.as_deref());
        let executable = build.executable()?;
        let stalled = Conditions { stalls: (self.seed as u32).max(1), traced_result: None };
        let runs = [("without stalls", Conditions::default()), ("under random stalls", stalled)];

        let check = |(name, conditions)| {
            reference
                .check(name, self.simulate(&executable, codec, input, conditions).map(|(_, output)| output))
        };
        let (first, second, mut report) = thread::scope(|scope| {
            let [first, second] = runs.map(|run| scope.spawn(move || check(run)));
            let report = reference.survey();
            (first.join(), second.join(), report)
        });
        let mut wrong = vec![false; samples.len()];
        for outcome in [first, second] {
            let (check, wrong_samples) = outcome.unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            wrong_samples.into_iter().for_each(|sample| wrong[sample] = true);
            report.checks.push(check);
        }
        report.checks.extend(codec.table.as_ref().and_then(|table| self.check_table_files(table)));
        if self.prove {
            // A failed simulation is a counterexample already.
            let effort = Effort { time_limit: self.time_limit, searches: report.passed() };
            report.add_proof(prove(self.model, self.bundle, effort)?);
        }
        report.mismatches = wrong.iter().filter(|&&wrong| wrong).count();
        report.cycles = report.checks[0].cycles;
        report.bus_words = (samples.len() * codec.interface.beats()) as u64;

        let failed =
            runs.iter().zip(&report.checks).find_map(|(run, check)| Some((run.1, check.failure.as_ref()?)));
        let Some(path) = &self.waveform else { return Ok(report) };
        let waveform = match failed {
            Some((conditions, &Failure { glyph: Some(sample), .. })) => {
                let traced = Conditions { traced_result: Some(sample), ..conditions };
                let (simulation, _) =
                    self.simulate(&build.with_trace().executable()?, codec, input, traced)?;
                Some(fs::read(simulation.waveform())?)
            }
            _ => report.proof.as_ref().and_then(|proof| Some(proof.waveform.clone()?.into_bytes())),
        };
        if let Some(waveform) = waveform {
            write_atomically(path, &waveform)?;
            report.waveform = Some(path.clone());
        }
        Ok(report)
    }

    /// Whether the bundle's table files should hold this table. A core in RAM may be given another model's.
    fn holds(&self, table: &TableImage) -> bool {
        !table.writable || table.checksum() == self.bundle.checksum()
    }

    /// Simulation can miss a wrong bit that no sample depended on, such as a vote that was never the deciding one.
    fn check_table_files(&self, table: &TableImage) -> Option<Check> {
        let due =
            table.by_part().flat_map(|(part, words)| words.iter().enumerate().map(|word| (part.word, word)));
        let summary = match self.holds(table).then(|| self.bundle.table_words())? {
            Ok(words) => words.iter().zip(due).find(|(found, (_, (_, due)))| found != due).map(
                |(found, (what, (address, due)))| {
                    format!("the {what} at address {address} is {found:x}, and the model's is {due:x}")
                },
            ),
            Err(error) => Some(error.to_string()),
        };
        Some(Check {
            name: "in the table's file",
            cycles: 0,
            mismatches: 0,
            failure: summary.map(Failure::of_core),
        })
    }

    fn simulate(
        &self,
        executable: &Path,
        codec: &Codec,
        input: &[u8],
        conditions: Conditions,
    ) -> Result<(Simulation, Output), Error> {
        let mut simulation = Simulation::start(executable, self.bundle, &codec.interface, conditions)?;
        match codec.table.clone().filter(|table| table.writable) {
            Some(mut table) => {
                // The bundle's files are under test too.
                if self.holds(&table) {
                    table.words = self.bundle.table_words()?;
                }
                load_table(&mut simulation, &table)?;
                if read_table(&mut simulation, &table)? != table.words {
                    return Err(Error::Core(
                        "the table read back from the core is not the one loaded".into(),
                    ));
                }
            }
            None => prepare(&mut simulation, codec)?,
        }
        let output = simulation.stream(input)?;
        Ok((simulation, output))
    }
}
