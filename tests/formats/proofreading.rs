//! The HTML proofreader, in real browsers.

use std::time::Duration;

use serde_json::{Value, json};

use crate::browser::{Browser, Kind};
use crate::common;
use crate::desk::{Desk, HOSTILE, TEXT};

const SHOWN_TEXT: &str =
    "[...document.querySelectorAll('#text div')].map(row => row.textContent.trimEnd() + '\\n').join('')";
const CURSOR: &str = "(here => [here.parentNode, here].map(node => [...node.parentNode.children].indexOf(node)))\
                      (document.querySelector('.here'))";
const DOUBTS: &str = "document.querySelectorAll('#text .doubt').length";

const TALLY: &str = "document.getElementById('tally').textContent";
const NEWS: &str = "document.getElementById('news').textContent";

macro_rules! in_each_browser {
    ($($test:ident),+ $(,)?) => {$(
        mod $test {
            #[test]
            fn in_chromium() {
                super::$test(super::Kind::Chromium);
            }

            #[test]
            fn in_firefox() {
                super::$test(super::Kind::Firefox);
            }
        }
    )+};
}

in_each_browser!(
    text_stays_text_and_can_be_typed_over,
    doubts_are_stepped_through_and_the_saved_transcript_trains,
    corrections_outlast_a_reload_and_reach_the_pdf,
    a_full_storage_forgets_nothing_until_it_is_told_to,
    a_saved_transcript_opens_and_another_pages_does_not,
    a_cleared_page_stays_cleared_and_a_like_bill_is_refused,
    parts_and_namesakes_are_saved_apart_and_found_again,
    no_key_or_click_changes_the_wrong_letter,
    text_is_pasted_and_copied,
    columns_of_proportional_type_are_edited_from_the_scan,
    rejects_names_and_missing_files_are_shown,
    a_hundred_pages_are_turned_and_all_kept,
);

/// A point of an element, so far across it.
fn point_of(selector: &str, share: f32) -> String {
    format!(
        "(box => ({{x: box.x + box.width * {share}, y: box.y + box.height / 2}}))(document.querySelector('{selector}').getBoundingClientRect())"
    )
}

fn in_text(row: usize, column: usize, share: f32) -> String {
    point_of(&format!("#text div:nth-child({}) span:nth-child({})", row + 1, column + 1), share)
}

fn pixel(x: u64, y: u64) -> String {
    format!("new DOMPoint({x}, {y}).matrixTransform(document.getElementById('scan').getScreenCTM())")
}

/// Where [`Desk::type_page`] typed a letter.
fn on_scan(row: u64, column: u64) -> String {
    pixel(75 + 30 * column, 78 + 60 * row)
}

fn says(browser: &Browser, part: &str, words: &str) {
    let said = browser.evaluate(part);
    assert!(said.as_str().unwrap().contains(words), "{said}");
}

fn proofreading(kind: Kind) -> (Desk, Browser) {
    let desk = Desk::with_model();
    desk.printed(&["page.png", "-o", "proof.html"]);
    let browser = Browser::open(kind, &desk, "proof.html");
    (desk, browser)
}

fn type_at(browser: &Browser, row: u64, column: u64, text: &str) {
    browser.click(&on_scan(row, column));
    browser.press(&[text]);
}

fn saved(desk: &Desk, name: &str) -> String {
    for _ in 0..600 {
        match std::fs::read_to_string(desk.file("saved").join(name)) {
            Ok(text) if !text.is_empty() => return text,
            _ => std::thread::sleep(Duration::from_millis(100)),
        }
    }
    panic!("{name} was not saved");
}

fn text_stays_text_and_can_be_typed_over(kind: Kind) {
    let desk = Desk::with_model();
    desk.type_page("x.png", HOSTILE);
    desk.shell("convert x.png page.png -threshold 50% 'two.tif'; mv two.tif '<img src=x>&.tif'");
    desk.printed(&["<img src=x>&.tif", "-o", "proof.html"]);
    let browser = Browser::open(kind, &desk, "proof.html");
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
    browser.click(&on_scan(0, 4));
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
    if kind == Kind::Chromium {
        assert_eq!(browser.console(), json!([]));
    }
}

