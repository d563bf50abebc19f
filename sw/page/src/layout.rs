//! Sets a page level, and lays it out.

use std::borrow::Cow;
use std::f32::consts::{FRAC_PI_2, FRAC_PI_4};
use std::ops::Range;

use glyphwalk_model::Grey;

use crate::boxes::{Bounds, overlap, widened};
use crate::geometry::{Flow, Homography, Pose, crop, enlarge, perspective, skew, turn, warp};
use crate::ink::{FAINT, Ink, invert_dark_boxes, is_light_on_dark};
use crate::lattice::{Edge, Margin, Phrase, Setting};
use crate::lines::{self, Gauge, Line, Sheet};

/// Trees are trained to bear this much skew, in radians. A page with more is turned level first.
const BEARABLE_SKEW: f32 = 0.028;
/// Letters under this size, in pixels, are enlarged to about twice it, for whole pixels are too coarse
/// to cut them by. Type of 12 pixels a column, which reads well as it is, has about this size.
const SMALL_TYPE: f32 = 11.0;
/// On a screen, print has this contrast at least, out of 255. Pure blue on black has 27.
const DIMMEST: f32 = 21.0;
/// The most pixels of an enlarged picture: a 4K screen at twice its size.
const MOST_ENLARGED: usize = 36_000_000;

/// What is known of a page beforehand. The rest is found from its print.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hints {
    /// The clockwise turn, in degrees, that sets the page about upright. With `None` the lines are made to run
    /// across; whether they are then upside down takes a classifier to tell.
    pub rotation: Option<f32>,
    /// The width of a column of the usual print, in the given picture's pixels.
    pub pitch: Option<f32>,
    /// How many columns of text stand side by side.
    pub columns: Option<usize>,
}

/// A page's ink, in lines. It does not yet know letters from stray marks. Boxes are in the level picture.
#[derive(Debug, Default)]
pub struct Layout {
    /// In reading order.
    pub lines: Vec<Line>,
    /// The boxes of halftones.
    pub pictures: Vec<[f32; 4]>,
    /// The boxes of ink that is as large as a letter or larger, and in no line.
    pub strays: Vec<[f32; 4]>,
    /// About how many letters stand in rows, but are too small beside the usual print to be in a line.
    pub fine_print: usize,
    /// Whether it is light on dark with no grain, so that nothing in it is a stain.
    pub is_screen: bool,
    /// The size of the usual print.
    pub gauge: Gauge,
    pub(crate) sheet: Sheet,
    pub(crate) pose: Pose,
    /// Squared, as [`Sheet::squared`] says, and each with whether it is upright.
    rules: Vec<([f32; 4], bool)>,
}

/// A page on its way to being level.
struct View<'p> {
    /// Dark on light, turned and enlarged.
    source: Cow<'p, Grey>,
    pose: Pose,
    ink: Ink,
    is_inverted: bool,
}

impl View<'_> {
    fn whole(&self) -> [f32; 4] {
        [0.0, 0.0, self.pose.level_size.0 as f32, self.pose.level_size.1 as f32]
    }

    /// `None` if the level picture would be too large.
    fn warp(&mut self, map: Homography, angle: f32, kept: [f32; 4]) -> Option<()> {
        self.pose = self.pose.warped(map, angle, kept)?;
        self.ink = Ink::find(&warp(&self.source, &self.pose));
        Some(())
    }

    fn slope(&self) -> f32 {
        self.ink.size.map_or(0.0, |size| skew::slope(&self.ink, size))
    }

    /// Takes the ink.
    fn lay_out(&mut self, slope: f32, hints: &Hints) -> Layout {
        let mut layout = Layout { pictures: self.ink.pictures.clone(), pose: self.pose, ..Layout::default() };
        let Some(size) = self.ink.size else { return layout };
        layout.is_screen = self.is_inverted && self.ink.grain < 5;
        if layout.is_screen {
            self.ink.peak = self.ink.peak.min(DIMMEST / FAINT);
        }
        let (flow, peak) = (Flow::find(&self.ink, size, slope), self.ink.peak);
        layout.sheet = Sheet { picture: std::mem::take(&mut self.ink.picture), flow, slope, size, peak };
        let (blobs, rules) = (std::mem::take(&mut self.ink.blobs), std::mem::take(&mut self.ink.rules));
        let pitch = hints.pitch.map(|pitch| pitch * self.pose.scale as f32);
        if let Some(found) = lines::find(&mut layout.sheet, blobs, rules, pitch, hints.columns) {
            let strays = found
                .strays
                .iter()
                .filter(|blob| blob.height() > 0.5 * size && f32::from(blob.peak) > FAINT * peak);
            layout.strays = strays.map(|blob| blob.bounds).collect();
            layout.fine_print = lines::count_fine_print(&found.strays, &layout.sheet);
            layout.rules = found
                .rules
                .iter()
                .map(|rule| (layout.sheet.squared(rule), rule.height() > rule.width()))
                .collect();
            (layout.lines, layout.gauge) = (found.lines, found.gauge);
        }
        layout
    }
}

