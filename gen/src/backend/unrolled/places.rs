//! The place of a large pixel tree's leaf, from a frame that is read only once.
//!
//! Nested selections would need the frame again at every stage, since any node may test any pixel, and each copy of
//! a pixel is one more wire across the whole core. So the tree is cut into small *blocks* at its foot. Each works out
//! whether the frame *reaches* it, which is an AND of the pixels on its path, and which of its own leaves that would
//! be. Just one is reached, so ORs gather the answer. They read no pixel, and the tree's depth hardly matters.

use glyphwalk_hdl::netlist::Expr;

use super::adders::chain_levels;
use super::diagram::{Diagram, Edge, Node};
use super::pipeline::{Bit, LUT_INPUTS, Pipeline, Stage, Word, bits_of};
use super::selection::select;

/// The most leaves in a block. Blocks of 4 and of 16 take no fewer LUTs, on a tree of 2,000 nodes.
const BLOCK_LEAVES: usize = 8;
/// A subtree with this many leaves has enough blocks to repay a LUT for the high bits that their places share.
const SHARING_LEAVES: usize = 32;
/// A path is an AND of factors, which grow to this many levels of LUTs before another is begun.
const FACTOR_LEVELS: usize = 3;

/// A pixel on a path, or the AND of several.
#[derive(Clone, Copy)]
struct Factor {
    bit: Bit,
    is_inverted: bool,
    levels: usize,
}

/// The AND of one bit or two.
type Term = Vec<Bit>;

struct Places<'a> {
    pipeline: &'a mut Pipeline,
    name: &'a str,
    diagram: &'a Diagram,
    frame: Word,
    /// For each node, the leaves under it.
    sizes: Vec<usize>,
    /// The value at each place so far.
    values: Vec<i64>,
    wires: usize,
}

/// Adds the wire `name`, and gives it with the diagram's value at each place. No two leaves may have the same value.
pub(super) fn place(pipeline: &mut Pipeline, name: &str, diagram: &Diagram, frame: Word) -> (Word, Vec<i64>) {
    let mut places =
        Places { pipeline, name, diagram, frame, sizes: Vec::new(), values: Vec::new(), wires: 0 };
    for node in &diagram.nodes {
        places.sizes.push(places.size(node.no) + places.size(node.yes));
    }
    let bits = bits_of(places.size(diagram.root) as u64 - 1).max(1);
    // The terms of each bit of the reached block's first place, and of the leaf's offset from that.
    let mut firsts = vec![Vec::new(); bits];
    let mut offsets = vec![Vec::new(); bits_of(BLOCK_LEAVES as u64 - 1)];
    // A subtree, its path, and the bits of the first place that a subtree above it has given.
    let mut pending = vec![(diagram.root, Vec::new(), 0)];
    while let Some((edge, mut path, mut given)) = pending.pop() {
        let (first, size) = (places.values.len(), places.size(edge));
        let is_block = size <= BLOCK_LEAVES;
        let varying = if is_block { 0 } else { bits_of((first ^ (first + size - 1)) as u64) };
        let shared = first >> varying << varying & !given;
        if is_block || size >= SHARING_LEAVES && shared != 0 {
            let reach = places.all_of(&format!("{name}_reach{first}_{}", first + size - 1), &path).bit;
            (0..bits).filter(|bit| shared >> bit & 1 == 1).for_each(|bit| firsts[bit].push(vec![reach]));
            given |= shared;
            if is_block {
                offsets
                    .iter_mut()
                    .zip(places.block(edge))
                    .for_each(|(terms, bit)| terms.push(vec![reach, bit]));
                continue;
            }
        }
        let Edge::Node(node) = edge else { unreachable!("a leaf is a block") };
        places.make_room(&mut path);
        let bit = frame.bit(diagram.nodes[node].test);
        for (answer, child) in places.children(node).into_iter().rev() {
            let factor = Factor { bit, is_inverted: !answer, levels: 0 };
            pending.push((child, [&path[..], &[factor]].concat(), given));
        }
    }
    let [first, offset] =
        [("first", firsts), ("offset", offsets)].map(|(part, terms)| places.gather(part, terms));
    let about = "The first place of the block that is reached, and the leaf's offset in that block.";
    let place = places.pipeline.define((name, about), &[first, offset], chain_levels(bits), |stage| {
        (&stage.word(first) + &stage.word(offset)).resize(bits)
    });
    (place, places.values)
}

