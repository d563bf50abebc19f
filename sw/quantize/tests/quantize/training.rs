//! Training for a number of LUTs, on synthetic sets.

use glyphwalk_data::Set;
use glyphwalk_files::Silent;
use glyphwalk_gen::LutEstimate;
use glyphwalk_model::{ClassId, Model};
use glyphwalk_quantize::LutTraining;
use rand::{Rng, SeedableRng};

use crate::{Random, classes, differing, noisy_rows, smooth};

const SIDE: usize = 10;

fn training(max_luts: usize, lut_inputs: usize, input_type: &str) -> LutTraining {
    let input_types = vec![input_type.parse().unwrap()];
    LutTraining { max_luts, lut_inputs, input_types, features: None, copies: None, seed: 1 }
}

fn set((values, labels): &(Vec<f64>, Vec<ClassId>)) -> Set {
    let names = labels.iter().map(ClassId::to_string).collect();
    Set::from_rows(values.clone(), values.len() / labels.len(), Vec::new(), Some(names)).unwrap()
}

fn errors(model: &Model, (values, labels): &(Vec<f64>, Vec<ClassId>)) -> f64 {
    differing(&classes(model, values), labels)
}

/// A bar that stands, lies or leans, moved by up to `most_shift` pixels.
fn bars(
    count: usize,
    most_shift: f64,
    [paper, ink]: [f64; 2],
    random: &mut Random,
) -> (Vec<f64>, Vec<ClassId>) {
    let labels = Vec::from_iter((0..count).map(|number| (number % 3) as ClassId));
    let picture = |&label: &ClassId| {
        let shift = random.random_range(-most_shift..=most_shift);
        (0..SIDE * SIDE).map(move |pixel| {
            let [x, y] = [pixel % SIDE, pixel / SIDE].map(|own| own as f64 - 4.5);
            let distance = ([x, y, (x - y) / 2f64.sqrt()][usize::from(label)] - shift).abs();
            (paper + (ink - paper) * (1.5 - distance).clamp(0.0, 1.0)).round()
        })
    };
    (labels.iter().flat_map(picture).collect(), labels)
}

#[test]
fn more_luts_buy_accuracy_on_new_rows_and_a_seed_repeats() {
    let (truth, mut random) = (smooth(), Random::seed_from_u64(1));
    let (rows, (new_rows, _)) =
        (set(&noisy_rows(&truth, 1000, &mut random)), noisy_rows(&truth, 5000, &mut random));
    let new = (new_rows.clone(), classes(&truth, &new_rows));
    let found = [(50, 4), (200, 4), (200, 6)].map(|(luts, inputs)| {
        let model =
            LutTraining { copies: Some(20), ..training(luts, inputs, "u8") }.train(&rows, &Silent).unwrap();
        assert!((3 * luts / 4..=luts).contains(&LutEstimate::of(&model, inputs).most), "{luts}");
        errors(&model, &new)
    });
    assert!(found[0] > found[1].max(found[2]) && found[1].max(found[2]) < 12.0, "{found:?}");
    let again =
        |seed| LutTraining { seed, copies: Some(2), ..training(50, 4, "u8") }.train(&rows, &Silent).unwrap();
    assert!(again(1) == again(1) && again(1) != again(2));
}

#[test]
fn distortions_teach_shifts_that_no_picture_has_whatever_the_ink() {
    for (input_type, levels) in
        [("u8", [0.0, 255.0]), ("u8", [240.0, 30.0]), ("u4", [0.0, 15.0]), ("f32", [0.0, 200.0])]
    {
        let mut random = Random::seed_from_u64(2);
        let (centred, moved) =
            (set(&bars(60, 0.0, levels, &mut random)), bars(600, 1.0, levels, &mut random));
        let options = training(if input_type == "f32" { 300 } else { 100 }, 6, input_type);
        let found = errors(&options.train(&centred, &Silent).unwrap(), &moved);
        assert!(found < 3.0, "{input_type} {levels:?}: {found}");
    }
}

#[test]
fn what_cannot_be_trained_is_refused_with_the_cause() {
    let refusal = |options: LutTraining, rows| options.train(&set(&rows), &Silent).unwrap_err().to_string();
    let rows = |values: [f64; 4]| (values.to_vec(), vec![0, 1, 0, 1]);
    assert!(refusal(training(50, 4, "u8"), rows([1.0, 2.0, 2.5, 3.0])).contains("2.5 does not fit u8"));
    assert!(refusal(training(50, 4, "u8"), rows([7.0; 4])).contains("the same values"));
    assert!(refusal(training(50, 4, "u8"), (vec![1.0, 2.0], vec![1, 1])).contains("one class"));
    let many = (Vec::from_iter((0..200).map(f64::from)), Vec::from_iter((0..200).map(|own| own / 2)));
    assert!(refusal(training(16, 4, "u8"), many).contains("no model of 16 LUTs"));
}

#[test]
fn missing_floats_and_two_classes_are_learnt() {
    let values =
        Vec::from_iter((0..400).map(|row| if row % 4 == 0 { f64::NAN } else { f64::from(row) / 7.0 - 20.0 }));
    let labels = values.iter().map(|value| ClassId::from(value.is_nan() || *value < -3.0)).collect();
    let rows = (values, labels);
    let model =
        LutTraining { copies: Some(1), ..training(80, 4, "f32") }.train(&set(&rows), &Silent).unwrap();
    assert!(errors(&model, &rows) < 3.0, "{}", errors(&model, &rows));
}
