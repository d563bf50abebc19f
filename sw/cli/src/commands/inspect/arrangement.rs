use std::path::PathBuf;

use anyhow::{Result, ensure};
use glyphwalk_library::forest::Rival;
use glyphwalk_library::process::write_atomically;
use glyphwalk_library::{Finding, Model, find_arrangement};

use crate::args::SetArg;
use crate::commands::Outcome;
use crate::console;

const SHAPES: &str = "With a shape forest";

#[derive(clap::Args)]
#[group(id = "arrangement_options")]
#[command(mut_group("set_reading", |group| group.requires("arrangement")))]
pub struct Options {
    /// Draw the arrangement that a tree finds in a picture, or in a sample of a set
    #[arg(long, value_name = "SET", help_heading = SHAPES)]
    arrangement: Option<PathBuf>,
    /// The sample, counted from 0
    #[arg(long, value_name = "N", default_value_t = 0, requires = "arrangement", help_heading = SHAPES)]
    sample: usize,
    /// The tree, counted from 0
    #[arg(long, value_name = "N", default_value_t = 0, requires = "arrangement", help_heading = SHAPES)]
    in_tree: usize,
    /// Write the drawing as SVG too
    #[arg(long, value_name = "FILE", requires = "arrangement", help_heading = SHAPES)]
    svg: Option<PathBuf>,
    #[command(flatten)]
    set: SetArg,
}

impl Options {
    /// `None` if no drawing was asked for.
    pub fn run(&self, model: &Model) -> Result<Option<Outcome>> {
        let Some(path) = &self.arrangement else { return Ok(None) };
        let frames = self.set.open(path, Some(model))?.frames(model)?;
        ensure!(self.sample < frames.len(), "{}: its samples are 0 to {}", path.display(), frames.len() - 1);
        let finding = find_arrangement(model, self.in_tree, frames.get(self.sample))?;
        if let Some(file) = &self.svg {
            write_atomically(file, svg_of(&finding).as_bytes())?;
        }
        let describe =
            |own: &Rival| format!("{:?} {:.1}%", model.label(own.class), 100.0 * own.share.to_f64());
        let shares: Vec<String> = finding.leaf().iter().take(5).map(describe).collect();
        console::print(format_args!("{finding}The leaf holds {}\n", shares.join(", ")))?;
        Ok(Some(Outcome::Done))
    }
}

/// The glyph, with a line for each relation.
fn svg_of(finding: &Finding) -> String {
    let (frame, size) = (finding.glyph(), finding.glyph().size());
    let (width, height) = (size.width as usize, size.height as usize);
    let ink: String =
        frame.bits().iter_ones().map(|at| format!("M{} {}h1v1h-1z", at % width, at / width)).collect();
    let line = |[from, to]: [(usize, usize); 2]| format!("M{} {}L{} {}", from.0, from.1, to.0, to.1);
    let lines: String = finding.relations().map(line).collect();
    let mark = |(letter, (x, y)): (char, (usize, usize))| {
        format!(
            "<circle cx='{x}' cy='{y}' r='.9' fill='#0072b2'/><text x='{x}' y='{y}' dy='.45'>{letter}</text>\n"
        )
    };
    let marks: String = finding.tags().map(mark).collect();
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='-1 -1 {across} {down}' width='{}' height='{}'>\n\
             <rect x='-1' y='-1' width='{across}' height='{down}' fill='white'/>\n\
             <path d='{ink}' fill='#ccc'/>\n\
             <path d='{lines}' stroke='#d55e00' stroke-width='.25'/>\n\
             <g font-family='sans-serif' font-size='1.3' text-anchor='middle' fill='white'>\n{marks}</g>\n</svg>\n",
        12 * (width + 2),
        12 * (height + 2),
        across = width + 2,
        down = height + 2,
    )
}