fn doubts_are_stepped_through_and_the_saved_transcript_trains(kind: Kind) {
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

    let browser = Browser::open(kind, &desk, "proof.html");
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
        browser.click(&point_of(&format!("#text div:nth-child({})", row + 1), 0.002));
        browser.press(&[&format!("{line:42}")]);
    }
    browser.press(&["Ctrl+s"]);
    assert_eq!(saved(&desk, "letter.gt.txt"), format!("{TEXT}\x0c{TEXT}"));
    if kind == Kind::Chromium {
        assert_eq!(browser.console(), json!([]));
    }
    desk.write("saved/letter.tif", desk.read("letter.tif"));
    common::run(
        desk.path(),
        &["train", "--pages", "saved", "--trees", "3", "--nodes", "200", "-o", "own.gwm"],
    );
    assert_eq!(common::run(desk.path(), &["read", "-m", "own.gwm", "page.png"]), TEXT);
}

fn corrections_outlast_a_reload_and_reach_the_pdf(kind: Kind) {
    let (desk, browser) = proofreading(kind);
    type_at(&browser, 0, 4, "QUICK");
    says(&browser, TALLY, "not saved");
    browser.press(&["Ctrl+s"]);
    let first = TEXT.replace("quick", "QUICK");
    assert_eq!(saved(&desk, "page.gt.txt"), first);

    browser.visit("proof.html");
    type_at(&browser, 3, 8, "bag");
    browser.press(&["Ctrl+s"]);
    let second = first.replace("my box", "my bag");
    assert_eq!(
        saved(&desk, if kind == Kind::Firefox { "page.gt(1).txt" } else { "page.gt (1).txt" }),
        second
    );
    let (_, warnings) = desk.reading(0, &["page.png", "--transcript", "saved", "-o", "page.pdf"]);
    assert!(warnings.contains("page.gt.txt: passed over"), "{warnings}");
    assert!(desk.shell("pdftotext -raw page.pdf -").split_whitespace().eq(second.split_whitespace()));

    // This is all that a page sees of a download that is blocked.
    browser.evaluate("HTMLAnchorElement.prototype.click = () => {}, 0");
    type_at(&browser, 0, 16, "cat");
    browser.press(&["Ctrl+s"]);
    browser.visit("proof.html");
    let third = second.replace("fox", "cat");
    assert_eq!(browser.evaluate(SHOWN_TEXT), third);

    // The scan is read again, otherwise, while a correction is still unsaved.
    type_at(&browser, 0, 0, "One");
    desk.printed(&["page.png", "--transcript", "saved", "-o", "proof.html"]);
    browser.visit("proof.html");
    assert_eq!(browser.evaluate(SHOWN_TEXT), third.replace("The", "One"));
    browser.click(&point_of("#revert", 0.5));
    assert_eq!(browser.evaluate(SHOWN_TEXT), second);
    assert_eq!(browser.evaluate("document.querySelectorAll('#text .mended').length"), "QUICKag".len());
}

fn a_full_storage_forgets_nothing_until_it_is_told_to(kind: Kind) {
    let (desk, browser) = proofreading(kind);
    let fill = "(() => { for (let size = 1 << 22; size; size >>= 1) \
                try { for (;;) localStorage.setItem('filler', (localStorage.filler ?? '') + 'x'.repeat(size)) } catch {} return 0 })()";
    let kept =
        "Object.keys(localStorage).filter(key => key != 'filler').map(key => key.split(':').pop()).sort()";
    type_at(&browser, 0, 0, "One");
    browser.press(&["Ctrl+s"]);
    for name in ["unsaved", "last"] {
        desk.write(&format!("{name}.png"), desk.read("page.png"));
        desk.printed(&[&format!("{name}.png"), "-o", "proof.html"]);
        browser.visit("proof.html");
        if name == "last" {
            browser.evaluate(fill);
        }
        type_at(&browser, 0, 0, "T");
    }
    browser.press(&["Ctrl+s"]);
    says(&browser, TALLY, "not saved: this browser cannot keep");
    assert_eq!(browser.evaluate(kept), json!(["page.png", "unsaved.png"]));
    browser.click(&point_of("#make-room", 0.5));
    assert_eq!(browser.evaluate(kept), json!(["last.png", "unsaved.png"]));
    says(&browser, TALLY, "kept in this browser");
}

