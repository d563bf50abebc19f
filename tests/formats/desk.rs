//! A scratch folder with a typed page in it, and the outside tools.

use std::path::{Path, PathBuf};
use std::process::Command;

use glyphwalk_model::Grey;
use glyphwalk_page::decode::load_pages;

use crate::common;

pub const TEXT: &str = "\
The quick brown fox jumps over the dog,
    and then it runs back home again.

Pack my box with five dozen jugs now;
    the judge may quiz the boxers next.
";

pub struct Desk(tempfile::TempDir);

impl Desk {
    /// With `mono.ttf`, and [`TEXT`] as `page.png`.
    pub fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        common::write_font(desk.path());
        desk.type_page("page.png", TEXT);
        desk
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.file(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.file(name).parent().unwrap()).unwrap();
        std::fs::write(self.file(name), bytes).unwrap();
    }

    /// 1301 by 403 pixels, 30 to a column: ten to the inch at 300 dpi.
    pub fn type_page(&self, name: &str, text: &str) {
        let mut convert = Command::new("convert");
        convert.args("-size 1301x403 xc:white -font mono.ttf -pointsize 50".split(' '));
        for (row, line) in text.lines().enumerate().filter(|(_, line)| !line.is_empty()) {
            let indent = line.len() - line.trim_start().len();
            convert.args([
                "-annotate",
                &format!("+{}+{}", 60 + 30 * indent, 90 + 60 * row),
                line.trim_start(),
            ]);
        }
        self.output(convert.args(["-strip", "-depth", "8", "-type", "Grayscale", name]));
    }

    /// Runs a shell command that must succeed, and returns its output.
    pub fn shell(&self, script: &str) -> String {
        let mut bash = Command::new("bash");
        bash.env("GLYPHWALK", env!("CARGO_BIN_EXE_glyphwalk")).args(["-e", "-o", "pipefail", "-c", script]);
        String::from_utf8(self.output(&mut bash)).unwrap()
    }

    pub fn output(&self, command: &mut Command) -> Vec<u8> {
        let output =
            command.current_dir(self.path()).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        assert!(output.status.success(), "{command:?}\n{}", String::from_utf8_lossy(&output.stderr));
        output.stdout
    }

    pub fn picture(&self, name: &str) -> Grey {
        let mut pages = load_pages(&self.file(name)).unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(pages.len(), 1, "{name}");
        pages.remove(0)
    }
}

/// The mean difference of two pictures, in grey levels.
pub fn difference(ours: &Grey, theirs: &Grey, name: &str) -> f64 {
    assert_eq!((ours.width(), ours.height()), (theirs.width(), theirs.height()), "{name}");
    let sum: u64 = ours.pixels().iter().zip(theirs.pixels()).map(|(a, b)| u64::from(a.abs_diff(*b))).sum();
    sum as f64 / ours.pixels().len() as f64
}
