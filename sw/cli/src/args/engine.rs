use glyphwalk_gen::Hardware;
use glyphwalk_infer::{Engine, EngineError, SoftEngine};
use glyphwalk_model::Model;
use glyphwalk_sim::CoreEngine;

use super::ShapeArgs;

#[derive(clap::Args)]
pub struct EngineArg {
    /// What walks the trees: soft, verilator, rtl (rust-hdl's slow simulator), or serial:PORT (a board)
    #[arg(long, value_name = "E", default_value = "soft", value_parser = parse)]
    engine: Kind,
    #[command(flatten)]
    shape: ShapeArgs,
}

#[derive(Clone)]
enum Kind {
    Soft,
    Verilator,
    Rtl,
    Serial(String),
}

fn parse(text: &str) -> Result<Kind, &'static str> {
    match text {
        "soft" => Ok(Kind::Soft),
        "verilator" => Ok(Kind::Verilator),
        "rtl" => Ok(Kind::Rtl),
        _ => match text.strip_prefix("serial:") {
            Some(port) if !port.is_empty() => Ok(Kind::Serial(port.into())),
            _ => Err("the engines are soft, verilator, rtl and serial:PORT"),
        },
    }
}

impl EngineArg {
    pub fn open(&self, model: &Model) -> Result<Box<dyn Engine>, EngineError> {
        let mut hardware = self.shape.hardware();
        if hardware != Hardware::default() && matches!(self.engine, Kind::Soft | Kind::Serial(_)) {
            return Err(EngineError::new(
                "the Hardware options shape a simulated core: add --engine verilator",
            ));
        }
        // Confidences come from the totals.
        hardware.scores = model.is_quantized();
        let core = match &self.engine {
            Kind::Soft => return Ok(Box::new(SoftEngine::new(model))),
            Kind::Verilator => CoreEngine::verilator(model, &hardware),
            Kind::Rtl => CoreEngine::rtl(model, &hardware),
            Kind::Serial(port) => CoreEngine::serial(model, port),
        };
        Ok(Box::new(core.map_err(EngineError::new)?))
    }

    /// Whether several can be open at once, one for each thread.
    pub fn allows_many(&self) -> bool {
        !matches!(self.engine, Kind::Serial(_))
    }
}
