use std::fmt::Write;

use glyphwalk_model::{Branch, Model};

/// A tree in Graphviz's language, down to `depth` tests. `None` if there is no such tree.
pub fn tree_as_graphviz(model: &Model, index: usize, depth: u32) -> Option<String> {
    let tree = model.trees().get(index)?;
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
                let (x, y) = (node.pixel % model.frame().width, node.pixel / model.frame().width);
                let [white, black] = [node.white, node.black].map(name);
                writeln!(
                    text,
                    "  {own} [label=\"{x},{y}\"];\n  {own} -> {white} [style=dashed];\n  {own} -> {black};"
                )
            }
            Branch::Leaf(leaf) => {
                let leaf = tree.leaves[leaf as usize];
                let class = leaf.class.map_or("reject".into(), |class| escape(model.label(class)));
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

#[cfg(test)]
mod tests {
    use glyphwalk_model::{Decision, FrameSize, Input, Leaf, Node, Probability, Tree, TwoStage};

    use super::*;

    #[test]
    fn a_label_stays_text() {
        let tree = Tree {
            root: Branch::Node(0),
            nodes: vec![Node { pixel: 5, white: Branch::Leaf(0), black: Branch::Leaf(1) }],
            leaves: vec![Leaf::REJECT, Leaf::new(0, Probability::from_f64(0.25))],
        };
        let rule = Decision::TwoStage(TwoStage::standard(1, 1));
        let model =
            Model::new(FrameSize::new(3, 3), vec!["é\"".into()], vec![tree], Input::Bits, rule).unwrap();
        let drawing = tree_as_graphviz(&model, 0, 9).unwrap();
        for part in [
            "node0 [label=\"2,1\"]",
            "node0 -> leaf0 [style=dashed]",
            "label=\"reject",
            r#"label="é\"\n25.00%""#,
        ] {
            assert!(drawing.contains(part), "{part} in {drawing}");
        }
    }
}
