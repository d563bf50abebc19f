//! Proportional type, columns, tables, pictures, and the flags that overrule the reader's guesses.

use std::path::Path;
use std::process::Command;

use glyphwalk::Grey;
use glyphwalk_image::png_of;

use crate::common::{refusal, run, run_expecting, run_json};
use crate::pages::{LETTER, ink, overlay, typed};

const LEFT: &str = "The harbour office opens early in the\nsummer, when the boats go out before\ndawn and return with the evening tide.\nVisitors are asked to keep behind the\nyellow rail while the catch is landed.\n";
const RIGHT: &str = "In winter the quay is quiet, and most\nof the crews mend their nets indoors.\nThe chandler keeps his shop open for\nthose who need rope, paint or advice,\nand brews strong coffee for everyone.\n";

fn words(text: &str) -> Vec<&str> {
    text.split_whitespace().collect()
}

/// Sets each text in a proportional face, so many pixels from the left.
fn set_in_type(folder: &Path, name: &str, texts: &[(usize, &str)]) {
    std::fs::write(folder.join("serif.ttf"), dejavu::serif::regular()).unwrap();
    let mut convert = Command::new("convert");
    convert.args("-size 2100x600 xc:white -font serif.ttf -pointsize 40 -kerning 2".split(' '));
    for (left, text) in texts {
        convert.args(["-annotate", &format!("+{left}+120"), text]);
    }
    assert!(convert.args(["-depth", "8", name]).current_dir(folder).status().unwrap().success());
}

fn save(folder: &Path, page: &Grey) {
    std::fs::write(folder.join("page.png"), png_of(page)).unwrap();
}

#[test]
fn columns_of_proportional_type_come_in_reading_order_unless_told_otherwise() {
    let folder = tempfile::tempdir().unwrap();
    set_in_type(folder.path(), "page.png", &[(100, LEFT), (1080, RIGHT)]);
    assert_eq!(
        run_expecting(0, folder.path(), &["read", "page.png"]),
        (format!("{LEFT}\n{RIGHT}"), String::new())
    );
    let across =
        String::from_iter(LEFT.lines().zip(RIGHT.lines()).map(|(left, right)| format!("{left} {right} ")));
    assert_eq!(words(&run(folder.path(), &["read", "page.png", "--columns", "1"])), words(&across));
    for (format, block) in [("hocr", "class=\"ocr_carea\""), ("alto", "<TextBlock ")] {
        assert_eq!(run(folder.path(), &["read", "page.png", "--format", format]).matches(block).count(), 2);
    }
}

#[test]
fn proportional_type_can_be_trained_on_and_adapted_to() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("pages")).unwrap();
    // This face's `e` looks like a Cyrillic zhe.
    set_in_type(folder.path(), "pages/one.png", &[(100, &LEFT.replace('e', "ж"))]);
    std::fs::write(folder.path().join("pages/one.gt.txt"), LEFT).unwrap();
    set_in_type(folder.path(), "odd.png", &[(100, &RIGHT.replace('e', "ж"))]);
    run(folder.path(), &["train", "--pages", "pages", "-o", "own.gwm", "--trees", "4", "--nodes", "600"]);
    assert_eq!(run(folder.path(), &["read", "odd.png", "-m", "own.gwm"]), RIGHT);
    assert_ne!(run(folder.path(), &["read", "odd.png"]), RIGHT);
    set_in_type(folder.path(), "plain.png", &[(100, RIGHT)]);
    assert_eq!(run(folder.path(), &["read", "plain.png", "--adapt"]), RIGHT);
}

#[test]
fn a_table_keeps_its_cells_and_a_halftone_is_a_picture() {
    let (folder, mut page) = (tempfile::tempdir().unwrap(), Grey::filled(1100, 900, 238));
    overlay(&mut page, &typed("Plums      24 jars\n\nQuinces    37 jars\n"), 0, 0);
    let is_rule = |at: f32, places: [f32; 3]| places.iter().any(|place| (at - place).abs() < 1.5);
    ink(&mut page, |x, y| {
        let is_table = (98.0..702.0).contains(&x) && (88.0..322.0).contains(&y);
        is_table && (is_rule(x, [100.0, 400.0, 700.0]) || is_rule(y, [90.0, 205.0, 320.0]))
            || (200.0..700.0).contains(&x)
                && (450.0..800.0).contains(&y)
                && x % 7.0 < 3.0
                && y % 7.0 < x / 150.0
    });
    save(folder.path(), &page);
    let read = &run_json(folder.path(), &["read", "page.png", "--format", "json"])["pages"][0];
    assert_eq!(words(read["text"].as_str().unwrap()), words("Plums 24 jars Quinces 37 jars"));
    let kinds = read["blocks"].as_array().unwrap().iter().map(|block| block["kind"].as_str().unwrap());
    assert_eq!(Vec::from_iter(kinds), ["cell", "cell", "cell", "cell", "picture"]);
    assert!(run(folder.path(), &["read", "page.png", "--format", "hocr"]).contains("ocr_photo"));
    assert!(run(folder.path(), &["read", "page.png", "--format", "alto"]).contains("<Illustration "));
}

#[test]
fn a_rotation_a_pitch_and_a_region_are_taken_as_given() {
    let (folder, page) = (tempfile::tempdir().unwrap(), typed(LETTER));
    save(folder.path(), &page);
    let read = |flags: &str| {
        let arguments = Vec::from_iter("read page.png --format json".split(' ').chain(flags.split(' ')));
        run_json(folder.path(), &arguments)["pages"][0].take()
    };
    assert_eq!(read("--rotate 0")["text"], LETTER);
    assert_eq!(read("--rotate 180")["quarter_turns"], 2);
    assert_eq!(read("--pitch 15")["pitch"], 15.0);
    let part = read("--region 700x115+200+462");
    assert_eq!(part["text"], "Plums      24 jars\nQuinces    37 jars\n");
    assert!((240..250).contains(&part["lines"][0]["glyphs"][0]["box"]["x"].as_u64().unwrap()), "{part}");
    for (flag, value, cause) in [
        ("--region", "10x10+9000+0", "outside the picture"),
        ("--region", "wide", "WxH+X+Y"),
        ("--pitch", "0", "from 3 to 1000"),
        ("--rotate", "nan", "from -360 to 360"),
        ("--columns", "0", "one column at least"),
    ] {
        let refusal = refusal(folder.path(), &["read", "page.png", flag, value]);
        assert!(refusal.contains(cause), "{refusal}");
    }
}
