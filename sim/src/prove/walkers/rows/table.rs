//! What the row walker's table means, and that it is the model.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use glyphwalk_hdl::RowSizes;
use glyphwalk_model::ensemble::IntegerEnsemble;

use crate::prove::logic::{Bit, Function, Word, assume, bits_for};
use crate::prove::netlist::{Rom, Roms};
use crate::prove::{Prover, Stop, reference, signed};

/// How a word of the table is read.
#[derive(Clone, Copy)]
pub struct Meaning<'a> {
    sizes: &'a RowSizes,
    /// A row, above as many zeros as a feature can bring along from before the row's start.
    pub row: Word,
    /// Ones where `row` holds the row's own bits.
    pub own: Word,
}

/// Where one outcome of a node's test leads.
#[derive(Clone, Copy)]
pub struct Child {
    pub can_occur: Bit,
    pub is_leaf: Bit,
    pub address: Word,
}

impl<'a> Meaning<'a> {
    fn new(sizes: &'a RowSizes, row: Word) -> Self {
        let overlap = sizes.key_bits - sizes.alignment;
        Self { sizes, row: row.raised(overlap), own: Word::number(-1, row.width()).raised(overlap) }
    }

    pub fn overlap(&self) -> usize {
        self.sizes.key_bits - self.sizes.alignment
    }

    /// The bits of `row` or `own` that a node compares. The feature stands highest.
    pub fn code(&self, node: Word, of: Word) -> Word {
        of.window(node.field(self.sizes.split_fields().position), self.sizes.alignment, self.sizes.key_bits)
    }

    pub fn holds(&self, node: Word) -> Bit {
        let (fields, code) = (self.sizes.split_fields(), self.code(node, self.row));
        let [is_signed, is_float, if_missing] =
            [fields.is_signed, fields.is_float, fields.if_missing].map(|flag| node.field(flag).any());
        let key = (is_float & code.top()).select(!code, (is_float | is_signed).select(code.biased(), code));
        let is_missing = is_float & Word::from(f32::INFINITY.to_bits() as usize).less(code.resize(31));
        is_missing.choose(if_missing, node.field(fields.threshold).at_most(key))
    }

    /// Whether the test holds for every row.
    pub fn is_certain(&self, node: Word) -> Bit {
        let fields = self.sizes.split_fields();
        !node.field(fields.threshold).any() & !node.field(fields.is_float).any()
    }

    /// For no, and for yes.
    pub fn children(&self, node: Word, address: Word) -> [Child; 2] {
        let fields = self.sizes.split_fields();
        let ([no_is_leaf, yes_is_leaf], link) = (
            [fields.no_is_leaf, fields.yes_is_leaf].map(|flag| node.field(flag).any()),
            node.field(fields.link),
        );
        let yes = yes_is_leaf.select(link | no_is_leaf.into(), no_is_leaf.select(address + 1, link));
        [
            Child {
                can_occur: !self.is_certain(node),
                is_leaf: no_is_leaf,
                address: no_is_leaf.select(link, address + 1),
            },
            Child { can_occur: Bit::TRUE, is_leaf: yes_is_leaf, address: yes },
        ]
    }

    /// Its feature is in the row, no bit from before the row can sway it, and its links lead forward.
    fn is_sane(&self, node: Word, address: Word) -> Bit {
        let (fields, own) = (self.sizes.split_fields(), self.code(node, self.own));
        let leads_on = |child: Child| (child.can_occur & !child.is_leaf).implies(address.less(child.address));
        own.top()
            & !(node.field(fields.threshold) & !own).any()
            & node.field(fields.is_float).any().implies(!(!own).any())
            & Bit::all(self.children(node, address).map(leads_on))
    }

    /// The total that a word of the leaves adds to, what it adds, and whether the leaf goes on two words later.
    pub fn leaf(&self, word: Word) -> (Word, Word, Bit) {
        let fields = self.sizes.leaf_fields();
        (word.field(fields.total), word.field(fields.value), word.field(fields.more).any())
    }
}

