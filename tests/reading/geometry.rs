use glyphwalk::Grey;
use glyphwalk_train::UNDERLINE;
use glyphwalk_train::defects::Spread;

use crate::pages::{LETTER, overlay, read, text, typed, typewriter, with_margins};

fn turned(page: &Grey) -> Grey {
    Grey::from_fn(page.height(), page.width(), |x, y| page.at(y, page.height() - 1 - x))
}

#[test]
fn indentation_runs_of_blanks_and_blank_lines_are_kept() {
    let read = read(&typed(LETTER));
    assert_eq!(read.to_text(None), LETTER);
    assert!(read.warnings.is_empty() && (read.pitch - 30.0).abs() < 0.05, "{}", read.pitch);
}

#[test]
fn skew_to_five_degrees_is_measured_and_taken_out() {
    for skew in [-5.0, -1.0, 0.5, 2.5, 5.0] {
        let mut machine = typewriter();
        machine.skew = skew;
        let read = read(&machine.type_page(LETTER, 1));
        assert_eq!(read.to_text(None), LETTER, "at {skew} degrees");
        assert!((read.skew - skew).abs() < 0.15, "{} for {skew}", read.skew);
    }
}

#[test]
fn a_page_reads_any_way_up_and_its_boxes_stay_on_its_ink() {
    let mut machine = typewriter();
    machine.skew = 3.0;
    let mut page = machine.type_page(LETTER, 1);
    for turns_needed in [3, 2, 1, 0] {
        page = turned(&page);
        let read = read(&page);
        assert_eq!((read.to_text(None).as_str(), read.quarter_turns), (LETTER, turns_needed));
        let mut unboxed = page.clone();
        for bounds in read.lines.iter().flat_map(|line| &line.glyphs).map(|glyph| glyph.bounds) {
            assert!(bounds.width.max(bounds.height) < 56);
            for y in bounds.y..bounds.y + bounds.height {
                unboxed.row_mut(y as usize)[bounds.x as usize..][..bounds.width as usize].fill(255);
            }
        }
        assert_eq!(unboxed.pixels().iter().filter(|&&level| level < 70).count(), 0);
    }
}

#[test]
fn white_on_black_reads_the_same() {
    let mut machine = typewriter();
    (machine.paper, machine.ink) = (25, 230);
    assert_eq!(text(&machine.type_page(LETTER, 1)), LETTER);
}

#[test]
fn any_resolution_from_150_to_600_dpi_reads() {
    for pitch in [12.5, 15.0, 20.0, 41.3, 60.0] {
        let mut machine = typewriter();
        machine.pitch = pitch;
        assert_eq!(text(&machine.type_page(LETTER, 1)), LETTER, "at {pitch} pixels a column");
    }
}

#[test]
fn a_single_line_or_word_reads_even_if_cropped_close() {
    for line in ["Invoice 4527, due on the 3rd of May\n", "EXIT\n", "48273\n"] {
        let page = typed(line);
        assert_eq!(text(&page), line);
        assert_eq!(text(&Grey::from_fn(page.width() - 230, 62, |x, y| page.at(x + 115, y + 115))), line);
    }
}

#[test]
fn a_block_typed_out_of_step_is_cut_on_its_own_grid() {
    let added = "added later, with the sheet put back\nhalf a column further to the right\n";
    let mut page = with_margins(&typed(LETTER), 200);
    overlay(&mut page, &typed(added), 200 + 15, 200 + 11 * 57 + 20);
    let words = |text: &str| text.split_whitespace().map(str::to_owned).collect::<Vec<_>>();
    assert_eq!(words(&text(&page)), words(&format!("{LETTER}{added}")));
}

#[test]
fn lines_that_touch_are_parted() {
    let tight = "paying gypsy jugglers happily\nthe old folk held the little\nquaggy poppy piggy guppy yap\nhalf the fields had hailed\n";
    let mut machine = typewriter();
    machine.line_spacing = 1.63;
    assert_eq!(text(&machine.type_page(tight, 1)), tight);
}

#[test]
fn heavy_letters_that_touch_are_cut_apart() {
    let wide =
        "WAXWORK MAMMAWAY mummy wombwomb\nA warm swarm of woolly mammoths\nwas moving toward the meadow\n";
    let mut machine = typewriter();
    (machine.defects.x_scale, machine.defects.threshold) = (Spread::Fixed(1.1), Spread::Fixed(0.25));
    assert_eq!(text(&machine.type_page(wide, 1)), wide);
}

#[test]
fn letters_broken_into_dots_are_gathered() {
    let page = typed(LETTER);
    let dotted = Grey::from_fn(page.width(), page.height(), |x, y| {
        if x % 5 == 0 || y % 5 == 0 { 238 } else { page.at(x, y) }
    });
    assert_eq!(text(&dotted), LETTER);
}

#[test]
fn raised_and_lowered_characters_stay_in_their_line() {
    let mut page = with_margins(
        &typed("The area is 45 m  and the gas is CO  today,\nas the second line also says.\n"),
        20,
    );
    overlay(&mut page, &typed("2"), 20 + 16 * 30, 20 - 14);
    overlay(&mut page, &typed("2"), 20 + 35 * 30, 20 + 12);
    assert_eq!(text(&page), "The area is 45 m2 and the gas is CO2 today,\nas the second line also says.\n");
}

#[test]
fn underlines_are_masked_and_reported_but_typed_underscores_are_text() {
    let underlined: String = "happy days".chars().flat_map(|symbol| [symbol, UNDERLINE]).collect();
    let read = read(&typed(&format!("Those {underlined} are gone\ncall max_value or __init__ here\n")));
    assert_eq!(read.to_text(None), "Those happy days are gone\ncall max_value or __init__ here\n");
    let glyphs = read.lines.iter().flat_map(|line| &line.glyphs);
    assert_eq!(
        glyphs.filter(|glyph| glyph.underlined).map(|glyph| glyph.text.as_str()).collect::<String>(),
        "happydays"
    );
}

#[test]
fn an_underline_through_descenders_leaves_them_as_they_are() {
    let lines = "the giggling piggy enjoyed quite a big egg\nand the quick puppy was going to jog again\n";
    let underline =
        |line: &str| line.chars().flat_map(|symbol| [symbol, UNDERLINE]).chain(['\n']).collect::<String>();
    for pitch in [20.0, 30.0] {
        let mut machine = typewriter();
        machine.pitch = pitch;
        assert_eq!(text(&machine.type_page(&lines.lines().map(underline).collect::<String>(), 1)), lines);
    }
}

#[test]
fn lines_of_punctuation_alone_are_text() {
    let table = "Name      Count\n--------  -----\nwidget       42\n===============\nint main() {\n    go(a, b);\n}\n...\nthe end\n";
    assert_eq!(text(&typed(table)), table);
}
