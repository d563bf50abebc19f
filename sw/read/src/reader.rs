use glyphwalk_model::{Engine, EngineError, Grey, Model};

use crate::PageText;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReadError {
    #[error("{0}")]
    Unsuitable(String),
    #[error(transparent)]
    Engine(#[from] EngineError),
}

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The only characters to decide among.
    pub charset: Option<String>,
    pub no_context: bool,
}

/// Reads pages with one model. Threads may share it, each with its own engine.
pub struct Reader<'m>(std::marker::PhantomData<&'m Model>);

impl<'m> Reader<'m> {
    pub fn new(_model: &'m Model, _options: &ReadOptions) -> Result<Self, ReadError> {
        Err(ReadError::Unsuitable("reading pages is not supported yet".into()))
    }

    pub fn read(&self, _page: &Grey, _engine: &mut dyn Engine) -> Result<PageText, ReadError> {
        unreachable!()
    }

    /// As [`Reader::read`], with a named picture of each stage.
    pub fn read_with_pictures(
        &self,
        _page: &Grey,
        _engine: &mut dyn Engine,
    ) -> Result<(PageText, Vec<(&'static str, image::RgbImage)>), ReadError> {
        unreachable!()
    }
}
