use glyphwalk_gen::{Codec, RowStimulus, Samples, Stimulus};
use glyphwalk_infer::{Engine, SoftEngine, Walk, Walks};
use glyphwalk_model::{Model, Tree};

use super::{Check, Coverage, Failure, Report};
use crate::Error;
use crate::link::Output;

/// What software makes of the samples.
pub(super) struct Reference<'a> {
    pub model: &'a Model,
    pub codec: &'a Codec,
    pub samples: &'a Samples<'a>,
    pub due: &'a Walks,
}

impl Reference<'_> {
    /// The figures that do not depend on the core.
    pub fn survey(&self) -> Report {
        let report = match (self.samples, self.model.integer()) {
            (Samples::Rows(rows), Some(integer)) => {
                let survey = RowStimulus::new(&integer, 0).survey(rows);
                let coverage = Coverage::new(self.model, survey.leaves, survey.sides);
                Report { node_visits: survey.node_visits, coverage, ..Report::default() }
            }
            (Samples::Frames(frames), _) if self.codec.interface.is_self_contained() => {
                self.survey_walks(&SoftEngine::new(self.model).walk(frames).unwrap_or_default())
            }
            _ => self.survey_walks(self.due),
        };
        Report { glyphs: self.samples.len(), ..report }
    }

    fn survey_walks(&self, walks: &Walks) -> Report {
        let trees = self.model.trees();
        let depths: Vec<Vec<u32>> = trees.iter().map(Tree::leaf_depths).collect();
        let mut reached: Vec<Vec<bool>> = depths.iter().map(|leaves| vec![false; leaves.len()]).collect();
        let mut report = Report::default();
        for walk in walks.iter() {
            report.deferred += usize::from(walk.leaves.len() > trees.len());
            for (tree, &leaf) in (0..trees.len()).cycle().zip(walk.leaves) {
                report.node_visits += u64::from(depths[tree][leaf as usize]);
                reached[tree][leaf as usize] = true;
            }
        }
        let reached = reached.iter().flatten().filter(|&&reached| reached).count();
        let reachable = Stimulus::new(self.model, 0).reachable_leaves();
        Report { coverage: Coverage::new(self.model, (reachable, reached), (0, 0)), ..report }
    }

    /// Judges one run, and lists its wrong samples. Where the host votes, a label follows from the verdict
    /// and the leaves alone, so if those are equal the labels are.
    pub fn check(
        &self,
        name: &'static str,
        output: Result<Output, Error>,
    ) -> Result<(Check, Vec<usize>), Error> {
        let (output, mut failure) = match output {
            Ok(output) => (output, None),
            Err(Error::Core(summary)) => (Output::default(), Some(Failure::of_core(summary))),
            Err(other) => return Err(other),
        };
        let (mut wrong, mut leaves) = (Vec::new(), Vec::new());
        for (sample, result) in output.iter().enumerate() {
            if let Some(due) = self.due.answers().get(sample) {
                let found = self.codec.read_answer(result);
                if found.as_ref() != Ok(due) {
                    wrong.push(sample);
                    failure.get_or_insert_with(|| self.explain_answer(sample, found));
                }
                continue;
            }
            let found = self.codec.read_leaves(result, &mut leaves);
            let found = found.map(|decided| Walk { decided, leaves: &leaves });
            if found != Ok(self.due.get(sample)) {
                wrong.push(sample);
                failure.get_or_insert_with(|| self.explain_leaves(sample, found, result));
            }
        }
        wrong.extend(output.ends.len()..self.samples.len());
        if let (Some(trouble), Some(last)) = (output.trouble, self.samples.len().checked_sub(1)) {
            let sample = output.ends.len().min(last);
            wrong.extend((wrong.last() != Some(&last)).then_some(last));
            let unfinished = &output.words[output.ends.last().map_or(0, |&end| end as usize)..];
            failure.get_or_insert_with(|| match self.codec.interface.is_self_contained() {
                true => self.explain_answer(sample, Err(trouble.into())),
                false => self.explain_leaves(sample, Err(trouble.into()), unfinished),
            });
        }
        if let (Some(due), Some((least, most))) = (self.codec.interface.latency, output.latencies)
            && [least, most] != [due as u32; 2]
        {
            let summary = format!("the latency is from {least} to {most} clocks, and the core states {due}");
            failure.get_or_insert(Failure::of_core(summary));
        }
        Ok((Check { name, cycles: output.cycles, mismatches: wrong.len(), failure }, wrong))
    }
}
