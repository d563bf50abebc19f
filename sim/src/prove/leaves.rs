//! That the trees of a core that gives leaves are the model's, and so are its shifts and its first stage.

use glyphwalk_model::{FirstStage, FrameSize, Model};

use super::claims::{Claim, Claims, Value, Wire};
use super::{Cut, reference};

/// The ports are those of the module `NAME_trees`. The error says why the core cannot be for this model.
pub(super) fn claim<'a>(
    claims: &mut Claims<'a>,
    cut: &Cut<'a>,
    model: &'a Model,
    leaf_bits: &'a [usize],
) -> Result<(), String> {
    let (size, rule, signals) = (model.frame(), model.first_stage(), &cut.outline.signals);
    let class_bits = model.classes().len().next_power_of_two().ilog2() as usize;
    let vote_bits = rule.map_or(0, |_| 1 + class_bits);
    let suits = |tree: usize| {
        signals[tree + 1].bits == leaf_bits[tree] + vote_bits
            && model.trees()[tree].leaves.len() <= 1 << leaf_bits[tree]
    };
    if [leaf_bits.len(), signals.len() - 1] != [model.trees().len(); 2] || !(0..leaf_bits.len()).all(suits) {
        return Err("the core has other trees or classes than the model".into());
    }
    claims.input("advance", "advance", 1);
    let index_bits: usize = leaf_bits.iter().sum();
    let result = claims.output("result", "result", index_bits + rule.map_or(0, |_| 4 + class_bits));
    let input = Vec::from_iter(rule.map(|_| shift(claims, cut, size)));
    let trees = Vec::from_iter(
        (0..leaf_bits.len()).map(|number| tree(claims, cut, model, number, leaf_bits[number])),
    );

    let stages = cut.outline.stages;
    let leaves = Vec::from_iter((1..signals.len()).map(|signal| cut.as_read(claims, signal, stages)));
    let mut due =
        Vec::from_iter(leaves.iter().zip(leaf_bits).map(|(leaf, bits)| format!("{leaf}[{}:0]", bits - 1)));
    due.extend(rule.map(|rule| verdict(claims, &leaves, leaf_bits, (rule, class_bits), stages).to_string()));
    due.reverse();
    let due = claims.wire("due", result.bits, format_args!("{{{}}}", due.join(", ")));
    // The trees' own claims show that a leaf which is not sure has no class bits.
    let is_stray = |(leaf, bits): (&Wire, &usize)| format!(" || ({leaf} >> {bits}) != 0 && !{leaf}[{bits}]");
    let strays = String::from_iter(leaves.iter().zip(leaf_bits).filter(|_| rule.is_some()).map(is_stray));
    let answer = Claim {
        subject: "the result".into(),
        holds: format!("{result} == {due}{strays}"),
        clocks: stages,
        shown: [result, due].into_iter().chain(leaves).collect(),
        explain: Box::new(move |values| {
            let leaves =
                Vec::from_iter(values[2..].iter().zip(leaf_bits).map(|(leaf, &bits)| describe(leaf, bits)));
            let bits = |value: &Value| {
                String::from_iter(value.0.iter().rev().map(|&bit| if bit { '1' } else { '0' }))
            };
            format!("from {}, it is {}, and not {}", leaves.join(" and "), bits(&values[0]), bits(&values[1]))
        }),
    };
    [input, trees, vec![answer]].into_iter().for_each(|kind| claims.add(kind));
    Ok(())
}

fn describe(leaf: &Value, index_bits: usize) -> String {
    let vote = match leaf.field(index_bits, 17) {
        0 => String::new(),
        vote => format!(" (sure of class {})", vote / 2),
    };
    format!("leaf {}{vote}", leaf.field(0, index_bits))
}

fn draw(frame: &Value, size: FrameSize) -> String {
    let row = |row: &[bool]| {
        String::from_iter(['\n'].into_iter().chain(row.iter().map(|&black| if black { '#' } else { '.' })))
    };
    frame.0.chunks(size.width as usize).map(row).collect()
}

