//! Takes phrases from lines of the page's usual height. A line claims all the ink in its band, so this
//! bears broken letters better than grouping by likeness does.

use super::group::{Phrase, measure};
use crate::cells::Gauge;
use crate::ink::{Ink, Run};
use crate::lines::{self, Body, Line};

/// A gap of this many heights parts two phrases: more than one blank of double width.
const GAP: f32 = 2.0;

pub(super) fn phrases(ink: &Ink, slope: f32, page: Gauge) -> Vec<Phrase> {
    let mut lines = lines::of_height(ink, slope, page.height);
    lines::claim_ink(ink, &mut lines, slope, page.height, page.pitch);
    let mut phrases = Vec::new();
    for mut line in lines {
        line.runs.sort_unstable_by_key(|run| run.left);
        let mut reached = 0;
        let is_near = |before: &Run, next: &Run| {
            reached = before.right.max(reached);
            (next.left as f32) < reached as f32 + GAP * page.height
        };
        phrases.extend(line.runs.chunk_by(is_near).filter_map(|runs| phrase(&line, runs, slope, page)));
    }
    phrases.sort_by_key(|phrase| std::cmp::Reverse(phrase.letters.len()));
    phrases
}

/// `runs` are in order of their left ends. `None` if they hold no letter.
fn phrase(line: &Line<'_>, runs: &[Run], slope: f32, page: Gauge) -> Option<Phrase> {
    let (left, right) = (runs[0].left as f32, runs.iter().map(|run| run.right).max()? as f32);
    let mut letters = Body::of_blobs(&line.letters);
    letters.retain(|body| (left..right).contains(&body.x));
    let (_, own) = measure(&letters, slope)?;
    let height = if letters.len() < 4 { page.height } else { own };
    let feet = [left, right].map(|x| line.baseline.at(x));
    let extent = [left, feet[0].min(feet[1]) - height, right, feet[0].max(feet[1])];
    Some(Phrase { letters, baseline: line.baseline.clone(), height, extent, runs: runs.to_vec() })
}
