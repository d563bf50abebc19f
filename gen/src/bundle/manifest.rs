//! NAME.json: what a host needs to know of a core.
//!
//! Version 1 describes the pixel walker that leaves the vote to its host, and is still written for that core.
//! Version 2 describes any other that takes samples. Version 3 adds the video core, which older releases must refuse.

use std::collections::BTreeSet;

use glyphwalk_hdl::Sizes;
use glyphwalk_model::Model;
use serde::{Deserialize, Serialize};

use crate::design::Design;
use crate::features::{Feature, is_same};
use crate::framing::Framing;
use crate::interface::{Interface, Results};
use crate::table::TableFormat;
use crate::{Error, Hardware, Video};

/// The key by which a manifest is known from any other JSON.
pub(super) const MARK: &str = "\"glyphwalk_core\"";

/// Versions 2 and 3.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Manifest {
    /// The version of this format.
    pub glyphwalk_core: u32,
    pub name: String,
    /// The module that a user instantiates, if it is not `name`.
    pub top: Option<String>,
    pub simulation_top: Option<String>,
    /// The suffixes of the design's files beyond `NAME.v` and the table's.
    pub files: Vec<String>,
    pub interface: Interface,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub video: Option<Video>,
    /// How a glyph must stand in its frame. It is for the host, and is not read back.
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    pub framing: Option<Framing>,
    pub table: Option<TableFormat>,
    pub checksum: u32,
    pub rule: u32,
    pub classes: Vec<String>,
    /// Empty if the core takes frames.
    pub features: Vec<Feature>,
    /// What a total of 1 is worth.
    pub score_unit: Option<f64>,
    /// What the stream core inside a wrapper gives, where that is more than the wrapper does.
    pub core_results: Option<Results>,
    /// See [`WRAPPER_REVISION`](crate::hardware::WRAPPER_REVISION).
    #[serde(default)]
    pub wrapper_revision: u32,
    /// Of the model's file.
    pub model_checksum: Option<u32>,
    /// The suffix of every file that glyphwalk wrote, and so may replace or remove.
    #[serde(default)]
    pub written: BTreeSet<String>,
}

#[derive(Serialize, Deserialize)]
struct Version1 {
    glyphwalk_core: u32,
    name: String,
    sizes: Sizes,
    #[serde(skip_deserializing, skip_serializing_if = "Option::is_none")]
    framing: Option<Framing>,
    checksum: u32,
    rule: u32,
    classes: Vec<String>,
    model_checksum: Option<u32>,
    #[serde(default)]
    written: BTreeSet<String>,
}

#[derive(Deserialize)]
struct AnyVersion {
    glyphwalk_core: u32,
    #[serde(default)]
    unfinished: bool,
}

impl Manifest {
    pub fn new(model: &Model, hardware: &Hardware, design: &Design) -> Self {
        let is_source = |suffix: &&String| {
            [".v", ".hex", ".json"].iter().any(|extension| suffix.ends_with(extension))
                && *suffix != "_board.v"
        };
        let image = design.table.as_ref().map(|(_, image)| image);
        Self {
            glyphwalk_core: if design.video.is_some() { 3 } else { 2 },
            video: design.video,
            framing: Framing::of(model).filter(|_| design.video.is_none()),
            name: hardware.name.clone(),
            top: design.top.clone(),
            simulation_top: design.simulation_top.as_ref().map(|(name, _)| name.clone()),
            files: design.files.iter().map(|(suffix, _)| suffix).filter(is_source).cloned().collect(),
            interface: design.interface.clone(),
            table: design.table.as_ref().map(|(format, _)| *format),
            checksum: image.map_or(0, |image| image.checksum()),
            rule: image.map_or(0, |image| image.rule),
            classes: model.classes().to_vec(),
            features: Feature::all_of(model),
            score_unit: model.integer().map(|integer| integer.unit),
            core_results: design.core_results.clone(),
            wrapper_revision: hardware.wrapper_revision,
            model_checksum: Some(crc32fast::hash(&model.to_bytes())),
            written: BTreeSet::new(),
        }
    }

    /// The ports of the module `NAME`.
    pub fn core_interface(&self) -> Interface {
        self.interface.with_results(self.core_results.as_ref())
    }

    /// The suffixes of all the files that make the design.
    pub fn sources(&self) -> Vec<&str> {
        let parts = self.table.iter().flat_map(TableFormat::parts).map(|part| part.suffix);
        let mut sources = Vec::from_iter([".v"].into_iter().chain(parts));
        sources.extend(self.files.iter().map(String::as_str));
        sources
    }

    pub fn to_json(&self) -> String {
        let json = match self.as_version_1() {
            Some(old) => serde_json::to_string_pretty(&old),
            None => serde_json::to_string_pretty(self),
        };
        json.expect("a manifest holds only numbers and text") + "\n"
    }

