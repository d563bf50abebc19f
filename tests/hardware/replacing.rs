//! `gen` into a folder that is in use.

use glyphwalk::{Bundle, Hardware};

use crate::bench::Bench;
use crate::ensembles::Ensemble;
use crate::models::Plan;

const GLYPHWALK: &str = env!("CARGO_BIN_EXE_glyphwalk");

/// The model `m.gwm` of pixels, and `other.gwm` of rows.
fn two_models() -> Bench {
    let bench = Bench::new(&Plan::small().model());
    Ensemble::SMALL.model().save(bench.file("other.gwm")).unwrap();
    bench
}

#[test]
fn a_file_of_the_users_is_never_replaced() {
    let bench = two_models();
    for file in ["abc.json", "abc.v", "abc.md", "abc_driver.c"] {
        bench.write(file, "{\"learner\": {}}");
        let before = bench.shell("ls -A");
        let message = bench.expect(2, "gen -m m.gwm -o . --name abc --bus wishbone --c").1;
        assert!(message.contains(file) && message.contains("another --name"), "{message}");
        assert_eq!([bench.read(file), bench.shell("ls -A")], ["{\"learner\": {}}".into(), before]);
        bench.shell(&format!("rm {file}"));
    }
    // Nor is it once a core of that name is there, or a file of another core.
    bench.run("gen -m m.gwm -o . --name abc");
    bench.write("abc.pcf", "set_io clk 35");
    assert!(bench.expect(2, "gen -m m.gwm -o . --name abc --board icebreaker").1.contains("abc.pcf"));
    assert!(bench.expect(2, "gen -m m.gwm -o . --name abc_tb").1.contains("abc_tb.v"));
}

#[test]
fn nothing_of_the_earlier_core_stays_and_all_else_does() {
    let bench = two_models();
    bench.run("gen -m other.gwm -o fresh");
    bench.shell("echo mine > fresh/glyphwalk.pcf; echo mine > fresh/notes.txt");
    // The last two leave the folder as a release without the list of files did, and without any NAME.json.
    let unlist = "python3 -c \"import json; m = json.load(open('glyphwalk.json')); del m['written']; \
                  json.dump(m, open('glyphwalk.json', 'w'))\"";
    for change in ["true", unlist, "rm glyphwalk.json"] {
        bench.run("gen -m m.gwm -o used --bus wishbone --c --vote core");
        bench.shell(&format!("cp fresh/glyphwalk.pcf fresh/notes.txt used; cd used; {change}"));
        bench.run("gen -m other.gwm -o used");
        bench.shell("diff -r fresh used");
    }
    // The same core again keeps its C, until another comes.
    bench.run("gen -m other.gwm -o used --c");
    bench.run("gen -m other.gwm -o used");
    assert!(bench.file("used/glyphwalk_model.c").exists());
    bench.run("gen -m m.gwm -o used");
    assert!(!bench.file("used/glyphwalk_model.c").exists());
}

#[test]
fn a_full_disk_leaves_the_earlier_core_whole() {
    let bench = two_models();
    bench.run("gen -m other.gwm -o rtl --c");
    // Only the Verilog is larger than this limit on a file.
    let (passed, log) = bench.try_shell(&format!(
        "cp -r rtl before; trap '' XFSZ; ulimit -f 32; '{GLYPHWALK}' gen -m m.gwm -o rtl"
    ));
    assert!(!passed && log.contains("cannot write rtl/glyphwalk.v"), "{log}");
    bench.shell("diff -r before rtl");
}

#[test]
fn a_core_that_was_cut_short_does_not_open_and_can_be_replaced() {
    let bench = two_models();
    bench.run("gen -m other.gwm -o rtl --c");
    // A stale file that cannot be removed stops the run among its renames.
    bench.shell("rm rtl/glyphwalk_model.h; mkdir rtl/glyphwalk_model.h");
    assert!(bench.expect(2, "gen -m m.gwm -o rtl").1.contains("cannot remove"));
    assert!(bench.expect(2, "verify -m m.gwm --rtl rtl").1.contains("cut short"));
    bench.shell("rmdir rtl/glyphwalk_model.h");
    bench.run("gen -m m.gwm -o rtl");
    bench.run("gen -m m.gwm -o fresh");
    bench.shell("diff -r fresh rtl");
}

#[test]
fn of_two_runs_at_once_one_wins_whole() {
    let bench = two_models();
    let models = [Plan::small().model(), Ensemble::SMALL.model()];
    let bundles = models.map(|model| Bundle::with_c(&model, &Hardware::default()).unwrap());
    bundles.iter().zip(["a", "b"]).for_each(|(bundle, folder)| bundle.write(bench.file(folder)).unwrap());
    for _ in 0..10 {
        std::thread::scope(|scope| {
            for bundle in &bundles {
                scope.spawn(|| bundle.write(bench.file("both")).unwrap());
            }
        });
        bench.shell("diff -rq a both || diff -rq b both");
    }
}
