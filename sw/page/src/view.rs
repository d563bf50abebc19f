//! Sets a page level, in one of several ways, and lays it out.

use std::borrow::Cow;
use std::f32::consts::{FRAC_PI_2, FRAC_PI_4};

use glyphwalk_model::Grey;

use crate::boxes::{overlap, union, widened};
use crate::clean::{Cleaning, invert_dark_boxes};
use crate::geometry::{Bend, Homography, Pose, crop, enlarge, perspective, skew, turn, warp};
use crate::ink::{Ink, is_white_on_black};
use crate::phrases::Region;
use crate::{Layout, TextLine};

/// Trees are trained to bear this much skew, in radians. A page with more is turned level first.
const BEARABLE_SKEW: f32 = 0.028;
/// Letters under this size, in pixels, are enlarged to about twice it, for whole pixels are too coarse
/// to cut them by. Type of 12 pixels a column, which reads well as it is, has about this size.
const SMALL_TYPE: f32 = 11.0;
/// The most pixels of an enlarged picture: a 4K screen at twice its size.
const MOST_ENLARGED: usize = 36_000_000;
/// When a whole page is cleaned, print with this share of the usual contrast still becomes black. Fainter
/// print is left to the treatments of regions. Set by hand on the dot-matrix training receipts.
const FAINTEST: f32 = 0.6;

/// One way to look at a whole page. The default suits a clean scan.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Plan {
    /// Clockwise. With `None` the lines are made to run across; whether they are then upside down takes a
    /// classifier to tell.
    pub quarter_turns: Option<u8>,
    /// Cleans the picture first, with a blur of this standard deviation in pixels.
    pub blur: Option<f32>,
    /// Takes light for ink where the page seems dark on light, and the other way about.
    pub other_polarity: bool,
    /// Takes the perspective out.
    pub perspective: bool,
    /// Makes bent lines straight.
    pub straighten: bool,
    /// Takes what seem to be capitals for small letters, of which some alphabets have hardly any tall ones.
    pub small_letters: bool,
}

/// One way to look at a part of a page again.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Treatment {
    /// Takes the picture as it is.
    None,
    /// Evens out the ground and the ink's contrast.
    Clean {
        /// The standard deviation of a blur, in letter heights.
        blur: f32,
        /// Print with this share of the usual contrast still counts in full.
        faintest: f32,
        /// Over 1, this darkens the faint parts of strokes.
        gain: f32,
    },
    /// Turns white print in dark boxes dark on light.
    Invert,
}

/// Why a plan gives no layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoPrint {
    /// It finds nothing like print, or looks for a perspective or a bend and finds none.
    Nothing,
    /// It finds a multitude of specks, which may be grain or the dots of letters.
    Grain,
}

/// A page's picture, level and dark on light.
pub struct View<'p> {
    picture: Cow<'p, Grey>,
    plan: Plan,
    cleaning: Option<Cleaning>,
    is_bent: bool,
}

/// A picture's ink, and the cleaned picture in which it was found, if that is another.
struct Found {
    ink: Ink,
    cleaned: Option<Grey>,
}

impl Found {
    fn new(picture: &Grey, cleaning: Option<Cleaning>) -> Option<Self> {
        if picture.pixels().is_empty() {
            return None;
        }
        let cleaned = cleaning.map(|cleaning| cleaning.apply(picture));
        Some(Self { ink: Ink::find(cleaned.as_ref().unwrap_or(picture))?, cleaned })
    }

    fn lay_out(&self, picture: &Grey, pose: Pose, slope: f32, plan: Plan) -> Option<Layout> {
        Layout::of(self.cleaned.as_ref().unwrap_or(picture), &self.ink, pose, slope, plan.small_letters)
    }
}

/// Cuts a page into cells by the default [`Plan`], after that many clockwise quarter turns.
pub fn segment(page: &Grey, quarter_turns: Option<u8>) -> Layout {
    View::open(page, Plan { quarter_turns, ..Plan::default() })
        .map_or_else(|_| Layout::blank(page), |open| open.1)
}

impl<'p> View<'p> {
    /// Sets the page level and lays it out.
    pub fn open(page: &'p Grey, plan: Plan) -> Result<(Self, Layout), NoPrint> {
        let turns = plan.quarter_turns.unwrap_or(0) % 4;
        let mut source = if turns == 0 { Cow::Borrowed(page) } else { Cow::Owned(turn(page, turns)) };
        if !page.pixels().is_empty() && is_white_on_black(&source) != plan.other_polarity {
            source.to_mut().pixels_mut().iter_mut().for_each(|level| *level = !*level);
        }
        // The letters' size is not known yet, and the cleaning bears one that is some times too large.
        let size = (page.width().max(page.height()) as f32 / 50.0).clamp(24.0, 80.0);
        let cleaning = plan.blur.map(|blur| Cleaning { size, blur, faintest: FAINTEST, gain: 1.0 });
        let found = Found::new(&source, cleaning).ok_or(NoPrint::Nothing)?;
        if skew::is_grain(&found.ink) {
            return Err(NoPrint::Grain);
        }
        Self::level(page, source, found, cleaning, plan).ok_or(NoPrint::Nothing)
    }

