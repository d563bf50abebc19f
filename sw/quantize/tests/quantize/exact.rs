use glyphwalk_model::ensemble::{Choice, Encoding, InputType, Link, Precision, Sum};
use glyphwalk_model::{Model, Split};
use glyphwalk_quantize::{Calibration, quantize};
use rand::{Rng, SeedableRng};

use crate::{Random, boosted, bytes, classes, leaf, model, options, totals, tree};

/// A regressor whose value has a bit for each split.
fn one_bit_each(splits: Vec<Split>, precision: Precision) -> Model {
    let stump = |(split, bit): (Split, i32)| tree(vec![split], vec![leaf(0, 0.0), leaf(0, 2f64.powi(bit))]);
    let trees = splits.into_iter().zip(0..).map(stump).collect();
    model(1, precision, trees, Sum::new(vec![0.0], Choice::Values, Link::Identity))
}

#[test]
fn thresholds_and_sets_are_exact_around_each_value_of_every_type() {
    let mut random = Random::seed_from_u64(1);
    for name in ["u1", "u8", "u32", "i2", "i13", "i32", "q4.4", "uq0.8", "q8.24", "f32"].repeat(20) {
        let encoding = Encoding { input_type: name.parse().unwrap(), scaling: None };
        let (input_type, keys) = (encoding.input_type, encoding.input_type.keys());
        let value = |key: i64| encoding.decode(input_type.code_of(key.clamp(*keys.start(), *keys.end())));
        let precision = if random.random() { Precision::Single } else { Precision::Double };
        let mut near = vec![*keys.start(), *keys.end(), 0];
        near.extend((0..7).map(|_| random.random_range(keys.clone())));
        let split = |&key: &i64| match random.random_range(0..5) {
            0 => Split::one_of(0, vec![precision.round(value(key))], random.random()),
            1 => Split::above(0, value(key).next_down(), random.random()),
            2 => Split::above(0, f64::midpoint(value(key), value(key + 1)), random.random()),
            3 => Split::above(0, value(key) * 3.0 - 1.0, random.random()),
            _ => Split::above(0, value(key), random.random()),
        };
        let float = one_bit_each(near.iter().map(split).collect(), precision);
        let mut rows = Vec::from_iter(near.iter().flat_map(|key| key - 300..key + 300).map(value));
        rows.extend(if input_type == InputType::Float { vec![f64::NAN, -0.0] } else { Vec::new() });
        let quantized = quantize(&float, &options(name), None).unwrap().model;
        assert_eq!(totals(&quantized, &rows), totals(&float, &rows), "{name} {precision:?}");
    }
}

#[test]
fn by_default_labels_stay_and_scores_keep_five_digits() {
    let mut random = Random::seed_from_u64(2);
    let mut averaged = Sum::new(vec![0.3, -0.2, 0.0], Choice::Highest, Link::Shares);
    averaged.divisor = 30;
    let mut scaled = Sum::new(vec![0.0, 0.4], Choice::SecondAbove(0.7), Link::LogOdds);
    scaled.unit = 0.25;
    let regressor = Sum::new(vec![100.0, -3.0], Choice::Values, Link::Identity);
    for sum in [averaged, scaled, regressor, Sum::new(vec![0.5; 5], Choice::Highest, Link::LogOdds)] {
        let (float, rows) = (boosted(&mut random, 30, sum), bytes(&mut random, 8000));
        let quantized = quantize(&float, &options("u8"), None).unwrap().model;
        assert_eq!(classes(&quantized, &rows), classes(&float, &rows));
        for (own, exact) in totals(&quantized, &rows).into_iter().zip(totals(&float, &rows)) {
            assert!((own - exact).abs() < 5e-5, "{own} for {exact}");
        }
        let ranges = quantized.integer().unwrap().total_ranges();
        assert!(ranges.iter().all(|range| i32::try_from(range.start().abs().max(*range.end())).is_ok()));
    }
}

