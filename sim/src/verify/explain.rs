//! A mismatch, for people.

use glyphwalk_gen::{Parents, Samples};
use glyphwalk_infer::{Answer, Classifier, Engine, EngineError, Stage, Walk, Walks};
use glyphwalk_model::ensemble::{InputType, IntegerRule};
use glyphwalk_model::{Frames, SHIFTS};

use super::{Failure, Reference};

/// Larger frames, and the test bits of imported models, make no picture.
const LARGEST_PICTURE: u32 = 128;
/// Of nodes on a path, and of features in a row.
const LONGEST_LIST: usize = 200;

impl Reference<'_> {
    pub(super) fn explain_answer(&self, sample: usize, found: Result<Answer, String>) -> Failure {
        let due = &self.due.answers()[sample];
        let mut details = format!("{}software: {}\n", self.show(sample), self.describe(due));
        let summary = match found {
            Ok(found) => {
                details += &format!("hardware: {}\n", self.describe(&found));
                match found.totals.iter().zip(&due.totals).position(|(found, due)| found != due) {
                    Some(total) => {
                        format!("total {total} is {}, not {}", found.totals[total], due.totals[total])
                    }
                    None if found.class != due.class => {
                        format!("the class is {}, not {}", found.class, due.class)
                    }
                    None => "the class agrees, and the status does not".into(),
                }
            }
            Err(fault) => fault,
        };
        self.failure(sample, &summary, details)
    }

    /// `words` is what the core gave for the sample, and `found` what that means.
    pub(super) fn explain_leaves(
        &self,
        sample: usize,
        found: Result<Walk<'_>, String>,
        words: &[u32],
    ) -> Failure {
        let (due, trees) = (self.due.get(sample), self.model.trees().len());
        let mut details = format!("{}software: {}\n", self.show(sample), self.label(sample, due));
        if let Ok(found) = found {
            details += &format!("hardware: {}\n", self.label(sample, found));
        }

        let given = self.codec.given_leaves(words);
        let expected = |place: usize| ((place % trees) as u32, due.leaves[place]);
        let stray =
            (0..due.leaves.len().min(given.len())).find(|&place| given[place].1 != Some(expected(place)));
        let place = stray.unwrap_or(0);
        let shift = (place / trees).checked_sub(1).map_or((0, 0), |index| SHIFTS[index]);
        details += &format!("paths under the shift {shift:?}, as node(x,y)=pixel:\n");
        details += &format!("  software: {}\n", self.path(expected(place)));
        details += &match given.get(place) {
            Some(&(_, Some(leaf))) => format!("  hardware: {}\n", self.path(leaf)),
            Some((number, None)) => format!("  hardware: a false leaf, number {number}\n"),
            None => "  hardware: none\n".into(),
        };
        let summary = match (found, stray) {
            (Err(fault), _) => fault,
            (Ok(_), Some(place)) => format!("tree {} reaches another leaf", place % trees),
            (Ok(_), None) => "the leaves agree, and the first stage's verdict does not".into(),
        };
        self.failure(sample, &summary, details)
    }

    fn failure(&self, sample: usize, summary: &str, details: String) -> Failure {
        let noun = if self.codec.takes_rows() { "row" } else { "glyph" };
        Failure { glyph: Some(sample), summary: format!("{noun} {sample}: {summary}"), details }
    }

    /// The sample as a picture, or as its features' codes.
    fn show(&self, sample: usize) -> String {
        match (self.samples, self.model.integer()) {
            (Samples::Rows(rows), Some(integer)) => {
                let features = integer.features.iter().zip(rows.get(sample)).enumerate();
                let codes = features.map(|(index, (feature, &code))| {
                    let name = if feature.name.is_empty() {
                        index.to_string()
                    } else {
                        format!("{:?}", feature.name)
                    };
                    match feature.encoding.input_type {
                        InputType::Float => format!("{name}={:?}", f32::from_bits(code as u32)),
                        _ => format!("{name}={code}"),
                    }
                });
                format!("codes: {}\n", list(codes.collect()))
            }
            (Samples::Frames(frames), _)
                if frames.size().width.max(frames.size().height) <= LARGEST_PICTURE =>
            {
                frames.get(sample).to_string()
            }
            _ => String::new(),
        }
    }

    fn describe(&self, answer: &Answer) -> String {
        let is_regressor = self.model.integer().is_some_and(|integer| integer.rule == IntegerRule::Values);
        let parts = [
            (!is_regressor).then(|| format!("{:?}", self.model.label(answer.class))),
            answer.rejected.then(|| "rejected".into()),
            (answer.stage == Stage::Second).then(|| "by the vote".into()),
            (!answer.totals.is_empty()).then(|| format!("totals {:?}", answer.totals)),
        ];
        Vec::from_iter(parts.into_iter().flatten()).join(", ")
    }

    fn path(&self, (index, leaf): (u32, u32)) -> String {
        let (tree, width) = (&self.model.trees()[index as usize], self.model.frame().width);
        let describe = |(node, black): (u32, bool)| {
            let pixel = tree.nodes[node as usize].pixel;
            format!("{node}({},{})={}", pixel % width, pixel / width, u8::from(black))
        };
        let mut steps: Vec<String> = Parents::new(tree).above(leaf).map(describe).collect();
        steps.reverse();
        format!("tree {index}: {} -> leaf {leaf}", list(steps))
    }

    fn label(&self, sample: usize, walk: Walk<'_>) -> String {
        let Samples::Frames(all) = self.samples else { return String::new() };
        let (mut frames, mut walks) = (Frames::new(self.model.frame()), Walks::default());
        frames.push(all.get(sample));
        walks.push(walk.decided, walk.leaves.iter().copied());
        let verdicts =
            Classifier::new(self.model).classify(&mut Replay(walks), &frames).expect("a replay cannot fail");
        let stage = if walk.decided.is_some() { "decided by the first stage" } else { "by the host's vote" };
        format!("{:?}, {stage}", self.model.label(verdicts[0].class))
    }
}

fn list(mut items: Vec<String>) -> String {
    if items.len() > LONGEST_LIST {
        items.splice(LONGEST_LIST / 2..items.len() - LONGEST_LIST / 2, ["...".into()]);
    }
    items.join(" ")
}

struct Replay(Walks);

impl Engine for Replay {
    fn walk(&mut self, _: &Frames) -> Result<Walks, EngineError> {
        Ok(self.0.clone())
    }
}
