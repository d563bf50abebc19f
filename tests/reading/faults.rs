//! Print that is hard to find: other sizes, tilt, perspective, dots, marker, inverse rows and grain.

use glyphwalk::{Grey, PageText};
use glyphwalk_train::stream;
use rand::Rng;

use crate::common::run_expecting;
use crate::pages::{LETTER, overlay, read, text, typed, typewriter};

const BILL: &str =
    "Two loaves of bread     4.85\nButter and cheese      12.39\nSeven red apples        3.47\n";

fn words(text: &str) -> Vec<Vec<&str>> {
    text.lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>())
        .filter(|line| !line.is_empty())
        .collect()
}

fn assert_reads(page: &Grey, expected: &str) -> PageText {
    let read = read(page);
    assert_eq!(words(&read.to_text(None)), words(expected));
    assert_eq!(read.warnings, [""; 0]);
    read
}

fn assert_boxes_hold_ink(read: &PageText, page: &Grey) {
    for bounds in read.lines.iter().flat_map(|line| &line.glyphs).map(|glyph| glyph.bounds) {
        let mut rows = (bounds.y..bounds.y + bounds.height).map(|y| page.row(y as usize));
        assert!(rows.any(|row| {
            row[bounds.x as usize..][..bounds.width as usize].iter().any(|&level| level < 150)
        }));
    }
}

/// A picture whose every pixel is the page's at the place that `source` gives, or `outside`.
fn mapped(page: &Grey, size: (f32, f32), outside: u8, source: impl Fn(f32, f32) -> (f32, f32)) -> Grey {
    let level = |x: f32, y: f32| {
        let (x, y) = source(x, y);
        let is_inside = (0.0..page.width() as f32).contains(&x) && (0.0..page.height() as f32).contains(&y);
        u32::from(if is_inside { page.at(x as usize, y as usize) } else { outside })
    };
    Grey::from_fn(size.0 as usize, size.1 as usize, |x, y| {
        let parts =
            (0..9).map(|part| level(x as f32 + (part % 3) as f32 / 3.0, y as f32 + (part / 3) as f32 / 3.0));
        (parts.sum::<u32>() / 9) as u8
    })
}

fn scaled(page: &Grey, across: f32, down: f32) -> Grey {
    mapped(page, (page.width() as f32 * across, page.height() as f32 * down), 238, |x, y| {
        (x / across, y / down)
    })
}

/// Changes the levels in some columns of one of the typed lines.
fn repaint(page: &mut Grey, line: usize, columns: std::ops::Range<usize>, change: impl Fn(u8) -> u8) {
    for y in 122 + 57 * line..176 + 57 * line {
        page.row_mut(y)[116 + 30 * columns.start..124 + 30 * columns.end]
            .iter_mut()
            .for_each(|level| *level = change(*level));
    }
}

fn with_grain(page: &Grey, most: i32) -> Grey {
    let mut random = stream(1, &[]);
    Grey::from_fn(page.width(), page.height(), |x, y| {
        let noise: i32 = (0..3).map(|_| random.random_range(-most..=most)).sum();
        (i32::from(page.at(x, y)) + noise / 2).clamp(0, 255) as u8
    })
}

#[test]
fn each_line_and_each_part_of_one_has_its_own_size() {
    let mut page = Grey::filled(1300, 1050, 238);
    overlay(&mut page, &scaled(&typed("CORNER SHOP"), 2.0, 2.0), 0, 0);
    overlay(&mut page, &typed(BILL), 0, 270);
    overlay(&mut page, &scaled(&typed("TOTAL 28.71"), 2.0, 1.0), 0, 460);
    overlay(&mut page, &typed("Paid by card"), 0, 590);
    overlay(&mut page, &scaled(&typed("35.96"), 1.0, 2.0), 690, 430);
    overlay(&mut page, &scaled(&typed("Goods may be returned within a week"), 0.7, 0.7), 60, 720);
    assert_reads(
        &page,
        &format!("CORNER SHOP\n{BILL}TOTAL 28.71\nPaid by card 35.96\nGoods may be returned within a week"),
    );
}

#[test]
fn any_tilt_is_taken_out() {
    for skew in [12.0, -31.0, 44.0, 117.0] {
        let mut machine = typewriter();
        (machine.skew, machine.pitch) = (skew, 20.0);
        let read = assert_reads(&machine.type_page(LETTER, 1), LETTER);
        let found = read.skew - 90.0 * f32::from(read.quarter_turns);
        assert!(((found - skew + 180.0).rem_euclid(360.0) - 180.0).abs() < 0.2, "{found} for {skew}");
    }
}

#[test]
fn a_photograph_in_perspective_and_uneven_light_keeps_its_columns_and_boxes() {
    let sheet = typed(LETTER);
    for (across, down) in [(0.0, 3e-4), (2e-4, -2e-4)] {
        let flat = mapped(&sheet, (1700.0, 1000.0), 60, |x, y| {
            let (x, y) = (x - 850.0, y - 500.0);
            let depth = 0.75 * (1.0 + across * x + down * y);
            (870.0 + (x + 0.08 * y) / depth, 430.0 + y / depth)
        });
        let photo = Grey::from_fn(1700, 1000, |x, y| (usize::from(flat.at(x, y)) * (1700 + x) / 3400) as u8);
        let read = assert_reads(&photo, LETTER);
        assert_eq!(read.to_text(None), LETTER);
        assert_boxes_hold_ink(&read, &flat);
    }
}

