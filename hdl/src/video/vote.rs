//! From the trees' proposals to a character. `glyphwalk_infer::ScreenReader` is the definition.

use std::rc::Rc;

use super::matcher::{self, TO_MATCH, TO_ROW};
use super::pipeline::{Pipeline, lesser, number};
use super::{Timetable, VideoSizes};
use crate::netlist::{Contents, Expr, Memory, Module};
use crate::parts::file;
use crate::protocol::status;
use crate::sizes::bits_for;

pub(super) fn module(sizes: &VideoSizes, timetable: &Timetable) -> Module {
    let about = "Matches each shape that a tree proposes with the frame, and gives the best one's class. \
                 A number that ends a name is its stage, counted from the clock in which the timetable names a row.";
    let (mut module, row_address_bits) =
        (Module::new("vote", about), timetable.slot_bits() + sizes.row_bits());
    let reset = module.input("rst", 1, "Synchronous, active high.");
    let loads = module.input("loads", 1, "load_row is to be stored.");
    let load_at = module.input("load_at", row_address_bits, "Its slot, and below that its row.");
    let load_row = module.input("load_row", sizes.frame_row_bits(), "Its ink, its grey and a note.");
    let match_at = module.input("match_at", row_address_bits, "The row to match.");
    let begins = module.input("begins", 1, "It is the first.");
    let ends = module.input("ends", 1, "It is the last, of a slot that holds a frame.");
    let turn = module.input("turn", timetable.turn_bits(), "The turn within its round.");
    let proposal = |lane| {
        module.input(&format!("proposal{lane}"), sizes.shape_bits(), "This lane's shape, a clock later.")
    };
    let proposals = Vec::from_iter((0..timetable.lanes).map(proposal));
    let ready = module.input("ready", 1, "The character is taken.");
    let moves = module.declare_output("moves", 1, "Every stage moves on, and so may the timetable.");
    let mut line = Pipeline { module, moves };

    line.module.section("The frame's rows.");
    let (words, bits) = (1 << row_address_bits, load_row.bits());
    let frames = line.module.memory(Memory { name: "frames".into(), words, bits, contents: Contents::None });
    line.module.write(frames, &load_at, &load_row, &loads);
    let address = line.delay("address", &match_at, TO_ROW - 3);
    let word = line.module.read(frames, "word3", &address, &line.moves);
    let rows = line.trail("row", &word.resize(bits - 1), 3);
    let notes = line.module.described_register("notes4", VideoSizes::NOTES, "Those of the last four rows.");
    let shifted = Expr::concat([word.get(bits - 1), notes.clone()]).resize(notes.bits());
    line.module.assign(&notes, &line.moves.select(&shifted, &notes));

    line.module.section("Each lane matches its proposal.");
    let to_turn = TO_MATCH + bits_for(timetable.lanes);
    let (begins, ends) = (line.delay("begun", &begins, 2), line.flag("ended", &ends, to_turn, &reset));
    let matcher = Rc::new(matcher::module(sizes));
    let matches = Vec::from_iter(proposals.into_iter().enumerate().map(|(lane, proposal)| {
        let (moves, [below, here, above]) = (line.moves.clone(), [1, 2, 3].map(|age| rows[age].clone()));
        let inputs = [
            ("moves", moves),
            ("proposal1", proposal),
            ("begins2", begins.clone()),
            ("ends5", ends[TO_ROW].clone()),
        ];
        let inputs = [&inputs[..], &[("above5", above), ("here5", here), ("below5", below)]].concat();
        line.module.instance(&format!("matcher{lane}"), matcher.clone(), &inputs).get("match11")
    }));

    line.module.section("The best match of the turn, and of the round.");
    let shape_of = |found: &Expr| found.resize(sizes.shape_bits());
    let differ =
        Expr::any_of(matches[1..].iter().map(|other| shape_of(other).differs(&shape_of(&matches[0]))));
    let differ = line.delay("lanes_differ", &differ, bits_for(timetable.lanes));
    let found = line.reduce("found", matches, lesser);
    let turn = line.delay("found_turn", &turn, to_turn);
    let (is_first, is_found) = (turn.equals(&number(0)), &line.moves & &ends[to_turn]);
    let best = line.module.register("best", found.bits());
    line.module.assign(&best, &is_found.select(&is_first.select(&found, &lesser(&best, &found)), &best));
    let voted = line.module.described_register("voted", 1, "The trees have proposed different shapes.");
    let differ = differ | !is_first & (&voted | shape_of(&best).differs(&shape_of(&found)));
    line.module.assign(&voted, &is_found.select(&differ, &voted));
    let is_whole = &ends[to_turn] & turn.equals(&number(timetable.turns - 1));
    let is_judged = line.flag("decided", &is_whole, JUDGING + 1, &reset).swap_remove(JUDGING + 1);
    // The notes are whole a stage after the last row's word, and `best` a stage after its match.
    let notes = line.delay("notes", &notes, to_turn + 1 + JUDGING - (TO_ROW - 1));
    let word = judge(&mut line, &best, &voted, &notes, sizes);

    line.module.section("The character waits for the sink.");
    let offers = line.module.register("offers", 1);
    let is_new = line.module.wire("is_new", &(&is_judged & !&offers));
    line.module.assign_or_clear(&offers, &reset, &(&is_new | &offers & !ready));
    let beat = line.module.delay("beat", &Expr::concat([word, notes.resize(2)]), &is_new);
    line.module.assign(&line.moves, &!(is_judged & &offers));
    line.module.output("valid", &offers, "A character is on offer.");
    line.module.output("data", &beat.resize(beat.bits() - 2), "Its word.");
    line.module.output("user", &beat.get(beat.bits() - 2), "It is a picture's first.");
    line.module.output("last", &beat.get(beat.bits() - 1), "It is a row's last.");
    line.module
}

/// The stages from the best match to its word. The best stays as it is for longer than that.
const JUDGING: usize = 2;

/// The word for the best match.
fn judge(line: &mut Pipeline, best: &Expr, voted: &Expr, notes: &Expr, sizes: &VideoSizes) -> Expr {
    line.module.section("The best match is held against its shape's limits.");
    let [shape_bits, fault_bits, distance_bits] = matcher::fields(sizes);
    let (faults, distance) =
        (best.slice(shape_bits, fault_bits), best.slice(shape_bits + fault_bits, distance_bits));
    let shapes = Memory {
        name: "shapes".into(),
        words: sizes.shapes,
        bits: sizes.shape_word_bits(),
        contents: file("shapes"),
    };
    let shapes = line.module.memory(shapes);
    let word = line.module.read(shapes, "shape_word", &best.resize(shape_bits), &line.moves);
    let shape = line.stage("shape", &word);
    let limit =
        |index: usize| shape.slice(sizes.class_bits() + index * sizes.count_bits(), sizes.count_bits());
    let (is_faint, is_flat) =
        (line.module.wire("is_faint", &notes.get(2)), line.module.wire("is_flat", &notes.get(3)));
    let is_near =
        line.module.wire("is_near", &(distance.at_most(&is_faint.select(&limit(2), &limit(1))) & !&is_flat));
    let class = line.module.wire("class_id", &is_near.select(&shape.resize(sizes.class_bits()), &number(0)));
    line.module.comment("What is faint and near to nothing is noise.");
    let is_reject = line.module.wire("is_reject", &is_near.select(&faults.greater(&limit(0)), &!is_faint));
    let is_empty = !class.any() & !&is_reject;
    Expr::concat([
        class.resize(status::AT),
        is_reject.resize(status::VOTED_AT - status::AT),
        voted & !is_flat,
        is_empty,
    ])
}
