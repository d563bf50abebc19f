//! The library, as a program outside the workspace uses them.

use glyphwalk::forest::*;
use glyphwalk::*;

/// Class 1 for a temperature above 37.5 or a missing one, unless the ward is 2.
fn forest() -> Forest {
    let leaf = |class| LeafValue::Scores(vec![Score { class, weight: 1.0 }]);
    let tree = DecisionTree {
        root: Branch::Node(0),
        nodes: vec![
            SplitNode { split: Split::above(1, 37.5, true), no: Branch::Leaf(0), yes: Branch::Node(1) },
            SplitNode {
                split: Split::one_of(0, vec![2.0], false),
                no: Branch::Leaf(1),
                yes: Branch::Leaf(2),
            },
        ],
        leaves: vec![leaf(0), leaf(1), leaf(0)],
    };
    let inputs = Inputs::Features(["ward", "temperature"].map(Feature::named).into(), Precision::Double);
    let rule = Rule::Sum(Sum::new(vec![0.0; 2], Choice::Highest, Link::Shares));
    Forest::new(inputs, vec!["well".into(), "fever".into()], vec![tree], rule)
}

fn frames(model: &Model, rows: &[[f64; 2]]) -> Frames {
    let Input::Features(tests) = model.input() else { panic!("the model takes features") };
    let (packer, mut frames) = (tests.packer(), Frames::new(model.frame()));
    rows.iter().for_each(|row| packer.push(row, &mut frames));
    frames
}

#[test]
fn a_forest_built_by_hand_classifies_and_comes_back_from_its_file() {
    let model = Model::from_forest(forest()).unwrap();
    let frames = frames(&model, &[[0.0, 37.5], [0.0, 37.6], [2.0, 40.0], [1.0, f64::NAN]]);
    let verdicts = Classifier::new(&model).classify(&mut SoftEngine::new(&model), &frames).unwrap();
    assert_eq!(Vec::from_iter(verdicts.iter().map(|verdict| verdict.class)), [0, 1, 0, 1]);
    assert_eq!(Model::from_bytes(&model.to_bytes()).unwrap().to_forest(), Some(forest()));
}

#[test]
fn pixel_trees_come_back_from_their_plain_form() {
    let model =
        Model::load(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/manual/version-1/sampled.gwm")).unwrap();
    assert!(Model::from_forest(model.to_forest().unwrap()).unwrap() == model);
}

#[test]
fn a_faulty_forest_is_refused() {
    let faults: [fn(&mut DecisionTree); 5] = [
        |tree| tree.nodes[1].yes = Branch::Node(0),
        |tree| tree.nodes[1].yes = Branch::Leaf(9),
        |tree| tree.nodes[0].split = Split::Pixel(0),
        |tree| tree.nodes[0].split = Split::above(2, 0.0, false),
        |tree| tree.leaves[0] = LeafValue::Scores(vec![Score { class: 2, weight: 1.0 }]),
    ];
    for (index, plant) in faults.iter().enumerate() {
        let mut forest = forest();
        plant(&mut forest.trees[0]);
        assert!(Model::from_forest(forest).is_err(), "fault {index}");
    }
}

#[test]
fn leaves_from_a_faulty_engine_are_an_error() {
    struct Fixed(Option<u16>, &'static [u32]);
    impl Engine for Fixed {
        fn walk(&mut self, _: &Frames) -> Result<Walks, EngineError> {
            let mut walks = Walks::default();
            walks.push(self.0, self.1.iter().copied());
            Ok(walks)
        }
    }
    let model = Model::from_forest(forest()).unwrap();
    let classify = |mut engine: Fixed, rows| {
        Classifier::new(&model).classify(&mut engine, &frames(&model, &vec![[0.0; 2]; rows]))
    };
    assert_eq!(classify(Fixed(None, &[1]), 1).unwrap()[0].class, 1);
    for (engine, rows) in
        [(Fixed(None, &[3]), 1), (Fixed(None, &[]), 1), (Fixed(Some(2), &[0]), 1), (Fixed(None, &[0]), 2)]
    {
        assert!(classify(engine, rows).unwrap_err().to_string().contains("does not suit the model"));
    }
}

#[test]
fn a_user_s_test_fails_when_the_core_is_another_model_s() {
    let options = QuantizeOptions::new(vec![InputType::Unsigned(8)]);
    let in_integers = |forest| quantize(&Model::from_forest(forest).unwrap(), &options, None).unwrap().model;
    let (folder, model) = (tempfile::tempdir().unwrap(), in_integers(forest()));
    generate(&model, &folder, &GenerateOptions::default(), &Silent).unwrap();
    assert_verified(&model, &folder);

    let mut retrained = forest();
    retrained.trees[0].nodes[0].split = Split::above(1, 38.5, true);
    let retrained = in_integers(retrained);
    let message = std::panic::catch_unwind(|| assert_verified(&retrained, &folder)).unwrap_err();
    assert!(message.downcast_ref::<String>().unwrap().contains("is not verified"));
}

#[test]
fn training_refuses_options_that_are_out_of_range_or_would_do_nothing() {
    type Slip = fn(&mut TrainOptions);
    let slips: [(Slip, &str); 4] = [
        (|options| options.trees = Some(0), "--trees: give a number from 1"),
        (|options| options.sure_below = Some(f64::NAN), "--sure-below"),
        (|options| options.recipe.copies = Some(2), "--samples"),
        (|options| options.hardware.lanes = 2, "--fit"),
    ];
    for (slip, cause) in slips {
        let mut options = TrainOptions::default();
        slip(&mut options);
        let error = train(TrainingData::Fonts(&[Font::bundled()]), &options, &Silent).unwrap_err();
        assert!(matches!(&error, Error::Invalid(message) if message.contains(cause)), "{error}");
    }
}
