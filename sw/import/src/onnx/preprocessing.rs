//! The operators in front of the trees: how the graph's inputs become the features that the trees read.

use std::collections::{BTreeMap, HashSet};

use glyphwalk_model::ensemble::{FeatureTests, Precision};

use super::graph::{LONGEST_CHAIN, RESHAPING};
use super::proto::{DOUBLE, FLOAT, Graph, INT32, INT64, Node, UINT8, element_name};
use crate::scaling::{Column, Operation, Step};

/// Operators can share their inputs, so a small graph can describe a huge row. Following it may touch this many
/// operators and columns: a million features through a dozen steps.
const MOST_WORK: usize = 1 << 24;

/// A row holds the inputs that reach the trees, in the order in which the graph declares them.
pub(super) struct Preprocessing {
    /// The values in a row.
    pub(super) features: usize,
    /// Empty unless each feature is an input of its own.
    pub(super) names: Vec<String>,
    /// The inputs that do not reach the trees.
    pub(super) unused: Vec<String>,
    /// What a row's values are rounded to.
    pub(super) precision: Precision,
    /// The type that the trees work in.
    pub(super) compared: Precision,
    /// For each feature of the trees.
    pub(super) columns: Vec<Column>,
}

/// A value of the graph.
struct Values {
    /// For each column: the number of its input, and its place and steps from there.
    columns: Vec<(usize, Column)>,
    precision: Precision,
}

struct Tracer<'g> {
    graph: &'g Graph,
    /// For a lone input that does not state its width.
    likely_width: usize,
    /// The width of each input that has been reached, by its number.
    widths: BTreeMap<usize, usize>,
    work: usize,
}

impl Preprocessing {
    /// `named` is the number of features that the user has named.
    pub(super) fn new(graph: &Graph, trees: &Node, named: Option<usize>) -> Result<Self, String> {
        let read = trees.ints("nodes_featureids").iter().map(|&feature| feature.max(0) as usize + 1);
        let scalers = graph.nodes.iter().filter_map(|node| node.attribute("scale"));
        let likely_width = named.or(read.chain(scalers.map(|scale| scale.floats.len())).max()).unwrap_or(1);
        let mut tracer = Tracer { graph, likely_width, widths: BTreeMap::new(), work: 0 };
        let values = tracer.trace(trees.input(0), 0)?;

        let (mut starts, mut features) = (BTreeMap::new(), 0);
        for (&input, width) in &tracer.widths {
            starts.insert(input, features as u32);
            features += width;
        }
        let is_named = graph.inputs.len() > 1 && features == starts.len();
        let names =
            starts.keys().filter(|_| is_named).map(|&input| graph.inputs[input].name.clone()).collect();
        // Before version 4 of the format, constants were listed among the inputs too.
        let constants = HashSet::<_>::from_iter(graph.initializers.iter().map(|tensor| &tensor.name));
        let inputs = graph.inputs.iter().map(|input| &input.name).enumerate();
        let unused = inputs.filter(|(input, name)| !starts.contains_key(input) && !constants.contains(name));
        let unused = unused.map(|(_, name)| name.clone()).collect();
        let place =
            |(input, column): (usize, Column)| Column { source: starts[&input] + column.source, ..column };
        let mut columns = Vec::from_iter(values.columns.into_iter().map(place));
        // The model itself rounds its rows, if all their values begin so.
        let is_rounding = |step: &Step| *step == rounding();
        let mut precision = Precision::Double;
        if columns.iter().all(|column| column.steps.first().is_some_and(is_rounding)) {
            precision = Precision::Single;
            columns.iter_mut().for_each(|column| _ = column.steps.remove(0));
        }
        Ok(Self { features, names, unused, precision, compared: values.precision, columns })
    }
}

fn rounding() -> Step {
    Step { operation: Operation::Round, operand: 0.0, precision: Precision::Single }
}

impl Values {
    /// `operands` has one for each column, or one for all.
    fn apply(&mut self, operation: Operation, operands: &[f64]) -> Result<(), String> {
        if ![1, self.columns.len()].contains(&operands.len()) {
            return Err(format!(
                "a scaler has {} values for {} features",
                operands.len(),
                self.columns.len()
            ));
        }
        for ((_, column), &operand) in self.columns.iter_mut().zip(operands.iter().cycle()) {
            column.steps.push(Step { operation, operand, precision: self.precision });
        }
        Ok(())
    }

    fn round_to_single(&mut self) {
        if std::mem::replace(&mut self.precision, Precision::Single) == Precision::Double {
            self.columns.iter_mut().for_each(|(_, column)| column.steps.push(rounding()));
        }
    }
}