impl Places<'_> {
    fn size(&self, edge: Edge) -> usize {
        if let Edge::Node(node) = edge { self.sizes[node] } else { 1 }
    }

    /// Each child with the answer that leads to it. The larger comes first, which keeps more offsets aligned.
    fn children(&self, node: usize) -> [(bool, Edge); 2] {
        let Node { no, yes, .. } = self.diagram.nodes[node];
        if self.size(yes) > self.size(no) { [(true, yes), (false, no)] } else { [(false, no), (true, yes)] }
    }

    fn next_name(&mut self, kind: &str) -> String {
        self.wires += 1;
        format!("{}_{kind}{}", self.name, self.wires)
    }

    fn all_of(&mut self, name: &str, factors: &[Factor]) -> Factor {
        let inputs = Vec::from_iter(factors.iter().map(|factor| factor.bit.word));
        let word = self.pipeline.define((name, ""), &inputs, 1, |stage| {
            let value =
                |own: &Factor| if own.is_inverted { !&stage.bit(own.bit) } else { stage.bit(own.bit) };
            Expr::all_of(factors.iter().map(value))
        });
        let levels = 1 + factors.iter().map(|factor| factor.levels).max().unwrap_or(0);
        Factor { bit: word.bit(0), is_inverted: false, levels }
    }

    /// Leaves a path so short that it fits one LUT with another pixel.
    fn make_room(&mut self, path: &mut Vec<Factor>) {
        if path.len() == LUT_INPUTS {
            let growing = path[..LUT_INPUTS - 1].iter().position(|factor| factor.levels < FACTOR_LEVELS);
            let (name, joined) = (self.next_name("path"), path.split_off(growing.unwrap_or(0)));
            path.push(self.all_of(&name, &joined));
        }
    }

    /// Gives the next places to a block's leaves. Gives the bits of the offset of the leaf that its own pixels pick.
    fn block(&mut self, edge: Edge) -> Vec<Bit> {
        let (first, mut nodes, frame) = (self.values.len(), Vec::new(), self.frame);
        let root = self.renumber(edge, &mut nodes);
        let (name, bits) = (format!("{}_block{first}", self.name), bits_of(nodes.len() as u64));
        if bits == 0 {
            return Vec::new();
        }
        let block = (&Diagram { nodes, root }, first as i64, bits);
        let offset = select(self.pipeline, (&name, ""), block, &|pixel| frame.bit(pixel));
        (0..bits).map(|bit| offset.bit(bit)).collect()
    }

    /// Copies a subtree into `nodes`, with places for values.
    fn renumber(&mut self, edge: Edge, nodes: &mut Vec<Node>) -> Edge {
        match edge {
            Edge::Value(value) => {
                self.values.push(value);
                Edge::Value(self.values.len() as i64 - 1)
            }
            Edge::Node(number) => {
                let mut node = self.diagram.nodes[number];
                for (answer, child) in self.children(number) {
                    *if answer { &mut node.yes } else { &mut node.no } = self.renumber(child, nodes);
                }
                nodes.push(node);
                Edge::Node(nodes.len() - 1)
            }
        }
    }

    /// A number, each bit of which is the OR of some terms.
    fn gather(&mut self, part: &str, terms: Vec<Vec<Term>>) -> Word {
        let bits = Vec::from_iter(terms.into_iter().map(|terms| self.any_of(terms)));
        let inputs = Vec::from_iter(bits.iter().flatten().flatten().map(|bit| bit.word));
        let name = format!("{}_{part}", self.name);
        self.pipeline
            .define((&name, ""), &inputs, 1, |stage| Expr::concat(bits.iter().map(|bit| sum_of(stage, bit))))
    }

    /// Joins neighbouring terms, until one LUT takes those that are left.
    fn any_of(&mut self, mut terms: Vec<Term>) -> Vec<Term> {
        while terms.iter().map(Vec::len).sum::<usize>() > LUT_INPUTS {
            let mut joined = Vec::new();
            for chunk in terms.chunks(LUT_INPUTS * LUT_INPUTS / terms[0].len()) {
                let inputs = Vec::from_iter(chunk.iter().flatten().map(|bit| bit.word));
                let (name, levels) = (self.next_name("any"), 1 + usize::from(inputs.len() > LUT_INPUTS));
                let word = self.pipeline.define((&name, ""), &inputs, levels, |stage| sum_of(stage, chunk));
                joined.push(vec![word.bit(0)]);
            }
            terms = joined;
        }
        terms
    }
}

fn sum_of(stage: &Stage, terms: &[Term]) -> Expr {
    let product = |term: &Term| Expr::all_of(term.iter().map(|&bit| stage.bit(bit)));
    Expr::any_of(terms.iter().map(product))
}
