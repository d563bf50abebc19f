//! Fits the way that glyphs are framed to one page's face.

use glyphwalk_infer::EngineError;
use glyphwalk_page::Nudge;

use super::pieces::Evidence;
use super::plans::Attempt;
use crate::recognise::Recogniser;

/// A page that is this clear has nothing to gain, and a step that suits most of its letters can spoil a rare one.
const CLEAR_ENOUGH: f32 = 0.88;
/// A step is taken if it leaves less than this share of the sample's doubt. Smaller gains are mostly chance.
const DOUBT_LEFT: f32 = 0.88;
/// A step of this share moves a glyph's edge by about half a pixel of the frame.
const STEP: f32 = 0.08;

/// Makes strokes thinner or fatter, and letters wider or taller, where a sample reads clearly better so.
pub(super) fn fit(recogniser: &mut Recogniser, attempt: &mut Attempt) -> Result<(), EngineError> {
    if attempt.evidence.clarity() > CLEAR_ENOUGH {
        return Ok(());
    }
    let none = Nudge::default();
    let steps = |by: f32| {
        [Nudge { thinner: by, ..none }, Nudge { wider: by, ..none }, Nudge { taller: by / 2.0, ..none }]
    };
    let mut clarity = recogniser.sample_clarity(&attempt.layout, none)?;
    for step in [STEP, -STEP].into_iter().flat_map(steps) {
        let nudged = recogniser.sample_clarity(&attempt.layout, step)?;
        if 1.0 - nudged < DOUBT_LEFT * (1.0 - clarity) {
            (attempt.layout.framing, clarity) = (attempt.layout.framing + step, nudged);
        }
    }
    if attempt.layout.framing != none {
        attempt.verdicts = recogniser.verdicts(&attempt.layout, &attempt.layout.lines)?;
        attempt.evidence = Evidence::of_lines(&attempt.layout.lines, &attempt.verdicts, recogniser.model);
    }
    Ok(())
}
