use std::collections::BTreeSet;
use std::fs;

use glyphwalk_data::text_file;
use glyphwalk_model::print::FRAME;
use glyphwalk_train::design::Method;
use glyphwalk_train::preclassifier::{Typefaces, train_on_typefaces};
use glyphwalk_train::print::{FontTraining, frequencies, train_fonts};
use glyphwalk_train::screen::{ScreenTraining, train_screen};
use glyphwalk_train::{Typewriter, shapes};

use super::{Design, TrainOptions};
use crate::error::invalid;
use crate::{DEFAULT_SEED, Error, Font, FrameSize, Grey, Model, Progress, Quality};

/// The independent method keeps only each pixel's mean, which so many samples of a character settle.
const INDEPENDENT_GLYPHS: usize = 500;

pub(super) fn train(fonts: &[Font], options: &TrainOptions, progress: &dyn Progress) -> Result<Model, Error> {
    let model = match options.cell {
        Some(cell) => of_screen(fonts, cell, options, progress),
        None => of_print(fonts, options, progress),
    };
    let names = Vec::from_iter(BTreeSet::from_iter(fonts.iter().map(Font::name)));
    Ok(model?.with_origin(format!("trained on fonts: {}", names.join(", "))))
}

fn of_screen(
    fonts: &[Font],
    cell: FrameSize,
    options: &TrainOptions,
    progress: &dyn Progress,
) -> Result<Model, Error> {
    let mut training = ScreenTraining::new(cell);
    training.symbols = options.charset.as_ref().map(|_| options.symbols());
    training.captures = options.glyphs.unwrap_or(training.captures);
    training.growth = options.growth(training.growth, cell, 0)?;
    Ok(train_screen(fonts, &training, progress)?)
}

fn of_print(fonts: &[Font], options: &TrainOptions, progress: &dyn Progress) -> Result<Model, Error> {
    let mut training = settings(fonts, options, progress)?;
    let FontTraining { symbols, defects, .. } = &training;
    let model = match options.method {
        Design::Preclassifier => {
            let typefaces = Typefaces::new(fonts, symbols, *defects)?;
            train_on_typefaces(&typefaces, &options.preclassifier(FRAME, symbols.len())?, progress)
        }
        Design::Shapes => shapes::train_on_fonts(fonts, symbols, defects, &options.shapes()?, progress),
        _ => {
            training.growth = options.growth(training.growth, FRAME, symbols.len())?;
            train_fonts(fonts, &training, progress)
        }
    };
    Ok(model?)
}

/// All but the growth.
fn settings(fonts: &[Font], options: &TrainOptions, progress: &dyn Progress) -> Result<FontTraining, Error> {
    let mut training = FontTraining::default();
    let lacking: Vec<char>;
    (training.symbols, lacking) =
        options.symbols().into_iter().partition(|&symbol| fonts.iter().any(|font| font.has(symbol)));
    if !lacking.is_empty() {
        let lacking = String::from_iter(lacking);
        progress.warn(&format!("no font draws these characters, so they are left out: {lacking}"));
    }
    if options.specks || options.charset.is_none() {
        training.symbols.insert(0, ' ');
    }
    if let Some(quality) = options.quality {
        (training.defects, training.restyle) = (quality.defects(), quality == Quality::Unknown);
    }
    options.defects.iter().for_each(|defect| defect.apply(&mut training.defects));
    training.method = options.design();
    if let Method::Independent(design) = &mut training.method {
        training.samples_per_class = INDEPENDENT_GLYPHS;
        if let Some(path) = &options.priors {
            let text = fs::read(path)
                .map_err(|error| error.to_string())
                .and_then(|bytes| text_file::decode(&bytes))
                .map(|text| text_file::in_columns(&text_file::plain(&text)));
            let text = text.map_err(|cause| invalid(format!("{}: {cause}", path.display())))?;
            design.priors = Some(frequencies(&training.symbols, &text));
        }
    }
    training.samples_per_class = options.glyphs.unwrap_or(training.samples_per_class);
    Ok(training)
}

/// A synthetic scan of `text`, a little askew, from a typewriter with this font and a tired ribbon.
pub fn typed_page(font: &Font, text: &str) -> Grey {
    let mut typewriter = Typewriter::new(font.clone(), DEFAULT_SEED);
    // Set by eye.
    (typewriter.skew, typewriter.grain) = (0.8, 14);
    (typewriter.defects.wear.fade, typewriter.defects.wear.patches) = (0.35, 0.35);
    typewriter.type_page(text, DEFAULT_SEED)
}
