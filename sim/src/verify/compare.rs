use glyphwalk_gen::Stimulus;
use glyphwalk_gen::internal::Table;
use glyphwalk_infer::{Walk, Walks};
use glyphwalk_model::{Frames, Model, Tree};

use super::{Check, Coverage, Failure, Report};
use crate::Error;
use crate::link::Results;

/// What software makes of the frames.
pub(super) struct Reference<'a> {
    pub model: &'a Model,
    pub table: &'a Table,
    pub frames: &'a Frames,
    pub walks: &'a Walks,
}

impl Reference<'_> {
    /// The figures that do not depend on the core.
    pub fn survey(&self) -> Report {
        let trees = self.model.trees();
        let depths: Vec<Vec<u32>> = trees.iter().map(Tree::leaf_depths).collect();
        let mut reached: Vec<Vec<bool>> = depths.iter().map(|leaves| vec![false; leaves.len()]).collect();
        let mut report = Report { glyphs: self.frames.len(), ..Report::default() };
        for walk in self.walks.iter() {
            report.deferred += usize::from(walk.leaves.len() > trees.len());
            for (tree, &leaf) in (0..trees.len()).cycle().zip(walk.leaves) {
                report.node_visits += u64::from(depths[tree][leaf as usize]);
                reached[tree][leaf as usize] = true;
            }
        }
        report.coverage = Coverage {
            leaves: depths.iter().map(Vec::len).sum(),
            reachable: Stimulus::new(self.model, 0).reachable_leaves(),
            reached: reached.iter().flatten().filter(|&&reached| reached).count(),
        };
        report
    }

    /// Judges one run, and lists its wrong glyphs. A label follows from the verdict and the leaves alone,
    /// so where those are equal the labels are.
    pub fn check(
        &self,
        name: &'static str,
        results: Result<Results, Error>,
    ) -> Result<(Check, Vec<usize>), Error> {
        let (results, mut failure) = match results {
            Ok(results) => (results, None),
            Err(Error::Core(summary)) => {
                (Results::default(), Some(Failure { glyph: None, summary, details: String::new() }))
            }
            Err(other) => return Err(other),
        };
        let (mut wrong, mut leaves) = (Vec::new(), Vec::new());
        for (glyph, result) in results.iter().enumerate() {
            let found =
                self.table.decode(result, &mut leaves).map(|decided| Walk { decided, leaves: &leaves });
            if found != Ok(self.walks.get(glyph)) {
                wrong.push(glyph);
                failure.get_or_insert_with(|| self.explain(glyph, found, result));
            }
        }
        wrong.extend(results.ends.len()..self.frames.len());
        if let (Some(trouble), Some(last)) = (results.trouble, self.frames.len().checked_sub(1)) {
            let glyph = results.ends.len().min(last);
            wrong.extend((wrong.last() != Some(&last)).then_some(last));
            let unfinished = &results.words[results.ends.last().map_or(0, |&end| end as usize)..];
            failure.get_or_insert_with(|| self.explain(glyph, Err(trouble.into()), unfinished));
        }
        Ok((Check { name, cycles: results.cycles, mismatches: wrong.len(), failure }, wrong))
    }
}