/// The table as any functions. [`check`] establishes every fact about them that is assumed here.
pub struct Table<'a> {
    pub meaning: Meaning<'a>,
    pub trees: usize,
    /// The number of words and the contents of the nodes, the leaves and the roots.
    pub parts: [(usize, Rc<Function>); 3],
    /// Whether some walk can reach an address.
    is_node: Function,
    is_leaf: Function,
    /// The leaf at which the followed row's walk from a node ends.
    ends: Function,
}

impl<'a> Table<'a> {
    pub fn new(sizes: &'a RowSizes, parts: &[Rom; 3], roms: &mut Roms, trees: usize, row: Word) -> Self {
        let bits = sizes.split_fields().link.bits + 2;
        let parts = parts.each_ref().map(|part| (part.words.len(), roms.function(part)));
        let (is_node, is_leaf, ends) =
            (Function::new(bits, 1), Function::new(bits, 1), Function::new(bits, bits));
        Self { meaning: Meaning::new(sizes, row), trees, parts, is_node, is_leaf, ends }
    }

    pub fn node(&self, address: Word) -> Word {
        self.parts[0].1.of(address)
    }

    pub fn leaf(&self, address: Word) -> Word {
        self.parts[1].1.of(address)
    }

    pub fn root(&self, tree: Word) -> Word {
        let root = self.parts[2].1.of(tree);
        assume(&[!tree.less(self.trees), self.is_node.holds(root)]);
        root
    }

    pub fn end(&self, address: Word) -> Word {
        self.ends.of(address)
    }

    pub fn is_node(&self, address: Word) -> Bit {
        let is_node = self.is_node.holds(address);
        assume(&[
            !is_node,
            address.less(self.parts[0].0) & self.meaning.is_sane(self.node(address), address),
        ]);
        is_node
    }

    pub fn is_leaf(&self, address: Word) -> Bit {
        let (is_leaf, (total, _, more)) =
            (self.is_leaf.holds(address), self.meaning.leaf(self.leaf(address)));
        let goes_on = (address + 2).less(self.parts[1].0) & self.is_leaf.holds(address + 2);
        assume(&[
            !is_leaf,
            address.less(self.parts[1].0) & total.less(self.meaning.sizes.totals) & more.implies(goes_on),
        ]);
        is_leaf
    }

    /// States where a walk goes from a node.
    pub fn define_step(&self, address: Word) {
        let (node, is_node) = (self.node(address), self.is_node(address));
        let ends = self.meaning.children(node, address).map(|child| {
            let is_reached = child.is_leaf.choose(self.is_leaf(child.address), self.is_node(child.address));
            assume(&[!is_node, !child.can_occur, is_reached]);
            child.is_leaf.select(child.address, self.end(child.address))
        });
        assume(&[!is_node, self.end(address).is(self.meaning.holds(node).select(ends[1], ends[0]))]);
    }
}

/// What some leaf or subtree adds to each total that it names.
type Sums = BTreeMap<usize, Word>;

struct Reader<'a> {
    meaning: Meaning<'a>,
    parts: &'a [Rom; 3],
    totals: usize,
    bits: usize,
    known: HashMap<usize, Sums>,
}

impl Reader<'_> {
    fn node(&mut self, address: usize) -> Result<Sums, String> {
        if let Some(sums) = self.known.get(&address) {
            return Ok(sums.clone());
        }
        let (nodes, meaning) = (&self.parts[0], self.meaning);
        let node = nodes.word(address);
        if address >= nodes.words.len() || meaning.is_sane(node, address.into()) != Bit::TRUE {
            return Err(format!("the node at address {address} tests no feature, or has a bad link"));
        }
        let [no, yes] = meaning.children(node, address.into()).map(|child| match child.address.constant() {
            Some(address) if child.can_occur == Bit::TRUE && child.is_leaf == Bit::TRUE => self.leaf(address),
            Some(address) if child.can_occur == Bit::TRUE => self.node(address),
            _ => Ok(Sums::new()),
        });
        let (no, yes, holds) = (no?, yes?, meaning.holds(node));
        let part = |sums: &Sums, total| sums.get(total).copied().unwrap_or(0.into());
        let sums = Sums::from_iter(
            no.keys()
                .chain(yes.keys())
                .map(|total| (*total, holds.select(part(&yes, total), part(&no, total)))),
        );
        self.known.insert(address, sums.clone());
        Ok(sums)
    }

    fn leaf(&self, first: usize) -> Result<Sums, String> {
        let (leaves, mut sums) = (&self.parts[1], Sums::new());
        for address in (first..leaves.words.len()).step_by(2) {
            let (total, value, more) = self.meaning.leaf(leaves.word(address));
            let Some(total) = total.constant().filter(|&total| total < self.totals) else { break };
            sums.insert(
                total,
                value.resize_signed(self.bits).plus(sums.get(&total).copied().unwrap_or(0.into())),
            );
            if more == Bit::FALSE {
                return Ok(sums);
            }
        }
        Err(format!("the leaf at address {first} names no total, or runs out of the table"))
    }
}

