//! The model as plain Verilog: `>=` for each test, and a `?:` for each node, with nothing simplified.

use std::collections::HashMap;

use glyphwalk_model::ensemble::{InputType, IntegerCondition, IntegerEnsemble};
use glyphwalk_model::{Branch, Tree};

use super::claims::{Claims, Wire, constant};

/// The value at the leaf that a tree's tests lead to. `test` gives the condition for a node's `pixel`.
pub(super) fn tree(
    claims: &mut Claims,
    (name, bits): (&str, usize),
    tree: &Tree,
    mut test: impl FnMut(&mut Claims, usize) -> String,
    value: impl Fn(usize) -> i128,
) -> Wire {
    let term = |branch| match branch {
        Branch::Node(node) => format!("{name}_{node}"),
        Branch::Leaf(leaf) => constant(value(leaf as usize), bits),
    };
    for (branch, _) in Vec::from_iter(tree.descend()).into_iter().rev() {
        if let Branch::Node(node) = branch {
            let node = tree.nodes[node as usize];
            let test = test(claims, node.pixel as usize);
            claims.wire(
                term(branch),
                bits,
                format_args!("{test} ? {} : {}", term(node.black), term(node.white)),
            );
        }
    }
    claims.wire(name, bits, term(tree.root))
}

/// The model's tests, on rows of different ages. Each is written once, when it is first asked for.
pub(super) struct Tests<'m> {
    model: &'m IntegerEnsemble<'m>,
    written: HashMap<(String, usize), Wire>,
}

impl<'m> Tests<'m> {
    pub fn new(model: &'m IntegerEnsemble<'m>) -> Self {
        Self { model, written: HashMap::new() }
    }

    pub fn outcome(&mut self, claims: &mut Claims, row: &Wire, number: usize) -> String {
        let (test, key) = (&self.model.tests[number], (row.to_string(), number));
        let feature = &self.model.features[test.feature];
        let write = || {
            let (input_type, low) = (feature.encoding.input_type, feature.first_bit);
            // Holds every key of the type, and one more, with a sign.
            let key_bits = input_type.bits() as usize + 2;
            let code = format!("{row}[{low} +: {}]", input_type.bits());
            let value = match input_type {
                InputType::Float => format!("{row}[{}] ? -{row}[{low} +: 31] : {row}[{low} +: 31]", low + 31),
                _ if input_type.is_signed() => format!("$signed({code})"),
                _ => code,
            };
            let key = claims.wire(format!("{row}_key{number}"), key_bits, value);
            let mut holds = match &test.condition {
                IntegerCondition::AtLeast(least) => {
                    format!("$signed({key}) >= $signed({})", constant(*least, key_bits))
                }
                IntegerCondition::OneOf(members) => {
                    let equalities =
                        members.iter().map(|&member| format!(", {key} == {}", constant(member, key_bits)));
                    format!("|{{1'b0{}}}", String::from_iter(equalities))
                }
            };
            if input_type == InputType::Float {
                let is_nan = format!("&{row}[{} +: 8] && |{row}[{low} +: 23]", low + 23);
                holds = format!("{is_nan} ? {} : {holds}", constant(test.if_missing, 1));
            }
            claims.wire(format!("{row}_test{number}"), 1, holds)
        };
        self.written.entry(key).or_insert_with(write).to_string()
    }
}
