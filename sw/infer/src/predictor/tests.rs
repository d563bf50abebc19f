use glyphwalk_model::ensemble::{Choice, Encoding, Feature, InputType, Link, Precision, Score, Sum};
use glyphwalk_model::{
    Branch, DecisionTree, Forest, Frames, Input, Inputs, LeafValue, Model, Rule, Split, SplitNode,
};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::{Classifier, Predictor, SoftEngine};

const FEATURES: usize = 3;

/// Thresholds and values are drawn alike, so that they often meet. Tenths are not of single precision.
fn number(random: &mut Random) -> f64 {
    match random.random_range(0..20) {
        0 => [f64::INFINITY, f64::NEG_INFINITY, -0.0, 1e300, -1e300][random.random_range(0..5)],
        1..8 => random.random_range(-3..4).into(),
        _ => f64::from(random.random_range(-400..400)) / 10.0,
    }
}

fn split(random: &mut Random) -> Split {
    let feature = random.random_range(0..FEATURES as u32);
    match random.random_ratio(1, 8) {
        true => Split::one_of(feature, vec![number(random), number(random)], random.random()),
        false => Split::above(feature, number(random), random.random()),
    }
}

/// A full tree with one split for each level, or one that grows at random leaves.
fn tree(random: &mut Random, nodes: u32, scores: &dyn Fn(&mut Random) -> Vec<Score>) -> DecisionTree {
    let mut tree = DecisionTree { root: Branch::Leaf(0), nodes: Vec::new(), leaves: Vec::new() };
    let levels = (nodes + 1).is_power_of_two().then(|| Vec::from_iter((0..10).map(|_| split(random))));
    let mut open = vec![None::<(u32, bool)>];
    for node in 0..nodes + nodes + 1 {
        let is_node = node < nodes;
        let branch = if is_node { Branch::Node(node) } else { Branch::Leaf(node - nodes) };
        match open.remove(if levels.is_some() { 0 } else { random.random_range(0..open.len()) }) {
            None => tree.root = branch,
            Some((parent, false)) => tree.nodes[parent as usize].no = branch,
            Some((parent, true)) => tree.nodes[parent as usize].yes = branch,
        }
        if is_node {
            let split =
                levels.as_ref().map_or_else(|| split(random), |own| own[(node + 1).ilog2() as usize].clone());
            tree.nodes.push(SplitNode { split, no: branch, yes: branch });
            open.extend([Some((node, false)), Some((node, true))]);
        } else {
            tree.leaves.push(LeafValue::Scores(scores(random)));
        }
    }
    tree
}

fn forest(random: &mut Random, round: usize) -> Forest {
    let precision = |random: &mut Random| [Precision::Single, Precision::Double][random.random_range(0..2)];
    let classes: u16 = [2, 3, 7, 10, 20, 40][round % 6];
    let choice = match round % 5 {
        0 => Choice::HighestNamed,
        _ if classes == 2 => Choice::SecondAbove(0.1),
        _ => Choice::Highest,
    };
    let trees = [0, 1, 2, 6, 7, 30, 63, 255, 256, 511, 900].map(|nodes| {
        let own = random.random_range(0..classes);
        let scores = |random: &mut Random| {
            let named = Vec::from_iter(
                (0..classes).filter(|&class| class == own || round % 4 > 1 && random.random_ratio(1, 9)),
            );
            Vec::from_iter(
                named.into_iter().map(|class| Score { class, weight: random.random_range(-1.0..0.3) }),
            )
        };
        tree(random, nodes, &scores)
    });
    let mut features = vec![Feature::default(); FEATURES];
    features[0].missing.extend(round.is_multiple_of(3).then_some([2.0; 2]));
    let mut sum = Sum::new(vec![-0.1; classes.into()], choice, Link::LogOdds);
    (sum.precision, sum.divisor, sum.unit) = (precision(random), random.random_range(1..4), 0.5);
    let classes = (0..classes).map(|class| class.to_string()).collect();
    Forest::new(Inputs::Features(features, precision(random)), classes, trees.into(), Rule::Sum(sum))
}

