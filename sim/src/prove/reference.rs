//! The model as formulas: a comparison for each test and a selection for each node. It shares no code with a back end.

use glyphwalk_model::ensemble::{InputType, IntegerCondition, IntegerEnsemble, IntegerRule};
use glyphwalk_model::{Branch, FrameSize, Model, SHIFTS, Tree};

use super::logic::{Bit, Word};

/// The value at the leaf that a tree's tests lead to. `test` is given a node's `pixel`.
pub fn walk(tree: &Tree, test: &dyn Fn(usize) -> Bit, value: &dyn Fn(usize) -> Word) -> Word {
    fn from(branch: Branch, tree: &Tree, test: &dyn Fn(usize) -> Bit, value: &dyn Fn(usize) -> Word) -> Word {
        match branch {
            Branch::Leaf(leaf) => value(leaf as usize),
            Branch::Node(node) => {
                let node = tree.nodes[node as usize];
                let [white, black] = [node.white, node.black].map(|child| from(child, tree, test, value));
                test(node.pixel as usize).select(black, white)
            }
        }
    }
    from(tree.root, tree, test, value)
}

/// For each leaf, whether the tests lead to it. Exactly one holds, so a claim can be proved leaf by leaf.
pub fn paths(tree: &Tree, test: &dyn Fn(usize) -> Bit) -> Vec<Bit> {
    let (mut paths, mut pending) = (Vec::new(), vec![(tree.root, Bit::TRUE)]);
    while let Some((branch, arrives)) = pending.pop() {
        match branch {
            Branch::Leaf(_) => paths.push(arrives),
            Branch::Node(node) => {
                let node = tree.nodes[node as usize];
                let holds = test(node.pixel as usize);
                pending.extend([(node.white, arrives & !holds), (node.black, arrives & holds)]);
            }
        }
    }
    paths
}

/// The outcome of each of a quantized model's tests.
pub fn tests(model: &IntegerEnsemble, row: Word) -> Vec<Bit> {
    let outcomes = model.tests.iter().map(|test| {
        let feature = &model.features[test.feature];
        let input_type = feature.encoding.input_type;
        let code = row.slice(feature.first_bit, input_type.bits() as usize);
        // Holds every key of the type, and one more, with a sign.
        let bits = code.width() + 2;
        let (key, is_missing) = match input_type {
            InputType::Float => {
                let magnitude = code.resize(31).resize(bits);
                let is_nan = code.slice(23, 8).is(0xff) & code.resize(23).any();
                (code.top().select(Word::from(0) - magnitude, magnitude), is_nan)
            }
            _ if input_type.is_signed() => (code.resize_signed(bits), Bit::FALSE),
            _ => (code.resize(bits), Bit::FALSE),
        };
        let holds = match &test.condition {
            &IntegerCondition::AtLeast(least) => Word::number(least, bits).biased().at_most(key.biased()),
            IntegerCondition::OneOf(members) => {
                Bit::any(members.iter().map(|&member| key.is(Word::number(member, bits))))
            }
        };
        is_missing.choose(test.if_missing.into(), holds)
    });
    outcomes.collect()
}

/// What a leaf adds to a total.
pub fn score(model: &IntegerEnsemble, tree: usize, leaf: usize, total: usize) -> i64 {
    model.leaves[tree][leaf].iter().find(|score| score.0 == total).map_or(0, |score| score.1)
}

/// Whether `class` is the answer, as far as `rival` can tell. The totals are signed, and all of one width.
pub fn is_class(rule: IntegerRule, totals: &[Word], class: Word, rival: Word) -> Bit {
    match rule {
        IntegerRule::Sign => class.is(totals[0].any() & !totals[0].top()),
        IntegerRule::Highest if totals.len() > 1 => {
            let [own, other] =
                [class, rival].map(|number| number.pick(totals.len(), |number| totals[number].biased()));
            let wins = rival.less(class).choose(other.less(own), other.at_most(own));
            class.less(totals.len()) & rival.less(totals.len()).implies(wins)
        }
        _ => class.is(0),
    }
}

/// Where each pass through the trees looks: first at the frame as it is, and then under each shift.
pub fn passes(model: &Model) -> Vec<(i32, i32)> {
    [(0, 0)].into_iter().chain(SHIFTS.into_iter().filter(|_| model.first_stage().is_some())).collect()
}

/// A pixel of a shifted frame, which is white outside.
pub fn pixel(frame: Word, size: FrameSize, pixel: usize, (dx, dy): (i32, i32)) -> Bit {
    let (width, height) = (size.width as i32, size.height as i32);
    match (pixel as i32 % width + dx, pixel as i32 / width + dy) {
        (x, y) if (0..width).contains(&x) && (0..height).contains(&y) => frame.bit((y * width + x) as usize),
        _ => Bit::FALSE,
    }
}

/// The first stage, after the unshifted leaves of some trees.
#[derive(Clone, Copy)]
pub struct Poll {
    pub sure_leaves: Word,
    /// That of the last sure leaf.
    pub class: Word,
    pub has_conflict: Bit,
}

impl Poll {
    /// Before each tree, and after the last. A leaf is given as whether it is sure, and its class.
    pub fn running(leaves: &[(Bit, Word)]) -> Vec<Self> {
        let sure_leaves = Word::number(0, Word::from(leaves.len()).width());
        let mut polls = vec![Self { sure_leaves, class: 0.into(), has_conflict: Bit::FALSE }];
        for &(is_sure, class) in leaves {
            let so_far = polls[polls.len() - 1];
            polls.push(Self {
                sure_leaves: so_far.sure_leaves.plus(is_sure),
                class: is_sure.select(class, so_far.class),
                has_conflict: so_far.has_conflict
                    | is_sure & so_far.sure_leaves.any() & !class.is(so_far.class),
            });
        }
        polls
    }

    pub fn decides(&self, model: &Model) -> Bit {
        let has_quorum = |quorum: u16| !self.sure_leaves.less(usize::from(quorum.max(1)));
        model.first_stage().map_or(Bit::FALSE, |rule| has_quorum(rule.quorum) & !self.has_conflict)
    }
}

/// A constant sample, for people.
pub fn describe(model: &Model, sample: Word) -> String {
    let Some(integer) = model.integer() else {
        let marks = Vec::from_iter(
            (0..model.frame().bits()).map(|pixel| if sample.bit(pixel) == Bit::TRUE { '#' } else { '.' }),
        );
        let rows =
            marks.chunks(model.frame().width as usize).map(|row| format!("\n{}", String::from_iter(row)));
        return format!("the frame{}", String::from_iter(rows));
    };
    let values = integer.features.iter().enumerate().map(|(number, feature)| {
        let input_type = feature.encoding.input_type;
        let code = sample.slice(feature.first_bit, input_type.bits() as usize).constant().unwrap_or(0) as i64;
        let code = if input_type.codes().contains(&code) { code } else { code - (1 << input_type.bits()) };
        let name =
            if feature.name.is_empty() { format!("feature {number}") } else { format!("{:?}", feature.name) };
        format!("{name} = {}", feature.encoding.decode(code))
    });
    Vec::from_iter(values).join(", ")
}