impl Layout {
    /// Finds a page's lines, by geometry alone.
    pub fn of(page: &Grey, hints: &Hints) -> Self {
        let blank = || Self { pose: Pose::new((page.width(), page.height()), 0, 1), ..Self::default() };
        if page.pixels().is_empty() { blank() } else { Self::level(page, hints).unwrap_or_else(blank) }
    }

    fn level(page: &Grey, hints: &Hints) -> Option<Self> {
        let quarters = hints.rotation.map_or(0.0, |degrees| (degrees / 90.0).round());
        let mut turns = quarters.rem_euclid(4.0) as u8;
        let mut source = if turns == 0 { Cow::Borrowed(page) } else { Cow::Owned(turn(page, turns)) };
        let is_inverted = is_light_on_dark(&source);
        if is_inverted {
            source.to_mut().pixels_mut().iter_mut().for_each(|level| *level = !*level);
        }
        let mut source = invert_dark_boxes(&source).map_or(source, Cow::Owned);
        let mut ink = Ink::find(&source);
        let scale = enlargement(&source, &ink);
        if scale > 1 {
            source = Cow::Owned(enlarge(&source, scale));
            ink = Ink::find(&source);
        }
        let mut angle = match hints.rotation {
            Some(degrees) => (90.0 * quarters - degrees).to_radians(),
            None => ink.size.map_or(0.0, |size| skew::direction(&ink, size)),
        };
        if angle.abs() > FRAC_PI_4 && hints.rotation.is_none() {
            (angle, turns, source) = (angle - FRAC_PI_2.copysign(angle), 1, Cow::Owned(turn(&source, 1)));
            ink = Ink::find(&source);
        }
        let mut view =
            View { source, pose: Pose::new((page.width(), page.height()), turns, scale), ink, is_inverted };
        let mut slope = if angle.abs() <= BEARABLE_SKEW { view.slope() } else { angle.tan() };
        // A first guess at a large tilt can leave more than is bearable.
        for _ in 0..2 {
            if slope.abs() > BEARABLE_SKEW {
                view.warp(Homography::levelling(slope.atan()), slope.atan(), view.whole())?;
                slope = view.slope();
            }
        }
        let correction = view.ink.size.and_then(|size| perspective::find(&view.ink, size));
        let layout = view.lay_out(slope, hints);
        let Some(perspective::Correction { map, angle, print }) = correction else { return Some(layout) };
        let (left, top, (width, height)) =
            (print[0].max(0.0), print[1].max(0.0), overlap(print, view.whole()));
        let squared = view
            .warp(map, angle, [left, top, left + width, top + height])
            .map(|()| view.lay_out(view.slope(), hints));
        // A perspective is believed if it brings more of the print to one pitch.
        Some(
            squared
                .filter(|squared| squared.share_in_step() > layout.share_in_step() + 0.1)
                .unwrap_or(layout),
        )
    }

    /// The share of the print that plainly keeps to the page's pitch.
    fn share_in_step(&self) -> f32 {
        let phrases = self.lines.iter().flat_map(|line| &line.phrases);
        let width = |phrase: &Phrase| phrase.band.width();
        let in_step = phrases.clone().map(|phrase| width(phrase) * phrase.in_step());
        in_step.sum::<f32>() / phrases.map(width).sum::<f32>().max(1.0)
    }

