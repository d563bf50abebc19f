//! Transcripts: a person's text of a page, which corrects its reading or trains a model.

pub mod alignment;
mod checks;
mod correct;
mod files;
mod matching;
mod names;
mod place;
mod scans;

pub(crate) use files::Transcript;
pub use names::Transcripts;
pub(crate) use names::{Finder, download_stems};
pub use scans::{Transcribed, TranscribedFolder};