/// The classes and the totals, by way of frames and the software engine.
fn by_engine(model: &Model, rows: &[f64]) -> (Vec<u16>, Vec<f64>) {
    let Input::Features(tests) = model.input() else { unreachable!() };
    let (packer, mut frames) = (tests.packer(), Frames::new(model.frame()));
    rows.chunks(FEATURES).for_each(|row| packer.push(row, &mut frames));
    let (classifier, engine) = (Classifier::new(model), &mut SoftEngine::new(model));
    let verdicts = classifier.classify(engine, &frames).unwrap();
    assert!(Predictor::new(model).unwrap().verdicts(rows).unwrap() == verdicts);
    let classes = verdicts.iter().map(|verdict| verdict.class).collect();
    (classes, classifier.totals(engine, &frames).unwrap())
}

fn rows(random: &mut Random) -> Vec<f64> {
    let count = random.random_range(1..300) * FEATURES;
    (0..count).map(|_| if random.random_ratio(1, 15) { f64::NAN } else { number(random) }).collect()
}

#[test]
fn random_forests_get_the_software_engines_totals_and_classes() {
    let random = &mut Random::seed_from_u64(1);
    for round in 0..60 {
        let model = Model::from_forest(forest(random, round)).unwrap();
        let (predictor, doubles) = (Predictor::new(&model).unwrap(), rows(random));
        let found = (predictor.classes(&doubles).unwrap(), predictor.totals(&doubles).unwrap());
        assert!(found == by_engine(&model, &doubles), "round {round}");
        let singles = Vec::from_iter(doubles.iter().map(|&value| value as f32));
        let found = (predictor.classes(&singles).unwrap(), predictor.totals(&singles).unwrap());
        assert!(
            found == by_engine(&model, &Vec::from_iter(singles.into_iter().map(f64::from))),
            "round {round}"
        );
    }
}

#[test]
fn missing_values_give_the_same_totals_as_splits_of_their_own() {
    let random = &mut Random::seed_from_u64(2);
    for round in (0..12).step_by(3) {
        let (forest, rows) = (forest(random, round), rows(random));
        let [plain, expanded] = [forest.clone(), forest.expand_missing_values().unwrap()]
            .map(|own| Model::from_forest(own).unwrap());
        assert!(expanded.node_count() > plain.node_count());
        assert!(by_engine(&plain, &rows) == by_engine(&expanded, &rows), "round {round}");
    }
}

#[test]
fn a_value_that_does_not_fit_a_quantized_feature_is_an_error() {
    let random = &mut Random::seed_from_u64(3);
    let mut feature = Feature::default();
    feature.encoding = Some(Encoding { input_type: InputType::Signed(6), scaling: None });
    let scores = |random: &mut Random| vec![Score { class: 1, weight: random.random_range(-9..9).into() }];
    let rule = Rule::Sum(Sum::new(vec![0.0; 2], Choice::SecondAbove(0.0), Link::LogOdds));
    let (inputs, trees) =
        (Inputs::Features(vec![feature; FEATURES], Precision::Double), vec![tree(random, 60, &scores)]);
    let model = Model::from_forest(Forest::new(inputs, vec!["a".into(), "b".into()], trees, rule)).unwrap();
    let (predictor, rows) = (
        Predictor::new(&model).unwrap(),
        Vec::from_iter((0..600).map(|_| random.random_range(-32..32).into())),
    );
    assert_eq!(predictor.classes(&rows).unwrap(), by_engine(&model, &rows).0);
    for odd in [32.0, 0.5, f64::NAN] {
        let error = predictor.classes(&[0.0, 0.0, 0.0, 0.0, odd, 0.0]).unwrap_err().to_string();
        assert!(error.contains("row 1, feature 1"), "{error}");
    }
    assert!(predictor.classes(&[0.0; 4]).is_err());
}