    fn as_version_1(&self) -> Option<Version1> {
        let Some(format @ TableFormat::PixelWalker(sizes)) = self.table else { return None };
        let is_plain = self.top.is_none()
            && self.files.is_empty()
            && Interface { patience: 0, ..self.interface.clone() } == format.interface();
        let Self { name, framing, checksum, rule, classes, model_checksum, written, .. } = self.clone();
        is_plain.then_some(Version1 {
            glyphwalk_core: 1,
            name,
            sizes,
            framing,
            checksum,
            rule,
            classes,
            model_checksum,
            written,
        })
    }

    pub fn from_json(text: &str) -> Result<Self, String> {
        const IMPOSSIBLE: &str = "no core has these sizes";
        let cause = |error: serde_json::Error| error.to_string();
        let AnyVersion { glyphwalk_core, unfinished } = serde_json::from_str(text).map_err(cause)?;
        let manifest: Self = match glyphwalk_core {
            _ if unfinished => return Err("the writing of this core was cut short; generate it again".into()),
            1 => Self::from_version_1(serde_json::from_str(text).map_err(cause)?).ok_or(IMPOSSIBLE)?,
            2 | 3 => serde_json::from_str(text).map_err(cause)?,
            found => return Err(format!("it has format version {found}, and this glyphwalk reads 1 to 3")),
        };
        if !manifest.interface.is_possible()
            || !manifest.core_interface().is_possible()
            || manifest.video.is_some_and(|video| video.check().is_err())
            || manifest.table.is_some_and(|format| !format.is_possible())
        {
            return Err(IMPOSSIBLE.into());
        }
        crate::name::check(&manifest.name).map_err(|error| error.to_string())?;
        let mut words = manifest.files.iter().chain(&manifest.top).chain(&manifest.simulation_top);
        match words.find(|word| !is_plain(word)) {
            Some(word) => Err(format!("{word:?} cannot name a file or a module of a core")),
            None => Ok(manifest.clone()),
        }
    }

    fn from_version_1(old: Version1) -> Option<Self> {
        let Version1 { name, sizes, checksum, rule, classes, model_checksum, written, .. } = old;
        sizes.is_possible().then(|| Self {
            glyphwalk_core: 2,
            name,
            video: None,
            framing: None,
            top: None,
            simulation_top: None,
            files: Vec::new(),
            interface: TableFormat::PixelWalker(sizes).interface(),
            table: Some(TableFormat::PixelWalker(sizes)),
            checksum,
            rule,
            classes,
            features: Vec::new(),
            score_unit: None,
            core_results: None,
            wrapper_revision: 0,
            model_checksum,
            written,
        })
    }

    /// Whether a model's samples have the layout that the core takes.
    pub fn check_inputs(&self, model: &Model) -> Result<(), Error> {
        let (theirs, ours) = (Feature::all_of(model), &self.features);
        let differing = theirs.iter().zip(ours).position(|(a, b)| a.input_type != b.input_type);
        let fault = match (theirs.len(), ours.len(), differing) {
            // The pixel walker's own check says more.
            (0, 0, _) if self.table.is_some() || model.frame().bits() == self.interface.input_bits => {
                return Ok(());
            }
            (0, 0, _) => format!(
                "its frames are {}, and the core takes {} bits",
                model.frame(),
                self.interface.input_bits
            ),
            (0, ..) => "it is not quantized, and the core takes rows of codes".into(),
            (_, 0, _) => "it is quantized, and the core takes frames".into(),
            (count, room, _) if count != room => {
                format!("it has {count} features, and the core takes {room}")
            }
            (.., Some(index)) => {
                let (own, taken) = (&theirs[index].input_type, &ours[index].input_type);
                format!("its feature {index} is {own}, and the core's is {taken}")
            }
            _ => match self.difference_in_meaning(model, &theirs) {
                Some(fault) => format!(
                    "{fault}; `glyphwalk quantize --like` with the core's model keeps what the core was built for"
                ),
                None => return Ok(()),
            },
        };
        Err(Error::mismatch(fault))
    }

    /// A table in RAM runs any model that fits, but the design round the core goes on making the same codes, and
    /// reading totals in the same unit.
    fn difference_in_meaning(&self, model: &Model, features: &[Feature]) -> Option<String> {
        self.table.filter(TableFormat::is_writable)?;
        let gives_totals = self.core_results.as_ref().unwrap_or(&self.interface.results).has_scores();
        Feature::difference(features, &self.features).or_else(|| {
            let (own, built) = (model.sum()?.unit, self.score_unit?);
            (gives_totals && !is_same(own, built))
                .then(|| format!("its score unit is {own}, and the core's is {built}"))
        })
    }
}

/// Whether a word is safe in a file's name and on a tool's command line.
pub(super) fn is_plain(word: &str) -> bool {
    word.chars().all(|c| c.is_ascii_alphanumeric() || "_.".contains(c))
}
