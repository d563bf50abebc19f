//! One tree, laid out to walk a block of rows at once.
//!
//! Its *top* is its first 255 nodes, level by level, and an *exit* is a branch that leaves the top. Every row
//! takes every test of the top, which in vectors costs less than following each row's own path. In a larger
//! tree, the rows that exit to a node walk on one step at a time.

use std::collections::HashSet;

use glyphwalk_model::{Branch, Tree};

use super::BLOCK;
use super::ranks::{Column, RankTest};

/// So that a byte can number the exits.
const TOP_NODES: usize = 255;
/// Marks a branch that is a leaf's number.
const LEAF: u32 = 1 << 31;

pub(super) struct BlockTree {
    top: Top,
    /// Where each exit leads, and all the nodes. Both are empty if every exit is a leaf.
    exits: Vec<u32>,
    nodes: Vec<Node>,
}

enum Top {
    /// One test for each level, as in CatBoost's trees. The answers are the bits of the exit.
    Oblivious(Vec<RankTest>),
    /// Parents before their children.
    Nodes(Vec<TopNode>),
}

/// Exits count from the side of "no". A row holds the first exit under the node that it has reached.
struct TopNode {
    rank_test: RankTest,
    first_exit: u8,
    /// The exits under its "no" branch, which a "yes" skips.
    skip: u8,
}

struct Node {
    rank_test: RankTest,
    /// For "no" and for "yes".
    branches: [u32; 2],
}

impl BlockTree {
    /// Also gives the tree's leaf for each number that a walk can end with.
    pub(super) fn new(tree: &Tree, rank_tests: &[RankTest]) -> (Self, Vec<u32>) {
        let rank_test = |node: u32| rank_tests[tree.nodes[node as usize].pixel as usize];
        let children = |node: u32| [tree.nodes[node as usize].white, tree.nodes[node as usize].black];
        let as_node = |branch| if let Branch::Node(node) = branch { Some(node) } else { None };
        let (mut by_level, mut visited) = (Vec::from_iter(as_node(tree.root)), 0);
        while visited < by_level.len() && by_level.len() < TOP_NODES {
            by_level.extend(children(by_level[visited]).into_iter().filter_map(as_node));
            visited += 1;
        }
        by_level.truncate(TOP_NODES);

        let in_top = HashSet::<u32>::from_iter(by_level.iter().copied());
        let (mut top_nodes, mut exits) = (Vec::<TopNode>::new(), Vec::new());
        // Each branch, with its node if it is a "yes".
        let mut pending = vec![(tree.root, None::<usize>)];
        while let Some((branch, parent)) = pending.pop() {
            let first_exit = exits.len() as u8;
            if let Some(parent) = parent {
                top_nodes[parent].skip = first_exit - top_nodes[parent].first_exit;
            }
            match as_node(branch).filter(|node| in_top.contains(node)) {
                Some(node) => {
                    let [no, yes] = children(node);
                    pending.extend([(yes, Some(top_nodes.len())), (no, None)]);
                    top_nodes.push(TopNode { rank_test: rank_test(node), first_exit, skip: 0 });
                }
                None => exits.push(coded(branch)),
            }
        }
        let top = levels_of(&top_nodes).map_or(Top::Nodes(top_nodes), Top::Oblivious);
        if tree.nodes.len() <= TOP_NODES {
            let leaves = exits.iter().map(|exit| exit ^ LEAF).collect();
            return (Self { top, exits: Vec::new(), nodes: Vec::new() }, leaves);
        }
        let node = |node: u32| Node { rank_test: rank_test(node), branches: children(node).map(coded) };
        let nodes = (0..tree.nodes.len() as u32).map(node).collect();
        (Self { top, exits, nodes }, (0..tree.leaves.len() as u32).collect())
    }

    /// Each row's exit.
    #[inline(always)]
    pub(super) fn walk_top(&self, columns: &[Column]) -> [u8; BLOCK] {
        let mut exits = [0u8; BLOCK];
        let mask = |holds: bool| u8::from(holds).wrapping_neg();
        match &self.top {
            Top::Oblivious(levels) => {
                for &RankTest { column, rank } in levels {
                    let column = &columns[column as usize];
                    for row in 0..BLOCK {
                        exits[row] = (exits[row] << 1).wrapping_sub(mask(column[row] > rank));
                    }
                }
            }
            Top::Nodes(top_nodes) => {
                for &TopNode { rank_test: RankTest { column, rank }, first_exit, skip } in top_nodes {
                    let column = &columns[column as usize];
                    for row in 0..BLOCK {
                        let moves = mask(exits[row] == first_exit) & mask(column[row] > rank);
                        exits[row] = exits[row].wrapping_add(moves & skip);
                    }
                }
            }
        }
        exits
    }

    /// Each row's leaf; `None` if the exits are the leaves.
    #[inline(always)]
    pub(super) fn walk_rest(&self, columns: &[Column], exits: &[u8]) -> Option<[u32; BLOCK]> {
        if self.nodes.is_empty() {
            return None;
        }
        // The rows that still walk are kept in a list, so that no jump depends on where a walk ends.
        let (mut at, mut walking, mut count) = ([LEAF; BLOCK], [0u8; BLOCK], 0usize);
        for (row, &exit) in exits.iter().enumerate() {
            (at[row], walking[count % BLOCK]) = (self.exits[usize::from(exit)], row as u8);
            count = count.wrapping_add((at[row] < LEAF).into());
        }
        while count > 0 {
            for place in 0..std::mem::take(&mut count) {
                let row = usize::from(walking[place % BLOCK]) % BLOCK;
                let Node { rank_test, branches } = &self.nodes[at[row] as usize];
                let next = branches[usize::from(columns[rank_test.column as usize][row] > rank_test.rank)];
                (at[row], walking[count % BLOCK]) = (next, row as u8);
                count = count.wrapping_add((next < LEAF).into());
            }
        }
        at.iter_mut().for_each(|branch| *branch ^= LEAF);
        Some(at)
    }
}

fn coded(branch: Branch) -> u32 {
    match branch {
        Branch::Node(node) => node,
        Branch::Leaf(leaf) => leaf | LEAF,
    }
}

/// The test of each level, if the top is full and each level has only one.
fn levels_of(top_nodes: &[TopNode]) -> Option<Vec<RankTest>> {
    let exits = top_nodes.len() + 1;
    let levels = top_nodes.get(..exits.ilog2() as usize).filter(|_| exits.is_power_of_two())?;
    // In a full tree, a node's `skip` is the lowest bit that it adds to the exit, and tells its level.
    let is_regular = |top_node: &TopNode| {
        let level = levels.len().checked_sub(1 + top_node.skip.trailing_zeros() as usize);
        top_node.skip.is_power_of_two()
            && usize::from(top_node.first_exit).is_multiple_of(2 * usize::from(top_node.skip))
            && level.is_some_and(|level| {
                (levels[level].rank_test, levels[level].skip) == (top_node.rank_test, top_node.skip)
            })
    };
    top_nodes.iter().all(is_regular).then(|| levels.iter().map(|top_node| top_node.rank_test).collect())
}
