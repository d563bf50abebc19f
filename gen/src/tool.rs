//! The outside programs.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::Error;

#[derive(Clone, Copy)]
pub struct Tool {
    /// The names that it goes by, the preferred one first.
    pub(crate) names: &'static [&'static str],
    pub(crate) install: &'static str,
}

impl Tool {
    pub const VERILATOR: Self = Self {
        names: &["verilator"],
        install: "`apt install verilator` or `brew install verilator` (`--engine rtl` needs no tool)",
    };
    pub const MAKE: Self = Self { names: &["make", "gmake"], install: "`apt install make g++`" };
    pub const CXX: Self = Self { names: &["g++", "c++", "clang++"], install: "`apt install g++`" };

    pub fn find(self) -> Result<PathBuf, Error> {
        let folders: Vec<PathBuf> = env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect();
        let places = self.names.iter().flat_map(|name| {
            folders.iter().map(move |folder| folder.join(format!("{name}{}", env::consts::EXE_SUFFIX)))
        });
        let found = places.into_iter().find(|place| place.is_file());
        let found = found.ok_or(Error::MissingTool { name: self.names[0], install: self.install })?;
        Ok(std::path::absolute(found)?)
    }

    /// Runs it in `folder`, and gives all that it printed.
    pub fn run(self, folder: &Path, args: &[&str]) -> Result<String, Error> {
        let failed = |log| Error::ToolFailed { name: self.names[0], log };
        let output = Command::new(self.find()?).args(args).current_dir(folder).stdin(Stdio::null()).output();
        let output = output.map_err(|error| failed(error.to_string()))?;
        let log = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        if output.status.success() {
            return Ok(log);
        }
        let lines: Vec<&str> = log.lines().collect();
        let first_error = lines.iter().position(|line| line.to_lowercase().contains("error"));
        let start = first_error.unwrap_or(lines.len().saturating_sub(20));
        Err(failed(lines[start..lines.len().min(start + 20)].join("\n")))
    }
}