#[test]
fn the_lines_of_a_curled_sheet_are_straightened() {
    let sheet = typed(&LETTER.repeat(2));
    let (width, height) = (sheet.width() as f32, sheet.height() as f32);
    let page = mapped(&sheet, (0.6 * width, 0.6 * height), 238, |x, y| {
        (x / 0.6, y / 0.6 - 110.0 * (x / 0.6 / width).powi(4))
    });
    assert_boxes_hold_ink(&assert_reads(&page, &LETTER.repeat(2)), &page);
}

#[test]
fn print_that_fades_across_the_page_is_read() {
    let mut machine = typewriter();
    (machine.grain, machine.pitch) = (0, 20.0);
    let page = machine.type_page(LETTER, 1);
    let faded = Grey::from_fn(page.width(), page.height(), |x, y| {
        let strength = (1.0 - 2.0 * x as f32 / page.width() as f32).max(0.11);
        (238.0 - strength * (238.0 - f32::from(page.at(x, y)))) as u8
    });
    assert_reads(&faded, LETTER);
}

#[test]
fn fine_print_that_is_left_out_gets_a_warning() {
    let mut page = Grey::filled(1000, 700, 238);
    overlay(&mut page, &typed(BILL), 0, 0);
    overlay(&mut page, &scaled(&typed(LETTER), 0.3, 0.3), 80, 380);
    let read = read(&page);
    assert!(read.to_text(None).starts_with(BILL));
    assert!(read.warnings.iter().any(|warning| warning.contains("left out")), "{:?}", read.warnings);
}

#[test]
fn a_word_that_a_tight_crop_leaves_at_the_edge_is_kept() {
    let mut sheet = Grey::filled(1100, 700, 238);
    overlay(&mut sheet, &scaled(&typed("RECEIPT"), 1.5, 1.5), 100, 0);
    overlay(&mut sheet, &typed(BILL), 0, 250);
    let page = mapped(&sheet, (1100.0, 530.0), 238, |x, y| (x, y + 170.0));
    assert_reads(&page, &format!("RECEIPT\n{BILL}"));
}

#[test]
fn the_edge_of_a_grey_box_is_not_a_row_of_underscores() {
    for top in [330, 341, 352] {
        let mut page = Grey::filled(1000, 700, 238);
        overlay(&mut page, &typed(BILL), 0, 0);
        overlay(&mut page, &Grey::filled(400, 220, 140), 150, top);
        assert_reads(&page, BILL);
    }
}

#[test]
fn small_type_is_enlarged() {
    let read = assert_reads(&scaled(&typed(LETTER), 0.25, 0.25), LETTER);
    assert!((read.pitch - 7.5).abs() < 0.05, "{}", read.pitch);
}

#[test]
fn inverse_highlighted_and_faded_words() {
    let changes: [fn(u8) -> u8; 3] = [|level| !level, |level| level / 2, |level| 180 + level / 4];
    for change in changes {
        let mut page = typed(LETTER);
        repaint(&mut page, 2, 0..50, change);
        repaint(&mut page, 7, 4..11, change);
        assert_reads(&page, LETTER);
    }
}

#[test]
fn grey_paper_on_a_black_lid() {
    let sheet = typed(BILL);
    let page = mapped(&sheet, (1500.0, 1500.0), 20, |x, y| (1.5 * (x - 300.0), 1.5 * (y - 200.0)));
    assert_reads(&Grey::from_fn(1500, 1500, |x, y| page.at(x, y) / 3 * 2), BILL);
}

#[test]
fn faint_dots_on_grainy_paper() {
    let page = typed(LETTER);
    let dots = Grey::from_fn(page.width(), page.height(), |x, y| {
        if x % 3 == 0 || y % 3 == 0 { 210 } else { 91 + page.at(x, y) / 2 }
    });
    assert_reads(&with_grain(&dots, 14), LETTER);
}

#[test]
fn grain_alone_is_not_text() {
    for most in [12, 30, 60] {
        assert_eq!(text(&with_grain(&Grey::filled(700, 900, 190), most)), "", "{most}");
    }
    assert_eq!(text(&scaled(&with_grain(&Grey::filled(150, 200, 190), 40), 4.0, 4.0)), "", "coarse");
}

#[test]
fn an_illegible_page_gets_a_warning_which_strict_makes_a_failure() {
    let (folder, page) = (tempfile::tempdir().unwrap(), typed(LETTER));
    let save = |name: &str, page: &Grey| {
        let head = format!("P5 {} {} 255\n", page.width(), page.height());
        std::fs::write(folder.path().join(name), [head.as_bytes(), page.pixels()].concat()).unwrap();
    };
    save("good.pgm", &page);
    // Mirror writing is print in a face that no model knows.
    save("bad.pgm", &Grey::from_fn(page.width(), page.height(), |x, y| page.at(page.width() - 1 - x, y)));
    let run =
        |status, arguments: &[&str]| run_expecting(status, folder.path(), &[&["read"], arguments].concat());

    assert_eq!(run(0, &["good.pgm", "--strict"]), (LETTER.into(), String::new()));
    let (json, warning) = run(0, &["bad.pgm", "--format", "json"]);
    assert!(
        warning.starts_with("warning: bad.pgm: ")
            && warning.contains("low confidence")
            && warning.contains("--adapt"),
        "{warning}"
    );
    assert!(json.contains(warning.trim_end().trim_start_matches("warning: bad.pgm: ")));
    let letters = |text: &str| text.split_whitespace().map(|word| word.chars().count()).sum::<usize>();
    assert!(
        10 * letters(&run(1, &["bad.pgm", "--strict"]).0) > 8 * letters(LETTER),
        "it is read, not dropped"
    );
}
