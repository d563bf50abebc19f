//! What the end-to-end tests share.
#![allow(dead_code, reason = "each test program uses its own part")]

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub fn glyphwalk(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_glyphwalk"));
    command.current_dir(folder);
    command
}

/// Runs glyphwalk in `folder`, expects `status`, and returns its standard output and error.
pub fn run_expecting(status: i32, folder: &Path, args: &[&str]) -> (String, String) {
    let Output { status: got, stdout, stderr } = glyphwalk(folder).args(args).output().unwrap();
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    assert_eq!(got.code(), Some(status), "glyphwalk {args:?}\n{stdout}\n{stderr}");
    (stdout, stderr)
}

/// The standard output of a run that succeeds.
pub fn run(folder: &Path, args: &[&str]) -> String {
    run_expecting(0, folder, args).0
}

pub fn run_json(folder: &Path, args: &[&str]) -> serde_json::Value {
    serde_json::from_str(&run(folder, args)).unwrap()
}

/// The standard error of a run that is refused as bad input.
pub fn refusal(folder: &Path, args: &[&str]) -> String {
    run_expecting(2, folder, args).1
}

/// Writes DejaVu Sans Mono into `folder` as `mono.ttf`.
pub fn write_font(folder: &Path) {
    std::fs::write(folder.join("mono.ttf"), dejavu::sans_mono::regular()).unwrap();
}

/// A path in the real test data beside the checkout. Tests that use it are ignored unless asked for,
/// and `tests/run` asks for them where that folder is.
pub fn shared_data(path: &str) -> PathBuf {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    assert!(data.is_dir(), "../shared/data is absent");
    data.join(path)
}
