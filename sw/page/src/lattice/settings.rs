//! Which pitches a page and each of its phrases may have.
//!
//! The limits were set by hand, on the training pages.

use super::profile::{self, Pitch, Profile};
use super::{Phrase, WIDEST};
use crate::ink::Blob;
use crate::statistics::{quantile, weighted_median};

/// Long lines with this regularity keep to their pitch. Books have up to 0.6, and a blurred carbon copy 0.85.
const REGULAR: f32 = 0.7;
/// So do those whose steps from letter to letter agree this well. Books have under 0.25.
const AGREED: f32 = 0.38;

/// One guess at how a phrase was set.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Setting {
    /// Which of the phrase's baselines and heights it takes; the likeliest is 0.
    pub stance: usize,
    /// `None` for proportional type.
    pub pitch: Option<f32>,
    /// Whether letters may touch and be broken anywhere. Otherwise they keep to the grid, or to their own blobs.
    pub is_fine: bool,
}

/// The pitch of these lines, which are of one height, unless they plainly keep to none.
pub(crate) fn page_pitch(lines: &[Vec<&Blob>], height: f32) -> Option<f32> {
    let profiles = Vec::from_iter(lines.iter().map(|blobs| Profile::new(blobs.iter().copied(), height)));
    let profiles = Vec::from_iter(profiles.iter().filter(|profile| profile.width() > 2.0 * height));
    profiles.first()?;
    let rough = *profile::pitches(&profiles, WIDEST * height).first()?;
    let pitch = profile::refined(&profiles, rough.pitch);
    let leads = profiles.iter().map(|profile| (lead(profile, pitch), profile.width().powi(2)));
    (weighted_median(leads)? > 0.0 || rough.agreement > AGREED).then_some(pitch)
}

/// How far over what chance gives a profile keeps to a pitch. The fewer its letters, the more that is.
fn lead(profile: &Profile, pitch: f32) -> f32 {
    profile.beat(pitch).regularity() - (REGULAR + 1.3 * pitch / profile.width()).min(0.9)
}

impl Phrase {
    /// Takes the setting that geometry prefers.
    pub(super) fn with_likeliest_setting(mut self) -> Self {
        self.setting.pitch = self.likeliest_pitch();
        let shows = |pitch: f32| self.profile.width() > 10.0 * pitch && lead(&self.profile, pitch) > 0.05;
        self.is_in_step = self.setting.pitch.is_some_and(shows);
        self
    }

    fn letter_width(&self) -> f32 {
        let letters = self.blobs.iter().filter(|blob| blob.height() > 0.5 * self.stances[0].height);
        let of_any = || quantile(self.blobs.iter().map(Blob::width), 0.6);
        quantile(letters.map(Blob::width), 0.6).or_else(of_any).unwrap_or(0.0)
    }

    /// The pitches that its own ink shows, the best first.
    fn own_pitches(&self) -> Vec<Pitch> {
        // Words repeat too, and at several times the pitch of their letters.
        let widest = (1.7 * self.letter_width()).max(1.3 * self.stances[0].height);
        profile::pitches(&[&self.profile], widest.min(0.6 * self.profile.width()))
    }

    fn likeliest_pitch(&self) -> Option<f32> {
        let (height, width, letter) = (self.stances[0].height, self.profile.width(), self.letter_width());
        let (is_usual, lead) = (self.is_usual(), |pitch: f32| lead(&self.profile, pitch));
        let fits =
            |pitch: f32| is_usual && lead(pitch) > 0.0 && letter < 1.15 * pitch || letter > 8.0 * height;
        if self.page.pitch.is_some_and(fits) || width < 2.5 * height {
            let scale = if is_usual { 1.0 } else { height / self.page.height };
            return self.page.pitch.map(|pitch| scale * pitch);
        }
        let is_plain = |&&Pitch { pitch, agreement, .. }: &&Pitch| match self.page.pitch {
            // Double width is the widest. A few short words may well repeat at more.
            Some(usual) if is_usual => {
                (pitch / usual - 1.0).abs() > 0.06
                    && pitch < 2.1 * usual
                    && lead(pitch) > 0.0
                    && agreement > 0.2
            }
            Some(_) => lead(pitch) > 0.0 || agreement > AGREED,
            None => lead(pitch) > 0.05 && agreement > AGREED && width > 10.0 * pitch,
        };
        // On a typed page, print of the usual size must plainly keep to no pitch before it is taken for proportional.
        let may_fit = |pitch: f32| lead(pitch) > -0.25 || letter > 1.15 * pitch || width < 12.0 * pitch;
        let usual =
            self.page.pitch.filter(|&pitch| if is_usual { may_fit(pitch) } else { lead(pitch) > 0.0 });
        self.own_pitches().first().filter(is_plain).map(|own| own.pitch).or(usual)
    }

    /// Each of its baselines and heights, with no pitch.
    pub fn proportional_settings(&self) -> impl Iterator<Item = Setting> {
        (0..self.stances.len()).map(|stance| Setting { stance, pitch: None, is_fine: false })
    }

    /// The settings to try where the first reads badly: finer cuts, and the more of its words do, the more else.
    pub fn other_settings(&self, first: Setting, doubtful_share: f32) -> Vec<Setting> {
        if doubtful_share == 0.0 {
            return vec![Setting { is_fine: true, ..first }];
        }
        let is_book =
            first.pitch.or(self.page.pitch).is_none() && self.profile.width() > 15.0 * self.page.height;
        let (is_plain, mut pitches) =
            (self.is_in_step && first.pitch.is_some() || is_book, vec![first.pitch]);
        if !is_plain || doubtful_share >= 1.0 {
            let (own, fit) = (self.own_pitches(), |pitch: f32| self.profile.beat(pitch).fit());
            let least = 0.4 * own.first().map_or(0.0, |own| fit(own.pitch));
            let widest = 3.0 * self.letter_width().max(0.5 * self.stances[0].height);
            let expected = self.page.pitch.into_iter().flat_map(|pitch| [pitch, 2.0 * pitch]);
            let shown = own.iter().take(2).filter(|other| other.score > 0.6 * own[0].score);
            for pitch in expected.filter(|&pitch| fit(pitch) >= least).chain(shown.map(|own| own.pitch)) {
                let is_new = pitches.iter().flatten().all(|known| (pitch / known).ln().abs() > 0.05);
                pitches.extend((is_new && pitch < widest).then_some(Some(pitch)));
            }
            pitches.extend(first.pitch.filter(|_| !is_plain).map(|_| None));
        }
        let of_stance = |stance| pitches.iter().map(move |&pitch| Setting { stance, pitch, is_fine: false });
        let fine = pitches.iter().filter(|&&pitch| pitch == first.pitch || pitch.is_none());
        let fine = fine.map(|&pitch| Setting { pitch, is_fine: true, ..first });
        (0..self.stances.len()).flat_map(of_stance).filter(|&other| other != first).chain(fine).collect()
    }
}
