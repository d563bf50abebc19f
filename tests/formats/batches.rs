//! Order, bad files among good ones, resuming, and memory.

use std::process::Stdio;
use std::time::Duration;

use crate::common;
use crate::desk::{Desk, HOSTILE, TEXT};

fn files_in(desk: &Desk, folder: &str) -> Vec<String> {
    let listing = desk.shell(&format!("cd {folder}; find . -type f | LC_ALL=C sort"));
    listing.lines().map(|line| line[2..].to_owned()).collect()
}

fn copy_page(desk: &Desk, names: impl IntoIterator<Item = impl AsRef<str>>) {
    names.into_iter().for_each(|name| desk.write(name.as_ref(), desk.read("page.png")));
}

#[test]
fn a_folder_is_read_in_natural_order_on_any_number_of_threads() {
    let desk = Desk::with_model();
    let names = ["box/no-extension", "box/p1.png", "box/P2.PNG", "box/p10.png", "box/sub/a.png"];
    copy_page(&desk, names.into_iter().chain(["box/.hidden.png"]));
    desk.shell("convert page.png -resize 300% box/p1.png; ln -s .. box/sub/loop");
    desk.write("box/p1.gt.txt", TEXT);
    let pages = desk.json_pages(&["box", "--jobs", "4"]);
    assert!(pages.iter().map(|page| page["file"].as_str().unwrap()).eq(names));
    assert_eq!(pages, desk.json_pages(&["box", "--jobs", "1"]));
    desk.write("bare/notes.txt", TEXT);
    assert!(desk.reading(2, &["bare"]).1.contains("bare: the folder holds no pictures"));
}

#[test]
fn one_bad_file_does_not_lose_the_rest() {
    let desk = Desk::with_model();
    desk.write("box/cut.png", &desk.read("page.png")[..900]);
    desk.write("box/empty.tif", "");
    let inputs = ["page.png", "box", "absent.png", "x.png"];
    desk.type_page("x.png", HOSTILE);
    let (text, errors) = desk.reading(2, &inputs);
    assert_eq!(text, format!("{TEXT}\x0c{HOSTILE}"));
    for named in
        ["box/cut.png: the PNG is cut short", "box/empty.tif: the file is empty", "absent.png: No such"]
    {
        assert!(errors.contains(named), "{errors}");
    }
    desk.reading(2, &[&inputs[..], &["-o", "new.txt"]].concat());
    assert_eq!(desk.text("new.txt"), text);
    desk.reading(2, &[&inputs[..], &["--output-dir", "out"]].concat());
    assert_eq!(files_in(&desk, "out"), ["page.txt", "x.txt"]);
}

#[test]
fn a_failed_run_leaves_an_earlier_output_as_it_was() {
    let desk = Desk::with_model();
    desk.write("out/all.txt", "earlier");
    desk.reading(2, &["absent.png", "-o", "out/all.txt"]);
    assert_eq!(files_in(&desk, "out"), ["all.txt"]);
    let errors = desk.reading(2, &["page.png", "absent.png", "-o", "out/all.txt"]).1;
    assert!(errors.contains("all.partial.txt"), "{errors}");
    assert_eq!([desk.text("out/all.txt"), desk.text("out/all.partial.txt")], ["earlier", TEXT]);
    // A limit on the size of files stands in for a disk that fills.
    let script =
        "trap '' XFSZ; ulimit -f 1; ! $GLYPHWALK read -m mono.gwm page.png -f json -o out/all.txt 2>&1";
    assert!(desk.shell(script).contains("cannot write out/all.txt"));
    assert_eq!((desk.text("out/all.txt").as_str(), files_in(&desk, "out").len()), ("earlier", 2));
}

#[test]
fn a_file_with_a_bad_page_is_not_taken_for_done() {
    let desk = Desk::with_model();
    desk.shell("convert page.png page.png two.pgm; head -c -100 two.pgm > cut.pgm");
    let errors = desk.reading(2, &["cut.pgm", "--output-dir", "out"]).1;
    assert!(errors.contains("cut.pgm, page 2: the PNM is cut short"), "{errors}");
    assert_eq!(files_in(&desk, "out"), ["cut.partial.txt"]);
    assert_eq!(desk.text("out/cut.partial.txt"), TEXT);
}

