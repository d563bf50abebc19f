//! What the pixel walker's table means, and that it is the model, node for node.

use std::collections::HashMap;
use std::rc::Rc;

use glyphwalk_hdl::Format;
use glyphwalk_model::{Branch, Model, Node};

use crate::prove::logic::{Bit, Function, Word, assume, bits_for};
use crate::prove::netlist::{Rom, Roms};
use crate::prove::{Prover, Stop, reference};

/// Counts the nine passes.
const PASS_BITS: usize = 4;

/// How a word of the table is read.
pub struct Meaning<'a> {
    format: &'a Format,
    passes: Vec<(i32, i32)>,
    frame: Word,
}

/// Where a white or a black pixel leads.
#[derive(Clone, Copy)]
struct Child {
    is_leaf: Bit,
    address: Word,
    /// A sure leaf's class plus one, or 0.
    vote: Word,
}

impl Meaning<'_> {
    /// What a pass adds to a pixel's number, and whether it looks to the left and to the right.
    pub fn shift(&self, pass: Word) -> (Word, Bit, Bit) {
        let bits = self.format.fields().pixel.bits + 2;
        let shift = pass.pick(self.passes.len(), |pass| {
            let (dx, dy) = self.passes[pass];
            Word::join([
                Word::from_iter([dx < 0, dx > 0].map(Bit::from)),
                Word::number(dy * self.format.frame_width as i32 + dx, bits),
            ])
        });
        (shift.slice(2, bits), shift.bit(0), shift.bit(1))
    }

    /// The pixel that a node tests in a pass, and whether that lies off a side of the frame.
    pub fn target(&self, node: Word, pass: Word) -> (Word, Bit) {
        let (fields, (offset, goes_left, goes_right)) = (self.format.fields(), self.shift(pass));
        let is_off_side =
            goes_left & node.field(fields.leftmost).any() | goes_right & node.field(fields.rightmost).any();
        (offset.plus(node.field(fields.pixel)), is_off_side)
    }

    pub fn is_black(&self, node: Word, pass: Word) -> Bit {
        let (pixel, is_off_side) = self.target(node, pass);
        !is_off_side & self.frame.window(pixel, 1, 1).bit(0)
    }

    /// For white, and for black.
    fn children(&self, node: Word) -> [Child; 2] {
        let fields = self.format.fields();
        let [white_is_leaf, black_is_leaf] =
            [fields.white_is_leaf, fields.black_is_leaf].map(|flag| node.field(flag).any());
        let (link, vote) = (node.field(fields.link), node.field(fields.vote));
        [
            Child {
                is_leaf: white_is_leaf,
                address: link,
                vote: black_is_leaf.select(link.resize(vote.width()), vote),
            },
            Child { is_leaf: black_is_leaf, address: link + !white_is_leaf, vote },
        ]
    }
}

/// The table as any function. [`check`] establishes every fact about it that is assumed here.
pub struct Table<'a> {
    pub meaning: Meaning<'a>,
    trees: usize,
    words: usize,
    nodes: Rc<Function>,
    /// Whether some walk can reach an address.
    is_node: Function,
    /// Of a pass and an address: the number of the leaf that the followed frame reaches from there, and above it its vote.
    ends: Function,
    /// The same of a walk. Walks are numbered tree by tree, and then pass by pass.
    walks: Function,
}

impl<'a> Table<'a> {
    pub fn new(model: &Model, format: &'a Format, nodes: &Rom, roms: &mut Roms, frame: Word) -> Self {
        let (bits, passes, trees) = (format.address_bits(), reference::passes(model), model.trees().len());
        let end_bits = bits + 1 + format.vote_bits;
        Self {
            trees,
            words: nodes.words.len(),
            nodes: roms.function(nodes),
            is_node: Function::new(bits, 1),
            ends: Function::new(PASS_BITS + bits, end_bits),
            walks: Function::new(bits_for(trees * passes.len()), end_bits),
            meaning: Meaning { format, passes, frame: frame.resize(format.pixels()) },
        }
    }

    /// Those of a frame that the first stage does not decide.
    pub fn walks(&self) -> usize {
        self.trees * self.meaning.passes.len()
    }

    pub fn node(&self, address: Word) -> Word {
        self.nodes.of(address)
    }

    pub fn is_node(&self, address: Word) -> Bit {
        let (is_node, children) = (self.is_node.holds(address), self.meaning.children(self.node(address)));
        let leads_on =
            |child: Child| child.is_leaf | address.less(child.address) & child.address.less(self.words);
        assume(&[!is_node, address.less(self.words) & Bit::all(children.map(leads_on))]);
        is_node
    }