fn a_cleared_page_stays_cleared_and_a_like_bill_is_refused(kind: Kind) {
    let desk = Desk::with_model();
    desk.type_page("bill.png", "Invoice 20417 of 1984-03-12\nTotal due 1,305.20 on account 7781\n");
    desk.type_page("stamp.png", "Not part of it\n");
    desk.shell("convert bill.png stamp.png two.tif");
    desk.printed(&["two.tif", "-o", "proof.html"]);
    let browser = Browser::open(kind, &desk, "proof.html");
    desk.write("like.gt.txt", "Invoice 20563 of 1984-11-29\nTotal due 2,918.75 on account 7781\n\x0c\n");
    browser.upload("like.gt.txt");
    browser.wait_for(&format!("{NEWS}.includes('not of two.tif, page 1')"));

    browser.press(&["Ctrl+s"]);
    let whole = saved(&desk, "two.gt.txt");
    browser.press(&["PageDown", "Ctrl+Delete", "Ctrl+s"]);
    let later = if kind == Kind::Firefox { "two.gt(1).txt" } else { "two.gt (1).txt" };
    saved(&desk, later);
    let (text, warnings) = desk.reading(0, &["two.tif", "--transcript", "saved"]);
    assert_eq!(text, whole.replace("Not part of it\n", ""));
    assert!(warnings.contains("two.gt.txt: passed over"), "{warnings}");
    browser.press(&["Ctrl+z"]);
    browser.upload(&format!("saved/{later}"));
    browser.wait_for(&format!("{NEWS}.includes('was opened')"));
    assert_eq!(browser.evaluate(SHOWN_TEXT), "\n");

    // An editor's last newline clears nothing.
    desk.write("saved/two.gt (2).txt", whole.replace("Not part of it", ""));
    std::fs::remove_file(desk.file("saved").join(later)).unwrap();
    assert_eq!(desk.printed(&["two.tif", "--transcript", "saved"]), whole);
}

fn a_saved_transcript_opens_and_another_pages_does_not(kind: Kind) {
    let (desk, browser) = proofreading(kind);
    let edited = format!(
        "A heading\n{}",
        TEXT.replace("quick brown", "brown").replace("    and then it runs back home again.\n", "")
    );
    desk.write("page.gt (1).txt", format!("\u{feff}{}", edited.replace('\n', "\r\n")));
    desk.write("other.gt.txt", HOSTILE);
    browser.upload("other.gt.txt");
    browser.wait_for(&format!("{NEWS}.includes('not of page.png')"));
    assert_eq!(browser.evaluate(SHOWN_TEXT), TEXT);
    browser.upload("page.gt (1).txt");
    browser.wait_for(&format!("{NEWS}.includes('was opened')"));
    assert_eq!(browser.evaluate(SHOWN_TEXT), edited);
    browser.click(&on_scan(0, 16));
    assert_eq!(browser.evaluate(CURSOR), json!([1, 10]));
    browser.press(&["Ctrl+z"]);
    assert_eq!(browser.evaluate(SHOWN_TEXT), TEXT);
}

fn parts_and_namesakes_are_saved_apart_and_found_again(kind: Kind) {
    let desk = Desk::with_model();
    desk.shell("mkdir boxA boxB; convert page.png page.png page.png boxA/0001.tif; cp boxA/0001.tif boxB");
    let parts = [("boxA", "1-2", "One"), ("boxA", "3", "Two"), ("boxB", "1-2", "Six")];
    for (folder, pages, word) in parts {
        desk.printed(&[folder, "--pages", pages, "-o", &format!("{word}.html")]);
    }
    let browser = Browser::open(kind, &desk, "One.html");
    for (folder, pages, word) in parts {
        browser.visit(&format!("{word}.html"));
        type_at(&browser, 0, 0, word);
        browser.press(&["Ctrl+s"]);
        saved(&desk, &format!("{folder}_0001.pages-{pages}.gt.txt"));
    }
    let (text, warnings) = desk.reading(0, &["boxA", "boxB", "--transcript", "saved"]);
    assert_eq!(
        text,
        ["One", "The", "Two", "Six", "The", "The"].map(|word| TEXT.replace("The", word)).join("\x0c")
    );
    assert!(
        warnings.lines().count() == 1 && warnings.contains("boxB/0001.tif, page 3: it has no transcript"),
        "{warnings}"
    );
}

