use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use glyphwalk_image::png_of;
use glyphwalk_train::{Font, Typewriter};

use crate::common::{run, write_font};

const TEXT: &str = "\
The quick brown fox jumps over the lazy dog,
    and then it runs back home again.

Pack my box with 5 dozen liquor jugs (No. 47);
    the judge may quiz the boxers next.
";

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn manual() -> Vec<(PathBuf, String)> {
    let files = root().join("docs").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let pages = files
        .chain([root().join("README.md")])
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    pages.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

pub fn blocks<'t>(page: &'t str, language: &'t str) -> impl Iterator<Item = &'t str> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(move |block| block.strip_prefix(language)?.strip_prefix('\n'))
}

/// Checks the arguments of each call of glyphwalk in a line of shell, and returns how many there were.
fn parse_calls(line: &str) -> usize {
    let (mut calls, mut word, mut quote) = (vec![Vec::new()], String::new(), None);
    for symbol in line.chars().chain([' ']) {
        match (quote, symbol) {
            (None, '\'' | '"') => quote = Some(symbol),
            (Some(open), _) if open == symbol => quote = None,
            (None, ' ' | '|' | '&' | ';' | '>' | '<' | '#') => {
                calls.last_mut().unwrap().extend((!word.is_empty()).then(|| std::mem::take(&mut word)));
                calls.extend((symbol != ' ').then(Vec::new));
            }
            _ => word.push(symbol),
        }
    }
    calls.retain(|call| call.first().is_some_and(|program| program == "glyphwalk"));
    for call in &calls {
        if let Err(error) = glyphwalk_cli::command().try_get_matches_from(call) {
            assert!(!error.use_stderr(), "{line}\n{error}");
        }
    }
    calls.len()
}

#[test]
fn every_sh_block_runs() {
    let scripts = manual().into_iter().map(|(path, page)| (path, blocks(&page, "sh").collect::<String>()));
    let scripts: Vec<_> = scripts.filter(|(_, script)| !script.is_empty()).collect();
    assert!(scripts.len() >= 5);
    let tools = Path::new(env!("CARGO_BIN_EXE_glyphwalk")).parent().unwrap();
    for (path, script) in scripts {
        let folder = tempfile::tempdir().unwrap();
        write_font(folder.path());
        fs::create_dir(folder.path().join("pages")).unwrap();
        for (sheet, name) in (1..).zip(["page", "pages/one", "pages/two"]) {
            let page = Typewriter::new(Font::bundled(), 1).type_page(TEXT, sheet);
            fs::write(folder.path().join(format!("{name}.png")), png_of(&page)).unwrap();
            fs::write(folder.path().join(format!("{name}.gt.txt")), TEXT).unwrap();
        }
        let mut shell = Command::new("bash");
        shell
            .args(["-e", "-c", &script])
            .env("PATH", format!("{}:{}", tools.display(), std::env::var("PATH").unwrap()));
        let done = shell.current_dir(&folder).output().unwrap();
        assert!(done.status.success(), "{}\n{}", path.display(), String::from_utf8_lossy(&done.stderr));
    }
}

#[test]
fn the_slow_commands_have_valid_arguments() {
    let text: String = manual().iter().flat_map(|(_, page)| blocks(page, "console")).collect();
    let calls: usize =
        text.replace("\\\n", " ").lines().filter_map(|line| line.strip_prefix("$ ")).map(parse_calls).sum();
    assert!(calls >= 10);
}

#[test]
fn every_command_has_valid_examples_in_its_help() {
    let top = glyphwalk_cli::command();
    let all = top.get_subcommands().flat_map(|command| command.get_subcommands().chain([command]));
    for command in all.chain([&top]) {
        let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
        assert!(
            help.replace("\\\n", " ").lines().map(parse_calls).sum::<usize>() > 0,
            "{}",
            command.get_name()
        );
    }
}

/// As GitHub makes them of the headings.
fn anchors(page: &str) -> impl Iterator<Item = String> {
    page.lines().filter(|line| line.starts_with('#')).map(|line| {
        let words = line.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        words.chars().filter(|&symbol| symbol.is_alphanumeric() || symbol == '-').collect()
    })
}

#[test]
fn links_lead_somewhere_and_the_readme_lists_every_page() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    for (path, page) in manual() {
        assert!(
            path.ends_with("README.md") || readme.contains(path.file_name().unwrap().to_str().unwrap()),
            "{}",
            path.display()
        );
        let targets = page.split("](").skip(1).filter_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| !target.contains("://")) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let is_there = || anchors(&fs::read_to_string(&file).unwrap()).any(|own| own == anchor);
            assert!(file.exists() && (anchor.is_empty() || is_there()), "{target} in {}", path.display());
        }
    }
}

#[test]
fn completions_and_man_pages_know_the_options() {
    let folder = tempfile::tempdir().unwrap();
    assert!(run(folder.path(), &["completions", "bash"]).contains("--bus-width"));
    assert!(run(folder.path(), &["man"]).contains(".TH glyphwalk"));
    run(folder.path(), &["man", "-o", "man1"]);
    assert!(fs::read_to_string(folder.path().join("man1/glyphwalk-read.1")).unwrap().contains("\\-\\-adapt"));
}
