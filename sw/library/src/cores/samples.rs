use glyphwalk_gen::{Painter, Samples as Batch, Video};

use crate::error::{invalid, require};
use crate::{Error, Grey, Model, Progress};

const USUAL_COUNT: usize = 10_000;
/// A large model gets fewer samples, so that it is simulated in seconds: no more bits than this, nor walks.
const USUAL_BITS: usize = 1 << 25;
const USUAL_WALKS: usize = 100_000;
const LEAST_COUNT: usize = 30;
/// The limits on one run's made-up samples.
const MOST_COUNT: usize = 10_000_000;
const MOST_CELLS: usize = 200_000;
const MOST_BITS: usize = 1 << 34;

/// What is sent through a core. Where a count is `None` it is 10,000, or fewer for a large model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Samples {
    /// So many are made from the model's trees. This is the default.
    MadeUp(Option<usize>),
    /// A table of feature values, row after row. NaN is a missing value.
    Rows(Vec<f64>),
    /// Those of sets, of pages, and of folders of pages. A video core takes the pictures whole.
    #[cfg(feature = "read")]
    Files(Vec<std::path::PathBuf>),
    /// So many of the model's characters are printed in this font, at office quality.
    #[cfg(feature = "train")]
    Font(std::path::PathBuf, Option<usize>),
}

impl Default for Samples {
    fn default() -> Self {
        Self::MadeUp(None)
    }
}

/// Samples with a few words on what they are, or how many to make up.
pub(super) enum Gathered {
    Given(Batch<'static>, String),
    Count(usize),
}

impl Samples {
    #[cfg_attr(not(feature = "train"), expect(unused_variables, reason = "fonts and files use them"))]
    pub(super) fn gather(
        &self,
        model: &Model,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Gathered, Error> {
        #[cfg(feature = "read")]
        let of_frames = |frames: crate::Frames, source: String| -> Result<Gathered, Error> {
            require(!frames.is_empty(), format_args!("there is no glyph of the model's in {source}"))?;
            Ok(Gathered::Given(Batch::from_frames(model, std::borrow::Cow::Owned(frames))?, source))
        };
        match self {
            Self::MadeUp(asked) => count(*asked, model).map(Gathered::Count),
            Self::Rows(values) => {
                Ok(Gathered::Given(Batch::from_values(model, values)?, "the given rows".into()))
            }
            #[cfg(feature = "read")]
            Self::Files(paths) => {
                let names = Vec::from_iter(paths.iter().map(|path| path.display().to_string()));
                of_frames(crate::inputs::frames_of(paths, model, progress)?, names.join(", "))
            }
            #[cfg(feature = "train")]
            Self::Font(path, asked) => {
                let (font, count) = (crate::Font::load(path)?, count(*asked, model)?);
                let frames = glyphwalk_train::print::office_glyphs(model, &font, count, seed)?;
                of_frames(frames, format!("office-quality print in {}", path.display()))
            }
        }
    }

    /// For a video core: the pictures that are given, with a few words on what they are, or else none.
    pub(super) fn given_pictures(&self) -> Result<Option<(Vec<Grey>, String)>, Error> {
        match self {
            Self::MadeUp(_) => Ok(None),
            #[cfg(feature = "read")]
            Self::Files(paths) => {
                let names = Vec::from_iter(paths.iter().map(|path| path.display().to_string())).join(", ");
                let pictures = crate::inputs::pictures_of(paths)?;
                require(!pictures.is_empty(), format_args!("there is no picture in {names}"))?;
                Ok(Some((pictures, names)))
            }
            _ => Err(invalid("a video core takes pictures: name their files, or none for made-up ones")),
        }
    }

    /// A picture of noise, which is the most work, and then pictures that reach every leaf and hold random cells.
    pub(super) fn made_up_pictures(
        &self,
        model: &Model,
        video: Video,
        seed: u64,
    ) -> Result<Vec<Grey>, Error> {
        let cells = count(if let &Self::MadeUp(asked) = self { asked } else { None }, model)?;
        require(
            cells <= MOST_CELLS,
            format_args!("at most {MOST_CELLS} cells can be made for a video core"),
        )?;
        let mut painter = Painter::new(model, seed)?;
        Ok([vec![painter.noise(video.picture)], painter.covering(model, video.picture, video.grid, cells)]
            .concat())
    }
}

fn count(asked: Option<usize>, model: &Model) -> Result<usize, Error> {
    // A row is held as a 64-bit code for each feature.
    let bits = model.integer().map_or(model.frame().bits(), |integer| 64 * integer.features.len());
    let usual = USUAL_COUNT.min(USUAL_BITS / bits).min(USUAL_WALKS / model.trees().len().max(1));
    let (count, most) = (asked.unwrap_or(usual.max(LEAST_COUNT)), MOST_COUNT.min(MOST_BITS / bits));
    require(count > 0, "make up at least 1 sample")?;
    require(count <= most, format_args!("at most {most} samples can be made for this model"))?;
    Ok(count)
}
