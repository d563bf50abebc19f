use std::path::PathBuf;

use anyhow::{Context, Result};
use glyphwalk_page::decode::load_pages;
use glyphwalk_read::{ADAPT_PAGES, ReadOptions, Reader, adapt};

use super::Outcome;
use super::hardware::engine::EngineArg;
use crate::console::{self, Bar};
use crate::model_arg::ModelArg;

#[derive(clap::Subcommand)]
pub enum Command {
    Read(Args),
}

/// Read pages of fixed-pitch print
#[derive(clap::Args)]
pub struct Args {
    #[arg(value_name = "PAGE", required = true)]
    pages: Vec<PathBuf>,
    #[command(flatten)]
    model: ModelArg,
    #[command(flatten)]
    engine: EngineArg,
    #[arg(long)]
    charset: Option<String>,
    #[arg(long)]
    no_context: bool,
    #[arg(long)]
    adapt: bool,
    #[arg(long, requires = "adapt")]
    save_model: Option<PathBuf>,
    #[arg(long)]
    debug: Option<PathBuf>,
}

impl Command {
    pub fn run(self) -> Result<Outcome> {
        let Self::Read(args) = self;
        let mut model = args.model.load()?;
        let mut options = ReadOptions::default();
        options.charset = args.charset;
        options.no_context = args.no_context;
        if args.adapt {
            let mut pages = args.pages.iter().flat_map(|path| load_pages(path)).flatten().take(ADAPT_PAGES);
            model = adapt(&model, &mut pages, &options, &|model| args.engine.open(model), &Bar::new())?;
            if let Some(path) = &args.save_model {
                model.save(path)?;
            }
        }
        let reader = Reader::new(&model, &options)?;
        let mut engine = args.engine.open(&model)?;
        let mut separator = "";
        for path in &args.pages {
            for (index, page) in load_pages(path)?.iter().enumerate() {
                let text = if let Some(folder) = &args.debug {
                    let (text, pictures) = reader.read_with_pictures(page, engine.as_mut())?;
                    std::fs::create_dir_all(folder)?;
                    let stem = path.file_stem().context("the page has no name")?.display();
                    for (stage, picture) in pictures {
                        picture.save(folder.join(format!("{stem}-{}-{stage}.png", index + 1)))?;
                    }
                    text
                } else {
                    reader.read(page, engine.as_mut())?
                };
                for warning in &text.warnings {
                    console::warn(format_args!("{}: {warning}", path.display()));
                }
                console::print(format_args!("{separator}{}", text.to_text(None)))?;
                separator = "\x0c";
            }
        }
        Ok(Outcome::Done)
    }
}
