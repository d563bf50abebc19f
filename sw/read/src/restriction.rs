//! The classes that a charset or an alphabet leaves to choose from.

use glyphwalk_data::symbols_of;
use glyphwalk_infer::Classifier;
use glyphwalk_model::{BLANK_CLASS, Model};

use crate::context::{Alphabet, Symbols};
use crate::{ReadError, ReadOptions};

/// A classifier among the allowed characters, and context's view of them. `None` if all are allowed.
pub(crate) fn restrict<'m>(
    model: &'m Model,
    options: &ReadOptions,
) -> Result<Option<(Classifier<'m>, Symbols)>, ReadError> {
    if options.charset.is_none() && options.alphabet.is_none() {
        return Ok(None);
    }
    let unsuitable = |cause: String| Err(ReadError::Unsuitable(cause));
    let known: Vec<char> = model.classes().iter().filter_map(|class| class.parse().ok()).collect();
    let mut allowed = options.charset.as_deref().map_or_else(|| known.clone(), symbols_of);
    if let Some(unknown) = allowed.iter().find(|symbol| !known.contains(symbol)) {
        return unsuitable(format!(
            "the charset has {:?}, which the model does not know",
            unknown.to_string()
        ));
    }
    if let Some(alphabet) = options.alphabet {
        if !allowed.iter().any(|&symbol| Alphabet::of(symbol) == Some(alphabet)) {
            let holder = if options.charset.is_some() { "charset" } else { "model" };
            return unsuitable(format!("the {holder} has no letter of the {alphabet} alphabet"));
        }
        allowed.retain(|&symbol| Alphabet::of(symbol).is_none_or(|own| own == alphabet));
    }

    let allows =
        |class: &str| class != BLANK_CLASS && class.parse().is_ok_and(|symbol| allowed.contains(&symbol));
    // The trees know a letter that both alphabets have under one of its two names.
    let is_twin = |class: &str| {
        class.parse().ok().and_then(Alphabet::twin_of).is_some_and(|twin| allowed.contains(&twin))
    };
    match Classifier::restricted(model, |class| allows(class) || is_twin(class)) {
        Some(classifier) => Ok(Some((classifier.with_runners_up(), Symbols::new(model.classes(), allows)))),
        None => unsuitable("the charset is empty".into()),
    }
}
