use glyphwalk_model::ensemble::{Choice, Link, Precision, Sum};
use glyphwalk_model::{Model, Split};
use glyphwalk_quantize::{
    Calibration, Method, Metric, QuantizeOptions, Quantized, quantize, quantize_with_progress,
};
use rand::{Rng, SeedableRng};

use crate::{
    Random, boosted, bytes, classes, differing, labelled, leaf, model, noisy_rows, options, smooth, totals,
    tree,
};

fn within(max_loss: f64, types: &str) -> QuantizeOptions {
    let mut options = options(types);
    options.max_loss = Some(max_loss);
    options
}

/// How many times fewer LUTs it takes than the exact model.
fn saving(float: &Model, types: &str, small: &Quantized) -> f64 {
    let exact = quantize(float, &options(types), None).unwrap();
    exact.report.estimated_luts as f64 / small.report.estimated_luts as f64
}

fn method(quantized: &Quantized) -> Option<Method> {
    quantized.report.search.as_ref()?.chosen.map(|point| point.method)
}

/// Searches on rows of which a tenth have a random label. Checks the loss on new rows.
fn search_noisy_labels(float: &Model, max_loss: f64, random: &mut Random) -> (Quantized, Calibration) {
    let rows = labelled(&noisy_rows(float, 2000, random));
    let (new_rows, new_labels) = noisy_rows(float, 20_000, random);
    let mut lines = 0;
    let small =
        quantize_with_progress(float, &within(max_loss, "u8"), Some(&rows), &mut |_| lines += 1).unwrap();
    let error = |model| differing(&classes(model, &new_rows), &new_labels);
    let loss = error(&small.model) - error(float);
    assert!((1.0..max_loss).contains(&loss), "{loss}\n{}", small.report);
    let search = small.report.search.as_ref().unwrap();
    assert!(!search.training_rows && lines > search.points.len());
    (small, rows)
}

#[test]
fn smooth_boundaries_are_met_by_tables_and_the_seed_repeats_them() {
    let float = smooth();
    let (small, rows) = search_noisy_labels(&float, 10.0, &mut Random::seed_from_u64(4));
    // The budget alone would allow ten times. Keeping nine tenths of each class is what binds.
    assert!(saving(&float, "u8", &small) > 5.5 && method(&small) == Some(Method::Tables), "{}", small.report);
    assert_eq!(quantize(&float, &within(10.0, "u8"), Some(&rows)).unwrap().model, small.model);
}

#[test]
fn sharp_boundaries_are_met_by_pruning() {
    let mut random = Random::seed_from_u64(4);
    let float = boosted(&mut random, 12, Sum::new(vec![0.0; 3], Choice::Highest, Link::LogOdds));
    let (small, _) = search_noisy_labels(&float, 6.0, &mut random);
    assert!(
        saving(&float, "u8", &small) > 2.0 && method(&small) == Some(Method::Pruning),
        "{}",
        small.report
    );
}

#[test]
fn a_tight_budget_without_labels_is_met_by_pruning() {
    let mut random = Random::seed_from_u64(5);
    let float = boosted(&mut random, 16, Sum::new(vec![0.0; 2], Choice::Highest, Link::LogOdds));
    let (rows, new_rows) = (bytes(&mut random, 4 * 2000), bytes(&mut random, 4 * 20_000));
    let mut options = within(1.0, "u8");
    options.score_bits = Some(7);
    let small = quantize(&float, &options, Some(&Calibration::new(rows, 4))).unwrap();
    let loss = differing(&classes(&small.model, &new_rows), &classes(&float, &new_rows));
    assert!((0.1..1.0).contains(&loss), "{loss}");
    assert!(
        saving(&float, "u8", &small) > 1.9 && method(&small) == Some(Method::Pruning),
        "{}",
        small.report
    );
    assert!(small.report.score_bits <= 7);
}

