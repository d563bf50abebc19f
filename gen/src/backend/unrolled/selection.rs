//! A diagram as nested selections, cut into wires of a few levels each.

use glyphwalk_hdl::netlist::Expr;

use super::diagram::{Diagram, Edge};
use super::pipeline::{Bit, LUT_INPUTS, Pipeline, Stage, Word, bits_of};

/// The most levels in one wire's expression. That is about 15 selections, which can still be read.
const WIRE_LEVELS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Source {
    Test(usize),
    Wire(Word),
}

/// What is known of the subtree under a node.
#[derive(Clone)]
struct Subtree {
    /// The bits that are set in all its values, and those that are set in any.
    all: u64,
    any: u64,
    levels: usize,
    /// What its expression reads. The list stops at one more than a LUT takes.
    sources: Vec<Source>,
    /// Holds the bits up to the highest that varies.
    wire: Option<Word>,
}

struct Selection<'a> {
    diagram: &'a Diagram,
    offset: i64,
    test: &'a dyn Fn(usize) -> Bit,
    subtrees: Vec<Subtree>,
}

/// Adds the wire `name`, of `bits` bits, which is the diagram's value less `offset`. That must not be negative.
pub(super) fn select(
    pipeline: &mut Pipeline,
    (name, mut comment): (&str, &str),
    (diagram, offset, bits): (&Diagram, i64, usize),
    test: &dyn Fn(usize) -> Bit,
) -> Word {
    let mut selection = Selection { diagram, offset, test, subtrees: Vec::new() };
    for (number, node) in diagram.nodes.iter().enumerate() {
        if selection.survey(number).levels > WIRE_LEVELS.min(pipeline.depth) {
            for edge in [node.no, node.yes] {
                let Edge::Node(child) = edge else { continue };
                let Subtree { all, any, wire: None, .. } = selection.subtrees[child] else { continue };
                let names = (&*format!("{name}_{child}"), std::mem::take(&mut comment));
                selection.subtrees[child].wire =
                    Some(selection.define(pipeline, names, edge, bits_of(all ^ any)));
            }
        }
        selection.subtrees.push(selection.survey(number));
    }
    selection.define(pipeline, (name, comment), diagram.root, bits)
}

impl Selection<'_> {
    fn survey(&self, number: usize) -> Subtree {
        let node = self.diagram.nodes[number];
        let (mut all, mut any, mut below, mut sources) = (u64::MAX, 0, 0, vec![Source::Test(node.test)]);
        for edge in [node.no, node.yes] {
            let child = match edge {
                Edge::Value(value) => {
                    let value = (value - self.offset) as u64;
                    &Subtree { all: value, any: value, levels: 0, sources: Vec::new(), wire: None }
                }
                Edge::Node(child) => &self.subtrees[child],
            };
            (all, any) = (all & child.all, any | child.any);
            below = below.max(if child.wire.is_some() { 0 } else { child.levels });
            let wire = child.wire.map(Source::Wire);
            for source in if wire.is_some() { wire.as_slice() } else { &child.sources } {
                if sources.len() <= LUT_INPUTS && !sources.contains(source) {
                    sources.push(*source);
                }
            }
        }
        let levels = if sources.len() <= LUT_INPUTS { 1 } else { below + 1 };
        Subtree { all, any, levels, sources, wire: None }
    }

    fn define(&self, pipeline: &mut Pipeline, names: (&str, &str), edge: Edge, bits: usize) -> Word {
        let mut inputs = Vec::new();
        self.gather(edge, &mut inputs);
        let Edge::Node(number) = edge else {
            return pipeline.define(names, &[], 0, |stage| self.expression(stage, edge, bits));
        };
        pipeline.define(names, &inputs, self.subtrees[number].levels, |stage| {
            // Yosys would turn an outermost `?:` with a constant into the next register's synchronous reset.
            // Beside the clock enable that costs a LUT, and saves none.
            let node = self.diagram.nodes[number];
            let test = stage.bit((self.test)(node.test));
            let [no, yes] = [node.no, node.yes].map(|edge| self.expression(stage, edge, bits));
            (test.repeat(bits) & yes) | ((!&test).repeat(bits) & no)
        })
    }

    fn gather(&self, edge: Edge, inputs: &mut Vec<Word>) {
        let Edge::Node(number) = edge else { return };
        let node = self.diagram.nodes[number];
        inputs.push(self.subtrees[number].wire.unwrap_or((self.test)(node.test).word));
        if self.subtrees[number].wire.is_none() {
            self.gather(node.no, inputs);
            self.gather(node.yes, inputs);
        }
    }

    fn expression(&self, stage: &Stage, edge: Edge, bits: usize) -> Expr {
        let low_bits = |value: u64, bits: usize| Expr::number(value & ((1 << bits) - 1), bits);
        match edge {
            Edge::Value(value) => low_bits((value - self.offset) as u64, bits),
            Edge::Node(number) => match self.subtrees[number] {
                Subtree { wire: Some(wire), all, .. } => {
                    let low = stage.word(wire);
                    let high = low_bits(all >> low.bits(), bits - low.bits());
                    Expr::concat([low, high])
                }
                _ => {
                    let node = self.diagram.nodes[number];
                    let [no, yes] = [node.no, node.yes].map(|edge| self.expression(stage, edge, bits));
                    stage.bit((self.test)(node.test)).select(&yes, &no)
                }
            },
        }
    }
}
