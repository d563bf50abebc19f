//! Clean print that is easily taken for dirt, or for part of its neighbour.

use std::process::Command;

use dejavu::{sans, sans_mono, serif};

use crate::common::run_expecting;

const PROSE: &str = "The harbour office opens early in the\nsummer, when the boats go out before\ndawn and return with the evening tide.\nVisitors are asked to keep behind the\nyellow rail while the catch is landed.\n";

/// Sets the text at 40 pixels from (60, 100), lets ImageMagick draw `more`, and reads the lines' words.
fn read_set(font: &[u8], text: &str, more: &[&str]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("text.ttf"), font).unwrap();
    std::fs::write(folder.path().join("bold.ttf"), sans::bold()).unwrap();
    let mut convert = Command::new("convert");
    convert.args("-size 1400x900 xc:white -font text.ttf -pointsize 40 -annotate +60+100".split(' '));
    assert!(convert.arg(text).args(more).arg("page.png").current_dir(&folder).status().unwrap().success());
    let (read, warnings) = run_expecting(0, folder.path(), &["read", "page.png"]);
    assert_eq!(warnings, "");
    lines(&read)
}

fn lines(text: &str) -> Vec<String> {
    let lines = text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" "));
    lines.filter(|line| !line.is_empty()).collect()
}

#[test]
fn quotes_and_stars_stay_in_their_lines_and_may_be_lines_of_their_own() {
    let listing = "def area(width, height):\n    \"\"\"\n    Returns the area of a field.\n    \"\"\"\n    return width * height\n/**\nand that is all there is\ntext = \"\"\"* for the rest\n";
    assert_eq!(read_set(sans_mono::regular(), listing, &[]), lines(listing));
}

#[test]
fn a_bold_headline_of_five_times_the_size_keeps_all_its_letters() {
    let headline = ["-font", "bold.ttf", "-pointsize", "190", "-annotate", "+60+600", "Common"];
    assert_eq!(read_set(serif::regular(), PROSE, &headline), lines(&format!("{PROSE}Common")));
}

#[test]
fn a_letterhead_over_typing_keeps_its_blanks() {
    let typed = "The harbour office opens early in the summer, when\nthe boats go out before dawn and return with the\nevening tide. Visitors are asked to keep behind\n";
    let head = ["Version Number Of", "Makers of current and these since 1948", "TERMS OF THE HIRE"];
    let more =
        ["-font", "bold.ttf", "-pointsize", "38", "-annotate", "+60+400", &head.join("\n"), "-blur", "0x0.7"];
    assert_eq!(read_set(sans_mono::regular(), typed, &more), lines(&format!("{typed}{}", head.join("\n"))));
}

#[test]
fn a_footnote_s_mark_is_a_figure() {
    let read = read_set(serif::regular(), PROSE, &["-pointsize", "30", "-annotate", "+818+85", "3"]);
    assert_eq!(read, lines(&PROSE.replace("in the\n", "in the3\n")));
}

#[test]
fn apostrophes_are_kept_in_proportional_type() {
    let text = "The harbour's office keeps the owner's name,\nthe boat's number and the master's address.\n";
    assert_eq!(read_set(sans::regular(), text, &["-blur", "0x0.5"]), lines(text));
}

#[test]
fn a_small_pale_dot_between_figures_is_a_decimal_point() {
    let dots = "rectangle 630,97 633,99 rectangle 630,144 633,146 rectangle 630,191 633,193";
    let amounts = ["-annotate", "+600+100", "4 85\n2 39\n7 24", "-fill", "gray45", "-draw", dots];
    assert_eq!(
        read_set(sans::regular(), "Two loaves of bread\nButter and cheese\nTotal to pay", &amounts),
        ["Two loaves of bread 4.85", "Butter and cheese 2.39", "Total to pay 7.24"]
    );
}

#[test]
fn a_comma_that_stands_on_the_line_is_known_by_its_lean() {
    let commas =
        [91, 138, 185].map(|top| format!("polygon 287,{top} 295,{top} 289,{0} 282,{0} ", top + 9)).concat();
    assert_eq!(
        read_set(sans_mono::regular(), "LDA TABLE X\nSTA TOTAL Y\nJMP START X", &["-draw", &commas]),
        ["LDA TABLE,X", "STA TOTAL,Y", "JMP START,X"]
    );
}

#[test]
fn a_streak_through_words_does_not_part_them() {
    let read = read_set(
        serif::regular(),
        "The harbour office opens early\nThe harbour closes at dusk\n",
        &["-draw", "rectangle 196,0 197,899"],
    );
    assert_eq!(read, ["The harbour office opens early", "The harbour closes at dusk"]);
}

#[test]
fn the_dots_of_a_form_give_no_tails_to_the_letters_on_them() {
    let text = "Point operation 471\nTable object 393\nType customize 358\n";
    let dot = |(x, y): (usize, usize)| format!("circle {x},{y} {},{y} ", x + 2);
    let dots = String::from_iter(
        [102, 150, 198].into_iter().flat_map(|y| (20..1300).step_by(13).map(move |x| (x, y))).map(dot),
    );
    assert_eq!(read_set(sans_mono::bold(), text, &["-draw", &dots]), lines(text));
}
