//! A mismatch, for people.

use glyphwalk_gen::internal::Parents;
use glyphwalk_infer::{Classifier, Engine, EngineError, Walk, Walks};
use glyphwalk_model::{Frames, SHIFTS};

use super::{Failure, Reference};

/// Larger frames, and the rows of imported models, make no picture.
const LARGEST_PICTURE: u32 = 128;
const LONGEST_PATH: usize = 200;

impl Reference<'_> {
    /// `words` is what the core gave for the glyph, and `found` what that means.
    pub(super) fn explain(&self, glyph: usize, found: Result<Walk<'_>, String>, words: &[u32]) -> Failure {
        let (frame, due) = (self.frames.get(glyph), self.walks.get(glyph));
        let trees = self.model.trees().len();
        let mut details = String::new();
        if frame.size().width.max(frame.size().height) <= LARGEST_PICTURE {
            details = frame.to_string();
        }
        details += &format!("software: {}\n", self.label(glyph, due));
        if let Ok(found) = found {
            details += &format!("hardware: {}\n", self.label(glyph, found));
        }

        let given = |place: usize| *self.table.leaves.get(*words.get(place)? as usize)?;
        let expected = |place: usize| ((place % trees) as u32, due.leaves[place]);
        let compared = due.leaves.len().min(words.len().saturating_sub(1));
        let stray = (0..compared).find(|&place| given(place) != Some(expected(place)));
        let place = stray.unwrap_or(0);
        let shift = (place / trees).checked_sub(1).map_or((0, 0), |index| SHIFTS[index]);
        details += &format!("paths under the shift {shift:?}, as node(x,y)=pixel:\n");
        details += &format!("  software: {}\n", self.path(expected(place)));
        details += &match (given(place), words.get(place)) {
            (Some(leaf), _) if place < compared => format!("  hardware: {}\n", self.path(leaf)),
            (_, Some(number)) if place < compared => {
                format!("  hardware: a false leaf at address {}\n", number / 2)
            }
            _ => "  hardware: none\n".into(),
        };
        let summary = match (found, stray) {
            (Err(fault), _) => fault,
            (Ok(_), Some(place)) => format!("tree {} reaches another leaf", place % trees),
            (Ok(_), None) => "the leaves agree, and the first stage's verdict does not".into(),
        };
        Failure { glyph: Some(glyph), summary: format!("glyph {glyph}: {summary}"), details }
    }

    fn path(&self, (index, leaf): (u32, u32)) -> String {
        let (tree, width) = (&self.model.trees()[index as usize], self.model.frame().width);
        let describe = |(node, black): (u32, bool)| {
            let pixel = tree.nodes[node as usize].pixel;
            format!("{node}({},{})={}", pixel % width, pixel / width, u8::from(black))
        };
        let mut steps: Vec<String> = Parents::new(tree).above(leaf).map(describe).collect();
        if steps.len() > LONGEST_PATH {
            steps.splice(LONGEST_PATH.., ["...".into()]);
        }
        steps.reverse();
        format!("tree {index}: {} -> leaf {leaf}", steps.join(" "))
    }

    fn label(&self, glyph: usize, walk: Walk<'_>) -> String {
        let (mut frames, mut walks) = (Frames::new(self.model.frame()), Walks::default());
        frames.push(self.frames.get(glyph));
        walks.push(walk.decided, walk.leaves.iter().copied());
        let verdicts =
            Classifier::new(self.model).classify(&mut Replay(walks), &frames).expect("a replay cannot fail");
        let stage = if walk.decided.is_some() { "decided by the first stage" } else { "by the host's vote" };
        format!("{:?}, {stage}", self.model.label(verdicts[0].class))
    }
}

struct Replay(Walks);

impl Engine for Replay {
    fn walk(&mut self, _: &Frames) -> Result<Walks, EngineError> {
        Ok(self.0.clone())
    }
}
