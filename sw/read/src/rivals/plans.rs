//! Chooses how to look at the whole page: which way up, in what perspective, and how cleaned.

use glyphwalk_infer::{EngineError, Verdict};
use glyphwalk_model::Grey;
use glyphwalk_page::boxes::union;
use glyphwalk_page::{Layout, NoPrint, Nudge, Plan, TextLine, View};

use super::framing;
use super::pieces::Evidence;
use crate::recognise::Recogniser;

/// A page that is this clear is the right way up.
const SURELY_UPRIGHT: f32 = 0.9;
/// A page that is this clear needs no other plan.
const CLEAR: f32 = 0.8;
/// A page that is this clear has its lines and its polarity right.
const LEGIBLE: f32 = 0.65;
/// A page that is less clear than this is in doubt even if its print keeps to a pitch.
const ILLEGIBLE: f32 = 0.4;
/// Print with this regularity plainly keeps to its pitch. A blurred carbon copy has a little more.
pub(crate) const REGULAR: f32 = 0.8;
/// Print with this regularity keeps to some pitch. Grain and proportional type have less.
const SOME_PITCH: f32 = 0.55;
/// Proportional type has less regularity than this: 0.29 to 0.40 in four faces.
pub(crate) const NO_PITCH: f32 = 0.47;
/// Print leaves margins, so its box takes less than this share of the picture.
const FILLED: f32 = 0.8;
/// A receipt scanned at 300 dpi has fewer pixels than this, and most tills print 48 columns or fewer.
const SMALL_PIXELS: usize = 2_500_000;
const NARROW_COLUMNS: i32 = 50;
/// Ink of this clarity counts neither for a plan nor against it.
const EVEN: f32 = 0.3;
/// A later plan must be worth this many times an earlier one.
const CLEARLY_MORE: f32 = 1.08;
/// Blurs, in pixels: one that calms grain, one that joins the dots of a matrix printer at 200 dpi, and one
/// for twice that resolution.
const GRAIN_BLUR: f32 = 0.7;
const DOT_BLUR: f32 = 1.0;
const WIDE_BLUR: f32 = 2.0;
/// The lines that are read upside down, to judge which way up a page is.
const SAMPLE_LINES: usize = 3;

/// A page as one plan reads it.
pub(super) struct Attempt<'p> {
    plan: Plan,
    pub view: View<'p>,
    pub layout: Layout,
    /// For each cell of each line.
    pub verdicts: Vec<Vec<Verdict>>,
    pub evidence: Evidence,
}

impl Attempt<'_> {
    /// Whether it reads badly, and not only because the face is unfamiliar.
    pub(super) fn is_hard(&self) -> bool {
        self.evidence.clarity() < if self.layout.regularity() > Some(REGULAR) { ILLEGIBLE } else { CLEAR }
    }

    /// Whether it is a receipt, a label or the like, all of which takes little time to look at again.
    pub(super) fn is_small(&self) -> bool {
        let words =
            self.layout.lines.iter().flat_map(|line| line.cells.chunk_by(|a, b| b.column == a.column + 1));
        let columns = words.filter(|word| word.len() >= 4).flatten().map(|cell| cell.column);
        let width = columns.clone().max().zip(columns.min()).map_or(0, |(right, left)| right - left);
        self.layout.pixels() < SMALL_PIXELS || width < NARROW_COLUMNS
    }

    /// Whether it is illegible, keeps to no pitch, and fills the picture, as print does not.
    fn is_grain(&self) -> bool {
        let extent = self.layout.lines.iter().map(TextLine::extent).reduce(union).unwrap_or_default();
        self.evidence.clarity() < ILLEGIBLE
            && self.layout.regularity() < Some(NO_PITCH)
            && (extent[2] - extent[0]) * (extent[3] - extent[1]) > FILLED * self.layout.pixels() as f32
    }

    /// About the length of clear print, in the given picture's pixels.
    fn worth(&self) -> f32 {
        self.evidence.worth(EVEN) / self.layout.enlargement()
    }
}

struct Search<'s, 'r, 'e, 'p> {
    recogniser: &'s mut Recogniser<'r, 'e>,
    page: &'p Grey,
    best: Option<Attempt<'p>>,
    /// Whether a plan found specks where letters should be.
    has_grain: bool,
}

