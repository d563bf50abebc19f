use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use glyphwalk_library::{FrameSize, Ink, LabelColumn, Model, Set, SetOptions, Spelling, open_set};

use crate::console::Console;

/// How to read a set, where its files leave doubt.
#[derive(Clone, clap::Args)]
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
    /// Whether a CSV's first column names its rows [default: worked out]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = SETS)]
    row_names: Option<bool>,
    /// Whether a CSV's row of empty cells is a sample of missing values [default: keep, if it has no labels]
    #[arg(long, help_heading = SETS, value_parser = PossibleValuesParser::new(["keep", "skip"]).map(|own| own == "keep"))]
    empty_rows: Option<bool>,
    /// Whether a cell may differ from its category in blanks, accents or a number's form [default: worked out]
    #[arg(long, help_heading = SETS, value_parser = PossibleValuesParser::new(["exact", "loose"])
        .map(|own| if own == "exact" { Spelling::Exact } else { Spelling::Loose }))]
    spelling: Option<Spelling>,
    /// The size of the picture in each row of a CSV [default: square]
    #[arg(long, value_name = "WxH", help_heading = SETS)]
    shape: Option<FrameSize>,
    /// Whether ink is darker or lighter than paper [default: told from the pictures' rims]
    #[arg(long, help_heading = SETS, value_parser = PossibleValuesParser::new(["dark", "light"])
        .map(|ink| if ink == "dark" { Ink::Dark } else { Ink::Light }))]
    ink: Option<Ink>,
}

const SETS: &str = "Reading a set";

impl SetArg {
    pub fn is_given(&self) -> bool {
        self.options() != SetOptions::default()
    }

    /// For a second set, since a file of labels belongs to one.
    pub fn without_labels(&self) -> Self {
        Self { labels: None, ..self.clone() }
    }

    /// Opens the set and prints its warnings.
    pub fn open(&self, path: &Path, model: Option<&Model>) -> Result<Set> {
        Ok(open_set(path, &self.options(), model, &Console::new())?)
    }

    pub fn options(&self) -> SetOptions {
        let mut options = SetOptions::default();
        (options.labels, options.label_column) = (self.labels.clone(), self.label_column.clone());
        copy!(self => options; header, row_names, empty_rows, spelling, shape, ink);
        options
    }
}
