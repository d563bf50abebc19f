//! Lays a proposed shape over a frame. `glyphwalk_model::screen::Shape::mismatch` is the definition.

use super::VideoSizes;
use super::pipeline::{Pipeline, lesser, number, sum, times};
use crate::netlist::{Expr, Memory, Module};
use crate::parts::file;
use crate::sizes::bits_for;

/// The stages from the clock in which the timetable names a row to that in which it is compared.
pub(super) const TO_ROW: usize = 5;
/// Those from the last row's clock to the match: two more to count, and four to find the best of nine shifts.
pub(super) const TO_MATCH: usize = TO_ROW + 6;

/// A match is one number, of which the lesser is the better. From the lowest bit: the shape, its faults, its distance.
pub(super) fn fields(sizes: &VideoSizes) -> [usize; 3] {
    let pixels = sizes.frame_width * sizes.frame_height;
    [sizes.shape_bits(), sizes.count_bits(), bits_for(pixels * (1 + usize::from(sizes.ink.fault_weight)) + 3)]
}

pub(super) fn module(sizes: &VideoSizes) -> Module {
    let about = "Lays a shape's template over a frame, a row a clock, in its place and under all eight shifts at once. \
                 A number that ends a name is its stage, counted from the clock in which the timetable names the row.";
    let (mut module, width, [shape_bits, fault_bits, distance_bits]) =
        (Module::new("matcher", about), sizes.frame_width, fields(sizes));
    let moves = module.input("moves", 1, "Every stage moves on.");
    let proposal = module.input("proposal1", shape_bits, "The shape's number.");
    let begins = module.input("begins2", 1, "The row is the first.");
    let ends = module.input("ends5", 1, "The row is the last.");
    let rows = ["above5", "here5", "below5"]
        .map(|name| module.input(name, 2 * width, "A row of the frame: its ink and its grey."));
    let mut line = Pipeline { module, moves };

    line.module.section("The template's row.");
    let shape = line.trail("shape", &proposal, TO_MATCH - 1);
    let begins = line.trail("begins", &begins, 4);
    let words = sizes.shapes * sizes.frame_height;
    let address = line.module.register("address3", bits_for(words));
    let next =
        begins[0].select(&times(&shape[1], sizes.frame_height).resize(address.bits()), &address.plus_one());
    line.module.assign(&address, &line.moves.select(&next, &address));
    let rom = line.module.memory(Memory {
        name: "templates".into(),
        words,
        bits: 2 * width,
        contents: file("templates"),
    });
    let word = line.module.read(rom, "word4", &address, &line.moves);
    let (ink, sure) =
        (line.stage("ink5", &word.slice(0, width)), line.stage("sure5", &word.slice(width, width)));

    let mut matches = Vec::new();
    let verticals = [("up", !&begins[3]), ("level", Expr::bit(true)), ("down", !ends)];
    for ((vertical, is_inside), row) in verticals.into_iter().zip(rows) {
        // Each with the first of the frame's pixels that it compares, and the first of the template's.
        for (horizontal, own, theirs) in [("left", 0, 1), ("centre", 0, 0), ("right", 1, 0)] {
            line.module.section(&format!("The glyph stands {vertical} and {horizontal}."));
            let (name, count) =
                (|part: &str| format!("{vertical}_{horizontal}_{part}"), width - own - theirs);
            let wrong = (row.slice(own, count) ^ ink.slice(theirs, count)) & is_inside.repeat(count);
            let wrong = line.module.wire(&name("wrong5"), &wrong);
            let faulty = line.module.wire(
                &name("faulty5"),
                &(&wrong & sure.slice(theirs, count) & !row.slice(width + own, count)),
            );
            let ones = |bits: &Expr| {
                sum(&Vec::from_iter((0..count).map(|bit| bits.get(bit)))).resize(bits_for(count + 1))
            };
            let (wrong, faulty) =
                (line.stage(&name("wrong6"), &ones(&wrong)), line.stage(&name("faulty6"), &ones(&faulty)));
            let steps = number(own + theirs + usize::from(vertical != "level"));
            let weighed = wrong + times(&faulty, sizes.ink.fault_weight.into());
            let totals =
                [("faults7", fault_bits, number(0), faulty), ("distance7", distance_bits, steps, weighed)];
            matches.push(Expr::concat(totals.map(|(part, bits, start, more)| {
                let total = line.module.register(&name(part), bits);
                let next = (begins[4].select(&start, &total) + more).resize(bits);
                line.module.assign(&total, &line.moves.select(&next, &total));
                total
            })));
        }
    }
    line.module.section("The best of them.");
    let best = Expr::concat([shape[TO_MATCH - 1].clone(), line.reduce("best", matches, lesser)]);
    line.module.output(
        "match11",
        &best,
        "After the last row. From the lowest bit: the shape, its faults and its distance.",
    );
    line.module
}
