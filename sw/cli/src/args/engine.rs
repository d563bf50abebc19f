use glyphwalk_library::{EngineKind, EngineOptions};

use super::ShapeArgs;

#[derive(clap::Args)]
pub struct EngineArg {
    /// What walks the trees: soft, verilator, rtl (rust-hdl's slow simulator), or serial:PORT (a board) [default: soft]
    #[arg(long, value_name = "E")]
    engine: Option<EngineKind>,
    #[command(flatten)]
    shape: ShapeArgs,
}

impl EngineArg {
    pub fn options(&self) -> EngineOptions {
        let mut options = EngineOptions::default();
        (options.kind, options.hardware) = (self.engine.clone().unwrap_or_default(), self.shape.hardware());
        options
    }
}
