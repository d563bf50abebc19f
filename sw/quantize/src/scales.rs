//! Each feature's encoding: its type, and a scale if its values do not fit that as they are.

use glyphwalk_model::ensemble::{Condition, Encoding, InputType, Scaling};

use crate::source::Source;
use crate::{Calibration, QuantizeError};

/// The shares of a feature's thresholds that a scale may leave beyond each of its ends, so that one outlier does
/// not take most of the codes. They are a rough ladder, and the calibration rows choose among them.
const CLIPPED_SHARES: [f64; 6] = [0.0, 0.005, 0.02, 0.05, 0.1, 0.2];

pub(crate) fn choose(
    source: &Source,
    types: &[InputType],
    calibration: Option<&Calibration>,
) -> Result<Vec<Encoding>, QuantizeError> {
    let (given, features) = (types.len(), source.features.len());
    if given != 1 && given != features {
        return Err(QuantizeError::Options(format!(
            "there are {given} input types for {features} features: give one for all, or one for each"
        )));
    }
    // A program can build a type that has no name, such as one of 0 bits.
    types
        .iter()
        .try_for_each(|own| own.to_string().parse::<InputType>().map(drop))
        .map_err(QuantizeError::Options)?;
    let encode = |feature: usize| {
        let plain = Encoding { input_type: types[feature % given], scaling: None };
        let words = source.features[feature].categories.len();
        if words > 0 && plain.encode((words - 1) as f64).is_err() {
            let (name, input_type) = (source.name_of(feature), plain.input_type);
            return Err(QuantizeError::Options(format!(
                "{name} has {words} categories, too many for {input_type}"
            )));
        }
        calibration.map_or(Ok(plain), |rows| fit(source, feature, plain, rows))
    };
    (0..features).map(encode).collect()
}

fn fit(
    source: &Source,
    feature: usize,
    plain: Encoding,
    rows: &Calibration,
) -> Result<Encoding, QuantizeError> {
    let threshold =
        |condition: &Condition| if let Condition::Above(limit) = condition { Some(*limit) } else { None };
    let thresholds: Option<Vec<f64>> =
        source.tests_of(feature).iter().map(|test| threshold(&test.condition)).collect();
    let is_integer = matches!(plain.input_type, InputType::Unsigned(_) | InputType::Signed(_));
    let mut encoding = plain;
    if let Some(mut thresholds) =
        thresholds.filter(|_| is_integer && source.features[feature].categories.is_empty())
        && rows.column(feature).any(|value| !value.is_nan() && plain.encode(value).is_err())
    {
        let mut values = Vec::from_iter(rows.column(feature).filter(|value| value.is_finite()));
        values.sort_by(f64::total_cmp);
        // Libraries part missing values from the rest by a threshold at the end of the number line.
        thresholds.retain(|threshold| threshold.abs() < 1e38);
        encoding.scaling = Some(scale(plain.input_type, &values, &thresholds));
    }
    for (row, value) in rows.column(feature).enumerate() {
        encoding.encode(value).map_err(|cause| {
            let is_clear = encoding.scaling.is_some() || !is_integer || value.is_nan();
            let hint = if is_clear { "" } else { "; it is tested for equality, so it cannot be scaled" };
            QuantizeError::Calibration(format!(
                "{}: {}: {cause}{hint}",
                rows.name_of(row),
                source.name_of(feature)
            ))
        })?;
    }
    Ok(encoding)
}

/// The scale under which the fewest calibration values cross a threshold. Both lists are in rising order.
fn scale(input_type: InputType, values: &[f64], thresholds: &[f64]) -> Scaling {
    let (first_code, last_code) = (*input_type.codes().start() as f64, *input_type.codes().end() as f64);
    let steps = last_code - first_code;
    let starting_at = |least: f64, step: f64| Scaling { step, offset: least - step * first_code };
    let (least, most) = (values.first().copied().unwrap_or(0.0), values.last().copied().unwrap_or(0.0));
    let (low, high) =
        (thresholds.first().map_or(least, |own| *own), thresholds.last().map_or(most, |own| *own));
    // Whole numbers that only need shifting, such as years, lose nothing.
    let (floor, ceiling) = (least.min(low.floor()), most.max(high.floor() + 1.0));
    if values.iter().all(|value| value.fract() == 0.0) && ceiling - floor <= steps {
        return starting_at(floor, 1.0);
    }
    // Values beyond the outermost thresholds need one code on each side, so those thresholds fall between codes.
    let between = |low: f64, high: f64| {
        let width = if high > low { high - low } else { (most - least).max(low.abs()).max(f64::EPSILON) };
        let step = width / (steps - 1.0).max(1.0);
        starting_at(if steps > 1.0 { low } else { f64::midpoint(low, high) } - step / 2.0, step)
    };
    if thresholds.is_empty() {
        return between(least, most);
    }
    let crossings = |scaling: &Scaling| -> usize {
        let encoding = Encoding { input_type, scaling: Some(*scaling) };
        let crossing = |&threshold: &f64| {
            let (code, rank) =
                (encoding.tested(threshold), values.partition_point(|&value| value <= threshold));
            let start = values.partition_point(|&value| encoding.tested(value) < code);
            let end = values.partition_point(|&value| encoding.tested(value) <= code);
            rank.abs_diff(start).min(rank.abs_diff(end))
        };
        thresholds.iter().map(crossing).sum()
    };
    let clipped = CLIPPED_SHARES.map(|share| (share * thresholds.len() as f64) as usize);
    let ends = clipped.iter().flat_map(|&low| clipped.map(|high| (low, thresholds.len() - 1 - high)));
    let scalings = ends.map(|(low, high)| between(thresholds[low], thresholds[high]));
    scalings.min_by_key(crossings).unwrap_or_else(|| between(low, high))
}