    /// The edges of one of a phrase's settings. Unless it is fine, they make at least one path.
    pub fn all_edges(&self, phrase: &Phrase, setting: &Setting) -> Vec<Edge> {
        self.edges(phrase, setting, std::slice::from_ref(&(f32::MIN..f32::MAX)))
    }

    /// The edges of one of a phrase's settings that have their middles in some stretches of it.
    pub fn edges(&self, phrase: &Phrase, setting: &Setting, wanted: &[Range<f32>]) -> Vec<Edge> {
        phrase.edges(setting, wanted, &self.sheet)
    }

    /// The print around a phrase, upside down, as a picture of its own.
    pub fn upside_down(&self, phrase: &Phrase) -> Grey {
        let [left, top, right, bottom] = phrase.band;
        let drop = self.sheet.flow.drop_at(left.midpoint(right), bottom);
        let around = widened([left, top + drop, right, bottom + drop], bottom - top, 4.0 * (bottom - top));
        turn(&crop(&self.sheet.picture, around).0, 2)
    }

    /// The grid of glyphs that start lines, given each one's middle and level.
    pub fn margin(&self, glyphs: &[(f32, f32)], pitch: f32) -> Margin {
        Margin::fit(glyphs, pitch, self.sheet.slope)
    }

    /// How far right a place in a line is, with the page's lean taken out.
    pub fn squared_x(&self, x: f32, level: f32) -> f32 {
        x + self.sheet.slope * level
    }

    /// The rules that box a phrase in on all four sides, if there are such. They name a cell of a table or a form.
    pub fn cell_of(&self, phrase: &Phrase) -> Option<[usize; 4]> {
        let y = phrase.band.y();
        let place = [self.squared_x(phrase.band.x(), y), y];
        let side = |(axis, sign): (usize, f32)| {
            let away = |rule: &[f32; 4]| sign * (rule[axis].midpoint(rule[axis + 2]) - place[axis]);
            let facing = self.rules.iter().enumerate().filter(|(_, (rule, is_upright))| {
                *is_upright == (axis == 0)
                    && away(rule) > 0.0
                    && (rule[1 - axis]..rule[3 - axis]).contains(&place[1 - axis])
            });
            facing.min_by(|a, b| away(&a.1.0).total_cmp(&away(&b.1.0))).map(|(index, _)| index)
        };
        Some([side((0, -1.0))?, side((1, -1.0))?, side((0, 1.0))?, side((1, 1.0))?])
    }

    /// The contrast of the usual print, from 0 to 1.
    pub fn contrast(&self) -> f32 {
        self.sheet.peak / 255.0
    }

    /// How many times the given picture was enlarged.
    pub fn enlargement(&self) -> f32 {
        self.pose.scale.max(1) as f32
    }

    /// The clockwise quarter turns that set the picture upright.
    pub fn quarter_turns(&self) -> u8 {
        self.pose.quarter_turns
    }

    /// In degrees, after those turns; lines that fall to the right are positive.
    pub fn skew(&self) -> f32 {
        (self.pose.angle + self.sheet.slope.atan()).to_degrees()
    }

    /// Whether a box comes within two letter heights of the given picture's edge, where borders and holes are.
    pub fn is_at_edge(&self, bounds: [f32; 4]) -> bool {
        let ([left, top, right, bottom], (width, height)) = (self.to_given(bounds), self.pose.size);
        let nearest = left.min(top).min(width as u32 - right).min(height as u32 - bottom);
        (nearest as f32) < 2.0 * self.gauge.height / self.enlargement()
    }

    /// The left, top, right and bottom of a box, in the picture that was given.
    pub fn to_given(&self, bounds: [f32; 4]) -> [u32; 4] {
        self.pose.to_given(bounds)
    }
}

/// How many times to enlarge a picture with this ink.
fn enlargement(picture: &Grey, ink: &Ink) -> usize {
    let pixels = picture.pixels().len();
    // A picture with few small blobs for its size has dust, and no small type.
    let Some(size) =
        ink.least_size().filter(|&size| size < SMALL_TYPE && ink.letters().len() * 30_000 >= pixels)
    else {
        return 1;
    };
    ((2.0 * SMALL_TYPE / size).round() as usize).min((MOST_ENLARGED / pixels).isqrt()).max(1)
}