/// `None` if no plan finds print.
pub(super) fn best<'p>(
    recogniser: &mut Recogniser,
    page: &'p Grey,
) -> Result<Option<Attempt<'p>>, EngineError> {
    let mut search = Search { recogniser, page, best: None, has_grain: false };
    search.try_both_ways_up(Plan::default())?;
    if search.best.is_some() && !search.is_regular() {
        search.try_both_ways_up(Plan { perspective: true, ..search.plan() })?;
    }
    search.try_straightening()?;
    if search.best.as_ref().is_none_or(|best| best.is_hard() || best.is_small() && search.is_under(CLEAR)) {
        let plan = Plan { blur: Some(DOT_BLUR), ..Plan::default() };
        search.try_both_ways_up(plan)?;
    }
    for (blur, other_polarity) in [(GRAIN_BLUR, true), (WIDE_BLUR, false)] {
        if search.best.is_none() || search.is_misjudged() {
            search.try_both_ways_up(Plan { blur: Some(blur), other_polarity, ..Plan::default() })?;
        }
    }
    if search.plan().blur.is_some() && !search.is_regular() && search.is_under(SURELY_UPRIGHT) {
        search.try_both_ways_up(Plan { perspective: true, ..search.plan() })?;
    }
    if search.plan().blur.is_some() {
        search.try_straightening()?;
    }
    if let Some(turns) = search.best.as_ref().map(|best| best.layout.quarter_turns())
        && search.is_misjudged()
    {
        search.try_both_ways_up(Plan { quarter_turns: Some((turns + 1) % 2), ..search.plan() })?;
    }
    if search.is_under(SURELY_UPRIGHT) && search.may_be_small_letters()? {
        search.try_both_ways_up(Plan { small_letters: true, ..search.plan() })?;
    }
    if let Some(best) =
        search.best.as_mut().filter(|best| best.is_small() || best.evidence.clarity() < LEGIBLE)
    {
        framing::fit(search.recogniser, best)?;
    }
    Ok(search.best)
}

/// Whether the letters are too alike in height to show whether they are capitals, and squat enough not to be.
fn has_one_height(layout: &Layout) -> bool {
    let heights = layout.lines.iter().flat_map(|line| &line.cells).map(|cell| cell.height);
    let (short, full) =
        (heights.clone().filter(|h| (0.55..0.85).contains(h)), heights.filter(|&h| h >= 0.85));
    4 * short.count() < full.count() && layout.gauge().height < 1.4 * layout.gauge().pitch
}