fn shift<'a>(claims: &mut Claims, cut: &Cut, size: FrameSize) -> Claim<'a> {
    let (clocks, width, height) = (cut.stage(0), i64::from(size.width), i64::from(size.height));
    let [row, shift] = [("row", size.bits()), ("shift", 6)].map(|(port, bits)| {
        let port = claims.input(port, port, bits);
        claims.past(&port, clocks)
    });
    let under = |number: i64| {
        let (dx, dy) = (number % 3 - 1, number / 3 - 1);
        let pixel = |place: i64| match (place % width + dx, place / width + dy) {
            (x, y) if (0..width).contains(&x) && (0..height).contains(&y) => {
                format!("{row}[{}]", y * width + x)
            }
            _ => "1'b0".into(),
        };
        let pixels = Vec::from_iter((0..width * height).rev().map(pixel)).join(", ");
        format!("({shift} != {} || {} == {{{pixels}}})", (1 << (dx + 1)) + (8 << (dy + 1)), cut.driven[0])
    };
    let holds = Vec::from_iter((0..9).map(under)).join(" && ");
    Claim {
        subject: "the shift".into(),
        holds,
        clocks,
        shown: vec![row, cut.driven[0].clone()],
        explain: Box::new(move |values| {
            format!("from{}\nthe trees get{}", draw(&values[0], size), draw(&values[1], size))
        }),
    }
}

fn tree<'a>(claims: &mut Claims, cut: &Cut, model: &'a Model, number: usize, index_bits: usize) -> Claim<'a> {
    let (tree, found, stage) = (&model.trees()[number], &cut.driven[number + 1], cut.stage(number + 1));
    let frame = cut.as_read(claims, 0, stage);
    let value = |leaf: usize| match model.first_stage().and_then(|rule| rule.sure_class(&tree.leaves[leaf])) {
        Some(class) => leaf as i128 + (1 << index_bits) + (i128::from(class) << (index_bits + 1)),
        None => leaf as i128,
    };
    let name = format!("model{number}");
    let due =
        reference::tree(claims, (&name, found.bits), tree, |_, pixel| format!("{frame}[{pixel}]"), value);
    Claim {
        subject: format!("tree {number}"),
        holds: format!("{found} == {due}"),
        clocks: stage - cut.stage(0),
        shown: vec![frame, found.clone(), due],
        explain: Box::new(move |values| {
            let [found, due] = [1, 2].map(|place| describe(&values[place], index_bits));
            format!("the core reaches {found}, and the model {due}, on{}", draw(&values[0], model.frame()))
        }),
    }
}

/// From the lowest bit: whether the frame goes round again, `tlast`, the status, and the class.
fn verdict(
    claims: &mut Claims,
    leaves: &[Wire],
    leaf_bits: &[usize],
    (rule, class_bits): (FirstStage, usize),
    clocks: usize,
) -> Wire {
    let flags = claims.input("flags", "flags", 3);
    let flags = claims.past(&flags, clocks);
    let votes = Vec::from_iter(
        leaves
            .iter()
            .zip(leaf_bits)
            .map(|(leaf, bits)| (format!("{leaf}[{bits}]"), format!("({leaf} >> {})", bits + 1))),
    );
    let first = String::from_iter(votes.iter().map(|(sure, class)| format!("{sure} ? {class} : ")));
    let first = claims.wire("first_sure", 16, format_args!("{first}0"));
    let count = claims.wire("sure_count", 15, Vec::from_iter(votes.iter().map(|vote| &*vote.0)).join(" + "));
    let agree =
        String::from_iter(votes.iter().map(|(sure, class)| format!(" && (!{sure} || {class} == {first})")));
    let decided = claims.wire("decided", 1, format_args!("{count} >= {}{agree}", rule.quorum));
    let value = format!(
        "!{flags}[0] ? {{1'b1, {flags}[2], 2'b10}} : {flags}[1] && {decided} ? {{{first}, 1'b0, {flags}[2], 2'b10}} \
         : {{{flags}[2], {flags}[2], {flags}[1]}}"
    );
    claims.wire("verdict", 4 + class_bits, value)
}
