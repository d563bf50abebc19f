//! A model's trees as the core's table, and the core's results as the model's leaves.

use std::collections::VecDeque;

use glyphwalk_hdl::protocol::{self, status};
use glyphwalk_hdl::{Field, Format, Sizes};
use glyphwalk_infer::Walk;
use glyphwalk_model::{Branch, ClassId, Frame, Model, Node};

use crate::Error;
use crate::hardware::format_of;

pub struct Table {
    /// As many as the format has room for.
    pub words: Vec<u64>,
    /// The value for the core's RULE register.
    pub rule: u32,
    /// The tree and the leaf of each leaf number, which is twice its parent's address, plus 1 for black.
    pub leaves: Vec<Option<(u32, u32)>>,
    trees: usize,
    classes: usize,
    has_first_stage: bool,
    /// The longest path of each tree, added up.
    depths: usize,
}

impl Table {
    /// Lays the nodes out breadth first: roots first, siblings side by side, and every link leading forward.
    pub fn pack(model: &Model, format: &Format) -> Result<Self, Error> {
        check_room(&format_of(model)?, format)?;
        let (fields, trees, first_stage) = (format.fields(), model.trees(), model.first_stage());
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
                let class = first_stage.and_then(|rule| rule.sure_class(&tree.leaves[leaf as usize]));
                Some(class.map_or(0, |class| u64::from(class) + 1))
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
        Ok(Self {
            words,
            rule: (trees.len() as u32 - 1) | first_stage.map_or(0, |rule| u32::from(rule.quorum) << 16),
            leaves,
            trees: trees.len(),
            classes: model.classes().len(),
            has_first_stage: first_stage.is_some(),
            depths: trees
                .iter()
                .map(|tree| tree.descend().map(|(_, depth)| depth as usize + 1).max().unwrap_or(1))
                .sum(),
        })
    }

    pub fn checksum(&self) -> u32 {
        protocol::checksum(&self.words)
    }

    /// A core that moves no word for this many cycles has hung.
    pub fn patience(&self, sizes: &Sizes) -> usize {
        1000 + sizes.format.nodes + Sizes::STAGES * (sizes.slots + 9) * self.depths
    }

    /// Reads one result into `leaves` and gives its class, or says why no frame can have that result.
    pub fn decode(&self, result: &[u32], leaves: &mut Vec<u32>) -> Result<Option<ClassId>, String> {
        let (&verdict, numbers) = result.split_last().ok_or("the result is empty")?;
        let class = verdict as ClassId;
        let decided = match verdict >> status::AT {
            status::DECIDED if self.has_first_stage && usize::from(class) < self.classes => Some(class),
            status::UNDECIDED if class == 0 => None,
            status::BAD_FRAME => return Err("the core refused the frame for its length".into()),
            status::BAD_TABLE => return Err("the core has no table, or met a bad link in it".into()),
            _ => return Err(format!("the core ended with {verdict:#010x}, which is no verdict")),
        };
        let due = self.trees * if self.has_first_stage && decided.is_none() { 9 } else { 1 };
        if numbers.len() != due {
            return Err(format!("the core gave {} leaves, where its verdict calls for {due}", numbers.len()));
        }
        leaves.clear();
        for (&number, tree) in numbers.iter().zip((0..self.trees as u32).cycle()) {
            match self.leaves.get(number as usize) {
                Some(&Some((owner, leaf))) if owner == tree => leaves.push(leaf),
                _ => {
                    return Err(format!(
                        "the core gave leaf number {number}, which is no leaf of tree {tree}"
                    ));
                }
            }
        }
        Ok(decided)
    }

    /// The verdict word that the core gives for a walk.
    pub(crate) fn verdict(walk: Walk<'_>) -> u32 {
        walk.decided.map_or(status::UNDECIDED << status::AT, u32::from)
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
    Err(Error::DoesNotFit(format!("the model does not match the core: {fault}")))
}

/// Appends a frame as the input stream carries it.
pub fn frame_bytes(frame: Frame<'_>, sizes: &Sizes, bytes: &mut Vec<u8>) {
    let end = bytes.len() + sizes.frame_bytes();
    frame.words().iter().for_each(|word| bytes.extend_from_slice(&word.to_le_bytes()));
    bytes.resize(end, 0);
}
