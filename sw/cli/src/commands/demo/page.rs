//! From a font to a page that is read through a core.

use std::path::Path;

use anyhow::Result;
use glyphwalk_library::process::write_atomically;
use glyphwalk_library::{
    Bundle, Engine, Font, Hardware, PageScore, ReadOptions, Reader, SoftEngine, TrainOptions, TrainingData,
    png_of, train, typed_page,
};

use super::{simulated, simulator};
use crate::console::{self, Console};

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
    let mut options = TrainOptions::default();
    // The page has no specks, and with a charset the model gets no class for them.
    options.charset = Some(('!'..='~').collect());
    let model = train(TrainingData::Fonts(std::slice::from_ref(&font)), &options, &Console::new())?;
    let hardware = Hardware::default();
    Bundle::new(&model, &hardware)?.write(folder)?;
    model.save(folder.join("model.gwm"))?;

    let page = typed_page(&font, TEXT);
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
    let mut score = PageScore::default();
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
