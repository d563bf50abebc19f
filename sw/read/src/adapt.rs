use glyphwalk_model::{Engine, EngineError, Grey, Model};
use glyphwalk_train::Progress;

use crate::{ReadError, ReadOptions};

/// The most pages that adaptation gains from. Spread them over a longer document.
pub const ADAPT_PAGES: usize = 8;

/// Retrains `model` on the pages' own surer glyphs.
pub fn adapt(
    _model: &Model,
    _pages: &mut dyn Iterator<Item = Grey>,
    _options: &ReadOptions,
    _open_engine: &dyn Fn(&Model) -> Result<Box<dyn Engine>, EngineError>,
    _progress: &dyn Progress,
) -> Result<Model, ReadError> {
    Err(ReadError::Unsuitable("adaptation is not supported yet".into()))
}
