//! Samples with their answers, for firmware to test itself on.

use glyphwalk_hdl::protocol::status;
use glyphwalk_infer::{Classifier, SoftEngine, Stage, Verdict};
use glyphwalk_model::{Frames, Input, Model};

use crate::Error;
use crate::layout::Layout;

/// Test vectors for firmware, in hexadecimal. Each line has the words of one `NAME_sample` and then its verdict.
/// For a regressor, the words of its totals follow.
///
/// `values` are those of every feature, row after row. A missing one is NaN.
pub fn list_rows(model: &Model, values: &[f64]) -> Result<String, Error> {
    let Input::Features(tests) = model.input() else {
        return Err(Error::Invalid("the model takes frames, not rows of numbers".into()));
    };
    if !values.len().is_multiple_of(tests.features()) {
        return Err(Error::Invalid(format!("{} values are not rows of {}", values.len(), tests.features())));
    }
    let (layout, packer) = (Layout::of(model), tests.packer());
    let (mut words, mut frames) = (Vec::new(), Frames::new(model.frame()));
    for (index, row) in values.chunks(tests.features()).enumerate() {
        words.extend(
            layout.words_of(tests, row).map_err(|cause| Error::Invalid(format!("row {index}: {cause}")))?,
        );
        packer.push(row, &mut frames);
    }
    list(model, &words, &frames)
}

/// As [`list_rows`], for a model of pixels.
pub fn list_frames(model: &Model, frames: &Frames) -> Result<String, Error> {
    if matches!(model.input(), Input::Features(_)) {
        return Err(Error::Invalid("the model takes rows of numbers, not frames".into()));
    }
    let count = Layout::of(model).words();
    let halves = |&word: &u64| [word as u32, (word >> 32) as u32];
    let words = frames.iter().flat_map(|frame| frame.words().iter().flat_map(halves).take(count));
    list(model, &Vec::from_iter(words), frames)
}

fn list(model: &Model, words: &[u32], frames: &Frames) -> Result<String, Error> {
    let verdicts = Classifier::new(model).classify(&mut SoftEngine::new(model), frames);
    let verdicts = verdicts.map_err(|error| Error::Invalid(error.to_string()))?;
    let totals = super::sum::regressor_words(model, frames)?;
    let (mut text, each) = (String::new(), totals.len() / frames.len().max(1));
    for (index, (sample, verdict)) in words.chunks(Layout::of(model).words()).zip(&verdicts).enumerate() {
        let line = [sample, &[verdict_word(verdict)], &totals[index * each..][..each]].concat();
        text += &Vec::from_iter(line.iter().map(|word| format!("{word:08x}"))).join(" ");
        text.push('\n');
    }
    Ok(text)
}

/// The bits above a verdict's class, as a self-contained core sets them.
pub(super) const REJECTED: u32 = 1 << status::AT;
pub(super) const VOTED: u32 = 4 << status::AT;

fn verdict_word(verdict: &Verdict) -> u32 {
    let (rejected, voted) = (u32::from(verdict.rejected), u32::from(verdict.stage == Stage::Second));
    u32::from(verdict.class) | (rejected * REJECTED) | (voted * VOTED)
}
