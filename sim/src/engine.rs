use std::io::{Read, Write};

use glyphwalk_gen::internal::Table;
use glyphwalk_gen::{Bundle, Hardware, TableSize};
use glyphwalk_infer::{Engine, EngineError, Walks};
use glyphwalk_model::{FrameSize, Frames, Model};

use crate::Error;
use crate::link::{Link, await_checksum, load_table};
use crate::rtl::Rtl;
use crate::serial::{Serial, open_line};
use crate::verilator::{Build, Simulation};

/// An [`Engine`] whose walks are the generated core's.
pub struct CoreEngine {
    link: Box<dyn Link>,
    table: Table,
    frame: FrameSize,
    cycles: u64,
}

impl CoreEngine {
    /// Simulates the emitted Verilog in Verilator. The build is cached.
    pub fn verilator(model: &Model, hardware: &Hardware) -> Result<Self, Error> {
        let bundle = Bundle::core_only(model, hardware)?;
        let table = Table::pack(model, &bundle.sizes().format)?;
        let link = Simulation::start(&Build::new(&bundle, bundle.verilog()).executable()?, &bundle, &table)?;
        Self::simulated(model, Box::new(link), table, &bundle)
    }

    /// Simulates the circuit in rust-hdl, which needs no tool and is far slower.
    pub fn rtl(model: &Model, hardware: &Hardware) -> Result<Self, Error> {
        let bundle = Bundle::core_only(model, hardware)?;
        let table = Table::pack(model, &bundle.sizes().format)?;
        Self::simulated(model, Box::new(Rtl::new(bundle.sizes(), &table)), table, &bundle)
    }

    /// Drives a board over a serial port. A table in RAM is loaded; one in ROM must be the model's.
    pub fn serial(model: &Model, port: &str) -> Result<Self, Error> {
        // A model that no core can run is refused before the port is touched.
        TableSize::of(model)?;
        Self::over_line(model, port, open_line(port)?)
    }

    /// As [`CoreEngine::serial`], over any byte stream whose reads and writes time out. `name` is for messages.
    pub fn over_line(
        model: &Model,
        name: &str,
        line: impl Read + Write + Send + 'static,
    ) -> Result<Self, Error> {
        let (link, table) = Serial::open(name, Box::new(line), model)?;
        Ok(Self { link: Box::new(link), table, frame: model.frame(), cycles: 0 })
    }

    fn simulated(
        model: &Model,
        mut link: Box<dyn Link>,
        table: Table,
        bundle: &Bundle,
    ) -> Result<Self, Error> {
        if bundle.sizes().writable {
            load_table(&mut *link, &table.words, table.rule)?;
        } else if bundle.sizes().control {
            await_checksum(&mut *link)?;
        }
        Ok(Self { link, table, frame: model.frame(), cycles: 0 })
    }

    /// The simulated clock cycles of all batches so far, each from its first word in to its last word out.
    pub fn cycles(&self) -> u64 {
        self.cycles
    }
}

impl Engine for CoreEngine {
    fn walk(&mut self, frames: &Frames) -> Result<Walks, EngineError> {
        frames.require_size(self.frame)?;
        let results = self.link.stream(frames).map_err(EngineError::new)?;
        if let Some(trouble) = results.trouble {
            return Err(EngineError::new(trouble));
        }
        self.cycles += results.cycles;
        let (mut walks, mut leaves) = (Walks::with_capacity(frames.len(), results.words.len()), Vec::new());
        for result in results.iter() {
            let decided = self.table.decode(result, &mut leaves).map_err(EngineError::new)?;
            walks.push(decided, leaves.iter().copied());
        }
        Ok(walks)
    }
}
