//! Every kind of input gives its text.

use std::collections::HashSet;

use crate::common;
use crate::desk::{Desk, TEXT};
use crate::ways::save_in_every_way;

#[test]
fn a_page_saved_in_every_way_gives_one_text() {
    let desk = Desk::with_model();
    let ways = save_in_every_way(&desk);
    let names: Vec<_> = ways.iter().map(|way| way.name.as_str()).collect();
    let printed = desk.printed(&names);
    let texts: Vec<_> = printed.split('\x0c').collect();
    assert_eq!(texts.len(), names.len());
    let wrong: Vec<_> = names.iter().zip(texts).filter(|(_, text)| *text != TEXT).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn streams_are_read_also_when_long() {
    let desk = Desk::with_model();
    let read = "$GLYPHWALK read -m mono.gwm";
    assert_eq!(desk.shell(&format!("{read} - < page.png")), TEXT);
    assert_eq!(desk.shell(&format!("{read} <(cat page.png)")), TEXT);
    // More than is held in memory.
    let many = "convert page.png page.ppm; for i in 1 2 3 4 5 6 7; do cat page.ppm; done";
    assert_eq!(desk.shell(&format!("{many} | {read} -")), [TEXT; 7].join("\x0c"));
    assert!(desk.reading(2, &["/dev/zero"]).1.contains("/dev/zero: it is not a picture"));
}

#[test]
fn a_range_picks_pages_of_tiffs_and_pdfs() {
    let desk = Desk::with_model();
    desk.shell("convert page.png page.png page.png page.png four.tif; tiff2pdf -z -o four.pdf four.tif");
    for file in ["four.tif", "four.pdf"] {
        let pages = desk.json_pages(&[file, "--pages", "1,3-"]);
        assert!(pages.iter().map(|page| page["page"].as_u64().unwrap()).eq([1, 3, 4]));
        assert!(desk.reading(2, &[file, "--pages", "5-"]).1.contains("it ends at page 4"));
    }
}

#[test]
fn an_adapted_model_is_saved_and_each_stage_is_pictured() {
    let desk = Desk::with_model();
    let script = "$GLYPHWALK read -m mono.gwm - --adapt --save-model own.gwm --debug stages < page.png";
    let adapted = desk.shell(script);
    assert_eq!(adapted.lines().count(), TEXT.lines().count());
    assert_ne!(desk.read("own.gwm"), desk.read("mono.gwm"));
    assert_eq!(common::run(desk.path(), &["read", "-m", "own.gwm", "page.png"]), adapted);
    let pictures: Vec<_> =
        desk.file("stages").read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(
        pictures.len() >= 2 && pictures.iter().all(|picture| image::open(picture).is_ok()),
        "{pictures:?}"
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn both_scans_of_eliza_read_straight_to_text() {
    let folder = common::shared_data("formats/pdf");
    for name in ["Eliza-19720424-DOCTOR.pdf", "doc00356420131108113727.pdf"] {
        let text = common::run(&folder, &["read", name]).to_uppercase();
        let pages: Vec<_> = text.split('\x0c').collect();
        assert_eq!(pages.len(), 7);
        for (index, page) in pages.iter().enumerate() {
            // A page that was upside down, or had lost its mask, would have none of Lisp's words.
            let words: HashSet<_> = page.split(|letter: char| !letter.is_alphabetic()).collect();
            let found = ["SETQ", "QUOTE", "COND", "LAMBDA", "CAR", "CDR", "NIL"]
                .iter()
                .filter(|word| words.contains(**word));
            assert!(found.count() >= 2, "{name}, page {}:\n{page}", index + 1);
        }
    }
}
