//! Ink and paper, cell by cell. `glyphwalk_model::screen::Cell` is the definition.

use super::VideoSizes;
use super::pipeline::{Pipeline, greater, lesser, number, times};
use crate::netlist::{Contents, Expr, Memory, Module};
use crate::sizes::bits_for;

/// The stages from a cell's extremes to its three cuts.
const CUT_STAGES: usize = 5;

/// The extremes and the sum of some pixels.
#[derive(Clone)]
struct Levels {
    least: Expr,
    most: Expr,
    sum: Expr,
}

impl Levels {
    fn map(&self, name: &str, mut change: impl FnMut(&str, &Expr) -> Expr) -> Self {
        let mut part = |part: &str, value| change(&format!("{name}_{part}"), value);
        Self {
            least: part("least", &self.least),
            most: part("most", &self.most),
            sum: part("sum", &self.sum),
        }
    }

    fn with(&self, other: &Self) -> Self {
        Self {
            least: lesser(&self.least, &other.least),
            most: greater(&self.most, &other.most),
            sum: &self.sum + &other.sum,
        }
    }

    fn or_else(&self, holds: &Expr, other: &Self) -> Self {
        let pick = |own, other| holds.select(own, other);
        Self {
            least: pick(&self.least, &other.least),
            most: pick(&self.most, &other.most),
            sum: pick(&self.sum, &other.sum),
        }
    }
}

/// The stages from a row to its levels.
fn row_stages(sizes: &VideoSizes) -> usize {
    bits_for(sizes.frame_width - 2) + 1
}

/// The clocks for which a row waits for its cell's cuts.
fn delay(sizes: &VideoSizes) -> usize {
    row_stages(sizes) + sizes.frame_height + CUT_STAGES
}

pub(super) fn delay_words(sizes: &VideoSizes) -> usize {
    delay(sizes).next_power_of_two()
}

pub(super) fn module(sizes: &VideoSizes) -> Module {
    let about = "Finds each cell's ink and paper from its own pixels, and gives its rows in black and white. \
                 A cell's rows come in successive clocks, and wait here until the last has been seen.";
    let (mut module, level_bits) = (Module::new("threshold", about), sizes.ink.level_bits);
    let reset = module.input("rst", 1, "Synchronous, active high.");
    let valid = module.input("valid", 1, "A cell's row comes.");
    let row = module.input("row", sizes.frame_width * level_bits, "Its pixels, the leftmost lowest.");
    let last = module.input("last", 1, "It is the last.");
    let marks = module.input("marks", 2, "With the first: the cell is a picture's first, and a row's last.");
    let mut line = Pipeline { module, moves: Expr::bit(true) };
    let pixels =
        |row: &Expr| Vec::from_iter((0..sizes.frame_width).map(|x| row.slice(x * level_bits, level_bits)));

    line.module.section("The levels of each row: of all its pixels, and of all but the outermost two.");
    let stages = row_stages(sizes);
    let valid = line.flag("comes", &valid, stages + 1, &reset);
    let ends = line.flag("ends", &(&valid[0] & last), stages + 1 + CUT_STAGES, &reset);
    let (whole, inner) = levels_of_row(&mut line, &pixels(&row));

    line.module.section("The levels of the cell, and of all but its border.");
    let is_first = line.module.wire("is_first", &(!&valid[stages + 1] | &ends[stages + 1]));
    let is_second = line.stage("is_second", &is_first);
    let whole = gather(&mut line.module, "whole", &whole, &is_first, &Expr::bit(true), sizes);
    let inner = gather(&mut line.module, "inner", &inner, &is_second, &!&ends[stages], sizes);

    line.module.section("From those to the three cuts.");
    let Cuts { levels, is_light, is_faint, is_flat } =
        cuts(&mut line, &whole, &inner, &ends[stages + CUT_STAGES], sizes);

    line.module.section("The rows wait.");
    let words = delay_words(sizes);
    let free = line.module.register("free", bits_for(words));
    line.module.assign_or_clear(&free, &reset, &free.plus_one());
    let ring = line.module.memory(Memory {
        name: "ring".into(),
        words,
        bits: row.bits() + 2,
        contents: Contents::None,
    });
    line.module.write(ring, &free, &Expr::concat([row.clone(), marks]), &Expr::bit(true));
    // The read and the register after it take a clock each. Within an index, Icarus would not wrap the difference.
    let oldest = line.module.wire("oldest", &(&free - number(delay(sizes) - 2)));
    let word = line.module.read(ring, "word", &oldest, &Expr::bit(true));
    let waited = line.stage("waited", &word);

    line.module.section("They are cut.");
    let starts = &ends[stages + CUT_STAGES];
    let left = line.module.described_register(
        "left",
        bits_for(sizes.frame_height + 1),
        "The cell's rows that are yet to go.",
    );
    let fewer = left.any().select(&(&left - number(1)), &left);
    line.module.assign_or_clear(&left, &reset, &starts.select(&number(sizes.frame_height), &fewer));
    let marks = line.module.delay("cell_marks", &waited.slice(row.bits(), 2), &ends[stages + 1 + CUT_STAGES]);
    line.module.comment("Dark ink is turned light.");
    let lit = line.module.wire("lit", &(waited.resize(row.bits()) ^ (!is_light).repeat(row.bits())));
    let [low, middle, high] =
        levels.map(|cut| Expr::concat(pixels(&lit).iter().map(|level| level.greater(&cut))));
    let (ink, grey) = (line.stage("ink", &middle), line.stage("grey", &(low & !high)));
    line.module.comment("The last four rows carry a note each: flat, faint, last and first.");
    let notes = line.module.wire("notes", &Expr::concat([is_flat, marks, is_faint]));
    let note = line.stage("note", &notes.shift_right(&left.resize(2)).get(0));
    let (out_valid, out_last) =
        (line.flag("goes", &left.any(), 1, &reset), line.stage("is_last", &left.equals(&number(1))));
    line.module.output("out_valid", &out_valid[1], "A frame's row goes.");
    line.module.output("out_row", &Expr::concat([ink, grey, note]), "Its ink, its grey and a note.");
    line.module.output("out_last", &out_last, "It is the last.");
    line.module
}