#[test]
fn outputs_never_replace_an_input_or_each_other() {
    let desk = Desk::with_model();
    copy_page(&desk, ["a/p.png", "a/p.tif", "a/q.v1.png", "a/r.png", "a/sub/s.png", "b/r.png", "scan.pdf"]);
    desk.printed(&["a", "b", "--output-dir", "out"]);
    assert_eq!(
        files_in(&desk, "out"),
        ["a/r.txt", "b/r.txt", "p.png.txt", "p.tif.txt", "q.v1.txt", "sub/s.txt"]
    );
    for args in [&["scan.pdf", "-o", "./scan.pdf"][..], &["scan.pdf", "-f", "pdf", "--output-dir", "."]] {
        assert!(desk.reading(2, args).1.contains("would replace the input"));
    }
    assert_eq!(desk.read("scan.pdf"), desk.read("page.png"));
    // The second run must not take the first one's PDFs for pages.
    for _ in 0..2 {
        desk.printed(&["b", "-f", "pdf", "--output-dir", "b/searchable"]);
        assert_eq!(files_in(&desk, "b"), ["r.png", "searchable/r.pdf"]);
    }
}

#[test]
fn an_interrupt_leaves_the_earlier_output_and_no_draft() {
    use std::os::unix::process::ExitStatusExt;

    let desk = Desk::with_model();
    desk.write("out/all.txt", "earlier");
    let mut command = common::glyphwalk(desk.path());
    command.args(["read", "-m", "mono.gwm", "-j1", "page.png", "page.png", "-", "-o", "out/all.txt"]);
    // It stops for good at standard input, with the first page in its draft.
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let _open = child.stdin.take();
    let has_text =
        |name: &String| std::fs::read(desk.file("out").join(name)).is_ok_and(|text| text.len() > 20);
    while !files_in(&desk, "out").iter().any(has_text) {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(10));
    }
    desk.shell(&format!("kill -TERM {}", child.id()));
    assert_eq!(child.wait().unwrap().signal(), Some(15));
    assert_eq!(
        (files_in(&desk, "out"), desk.text("out/all.txt")),
        (vec!["all.txt".into()], "earlier".into())
    );
}

#[test]
fn a_killed_run_resumes() {
    let desk = Desk::with_model();
    copy_page(&desk, (1..=4).map(|number| format!("box/{number}.png")));
    // It stops for good at standard input, which never ends.
    let mut command = common::glyphwalk(desk.path());
    command.args([
        "read",
        "-m",
        "mono.gwm",
        "-j1",
        "box/1.png",
        "box/2.png",
        "-",
        "box/3.png",
        "--output-dir",
        "out",
    ]);
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    while !desk.file("out/1.txt").exists() {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(Duration::from_millis(10));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    desk.write("out/1.txt", "proofread since");
    desk.write("out/.glyphwalk-AbCdEf.draft", "left by the kill");
    desk.write("out/4.txt", "of an older scan");
    desk.shell("touch -d yesterday out/4.txt");

    desk.printed(&["box", "--output-dir", "out", "--resume"]);
    let texts: Vec<_> = files_in(&desk, "out").iter().map(|name| desk.text(&format!("out/{name}"))).collect();
    assert_eq!(texts, ["proofread since", TEXT, TEXT, TEXT]);
}

#[test]
fn a_closed_pipe_is_quiet_and_a_full_disk_is_an_error() {
    let desk = Desk::with_model();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let closed = common::glyphwalk(desk.path()).args(["read", "page.png"]).stdout(writer).output().unwrap();
    assert_eq!((closed.status.code(), &closed.stderr[..]), (Some(0), &b""[..]));
    assert!(desk.reading(2, &["page.png", "-o", "/dev/full"]).1.contains("No space left"));
    let said = desk.shell("$GLYPHWALK read page.png 2>&1 > /dev/full || echo status $?");
    assert!(said.contains("cannot write to standard output") && said.ends_with("status 2\n"), "{said}");
}

#[test]
fn progress_shows_on_a_terminal() {
    let desk = Desk::with_model();
    let shown = desk
        .shell("TERM=xterm script -qec '$GLYPHWALK read -m mono.gwm page.png page.png -o out.txt' /dev/null");
    assert!(shown.contains("reading") && shown.contains('%'), "{shown:?}");
}

#[test]
fn memory_does_not_grow_with_the_pages() {
    let desk = Desk::with_model();
    // Uncompressed, so that 200 pages are 100 MB.
    desk.shell("convert page.png -compress none one.tif; tiffcp $(yes one.tif | head -200) all.tif; tiff2pdf -n -o all.pdf all.tif");
    for (file, format) in [("all.tif", "alto"), ("all.pdf", "json")] {
        let [few, many] = ["-10", "1-"].map(|pages| {
            let read = format!("$GLYPHWALK read -m mono.gwm -j2 {file} --pages {pages} -f {format} -o out");
            desk.shell(&format!("env time -f %M -o peak {read}; cat peak")).trim().parse::<u64>().unwrap()
        });
        assert!(many < few + 20_000, "{file}: {few} KB for 10 pages, and {many} KB for 200");
    }
}
