//! A data frame's categories, which XGBoost saves from version 3.1 on.

use crate::categories::Categories;
use crate::converted::Converted;
use crate::document::{Value, index};

/// XGBoost's number for each wide unsigned type, and its bits. UBJSON has no such types, so their values are saved
/// as signed ones.
const UNSIGNED: [(usize, u32); 3] = [(12, 16), (14, 32), (16, 64)];

pub(super) fn read(forest: &mut Converted, model: &Value, version: &[f64]) -> Result<(), String> {
    let columns = model.find("cats").map(|cats| cats.get("enc", Value::list)).transpose()?;
    for (feature, column) in columns.unwrap_or_default().iter().enumerate() {
        let list = list_of(column, version).map_err(|cause| format!("feature {feature}: {cause}"))?;
        forest.lists.extend((!list.words.is_empty()).then_some((feature, list)));
    }
    let mut lost = forest.tested_as_categories();
    lost.retain(|feature| !forest.lists.contains_key(feature));
    let cause = match columns {
        None => "XGBoost before 3.1 does not save categories",
        Some(_) => "it has no categories, which XGBoost drops with save_best and with any slice of a model",
    };
    forest.lost_lists = (lost, cause);
    Ok(())
}

fn list_of(column: &Value, version: &[f64]) -> Result<Categories, String> {
    let values = column.get("values", Value::numbers)?;
    let Some(offsets) = column.optional("offsets", Value::numbers)? else {
        let kind = column.optional("type", Value::count)?;
        let bits = UNSIGNED.iter().find(|(own, _)| Some(*own) == kind).map(|(_, bits)| bits);
        let unsigned = |word: String| match (word.parse::<i128>(), bits) {
            (Ok(value), Some(bits)) => value.rem_euclid(1 << bits).to_string(),
            _ => word,
        };
        let words = column.get("values", Value::labels)?.into_iter().map(unsigned).collect();
        return Ok(Categories { words, are_numbers: true });
    };
    // Those versions count a word's characters where they should count its bytes.
    if version < &[3.0, 4.0][..] && values.iter().any(|byte| !(0.0..128.0).contains(byte)) {
        return Err("it has categories that are not ASCII, which XGBoost 3.1 to 3.3 save cut short: \
                    train with a later XGBoost, or on codes"
            .into());
    }
    Ok(Categories { words: words(offsets, values).ok_or("its categories are damaged")?, are_numbers: false })
}

/// Words as Arrow holds them: signed bytes of UTF-8, and where each word starts.
fn words(offsets: &[f64], bytes: &[f64]) -> Option<Vec<String>> {
    let bytes = Vec::from_iter(bytes.iter().map(|&byte| byte as i16 as u8));
    let word =
        |ends: &[f64]| Some(str::from_utf8(bytes.get(index(ends[0])?..index(ends[1])?)?).ok()?.to_owned());
    offsets.is_sorted().then(|| offsets.windows(2).map(word).collect())?
}
