//! Looks for a run of the core that breaks the theorem, once a step of the proof has failed.
//!
//! The failed step starts from a state that the core may never reach. This starts from a reset, uses the netlist
//! as it stands, and takes the due result from software. So what it finds is a fault at the ports.

use std::time::{Duration, Instant};

use glyphwalk_gen::Results;

use super::logic::{Bit, OutOfTime, Solver, Word};
use super::moment::{Moment, Setting};
use super::netlist::{Clock, Roms};
use super::waveform::Waveform;
use super::{Fault, Prover, reference};

/// The proof has failed whatever comes of the search, so it is short.
const PATIENCE: Duration = Duration::from_secs(20);
/// Enough for a small walker to clear its totals, and then to answer two samples.
const CLOCKS: usize = 160;

impl Prover<'_> {
    /// The followed sample is the one that broke the step. All others may be any.
    pub fn search(&self, sample: &[bool]) -> Result<Option<Fault>, OutOfTime> {
        let interface = self.bundle.interface();
        // A table in RAM would have to be loaded first.
        if interface.registers {
            return Ok(None);
        }
        let mut setting = Setting::new(self.netlist, interface, true);
        let sample = &sample[..interface.input_bits.min(sample.len())];
        setting.sample =
            Word::from_iter(sample.iter().map(|&bit| Bit::from(bit))).resize(setting.sample.width());
        let Ok(due) = self.codec.due_for(self.model, sample) else { return Ok(None) };
        let is_due = |at: &Moment| {
            let is_beat = |(place, (words, is_last)): (usize, &(Vec<u32>, bool))| {
                let void =
                    if matches!(interface.results, Results::LeafBeats { .. }) && !is_last { 32 } else { 0 };
                let (beat, output) =
                    (Word::join(words.iter().map(|&word| Word::number(word, 32))), at.output());
                at.backlog().place.is(place)
                    & output.last.is((*is_last).into())
                    & output.data.above(void).is(beat.above(void))
            };
            Bit::any(due.iter().enumerate().map(is_beat))
        };

        let mut solver = Solver::new(self.deadline.min(Instant::now() + PATIENCE));
        let mut run = vec![Moment::first(&setting, Clock::first(self.netlist, &Roms::default()))];
        run[0].core.force(self.netlist.nets("rst"), Bit::TRUE);
        run.push(run[0].next());
        run[1].hold_beats();
        for clock in 1..interface.latency.map_or(CLOCKS, |latency| 3 * interface.beats() + 2 * latency + 8) {
            run[clock].core.force(self.netlist.nets("rst"), Bit::FALSE);
            run.push(run[clock].next());
            run[clock + 1].hold_beats();
            for (claim, holds) in run[clock].claims(&run[clock + 1], is_due(&run[clock])) {
                if solver.can_be(&[!holds])? {
                    let sample = reference::describe(self.model, setting.sample);
                    let about =
                        if claim.contains("model") { format!(", for {sample}") } else { String::new() };
                    return Ok(Some(Fault {
                        claim: claim.into(),
                        details: format!("it fails {clock} clocks after a reset{about}"),
                        sample: None,
                        waveform: Some(Waveform::of(&solver, &run)),
                    }));
                }
                solver.assume(holds);
            }
        }
        Ok(None)
    }
}
