//! What is kept on request, and what gets a warning.

use glyphwalk_infer::Predictor;
use glyphwalk_model::ensemble::{Choice, Link, Precision, Sum};
use glyphwalk_model::{Inputs, Model, Split};
use glyphwalk_quantize::{Calibration, QuantizeOptions, Scales, quantize};
use rand::{Rng, SeedableRng};

use crate::{Random, boosted, bytes, classes, differing, leaf, model, options, totals, tree};

/// A regressor that counts the thresholds below each feature.
fn staircase(thresholds: &[Vec<f64>]) -> Model {
    let stump = |feature, threshold| {
        tree(vec![Split::above(feature, threshold, false)], vec![leaf(0, 0.0), leaf(0, 1.0)])
    };
    let trees =
        thresholds.iter().zip(0..).flat_map(|(own, feature)| own.iter().map(move |&own| stump(feature, own)));
    model(
        thresholds.len(),
        Precision::Double,
        trees.collect(),
        Sum::new(vec![0.0], Choice::Values, Link::Identity),
    )
}

fn evenly(first: f64, width: f64, count: u32) -> Vec<f64> {
    (0..count).map(|step| first + width * (f64::from(step) + 0.5) / f64::from(count)).collect()
}

fn named(model: &Model, names: [&str; 2]) -> Model {
    let mut forest = model.to_forest().unwrap();
    let Inputs::Features(features, _) = &mut forest.inputs else { panic!("it takes features") };
    features.iter_mut().zip(names).for_each(|(feature, name)| feature.name = name.into());
    Model::from_forest(forest).unwrap()
}

#[test]
fn a_threshold_is_the_float_models_probability() {
    let mut random = Random::seed_from_u64(1);
    let rows = bytes(&mut random, 4 * 3000);
    for choice in [Choice::SecondAbove(0.0), Choice::Highest] {
        let float = boosted(&mut random, 12, Sum::new(vec![0.0; 2], choice, Link::LogOdds));
        let chances = Predictor::new(&float).unwrap().scores(&rows).unwrap();
        for threshold in [0.2, 0.7] {
            let mut options = options("u8");
            options.threshold = Some(threshold);
            let quantized = quantize(&float, &options, None).unwrap().model;
            let due = Vec::from_iter(chances.chunks(2).map(|own| u16::from(own[1] > threshold)));
            assert!(differing(&due, &classes(&float, &rows)) > 2.0);
            assert_eq!(classes(&quantized, &rows), due);
            // It is in the integers that every back end takes.
            let integer = quantized.integer().unwrap();
            let class = |row: &[f64]| {
                integer.class_of(&integer.totals(&Vec::from_iter(row.iter().map(|&own| own as i64))))
            };
            assert_eq!(Vec::from_iter(rows.chunks(4).map(class)), due);

            options.max_loss = Some(3.0);
            let small =
                quantize(&float, &options, Some(&Calibration::new(rows[..4 * 300].into(), 4))).unwrap();
            assert!(differing(&classes(&small.model, &rows), &due) < 3.0, "{}", small.report);
        }
    }
}

#[test]
fn a_shift_is_a_whole_offset_and_a_power_of_two() {
    for (first, width) in [(91_457.3, 19_000.0), (-2.7, 5.1), (0.25, 0.5)] {
        let (float, values) = (staircase(&[evenly(first, width, 20)]), evenly(first, width, 1000));
        let mut options = options("u8");
        options.scales = Scales::Shift;
        let report = quantize(&float, &options, Some(&Calibration::new(values, 1))).unwrap().report;
        let (step, offset) = (report.features[0].step.unwrap(), report.features[0].offset.unwrap());
        assert!(offset.fract() == 0.0 && step.log2().fract() == 0.0 && step < width / 100.0, "{report}");
        assert!(report.calibration.unwrap().disagreement < 0.2);
    }
}

