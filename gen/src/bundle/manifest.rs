//! NAME.json: what a host needs to know of a core.

use std::fs;
use std::path::Path;

use glyphwalk_hdl::Sizes;
use glyphwalk_model::Model;
use serde::{Deserialize, Serialize};

use super::{about, read_text};
use crate::table::Table;
use crate::{Error, Hardware};

const VERSION: u32 = 1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Manifest {
    /// The version of this format.
    glyphwalk_core: u32,
    pub name: String,
    pub sizes: Sizes,
    pub checksum: u32,
    rule: u32,
    classes: Vec<String>,
}

impl Manifest {
    pub fn new(model: &Model, name: &str, sizes: Sizes, table: &Table) -> Self {
        let (checksum, classes) = (table.checksum(), model.classes().to_vec());
        Self { glyphwalk_core: VERSION, name: name.into(), sizes, checksum, rule: table.rule, classes }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a manifest holds only numbers and text") + "\n"
    }

    pub fn find(folder: &Path, name: Option<&str>) -> Result<Self, Error> {
        if let Some(name) = name {
            crate::name::check(name)?;
            return Self::read(&folder.join(format!("{name}.json")));
        }
        let mut names = Vec::new();
        for entry in fs::read_dir(folder).map_err(|error| about(folder, "cannot read", error))? {
            let file = entry?.file_name();
            names.extend(file.to_str().and_then(|file| file.strip_suffix("_nodes.hex")).map(str::to_owned));
        }
        names.retain(|name| crate::name::check(name).is_ok());
        names.sort();
        let fault = match &names[..] {
            [name] => return Self::find(folder, Some(name)),
            [] => "holds no NAME_nodes.hex; `glyphwalk gen` writes a core".into(),
            _ => format!("holds the cores {}; pick one with --name", names.join(", ")),
        };
        Err(Error::Invalid(format!("{} {fault}", folder.display())))
    }

    fn read(path: &Path) -> Result<Self, Error> {
        let invalid = |cause: String| Error::Invalid(format!("{}: {cause}", path.display()));
        let manifest: Self =
            serde_json::from_str(&read_text(path)?).map_err(|error| invalid(error.to_string()))?;
        if manifest.glyphwalk_core != VERSION {
            let found = manifest.glyphwalk_core;
            return Err(invalid(format!(
                "it has format version {found}, and this glyphwalk reads {VERSION}"
            )));
        }
        let Sizes { format, quorum, lanes, bus_width, slots, .. } = manifest.sizes;
        if !format.is_possible() || slots != Sizes::slots_for(format.trees) {
            return Err(invalid("no core has these sizes".into()));
        }
        let hardware = Hardware { name: manifest.name.clone(), lanes, bus_width, ..Hardware::default() };
        hardware.sizes_around(format, quorum).map_err(|error| invalid(error.to_string()))?;
        Ok(manifest)
    }
}
