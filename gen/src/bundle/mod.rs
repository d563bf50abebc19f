//! The files that make up a core.

mod datasheet;
mod fusesoc;
mod generate;
mod manifest;
mod read;
mod retarget;
mod testbench;
mod testbench_video;
mod vhdl;
mod write;

use std::collections::{BTreeMap, BTreeSet};

use glyphwalk_hdl::{RowSizes, Sizes};
use glyphwalk_model::Model;

use crate::{Codec, Error, Interface, TableFormat, Video};
use manifest::Manifest;

/// The file of the module that drives a core's bus in simulation.
const SIMULATION_TOP: &str = "_tb_host.v";

/// A core's Verilog, its table, its datasheet and its testbench.
#[derive(Clone, Debug)]
pub struct Bundle {
    manifest: Manifest,
    files: BTreeMap<String, String>,
}

impl Bundle {
    fn add(&mut self, suffix: &str, text: String) {
        self.files.insert(format!("{}{suffix}", self.name()), text);
    }

    /// The file whose name is `NAME` and this suffix, or nothing.
    #[doc(hidden)]
    pub fn text(&self, suffix: &str) -> &str {
        self.files.get(&format!("{}{suffix}", self.name())).map_or("", String::as_str)
    }

    /// What follows `NAME` in each file's name.
    fn suffixes(&self) -> BTreeSet<String> {
        self.files.keys().map(|file| &file[self.name().len()..]).chain([".json"]).map(str::to_owned).collect()
    }

    /// The name of the core's module, and the start of each file's.
    pub fn name(&self) -> &str {
        &self.manifest.name
    }

    /// Each file's name and text.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.files.iter().map(|(name, text)| (name.as_str(), text.as_str()))
    }

    /// The text of `NAME.v`.
    pub fn verilog(&self) -> &str {
        self.text(".v")
    }

    /// The table's nodes, as `$readmemh` reads them. It is empty for an unrolled core, which has no table.
    pub fn table_hex(&self) -> &str {
        self.text("_nodes.hex")
    }
}

/// What simulation and synthesis need.
#[doc(hidden)]
impl Bundle {
    pub fn interface(&self) -> &Interface {
        &self.manifest.interface
    }

    /// If the core takes whole pictures.
    pub fn video(&self) -> Option<Video> {
        self.manifest.video
    }

    /// This bundle with the interface of the module `NAME`, which may give a wrapper more than that passes on.
    pub fn seen_at_core(&self) -> Self {
        let mut bundle = self.clone();
        bundle.manifest.interface = self.manifest.core_interface();
        bundle
    }

    /// The module that a user instantiates.
    pub fn top(&self) -> &str {
        self.manifest.top.as_deref().unwrap_or(self.name())
    }

    /// The name and the text of each file of the design that ends in `extension`, such as `.v`.
    pub fn sources(&self, extension: &str) -> Vec<(String, &str)> {
        let suffixes = self.manifest.sources().into_iter().filter(|suffix| suffix.ends_with(extension));
        suffixes.map(|suffix| (format!("{}{suffix}", self.name()), self.text(suffix))).collect()
    }

    /// If the core stands behind a bus: the name and the Verilog of a module with stream ports that drives it.
    pub fn simulation_top(&self) -> Option<(&str, &str)> {
        Some((self.manifest.simulation_top.as_deref()?, self.text(SIMULATION_TOP)))
    }

    /// The checksum of the table that the core was generated with.
    pub fn checksum(&self) -> u32 {
        self.manifest.checksum
    }

    pub fn pixel_sizes(&self) -> Option<&Sizes> {
        match &self.manifest.table {
            Some(TableFormat::PixelWalker(sizes)) => Some(sizes),
            _ => None,
        }
    }

    pub fn row_sizes(&self) -> Option<&RowSizes> {
        match &self.manifest.table {
            Some(TableFormat::RowWalker(sizes)) => Some(sizes),
            _ => None,
        }
    }

    pub fn table_format(&self) -> Option<&TableFormat> {
        self.manifest.table.as_ref()
    }

    pub fn check_inputs(&self, model: &Model) -> Result<(), Error> {
        self.manifest.check_inputs(model)
    }
}

impl Codec {
    /// It is an error if the bundle's core cannot run the model.
    pub fn new(model: &Model, bundle: &Bundle) -> Result<Self, Error> {
        if bundle.video().is_some() {
            return Err(Error::Invalid(
                "a video core takes whole pictures; `read --cell` gives it one".into(),
            ));
        }
        bundle.check_inputs(model)?;
        Self::for_core(model, bundle.interface().clone(), bundle.table_format())
    }
}