    /// `source` is the page, turned as the plan says and dark on light.
    fn level(
        page: &Grey,
        mut source: Cow<'p, Grey>,
        mut found: Found,
        mut cleaning: Option<Cleaning>,
        plan: Plan,
    ) -> Option<(Self, Layout)> {
        let mut turns = plan.quarter_turns.unwrap_or(0) % 4;
        let scale = enlargement(&source, &found.ink);
        if scale > 1 {
            source = Cow::Owned(enlarge(&source, scale));
            cleaning = cleaning.map(|cleaning| Cleaning { blur: cleaning.blur * scale as f32, ..cleaning });
            found = Found::new(&source, cleaning)?;
        }
        let mut angle = skew::direction(&found.ink);
        // With the turns given, a tilt of a little over 45° must not be taken for its complement.
        if angle.abs() > FRAC_PI_4 * if plan.quarter_turns.is_some() { 1.25 } else { 1.0 } {
            angle -= FRAC_PI_2.copysign(angle);
            if plan.quarter_turns.is_none() {
                (turns, source) = (1, Cow::Owned(turn(&source, 1)));
                found = Found::new(&source, cleaning)?;
            }
        }
        let mut pose = Pose::new((page.width(), page.height()), turns, scale);
        let whole = |pose: Pose| [0.0, 0.0, pose.level_size.0 as f32, pose.level_size.1 as f32];
        let (mut level, mut slope) = (None, if angle == 0.0 { skew::slope(&found.ink) } else { angle.tan() });
        // A first guess at a large tilt can leave more than is bearable.
        for _ in 0..2 {
            let angle = slope.atan();
            if angle.abs() > BEARABLE_SKEW {
                pose = pose.warped(Homography::levelling(angle), angle, whole(pose))?;
                found = Found::new(level.insert(warp(&source, &pose)), cleaning)?;
                slope = skew::slope(&found.ink);
            }
        }
        if plan.perspective {
            let perspective::Correction { map, angle, print } = perspective::find(&found.ink)?;
            let (left, top, (width, height)) =
                (print[0].max(0.0), print[1].max(0.0), overlap(print, whole(pose)));
            pose = pose.warped(map, angle, [left, top, left + width, top + height])?;
            found = Found::new(level.insert(warp(&source, &pose)), cleaning)?;
            slope = skew::slope(&found.ink);
        }
        let bend = Bend::find(&found.ink);
        if plan.straighten {
            pose = pose.straightened(bend?)?;
            found = Found::new(level.insert(warp(&source, &pose)), cleaning)?;
            slope = skew::slope(&found.ink);
        }
        let picture = level.map_or(source, Cow::Owned);
        let layout = found.lay_out(&picture, pose, slope, plan)?;
        Some((Self { picture, plan, cleaning, is_bent: bend.is_some() && !plan.straighten }, layout))
    }

    /// Whether its lines bend, so that a plan that straightens them may do better.
    pub fn is_bent(&self) -> bool {
        self.is_bent
    }

    /// Some of the layout's lines, laid out anew the other way up.
    pub fn upside_down(&self, layout: &Layout, lines: &[TextLine]) -> Option<Layout> {
        let margin = layout.gauge.height / 2.0;
        let around = widened(lines.iter().map(TextLine::extent).reduce(union)?, margin, margin);
        let sample = turn(&crop(&self.picture, around).0, 2);
        let pose = Pose::new((sample.width(), sample.height()), 0, 1);
        Found::new(&sample, self.cleaning)?.lay_out(&sample, pose, layout.slope, self.plan)
    }

    /// Finds the print in a box of the level picture again. `None` if the treatment finds nothing.
    pub fn region(&self, layout: &Layout, around: [f32; 4], treatment: Treatment) -> Option<Region> {
        let ((picture, corner), size) = (crop(&self.picture, around), layout.gauge.height);
        if picture.pixels().is_empty() {
            return None;
        }
        let picture = match treatment {
            Treatment::None => self.cleaning.map(|cleaning| cleaning.apply(&picture)).unwrap_or(picture),
            Treatment::Clean { blur, faintest, gain } => {
                Cleaning { size, blur: blur * size, faintest, gain }.apply(&picture)
            }
            Treatment::Invert => invert_dark_boxes(&picture, size)?,
        };
        Region::new(picture, corner, self.picture.height(), layout.gauge, layout.slope)
    }
}

/// How many times to enlarge a picture with this ink.
fn enlargement(picture: &Grey, ink: &Ink) -> usize {
    /// A picture with more pixels than this for each small blob has dust, and no small type.
    const SPARSEST: usize = 30_000;
    let pixels = picture.pixels().len();
    if ink.size >= SMALL_TYPE || skew::letters(ink).len() * SPARSEST < pixels {
        return 1;
    }
    ((2.0 * SMALL_TYPE / ink.size).round() as usize).min((MOST_ENLARGED / pixels).isqrt()).max(1)
}