#[test]
fn a_retrained_model_is_made_like_the_earlier_one() {
    let mut random = Random::seed_from_u64(2);
    let mut row = |_| [random.random_range(0.0..1.0), random.random_range(500.0..900.0)];
    let rows = Vec::from_iter((0..600).map(&mut row));
    let swapped = Vec::from_iter(rows.iter().flat_map(|[a, b]| [*b, *a]));
    let first = named(&staircase(&[evenly(0.0, 1.0, 9), evenly(500.0, 400.0, 9)]), ["a", "b"]);
    let earlier = quantize(&first, &options("u10"), Some(&Calibration::new(rows.concat(), 2))).unwrap();
    let trees = staircase(&[evenly(550.0, 300.0, 30), evenly(0.1, 0.8, 5)]);
    let (retrained, mut options) = (named(&trees, ["b", "a"]), QuantizeOptions::new(Vec::new()));
    options.like = Some(earlier.model);
    for (max_loss, most_error) in [(None, 0.03), (Some(1.0), 1.5)] {
        options.max_loss = max_loss;
        let next = quantize(&retrained, &options, Some(&Calibration::new(swapped.clone(), 2))).unwrap();
        assert_eq!(format!("{:?}", next.report.features), format!("{:?}", earlier.report.features));
        assert_eq!(next.report.unit, earlier.report.unit);
        let pairs = totals(&next.model, &rows.concat()).into_iter().zip(totals(&retrained, &swapped));
        assert!(pairs.map(|(a, b)| (a - b).powi(2)).sum::<f64>() / 600.0 < most_error, "{}", next.report);
    }
    options.max_loss = None;
    let refusal = quantize(&named(&trees, ["b", "c"]), &options, None).unwrap_err().to_string();
    assert!(refusal.contains("it has no feature \"a\""), "{refusal}");
}

#[test]
fn fixed_point_that_is_too_coarse_gets_a_scale() {
    let float = staircase(&[evenly(0.0, 2e-5, 20), evenly(0.0, 100.0, 20)]);
    let rows = evenly(0.0, 2e-5, 500).into_iter().zip(evenly(0.0, 100.0, 500)).flat_map(|(a, b)| [a, b]);
    let done = quantize(&float, &options("q18.14"), Some(&Calibration::new(rows.collect(), 2))).unwrap();
    assert_eq!([0, 1].map(|feature| done.report.features[feature].step.is_some()), [true, false]);
    assert!(done.report.calibration.unwrap().disagreement < 1e-6);
    assert!(
        matches!(&done.warnings[..], [only] if only.contains("feature 0 are too fine")),
        "{:?}",
        done.warnings
    );
}

#[test]
fn doubles_that_floats_cannot_part_get_a_warning() {
    let warnings =
        |first| quantize(&staircase(&[evenly(first, 5000.0, 20)]), &options("f32"), None).unwrap().warnings;
    assert!(warnings(1.7e9)[0].contains("f32 cannot keep apart"));
    assert!(warnings(1.7e6).is_empty());
}

#[test]
fn a_large_loss_and_a_vanished_class_get_warnings_without_a_search() {
    let stump = |threshold, weight| {
        tree(vec![Split::above(0, threshold, false)], vec![leaf(1, 0.0), leaf(1, weight)])
    };
    let sum = Sum::new(vec![0.0, -10.5], Choice::SecondAbove(0.0), Link::LogOdds);
    let float = model(1, Precision::Single, vec![stump(100.0, 10.0), stump(250.0, 1.0)], sum);
    let (rows, mut options) = (Calibration::new((0..256).map(f64::from).collect(), 1), options("u8"));
    assert!(quantize(&float, &options, Some(&rows)).unwrap().warnings.is_empty());
    options.score_bits = Some(1);
    let done = quantize(&float, &options, Some(&rows)).unwrap();
    assert!(
        done.warnings[0].contains("loses 1.95 points")
            && done.warnings[1].contains("class \"1\" has vanished")
    );
    assert!(
        done.report.to_string().contains("class \"1\": 0.00% (was 100.00%) of 5 rows"),
        "{}",
        done.report
    );
}

#[test]
fn labels_that_the_model_does_not_predict_are_left_out() {
    let mut random = Random::seed_from_u64(3);
    let rows = bytes(&mut random, 4 * 2000);
    for choice in [Choice::Values, Choice::Highest] {
        let link = if choice == Choice::Values { Link::Identity } else { Link::LogOdds };
        let float = boosted(
            &mut random,
            6,
            Sum::new(vec![0.0; if choice == Choice::Values { 1 } else { 3 }], choice, link),
        );
        let other = (0..2000)
            .map(|row| if choice == Choice::Values { 1.7e9 + f64::from(row) } else { f64::from(row % 3) });
        let done = quantize(
            &float,
            &options("u8"),
            Some(&Calibration::new(rows.clone(), 4).with_targets(other.collect())),
        );
        let done = done.unwrap();
        assert!(
            done.warnings[0].contains("does not predict")
                && done.report.calibration.unwrap().accuracy.is_none()
        );
    }
}
