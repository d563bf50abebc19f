//! A model's trees as the walker's table.

use std::collections::VecDeque;

use glyphwalk_hdl::{Field, Format, Sizes};
use glyphwalk_model::{Branch, Model, Node, Tree};

use super::sizes::format_of;
use crate::Error;
use crate::table::{TableFormat, TableImage};

pub(crate) struct Table {
    /// As many as the format has room for.
    pub words: Vec<u64>,
    /// The value for the core's RULE register.
    pub rule: u32,
    /// The tree and the leaf of each leaf number, which is twice its parent's address, plus 1 for black.
    pub leaves: Vec<Option<(u32, u32)>>,
    /// The longest path of each tree, added up.
    depths: usize,
}

impl Table {
    /// A leaf's vote is its class plus one if it is sure, and else 0.
    pub fn pack(model: &Model, format: &Format) -> Result<Self, Error> {
        check_room(&format_of(model)?, format)?;
        let (trees, first_stage) = (model.trees(), model.first_stage());
        let mut table = Self::lay_out(trees, format, |tree, leaf| {
            let class = first_stage.and_then(|rule| rule.sure_class(&trees[tree].leaves[leaf as usize]));
            class.map_or(0, |class| u64::from(class) + 1)
        });
        table.rule |= first_stage.map_or(0, |rule| u32::from(rule.quorum) << 16);
        Ok(table)
    }

    /// Lays the nodes out breadth first: roots first, siblings side by side, and every link leading forward.
    /// `vote` gives that of a tree's leaf.
    pub fn lay_out(trees: &[Tree], format: &Format, vote: impl Fn(usize, u32) -> u64) -> Self {
        let fields = format.fields();
        let mut pending: VecDeque<_> =
            trees.iter().enumerate().map(|(index, tree)| (index, tree.root)).collect();
        let (mut words, mut leaves) = (Vec::new(), Vec::new());
        while let Some((index, branch)) = pending.pop_front() {
            let tree = &trees[index];
            let node = match branch {
                Branch::Node(node) => tree.nodes[node as usize],
                leaf => Node { pixel: 0, white: leaf, black: leaf },
            };
            let link = (words.len() + 1 + pending.len()) as u64;
            let [white, black] = [node.white, node.black].map(|child| {
                let Branch::Leaf(leaf) = child else {
                    pending.push_back((index, child));
                    leaves.push(None);
                    return None;
                };
                leaves.push(Some((index as u32, leaf)));
                Some(vote(index, leaf))
            });
            let column = node.pixel as usize % format.frame_width;
            let put = |field: Field, value: u64| if field.bits == 0 { 0 } else { value << field.at };
            words.push(
                put(fields.pixel, node.pixel.into())
                    | put(fields.leftmost, (column == 0).into())
                    | put(fields.rightmost, (column + 1 == format.frame_width).into())
                    | put(fields.white_is_leaf, white.is_some().into())
                    | put(fields.black_is_leaf, black.is_some().into())
                    | put(fields.link, black.and(white).unwrap_or(link))
                    | put(fields.vote, black.or(white).unwrap_or(0)),
            );
        }
        words.resize(format.nodes, 0);
        Self {
            words,
            rule: trees.len() as u32 - 1,
            leaves,
            depths: trees
                .iter()
                .map(|tree| tree.descend().map(|(_, depth)| depth as usize + 1).max().unwrap_or(1))
                .sum(),
        }
    }

    pub fn image(&self, sizes: &Sizes) -> TableImage {
        TableFormat::PixelWalker(*sizes).image(self.words.clone(), self.rule)
    }

    /// A core that moves no word for this many cycles has hung.
    pub fn patience(&self, sizes: &Sizes) -> usize {
        1000 + sizes.format.nodes + Sizes::STAGES * (sizes.slots + 9) * self.depths
    }
}

fn check_room(model: &Format, core: &Format) -> Result<(), Error> {
    let frame = |format: &Format| format!("{}x{}", format.frame_width, format.frame_height);
    let stages = |format: &Format| if format.has_first_stage() { "two stages" } else { "one stage" };
    let fault = if frame(model) != frame(core) {
        format!("its frames are {}, and the core's are {}", frame(model), frame(core))
    } else if stages(model) != stages(core) {
        format!("it decides in {}, and the core in {}", stages(model), stages(core))
    } else if model.trees > core.trees {
        format!("it has {} trees, and the core takes {}", model.trees, core.trees)
    } else if model.nodes > core.nodes {
        format!("it has {} nodes, and the core takes {}", model.nodes, core.nodes)
    } else if model.vote_bits > core.vote_bits {
        format!("it has more than the core's {} classes", (1 << core.vote_bits) - 1)
    } else {
        return Ok(());
    };
    Err(Error::mismatch(fault))
}
