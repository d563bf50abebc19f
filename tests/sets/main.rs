//! Import, sets, and the library.

mod answers;
mod categories;
#[path = "../common/mod.rs"]
mod common;
mod doubts;
mod drawing;
mod library;
mod native;
mod node_table;
mod onnx;
mod pictures;
mod quantize;
mod tables;

use std::io::Read;
use std::path::{Path, PathBuf};

fn fixtures() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/sets/fixtures")
}

fn gunzip(path: &Path) -> Vec<u8> {
    let mut bytes = Vec::new();
    flate2::read::GzDecoder::new(std::fs::File::open(path).unwrap()).read_to_end(&mut bytes).unwrap();
    bytes
}

/// A folder to run glyphwalk in.
struct WorkDir(tempfile::TempDir);

impl WorkDir {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    /// Copies a fixture here, unpacked.
    fn fetch(&self, fixture: &str) {
        self.write(fixture, gunzip(&fixtures().join(format!("{fixture}.gz"))));
    }

    /// The standard output and error of a command whose words are parted by blanks.
    fn expect(&self, status: i32, line: &str) -> (String, String) {
        common::run_expecting(status, self.0.path(), &Vec::from_iter(line.split(' ')))
    }

    fn run(&self, line: &str) -> String {
        self.expect(0, line).0
    }

    fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(&format!("{line} --json"))).unwrap()
    }

    /// The output of a command that warns in these words, or not at all if there are none.
    #[track_caller]
    fn warns(&self, line: &str, words: &str) -> String {
        let (output, error) = self.expect(0, line);
        let is_right = error.contains("warning") != words.is_empty() && error.contains(words);
        assert!(is_right, "{line}: wanted {words:?} in {error:?}");
        output
    }

    #[track_caller]
    fn refuses(&self, line: &str, words: &str) {
        let (output, error) = self.expect(2, line);
        assert!(output.is_empty() && error.contains(words), "{line}: wanted {words:?} in {error:?}");
    }
}