/// That for every row, the first `trees` walks add up to the model's totals, and that those fit in `total_bits`.
pub fn check(
    prover: &Prover,
    model: &IntegerEnsemble,
    sizes: &RowSizes,
    parts: &[Rom; 3],
    (trees, total_bits): (usize, usize),
) -> Result<(), Stop> {
    let (claim, totals) = ("the table is the model's", model.base.len());
    let fits = |range: &std::ops::RangeInclusive<i64>| {
        [range.start(), range.end()].iter().all(|&&end| matches!(end >> (total_bits - 1), 0 | -1))
    };
    let link_bits = sizes.split_fields().link.bits;
    let is_addressed =
        parts[..2].iter().all(|part| bits_for(part.words.len()) <= link_bits) && parts[2].bits <= link_bits;
    if !(model.trees.len()..=parts[2].words.len()).contains(&trees) || totals > sizes.totals || !is_addressed
    {
        return Err(Stop::fault(claim, "it has other trees or totals", None));
    } else if !model.total_ranges().iter().all(fits) {
        return Err(Stop::fault(
            "no total overflows",
            format!("one may need more than {total_bits} bits"),
            None,
        ));
    }
    // The core adds modulo its totals' width. That is exact in the end, since the model's totals fit.
    let (row, bits) = (Word::free(model.row_bits()), sizes.total_bits);
    let mut reader = Reader { meaning: Meaning::new(sizes, row), parts, totals, bits, known: HashMap::new() };
    let (tests, mut shares) = (reference::tests(model, row), vec![Word::number(0, bits); totals]);
    for number in 0..trees {
        let mut found = reader
            .node(parts[2].words[number] as usize)
            .map_err(|details| Stop::fault(claim, details, None))?;
        let (tree, test) = (model.trees.get(number), |test: usize| tests[test]);
        for &(total, _) in model.leaves.get(number).into_iter().flatten().flatten() {
            found.entry(total).or_insert(0.into());
        }
        // A walk may add a share of a total's base beside the leaf, and there may be walks that add nothing else.
        let (zeros, cases) =
            (prover.solver(), tree.map_or(vec![Bit::TRUE], |tree| reference::paths(tree, &test)));
        for (total, found) in found {
            let value = |leaf| Word::number(reference::score(model, number, leaf, total), bits);
            let due = tree.map_or(Word::number(0, bits), |tree| reference::walk(tree, &test, &value));
            let share = zeros.value(found.resize(bits) - due);
            shares[total] = shares[total].plus(share);
            if let Some(solver) = prover.refute(&cases, found.is(due.plus(share)))? {
                let (row, excess) =
                    (solver.value(row), signed(solver.value(found.resize(bits) - due - share)));
                let features = reference::describe(prover.model, row);
                let details = format!(
                    "what it adds to total {total} is off by {excess} between a row of zeros and {features}"
                );
                return Err(Stop::fault(
                    format!("tree {number} in the table is the model's"),
                    details,
                    Some(row),
                ));
            }
        }
    }
    match (0..totals).find(|&total| shares[total].is(Word::number(model.base[total], bits)) != Bit::TRUE) {
        Some(total) => Err(Stop::fault(claim, format!("total {total} is off by a constant"), None)),
        None => Ok(()),
    }
}
