//! Tells a command's outputs from its inputs, so that the library can check them before it starts.
//!
//! It works from the parsed command line, so a new command is guarded without a line of its own.

use std::fs::canonicalize;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Arg, ArgMatches, Command};
use glyphwalk_library::process::{Source, guard_outputs};

/// The ids of the arguments that name what is written. Any other path is an input.
const OUTPUTS: [&str; 11] = [
    "debug",
    "junit",
    "keep",
    "output",
    "output_dir",
    "plot",
    "roc",
    "save_model",
    "svg",
    "waveform",
    "wrong",
];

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
    let saved = outputs
        .iter()
        .find(|output| output.id == "save_model")
        .and_then(|saved| canonicalize(saved.path).ok());
    inputs.retain(|input| input.id != "model" || saved.is_none() || canonicalize(input.path).ok() != saved);

    let source = |id| match (id, command.get_name()) {
        ("rtl", _) => Source::Core,
        (_, "read") => Source::Pages,
        _ => Source::Samples,
    };
    let inputs = Vec::from_iter(inputs.iter().map(|input| (input.path, source(input.id))));
    let files = outputs.iter().filter(|output| !output.is_folder && output.path != Path::new("-"));
    Ok(guard_outputs(&inputs, &Vec::from_iter(files.map(|output| output.path)))?)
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

#[cfg(test)]
mod tests {
    use std::any::TypeId;

    use super::*;

    const INPUTS: &[&str] = &[
        "arrangement",
        "beside",
        "calibrate",
        "check",
        "file",
        "font",
        "for_core",
        "input",
        "inputs",
        "labels",
        "like",
        "model",
        "pages",
        "priors",
        "rtl",
        "samples",
        "transcript",
        "validate",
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
