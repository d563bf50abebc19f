//! Finds print of any size in a region, and cuts each phrase in the few ways that its ink allows.
//! A classifier must choose among them.
//!
//! The limits in this module were set by hand, on receipts and on synthetic pages in several sizes.

mod group;
mod profile;
mod rows;

use glyphwalk_model::Grey;

use crate::TextLine;
use crate::cells::{self, Cell, Gauge, Strip};
use crate::grid::Row;
use crate::ink::{Ink, Paper};
use crate::lines::{Body, X_HEIGHT};
use crate::statistics::{median, quantile};
use crate::text_line::Part;
use group::Phrase;
use profile::Profile;

/// A pitch is tried only if it fits at least this share as well as the best.
const PLAUSIBLE: f32 = 0.45;
/// A phrase within this share of the page's height is of the usual size, and is taken from the page's lines.
const USUAL_SIZE: f32 = 0.2;

/// The phrases in a part of a page: runs of letters of one size, no more than a blank or two apart.
pub struct Region {
    picture: Grey,
    paper: Paper,
    /// The level picture's pixel at this one's corner.
    corner: (usize, usize),
    page: Gauge,
    slope: f32,
    phrases: Vec<Phrase>,
}

/// What a cut of a phrase assumes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// The page's pitch and height.
    Page,
    /// A fixed pitch, in a size of its own.
    Own,
    /// No pitch: each letter is as wide as its ink.
    Proportional,
}

impl Region {
    /// `rows` is the height of the level picture.
    pub(crate) fn new(
        picture: Grey,
        corner: (usize, usize),
        rows: usize,
        page: Gauge,
        slope: f32,
    ) -> Option<Self> {
        let is_cut = [corner.1 > 0, corner.1 + picture.height() < rows];
        let [usual, large] = Ink::find_both(&picture, page.height, is_cut)?;
        let mut phrases = group::phrases(&large, slope, page.height);
        phrases
            .retain(|phrase| !(1.0 - USUAL_SIZE..1.0 + USUAL_SIZE).contains(&(phrase.height / page.height)));
        phrases.extend(rows::phrases(&usual, slope, page));
        Some(Self { picture, paper: usual.paper, corner, page, slope, phrases })
    }

    /// The extent of each phrase in the level picture.
    pub fn extents(&self) -> impl Iterator<Item = [f32; 4]> {
        let (x, y) = (self.corner.0 as f32, self.corner.1 as f32);
        self.phrases.iter().map(move |Phrase { extent: [left, top, right, bottom], .. }| {
            [left + x, top + y, right + x, bottom + y]
        })
    }

    /// How far across the level picture each letter of the phrase with that index has its middle.
    pub fn letters(&self, index: usize) -> impl Iterator<Item = f32> {
        self.phrases[index].letters.iter().map(|body| body.x + self.corner.0 as f32)
    }

    /// The ways to cut the phrase with that index, the likeliest first. `known` are the pitches of other
    /// print on the page, which a short phrase cannot show by itself.
    pub fn cuts(&self, index: usize, known: &[f32]) -> Vec<(Spacing, TextLine)> {
        let phrase = &self.phrases[index];
        let Some(strip) = Strip::lift(&self.picture, &self.paper, &phrase.runs) else { return Vec::new() };
        let profile = Profile::new(&strip, phrase.height);
        let mut cuts = Vec::new();
        for pitch in self.pitches(phrase, &profile, known) {
            let middles = profile.middles(pitch).iter().map(|middle| middle + strip.left as f32).collect();
            let (row, mut strip) = (Row { middles, first_column: 0, origin: 0.0 }, strip.clone());
            let gauge = Gauge { pitch, height: phrase.height };
            let cells = cells::find(&mut strip, &phrase.baseline, &row, gauge);
            cuts.extend(self.in_each_height(phrase, &strip, &cells, gauge).map(|line| {
                let is_usual = line.parts[0].gauge == self.page;
                (if is_usual { Spacing::Page } else { Spacing::Own }, line)
            }));
        }
        if phrase.letters.len() >= 3 {
            let cells = cells::proportional(&strip, &phrase.baseline, &profile.letters(), phrase.height);
            let gauge = Gauge { pitch: phrase.height, height: phrase.height };
            cuts.extend(
                self.in_each_height(phrase, &strip, &cells, gauge).map(|line| (Spacing::Proportional, line)),
            );
        }
        cuts
    }