impl Tracer<'_> {
    fn trace(&mut self, value: &str, depth: usize) -> Result<Values, String> {
        if depth > LONGEST_CHAIN {
            return Err("its operators form a cycle".into());
        }
        let values = match self.graph.producer(value) {
            Some(node) if node.operator == "Concat" => self.concat(node, depth)?,
            Some(node) => self.operator(node, depth)?,
            None => self.input(value)?,
        };
        self.spend(self.graph.nodes.len() + self.graph.inputs.len() + values.columns.len())?;
        Ok(values)
    }

    fn spend(&mut self, work: usize) -> Result<(), String> {
        self.work = self.work.saturating_add(work);
        if self.work <= MOST_WORK {
            Ok(())
        } else {
            Err("the graph in front of its trees is too large".into())
        }
    }

    fn concat(&mut self, node: &Node, depth: usize) -> Result<Values, String> {
        if !matches!(node.int("axis"), Some(1 | -1)) {
            return Err("a Concat of rows before the trees is not supported".into());
        }
        let mut joined = self.trace(node.input(0), depth + 1)?;
        for input in node.inputs.iter().skip(1) {
            let part = self.trace(input, depth + 1)?;
            if part.precision != joined.precision {
                return Err("a Concat of inputs of different precisions is not supported".into());
            }
            joined.columns.extend(part.columns);
        }
        Ok(joined)
    }

    fn operator(&mut self, node: &Node, depth: usize) -> Result<Values, String> {
        let (graph, operator) = (self.graph, &*node.operator);
        let unsupported =
            || format!("{operator} before the trees is not supported: export the trees without it");
        let is_swapped = matches!(operator, "Add" | "Mul") && graph.constant(node.input(0)).is_some();
        let constant = |place: usize| graph.constant(node.input(place)).ok_or_else(unsupported)?.numbers();
        let mut upstream = || self.trace(node.input(is_swapped.into()), depth + 1);
        let arithmetic = [
            ("Add", Operation::Add),
            ("Sub", Operation::Subtract),
            ("Mul", Operation::Multiply),
            ("Div", Operation::Divide),
        ];
        let steps = match operator {
            _ if RESHAPING.contains(&operator) => Vec::new(),
            "Cast" => return cast(upstream()?, node.int("to").unwrap_or_default() as i32),
            "ArrayFeatureExtractor" | "Gather"
                if operator != "Gather" || matches!(node.int("axis"), Some(1 | -1)) =>
            {
                let (places, values) = (constant(1)?, upstream()?);
                let steps = values.columns.iter().map(|(_, column)| column.steps.len()).max().unwrap_or(0);
                self.spend(places.len().saturating_mul(steps))?;
                let column = |&place: &f64| values.columns.get(crate::document::index(place)?).cloned();
                let columns = places.iter().map(column).collect::<Option<_>>();
                return Ok(Values {
                    columns: columns.ok_or("it picks a column that does not exist")?,
                    ..values
                });
            }
            "Scaler" => vec![
                (Operation::Subtract, node.numbers("offset")?),
                (Operation::Multiply, node.numbers("scale")?),
            ],
            "Imputer"
                if node.attribute("replaced_value_float").is_some_and(|replaced| replaced.float.is_nan()) =>
            {
                vec![(Operation::FillMissing, node.numbers("imputed_value_floats")?)]
            }
            "Clip" if node.attributes.is_empty() => [(1, Operation::AtLeast), (2, Operation::AtMost)]
                .into_iter()
                .filter(|&(place, _)| !node.input(place).is_empty())
                .map(|(place, operation)| Ok((operation, constant(place)?)))
                .collect::<Result<_, String>>()?,
            _ => {
                let &(_, operation) =
                    arithmetic.iter().find(|(name, _)| *name == operator).ok_or_else(unsupported)?;
                let operands = graph.constant(node.input((!is_swapped).into())).ok_or_else(unsupported)?;
                if ![FLOAT, DOUBLE].contains(&operands.element) {
                    return Err(format!("{operator} of integers before the trees is not supported"));
                }
                vec![(operation, operands.numbers()?)]
            }
        };
        let mut values = upstream()?;
        steps.iter().try_for_each(|(operation, operands)| values.apply(*operation, operands))?;
        if operator == "Scaler" {
            values.round_to_single();
        }
        Ok(values)
    }

    fn input(&mut self, name: &str) -> Result<Values, String> {
        let inputs = &self.graph.inputs;
        let found = inputs.iter().position(|input| input.name == name);
        let found = found.and_then(|number| Some((number, inputs[number].kind.as_ref()?.tensor.as_ref()?)));
        let (number, kind) =
            found.ok_or_else(|| format!("the trees read {name:?}, which is not an input tensor"))?;
        let row = kind.shape.as_ref().and_then(|shape| shape.dimensions.get(1..));
        let row = row.filter(|row| !row.is_empty() || inputs.len() > 1);
        let width = row.and_then(|row| {
            row.iter().try_fold(1usize, |product, side| product.checked_mul(side.size.try_into().ok()?))
        });
        let is_alone =
            !self.graph.nodes.iter().any(|node| node.operator == "Concat" && node.inputs.len() > 1);
        let width =
            width.filter(|&width| width > 0).or((inputs.len() == 1 || is_alone).then_some(self.likely_width));
        let width = width.ok_or_else(|| format!("the input {name:?} does not state its width"))?;
        if width > FeatureTests::MAX_FEATURES {
            return Err(format!("it has {width} features; 1 to {} are allowed", FeatureTests::MAX_FEATURES));
        }
        self.widths.insert(number, width);
        let columns =
            (0..width as u32).map(|source| (number, Column { source, steps: Vec::new() })).collect();
        let values = Values { columns, precision: Precision::Double };
        match kind.element {
            FLOAT | INT32 | INT64 | UINT8 => cast(values, FLOAT),
            DOUBLE => Ok(values),
            other => Err(format!("an input of {} is not supported", element_name(other))),
        }
    }
}

fn cast(mut values: Values, element: i32) -> Result<Values, String> {
    match element {
        FLOAT => values.round_to_single(),
        DOUBLE => values.precision = Precision::Double,
        other => return Err(format!("a Cast to {} before the trees is not supported", element_name(other))),
    }
    Ok(values)
}
