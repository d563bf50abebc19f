use std::fmt::Write;

use crate::{Branch, Model};

impl Model {
    /// A tree in Graphviz's language, down to `depth` tests. `None` if there is no such tree.
    #[doc(hidden)]
    pub fn tree_as_graphviz(&self, index: usize, depth: u32) -> Option<String> {
        let tree = self.trees().get(index)?;
        let name = |branch| match branch {
            Branch::Node(node) => format!("node{node}"),
            Branch::Leaf(leaf) => format!("leaf{leaf}"),
        };
        let mut text =
            format!("digraph tree{index} {{\n  // A dashed edge is taken on white, a solid one on black.\n");
        for (branch, level) in tree.descend().filter(|&(_, level)| level <= depth) {
            let own = name(branch);
            let written = match branch {
                Branch::Node(_) if level == depth => {
                    writeln!(text, "  {own} [shape=plaintext, label=\"...\"];")
                }
                Branch::Node(node) => {
                    let node = tree.nodes[node as usize];
                    let (x, y) = (node.pixel % self.frame().width, node.pixel / self.frame().width);
                    let [white, black] = [node.white, node.black].map(name);
                    writeln!(
                        text,
                        "  {own} [label=\"{x},{y}\"];\n  {own} -> {white} [style=dashed];\n  {own} -> {black};"
                    )
                }
                Branch::Leaf(leaf) => {
                    let leaf = tree.leaves[leaf as usize];
                    let class = leaf.class.map_or("reject".into(), |class| escape(self.label(class)));
                    writeln!(
                        text,
                        "  {own} [shape=box, label=\"{class}\\n{:.2}%\"];",
                        100.0 * leaf.error.to_f64()
                    )
                }
            };
            written.expect("writing to a string cannot fail");
        }
        Some(text + "}\n")
    }
}

/// Graphviz reads both backslash escapes and HTML entities in a label.
fn escape(label: &str) -> String {
    let escaped = |symbol: char| match symbol {
        '"' | '\\' => format!("\\{symbol}"),
        '&' => "&amp;".into(),
        _ if symbol.is_control() => symbol.escape_debug().to_string().replace('\\', "\\\\"),
        _ => symbol.to_string(),
    };
    label.chars().map(escaped).collect()
}
