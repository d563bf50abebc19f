use glyphwalk_model::{Engine, EngineError, Model, SoftEngine};

#[derive(clap::Args)]
pub struct EngineArg {
    /// What walks the trees
    #[arg(long, value_name = "E", default_value = "soft", value_parser = ["soft"])]
    engine: String,
}

impl EngineArg {
    pub fn open(&self, model: &Model) -> Result<Box<dyn Engine>, EngineError> {
        Ok(Box::new(SoftEngine::new(model)))
    }

    /// Whether several can be open at once, one for each thread.
    pub fn allows_many(&self) -> bool {
        true
    }
}
