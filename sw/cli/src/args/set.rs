use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use glyphwalk_data::{Ink, LabelColumn, Set, SetOptions};
use glyphwalk_model::{FrameSize, Model};

use super::frame_size;
use crate::console;

/// How to read a set, where its files leave doubt.
#[derive(clap::Args)]
#[group(id = "set_reading")]
pub struct SetArg {
    /// The labels: an IDX file, or a text file with one on each line [default: found beside IDX images]
    #[arg(long, value_name = "FILE", help_heading = SETS)]
    labels: Option<PathBuf>,
    /// A CSV's column of labels: its name, its number from 1, first, last or none [default: worked out]
    #[arg(long, value_name = "COLUMN", help_heading = SETS)]
    label_column: Option<LabelColumn>,
    /// Whether a CSV's first row names its columns [default: worked out]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = SETS)]
    header: Option<bool>,
    /// The size of the picture in each row of a CSV [default: square]
    #[arg(long, value_name = "WxH", value_parser = frame_size, help_heading = SETS)]
    shape: Option<FrameSize>,
    /// Whether ink is darker or lighter than paper [default: told from the pictures' rims]
    #[arg(long, help_heading = SETS, value_parser = PossibleValuesParser::new(["dark", "light"])
        .map(|ink| if ink == "dark" { Ink::Dark } else { Ink::Light }))]
    ink: Option<Ink>,
}

const SETS: &str = "Reading a set";

impl SetArg {
    pub fn is_given(&self) -> bool {
        let Self { labels, label_column, header, shape, ink } = self;
        labels.is_some() || label_column.is_some() || header.is_some() || shape.is_some() || ink.is_some()
    }

    /// Opens the set and prints its warnings.
    pub fn open(&self, path: &Path, model: Option<&Model>) -> Result<Set> {
        self.open_with(path, model, SetOptions::default())
    }

    /// As [`SetArg::open`], for a set whose labels are a library's predictions.
    pub fn open_predictions(&self, path: &Path, model: &Model) -> Result<Set> {
        let mut options = SetOptions::default();
        options.has_predictions = true;
        self.open_with(path, Some(model), options)
    }

    fn open_with(&self, path: &Path, model: Option<&Model>, mut options: SetOptions) -> Result<Set> {
        (options.labels, options.label_column) = (self.labels.clone(), self.label_column.clone());
        (options.header, options.shape, options.ink) = (self.header, self.shape, self.ink);
        let set = Set::open_with(path, &options, model)?;
        set.warnings()
            .iter()
            .for_each(|warning| console::warn(format_args!("{}: {warning}", path.display())));
        Ok(set)
    }
}