impl<'p> Search<'_, '_, '_, 'p> {
    fn is_under(&self, clarity: f32) -> bool {
        self.best.as_ref().is_none_or(|best| best.evidence.clarity() < clarity)
    }

    fn is_regular(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.layout.regularity() > Some(REGULAR))
    }

    /// Whether the best plan so far may have the lines or the polarity wrong.
    fn is_misjudged(&self) -> bool {
        self.best.is_some() && self.is_under(if self.is_regular() { ILLEGIBLE } else { LEGIBLE })
    }

    fn plan(&self) -> Plan {
        self.best.as_ref().map(|best| best.plan).unwrap_or_default()
    }

    fn try_straightening(&mut self) -> Result<(), EngineError> {
        if self.best.as_ref().is_some_and(|best| best.view.is_bent()) {
            self.try_both_ways_up(Plan { straighten: true, ..self.plan() })?;
        }
        Ok(())
    }

    /// Geometry finds which way the lines run, but only reading tells which way is up.
    fn try_both_ways_up(&mut self, plan: Plan) -> Result<(), EngineError> {
        let Some(attempt) = self.attempt(plan)? else { return Ok(()) };
        let turned = Plan { quarter_turns: Some((attempt.layout.quarter_turns() + 2) % 4), ..plan };
        let is_doubtful = attempt.evidence.clarity() < SURELY_UPRIGHT && self.may_be_upside_down(&attempt)?;
        self.offer(attempt);
        if is_doubtful && let Some(attempt) = self.attempt(turned)? {
            self.offer(attempt);
        }
        Ok(())
    }

    fn offer(&mut self, attempt: Attempt<'p>) {
        let (worth, is_turned) = (attempt.worth(), |attempt: &Attempt| attempt.layout.quarter_turns() != 0);
        let beats = |best: &Attempt| {
            // Most pages are given upright, and a bend is looked for only where geometry shows one.
            let is_likelier =
                is_turned(best) && !is_turned(&attempt) || attempt.plan.straighten && !best.plan.straighten;
            let margin = if is_likelier { 0.0 } else { CLEARLY_MORE - 1.0 };
            // A perspective changes lengths, so it is judged by whether the print now keeps to a pitch.
            let sets_square = attempt.plan.perspective
                && attempt.layout.regularity() > Some(REGULAR)
                && best.layout.regularity() < Some(REGULAR)
                && attempt.evidence.clarity() > best.evidence.clarity();
            // Among illegible readings the one that finds least ink is worth most, and has lost the print.
            let loses_pitch = attempt.evidence.clarity() < ILLEGIBLE
                && best.layout.regularity() > Some(REGULAR)
                && attempt.layout.regularity() < Some(SOME_PITCH);
            sets_square || !loses_pitch && worth > best.worth() + margin * best.worth().abs()
        };
        // Cleaning brings out show-through and grain on a blank page, so what only it finds must read well.
        let has_ink = self.has_grain || self.best.is_some();
        let is_dotted =
            has_ink && !attempt.plan.other_polarity && attempt.layout.regularity() > Some(SOME_PITCH);
        let is_print = attempt.plan.blur.is_none() || is_dotted || attempt.evidence.clarity() > LEGIBLE;
        let is_cleaned = self.best.as_ref().is_some_and(|best| best.plan.blur.is_some());
        if (is_print || is_cleaned) && self.best.as_ref().is_none_or(beats) {
            self.best = Some(attempt);
        }
    }

    fn attempt(&mut self, plan: Plan) -> Result<Option<Attempt<'p>>, EngineError> {
        let opened = View::open(self.page, plan).inspect_err(|&why| self.has_grain |= why == NoPrint::Grain);
        let Ok((view, layout)) = opened else { return Ok(None) };
        let verdicts = self.recogniser.verdicts(&layout, &layout.lines)?;
        let evidence = Evidence::of_lines(&layout.lines, &verdicts, self.recogniser.model);
        let attempt = Attempt { plan, view, layout, verdicts, evidence };
        self.has_grain |= attempt.is_grain();
        Ok(Some(attempt).filter(|attempt| !attempt.is_grain()))
    }

    /// Whether the fullest few lines read better the other way up.
    fn may_be_upside_down(
        &mut self,
        Attempt { view, layout, verdicts, .. }: &Attempt,
    ) -> Result<bool, EngineError> {
        let count = SAMPLE_LINES.min(layout.lines.len());
        let ink = |line: &TextLine| line.cells.iter().map(|cell| cell.ink.min(0.2)).sum::<f32>();
        let fullness = |first: &usize| layout.lines[*first..][..count].iter().map(ink).sum::<f32>() as u32;
        let first = (0..=layout.lines.len() - count).max_by_key(fullness).unwrap_or(0);
        let lines = &layout.lines[first..][..count];
        let Some(other) = view.upside_down(layout, lines) else { return Ok(false) };
        let turned = self.recogniser.verdicts(&other, &other.lines)?;
        Ok(Evidence::of_lines(&other.lines, &turned, self.recogniser.model).clarity()
            > Evidence::of_lines(lines, &verdicts[first..], self.recogniser.model).clarity())
    }

    /// Whether letters of one height read better when they are framed as small ones.
    fn may_be_small_letters(&mut self) -> Result<bool, EngineError> {
        let Some(best) = self.best.as_ref().filter(|best| has_one_height(&best.layout)) else {
            return Ok(false);
        };
        let small = Nudge { taller: -0.27, ..Nudge::default() };
        Ok(self.recogniser.sample_clarity(&best.layout, small)?
            > self.recogniser.sample_clarity(&best.layout, Nudge::default())?)
    }
}
