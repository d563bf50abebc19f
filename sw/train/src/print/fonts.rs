use glyphwalk_model::{Frames, Input, Model};

use super::framed::{FramedFont, FramedGlyph};
use super::restyle::{Faces, MILD_EVERY, Styles, commonness};
use super::{FRAME, ascii, grow_model, miscuts, print_classes, specks};
use crate::defects::DefectModel;
use crate::design::{Growth, Method, Samples};
use crate::{Font, Progress, Random, Silent, TrainError, stream};
use glyphwalk_model::print::shape_of;

/// The print that a model is to read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quality {
    /// These fonts, printed and scanned well.
    Office,
    /// These fonts, in any condition.
    Worn,
    /// Machines whose type only resembles these fonts. Common characters get more samples than rare
    /// ones, bitmap fonts are printed with pins and thermal heads too, and the trees are tuned for the vote.
    Unknown,
}

impl std::str::FromStr for Quality {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, &'static str> {
        match name {
            "office" => Ok(Self::Office),
            "worn" => Ok(Self::Worn),
            "unknown" => Ok(Self::Unknown),
            _ => Err("the qualities are office, worn and unknown"),
        }
    }
}

impl Quality {
    #[doc(hidden)]
    pub fn defects(self) -> DefectModel {
        match self {
            Self::Office => DefectModel::office(),
            Self::Worn => DefectModel::worn(),
            Self::Unknown => DefectModel::unknown_machine(),
        }
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FontTraining {
    pub growth: Growth,
    pub method: Method,
    /// Those that no font draws are left out. A blank among them is the class of specks.
    pub symbols: Vec<char>,
    pub defects: DefectModel,
    /// Whether to vary shapes and frequencies as [`Quality::Unknown`] says.
    pub restyle: bool,
    pub samples_per_class: usize,
}

impl Default for FontTraining {
    fn default() -> Self {
        Self {
            growth: Growth::default(),
            method: Method::Sampled,
            symbols: ascii(),
            defects: DefectModel::worn(),
            restyle: false,
            samples_per_class: 5000,
        }
    }
}

/// Those of the symbols that some font draws, and the blank if it is among them.
pub(crate) fn drawn_symbols(fonts: &[Font], symbols: &[char]) -> Result<Vec<char>, TrainError> {
    let is_drawn = |&symbol: &char| symbol == ' ' || fonts.iter().any(|font| font.has(symbol));
    let symbols: Vec<char> = symbols.iter().copied().filter(is_drawn).collect();
    if symbols.iter().all(|&symbol| symbol == ' ') {
        return Err(TrainError::Input("the fonts draw none of the characters".into()));
    }
    Ok(symbols)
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
    let framed: Vec<FramedFont> = fonts.iter().map(|font| FramedFont::new(font, symbols)).collect();
    print_classes(symbols, progress, |symbol, samples| {
        let mut random = stream(seed, &[symbol.into()]);
        if symbol == ' ' {
            return (0..per_class).for_each(|_| specks::print(&mut random, &mut samples.frames));
        }
        let glyphs: Vec<FramedGlyph> = framed.iter().filter_map(|font| font.glyph(symbol)).collect();
        for glyph in glyphs.iter().cycle().take(per_class) {
            glyph.print(&defects.draw(&mut random), &mut random, &mut samples.frames);
        }
    })
}

/// `count` frames of the model's characters in turn, at office quality; none if the font draws none of them.
pub fn office_glyphs(model: &Model, font: &Font, count: usize, seed: u64) -> Result<Frames, TrainError> {
    if !matches!(model.input(), Input::Print(_)) || model.frame() != FRAME {
        return Err(TrainError::Input("--font needs a model that was trained on fonts or pages".into()));
    }
    let symbols = model.classes().iter().filter_map(|class| class.parse::<char>().ok());
    let symbols = Vec::from_iter(symbols.filter(|&symbol| !symbol.is_whitespace() && font.has(symbol)));
    let each = count.div_ceil(symbols.len().max(1));
    // Training draws from the same streams, so another seed keeps these glyphs unseen.
    let printed =
        font_samples(std::slice::from_ref(font), &symbols, each, &DefectModel::office(), !seed, &Silent)
            .frames;
    let mut frames = Frames::new(FRAME);
    for index in 0..count.min(printed.len()) {
        frames.push(printed.get(index % symbols.len() * each + index / symbols.len()));
    }
    Ok(frames)
}

/// Adds `count` frames of the symbol in all its styles, or none if no font draws it.
pub(super) fn print_restyled(
    faces: &Faces,
    symbol: char,
    count: usize,
    defects: &DefectModel,
    random: &mut Random,
    frames: &mut Frames,
) {
    if symbol == ' ' {
        miscuts::print(faces, count, defects, random, frames);
    } else if let Some(styles) = Styles::gather(faces, symbol) {
        (0..count).for_each(|place| styles.print(defects, place % MILD_EVERY == 0, random, frames));
    }
}

pub fn train_fonts(
    fonts: &[Font],
    training: &FontTraining,
    progress: &dyn Progress,
) -> Result<Model, TrainError> {
    let FontTraining { growth, defects, samples_per_class, .. } = training;
    let symbols = drawn_symbols(fonts, &training.symbols)?;
    let samples = if training.restyle {
        let faces = Faces::new(fonts, &symbols);
        print_classes(&symbols, progress, |symbol, samples| {
            if shape_of(symbol, &symbols) != symbol {
                return;
            }
            let count = (*samples_per_class as f32 * commonness(symbol)).ceil() as usize;
            let count = count.next_multiple_of(MILD_EVERY);
            print_restyled(
                &faces,
                symbol,
                count,
                defects,
                &mut stream(growth.seed, &[symbol.into()]),
                &mut samples.frames,
            );
        })
    } else {
        font_samples(fonts, &symbols, *samples_per_class, defects, growth.seed, progress)
    };
    grow_model(&samples, &symbols, growth, &training.method, training.restyle, progress)
}
