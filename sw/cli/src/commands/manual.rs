//! Shell completions and man pages, from the definition that `--help` shows.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap_complete::Shell;
use clap_mangen::Man;
use glyphwalk_library::process::{create_folder, write_atomically};

use super::Outcome;
use crate::console;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print a shell's completion script
    #[command(after_help = "Examples:
  glyphwalk completions bash > ~/.local/share/bash-completion/completions/glyphwalk")]
    Completions { shell: Shell },
    /// Print the man page, or write one for each command
    #[command(after_help = "Examples:
  glyphwalk man | man -l -
  glyphwalk man -o ~/.local/share/man/man1")]
    Man {
        /// The folder for the pages
        #[arg(short, long, value_name = "DIR")]
        output: Option<PathBuf>,
    },
}

impl Command {
    pub fn run(self) -> Result<Outcome> {
        let mut definition = crate::command().disable_help_subcommand(true);
        definition.build();
        match self {
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut definition, "glyphwalk", &mut script);
                console::print(String::from_utf8(script)?)?;
            }
            Self::Man { output: None } => console::print(render(&Man::new(definition))?)?,
            Self::Man { output: Some(folder) } => {
                create_folder(&folder)?;
                write_pages(&definition, &folder)?;
            }
        }
        Ok(Outcome::Done)
    }
}

fn render(page: &Man) -> Result<String> {
    let mut roff = Vec::new();
    page.render(&mut roff)?;
    Ok(String::from_utf8(roff)?)
}

fn write_pages(command: &clap::Command, folder: &Path) -> Result<()> {
    let page = Man::new(command.clone());
    write_atomically(&folder.join(page.get_filename()), render(&page)?.as_bytes())?;
    command.get_subcommands().try_for_each(|command| write_pages(command, folder))
}
