//! A folder with a model in it, and the outside tools.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::process::Command;

use glyphwalk_model::Model;
use tempfile::TempDir;

use crate::common;

pub struct Bench(TempDir);

impl Bench {
    /// The model is `m.gwm`.
    pub fn new(model: &Model) -> Self {
        let bench = Self(tempfile::tempdir().unwrap());
        model.save(bench.file("m.gwm")).unwrap();
        bench
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.file(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.file(name), text).unwrap();
    }

    pub fn replace(&self, name: &str, old: &str, new: &str) {
        let text = self.read(name);
        assert!(text.contains(old), "{name} has no {old:?}");
        self.write(name, &text.replace(old, new));
    }

    /// Imports one of the importer's sample forests as `model`, and unpacks its rows as `NAME.csv`.
    pub fn import(&self, name: &str, model: &str) {
        let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/sets/fixtures").join(name);
        for kind in ["onnx", "csv"] {
            let mut packed = flate2::read::GzDecoder::new(
                File::open(fixture.with_extension(format!("{kind}.gz"))).unwrap(),
            );
            std::io::copy(&mut packed, &mut File::create(self.file(&format!("{name}.{kind}"))).unwrap())
                .unwrap();
        }
        self.run(&format!("import {name}.onnx -o {model}"));
    }

    /// Runs glyphwalk on the words of `line`, and gives its standard output and error.
    pub fn expect(&self, status: i32, line: &str) -> (String, String) {
        common::run_expecting(status, self.path(), &line.split_whitespace().collect::<Vec<_>>())
    }

    pub fn run(&self, line: &str) -> String {
        self.expect(0, line).0
    }

    pub fn json(&self, status: i32, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.expect(status, &format!("{line} --json")).0).unwrap()
    }

    /// As the datasheet of an unrolled core states it.
    pub fn clocks_of_a_deferral(&self) -> u64 {
        let sheet = self.read("glyphwalk.md");
        sheet.split("That costs ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap()
    }

    /// Whether a shell command succeeds, and all that it prints.
    pub fn try_shell(&self, command: &str) -> (bool, String) {
        let output = Command::new("sh").args(["-ec", command]).current_dir(self.path()).output().unwrap();
        (output.status.success(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into())
    }

    pub fn shell(&self, command: &str) -> String {
        let (passed, log) = self.try_shell(command);
        assert!(passed, "{command}\n{log}");
        log
    }
}

pub const TESTBENCH: &str = "iverilog -g2005 -o tb glyphwalk_tb.v glyphwalk.v; vvp tb";
pub const LINT: &str = "verilator --lint-only -Wall --default-language 1364-2005";