fn no_key_or_click_changes_the_wrong_letter(kind: Kind) {
    let desk = Desk::with_model();
    desk.shell("convert page.png -seed 1 -spread 3 -blur 0x2 worn.png");
    desk.printed(&["worn.png", "page.png", "-o", "proof.html"]);
    let browser = Browser::open(kind, &desk, "proof.html");
    let doubts = browser.evaluate(DOUBTS).as_u64().unwrap();
    browser.mouse(&[&point_of("#choices button:nth-child(2)", 0.5), "down", "up", "down", "up"]);
    let counts = format!("[{DOUBTS}, document.querySelectorAll('#text .mended').length]");
    assert_eq!(browser.evaluate(&counts), json!([doubts - 1, 1]));
    let (cursor, second) = (
        browser.evaluate(CURSOR),
        browser.evaluate("document.querySelectorAll('#choices b')[1].textContent"),
    );
    browser.press(&["F2"]);
    assert_eq!(
        (browser.evaluate(CURSOR), browser.evaluate("document.querySelector('.here').textContent")),
        (cursor, second)
    );

    browser.press(&["PageDown"]);
    type_at(&browser, 0, 4, "Q");
    browser.press(&["Ctrl+Left", "U"]);
    let typed = TEXT.replace("quick", "QUick");
    browser.press(&["Escape", "x", "Ctrl+z"]);
    assert_eq!(browser.evaluate(SHOWN_TEXT), TEXT.replace("quick", "Quick"));
    browser.click(&point_of("#loupe", 0.5));
    browser.press(&["Ctrl+z"]);
    assert_eq!(browser.evaluate(SHOWN_TEXT), TEXT);
    for _ in 0..2 {
        browser.press(&["Ctrl+Shift+z", "Ctrl+y"]);
        assert_eq!(browser.evaluate(SHOWN_TEXT), typed);
    }
    browser.press(&["Escape", "Ctrl+s"]);
    assert_eq!(saved(&desk, "page.gt.txt"), typed);

    browser.click(&on_scan(3, 1));
    browser.press(&["Delete", "Delete"]);
    type_at(&browser, 3, 8, "f");
    assert_eq!(browser.evaluate(SHOWN_TEXT), typed.replace("Pack my box", "Pk my fox"));
}

fn text_is_pasted_and_copied(kind: Kind) {
    let (desk, browser) = proofreading(kind);
    for (pasted, shown) in [
        ("QUICK", "QUICK brown fox jumps over the dog,"),
        ("e\u{301}q\u{307}", "éq\u{307}ick brown fox jumps over the dog,"),
        ("first\r\nsecond\x0cthird\n", "first brown fox jumps over the dog,\nsecond\nthird"),
    ] {
        browser.click(&on_scan(0, 4));
        browser.paste(pasted);
        assert_eq!(browser.evaluate(SHOWN_TEXT), TEXT.replace("quick brown fox jumps over the dog,", shown));
        browser.press(&["Ctrl+s", "Ctrl+z"]);
        assert_eq!(browser.evaluate(SHOWN_TEXT), TEXT);
    }
    assert!(
        !saved(&desk, if kind == Kind::Firefox { "page.gt(2).txt" } else { "page.gt (2).txt" })
            .contains('\x0c')
    );
    type_at(&browser, 0, 4, "e");
    browser.paste("\u{301}");
    assert_eq!(browser.evaluate(SHOWN_TEXT), TEXT.replace("quick", "éuick"));
    browser.press(&["Ctrl+z", "Ctrl+z", "Ctrl+a", "Ctrl+c"]);
    assert_eq!(browser.clipboard(), TEXT.trim_end());
    browser.mouse(&[&in_text(0, 35, 0.2), "down", &in_text(1, 2, 0.5), &in_text(1, 6, 0.8), "up"]);
    browser.press(&["Ctrl+c"]);
    assert_eq!(browser.clipboard(), "dog,\n    and");

    // What replaces a word leaves the next one alone.
    browser.mouse(&[&in_text(0, 17, 0.5), "down", "up", "down", "up"]);
    browser.press(&["foxhound", "Home", "Shift+Right", "Shift+Right", "Ctrl+x"]);
    assert_eq!(browser.clipboard(), "Th");
    assert_eq!(browser.evaluate(SHOWN_TEXT), TEXT.replace("fox", "foxhound")[2..]);
}

