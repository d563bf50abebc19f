//! The workflows and the action. GitHub itself cannot be run here.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use crate::common::run;
use crate::examples::{blocks, manual, root};

fn shell(folder: &Path, script: &str) -> Output {
    let mut bash = Command::new("bash");
    bash.args(["-e", "-c", script]).env("SOURCE", root()).env("GLYPHWALK", env!("CARGO_BIN_EXE_glyphwalk"));
    bash.current_dir(folder).output().unwrap()
}

fn succeeds(folder: &Path, script: &str) {
    let done = shell(folder, script);
    assert!(done.status.success(), "{}", String::from_utf8_lossy(&[done.stdout, done.stderr].concat()));
}

#[test]
fn actionlint_passes_our_workflows_and_the_manuals() {
    let folder = tempfile::tempdir().unwrap();
    succeeds(folder.path(), "git init --quiet; cp -r \"$SOURCE\"/{.github,action.yml} .");
    let text = String::from_iter(manual().into_iter().map(|(_, page)| page));
    let example = blocks(&text, "yaml").next().unwrap();
    // As a local action, its inputs are checked too.
    let local = example.replace("OWNER/glyphwalk@v0.1.0", "./");
    assert_ne!(local, example);
    fs::write(folder.path().join(".github/workflows/example.yml"), local).unwrap();
    succeeds(folder.path(), "actionlint; shellcheck --exclude SC1091 .github/scripts/*");
}

#[test]
fn the_action_installs_a_release_and_fails_a_wrong_core() {
    let folder = tempfile::tempdir().unwrap();
    let model = root().join("tests/manual/version-2/quantized.gwm");
    fs::copy(model, folder.path().join("my $(model).gwm")).unwrap();
    run(folder.path(), &["gen", "-m", "my $(model).gwm", "-o", "the rtl"]);
    succeeds(
        folder.path(),
        "name=glyphwalk-$(uname -m)-unknown-linux-gnu
         mkdir -p $name owner/glyphwalk/releases/download/v1
         cp \"$GLYPHWALK\" $name; tar -cf - $name | gzip -1 > owner/glyphwalk/releases/download/v1/$name.tar.gz
         RUNNER_TEMP=$PWD GITHUB_SERVER_URL=file://$PWD REPOSITORY=owner/glyphwalk TAG=v1 \"$SOURCE/.github/scripts/install\"",
    );
    let verify = "RUNNER_TEMP=$PWD MODEL='my $(model).gwm' RTL='the rtl' CORE= SAMPLES= JUNIT=report.xml WAVEFORM=failure.vcd \
                  \"$SOURCE/.github/scripts/verify\"";
    let report = || fs::read_to_string(folder.path().join("report.xml")).unwrap();
    succeeds(folder.path(), verify);
    assert!(report().contains("for every input") && !report().contains("<failure"), "{}", report());
    assert!(folder.path().join("glyphwalk/simulators").read_dir().unwrap().count() > 0);

    succeeds(folder.path(), "sed -i 's/.$/0/' the\\ rtl/glyphwalk_nodes.hex");
    assert_eq!(shell(folder.path(), verify).status.code(), Some(1));
    assert!(report().contains("<failure"));
}
