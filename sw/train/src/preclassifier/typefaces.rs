use glyphwalk_model::ClassId;
use glyphwalk_model::preclassifier::Preclassifier;

use crate::defects::DefectModel;
use crate::design::Samples;
use crate::print::{drawn_symbols, font_samples};
use crate::{Font, Silent, TrainError};

/// Samples for one purpose are independent of those for another, under any seed.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Purpose {
    Growing,
    Populating,
    Testing,
}

/// Every pair of a typeface and a symbol that it draws, numbered typeface by typeface. A
/// preclassifier has a template for each pair, in this order.
pub struct Typefaces<'f> {
    fonts: &'f [Font],
    defects: DefectModel,
    pub(super) symbols: Vec<char>,
    /// Indices into `fonts` and `symbols`.
    pub(super) pairs: Vec<(usize, ClassId)>,
}

impl<'f> Typefaces<'f> {
    /// A blank among the symbols is the class of specks, and counts as the first typeface's.
    pub fn new(fonts: &'f [Font], symbols: &[char], defects: DefectModel) -> Result<Self, TrainError> {
        let draws =
            |font: usize, symbol: char| if symbol == ' ' { font == 0 } else { fonts[font].has(symbol) };
        let symbols = drawn_symbols(fonts, symbols)?;
        let all = (0..fonts.len()).flat_map(|font| (0..symbols.len()).map(move |class| (font, class)));
        let drawn = all.filter(|&(font, class)| draws(font, symbols[class]));
        let pairs: Vec<_> = drawn.map(|(font, class)| (font, class as ClassId)).collect();
        if pairs.len() > Preclassifier::MAX_TEMPLATES {
            let (count, most) = (pairs.len(), Preclassifier::MAX_TEMPLATES);
            return Err(TrainError::Input(format!(
                "{count} pairs of font and character pass the limit of {most}"
            )));
        }
        Ok(Self { fonts, defects, symbols, pairs })
    }

    pub fn pairs(&self) -> usize {
        self.pairs.len()
    }

    /// `per_pair` degraded frames of each pair, labelled with its number, a few megabytes at a time.
    pub fn batches(&self, per_pair: usize, seed: u64, purpose: Purpose) -> impl Iterator<Item = Samples> {
        const BATCH: usize = 200_000;
        let mut random = crate::stream(seed, &[purpose as u64]);
        let mut first = 0;
        self.pairs.chunk_by(|a, b| a.0 == b.0).flat_map(move |pairs| {
            let font = std::slice::from_ref(&self.fonts[pairs[0].0]);
            let symbols: Vec<char> =
                pairs.iter().map(|&(_, class)| self.symbols[usize::from(class)]).collect();
            let (step, offset, seed) =
                (BATCH.div_ceil(pairs.len()), first, rand::Rng::random::<u64>(&mut random));
            first += pairs.len() as ClassId;
            (0..per_pair).step_by(step).map(move |done| {
                let count = step.min(per_pair - done);
                let mut samples =
                    font_samples(font, &symbols, count, &self.defects, seed ^ done as u64, &Silent);
                samples.labels.iter_mut().for_each(|label| *label += offset);
                samples
            })
        })
    }
}
