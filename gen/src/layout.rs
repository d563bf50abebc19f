//! A sample as it lies in a CPU's memory. The bus wrappers take the same words, so no driver packs bits.

use glyphwalk_model::ensemble::{FeatureTests, InputType, Precision};
use glyphwalk_model::{Input, Model};

/// An array of `count` elements of one C type: features, or the words of a frame.
pub(crate) struct Layout {
    pub element: &'static str,
    pub element_bits: usize,
    pub count: usize,
}

impl Layout {
    pub fn of(model: &Model) -> Self {
        let Input::Features(tests) = model.input() else {
            return Self { element: "uint32_t", element_bits: 32, count: model.frame().bits().div_ceil(32) };
        };
        let count = tests.features();
        let types =
            Vec::from_iter((0..count).filter_map(|feature| Some(tests.encoding(feature)?.input_type)));
        let (element, element_bits) = match tests.precision() {
            Precision::Double if types.is_empty() => ("double", 64),
            _ if types.iter().all(|&kind| kind == InputType::Float) => ("float", 32),
            _ => {
                let ends = || types.iter().flat_map(|kind| [*kind.codes().start(), *kind.codes().end()]);
                integer_type(ends().min().unwrap_or(0), ends().max().unwrap_or(0))
            }
        };
        Self { element, element_bits, count }
    }

    /// The 32-bit words that the array takes.
    pub fn words(&self) -> usize {
        (self.count * self.element_bits).div_ceil(32)
    }

    /// A row's words on a little-endian CPU.
    pub fn words_of(&self, tests: &FeatureTests, row: &[f64]) -> Result<Vec<u32>, String> {
        let elements = match (tests.encoding(0), tests.precision()) {
            (Some(_), _) => tests.encode(row)?,
            (None, Precision::Single) => row.iter().map(|&value| (value as f32).to_bits().into()).collect(),
            (None, Precision::Double) => row.iter().map(|value| value.to_bits() as i64).collect(),
        };
        let bytes =
            elements.iter().flat_map(|element| element.to_le_bytes().into_iter().take(self.element_bits / 8));
        let mut bytes = Vec::from_iter(bytes);
        bytes.resize(4 * self.words(), 0);
        Ok(bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect())
    }
}

/// The smallest C type that holds these values, and its bits.
pub(crate) fn integer_type(least: i64, most: i64) -> (&'static str, usize) {
    let unsigned = [("uint8_t", 8), ("uint16_t", 16), ("uint32_t", 32)].map(|kind| (kind, 0, 1i64 << kind.1));
    let signed = [("int8_t", 8), ("int16_t", 16), ("int32_t", 32)];
    let signed = signed.map(|kind| (kind, -1i64 << (kind.1 - 1), 1 << (kind.1 - 1)));
    let fitting = unsigned.into_iter().chain(signed).find(|&(_, start, end)| start <= least && most < end);
    fitting.map_or(("int64_t", 64), |(kind, ..)| kind)
}
