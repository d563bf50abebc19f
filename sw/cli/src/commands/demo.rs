use std::path::PathBuf;

use anyhow::Result;
use glyphwalk_files::write_atomically;
use glyphwalk_gen::{Bundle, Hardware};
use glyphwalk_image::png_of;
use glyphwalk_infer::{Engine, SoftEngine};
use glyphwalk_read::{ReadOptions, Reader, Score};
use glyphwalk_sim::{CoreEngine, has_verilator};
use glyphwalk_train::print::{FontTraining, train_fonts};
use glyphwalk_train::{Font, Typewriter};

use super::Outcome;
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

/// Train on a font, emit Verilog, and read a synthetic page in simulation and in software
#[derive(clap::Args)]
#[command(after_help = "Examples:
  glyphwalk demo
  glyphwalk demo -o first-try")]
pub struct Args {
    /// The folder for the model, the page and the Verilog
    #[arg(short, long, value_name = "DIR", default_value = "glyphwalk-demo")]
    output: PathBuf,
}

impl Args {
    pub fn run(self) -> Result<Outcome> {
        let font = Font::bundled();
        console::note(format_args!("training three trees on {}", font.name()));
        let origin = format!("trained on fonts: {}", font.name());
        let model = train_fonts(std::slice::from_ref(&font), &FontTraining::default(), &Bar::new())?
            .with_origin(origin);
        let hardware = Hardware::default();
        Bundle::new(&model, &hardware)?.write(&self.output)?;
        model.save(self.output.join("model.gwm"))?;

        let mut typewriter = Typewriter::new(font, 1);
        (typewriter.skew, typewriter.grain, typewriter.defects.wear.fade, typewriter.defects.wear.patches) =
            (0.8, 14, 0.35, 0.35);
        let page = typewriter.type_page(TEXT, 1);
        write_atomically(&self.output.join("page.png"), &png_of(&page))?;
        write_atomically(&self.output.join("page.gt.txt"), TEXT.as_bytes())?;

        let simulator =
            if has_verilator() { "Verilator" } else { "rust-hdl's simulator, as Verilator is not installed" };
        console::note(format_args!("reading a synthetic page in {simulator}"));
        let mut core = if has_verilator() {
            CoreEngine::verilator(&model, &hardware)
        } else {
            CoreEngine::rtl(&model, &hardware)
        }?;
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

        let (text, glyphs, folder) = (read.to_text(None), frames.len(), self.output.display());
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
        Ok(if agreeing == glyphs && same_text { Outcome::Done } else { Outcome::CheckFailed })
    }
}