    fn pitches(&self, phrase: &Phrase, profile: &Profile, known: &[f32]) -> Vec<f32> {
        // Words repeat too, and at several times the pitch of their letters.
        let widest = 3.0 * quantile(phrase.letters.iter().map(|body| body.width), 0.75).unwrap_or(0.0);
        let own = profile.pitches(widest.min(1.4 * phrase.height).max(widest / 1.9));
        let least = PLAUSIBLE * own.first().map_or(0.0, |&(_, fit)| fit);
        let scaled = self.page.pitch * phrase.height / self.page.height;
        let expected = [self.page.pitch, 2.0 * self.page.pitch].into_iter().chain(known.iter().copied());
        // One or two letters fit any pitch that is wide enough, so they get the page's shape at their size.
        let is_short = phrase.extent[2] - phrase.extent[0] < 2.5 * scaled;
        let expected = expected.chain(is_short.then_some(scaled)).map(|pitch| (pitch, profile.fit(pitch)));
        let mut pitches: Vec<f32> = Vec::new();
        let alike = if is_short { 0.15 } else { 0.04 };
        for (pitch, fit) in expected.chain(own.into_iter().take(2)) {
            let is_possible = fit >= least && (0.2..2.5).contains(&(pitch / phrase.height));
            if is_possible && pitches.iter().all(|other| (pitch / other).ln().abs() > alike) {
                pitches.push(pitch);
            }
        }
        pitches
    }

    /// The cells as a line, for each height that capitals may have. Their own letters are measured again,
    /// now that the cells have gathered broken ones; but they may all be small letters.
    fn in_each_height(
        &self,
        phrase: &Phrase,
        strip: &Strip,
        cells: &[Cell],
        gauge: Gauge,
    ) -> impl Iterator<Item = TextLine> {
        let bodies = cells.iter().filter(|cell| cell.ink > 0.04).map(|cell| cell.body(strip));
        let letters: Vec<Body> = bodies.filter(|body| body.height() > 0.55 * gauge.height).collect();
        let (baseline, own) = group::measure(&letters, self.slope)
            .filter(|_| letters.len() >= 4)
            .unwrap_or((phrase.baseline.clone(), phrase.height));
        let ratio = own / self.page.height;
        let has_page_pitch = gauge.pitch == self.page.pitch;
        let has_small = letters.iter().any(|body| body.height() < 0.85 * own);
        let heights = match ratio {
            0.9..1.1 if has_page_pitch => [Some(self.page.height), None],
            0.55..1.4 if has_page_pitch => [Some(self.page.height), Some(own)],
            _ => [
                Some(own),
                (!has_small && letters.len() >= 5 && own < 1.1 * gauge.pitch).then_some(own / X_HEIGHT),
            ],
        };
        let darkness = median(cells.iter().map(|cell| strip.darkest(cell.bounds).into()));
        heights.into_iter().filter_map(move |height| {
            let (darkness, height, mut cells, mut strip) =
                (darkness?, height?, cells.to_vec(), strip.clone());
            for cell in &mut cells {
                cell.settle(&strip, &baseline, height);
                cell.ink *= gauge.height / height;
            }
            (strip.left, strip.top) = (strip.left + self.corner.0, strip.top + self.corner.1);
            let level = baseline.level() + self.corner.1 as f32 - self.slope * self.corner.0 as f32;
            let (gauge, weight) = (Gauge { height, ..gauge }, Part::weight_of(&cells));
            Some(TextLine::new(cells, level, Part { strip, gauge, weight, darkness, on_page_grid: false }))
        })
    }
}
