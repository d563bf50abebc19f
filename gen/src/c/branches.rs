//! Trees as nested `if` statements. On a small CPU that is about three times as fast as walking a table,
//! since each test's operand and constant are part of its instructions.

use glyphwalk_model::{Branch, Model, Tree};

use super::splits::{PIXEL_MACRO, pixel_test};

/// The most nodes in one part. Its code then spans about the 4 KiB that a RISC-V branch can reach.
const PART_NODES: usize = 256;
/// C99 promises 127 nested blocks, and each `if` with its braces counts as two.
const PART_DEPTH: usize = 48;

/// A tree, divided into parts that each suit one function.
pub(super) struct Parts<'t> {
    pub tree: &'t Tree,
    /// For each node, whether it starts a part other than the root's.
    starts: Vec<bool>,
}

/// What stands where a part ends.
pub(super) enum End {
    Leaf(usize),
    /// The part that starts at this node.
    Part(u32),
}

impl<'t> Parts<'t> {
    pub fn new(tree: &'t Tree) -> Self {
        let mut starts = vec![false; tree.nodes.len()];
        // For each node: the nodes and the levels from it down, as far as they are in its part.
        let mut sizes = vec![(0, 0); tree.nodes.len()];
        for node in Self::nodes_from_below(tree) {
            let branches = [tree.nodes[node].white, tree.nodes[node].black];
            let mut children = Vec::from_iter(branches.into_iter().filter_map(node_of));
            children.sort_by_key(|&child| sizes[child]);
            let (mut nodes, mut levels) = (1, 1);
            for child in children {
                let (more, deeper) = sizes[child];
                starts[child] = nodes + more > PART_NODES || deeper == PART_DEPTH;
                if !starts[child] {
                    (nodes, levels) = (nodes + more, levels.max(deeper + 1));
                }
            }
            sizes[node] = (nodes, levels);
        }
        Self { tree, starts }
    }

    fn nodes_from_below(tree: &Tree) -> impl Iterator<Item = usize> {
        Vec::from_iter(tree.descend().filter_map(|(branch, _)| node_of(branch))).into_iter().rev()
    }

    /// The first node of each part but the root's, each before the part that calls it.
    pub fn lower(&self) -> impl Iterator<Item = u32> {
        Self::nodes_from_below(self.tree).filter(|&node| self.starts[node]).map(|node| node as u32)
    }

    pub fn is_whole(&self) -> bool {
        !self.starts.contains(&true)
    }

    /// Tells `visit` each test of the part that starts at `top`, and its depth there.
    pub fn tests(&self, top: Branch, depth: u32, visit: &mut dyn FnMut(u32, u32)) {
        if let Some(node) = node_of(top).filter(|&node| depth == 0 || !self.starts[node]) {
            let node = self.tree.nodes[node];
            visit(node.pixel, depth);
            [node.white, node.black].into_iter().for_each(|child| self.tests(child, depth + 1, visit));
        }
    }

    /// The statements of the part that starts at `top`. `end` may give an empty statement.
    pub fn write(&self, top: Branch, test: &dyn Fn(u32) -> String, end: &dyn Fn(End) -> String) -> String {
        let mut text = String::new();
        self.write_at(top, 0, test, end, &mut text);
        text
    }

    fn write_at(
        &self,
        branch: Branch,
        depth: usize,
        test: &dyn Fn(u32) -> String,
        end: &dyn Fn(End) -> String,
        text: &mut String,
    ) {
        let indent = " ".repeat(4 + 2 * depth);
        let statement = match branch {
            Branch::Leaf(leaf) => end(End::Leaf(leaf as usize)),
            Branch::Node(node) if depth > 0 && self.starts[node as usize] => end(End::Part(node)),
            Branch::Node(node) => {
                let node = self.tree.nodes[node as usize];
                *text += &format!("{indent}if ({}) {{\n", test(node.pixel));
                self.write_at(node.black, depth + 1, test, end, text);
                *text += &format!("{indent}}} else {{\n");
                self.write_at(node.white, depth + 1, test, end, text);
                "}".into()
            }
        };
        if !statement.is_empty() {
            *text += &format!("{indent}{statement}\n");
        }
    }
}

fn node_of(branch: Branch) -> Option<usize> {
    match branch {
        Branch::Node(node) => Some(node as usize),
        Branch::Leaf(_) => None,
    }
}

/// For each tree, the leaves of the trees before it. The C numbers all leaves in one run.
pub(super) fn first_leaves(model: &Model) -> Vec<usize> {
    let counts = model.trees().iter().map(|tree| tree.leaves.len());
    counts.scan(0, |next, count| Some(std::mem::replace(next, *next + count))).collect()
}

/// Defines `walk(x, leaves)`, which gives the leaf that the frame `x` reaches in each of a model's pixel trees.
pub(super) fn pixel_walk(model: &Model) -> String {
    let (mut text, mut calls) = (format!("{PIXEL_MACRO}\n"), String::new());
    for (index, (tree, first)) in model.trees().iter().zip(first_leaves(model)).enumerate() {
        let parts = Parts::new(tree);
        let end = |end| match end {
            End::Leaf(leaf) => format!("return {};", first + leaf),
            End::Part(node) => format!("return tree_{index}_{node}(x);"),
        };
        let lower = parts.lower().map(|node| (format!("_{node}"), Branch::Node(node)));
        for (suffix, top) in lower.chain([(String::new(), tree.root)]) {
            let unused = if tree.nodes.is_empty() { "    (void)x;\n" } else { "" };
            let body = parts.write(top, &pixel_test, &end);
            text += &format!("PART uint32_t tree_{index}{suffix}(const void *x) {{\n{unused}{body}}}\n\n");
        }
        calls += &format!("    leaves[{index}] = tree_{index}(x);\n");
    }
    format!(
        "{text}/* Leaves are numbered through all trees. */\n\
         static inline void walk(const void *x, uint32_t *leaves) {{\n{calls}}}\n"
    )
}
