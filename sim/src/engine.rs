use std::io::{Read, Write};

use glyphwalk_gen::{Bundle, Codec, Hardware, TableSize};
use glyphwalk_infer::{Engine, EngineError, Walks};
use glyphwalk_model::{FrameSize, Frames, Model};

use crate::Error;
use crate::link::{Link, prepare};
use crate::rtl::Rtl;
use crate::serial::{Serial, open_line};
use crate::verilator::{Build, Conditions, Simulation};

/// An [`Engine`] whose walks are the generated core's. A self-contained core gives answers in place of leaves.
pub struct CoreEngine {
    link: Box<dyn Link>,
    pub(crate) codec: Codec,
    frame: FrameSize,
    cycles: u64,
}

impl CoreEngine {
    /// Simulates the emitted Verilog in Verilator. The build is cached.
    pub fn verilator(model: &Model, hardware: &Hardware) -> Result<Self, Error> {
        let bundle = Bundle::core_only(model, hardware)?;
        let codec = Codec::new(model, &bundle)?;
        let link = Simulation::start(
            &Build::new(&bundle, None).executable()?,
            &bundle,
            &codec.interface,
            Conditions::default(),
        )?;
        Self::simulated(model, Box::new(link), codec)
    }

    /// Simulates a walker's circuit in rust-hdl, which needs no tool and is far slower.
    pub fn rtl(model: &Model, hardware: &Hardware) -> Result<Self, Error> {
        let bundle = Bundle::core_only(model, hardware)?;
        let codec = Codec::new(model, &bundle)?;
        Self::simulated(model, Box::new(Rtl::new(model, &bundle, &codec)?), codec)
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
        let (link, codec) = Serial::open(name, Box::new(line), model)?;
        Ok(Self { link: Box::new(link), codec, frame: model.frame(), cycles: 0 })
    }

    fn simulated(model: &Model, mut link: Box<dyn Link>, codec: Codec) -> Result<Self, Error> {
        prepare(&mut *link, &codec)?;
        Ok(Self { link, codec, frame: model.frame(), cycles: 0 })
    }

    /// The simulated clock cycles of all batches so far, each from its first word in to its last word out.
    pub fn cycles(&self) -> u64 {
        self.cycles
    }

    /// Runs samples that the codec has laid out.
    pub(crate) fn run(&mut self, input: &[u8]) -> Result<Walks, Error> {
        let output = self.link.stream(input)?;
        if let Some(trouble) = output.trouble {
            return Err(Error::Core(trouble.into()));
        }
        self.cycles += output.cycles;
        let (mut walks, mut leaves) =
            (Walks::with_capacity(output.ends.len(), output.words.len()), Vec::new());
        for result in output.iter() {
            if self.codec.interface.is_self_contained() {
                walks.push_answer(self.codec.read_answer(result).map_err(Error::Core)?);
            } else {
                let decided = self.codec.read_leaves(result, &mut leaves).map_err(Error::Core)?;
                walks.push(decided, leaves.iter().copied());
            }
        }
        Ok(walks)
    }
}

impl Engine for CoreEngine {
    fn walk(&mut self, frames: &Frames) -> Result<Walks, EngineError> {
        frames.require_size(self.frame)?;
        let input = self.codec.input_of_frames(frames).map_err(EngineError::new)?;
        self.run(&input).map_err(EngineError::new)
    }
}
