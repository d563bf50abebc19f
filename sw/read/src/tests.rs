//! Each stage behind a fake engine, which knows two letters: a ring is `o`, and an arch is `n`.

use glyphwalk_infer::{Answer, Engine, EngineError, Stage, Walks};
use glyphwalk_model::{Frames, Grey, Model};

use crate::{BlockKind, PageText, ReadOptions, Reader};

struct Fake<'m> {
    model: &'m Model,
    frames_seen: usize,
}

impl Engine for Fake<'_> {
    fn walk(&mut self, frames: &Frames) -> Result<Walks, EngineError> {
        let mut walks = Walks::default();
        for frame in frames.iter() {
            let strokes = |at: &dyn Fn(i32) -> (i32, i32)| {
                let is_black = |step| frame.is_black_at(at(step).0, at(step).1);
                Vec::from_iter((0..40).filter(|&step| is_black(step) && !is_black(step - 1)))
            };
            let label = match (&strokes(&|x| (x, 20))[..], &strokes(&|y| (12, y))[..]) {
                ([0..8, 12..24], [0..14, 22..40]) => "o",
                ([0..8, 12..24], [0..14]) => "n",
                _ => glyphwalk_model::BLANK_CLASS,
            };
            let class = self.model.classes().iter().position(|class| class == label).unwrap() as _;
            walks.push_answer(Answer { class, rejected: false, stage: Stage::First, totals: Vec::new() });
        }
        self.frames_seen += frames.len();
        Ok(walks)
    }
}

/// In cells of 24 by 50 pixels. An `x` is a cross, which the engine does not know, and `|` is a rule.
fn drawn(text: &str) -> Grey {
    let lines = Vec::from_iter(text.lines().map(str::as_bytes));
    Grey::from_fn(900, 500, |x, y| {
        let (across, down) = (x % 24, y % 50);
        let symbol = lines.get((y / 50).wrapping_sub(2)).and_then(|line| line.get((x / 24).wrapping_sub(4)));
        let is_within = (3..21).contains(&across) && (10..36).contains(&down);
        let is_arch = !(7..17).contains(&across) || down < 14;
        let is_ink = match symbol {
            Some(b'n') => is_within && is_arch,
            Some(b'o') => is_within && (is_arch || down >= 32),
            Some(b'x') => is_within && ((10..14).contains(&across) || (21..25).contains(&down)),
            Some(b'|') => across < 2,
            _ => false,
        };
        if is_ink { 20 } else { 240 }
    })
}

fn read(page: &Grey) -> (PageText, usize) {
    let model = Model::builtin();
    let mut engine = Fake { model: &model, frames_seen: 0 };
    (
        Reader::new(&model, &ReadOptions::default()).unwrap().read(page, &mut engine).unwrap(),
        engine.frames_seen,
    )
}

const TEXT: &str = "noon no on nonon onno\n   on non  noo nnno\n\nno on on\n";

#[test]
fn clean_print_keeps_its_columns_and_is_a_lattice_of_one_path() {
    let (text, frames) = read(&drawn(TEXT));
    assert_eq!(text.to_text(None), TEXT);
    // Once to see which way is up, and once to read.
    assert_eq!(frames, 2 * TEXT.matches(['n', 'o']).count());
}

#[test]
fn a_page_that_is_upside_down_is_turned() {
    let page = drawn(TEXT);
    let (text, _) = read(&Grey::from_fn(900, 500, |x, y| page.at(899 - x, 499 - y)));
    assert_eq!((text.to_text(None), text.quarter_turns), (TEXT.into(), 2));
}

#[test]
fn letters_of_proportional_type_that_touch_are_parted() {
    let (page, lefts) = (drawn("no"), [100, 119, 141, 160, 200, 223, 242, 261, 310, 329, 353]);
    let level = |x: usize, y: usize| match lefts.iter().rposition(|&left| (left..left + 20).contains(&x)) {
        Some(_) if y == 112 => 20,
        Some(letter) => page.at(98 + 24 * (letter % 2) + x - lefts[letter], y),
        None => 240,
    };
    assert_eq!(read(&Grey::from_fn(500, 250, level)).0.to_text(None), "nono nono non\n");
}

#[test]
fn ink_that_is_no_letter_is_left_out_and_accounted_for() {
    let (text, _) = read(&drawn("noon no on nonon onno\nnon xxxxx noon\n"));
    assert_eq!(text.to_text(None), "noon no on nonon onno\nnon       noon\n");
    assert_eq!(Vec::from_iter(text.unread.iter().map(|mark| mark.x / 24)), [8, 9, 10, 11, 12]);
    assert!(text.warnings[0].starts_with("5 marks"), "{:?}", text.warnings);
}

#[test]
fn the_cells_of_a_ruled_table_are_blocks_and_its_rows_stay_lines() {
    let mut page = drawn("| noon no | on nonon |\n| non on  | onno no  |\n");
    [100, 150, 199].into_iter().for_each(|y| page.row_mut(y)[96..602].fill(20));
    let (text, _) = read(&page);
    assert_eq!(text.to_text(None), "noon no   on nonon\nnon on    onno no\n");
    assert_eq!(Vec::from_iter(text.blocks.iter().map(|block| block.kind)), [BlockKind::Cell; 4]);
}

#[test]
fn a_broken_rule_over_a_line_is_no_part_of_its_letters() {
    let mut page = drawn(TEXT);
    for (y, start) in [104, 105].into_iter().flat_map(|y| (96..500).step_by(48).map(move |start| (y, start)))
    {
        page.row_mut(y)[start..start + 30].fill(20);
        page.row_mut(y)[start + 34..start + 43].fill(20);
    }
    assert_eq!(read(&page).0.to_text(None), TEXT);
}
