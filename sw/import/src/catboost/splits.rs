//! CatBoost's features, and its splits on them. It numbers its float and its categorical features apart.

use std::collections::HashMap;

use glyphwalk_data::CategoryCodes;
use glyphwalk_model::ensemble::{Condition, FeatureTest, FeatureTests, Precision};

use crate::ImportOptions;
use crate::converted::Converted;
use crate::document::Value;

pub(super) struct Splits {
    /// For each float feature: its place in a row, and whether NaN is above its borders.
    floats: HashMap<usize, (u32, bool)>,
    /// For each categorical feature and the hash of a word: the feature's place in a row, and the word's code.
    words: HashMap<(usize, u32), (u32, f64)>,
}

impl Splits {
    /// Also gives `forest` its features.
    pub(super) fn new(info: &Value, forest: &mut Converted, options: &ImportOptions) -> Result<Self, String> {
        let list = |key| info.optional(key, Value::list).map(Option::unwrap_or_default);
        if !list("text_features")?.is_empty() || !list("embedding_features")?.is_empty() {
            return Err(
                "its text or embedding features are not supported: train on numbers and categories".into()
            );
        }
        let (floats, categoricals) = (list("float_features")?, list("categorical_features")?);
        // `drop_unused_features` leaves the others their places in a row, and does not say how long that was.
        let named = options.features.as_ref().map_or(0, Vec::len);
        let mut names = vec![String::new(); named];
        let mut places = |feature: &Value| {
            let place = feature.get("flat_feature_index", Value::count)?;
            let name =
                ["feature_id", "feature_name"].map(|key| feature.get(key, Value::text).unwrap_or_default());
            if place >= FeatureTests::MAX_FEATURES {
                return Err(format!("feature {place} is beyond the limit of {}", FeatureTests::MAX_FEATURES));
            }
            names.resize(names.len().max(place + 1), String::new());
            names[place] = name.into_iter().find(|name| !name.is_empty()).unwrap_or_default().to_owned();
            Ok::<_, String>((feature.get("feature_index", Value::count)?, place as u32))
        };

        let mut splits = Self { floats: HashMap::new(), words: HashMap::new() };
        for feature in floats {
            let has_nans = feature.optional("has_nans", Value::number)?.is_some_and(|flag| flag != 0.0);
            let is_above =
                has_nans && feature.optional("nan_value_treatment", Value::text)? == Some("AsTrue");
            let (own, place) = places(feature)?;
            splits.floats.insert(own, (place, is_above));
        }
        // The words are there only if the training pool was given to `save_model`.
        let pair =
            |pair| Ok((hash(Value::get(pair, "hash", Value::number)?), pair.get("value", Value::text)?));
        let mut known =
            list("cat_features_hash")?.iter().map(pair).collect::<Result<HashMap<_, _>, String>>()?;
        // A word that many features share is kept for each, so its length is bounded.
        known.retain(|_, word| word.len() <= LONGEST_WORD);
        let mut categories = Vec::new();
        for feature in categoricals {
            let (own, place) = places(feature)?;
            let mut words = Vec::new();
            for hash in
                feature.optional("values", Value::numbers)?.unwrap_or_default().iter().copied().map(hash)
            {
                splits.words.insert((own, hash), (place, words.len() as f64));
                words.push(
                    known.get(&hash).map_or_else(|| CategoryCodes::hashed(hash), |&word| word.to_owned()),
                );
            }
            words.push(CategoryCodes::ANY_OTHER.into());
            categories.push((place as usize, words));
        }
        forest.set_features(names.len(), &names, options)?;
        categories.into_iter().for_each(|(place, words)| forest.features[place].categories = words);
        Ok(splits)
    }

    pub(super) fn test(&self, split: &Value) -> Result<FeatureTest, String> {
        match split.optional("split_type", Value::text)?.unwrap_or("FloatFeature") {
            "FloatFeature" => {
                let own = self.floats.get(&split.get("float_feature_index", Value::count)?);
                let &(feature, if_missing) = own.ok_or("a split reads a feature that does not exist")?;
                let border = Precision::Single.round(split.get("border", Value::number)?);
                Ok(FeatureTest { feature, condition: Condition::Above(border + 0.0), if_missing })
            }
            "OneHotFeature" => {
                let key =
                    (split.get("cat_feature_index", Value::count)?, hash(split.get("value", Value::number)?));
                let &(feature, code) =
                    self.words.get(&key).ok_or("a split names a category that does not exist")?;
                Ok(FeatureTest { feature, condition: Condition::OneOf(vec![code]), if_missing: false })
            }
            "OnlineCtr" => {
                Err("it splits on target statistics (CTRs) of categories, which are not supported: \
                                train with one_hot_max_size at least the number of categories"
                    .into())
            }
            other => Err(format!("a split of the kind {other:?} is not supported")),
        }
    }
}

/// In bytes. A longer word is known by its hash, which finds it just as well.
const LONGEST_WORD: usize = 256;

/// The file writes a hash with a sign in one place, and without in another.
fn hash(number: f64) -> u32 {
    number as i64 as u32
}
