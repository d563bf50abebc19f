//! Quantizing through the crate's public interface, on synthetic models.

mod exact;
mod limits;
mod promises;
mod search;
mod training;

use glyphwalk_infer::{Classifier, SoftEngine};
use glyphwalk_model::ensemble::{Choice, Feature, Link, Precision, Score, Sum};
use glyphwalk_model::{
    Branch, ClassId, DecisionTree, Forest, Frames, Input, Inputs, LeafValue, Model, Rule, Split, SplitNode,
};
use glyphwalk_quantize::{Calibration, QuantizeOptions};
use rand::Rng;

type Random = rand_xoshiro::Xoshiro256PlusPlus;

fn options(types: &str) -> QuantizeOptions {
    QuantizeOptions::new(types.split(',').map(|name| name.parse().unwrap()).collect())
}

fn leaf(class: usize, weight: f64) -> LeafValue {
    LeafValue::Scores(vec![Score { class: class as ClassId, weight }])
}

/// A full tree: it needs one leaf more than splits, and node `i` has the children `2i + 1` and `2i + 2`.
fn tree(splits: Vec<Split>, leaves: Vec<LeafValue>) -> DecisionTree {
    let count = splits.len() as u32;
    let branch = |place: u32| place.checked_sub(count).map_or(Branch::Node(place), Branch::Leaf);
    let node = |(split, place): (Split, u32)| SplitNode {
        split,
        no: branch(2 * place + 1),
        yes: branch(2 * place + 2),
    };
    DecisionTree { root: branch(0), nodes: splits.into_iter().zip(0..).map(node).collect(), leaves }
}

fn model(features: usize, precision: Precision, trees: Vec<DecisionTree>, sum: Sum) -> Model {
    let inputs = Inputs::Features(vec![Feature::default(); features], precision);
    let classes = (0..sum.base.len()).map(|class| class.to_string()).collect();
    Model::from_forest(Forest::new(inputs, classes, trees, Rule::Sum(sum))).unwrap()
}

fn frames(model: &Model, rows: &[f64]) -> Frames {
    let Input::Features(tests) = model.input() else { panic!("the model takes features") };
    let (packer, mut frames) = (tests.packer(), Frames::new(model.frame()));
    rows.chunks(tests.features()).for_each(|row| packer.push(row, &mut frames));
    frames
}

fn totals(model: &Model, rows: &[f64]) -> Vec<f64> {
    Classifier::new(model).totals(&mut SoftEngine::new(model), &frames(model, rows)).unwrap()
}

fn classes(model: &Model, rows: &[f64]) -> Vec<ClassId> {
    let verdicts = Classifier::new(model).classify(&mut SoftEngine::new(model), &frames(model, rows));
    verdicts.unwrap().iter().map(|verdict| verdict.class).collect()
}

/// Random trees of depth 3 on four bytes.
fn boosted(random: &mut Random, trees: usize, sum: Sum) -> Model {
    let first = usize::from(matches!(sum.choice, Choice::SecondAbove(_)));
    let grow = |index: usize| {
        let class = first + index % (sum.base.len() - first);
        let splits =
            (0..7).map(|_| Split::above(random.random_range(0..4), random.random_range(0.0..255.0), false));
        tree(splits.collect(), (0..8).map(|_| leaf(class, random.random_range(-1.0..1.0))).collect())
    };
    model(4, Precision::Single, (0..trees).map(grow).collect(), sum.clone())
}

fn bytes(random: &mut Random, count: usize) -> Vec<f64> {
    (0..count).map(|_| random.random::<u8>().into()).collect()
}

/// Each class's total rises with one feature and falls with the last.
fn smooth() -> Model {
    let stump = |index: usize| {
        let (class, falls, threshold) = (index % 3, index % 2 == 1, (index / 6 * 6) as f64 + 3.5);
        let (feature, weight) = if falls { (3, -0.1 * class as f64) } else { (class as u32, 0.3) };
        tree(vec![Split::above(feature, threshold, false)], vec![leaf(class, 0.0), leaf(class, weight)])
    };
    let sum = Sum::new(vec![0.0, 2.0, 4.0], Choice::Highest, Link::LogOdds);
    model(4, Precision::Single, (0..250).map(stump).collect(), sum)
}

/// Rows of four bytes with the model's classes, of which a tenth are replaced at random.
fn noisy_rows(float: &Model, count: usize, random: &mut Random) -> (Vec<f64>, Vec<ClassId>) {
    let (rows, known) = (bytes(random, 4 * count), float.classes().len() as ClassId);
    let noisy = |class| if random.random_bool(0.1) { random.random_range(0..known) } else { class };
    let labels = classes(float, &rows).into_iter().map(noisy).collect();
    (rows, labels)
}

fn labelled((rows, labels): &(Vec<f64>, Vec<ClassId>)) -> Calibration {
    Calibration::new(rows.clone(), 4).with_labels(labels.iter().map(ClassId::to_string).collect())
}

/// In points.
fn differing<T: PartialEq>(a: &[T], b: &[T]) -> f64 {
    100.0 * a.iter().zip(b).filter(|(a, b)| a != b).count() as f64 / a.len() as f64
}
