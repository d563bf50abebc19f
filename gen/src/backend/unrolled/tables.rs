//! Which numbers are added to make each total.

use std::collections::{BTreeSet, HashMap};

use glyphwalk_model::ensemble::{IntegerEnsemble, IntegerRule};

use super::columns::least_luts;
use super::diagram::{Diagram, Simplifier};
use super::pipeline::{LUT_INPUTS, bits_of};

/// How many earlier tables are tried as partners, for each of a table's tests. It keeps the search linear.
const PARTNERS: usize = 16;
const WIDE_LUT_INPUTS: usize = 6;

/// What one tree, or a few small ones together, add to a total.
pub(super) struct Table {
    pub trees: Vec<usize>,
    pub diagram: Diagram,
    /// The circuit adds the value less this, which is never negative.
    pub offset: i64,
    pub tests: Vec<usize>,
}

impl Table {
    fn new(trees: Vec<usize>, diagram: Diagram) -> Self {
        Self { trees, offset: diagram.values().min().unwrap_or(0), tests: diagram.tests(), diagram }
    }

    /// The bits that are set in some output.
    pub fn mask(&self) -> u64 {
        self.mask_from(self.offset)
    }

    pub fn most(&self) -> u64 {
        (self.diagram.values().max().unwrap_or(0) - self.offset) as u64
    }

    fn mask_from(&self, offset: i64) -> u64 {
        self.diagram.values().fold(0, |mask, value| mask | (value - offset) as u64)
    }

    /// Whether it is one LUT of six inputs, and more than one of four.
    pub fn is_one_wide_lut(&self) -> bool {
        self.mask().count_ones() == 1 && (LUT_INPUTS + 1..=WIDE_LUT_INPUTS).contains(&self.tests.len())
    }

    /// Each output bit of such a table is one LUT.
    fn is_small(&self) -> bool {
        self.tests.len() <= LUT_INPUTS
    }
}

/// The circuit's unsigned sum is the tables' outputs and the constant. It is the model's total less [`Plan::floor`].
pub(super) struct Sum {
    pub tables: Vec<Table>,
    pub constant: u64,
    pub bits: usize,
}

pub(super) struct Plan {
    pub sums: Vec<Sum>,
    pub floor: i64,
    /// Of two classes only the second's lead is summed, and it wins if that is above 0.
    pub difference: bool,
}

impl Plan {
    /// With `scores`, each sum is its total in two's complement with the top bit inverted.
    pub fn new(model: &IntegerEnsemble, scores: bool) -> Self {
        let is_contest = model.rule == IntegerRule::Highest && !scores;
        let difference = is_contest && model.base.len() == 2;
        let mut totals = match model.base.len() {
            1 if is_contest => Vec::new(),
            _ => totals(model, difference),
        };
        let span =
            |(least, tables): &(i64, Vec<Table>)| *least + tables.iter().map(Table::most).sum::<u64>() as i64;
        let least = totals.iter().map(|total| total.0).min().unwrap_or(0);
        let most = totals.iter().map(span).max().unwrap_or(0);
        let has_threshold = difference || model.rule == IntegerRule::Sign;
        let floor = match scores {
            true => -1 << bits_of(most.max(!least).max(1) as u64),
            // The comparison with 0 stays a real one, even where its answer never changes.
            false if has_threshold => least.min(0),
            false => cheapest_floor(&totals, least, most),
        };
        let sums = totals.drain(..).map(|total| {
            let top =
                if scores { -floor - 1 } else { span(&total).max(if has_threshold { 1 } else { floor + 1 }) };
            let mut sum = Sum {
                tables: total.1,
                constant: (total.0 - floor) as u64,
                bits: bits_of((top - floor) as u64),
            };
            sum.absorb_constant();
            sum
        });
        Self { sums: sums.collect(), floor, difference }
    }

    /// Whether the model was fitted to LUTs of six inputs. The rest of its core is then shaped for them too.
    pub fn is_for_wide_luts(&self) -> bool {
        let tables = || self.sums.iter().flat_map(|sum| &sum.tables);
        tables().all(|table| table.tests.len() <= WIDE_LUT_INPUTS)
            && 2 * tables().filter(|table| table.is_one_wide_lut()).count() > tables().count()
    }
}

impl Sum {
    /// Moves what it can of the constant into tables that have room, since each bit of it takes an adder's input.
    fn absorb_constant(&mut self) {
        for table in self.tables.iter_mut().filter(|table| table.is_small()) {
            let constant = self.constant;
            let room = (1 << bits_of(table.mask())) - 1;
            let cost = |part: u64| {
                2 * table.mask_from(table.offset - part as i64).count_ones() + (constant - part).count_ones()
            };
            let bits = (0..bits_of(constant)).rev().map(|place| constant & 1 << place);
            let parts = [0, constant, constant & room].into_iter().chain(bits);
            let part = parts.min_by_key(|&part| cost(part)).unwrap_or(0);
            (table.offset, self.constant) = (table.offset - part as i64, constant - part);
        }
    }
}

