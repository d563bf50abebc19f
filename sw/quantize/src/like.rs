//! What a retrained model keeps of an earlier quantized one, so that the same core and the same host can run it.

use glyphwalk_model::ensemble::{Encoding, Feature};
use glyphwalk_model::{Input, Inputs, Model, Split};

use crate::QuantizeError;

pub(crate) struct Like {
    /// The new float model, with its features in the earlier one's order.
    pub(crate) model: Model,
    /// For each of those features, its place in the rows that the new model was made for.
    pub(crate) order: Vec<usize>,
    pub(crate) encodings: Vec<Encoding>,
    pub(crate) unit: f64,
}

impl Like {
    pub(crate) fn new(model: &Model, earlier: &Model) -> Result<Self, QuantizeError> {
        Self::arrange(model, earlier).map_err(|cause| {
            QuantizeError::Options(format!("it cannot be made like the earlier model: {cause}"))
        })
    }

    fn arrange(model: &Model, earlier: &Model) -> Result<Self, String> {
        let (Input::Features(tests), Some(sum), true) =
            (earlier.input(), earlier.sum(), earlier.is_quantized())
        else {
            return Err("that one is not quantized".into());
        };
        let (wanted, mut forest) = (tests.describe(), model.to_forest().ok_or("it has no plain trees")?);
        let Inputs::Features(features, _) = &mut forest.inputs else { return Err("it takes pixels".into()) };
        if (earlier.is_regressor(), earlier.classes()) != (model.is_regressor(), model.classes()) {
            return Err(format!("it answers {:?}, and that one {:?}", model.classes(), earlier.classes()));
        }
        let order = order(features, &wanted)?;
        *features = order.iter().map(|&place| features[place].clone()).collect();
        if let Some((own, _)) =
            features.iter().zip(&wanted).find(|(own, old)| own.categories != old.categories)
        {
            return Err(format!("the categories of feature {:?} differ, and so would their codes", own.name));
        }
        let mut places = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&old, new)| places[old] = new);
        for node in forest.trees.iter_mut().flat_map(|tree| &mut tree.nodes) {
            if let Split::Feature(test) = &mut node.split {
                test.feature = places[test.feature as usize];
            }
        }
        let encodings = wanted.iter().filter_map(|feature| feature.encoding).collect();
        let model = Model::from_forest(forest).map_err(|error| error.to_string())?;
        Ok(Self { model, order, encodings, unit: sum.unit })
    }
}

/// For each wanted feature, the place of the one of its name. Where either model has no names, places are kept.
fn order(features: &[Feature], wanted: &[Feature]) -> Result<Vec<usize>, String> {
    if features.len() != wanted.len() {
        return Err(format!("it has {} features, and that one {}", features.len(), wanted.len()));
    }
    let has_names = |features: &[Feature]| features.iter().any(|feature| !feature.name.is_empty());
    let mut free = Vec::from_iter(0..features.len());
    if !has_names(features) || !has_names(wanted) {
        return Ok(free);
    }
    let take = |wanted: &Feature| {
        let found = free.iter().position(|&place| features[place].name == wanted.name);
        found.map(|found| free.remove(found)).ok_or_else(|| format!("it has no feature {:?}", wanted.name))
    };
    wanted.iter().map(take).collect()
}
