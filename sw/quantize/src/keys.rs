//! Values as the integers that tests compare: see [`InputType::key`].

use glyphwalk_model::ensemble::InputType;

/// The number that a quantized model's tests compare, for a key: the code, or the float itself.
pub(crate) fn tested_value(input_type: InputType, key: i64) -> f64 {
    match input_type {
        InputType::Float => f32::from_bits(input_type.code_of(key) as u32).into(),
        _ => key as f64,
    }
}

/// The first key of a type that is not `is_low`, or one more than the last. The low keys must come first.
pub(crate) fn first_key(input_type: InputType, is_low: impl Fn(i64) -> bool) -> i64 {
    let (mut low, mut high) = (*input_type.keys().start(), input_type.keys().end() + 1);
    while low < high {
        let middle = low + (high - low) / 2;
        if is_low(middle) { low = middle + 1 } else { high = middle }
    }
    low
}
