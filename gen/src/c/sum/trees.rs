//! The functions that walk an ensemble's trees and add their leaves.

use std::ops::Range;

use glyphwalk_model::{Branch, Model};

use super::scores::{Number, Scores};
use crate::c::branches::{End, Parts};
use crate::c::splits::{Locals, Splits};

/// The most nodes of the trees that share a function, and so read their features once. It bounds GCC's time.
const GROUP_NODES: usize = 1024;
/// A test whether the sign is settled costs half as much as a tree, so it stands before every fourth.
const TREES_A_CHECK: usize = 4;

pub(super) struct Trees<'a> {
    parts: Vec<Parts<'a>>,
    splits: &'a Splits<'a>,
    scores: &'a Scores,
    /// The trees, in the order in which they are added.
    order: Vec<usize>,
    /// For each place in that order: the condition under which the trees from there on cannot change the sign.
    settled: Vec<Option<String>>,
}

impl<'a> Trees<'a> {
    /// With `by_sign` there is one whole total, and the caller may want only its sign.
    pub fn new(model: &'a Model, splits: &'a Splits<'a>, scores: &'a Scores, by_sign: bool) -> Self {
        let mut order = Vec::from_iter(0..model.trees().len());
        let mut settled = vec![None; order.len()];
        if by_sign {
            let span = |tree: usize| scores.range(tree).1 - scores.range(tree).0;
            order.sort_by_cached_key(|&tree| -span(tree) as i64);
            let (mut least, mut most) = (0.0, 0.0);
            for (left, place) in (1..).zip((order.len() / 2..order.len()).rev()) {
                (least, most) = (least + scores.range(order[place]).0, most + scores.range(order[place]).1);
                let [above, under] = [f64::max(-least, 0.0), f64::min(-most, 0.0)];
                let fits = scores.number == Number::Int64 || above.max(-under) < i32::MAX.into();
                settled[place] = (left % TREES_A_CHECK == 0 && fits).then(|| {
                    format!(
                        "sum > {} || sum <= {}",
                        scores.number.literal(above),
                        scores.number.literal(under)
                    )
                });
            }
        } else if order.iter().all(|&tree| scores.only_total(tree).is_some()) {
            // Each total then stays in a register. The sort is stable, so floats round as they did.
            order.sort_by_cached_key(|&tree| scores.only_total(tree));
        }
        Self { parts: model.trees().iter().map(Parts::new).collect(), splits, scores, order, settled }
    }

    /// Defines `add_trees(x, totals, sign_only)`.
    pub fn write(&self, element: &str) -> String {
        let parameters = format!("const {element} *x, {} *totals, int sign_only", self.scores.number.name());
        let mut text =
            String::from("/* Each part adds its leaves, and returns 1 if the rest may be left out. */\n\n");
        let mut define = |name: &str, tops: &[(usize, Branch)], body: &dyn Fn(&Locals) -> String| {
            let mut tests = Vec::new();
            for &(tree, top) in tops {
                self.parts[tree].tests(top, 0, &mut |test, depth| tests.push((test, depth)));
            }
            let locals = self.splits.locals(&tests);
            let (declarations, body) = (self.splits.declare(&locals), body(&locals));
            text += &format!(
                "PART int {name}({parameters}) {{\n{declarations}    \
                 (void)x, (void)totals, (void)sign_only;\n{body}    return 0;\n}}\n\n"
            );
        };
        for (tree, parts) in self.parts.iter().enumerate() {
            for node in parts.lower() {
                let top = Branch::Node(node);
                define(&format!("tree_{tree}_{node}"), &[(tree, top)], &|locals| {
                    self.part(tree, top, false, locals)
                });
            }
        }
        let mut calls = String::new();
        for (index, places) in self.groups().into_iter().enumerate() {
            let trees = self.order[places.clone()].iter();
            let tops = Vec::from_iter(trees.map(|&tree| (tree, self.parts[tree].tree.root)));
            define(&format!("group_{index}"), &tops, &|locals| self.group(places.clone(), locals));
            calls += &format!("    if (group_{index}(x, totals, sign_only)) return;\n");
        }
        format!(
            "{text}/* With `sign_only`, it may stop once the other trees cannot change whether totals[0] is above 0. */\n\
             static inline void add_trees({parameters}) {{\n{calls}}}\n"
        )
    }

    /// The places in the order that share a function.
    fn groups(&self) -> Vec<Range<usize>> {
        let (mut groups, mut start, mut nodes) = (Vec::new(), 0, 0);
        for (place, &tree) in self.order.iter().enumerate() {
            let own = self.parts[tree].tree.nodes.len().max(1);
            if place > start && nodes + own > GROUP_NODES {
                groups.push(start..place);
                (start, nodes) = (place, 0);
            }
            nodes += own;
        }
        groups.push(start..self.order.len());
        groups
    }

    /// The total that a tree can keep in the local `sum`.
    fn kept_total(&self, place: usize) -> Option<usize> {
        self.scores.only_total(self.order[place]).filter(|_| self.parts[self.order[place]].is_whole())
    }

    fn group(&self, places: Range<usize>, locals: &Locals) -> String {
        let places = Vec::from_iter(places.map(|place| (place, self.kept_total(place))));
        let mut text = String::new();
        if places.iter().any(|(_, total)| total.is_some()) {
            text += &format!("    {} sum;\n", self.scores.number.name());
        }
        for run in places.chunk_by(|a, b| a.1 == b.1) {
            let kept = run[0].1;
            text.extend(kept.map(|total| format!("    sum = totals[{total}];\n")));
            for &(place, _) in run {
                let settled = self.settled[place].as_ref().filter(|_| kept.is_some());
                text.extend(settled.map(|settled| {
                    format!("    if (sign_only && ({settled})) {{\n      totals[0] = sum;\n      return 1;\n    }}\n")
                }));
                let tree = self.order[place];
                text += &format!("    /* Tree {tree} */\n");
                text += &self.part(tree, self.parts[tree].tree.root, kept.is_some(), locals);
            }
            text.extend(kept.map(|total| format!("    totals[{total}] = sum;\n")));
        }
        text
    }

    fn part(&self, tree: usize, top: Branch, in_sum: bool, locals: &Locals) -> String {
        let add = |&(total, score): &(usize, f64)| match self.scores.number.literal(score) {
            score if in_sum => format!("sum += {score};"),
            score => format!("totals[{total}] += {score};"),
        };
        let end = |end| match end {
            End::Leaf(leaf) => Vec::from_iter(self.scores.leaves[tree][leaf].iter().map(add)).join(" "),
            End::Part(node) => format!("tree_{tree}_{node}(x, totals, 0);"),
        };
        self.parts[tree].write(top, &|test| self.splits.test(test, locals), &end)
    }
}