fn columns_of_proportional_type_are_edited_from_the_scan(kind: Kind) {
    let desk = Desk::new();
    desk.type_columns("book.png");
    common::run(desk.path(), &["read", "book.png", "-o", "proof.html"]);
    let read = common::run_json(desk.path(), &["read", "book.png", "--format", "json"]);
    let lines = read["pages"][0]["lines"].as_array().unwrap();
    assert_eq!(lines.len(), crate::desk::PROSE.lines().count());
    let browser = Browser::open(kind, &desk, "proof.html");
    for line in [&lines[1], &lines[lines.len() - 2]] {
        for glyph in line["glyphs"].as_array().unwrap().iter().step_by(5) {
            let side = |key: &str| glyph["box"][key].as_u64().unwrap();
            browser.click(&pixel(side("x") + side("width") / 2, side("y") + side("height") / 2));
            assert_eq!(browser.evaluate(CURSOR), json!([line["row"], glyph["column"]]));
        }
    }
}

fn rejects_names_and_missing_files_are_shown(kind: Kind) {
    let desk = Desk::with_model();
    let folder = "an/archive/whose/folders/have/names/that/go/on/and/on/and/on/and/on";
    desk.write(&format!("{folder}/<b>torn.png"), &desk.read("page.png")[..200]);
    desk.shell(&format!("convert page.png -seed 1 -spread 5 -blur 0x2 {folder}/worn.png"));
    desk.reading(2, &["an", "-o", "proof.html"]);
    let browser = Browser::open(kind, &desk, "proof.html");
    says(&browser, "document.getElementById('left-out').innerText", "<b>torn.png: ");
    assert_eq!(browser.evaluate("document.getElementById('pages').value"), format!("worn.png — {folder}"));
    browser.click(&point_of("#text .reject", 0.5));
    assert_eq!(browser.evaluate("/%/.test(document.getElementById('choices').innerText)"), false);
    let looks = "['#text .reject', '#as-reject'].map(part => (({backgroundColor, textDecorationLine}) => [backgroundColor, textDecorationLine])\
                 (getComputedStyle(document.querySelector(part))))";
    let looks = browser.evaluate(looks);
    assert_eq!((&looks[0], &looks[0][1]), (&looks[1], &json!("none")));
}

fn a_hundred_pages_are_turned_and_all_kept(kind: Kind) {
    let desk = Desk::with_model();
    desk.shell("convert page.png -threshold 50% -compress group4 one.tif; tiffcp $(yes one.tif | head -100 || true) long.tif");
    desk.printed(&["long.tif", "-o", "proof.html"]);
    let browser = Browser::open(kind, &desk, "proof.html");
    browser.press(&["#"]);
    browser.press(&["PageDown", "#"].repeat(99));
    browser.visit("proof.html");
    // Only the page that is shown is in the document, however many there are.
    assert!(
        browser.evaluate("document.querySelectorAll('#text span').length").as_u64().unwrap()
            <= TEXT.len() as u64
    );
    browser.press(&["Ctrl+s"]);
    let transcript = saved(&desk, "long.gt.txt");
    assert_eq!(Vec::from_iter(transcript.split('\x0c').map(|page| page.matches('#').count())), [1; 100]);
}
