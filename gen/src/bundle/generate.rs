//! From a model to every file of its core.

use std::collections::BTreeMap;

use glyphwalk_model::Model;

use super::manifest::Manifest;
use super::{Bundle, SIMULATION_TOP, datasheet, fusesoc, testbench, testbench_video};
use crate::design::Design;
use crate::text::hex_lines;
use crate::{Error, Hardware, backend};

impl Bundle {
    /// Generates every file of a model's core. The error says why the options cannot work for this model.
    pub fn new(model: &Model, hardware: &Hardware) -> Result<Self, Error> {
        Self::documented(model, hardware, &backend::design(model, hardware)?)
    }

    /// As [`Bundle::new`], and adds the model as C. A core with registers also gets a driver.
    pub fn with_c(model: &Model, hardware: &Hardware) -> Result<Self, Error> {
        let design = backend::design(model, hardware)?;
        let files = crate::c::files(model, hardware, &design)?;
        let mut bundle = Self::documented(model, hardware, &design)?;
        bundle.extend(files);
        Ok(bundle)
    }

    /// Adds `NAME_samples.hex`, whose text [`list_rows`](crate::list_rows) or [`list_frames`](crate::list_frames) gives.
    #[doc(hidden)]
    pub fn add_samples(&mut self, listing: String) {
        self.extend([("_samples.hex", listing)]);
    }

    fn documented(model: &Model, hardware: &Hardware, design: &Design) -> Result<Self, Error> {
        let mut bundle = Self::assemble(model, hardware, design);
        bundle.add(".md", datasheet::write(model, &hardware.name, design));
        bundle.add(".core", fusesoc::write(&bundle));
        bundle.extend(match design.video {
            Some(video) => testbench_video::write(model, &bundle, video)?,
            None => testbench::write(model, &bundle)?,
        });
        Ok(bundle)
    }

    /// Only what simulation and synthesis read, which is quicker to make.
    #[doc(hidden)]
    pub fn core_only(model: &Model, hardware: &Hardware) -> Result<Self, Error> {
        Ok(Self::assemble(model, hardware, &backend::design(model, hardware)?))
    }

    fn assemble(model: &Model, hardware: &Hardware, design: &Design) -> Self {
        let mut bundle = Self { manifest: Manifest::new(model, hardware, design), files: BTreeMap::new() };
        design.files.iter().for_each(|(suffix, text)| bundle.add(suffix, text.clone()));
        design.simulation_top.iter().for_each(|(_, text)| bundle.add(SIMULATION_TOP, text.clone()));
        for (part, words) in design.table.iter().flat_map(|(_, table)| table.by_part()) {
            bundle.add(part.suffix, hex_lines(words, part.bits));
        }
        bundle.extend([(".v", design.verilog.clone())]);
        bundle
    }

    /// Adds files, and lists them in `NAME.json`.
    pub(super) fn extend(&mut self, files: impl IntoIterator<Item = (&'static str, String)>) {
        files.into_iter().for_each(|(suffix, text)| self.add(suffix, text));
        self.manifest.written = self.suffixes();
        self.add(".json", self.manifest.to_json());
    }
}
