//! A two-stage model in C: the first stage, the shifts, and the Bayesian vote.

use glyphwalk_infer::leaf_votes;
use glyphwalk_model::{FrameSize, Leaf, Model, SHIFTS, TwoStage};

use super::branches;
use super::text::{Rule, Source};
use crate::Error;
use crate::layout::integer_type;

pub(super) fn write(model: &Model, name: &str, rule: &TwoStage) -> Result<Rule, Error> {
    let leaves = || model.trees().iter().flat_map(|tree| &tree.leaves);
    let votes = Vec::from_iter(leaves().map(|leaf| votes_of(leaf, rule.spread)));
    let walks = model.trees().len() * (1 + SHIFTS.len());
    let most =
        votes.iter().map(|votes| votes.iter().map(|vote| u64::from(vote >> 16)).sum()).max().unwrap_or(0);
    if walks as u64 * most > u64::from(u32::MAX) {
        return Err(Error::DoesNotFit("the scores of this model's vote do not fit the C's 32 bits".into()));
    }

    let mut header = Source::piece(name);
    header.template(
        "/* For the driver: the second stage's verdict, from a leaf of each tree under each of nine shifts. */\n\
         uint32_t glyphwalk_vote(const uint32_t *leaves);",
    );
    let mut source = Source::piece(name);
    source.defines(&[
        ("TREES", &model.trees().len(), ""),
        ("QUORUM", &rule.first.quorum, "this many sure leaves decide, if no sure leaf differs"),
        ("TOLERANCE", &format_args!("INT64_C({})", rule.tolerance), "a smaller lead is a reject"),
        ("UNANIMOUS", &u8::from(rule.every_tree), "whether a class that some tree never names is a reject"),
    ]);
    source.push(&branches::pixel_walk(model));
    let sure = leaves().map(|leaf| rule.first.sure_class(leaf).map_or(0, |class| u32::from(class) + 1));
    let class_type = integer_type(0, model.classes().len() as i64).0;
    source.table(
        "For each leaf, its class plus one if it is sure, and else 0.",
        &format!("{class_type} sure[]"),
        sure,
    );
    source.table(
        "For each leaf, its votes: a class in bits 15:0, and above them its gain in sixteenths of a bit.\n \
         * The first is for the leaf's own class. After that, a 0 ends them.",
        &format!("uint32_t votes[][{}]", 1 + Leaf::RIVALS),
        votes.iter().map(|votes| {
            format!("{{{}}}", Vec::from_iter(votes.iter().map(|vote| format!("{vote:#x}"))).join(", "))
        }),
    );
    let frame = model.frame();
    source.table(
        "The pixels that have a neighbour to their left.",
        "uint32_t has_left[]",
        mask(frame, |x| x > 0),
    );
    source.table(
        "The same, to their right.",
        "uint32_t has_right[]",
        mask(frame, |x| x + 1 < frame.width as usize),
    );
    source.template(include_str!("vote.c"));
    source.template(include_str!("predict.c"));
    Ok(Rule { declarations: header.finish(), definitions: source.finish() })
}

fn votes_of(leaf: &Leaf, spread: u16) -> Vec<u32> {
    let votes = leaf_votes(leaf, spread).into_iter().enumerate();
    let counting = votes.filter(|&(place, (_, gain))| place == 0 || gain > 0);
    counting.map(|(_, (class, gain))| u32::from(gain) << 16 | u32::from(class)).collect()
}

/// The words of a frame that is black in some columns.
fn mask(frame: FrameSize, has_column: impl Fn(usize) -> bool) -> impl Iterator<Item = String> {
    let mut words = vec![0u32; frame.bits().div_ceil(32)];
    for pixel in (0..frame.bits()).filter(|pixel| has_column(pixel % frame.width as usize)) {
        words[pixel / 32] |= 1 << (pixel % 32);
    }
    words.into_iter().map(|word| format!("{word:#010x}"))
}
