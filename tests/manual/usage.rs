//! Slips on the command line are told, and lose nothing.

use std::fs;
use std::path::Path;

use tempfile::TempDir;

use crate::common::{refusal, run, write_font};

const FILES: [&str; 3] = ["digits.csv", "sampled.gwm", "mono.ttf"];

fn folder() -> TempDir {
    let (folder, stored) =
        (TempDir::new().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/manual/version-1"));
    for name in &FILES[..2] {
        fs::copy(stored.join(name), folder.path().join(name)).unwrap();
    }
    write_font(folder.path());
    folder
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn an_output_never_replaces_an_input() {
    let folder = folder();
    let contents = || FILES.map(|name| fs::read(folder.path().join(name)).unwrap());
    let before = contents();
    for line in [
        "train --font mono.ttf -o ./mono.ttf",
        "train --samples digits.csv -o digits.csv",
        "import digits.csv -o digits.csv",
        "eval digits.csv -m sampled.gwm --plot digits.csv",
        "eval digits.csv -m sampled.gwm --wrong digits.csv",
        "eval digits.csv -m sampled.gwm --plot sampled.gwm",
        "eval digits.csv -m sampled.gwm --wrong ./sampled.gwm",
        "verify -m sampled.gwm --junit sampled.gwm",
        "verify digits.csv -m sampled.gwm --waveform digits.csv",
        "read digits.csv -m sampled.gwm -o sampled.gwm",
    ] {
        let message = refusal(folder.path(), &words(line));
        assert!(message.contains("would replace the input"), "{line}: {message}");
    }
    assert!(contents() == before);
}

#[test]
fn an_output_never_replaces_what_is_read_through_a_folder() {
    let folder = folder();
    let path = |name: &str| folder.path().join(name);
    run(folder.path(), &words("gen -m sampled.gwm -o rtl"));
    fs::create_dir(path("pages")).unwrap();
    fs::write(path("pages/a.pgm"), [&b"P5 99 99 255\n"[..], &[255; 99 * 99]].concat()).unwrap();
    fs::write(path("pages/a.gt.txt"), "a").unwrap();
    fs::copy(path("sampled.gwm"), path("rtl/glyphwalk.core")).unwrap();
    for line in [
        "read pages -o pages/a.pgm",
        "eval pages --plot pages/a.gt.txt",
        "verify -m sampled.gwm --rtl rtl --junit rtl/glyphwalk.v",
        "gen -m rtl/glyphwalk.core -o rtl",
    ] {
        let message = refusal(folder.path(), &words(line));
        assert!(message.contains("would replace the input"), "{line}: {message}");
    }
    assert!(refusal(folder.path(), &words("verify --junit x --waveform ./x")).contains("two outputs"));
    for _ in 0..2 {
        run(folder.path(), &words("read pages -m sampled.gwm -o pages/all.pdf"));
    }
}

#[test]
fn an_option_of_another_method_is_refused() {
    let folder = folder();
    for (option, method) in [
        ("--accuracy 0.9", "independent"),
        ("--target-error 0.01", "preclassifier"),
        ("--as-published", "shapes"),
        ("--method shapes --quorum 2", "sampled"),
    ] {
        let message = refusal(folder.path(), &words(&format!("train --font mono.ttf -o new.gwm {option}")));
        assert!(message.contains(&format!("--method {method}")), "{option}: {message}");
    }
    assert!(!folder.path().join("new.gwm").exists());
}

#[test]
fn a_set_is_plotted_as_pages_are() {
    let folder = folder();
    run(folder.path(), &words("eval digits.csv -m sampled.gwm --plot curve.svg"));
    assert!(fs::read_to_string(folder.path().join("curve.svg")).unwrap().contains("<polyline"));
}

#[test]
fn an_interrupt_leaves_no_scratch_folder() {
    use std::os::unix::process::CommandExt;

    let (folder, temporary) = (folder(), TempDir::new().unwrap());
    let mut command = crate::common::glyphwalk(folder.path());
    command
        .args(words("verify -m sampled.gwm"))
        .env("TMPDIR", temporary.path())
        .env("GLYPHWALK_CACHE", "cache");
    let mut child = command.process_group(0).spawn().unwrap();
    let scratch = || temporary.path().read_dir().unwrap().map(|entry| entry.unwrap().path());
    while !scratch().any(|folder| folder.join("Vcore.mk").exists()) {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    // As a terminal does, to the tools too.
    let kill = format!("kill -TERM -- -{}", child.id());
    assert!(std::process::Command::new("bash").args(["-c", &kill]).status().unwrap().success());
    assert!(!child.wait().unwrap().success());
    assert_eq!(scratch().count(), 0);
}

#[test]
fn a_full_disk_is_told_with_the_path() {
    let message = refusal(folder().path(), &words("export sampled.gwm --tree 0 -o /dev/full"));
    assert!(message.contains("/dev/full") && message.contains("No space left"), "{message}");
}
