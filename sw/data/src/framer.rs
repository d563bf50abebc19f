//! A set's samples as the frames that a model takes.

use std::borrow::Cow;
use std::ops::Range;

use glyphwalk_infer::RowPacker;
use glyphwalk_model::ensemble::FeatureTests;
use glyphwalk_model::preparation::Preparation;
use glyphwalk_model::{FrameSize, Frames, Grey, Input, Model};

use super::print_cells::PrintCells;
use super::{Content, Set, SetError, Values};

pub(super) enum Framer<'a> {
    Prepared(Cow<'a, Preparation>, Vec<Grey>),
    Print(PrintCells),
    Packed(RowPacker<'a>, &'a Content),
    /// Values that reach this level are black.
    Bits(&'a Values, f64),
}

impl<'a> Framer<'a> {
    pub(super) fn new(set: &'a Set, model: &'a Model) -> Result<Self, SetError> {
        let frame = model.frame();
        let plain = |pictures| Self::Prepared(Cow::Owned(Preparation::plain(frame)), pictures);
        match (model.input(), &set.content) {
            (Input::Image(preparation), _) => {
                Ok(Self::Prepared(Cow::Borrowed(preparation), set.pictures_for(model)?))
            }
            (Input::Features(tests), content) => {
                check_features(set, tests)?;
                Ok(Self::Packed(RowPacker::new(tests), content))
            }
            (Input::Print(registration), _) => {
                let pictures = set.pictures_for(model)?;
                let framed = pictures.iter().all(|picture| FrameSize::of(picture) == frame);
                Ok(if framed {
                    plain(pictures)
                } else {
                    Self::Print(PrintCells::new(&pictures, *registration))
                })
            }
            (_, Content::Rows(rows)) => {
                if rows.columns != frame.bits() {
                    let (values, bits) = (rows.columns, frame.bits());
                    return Err(set.fault(format_args!(
                        "a sample has {values} values, and the model's frame of {frame} has {bits}"
                    )));
                }
                set.refuse_missing_pixels(rows)?;
                let is_grey = rows.values.range(0..rows.values.len()).any(|level| level > 1.0);
                Ok(Self::Bits(&rows.values, if is_grey { 128.0 } else { 0.5 }))
            }
            (_, Content::Files(pictures)) => {
                match pictures.iter().position(|own| FrameSize::of(own) != frame) {
                    Some(odd) => {
                        let (name, size) = (set.name_of(odd), FrameSize::of(&pictures[odd]));
                        Err(set.fault(format_args!("{name} is {size}, and the model takes {frame}")))
                    }
                    None => Ok(plain(set.pictures()?)),
                }
            }
        }
    }

    pub(super) fn push(&self, samples: Range<usize>, frames: &mut Frames) {
        for sample in samples {
            match self {
                Self::Prepared(preparation, pictures) => preparation.push(&pictures[sample], frames),
                Self::Print(cells) => cells.push(sample, frames),
                Self::Packed(packer, Content::Files(pictures)) => {
                    packer.push(pictures[sample].pixels(), frames)
                }
                Self::Packed(packer, Content::Rows(rows)) => rows.pack(sample, packer, frames),
                Self::Bits(values, least) => {
                    let (first, width) = (sample * frames.size().bits(), frames.size().width as usize);
                    frames.push_with(|x, y| values.get(first + y * width + x) >= *least);
                }
            }
        }
    }
}

fn check_features(set: &Set, tests: &FeatureTests) -> Result<(), SetError> {
    let length_of = |sample: usize| match &set.content {
        Content::Files(pictures) => pictures[sample].pixels().len(),
        Content::Rows(rows) => rows.columns,
    };
    let Some(odd) = (0..set.len()).find(|&sample| length_of(sample) != tests.features()) else {
        return Ok(());
    };
    let (name, length, wanted) = (set.name_of(odd), length_of(odd), tests.features());
    Err(set.fault(format_args!("{name} has {length} values, and the model takes {wanted}")))
}
