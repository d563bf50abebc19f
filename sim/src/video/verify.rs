//! Holds a video core against software, on pictures.

use std::fs;

use glyphwalk_files::write_atomically;
use glyphwalk_gen::{CharacterBeat, Script};
use glyphwalk_infer::Character;
use glyphwalk_model::Grey;

use super::{Conditions, Outcome, VideoCore, check_sizes, invalid};
use crate::prove::prove_handshakes;
use crate::synth::netlist;
use crate::tool::Tool;
use crate::verilator::{Build, check_tools};
use crate::{Check, Coverage, Error, Failure, Report, Verification};

/// Each of the eight faults comes so many times in a run.
const EACH_FAULT: usize = 3;
const OTHER_GRIDS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Run {
    Plain,
    Blanking,
    Malformed,
    Stalls,
    OtherGrids,
}

const RUNS: [(Run, &str); 5] = [
    (Run::Plain, "without stalls"),
    (Run::Blanking, "with random blanking"),
    (Run::Malformed, "after malformed pictures and resets"),
    (Run::Stalls, "under random stalls"),
    (Run::OtherGrids, "on other grids"),
];

impl Verification<'_> {
    /// Runs pictures through a video core: back to back, with blanking, and with a sink that stalls. Malformed
    /// pictures of its own come between. Wherever the sink is ready, the source must never be stalled.
    pub fn run_pictures(&self, pictures: &[Grey]) -> Result<Report, Error> {
        let video = self.bundle.video().ok_or_else(|| invalid("the core takes no video".into()))?;
        check_sizes(video, pictures)?;
        let script_of = |run: Run| {
            let mut script = Script::new(self.model, video, self.seed.wrapping_add(run as u64))?;
            script.has_blanking = matches!(run, Run::Blanking | Run::Stalls);
            if matches!(run, Run::Plain | Run::Blanking | Run::Stalls) {
                pictures.iter().for_each(|picture| script.send(picture));
            }
            if matches!(run, Run::Malformed | Run::Stalls) {
                script.send_malformed(8 * EACH_FAULT, video.picture.width);
            }
            if video.adjustable && matches!(run, Run::OtherGrids | Run::Stalls) {
                script.send_other_grids(OTHER_GRIDS, video.picture.width);
            }
            Ok::<_, Error>(script)
        };
        let mut report = self.survey(&script_of(Run::Plain)?);
        check_tools()?;
        self.prove.then(|| Tool::YOSYS.find()).transpose()?;
        let netlist = self.netlist.then(|| netlist(self.bundle, self.device)).transpose()?;
        let build = || Build::new(self.bundle, netlist.as_deref());
        let (core, mut source_stalls) = (VideoCore::of(self.model, self.bundle, &build())?, 0);
        for (run, name) in RUNS.into_iter().filter(|&(run, _)| video.adjustable || run != Run::OtherGrids) {
            let (script, conditions) =
                (script_of(run)?, Conditions { seed: self.seed, sink_stalls: run == Run::Stalls, traced: 0 });
            let outcome = core.run(&script, conditions)?;
            let stalls = if conditions.sink_stalls { 0 } else { outcome.source_stalls };
            let check = self.compare(name, &script, &outcome, stalls);
            if let (Some(path), Some(failure), true) = (&self.waveform, &check.failure, report.passed()) {
                let wrong = failure.glyph.and_then(|index| outcome.characters.get(index));
                let traced =
                    Conditions { traced: wrong.map_or(outcome.clocks, |&(_, clock)| clock), ..conditions };
                let outcome =
                    VideoCore::of(self.model, self.bundle, &build().with_trace())?.run(&script, traced)?;
                write_atomically(path, &fs::read(outcome.folder.path().join("core.vcd"))?)?;
                report.waveform = Some(path.clone());
            }
            (source_stalls, report.mismatches) =
                (source_stalls + stalls, report.mismatches.max(check.mismatches));
            report.checks.push(check);
        }
        (report.cycles, report.source_stalls) = (report.checks[0].cycles, Some(source_stalls));
        // Simulation can miss a wrong bit that no cell depended on.
        let failure = self.bundle.fault_in_video_roms(self.model)?.map(Failure::of_core);
        report.checks.push(Check { name: "in the table's file", cycles: 0, mismatches: 0, failure });
        if self.prove {
            let scope = "the streams keep AXI4-Stream's rules; what they carry is only simulated";
            report.add_proof_of(
                "in its handshakes, by proof",
                scope.into(),
                prove_handshakes(self.bundle, self.time_limit)?,
            );
        }
        Ok(report)
    }

    /// The figures that do not depend on the core.
    fn survey(&self, script: &Script<'_>) -> Report {
        let depths = self.model.trees().iter().flat_map(|tree| tree.leaf_depths());
        let walks = script.walks.concat();
        Report {
            glyphs: script.due.len(),
            node_visits: depths.zip(&walks).map(|(depth, walks)| u64::from(depth) * walks).sum(),
            bus_words: script.beats as u64,
            deferred: script
                .due
                .iter()
                .filter_map(|due| Character::from_word(due.bits as u32))
                .filter(|due| due.voted)
                .count(),
            // Training tests no pixel twice on a path.
            coverage: Coverage::new(
                self.model,
                (walks.len(), walks.iter().filter(|&&walks| walks > 0).count()),
                (0, 0),
            ),
            pictures: Some(script.pictures),
            ..Report::default()
        }
    }

    fn compare(&self, name: &'static str, script: &Script<'_>, outcome: &Outcome, stalls: u64) -> Check {
        let found = |index: usize| outcome.characters.get(index).map(|&(bits, _)| bits);
        let wrong = Vec::from_iter(
            script.due.iter().enumerate().filter(|&(index, due)| found(index) != Some(due.bits)),
        );
        let surplus = outcome.characters.len().saturating_sub(script.due.len());
        let failure = match wrong.first() {
            Some(&(index, &CharacterBeat { bits, picture, cell: (column, row), .. })) => Some(Failure {
                glyph: Some(index),
                summary: format!(
                    "picture {picture}, row {row}, column {column}: {}",
                    outcome.trouble.unwrap_or("the character differs")
                ),
                details: format!(
                    "software: {}\nhardware: {}",
                    self.describe(Some(bits)),
                    self.describe(found(index))
                ),
            }),
            None => outcome
                .trouble
                .map(str::to_owned)
                .or((surplus > 0)
                    .then(|| format!("the core gave {surplus} characters more than there were cells")))
                .or((stalls > 0).then(|| {
                    format!("the core stalled the source for {stalls} clocks, though the sink was ready")
                }))
                .map(Failure::of_core),
        };
        let cycles = outcome.characters.last().map_or(0, |&(_, clock)| clock + 1);
        Check { name, cycles, mismatches: wrong.len() + surplus, failure }
    }

    fn describe(&self, bits: Option<u64>) -> String {
        let Some(bits) = bits else { return "nothing".into() };
        let label = self
            .model
            .classes()
            .get(bits as u16 as usize)
            .map_or("no class".into(), |label| format!("{label:?}"));
        format!("{:#010x} ({label}), tuser {}, tlast {}", bits as u32, bits >> 32 & 1, bits >> 33)
    }
}
