use std::str::FromStr;

use crate::error::invalid;
use crate::{Engine, EngineError, Error, Hardware, Model, SoftEngine};

/// What walks the trees. All but software need the feature `simulate`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum EngineKind {
    /// Software.
    #[default]
    Soft,
    /// The emitted Verilog, in Verilator.
    Verilator,
    /// A walker's circuit in rust-hdl's simulator, which needs no tool and is slow.
    Rtl,
    /// A board on this serial port.
    Serial(String),
}

impl FromStr for EngineKind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match (text, text.strip_prefix("serial:")) {
            ("soft", _) => Ok(Self::Soft),
            ("verilator", _) => Ok(Self::Verilator),
            ("rtl", _) => Ok(Self::Rtl),
            (_, Some(port)) if !port.is_empty() => Ok(Self::Serial(port.into())),
            _ => Err(invalid("the engines are soft, verilator, rtl and serial:PORT")),
        }
    }
}

/// Which [`Engine`] a job opens for its model. The default is software.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct EngineOptions {
    /// What walks the trees.
    pub kind: EngineKind,
    /// The shape of a simulated core.
    pub hardware: Hardware,
}

impl EngineOptions {
    /// Starts the engine. A simulator is built first, unless its build is in the cache.
    pub fn open(&self, model: &Model) -> Result<Box<dyn Engine>, EngineError> {
        match self.kind {
            EngineKind::Soft | EngineKind::Serial(_) if self.hardware != Hardware::default() => {
                Err(EngineError::new("the Hardware options shape a simulated core: add --engine verilator"))
            }
            EngineKind::Soft => Ok(Box::new(SoftEngine::new(model))),
            #[cfg(feature = "simulate")]
            _ => Ok(Box::new(self.open_core(model).map_err(EngineError::new)?)),
            #[cfg(not(feature = "simulate"))]
            _ => Err(EngineError::new("this engine needs glyphwalk's feature `simulate`")),
        }
    }

    #[cfg(feature = "simulate")]
    fn open_core(&self, model: &Model) -> Result<crate::CoreEngine, crate::SimulationError> {
        let mut hardware = self.hardware.clone();
        // Confidences come from the totals.
        hardware.scores = model.is_quantized();
        match &self.kind {
            EngineKind::Serial(port) => crate::CoreEngine::serial(model, port),
            EngineKind::Rtl => crate::CoreEngine::rtl(model, &hardware),
            _ => crate::CoreEngine::verilator(model, &hardware),
        }
    }
}
