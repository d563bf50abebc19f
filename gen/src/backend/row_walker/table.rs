//! A laid-out model as the words of a core's three memories.

use glyphwalk_hdl::{Field, RowSizes};
use glyphwalk_model::Model;
use glyphwalk_model::ensemble::{InputType, IntegerEnsemble};

use super::layout::{Comparison, Layout, LeafWord, Node};
use crate::Error;
use crate::table::{TableFormat, TableImage};

/// A model's table for a core that exists.
pub(crate) fn pack(model: &Model, sizes: &RowSizes) -> Result<TableImage, Error> {
    let integer = model.integer().ok_or_else(|| Error::mismatch("it is not quantized"))?;
    let layout = Layout::new(&integer);
    super::sizes::check_room(&integer, &layout, sizes)?;
    Ok(encode(&integer, &layout, sizes))
}

pub(super) fn encode(model: &IntegerEnsemble<'_>, layout: &Layout, sizes: &RowSizes) -> TableImage {
    let mut words = Vec::from_iter(layout.nodes.iter().map(|node| node_word(model, node, sizes)));
    words.resize(sizes.nodes, 0);
    words.extend(layout.leaves().map(|word| leaf_word(word, sizes)));
    words.resize(sizes.nodes + sizes.leaves, 0);
    words.extend(layout.roots.iter().map(|&root| root as u64));
    words.resize(sizes.nodes + sizes.leaves + sizes.trees, 0);
    let rule = (layout.roots.len() as u32 - 1) | (model.base.len() as u32 - 1) << 16;
    TableFormat::RowWalker(*sizes).image(words, rule)
}

fn node_word(model: &IntegerEnsemble<'_>, node: &Node, sizes: &RowSizes) -> u64 {
    let fields = sizes.split_fields();
    let children = put(fields.no_is_leaf, node.no_is_leaf.into())
        | put(fields.yes_is_leaf, node.yes_is_leaf.into())
        | put(fields.link, node.link as u64);
    // With a threshold of 0 and no flags, every key passes.
    let Some(Comparison { feature, least, if_missing }) = node.comparison else { return children };
    let (first_bit, input_type) =
        (model.features[feature].first_bit, model.features[feature].encoding.input_type);
    let bits = input_type.bits() as usize;
    children
        | put(fields.threshold, unsigned_key(input_type, least) << (sizes.key_bits - bits))
        | put(fields.position, ((first_bit + bits) / sizes.alignment - 1) as u64)
        | put(fields.is_signed, input_type.is_signed().into())
        | put(fields.is_float, (input_type == InputType::Float).into())
        | put(fields.if_missing, if_missing.into())
}

/// The least number that the core's comparator sees for a code with this key.
fn unsigned_key(input_type: InputType, key: i64) -> u64 {
    (match input_type {
        // The core sees -0 just below +0, and both have the key 0.
        InputType::Float => key + (1 << 31) - i64::from(key <= 0),
        _ => key - input_type.keys().start(),
    }) as u64
}

fn leaf_word(LeafWord { total, value, more }: LeafWord, sizes: &RowSizes) -> u64 {
    let fields = sizes.leaf_fields();
    put(fields.value, value as u64) | put(fields.total, total as u64) | put(fields.more, more.into())
}

fn put(field: Field, value: u64) -> u64 {
    if field.bits == 0 { 0 } else { (value & u64::MAX >> (64 - field.bits)) << field.at }
}