/// Adding the same to every total changes no class. So the floor may be lower than `least`, the least of any
/// total, where that leaves constants that are cheaper to add and makes the widest sum no wider.
fn cheapest_floor(totals: &[(i64, Vec<Table>)], least: i64, most: i64) -> i64 {
    const TRIED: i64 = 64;
    let masks = Vec::from_iter(totals.iter().map(|total| Vec::from_iter(total.1.iter().map(Table::mask))));
    let step = 1 << masks.iter().flatten().map(|mask| mask.trailing_zeros()).min().unwrap_or(0);
    let bits = bits_of((most - least) as u64);
    let luts = |floor: &i64| -> usize {
        let of_total = |((own_least, _), masks): (&(i64, _), &Vec<u64>)| {
            let operands = masks.iter().copied().chain([(own_least - floor) as u64]);
            least_luts((0..bits).map(|place| operands.clone().filter(|mask| mask >> place & 1 == 1).count()))
        };
        totals.iter().zip(&masks).map(of_total).sum()
    };
    let floors = (0..TRIED).map(|steps| least - steps * step);
    floors.take_while(|floor| bits_of((most - floor) as u64) == bits).min_by_key(luts).unwrap_or(least)
}

/// For each total: the least that it can be, and its tables.
fn totals(model: &IntegerEnsemble, difference: bool) -> Vec<(i64, Vec<Table>)> {
    let mut simplifier = Simplifier::of_features(model);
    let base = if difference { vec![model.base[1] - model.base[0]] } else { model.base.clone() };
    let mut totals = Vec::from_iter(base.into_iter().map(|base| (base, Vec::new())));
    for (number, (tree, leaves)) in model.trees.iter().zip(&model.leaves).enumerate() {
        let score = |leaf: usize, total: usize| {
            leaves[leaf]
                .binary_search_by_key(&total, |score| score.0)
                .map_or(0, |place| leaves[leaf][place].1)
        };
        let named = leaves.iter().flatten().map(|&(total, _)| if difference { 0 } else { total });
        for total in BTreeSet::from_iter(named) {
            let value = |leaf| if difference { score(leaf, 1) - score(leaf, 0) } else { score(leaf, total) };
            let table = Table::new(vec![number], simplifier.tree(tree, value));
            if table.tests.is_empty() {
                totals[total].0 += table.offset;
            } else {
                totals[total].1.push(table);
            }
        }
    }
    for (least, tables) in &mut totals {
        *tables = merge(std::mem::take(tables), &mut simplifier);
        *least += tables.iter().map(|table| table.offset).sum::<i64>();
    }
    totals
}

/// Joins tables that together have few enough tests for one LUT, where that leaves fewer bits to add.
fn merge(mut tables: Vec<Table>, simplifier: &mut Simplifier) -> Vec<Table> {
    tables.sort_by_key(|table| std::cmp::Reverse(table.tests.len()));
    let mut kept: Vec<Table> = Vec::new();
    // The small tables that have each test; and under `None`, those with room for any test.
    let mut holders: HashMap<Option<usize>, Vec<usize>> = HashMap::new();
    for table in tables {
        if !table.is_small() {
            kept.push(table);
            continue;
        }
        let lists = table.tests.iter().copied().map(Some).chain([None]).filter_map(|test| holders.get(&test));
        let partners = BTreeSet::from_iter(lists.flat_map(|list| list.iter().rev().take(PARTNERS).copied()));
        let offers = partners.into_iter().filter_map(|place| {
            let other = &kept[place];
            let new_tests = table.tests.iter().filter(|test| !other.tests.contains(test)).count();
            if other.tests.len() + new_tests > LUT_INPUTS {
                return None;
            }
            let trees = [&other.trees[..], &table.trees].concat();
            let joined = Table::new(trees, simplifier.sum(&other.diagram, &table.diagram));
            let saved = (other.mask().count_ones() + table.mask().count_ones())
                .checked_sub(joined.mask().count_ones())?;
            (saved > 0 && !joined.tests.is_empty()).then_some((
                (saved, LUT_INPUTS - new_tests),
                place,
                joined,
            ))
        });
        let place = match offers.max_by_key(|offer| offer.0) {
            Some((_, place, joined)) => {
                kept[place] = joined;
                place
            }
            None => {
                kept.push(table);
                kept.len() - 1
            }
        };
        let tests = &kept[place].tests;
        for key in tests.iter().copied().map(Some).chain((tests.len() < LUT_INPUTS).then_some(None)) {
            let list = holders.entry(key).or_default();
            if list.last() != Some(&place) {
                list.push(place);
            }
        }
    }
    kept.iter_mut().for_each(|table| table.trees.sort_unstable());
    kept.sort_by_key(|table| table.trees[0]);
    kept
}
