use glyphwalk_model::{ClassId, Decision, Input, Model, TwoStage};
use rayon::prelude::*;

use super::typecase::{Sort, Typecase};
use super::{FRAME, REGISTRATION, TrainError, ascii};
use crate::defects::DefectModel;
use crate::design::{Growth, Independent, Samples, grow_independent, grow_sampled};
use crate::{Font, Progress, stream};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Method {
    Sampled,
    Independent(Independent),
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FontTraining {
    pub growth: Growth,
    pub method: Method,
    /// Those that no font draws are left out.
    pub symbols: Vec<char>,
    pub defects: DefectModel,
    pub samples_per_class: usize,
}

impl Default for FontTraining {
    fn default() -> Self {
        Self {
            growth: Growth::default(),
            method: Method::Sampled,
            symbols: ascii(),
            defects: DefectModel::worn(),
            samples_per_class: 5000,
        }
    }
}

/// Degraded frames of each symbol, from the fonts that draw it in turn. A label is an index into `symbols`.
pub fn font_samples(
    fonts: &[Font],
    symbols: &[char],
    per_class: usize,
    defects: &DefectModel,
    seed: u64,
    progress: &dyn Progress,
) -> Samples {
    progress.begin("printing samples", symbols.len() as u64);
    let cases: Vec<Typecase> = fonts.iter().map(|font| Typecase::new(font, symbols)).collect();
    let print_class = |(class, &symbol): (usize, &char)| {
        let sorts: Vec<Sort> = cases.iter().filter_map(|case| case.sort(symbol)).collect();
        let (mut samples, mut random) = (Samples::new(FRAME), stream(seed, &[symbol.into()]));
        for sort in sorts.iter().cycle().take(per_class) {
            sort.print(&defects.draw(&mut random), &mut random, &mut samples.frames);
            samples.labels.push(class as ClassId);
        }
        progress.advance(1);
        samples
    };
    let mut all = Samples::new(FRAME);
    symbols
        .par_iter()
        .enumerate()
        .map(print_class)
        .collect::<Vec<_>>()
        .into_iter()
        .for_each(|class| all.append(&class));
    all
}

pub fn train_fonts(
    fonts: &[Font],
    training: &FontTraining,
    progress: &dyn Progress,
) -> Result<Model, TrainError> {
    let drawn = |symbol: &char| fonts.iter().any(|font| font.has(*symbol));
    let symbols: Vec<char> = training.symbols.iter().copied().filter(drawn).collect();
    if symbols.is_empty() {
        return Err(TrainError::Input("the fonts draw none of the characters".into()));
    }
    let FontTraining { growth, defects, samples_per_class, .. } = training;
    let samples = font_samples(fonts, &symbols, *samples_per_class, defects, growth.seed, progress);
    let trees = match &training.method {
        Method::Sampled => grow_sampled(&samples, growth, progress),
        Method::Independent(settings) => {
            grow_independent(&samples, growth, settings, progress).into_iter().map(|(tree, _)| tree).collect()
        }
    };
    let decision = Decision::TwoStage(TwoStage::standard(trees.len(), symbols.len()));
    let classes = symbols.iter().map(char::to_string).collect();
    Ok(Model::new(FRAME, classes, trees, Input::Print(REGISTRATION), decision)?)
}
