//! `scan`, on SANE's `test` back end alone: the others probe the network.

use std::process::Output;

use crate::common;
use crate::desk::{Desk, TEXT};

fn scan(desk: &Desk, status: i32, args: &str) -> (String, String) {
    desk.write("sane/dll.conf", "test\n");
    // The back end cancels its thread at any instruction, and so deadlocks on one page in some hundreds.
    desk.write("deferred.c", "int pthread_setcanceltype(int type, int *old) { return 0; }");
    desk.shell("cc -shared -o deferred.so deferred.c");
    let mut command = common::glyphwalk(desk.path());
    command.env("SANE_CONFIG_DIR", desk.file("sane")).env("LD_PRELOAD", desk.file("deferred.so"));
    command.arg("scan").args(args.split_whitespace());
    let Output { status: got, stdout, stderr } = command.output().unwrap();
    let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(got.code(), Some(status), "{args}\n{stderr}");
    (stdout, stderr)
}

fn pages(desk: &Desk, args: &str) -> Vec<serde_json::Value> {
    let all: serde_json::Value = serde_json::from_str(&scan(desk, 0, &format!("-f json {args}")).0).unwrap();
    all["pages"].as_array().unwrap().clone()
}

#[test]
fn a_flatbed_gives_one_page_and_a_feeder_all() {
    let desk = Desk::new();
    assert!(scan(&desk, 0, "--list").0.starts_with("test:0\t"));
    let flat = pages(&desk, "--device test:0 -- -x 127 -y 20");
    assert_eq!(flat.len(), 1);
    assert!((1499..=1500).contains(&flat[0]["width"].as_u64().unwrap()) && flat[0]["dpi"] == 300.0);
    assert_eq!(pages(&desk, "--device test:0 --feeder --resolution 50").len(), 10);
    assert_eq!(pages(&desk, "--device test:0 --feeder --count 3 --resolution 50").len(), 3);
}

#[test]
fn a_second_stack_is_numbered_on_from_the_first() {
    let desk = Desk::new();
    for places in ["--keep 100%d", "--keep 100%d --output-dir text", "--output-dir text"] {
        scan(&desk, 0, &format!("--device test:0 --feeder --count 2 --resolution 50 {places}"));
    }
    assert_eq!(
        desk.shell("ls 100%d"),
        (1..=4).map(|number| format!("scan-000{number}.tif\n")).collect::<String>()
    );
    assert_eq!(
        desk.shell("ls text"),
        (3..=6).map(|number| format!("scan-000{number}.txt\n")).collect::<String>()
    );
}

#[test]
fn a_scanner_s_faults_are_passed_on() {
    let desk = Desk::new();
    let jammed = scan(&desk, 2, "--device test:0 -- --read-return-value SANE_STATUS_JAMMED").1;
    assert!(jammed.contains("jammed"), "{jammed}");
    assert!(scan(&desk, 2, "--device test:9").1.contains("test:9"));
    assert!(scan(&desk, 2, "--device test:0 --keep fed -o absent/out.txt").1.contains("absent/out.txt"));
    assert!(!desk.file("fed").exists(), "paper was fed for an output that could not be written");
    let lacking = common::glyphwalk(desk.path()).env("PATH", desk.path()).arg("scan").output().unwrap();
    assert!(String::from_utf8_lossy(&lacking.stderr).contains("sane-utils"));
}

/// The `test` back end can only jam at once, so a script stands in for `scanimage`.
#[test]
fn the_sheets_before_a_jam_are_read() {
    let desk = Desk::with_model();
    let script = r#"#!/bin/bash
[ "$1" = --all-options ] && exec echo '    --source Flatbed|ADF [Flatbed]'
cp "$(dirname "$0")/../page.png" scan-0001.tif && echo scan-0001.tif
echo 'scanimage: sane_start: Document feeder jammed' >&2
echo 'scanimage: received signal 13' >&2
exit 6"#;
    desk.write("bin/scanimage", script);
    let said = desk
        .shell("chmod +x bin/*; PATH=$PWD/bin:$PATH $GLYPHWALK scan -m mono.gwm --feeder 2>&1 || echo $?");
    assert_eq!(said, format!("{TEXT}error: sheet 2: scanimage: sane_start: Document feeder jammed\n2\n"));
}

#[test]
fn a_feeder_that_holds_fewer_sheets_than_asked_for_ends_the_batch() {
    let desk = Desk::new();
    let said = scan(&desk, 0, "--device test:0 --feeder --count 12 --resolution 50 --keep fed").1;
    assert!(said.contains("empty after 10 of 12 pages"), "{said}");
    assert_eq!(desk.shell("ls fed").lines().count(), 10);
}
