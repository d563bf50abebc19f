//! The languages that a page is written in.
//!
//! The numbers in this file were tuned by hand, on the training pages and on synthetic pages of several languages.

use super::Alphabet;
use super::language::{Language, Stem};

/// So many letters choose the few languages that see the rest.
const FIRST_ROUND: usize = 96;
const FINALISTS: usize = 4;
/// In bits. The gain must be clear, or a few random letters would find a language...
const LEAST_GAIN: f32 = 5.0;
/// ...and each further language must gain this much more for each letter.
const LEAST_GAIN_A_LETTER: f32 = 0.05;

/// A letter of the page, after its stem, and its chance by the page's own counts.
pub(super) type Sample = (Stem, char, f32);

/// Languages in equal shares.
pub(super) struct Mixture {
    languages: Vec<Language>,
    /// The share of the page's letters that they explain.
    pub trust: f32,
}

impl Mixture {
    /// The languages under which the letters are likeliest. `None` if they are of none.
    pub(super) fn choose(letters: &[Sample], alphabet: Alphabet) -> Option<Self> {
        // How much likelier each letter is in the language than by the page's own counts.
        let ratios = |language: Language, step: usize| {
            let letters = letters.iter().step_by(step);
            Vec::from_iter(letters.map(|&(stem, letter, plain)| language.chance(stem, letter) / plain))
        };
        let gain = |ratios: &[f32], trust: f32| {
            ratios.iter().map(|ratio| (1.0 + trust * (ratio - 1.0)).log2()).sum::<f32>()
        };
        let first_round =
            |&language: &Language| (gain(&ratios(language, letters.len() / FIRST_ROUND + 1), 0.55), language);
        let mut ranked = Vec::from_iter(Language::written_in(alphabet).iter().map(first_round));
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let finalists = Vec::from_iter(ranked.iter().take(FINALISTS).map(|&(_, one)| (one, ratios(one, 1))));

        let (mut chosen, mut sums) = (Self { languages: Vec::new(), trust: 0.0 }, vec![0.0; letters.len()]);
        let mut most = LEAST_GAIN;
        loop {
            let (mut best, count) = (None, chosen.languages.len() as f32 + 1.0);
            for finalist @ (_, own) in &finalists {
                let means = Vec::from_iter(sums.iter().zip(own).map(|(sum, own)| (sum + own) / count));
                // Misread letters make a language seem less apt than it is.
                for (seeming, trust) in [(0.3, 0.5), (0.55, 0.9), (0.85, 0.97)] {
                    let gain = gain(&means, seeming);
                    if gain > most {
                        (best, most) = (Some((finalist, trust)), gain);
                    }
                }
            }
            let Some(((language, own), trust)) = best else {
                return (!chosen.languages.is_empty()).then_some(chosen);
            };
            chosen.languages.push(*language);
            sums.iter_mut().zip(own).for_each(|(sum, own)| *sum += own);
            (chosen.trust, most) = (trust, most + LEAST_GAIN + LEAST_GAIN_A_LETTER * letters.len() as f32);
        }
    }

    /// As [`Language::chance`].
    pub(super) fn chance(&self, stem: Stem, letter: char) -> f32 {
        self.languages.iter().map(|one| one.chance(stem, letter)).sum::<f32>() / self.languages.len() as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn count_languages(text: &str) -> usize {
        let letters = text.split(' ').flat_map(|word| {
            word.chars().scan(Stem::START, |stem, letter| {
                Some((std::mem::replace(stem, stem.then(letter)), letter, 0.04))
            })
        });
        Mixture::choose(&Vec::from_iter(letters), Alphabet::Latin)
            .map_or(0, |mixture| mixture.languages.len())
    }

    #[test]
    fn a_page_has_as_many_languages_as_its_words() {
        let english = "the weather was fine throughout the whole of their journey north";
        let hungarian = "az időjárás egész úton észak felé gyönyörű volt és mindenki örült";
        assert_eq!(count_languages("qxzj wvkq jjxq zzqv"), 0);
        assert_eq!([english, hungarian].map(count_languages), [1, 1]);
        assert_eq!(count_languages(&format!("{english} {hungarian}")), 2);
    }
}
