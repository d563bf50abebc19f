//! From a font to a page that is read through a core.

use std::path::Path;

use anyhow::Result;
use glyphwalk_files::write_atomically;
use glyphwalk_gen::{Bundle, Hardware};
use glyphwalk_image::png_of;
use glyphwalk_infer::{Engine, SoftEngine};
use glyphwalk_read::{ReadOptions, Reader, Score};
use glyphwalk_train::print::{FontTraining, train_fonts};
use glyphwalk_train::{Font, Typewriter};

use super::{simulated, simulator};
use crate::console::{self, Bar};

const TEXT: &str = "\
NOTICE TO THE NIGHT SHIFT              No. 47

Three small trees read this page, one pixel
at a time, in a core that was just generated.

    ITEM              QTY      PRICE
    Ribbon, black      12     $38.50
    Platen knob         2      $7.96

The quick brown fox jumps over the lazy dog.
";

/// Trains on a font, and reads a synthetic page in a simulated core. Returns whether that equals software.
pub fn run(folder: &Path) -> Result<bool> {
    let font = Font::bundled();
    console::note(format_args!("training three trees on {}", font.name()));
    let origin = format!("trained on fonts: {}", font.name());
    let model =
        train_fonts(std::slice::from_ref(&font), &FontTraining::default(), &Bar::new())?.with_origin(origin);
    let hardware = Hardware::default();
    Bundle::new(&model, &hardware)?.write(folder)?;
    model.save(folder.join("model.gwm"))?;

    let mut typewriter = Typewriter::new(font, 1);
    (typewriter.skew, typewriter.grain, typewriter.defects.wear.fade, typewriter.defects.wear.patches) =
        (0.8, 14, 0.35, 0.35);
    let page = typewriter.type_page(TEXT, 1);
    write_atomically(&folder.join("page.png"), &png_of(&page))?;
    write_atomically(&folder.join("page.gt.txt"), TEXT.as_bytes())?;

    let simulator = simulator();
    console::note(format_args!("reading a synthetic page in {simulator}"));
    let mut core = simulated(&model, &hardware)?;
    let (reader, mut soft) = (Reader::new(&model, &ReadOptions::default())?, SoftEngine::new(&model));
    let frames = reader.frames(&page, &mut soft)?;
    let before = core.cycles();
    let (in_core, in_software) = (core.walk(&frames)?, soft.walk(&frames)?);
    let cycles = (core.cycles() - before) as f64 / frames.len().max(1) as f64;
    let agreeing = in_core.iter().zip(in_software.iter()).filter(|(core, soft)| core == soft).count();
    let read = reader.read(&page, &mut core)?;
    let same_text = read == reader.read(&page, &mut soft)?;
    let mut score = Score::default();
    score.add_page(&read, TEXT);

    let (text, glyphs, folder) = (read.to_text(None), frames.len(), folder.display());
    let (errors, characters) = (score.errors + score.wrong_rejects, score.characters);
    let texts = if same_text { "the same text" } else { "DIFFERENT TEXTS" };
    console::print(format_args!(
        "{text}
simulator   {simulator}
agreement   {agreeing} of {glyphs} glyphs reach the same leaves as in software, giving {texts}
errors      {errors} in {characters} characters
speed       {cycles:.1} cycles a glyph, simulated
files       {folder}: model.gwm, page.png, {}.v and its datasheet
",
        hardware.name
    ))?;
    Ok(agreeing == glyphs && same_text)
}
