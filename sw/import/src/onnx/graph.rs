//! The operators around the trees: how rows reach them, and how their scores become the graph's label.

use glyphwalk_model::ensemble::Precision;

use super::proto::{DOUBLE, FLOAT, Graph, INT32, INT64, Node, STRING, Tensor, UINT8, element_name};

/// Operators that change no value.
const RESHAPING: [&str; 5] = ["Identity", "Reshape", "Flatten", "Squeeze", "Unsqueeze"];
/// No exporter puts more operators than this in a row, so a longer chain is a cycle.
const LONGEST_CHAIN: usize = 64;

/// The rows that reach the trees.
pub(super) struct Feed {
    /// `None` if the graph does not say.
    pub(super) features: Option<usize>,
    pub(super) names: Vec<String>,
    /// What the values have been rounded to on their way.
    pub(super) values: Precision,
    /// The type that they arrive in, which the trees work in too.
    pub(super) trees: Precision,
}

impl Graph {
    /// The one operator that holds trees.
    pub(super) fn trees(&self) -> Result<&Node, String> {
        let found: Vec<&Node> =
            self.nodes.iter().filter(|node| node.operator.starts_with("TreeEnsemble")).collect();
        match found[..] {
            [node] if matches!(&*node.operator, "TreeEnsembleClassifier" | "TreeEnsemble") => Ok(node),
            [node, ..] if node.operator == "TreeEnsembleRegressor" => {
                Err("TreeEnsembleRegressor is not supported: glyphwalk imports classifiers".into())
            }
            [node, _, ..] => {
                Err(format!("{} {} operators in one graph are not supported", found.len(), node.operator))
            }
            _ => {
                let own =
                    std::collections::BTreeSet::from_iter(self.nodes.iter().map(|node| &*node.operator));
                let own = Vec::from_iter(own.into_iter().take(12)).join(", ");
                Err(format!(
                    "it has no TreeEnsembleClassifier or TreeEnsemble; its operators ({own}) are not supported"
                ))
            }
        }
    }

    pub(super) fn feed(&self, trees: &Node) -> Result<Feed, String> {
        self.feed_of(trees.input(0), 0, true)
    }

    fn feed_of(&self, value: &str, depth: usize, may_join: bool) -> Result<Feed, String> {
        let Some(node) = self.producer(value) else { return self.input(value) };
        let upstream = |value: &str, may_join| self.feed_of(value, depth + 1, may_join);
        match &*node.operator {
            _ if depth > LONGEST_CHAIN => Err("its operators form a cycle".into()),
            operator if RESHAPING.contains(&operator) => upstream(node.input(0), may_join),
            "Cast" => {
                let feed = upstream(node.input(0), may_join)?;
                match node.int("to").unwrap_or_default() as i32 {
                    FLOAT => Ok(Feed { values: Precision::Single, trees: Precision::Single, ..feed }),
                    DOUBLE => Ok(Feed { trees: Precision::Double, ..feed }),
                    other => {
                        Err(format!("a Cast to {} before the trees is not supported", element_name(other)))
                    }
                }
            }
            "Concat" if may_join && matches!(node.int("axis"), Some(1 | -1)) => {
                let parts =
                    node.inputs.iter().map(|part| upstream(part, false)).collect::<Result<Vec<_>, _>>()?;
                let first =
                    parts.first().filter(|first| parts.iter().all(|part| part.values == first.values));
                let first = first.ok_or("a Concat of inputs of different precisions is not supported")?;
                let features = parts.iter().try_fold(0usize, |sum, part| sum.checked_add(part.features?));
                let names: Vec<String> = parts.iter().flat_map(|part| part.names.clone()).collect();
                Ok(Feed {
                    features,
                    names: if Some(names.len()) == features { names } else { Vec::new() },
                    ..*first
                })
            }
            other => Err(format!("{other} before the trees is not supported: export the classifier alone")),
        }
    }

    fn input(&self, name: &str) -> Result<Feed, String> {
        let input = self.inputs.iter().find(|input| input.name == name);
        let kind = input.and_then(|input| input.kind.as_ref()?.tensor.as_ref());
        let kind = kind.ok_or_else(|| format!("the trees read {name:?}, which is not an input tensor"))?;
        let precision = match kind.element {
            FLOAT | INT32 | INT64 | UINT8 => Precision::Single,
            DOUBLE => Precision::Double,
            other => return Err(format!("an input of {} is not supported", element_name(other))),
        };
        let row =
            kind.shape.as_ref().and_then(|shape| shape.dimensions.get(1..)).filter(|row| !row.is_empty());
        let features = row.and_then(|row| {
            row.iter().try_fold(1usize, |product, side| product.checked_mul(side.size.try_into().ok()?))
        });
        let names =
            if features == Some(1) && self.inputs.len() > 1 { vec![name.to_owned()] } else { Vec::new() };
        Ok(Feed { features: features.filter(|&count| count > 0), names, values: precision, trees: precision })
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
            "the trees' label is not an output, and one that is worked out after them ({others}) is not supported"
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

    fn producer(&self, value: &str) -> Option<&Node> {
        self.nodes.iter().find(|node| node.outputs.iter().any(|output| output == value))
    }
}
