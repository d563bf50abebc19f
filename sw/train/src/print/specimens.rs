//! Training on glyphs cut from real pages.

use std::collections::BTreeMap;

use glyphwalk_model::{Grey, Model};
use rand::Rng;

use super::fonts::print_restyled;
use super::framed::FramedGlyph;
use super::restyle::{Faces, commonness};
use super::{FRAME, REGISTRATION, ascii, grow_model, print_classes, underline};
use crate::defects::{DefectModel, Master};
use crate::design::{Growth, Method};
use crate::{Font, Progress, TrainError, stream};
use glyphwalk_model::print::shape_of;

// The numbers in this file were tuned by hand on the training pages of docs/accuracy.md.
/// The frame's pixels in an em of ordinary type.
const PER_EM: f32 = 33.0;
/// With this many specimens, fonts give half of a class's samples.
const HALF_FROM_FONTS: f32 = 1.5;
/// Fonts give this share even to a common class, which keeps the trees sensible on shapes that the pages lack.
const LEAST_FROM_FONTS: f32 = 0.12;
/// With this many specimens, they show half of their class's variety by themselves. The more they
/// show, the less is made up, since made-up variety blurs the line between classes that look alike.
const HALF_KNOWN: f32 = 100.0;

/// A glyph as the reader framed it, before the threshold. A blank is a speck.
#[derive(Clone, Debug)]
pub struct Specimen {
    pub symbol: char,
    /// Of the size of [`FRAME`], with full ink at 255.
    pub shade: Grey,
}

#[derive(Clone)]
#[non_exhaustive]
pub struct SpecimenTraining {
    pub growth: Growth,
    pub method: Method,
    /// Classes to have even if the pages lack them.
    pub symbols: Vec<char>,
    /// Where those come from.
    pub fonts: Vec<Font>,
    /// For a class with a handful of specimens. Commoner classes get more.
    pub samples_per_class: usize,
    /// Whether training on pages may add the built-in model's trees and classes, where that reads better.
    pub with_builtin: bool,
}

impl Default for SpecimenTraining {
    fn default() -> Self {
        Self {
            growth: Growth { trees: 16, nodes: 2000, seed: 1 },
            method: Method::Sampled,
            symbols: ascii(),
            fonts: Font::all_bundled(),
            samples_per_class: 2500,
            with_builtin: false,
        }
    }
}

impl SpecimenTraining {
    /// A quick, small version, for a model that only serves to label the pages again.
    pub fn draft(&self) -> Self {
        let growth = Growth { trees: 8, nodes: 1000, ..self.growth };
        Self { growth, method: Method::Sampled, samples_per_class: 300, ..self.clone() }
    }
}

/// Multiplies the specimens with defects, fills thin and missing classes from fonts, and grows trees.
pub fn train_specimens(
    specimens: &[Specimen],
    training: &SpecimenTraining,
    progress: &dyn Progress,
) -> Result<Model, TrainError> {
    if specimens.iter().any(|specimen| specimen.shade.pixels().len() != FRAME.bits()) {
        return Err(TrainError::Input(format!("specimens must be {FRAME}")));
    }
    let is_drawn = |symbol: &char| training.fonts.iter().any(|font| font.has(*symbol));
    let wanted = training.symbols.iter().copied().filter(is_drawn).chain([' ']);
    let mut by_symbol: BTreeMap<char, Vec<(u32, &Grey)>> =
        wanted.map(|symbol| (symbol, Vec::new())).collect();
    for (index, specimen) in (0..).zip(specimens) {
        by_symbol.entry(specimen.symbol).or_default();
        by_symbol
            .entry(shape_of(specimen.symbol, &training.symbols))
            .or_default()
            .push((index, &specimen.shade));
    }
    let symbols: Vec<char> = by_symbol.keys().copied().collect();
    let faces = Faces::new(&training.fonts, &symbols);
    let (rescan, reprint, unknown) =
        (DefectModel::rescan(), DefectModel::reprint(), DefectModel::unknown_machine());

    let samples = print_classes(&symbols, progress, |symbol, samples| {
        if shape_of(symbol, &training.symbols) != symbol {
            return;
        }
        let (own, mut random) = (&by_symbol[&symbol], stream(training.growth.seed, &[symbol.into()]));
        let share = own.len() as f32 / specimens.len().max(1) as f32;
        let weight =
            if own.is_empty() { 0.4 * commonness(symbol).min(1.5) } else { 1.0 + 14.0 * share.sqrt() };
        let count = training.samples_per_class as f32 * weight;
        let known = own.len() as f32 / (HALF_KNOWN + own.len() as f32);
        let from_fonts =
            if symbol == ' ' { 0.6 } else { HALF_FROM_FONTS / (HALF_FROM_FONTS + own.len() as f32) };
        let from_fonts = (count * from_fonts.max(LEAST_FROM_FONTS * (1.0 - known))) as usize;
        // The pages know better than the fonts whether this machine prints its digits as letters.
        if own.len() < 3 || !symbol.is_ascii_digit() {
            print_restyled(&faces, symbol, from_fonts, &unknown, &mut random, &mut samples.frames);
        } else {
            let glyphs = faces.glyphs(symbol);
            for glyph in &glyphs {
                (0..from_fonts / glyphs.len())
                    .for_each(|_| glyph.print(&unknown.draw(&mut random), &mut random, &mut samples.frames));
            }
        }
        let first_source = specimens.len() as u32;
        samples.sources.extend((first_source..).take(samples.frames.len()));

        let copies = (count as usize).saturating_sub(samples.frames.len());
        for (place, &(index, shade)) in own.iter().enumerate() {
            let origin = ((FRAME.width - 1) as f32 / 2.0, f32::from(REGISTRATION.baseline) - 0.5);
            let glyph = FramedGlyph::new(Master::new(shade.clone(), origin, PER_EM), (PER_EM, PER_EM));
            for _ in copies * place / own.len()..copies * (place + 1) / own.len() {
                let defects = if random.random::<f32>() < known { &reprint } else { &rescan };
                glyph.print(&defects.draw(&mut random), &mut random, &mut samples.frames);
                underline::mask_at_random(symbol, &mut samples.frames, &mut random);
                // With few originals, holding one out would cost a tree more than it tells.
                samples.sources.push(if own.len() < 10 {
                    first_source + samples.frames.len() as u32
                } else {
                    index
                });
            }
        }
    });
    grow_model(&samples, &symbols, &training.growth, &training.method, false, progress)
}
