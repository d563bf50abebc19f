//! Checks every command's outputs before it starts: each can be written, and none replaces an input.
//!
//! It works from the parsed command line, so a new command is guarded without a line of its own.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::{Arg, ArgMatches, Command};
use glyphwalk_files::{AtomicFile, protect_inputs};

/// The ids of the arguments that name what is written. Any other path is an input.
const OUTPUTS: [&str; 10] =
    ["debug", "junit", "keep", "output", "output_dir", "plot", "save_model", "svg", "waveform", "wrong"];

struct PathArgument<'a> {
    id: &'a str,
    path: &'a Path,
    is_folder: bool,
}

pub fn check_outputs(command: &Command, matches: &ArgMatches) -> Result<()> {
    if let Some((name, matches)) = matches.subcommand() {
        return command.find_subcommand(name).map_or(Ok(()), |command| check_outputs(command, matches));
    }
    let (outputs, mut inputs): (Vec<_>, Vec<_>) =
        paths_of(command, matches).partition(|argument| OUTPUTS.contains(&argument.id));
    // Adapting a model in place is meant.
    let saved = Vec::from_iter(outputs.iter().filter(|output| output.id == "save_model"));
    inputs.retain(|input| {
        input.id != "model" || !saved.iter().any(|saved| real(saved.path) == real(input.path))
    });

    let labels = Vec::from_iter(inputs.iter().filter_map(|input| glyphwalk_data::labels_beside(input.path)));
    protect_inputs(inputs.iter().map(|input| input.path).chain(labels.iter().map(PathBuf::as_path)));

    let mut seen = Vec::new();
    for output in outputs.iter().filter(|output| !output.is_folder && output.path != Path::new("-")) {
        // Opening a pipe twice would end its reader.
        if output.path.exists() && !output.path.is_file() && !output.path.is_dir() {
            continue;
        }
        let (shown, target) = (output.path.display(), real(output.path));
        if inputs.iter().any(|input| is_read_through(input, &target, command.get_name())) {
            bail!("{shown}: the output would replace the input");
        }
        ensure!(!seen.contains(&target), "{shown}: two outputs would be written to it");
        seen.push(target);
        AtomicFile::create(output.path)?;
    }
    Ok(())
}

fn paths_of<'a>(command: &'a Command, matches: &'a ArgMatches) -> impl Iterator<Item = PathArgument<'a>> {
    command.get_arguments().flat_map(|argument| {
        let (id, is_folder) = (argument.get_id().as_str(), names_a_folder(argument));
        let paths = matches.try_get_many::<PathBuf>(id).ok().flatten().into_iter().flatten();
        paths.map(move |path| PathArgument { id, path, is_folder })
    })
}

fn names_a_folder(argument: &Arg) -> bool {
    argument.get_value_names().is_some_and(|names| names == ["DIR"])
}

/// A path with its links followed, also if its last part does not exist yet.
fn real(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_real_folder = || Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?));
    absolute.canonicalize().ok().or_else(in_real_folder).unwrap_or(absolute)
}

/// Whether the command would read `file` because it is in the folder `input`, or is its transcript.
/// Reports may be kept in such a folder, and replaced by the next run.
fn is_read_through(input: &PathArgument, file: &Path, command: &str) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    let is_transcript = name.ends_with(".gt.txt") && command != "read";
    let input_path = real(input.path);
    match input.id {
        _ if !file.is_file() => false,
        _ if !input_path.is_dir() => is_transcript && file == input_path.with_extension("gt.txt"),
        _ if !file.starts_with(&input_path) => false,
        "rtl" => [".v", ".hex", ".json"].iter().any(|ending| name.ends_with(ending)),
        _ => is_transcript || glyphwalk_image::is_image_file(file) && !is_our_pdf(file),
    }
}

/// `read` names itself in a PDF's first object.
fn is_our_pdf(file: &Path) -> bool {
    let mut start = Vec::new();
    File::open(file).and_then(|file| file.take(128).read_to_end(&mut start)).is_ok()
        && String::from_utf8_lossy(&start).contains("/Producer (glyphwalk ")
}

#[cfg(test)]
mod tests {
    use std::any::TypeId;

    use super::*;

    const INPUTS: &[&str] = &[
        "arrangement",
        "calibrate",
        "check",
        "file",
        "font",
        "for_core",
        "input",
        "inputs",
        "labels",
        "model",
        "pages",
        "priors",
        "rtl",
        "samples",
    ];

    #[test]
    fn every_path_argument_is_known_as_an_input_or_an_output() {
        let mut commands = vec![crate::command()];
        while let Some(command) = commands.pop() {
            commands.extend(command.get_subcommands().cloned());
            let paths = command
                .get_arguments()
                .filter(|own| own.get_value_parser().type_id() == TypeId::of::<PathBuf>());
            for id in paths.map(|argument| argument.get_id().as_str()) {
                assert!(INPUTS.contains(&id) != OUTPUTS.contains(&id), "{id} of {}", command.get_name());
            }
        }
    }
}