#[test]
fn scores_fill_the_bits_that_are_asked_for() {
    let float =
        boosted(&mut Random::seed_from_u64(3), 9, Sum::new(vec![0.0; 3], Choice::Highest, Link::LogOdds));
    for bits in [1, 3, 32] {
        let mut options = options("u8");
        options.score_bits = Some(bits);
        let quantized = quantize(&float, &options, None).unwrap();
        let leaves = quantized.model.integer().unwrap().leaves.concat().concat();
        assert!(leaves.iter().all(|score| score.1 > 0));
        assert_eq!(leaves.iter().map(|score| score.1).max(), Some((1 << bits) - 1));
        assert_eq!(quantized.report.score_bits, bits);
    }
}

#[test]
fn votes_take_one_bit_and_keep_their_ties() {
    let stump = |threshold| tree(vec![Split::above(0, threshold, false)], vec![leaf(1, 0.0), leaf(1, 1.0)]);
    let mut sum = Sum::new(vec![0.0; 2], Choice::SecondAbove(0.5), Link::Shares);
    sum.divisor = 6;
    let float = model(1, Precision::Single, [0.5, 1.5, 2.5, 3.5, 4.5, 5.5].map(stump).into(), sum);
    let quantized = quantize(&float, &options("u3"), None).unwrap();
    assert_eq!(quantized.report.score_bits, 1);
    assert_eq!(classes(&quantized.model, &[2.0, 3.0, 4.0]), [0, 0, 1]);
}

#[test]
fn a_scale_keeps_discrete_values_on_their_side_despite_an_outlier() {
    // As in XGBoost, each threshold lies just under a value of the data.
    let mut values = Vec::from_iter((0..12).map(|step| f64::from(step) * 0.013 - 0.05));
    values.push(1e6);
    let splits = values[1..].iter().map(|value| Split::above(0, value.next_down(), false)).collect();
    let float = one_bit_each(splits, Precision::Double);
    let usual = &values[..11];
    let rows = Calibration::new([&usual.repeat(10), &values[11..]].concat(), 1);
    for name in ["u6", "i6"] {
        let quantized = quantize(&float, &options(name), Some(&rows)).unwrap();
        assert!(quantized.report.features[0].step.is_some_and(|step| step < 0.013));
        assert_eq!(totals(&quantized.model, usual), totals(&float, usual));
    }
    assert!(quantize(&float, &options("u6"), None).unwrap().warnings[0].contains("calibration rows"));
}

#[test]
fn whole_numbers_are_only_shifted() {
    let float = one_bit_each(vec![Split::above(0, 1999.5, false)], Precision::Single);
    let rows = Calibration::new(vec![1990.0, 2020.0], 1);
    let report = quantize(&float, &options("u5"), Some(&rows)).unwrap().report;
    assert_eq!((report.features[0].step, report.features[0].offset), (Some(1.0), Some(1990.0)));
}

#[test]
fn what_cannot_work_is_refused_with_its_cause() {
    let float = one_bit_each(vec![Split::one_of(0, vec![3.0], false)], Precision::Single);
    let refusal = |model: &Model, types: &str, rows: Option<Calibration>| {
        quantize(model, &options(types), rows.as_ref()).unwrap_err().to_string()
    };
    let rows = |values: &[f64]| Calibration::new(values.into(), 1);
    let quantized = quantize(&float, &options("u4"), None).unwrap().model;
    for (got, wanted) in [
        (refusal(&float, "u4,u4", None), "2 input types for 1 features"),
        (refusal(&quantized, "u4", None), "quantized already"),
        (refusal(&Model::builtin(), "u4", None), "pixels"),
        (refusal(&float, "u4", Some(rows(&[1.0, 16.0]))), "row 1: feature 0: 16 does not fit u4"),
        (refusal(&float, "u4", Some(rows(&[f64::NAN]))), "missing"),
        (refusal(&float, "u4", Some(rows(&[]))), "no rows"),
        (refusal(&float, "u4", Some(Calibration::new(vec![1.0], 0))), "a row has 0 values"),
        (refusal(&float, "u4", Some(rows(&[1.0]).with_targets(vec![1.0, 2.0]))), "2 labels"),
        (refusal(&float, "u4", Some(rows(&[1.0]).with_labels(vec!["high".into()]))), "must be a number"),
    ] {
        assert!(got.contains(wanted), "{got}");
    }
}
