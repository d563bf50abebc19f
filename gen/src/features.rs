//! How a host makes a quantized model's codes, which every model that a built core runs must agree on.

use glyphwalk_model::ensemble::{Encoding, InputType};
use glyphwalk_model::{Input, Model};
use serde::{Deserialize, Serialize};

/// A feature's value is about `offset + step * code`. A float's code is its bits.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Feature {
    name: String,
    #[serde(rename = "type")]
    pub input_type: String,
    first_bit: usize,
    bits: u32,
    step: f64,
    offset: f64,
    /// The word of each code, if it is a category in words. Earlier releases did not record them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    categories: Vec<String>,
}

impl Feature {
    /// None for a model that is not quantized.
    pub fn all_of(model: &Model) -> Vec<Self> {
        let (Some(integer), Input::Features(tests)) = (model.integer(), model.input()) else {
            return Vec::new();
        };
        let describe = |(index, feature): (usize, &glyphwalk_model::ensemble::IntegerFeature)| {
            let (input_type, (step, offset)) = (feature.encoding.input_type, scale_of(feature.encoding));
            let (name, first_bit, bits) = (feature.name.clone(), feature.first_bit, input_type.bits());
            let categories = tests.categories(index).to_vec();
            Self { name, input_type: input_type.to_string(), first_bit, bits, step, offset, categories }
        };
        integer.features.iter().enumerate().map(describe).collect()
    }

    /// The first way in which a model's codes mean something else than a core's.
    pub fn difference(model: &[Self], core: &[Self]) -> Option<String> {
        let pairs = || model.iter().zip(core).enumerate();
        if let Some((index, (own, built))) = pairs().find(|(_, (own, built))| own.name != built.name) {
            let moved = core.iter().position(|other| other.name == own.name);
            let moved =
                moved.map_or(String::new(), |place| format!(", with {:?} as feature {place}", own.name));
            return Some(format!(
                "its feature {index} is {:?}, and the core's is {:?}{moved}",
                own.name, built.name
            ));
        }
        pairs().find_map(|(index, (own, built))| {
            let name = if own.name.is_empty() { index.to_string() } else { format!("{:?}", own.name) };
            let scale = |Self { step, offset, .. }: &Self| format!("a step of {step} from {offset}");
            if !is_same(own.step, built.step) || !is_same(own.offset, built.offset) {
                return Some(format!(
                    "the scale of its feature {name} is {}, and the core's is {}",
                    scale(own),
                    scale(built)
                ));
            }
            let code = (0..built.categories.len())
                .find(|&code| own.categories.get(code) != built.categories.get(code))?;
            Some(format!(
                "in its feature {name}, code {code} is not {:?} as in the core",
                built.categories[code]
            ))
        })
    }

    /// All that [`Feature::difference`] compares, for a checksum. A later model may add categories, so those are left out.
    pub fn words(&self) -> impl Iterator<Item = u64> {
        let text = self.name.bytes().chain([0]).chain(self.input_type.bytes()).map(u64::from);
        text.chain([self.step.to_bits(), (self.offset + 0.0).to_bits()])
    }
}

/// Whether a number is the one that a manifest holds. The JSON reader may be out in the last place or two.
pub(crate) fn is_same(number: f64, stored: f64) -> bool {
    (number - stored).abs() <= 4.0 * f64::EPSILON * number.abs()
}

/// What one code is worth, and the value of code 0.
pub(crate) fn scale_of(encoding: Encoding) -> (f64, f64) {
    match encoding.scaling {
        Some(scaling) => (scaling.step, scaling.offset),
        None if encoding.input_type == InputType::Float => (1.0, 0.0),
        None => (encoding.decode(1), 0.0),
    }
}
