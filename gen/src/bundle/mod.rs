//! The files that make up a core.

mod datasheet;
mod manifest;
mod testbench;

use std::collections::BTreeMap;
use std::fmt::{Display, Write};
use std::path::Path;
use std::{fs, io};

use glyphwalk_files::write_atomically;
use glyphwalk_hdl::Sizes;
use glyphwalk_model::Model;

use crate::table::Table;
use crate::{Board, Error, Hardware};
use manifest::Manifest;

/// A core's Verilog, its table, its datasheet and its testbench.
#[derive(Clone, Debug)]
pub struct Bundle {
    manifest: Manifest,
    files: BTreeMap<String, String>,
}

impl Bundle {
    pub fn new(model: &Model, hardware: &Hardware) -> Result<Self, Error> {
        let mut bundle = Self::core_only(model, hardware)?;
        let (name, sizes) = (&hardware.name, bundle.manifest.sizes);
        let table = Table::pack(model, &sizes.format)?;
        bundle.add(".md", datasheet::write(model, hardware, &sizes, &table));
        bundle.add(".core", fill(include_str!("fusesoc.core"), &[("NAME", name)]));
        bundle.add("_leaves.csv", list_leaves(model, &table));
        for (suffix, text) in testbench::write(model, name, &sizes, &table) {
            bundle.add(suffix, text);
        }
        Ok(bundle)
    }

    /// Only what simulation and synthesis read, which is quicker to make.
    #[doc(hidden)]
    pub fn core_only(model: &Model, hardware: &Hardware) -> Result<Self, Error> {
        let (name, sizes) = (&hardware.name, hardware.sizes(model)?);
        let table = Table::pack(model, &sizes.format)?;
        let mut bundle = Self { manifest: Manifest::new(model, name, sizes, &table), files: BTreeMap::new() };
        let version = env!("CARGO_PKG_VERSION");
        let heading = format!("// Written by glyphwalk {version}. {name}.md is the datasheet.\n\n");
        bundle.add(".v", heading.clone() + &glyphwalk_hdl::core_verilog(name, &sizes));
        if let Some(board) = hardware.board.map(Board::facts) {
            bundle.add("_board.v", heading + &glyphwalk_hdl::board_verilog(name, &sizes, board));
            bundle.add(&format!(".{}", board.pin_file_extension), board.pins.into());
        }
        let digits = sizes.format.node_bits().div_ceil(4);
        bundle.add("_nodes.hex", lines(&table.words, |text, word| write!(text, "{word:0digits$x}")));
        bundle.add(".json", bundle.manifest.to_json());
        Ok(bundle)
    }

    /// The core in a folder, as its files stand. `name` picks one of several.
    #[doc(hidden)]
    pub fn read(folder: impl AsRef<Path>, name: Option<&str>) -> Result<Self, Error> {
        let folder = folder.as_ref();
        let mut bundle = Self { manifest: Manifest::find(folder, name)?, files: BTreeMap::new() };
        for suffix in [".v", "_nodes.hex"] {
            bundle.add(suffix, read_text(&folder.join(format!("{}{suffix}", bundle.name())))?);
        }
        Ok(bundle)
    }

    /// Makes the folder if need be, and replaces each file atomically.
    pub fn write(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let folder = folder.as_ref();
        fs::create_dir_all(folder).map_err(|error| about(folder, "cannot make", error))?;
        for (name, text) in self.files() {
            write_atomically(&folder.join(name), text.as_bytes())?;
        }
        Ok(())
    }

    pub fn name(&self) -> &str {
        &self.manifest.name
    }

    /// Each file's name and text.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.files.iter().map(|(name, text)| (name.as_str(), text.as_str()))
    }

    pub fn verilog(&self) -> &str {
        &self.files[&format!("{}.v", self.name())]
    }

    /// The table, as `$readmemh` reads it.
    pub fn table_hex(&self) -> &str {
        &self.files[&format!("{}_nodes.hex", self.name())]
    }

    /// The words of the table's file.
    #[doc(hidden)]
    pub fn table_words(&self) -> Result<Vec<u64>, Error> {
        let invalid = |cause| Error::Invalid(format!("{}_nodes.hex{cause}", self.name()));
        let format = self.sizes().format;
        let mut words = Vec::new();
        for (number, line) in (1..).zip(self.table_hex().lines()) {
            for word in line.split("//").next().unwrap_or_default().split_whitespace() {
                let value = u64::from_str_radix(word, 16).ok();
                let value = value.filter(|&value| u128::from(value) >> format.node_bits() == 0);
                words.push(
                    value.ok_or_else(|| invalid(format!(", line {number}: {word:.20?} is not a node")))?,
                );
            }
        }
        if words.len() != format.nodes {
            return Err(invalid(format!(" holds {} nodes, and the core {}", words.len(), format.nodes)));
        }
        Ok(words)
    }

    /// The checksum of the table that the core was generated with.
    #[doc(hidden)]
    pub fn checksum(&self) -> u32 {
        self.manifest.checksum
    }

    #[doc(hidden)]
    pub fn sizes(&self) -> &Sizes {
        &self.manifest.sizes
    }

    fn add(&mut self, suffix: &str, text: String) {
        self.files.insert(format!("{}{suffix}", self.name()), text);
    }
}

fn list_leaves(model: &Model, table: &Table) -> String {
    let leaves = table.leaves.iter().enumerate().filter_map(|(number, leaf)| Some((number, (*leaf)?)));
    let rows = lines(leaves, |text, (number, (tree, index))| {
        let leaf = &model.trees()[tree as usize].leaves[index as usize];
        let class = leaf.class.map_or(String::new(), |class| class.to_string());
        write!(text, "{number},{tree},{index},{class},{:.5}", leaf.error.to_f64())
    });
    format!("number,tree,leaf,class,error\n{rows}")
}

fn lines<T>(
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut String, T) -> std::fmt::Result,
) -> String {
    let mut text = String::new();
    for item in items {
        write(&mut text, item).expect("a string takes any text");
        text.push('\n');
    }
    text
}

/// Replaces each `{{KEY}}`.
pub(crate) fn fill(template: &str, values: &[(&str, &dyn Display)]) -> String {
    let replace = |text: String, (key, value): &(&str, &dyn Display)| {
        text.replace(&format!("{{{{{key}}}}}"), &value.to_string())
    };
    values.iter().fold(template.to_owned(), replace)
}

/// Editors may add a byte-order mark, or comments in another encoding.
fn read_text(path: &Path) -> Result<String, Error> {
    let bytes = fs::read(path).map_err(|error| about(path, "cannot read", error))?;
    if bytes.contains(&0) {
        return Err(Error::Invalid(format!("{} is not UTF-8 text", path.display())));
    }
    Ok(String::from_utf8_lossy(&bytes)
        .trim_start_matches('\u{feff}')
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

fn about(path: &Path, verb: &str, error: io::Error) -> Error {
    io::Error::new(error.kind(), format!("{verb} {}: {error}", path.display())).into()
}
