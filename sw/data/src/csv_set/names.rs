//! What the names in a table's header say.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

/// The likeliest first.
const LABELS: [&str; 9] =
    ["label", "labels", "class", "target", "digit", "category", "species", "character", "y"];
const PREDICTIONS: [&str; 6] = ["prediction", "predictions", "predicted", "expected", "pred", "y_pred"];
/// What pandas calls a data frame's index.
const INDEX_ALONE: [&str; 2] = ["", "unnamed: 0"];

fn is_among(name: &str, known: &[&str]) -> bool {
    known.iter().any(|known| name.eq_ignore_ascii_case(known))
}

pub(super) fn is_label_name(name: &str) -> bool {
    is_among(name, &LABELS) || is_among(name, &PREDICTIONS)
}

/// The names of a column of labels, the likeliest first.
pub(super) fn label_names(predictions_first: bool) -> impl Iterator<Item = &'static str> {
    PREDICTIONS.into_iter().filter(move |_| predictions_first).chain(LABELS).chain(PREDICTIONS)
}

/// Whether a column of this name may hold row numbers.
pub(super) fn may_be_index(name: &str) -> bool {
    is_surely_index(name) || is_among(name, &["id", "index"])
}

pub(super) fn is_surely_index(name: &str) -> bool {
    is_among(name, &INDEX_ALONE)
}

/// The column of each wanted name: the first that is spelled so, or else the first that is nearly.
/// An empty name has none.
pub(super) fn find_all(wanted: &[String], header: &[String]) -> Vec<Option<usize>> {
    // Libraries respell names: `petal width (cm)` becomes `petal_width_(cm)` or `petal_width__cm_`, and `400`
    // becomes `400.0`.
    let keys: [fn(&str) -> String; 3] = [
        str::to_owned,
        |name| name.replace(' ', "_"),
        |name| match name.replace(',', ".").parse::<f64>() {
            Ok(number) => number.to_string(),
            Err(_) => name.to_lowercase().nfc().filter(|symbol| symbol.is_alphanumeric()).collect(),
        },
    ];
    let places = keys.map(|key| {
        HashMap::<_, _>::from_iter(header.iter().map(|name| key(name)).zip(0..header.len()).rev())
    });
    let find = |name: &String| {
        let mut keys = keys.iter().map(|key| key(name)).zip(&places).filter(|(key, _)| !key.is_empty());
        keys.find_map(|(key, places)| places.get(&key).copied())
    };
    wanted.iter().map(find).collect()
}