    pub fn end(&self, pass: Word, address: Word) -> Word {
        self.ends.of(Word::join([pass.resize(PASS_BITS), address]))
    }

    pub fn end_of_walk(&self, walk: Word) -> Word {
        self.walks.of(walk)
    }

    pub fn leaf(&self, walk: Word) -> Word {
        self.end_of_walk(walk).resize(self.meaning.format.address_bits() + 1)
    }

    pub fn vote(&self, walk: Word) -> Word {
        self.end_of_walk(walk).above(self.meaning.format.address_bits() + 1)
    }

    /// States where a walk starts: tree `t` has its root at address `t`.
    pub fn define_start(&self, pass: Word, tree: Word) {
        let is_walk = pass.less(self.meaning.passes.len()) & tree.less(self.trees);
        assume(&[
            !is_walk,
            self.is_node.holds(tree) & self.end_of_walk(pass * self.trees + tree).is(self.end(pass, tree)),
        ]);
    }

    /// States where a walk goes from a node. A leaf's number is twice its parent's address, and one more for black.
    pub fn define_step(&self, pass: Word, address: Word) {
        let (node, is_node) = (self.node(address), self.is_node(address));
        let ([white, black], is_black) = (self.meaning.children(node), self.meaning.is_black(node, pass));
        [white, black]
            .iter()
            .for_each(|child| assume(&[!is_node, child.is_leaf, self.is_node.holds(child.address)]));
        let leaf = Word::join([
            is_black.into(),
            address.resize(self.meaning.format.address_bits()),
            is_black.select(black.vote, white.vote),
        ]);
        let later = self.end(pass, is_black.select(black.address, white.address));
        assume(&[
            !is_node,
            self.end(pass, address).is(is_black.choose(black.is_leaf, white.is_leaf).select(leaf, later)),
        ]);
    }
}

/// Descends the table and the model side by side. Gives the tree and the leaf of each leaf number.
pub fn check(prover: &Prover, format: &Format, nodes: &Rom) -> Result<Vec<Option<(usize, usize)>>, Stop> {
    let (model, claim, frame) = (prover.model, "the table is the model's", Word::free(format.pixels()));
    if nodes.words.len() != format.nodes || model.frame().bits() != prover.bundle.interface().input_bits {
        return Err(Stop::fault(claim, "it has another size than its manifest says", None));
    }
    let meaning = Meaning { format, passes: reference::passes(model), frame };
    let (mut leaves, mut tests) = (vec![None; 2 * nodes.words.len()], HashMap::new());
    for (number, tree) in model.trees().iter().enumerate() {
        let mut pending = vec![(number, tree.root)];
        while let Some((address, branch)) = pending.pop() {
            let fault = |what: &str| {
                Err(Stop::fault(
                    claim,
                    format!("in tree {number}, the node at address {address} {what}"),
                    None,
                ))
            };
            let (word, node) = match branch {
                _ if address >= nodes.words.len() => return fault("is missing"),
                Branch::Node(node) => (nodes.word(address), tree.nodes[node as usize]),
                leaf => (nodes.word(address), Node { pixel: 0, white: leaf, black: leaf }),
            };
            let is_pixel = |(pass, &shift): (usize, &(i32, i32))| {
                meaning.is_black(word, pass.into())
                    == reference::pixel(frame, model.frame(), node.pixel as usize, shift)
            };
            let test = (word.resize(format.fields().white_is_leaf.at).constant(), node.pixel);
            if !*tests.entry(test).or_insert_with(|| meaning.passes.iter().enumerate().all(is_pixel)) {
                return fault("tests another pixel");
            }
            for (side, (child, due)) in
                meaning.children(word).into_iter().zip([node.white, node.black]).enumerate()
            {
                match (due, child.is_leaf == Bit::TRUE, child.address.constant()) {
                    (Branch::Node(_), false, Some(next)) if next > address => pending.push((next, due)),
                    (Branch::Leaf(leaf), true, _) => {
                        let class =
                            model.first_stage().and_then(|rule| rule.sure_class(&tree.leaves[leaf as usize]));
                        let (own, sent) = ((number as u32, leaf), 2 * address + side);
                        if child.vote.constant() != Some(class.map_or(0, |class| usize::from(class) + 1)) {
                            return fault("has a leaf with another vote");
                        } else if prover.codec.given_leaves(&[sent as u32, 0]) != [(sent as u32, Some(own))] {
                            return fault("has a leaf that the host would take for another");
                        }
                        leaves[sent] = Some((number, leaf as usize));
                    }
                    _ => return fault("has another child"),
                }
            }
        }
    }
    Ok(leaves)
}
