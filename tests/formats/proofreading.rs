//! The HTML proofreader, in a real browser.

use std::time::Duration;

use serde_json::{Value, json};

use crate::browser::Browser;
use crate::common;
use crate::desk::{Desk, HOSTILE, TEXT};

const SHOWN_TEXT: &str =
    "[...document.querySelectorAll('#text div')].map(row => row.textContent.trimEnd() + '\\n').join('')";
const CURSOR: &str = "(here => [here.parentNode, here].map(node => [...node.parentNode.children].indexOf(node)))\
                      (document.querySelector('.here'))";
const DOUBTS: &str = "document.querySelectorAll('#text .doubt').length";

fn saved(desk: &Desk, name: &str) -> String {
    for _ in 0..600 {
        match std::fs::read_to_string(desk.file("saved").join(name)) {
            Ok(text) if !text.is_empty() => return text,
            _ => std::thread::sleep(Duration::from_millis(100)),
        }
    }
    panic!("{name} was not saved");
}

#[test]
fn text_stays_text_and_can_be_typed_over() {
    let desk = Desk::with_model();
    desk.type_page("x.png", HOSTILE);
    desk.shell("convert x.png page.png -threshold 50% 'two.tif'; mv two.tif '<img src=x>&.tif'");
    desk.printed(&["<img src=x>&.tif", "-o", "proof.html"]);
    let browser = Browser::open(&desk, "proof.html");
    assert_eq!(browser.evaluate(SHOWN_TEXT), HOSTILE);
    assert_eq!(
        browser.evaluate("[document.title, document.images.length]"),
        json!(["Proofreading: <img src=x>&.tif", 0])
    );
    let size = "(async scan => (scan.src = document.getElementById('picture').getAttribute('href'), await scan.decode(), \
                scan.width))(new Image)";
    assert_eq!(browser.evaluate(size), 1301);

    browser.press(&["PageDown"]);
    assert_eq!(browser.evaluate(SHOWN_TEXT), TEXT);
    // The `q` of "quick", where it was typed.
    browser.click("new DOMPoint(195, 78).matrixTransform(document.getElementById('scan').getScreenCTM())");
    assert_eq!(browser.evaluate(CURSOR), json!([0, 4]));
    browser.press(&[
        "<é>",
        "Delete",
        "Insert",
        "&",
        "End",
        "!",
        "Backspace",
        "Ctrl+Enter",
        "new",
        "Down",
        "Ctrl+Delete",
    ]);
    let edited = TEXT.replace("quick", "<é>&k").replace("    and then it runs back home again.", "new");
    assert_eq!(browser.evaluate(SHOWN_TEXT), edited);
    browser.press(&["Ctrl+z"; 13]);
    assert_eq!(browser.evaluate(SHOWN_TEXT), TEXT);
    assert_eq!(browser.console(), json!([]));
}

#[test]
fn doubts_are_stepped_through_and_the_saved_transcript_trains() {
    let desk = Desk::with_model();
    desk.shell("convert page.png -seed 1 -spread 3 -blur 0x2 worn.png; convert worn.png page.png letter.tif");
    desk.printed(&["letter.tif", "-o", "proof.html"]);
    let mut doubts = Vec::new();
    for line in desk.json_pages(&["worn.png"])[0]["lines"].as_array().unwrap() {
        let is_doubtful =
            |glyph: &&Value| glyph["rejected"] == true || glyph["confidence"].as_f64().unwrap() < 0.9;
        let glyphs = line["glyphs"].as_array().unwrap().iter().filter(is_doubtful);
        doubts
            .extend(glyphs.map(|glyph| {
                (json!([line["row"], glyph["column"]]), glyph["runners_up"][0]["text"].clone())
            }));
    }
    assert!(doubts.len() >= 4, "{doubts:?}");

    let browser = Browser::open(&desk, "proof.html");
    assert_eq!(browser.evaluate(DOUBTS), doubts.len());
    assert_eq!(browser.evaluate("document.querySelectorAll('#marks rect').length"), doubts.len());
    for (keys, at, settled) in [
        (&[][..], 0, 0),
        (&["Tab"], 1, 0),
        (&["Shift+Tab"], 0, 0),
        (&["Enter"], 1, 1),
        (&["#", "Enter"], 2, 2),
        (&["Alt+2"], 3, 3),
    ] {
        browser.press(keys);
        assert_eq!(
            (browser.evaluate(CURSOR), browser.evaluate(DOUBTS)),
            (doubts[at].0.clone(), json!(doubts.len() - settled)),
            "{keys:?}"
        );
    }
    let mended = "[...document.querySelectorAll('.mended')].map(cell => cell.textContent)";
    assert_eq!(browser.evaluate(mended), json!(["#", doubts[2].1]));

    // The operator types the first page out in full.
    for (row, line) in TEXT.lines().enumerate() {
        browser.click(&format!("(box => ({{x: box.x + 2, y: box.y + 5}}))(document.querySelectorAll('#text div')[{row}].getBoundingClientRect())"));
        browser.press(&[&format!("{line:42}")]);
    }
    browser.press(&["Ctrl+s"]);
    assert_eq!(saved(&desk, "letter.gt.txt"), format!("{TEXT}\x0c{TEXT}"));
    assert_eq!(browser.console(), json!([]));
    desk.write("saved/letter.tif", desk.read("letter.tif"));
    common::run(
        desk.path(),
        &["train", "--pages", "saved", "--trees", "3", "--nodes", "200", "-o", "own.gwm"],
    );
    assert_eq!(common::run(desk.path(), &["read", "-m", "own.gwm", "page.png"]), TEXT);
}