#[test]
fn a_regressor_of_floats_keeps_its_categories_and_missing_values() {
    let stump = |split, weight| tree(vec![split], vec![leaf(0, 0.0), leaf(0, weight)]);
    let mut trees =
        Vec::from_iter((-20..20).map(|step| stump(Split::above(0, f64::from(step) / 21.0, false), 0.1)));
    trees.push(stump(Split::above(0, f64::INFINITY, true), 3.0));
    trees.push(stump(Split::one_of(1, vec![1.0, 4.0], false), -2.0));
    let float = model(2, Precision::Single, trees, Sum::new(vec![500.0], Choice::Values, Link::Identity));
    let mut random = Random::seed_from_u64(6);
    let mut row = |_| {
        let value = if random.random_bool(0.1) { f64::NAN } else { random.random_range(-1.0..1.0) };
        [value, random.random_range(0..6).into()]
    };
    let [rows, new_rows] = [1000, 10_000].map(|count| Vec::from_iter((0..count).flat_map(&mut row)));
    let small = quantize(&float, &within(1.0, "f32,u3"), Some(&Calibration::new(rows, 2))).unwrap();
    let (wanted, got) = (totals(&float, &new_rows), totals(&small.model, &new_rows));
    let mean = wanted.iter().sum::<f64>() / wanted.len() as f64;
    let squares =
        |values: &[f64]| wanted.iter().zip(values.iter().cycle()).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
    let loss = 100.0 * squares(&got) / squares(&[mean]);
    assert!((0.2..1.0).contains(&loss), "{loss}");
    assert!(saving(&float, "f32,u3", &small) > 5.0, "{}", small.report);
}

#[test]
fn a_budget_that_cannot_be_shown_keeps_all_and_one_that_cannot_be_met_is_refused() {
    let mut random = Random::seed_from_u64(7);
    let float = boosted(&mut random, 2, Sum::new(vec![0.0; 2], Choice::SecondAbove(0.0), Link::LogOdds));
    let rows = Calibration::new(bytes(&mut random, 4 * 100), 4);
    let kept = quantize(&float, &within(0.5, "u8"), Some(&rows)).unwrap();
    assert_eq!(kept.model, quantize(&float, &options("u8"), None).unwrap().model);
    assert!(kept.warnings[0].contains("more rows"));
    let refusal = |options, rows| quantize(&float, &options, rows).unwrap_err().to_string();
    let few = Calibration::new(bytes(&mut random, 4 * 5), 4);
    assert!(refusal(within(0.5, "u1"), Some(&rows)).contains("give more bits"));
    assert!(refusal(within(0.5, "u8"), Some(&few)).contains("there are 5 rows"));
    assert!(refusal(within(0.5, "u8"), None).contains("needs calibration rows"));
    assert!(refusal(within(f64::NAN, "u8"), Some(&rows)).contains("0 to 100"));
}

#[test]
fn validation_rows_give_the_loss_and_its_interval() {
    let (float, mut random) = (smooth(), Random::seed_from_u64(8));
    let [rows, apart, new] = [500, 4000, 20_000].map(|count| noisy_rows(&float, count, &mut random));
    let mut options = within(8.0, "u8");
    options.validation = Some(labelled(&apart));
    let small = quantize(&float, &options, Some(&labelled(&rows))).unwrap();
    let loss = |(rows, labels): &(Vec<f64>, Vec<_>)| {
        differing(&classes(&small.model, rows), labels) - differing(&classes(&float, rows), labels)
    };
    let found = small.report.validation.as_ref().unwrap();
    assert!((found.loss - loss(&apart)).abs() < 1e-9 && found.interval[1] <= 8.0, "{}", small.report);
    assert!((found.interval[0]..found.interval[1]).contains(&loss(&new)), "{}", small.report);
    let refusal = quantize(&float, &options, Some(&labelled(&apart))).unwrap_err().to_string();
    assert!(refusal.contains("4000 of its 4000 rows are calibration rows"), "{refusal}");
}

#[test]
fn a_regressor_keeps_its_largest_error_within_the_budget() {
    let mut random = Random::seed_from_u64(9);
    let float = boosted(&mut random, 10, Sum::new(vec![0.0], Choice::Values, Link::Identity));
    let (rows, new_rows) = (bytes(&mut random, 4 * 500), bytes(&mut random, 4 * 2000));
    let mut options = within(0.3, "u8");
    options.metric = Some(Metric::MaxError);
    let small = quantize(&float, &options, Some(&Calibration::new(rows, 4))).unwrap();
    let errors = totals(&float, &new_rows)
        .into_iter()
        .zip(totals(&small.model, &new_rows))
        .map(|(a, b)| (a - b).abs());
    assert!((0.05..0.3).contains(&errors.fold(0.0, f64::max)), "{}", small.report);
    assert_eq!(method(&small), Some(Method::Rounding));
}