fn levels_of_row(line: &mut Pipeline, pixels: &[Expr]) -> (Levels, Levels) {
    let mut levels = |name: &str, pixels: Vec<Expr>| Levels {
        least: line.reduce(&format!("{name}_least"), pixels.clone(), lesser),
        most: line.reduce(&format!("{name}_most"), pixels.clone(), greater),
        sum: line.reduce(&format!("{name}_sum"), pixels, |one, other| one + other),
    };
    let last = pixels.len() - 1;
    let (middle, edges) = (
        levels("middle", pixels[1..last].into()),
        levels("edge", vec![pixels[0].clone(), pixels[last].clone()]),
    );
    let edges = edges.map("edges", |name, value| line.delay(name, value, bits_for(last - 1) - 1));
    let whole = middle.with(&edges).map("row", |name, value| line.stage(name, value));
    (whole, middle.map("inner_row", |name, value| line.stage(name, value)))
}

/// Registers that take a row's levels if it `starts` them, and else join it to theirs if it `counts`.
fn gather(
    module: &mut Module,
    name: &str,
    row: &Levels,
    starts: &Expr,
    counts: &Expr,
    sizes: &VideoSizes,
) -> Levels {
    let sum_bits = sizes.ink.level_bits + bits_for(sizes.frame_width * sizes.frame_height);
    let widths = Levels { sum: Expr::zeros(sum_bits), ..row.clone() };
    let all = widths.map(name, |name, value| module.register(name, value.bits()));
    let next = row.or_else(starts, &all.with(row).or_else(counts, &all));
    for (register, value) in [(&all.least, next.least), (&all.most, next.most), (&all.sum, next.sum)] {
        module.assign(register, &value.resize(register.bits()));
    }
    all
}

struct Cuts {
    /// Of a cell that has been turned so that its ink is light.
    levels: [Expr; 3],
    is_light: Expr,
    is_faint: Expr,
    is_flat: Expr,
}

/// They hold from the clock after `is_due`.
fn cuts(line: &mut Pipeline, whole: &Levels, inner: &Levels, is_due: &Expr, sizes: &VideoSizes) -> Cuts {
    let (rule, width, height) = (sizes.ink, sizes.frame_width, sizes.frame_height);
    let (all, own) = (
        line.stage("all1", &(&whole.most - &whole.least)),
        line.stage("own1", &(&inner.most - &inner.least)),
    );
    let whole = whole.map("whole1", |name, value| line.stage(name, value));
    let inner = inner.map("inner1", |name, value| line.stage(name, value));

    line.module.comment("The border is a brighter neighbour's, and the rest holds more than noise.");
    let is_own = own.at_least(&number(rule.own_contrast.into())) | times(&own, 4).at_least(&all);
    let has_neighbour = line.module.wire("has_neighbour", &(times(&own, 4).less(&times(&all, 3)) & is_own));
    let levels = inner.or_else(&has_neighbour, &whole).map("levels2", |name, value| line.stage(name, value));
    let contrast = line.trail("contrast", &has_neighbour.select(&own, &all), 3);
    let is_inner = line.delay("is_inner", &has_neighbour, 2);

    let ends = line.stage("ends3", &(&levels.least + &levels.most));
    let levels = levels.map("levels3", |name, value| line.stage(name, value));
    let pivot = is_inner.select(&times(&ends, (width - 2) * (height - 2)), &times(&ends, width * height));
    let pivot = line.stage("pivot4", &pivot);
    let levels = levels.map("levels4", |name, value| line.stage(name, value));
    let margins = rule.sixteenths.map(|sixteenths| {
        let margin = times(&contrast[2], sixteenths.into()).shift_right(&number(4)).resize(rule.level_bits);
        line.stage(&format!("margin4_{sixteenths}"), &margin)
    });

    line.module.comment("Paper is what most of the cell is.");
    let is_light = line.module.wire("is_mostly_dark", &times(&levels.sum, 2).less(&pivot));
    let paper = line.module.wire("paper", &is_light.select(&levels.least, &!&levels.most));
    let mut keep = |name: &str, value: Expr| line.module.delay(name, &value, is_due);
    let mut names = ["grey_from", "ink_from", "grey_to"].into_iter();
    Cuts {
        levels: margins.map(|margin| {
            keep(names.next().expect("there are three"), (&paper + margin).resize(rule.level_bits))
        }),
        is_light: keep("is_light", is_light),
        is_faint: keep("is_faint", contrast[3].less(&number(rule.faint_contrast.into()))),
        is_flat: keep("is_flat", contrast[3].less(&number(rule.least_contrast.into()))),
    }
}
