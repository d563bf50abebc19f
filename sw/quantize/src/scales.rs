//! Each feature's encoding: its type, and a scale if its values do not fit that as they are.

use glyphwalk_model::ensemble::{Condition, Encoding, InputType, Scaling};

use crate::calibration::Sample;
use crate::like::Like;
use crate::source::Source;
use crate::{QuantizeError, QuantizeOptions, Scales};

/// The shares of a feature's thresholds that a scale may leave beyond each of its ends, so that one outlier does
/// not take most of the codes. They are a rough ladder, and the calibration rows choose among them.
const CLIPPED_SHARES: [f64; 6] = [0.0, 0.005, 0.02, 0.05, 0.1, 0.2];
/// Fixed point is too coarse for a feature if rounding takes this share of the values across an average threshold,
/// as it does where they have about 25 codes.
const MOST_CROSSING: f64 = 0.01;

pub(crate) fn choose(
    source: &Source,
    options: &QuantizeOptions,
    like: Option<&Like>,
    calibration: Option<&Sample>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Encoding>, QuantizeError> {
    let (types, features) = (&options.input_types, source.features.len());
    if let Some(like) = like.filter(|_| types.is_empty()) {
        return check_kept(source, options, like);
    }
    let plain = plain(types, features).map_err(QuantizeError::Options)?;
    if let Some(like) = like {
        return check_kept(source, options, like);
    }
    let encode = |feature: usize| {
        let plain = plain[feature];
        let words = source.features[feature].categories.len();
        if words > 0 && plain.encode((words - 1) as f64).is_err() {
            let (name, input_type) = (source.name_of(feature), plain.input_type);
            return Err(QuantizeError::Options(format!(
                "{name} has {words} categories, too many for {input_type}"
            )));
        }
        let scaling = calibration.and_then(|rows| needed_scale(source, feature, plain, rows, options.scales));
        Ok(Encoding { scaling, ..plain })
    };
    let encodings: Vec<Encoding> = (0..features).map(encode).collect::<Result<_, _>>()?;
    let is_scaled_fixed =
        |own: &Encoding| own.scaling.is_some() && matches!(own.input_type, InputType::Fixed { .. });
    let scaled = Vec::from_iter((0..features).filter(|&feature| is_scaled_fixed(&encodings[feature])));
    if let Some(&first) = scaled.first() {
        warnings.push(format!(
            "the values of {} are too fine or too large for {}, so the core takes them scaled, as the report says",
            source.names_of(&scaled),
            encodings[first].input_type
        ));
    }
    Ok(encodings)
}

/// Each feature's type, without a scale.
pub(crate) fn plain(types: &[InputType], features: usize) -> Result<Vec<Encoding>, String> {
    if types.len() != 1 && types.len() != features {
        return Err(format!(
            "there are {} input types for {features} features: give one for all, or one for each",
            types.len()
        ));
    }
    // A program can build a type that has no name, such as one of 0 bits.
    types.iter().try_for_each(|own| own.to_string().parse::<InputType>().map(drop))?;
    Ok(types
        .iter()
        .cycle()
        .take(features)
        .map(|&input_type| Encoding { input_type, scaling: None })
        .collect())
}

/// The earlier model's encodings, unless the options ask for others.
fn check_kept(
    source: &Source,
    options: &QuantizeOptions,
    like: &Like,
) -> Result<Vec<Encoding>, QuantizeError> {
    let is_shift = |Scaling { step, offset }| offset.fract() == 0.0 && step == step.log2().round().exp2();
    for (feature, kept) in like.encodings.iter().enumerate() {
        let asked = options.input_types.iter().cycle().nth(like.order[feature]);
        let difference = match asked.filter(|&&asked| asked != kept.input_type) {
            Some(asked) => format!("as {}, and not as {asked}", kept.input_type),
            None if options.scales == Scales::Shift && !kept.scaling.is_none_or(is_shift) => {
                "by a scale that is no shift".into()
            }
            None => continue,
        };
        return Err(QuantizeError::Options(format!(
            "the earlier model takes {} {difference}",
            source.name_of(feature)
        )));
    }
    Ok(like.encodings.clone())
}

fn needed_scale(
    source: &Source,
    feature: usize,
    plain: Encoding,
    rows: &Sample,
    kind: Scales,
) -> Option<Scaling> {
    let input_type = plain.input_type;
    let fits = rows.rows.column(feature).all(|value| value.is_nan() || plain.encode(value).is_ok());
    if input_type == InputType::Float
        || !source.is_ordered(feature)
        || fits && !matches!(input_type, InputType::Fixed { .. })
    {
        return None;
    }
    let mut values = Vec::from_iter(rows.rows.column(feature).filter(|value| value.is_finite()));
    values.sort_by(f64::total_cmp);
    // Libraries part missing values from the rest by a threshold at the end of the number line.
    let thresholds = source.tests_of(feature).iter().filter_map(|test| match test.condition {
        Condition::Above(threshold) if threshold.abs() < 1e38 => Some(threshold),
        _ => None,
    });
    let own = Values { input_type, values, thresholds: thresholds.collect() };
    let before = own.crossings(None);
    if fits && before as f64 <= MOST_CROSSING * (own.values.len() * own.thresholds.len()) as f64 {
        return None;
    }
    Some(own.scale(kind)).filter(|&scale| !fits || 2 * own.crossings(Some(scale)) < before)
}

/// A feature's calibration values and its thresholds, both in rising order.
struct Values {
    input_type: InputType,
    values: Vec<f64>,
    thresholds: Vec<f64>,
}

impl Values {
    /// The times that a value's code lies on the other side of a threshold than the value.
    fn crossings(&self, scaling: Option<Scaling>) -> usize {
        let (encoding, values) = (Encoding { input_type: self.input_type, scaling }, &self.values);
        let crossing = |&threshold: &f64| {
            let (code, rank) =
                (encoding.tested(threshold), values.partition_point(|&value| value <= threshold));
            let start = values.partition_point(|&value| encoding.tested(value) < code);
            let end = values.partition_point(|&value| encoding.tested(value) <= code);
            let [low, high] = [rank.abs_diff(start), rank.abs_diff(end)];
            // Without a scale, a code stands for its own value, whichever side most of its values are on.
            match scaling {
                Some(_) => low.min(high),
                None if encoding.decode(code as i64) > threshold => low,
                None => high,
            }
        };
        self.thresholds.iter().map(crossing).sum()
    }

    /// The scale of this kind under which the fewest values cross a threshold.
    fn scale(&self, kind: Scales) -> Scaling {
        let Self { input_type, values, thresholds } = self;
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
        let between = |(low, high): (f64, f64)| {
            let width = if high > low { high - low } else { (most - least).max(low.abs()).max(f64::EPSILON) };
            let step = width / (steps - 1.0).max(1.0);
            starting_at(if steps > 1.0 { low } else { f64::midpoint(low, high) } - step / 2.0, step)
        };
        let clipped = CLIPPED_SHARES.map(|share| (share * thresholds.len() as f64) as usize);
        let ends = clipped.iter().flat_map(|&low| clipped.map(|high| (low, high)));
        let ends = ends.map(|(low, high)| match thresholds.len() {
            0 => (least, most),
            count => (thresholds[low], thresholds[count - 1 - high]),
        });
        let of_kind = |free: Scaling| match kind {
            Scales::Any => vec![free],
            Scales::Shift => shifts_near(free, first_code, last_code),
        };
        let scalings = ends.map(between).flat_map(of_kind);
        scalings.min_by_key(|&scaling| self.crossings(Some(scaling))).expect("the ladder has rungs")
    }
}

/// Scales of a whole offset and a power of two whose codes cover about what those of `free` do.
fn shifts_near(free: Scaling, first_code: f64, last_code: f64) -> Vec<Scaling> {
    let [low, high] = [first_code, last_code].map(|code| free.offset + free.step * code);
    let covering = |step: f64| Scaling { step, offset: (low - step * first_code).floor() };
    let mut steps = vec![free.step.log2().floor().exp2()];
    // A whole offset can lie far below a narrow range, and the step must then be longer.
    while let Some(&step) = steps.last().filter(|&&step| covering(step).offset + step * last_code < high) {
        steps.push(2.0 * step);
    }
    let both = |step: f64| [covering(step), Scaling { step, offset: covering(step).offset + 1.0 }];
    steps.into_iter().rev().flat_map(both).collect()
}
