//! Finding the trees in a graph, and following their label to its output.

use super::proto::{FLOAT, Graph, INT32, INT64, Node, STRING, Tensor};

/// Operators that change no value.
pub(super) const RESHAPING: [&str; 5] = ["Identity", "Reshape", "Flatten", "Squeeze", "Unsqueeze"];
/// No exporter puts more operators than this in a row, so a longer chain is a cycle.
pub(super) const LONGEST_CHAIN: usize = 64;

impl Graph {
    /// The one operator that holds trees.
    pub(super) fn trees(&self) -> Result<&Node, String> {
        let found: Vec<&Node> =
            self.nodes.iter().filter(|node| node.operator.starts_with("TreeEnsemble")).collect();
        match found[..] {
            [node]
                if matches!(
                    &*node.operator,
                    "TreeEnsembleClassifier" | "TreeEnsembleRegressor" | "TreeEnsemble"
                ) =>
            {
                Ok(node)
            }
            [node, _, ..] => Err(format!(
                "{} {} operators in one graph are not supported: give the model to glyphwalk.convert in Python",
                found.len(),
                node.operator
            )),
            _ => {
                let own =
                    std::collections::BTreeSet::from_iter(self.nodes.iter().map(|node| &*node.operator));
                let own = Vec::from_iter(own.into_iter().take(12)).join(", ");
                Err(format!(
                    "it has no TreeEnsembleClassifier, TreeEnsembleRegressor or TreeEnsemble; its operators ({own}) are not supported"
                ))
            }
        }
    }

    /// Follows a value that holds `labels` to an output, and gives them as they are there.
    pub(super) fn labels_at_output<'g>(
        &'g self,
        mut value: &'g str,
        mut labels: Vec<String>,
    ) -> Result<Vec<String>, String> {
        for _ in 0..LONGEST_CHAIN {
            let Some(node) = self.consumers(value).next() else {
                return if self.is_output(value) { Ok(labels) } else { Err(self.unused_label()) };
            };
            let table = |keys: Vec<String>, values: Vec<String>| {
                let pairs = std::collections::HashMap::<_, _>::from_iter(keys.into_iter().zip(values));
                let found = labels.iter().map(|label| pairs.get(label).cloned()).collect::<Option<Vec<_>>>();
                found.ok_or_else(|| format!("{} has no entry for some class", node.operator))
            };
            labels = match (&*node.operator, self.constant(node.input(0))) {
                (operator, _) if RESHAPING.contains(&operator) => labels,
                ("Cast", _)
                    if matches!(node.int("to").map(|to| to as i32), Some(INT32 | INT64 | STRING | FLOAT)) =>
                {
                    labels
                }
                ("LabelEncoder", _) => table(
                    node.labels(&["keys_int64s", "keys_strings", "keys_tensor"])?,
                    node.labels(&["values_int64s", "values_strings", "values_tensor"])?,
                )?,
                ("Gather" | "GatherND" | "ArrayFeatureExtractor", Some(list)) => {
                    let list = list.labels()?;
                    table((0..list.len()).map(|place| place.to_string()).collect(), list)?
                }
                _ if self.is_output(value) => return Ok(labels),
                (other, _) => return Err(format!("{other} after the trees is not supported")),
            };
            value = node.output();
        }
        Err("its operators form a cycle".into())
    }

    fn unused_label(&self) -> String {
        let is_plain = |operator: &&str| RESHAPING.contains(operator) || operator.starts_with("TreeEnsemble");
        let others = self.nodes.iter().map(|node| &*node.operator).filter(|operator| !is_plain(operator));
        let others = Vec::from_iter(std::collections::BTreeSet::from_iter(others)).join(", ");
        format!(
            "the trees' label is not an output, and one that is worked out after them ({others}) is not supported: \
             import the library's own file from save_model"
        )
    }

    pub(super) fn is_output(&self, value: &str) -> bool {
        self.outputs.iter().any(|output| output.name == value)
    }

    pub(super) fn consumers<'g>(&'g self, value: &'g str) -> impl Iterator<Item = &'g Node> {
        self.nodes.iter().filter(move |node| node.inputs.iter().any(|input| input == value))
    }

    pub(super) fn constant(&self, value: &str) -> Option<&Tensor> {
        let stated = || {
            self.producer(value)
                .filter(|node| node.operator == "Constant")?
                .attribute("value")?
                .tensor
                .as_ref()
        };
        self.initializers.iter().find(|tensor| tensor.name == value).or_else(stated)
    }

    pub(super) fn producer(&self, value: &str) -> Option<&Node> {
        self.nodes.iter().find(|node| node.outputs.iter().any(|output| output == value))
    }
}
