//! Next month's model on a core that has been built.

use glyphwalk::Model;
use glyphwalk::forest::*;

use crate::bench::Bench;
use crate::ensembles::Ensemble;

type Change = fn(&mut [Feature], &mut Sum);

fn model(change: Change) -> Model {
    let mut forest = Ensemble { types: &["u8"; 3], ..Ensemble::BOOSTED }.model().to_forest().unwrap();
    let (Inputs::Features(features, _), Rule::Sum(sum)) = (&mut forest.inputs, &mut forest.rule) else {
        panic!()
    };
    features
        .iter_mut()
        .zip(["energy", "angle", "kind"])
        .for_each(|(feature, name)| feature.name = name.into());
    scale(&mut features[0], 74.43913016732283, 91457.51480991633);
    features[2].categories = vec!["muon".into(), "pion".into()];
    sum.unit = 0.0123456789;
    change(features, sum);
    Model::from_forest(forest).unwrap()
}

fn scale(feature: &mut Feature, step: f64, offset: f64) {
    feature.encoding.as_mut().unwrap().scaling = Some(Scaling { step, offset });
}

const CHANGES: [(Change, &str); 4] = [
    (|features, _| scale(&mut features[0], 74.5, 91457.51480991633), "\"energy\" is a step of 74.5 from"),
    (|features, _| scale(&mut features[1], 1.0, 2.0), "\"angle\" is a step of 1 from 2, and the core's is"),
    (
        |features, _| features.swap(0, 1),
        "feature 0 is \"angle\", and the core's is \"energy\", with \"angle\" as feature 1",
    ),
    (|_, sum| sum.unit = 0.02, "its score unit is 0.02, and the core's is 0.0123456789"),
];

fn checksum(bench: &Bench, folder: &str) -> String {
    bench.shell(&format!("grep 'define CHECKSUM_VALUE' {folder}/glyphwalk_driver.c"))
}

#[test]
fn other_scales_another_order_and_another_unit_are_refused_by_gen_verify_and_the_driver() {
    let bench = Bench::new(&model(|_, _| {}));
    let options = "--bus wishbone --c";
    bench.run(&format!("gen -m m.gwm -o core --table ram --scores {options}"));
    for (change, words) in CHANGES {
        model(change).save(bench.file("new.gwm")).unwrap();
        let message = bench.expect(1, &format!("gen -m new.gwm -o new --for-core core {options}")).1;
        assert!(
            message.contains(words) && message.contains("--like") && !bench.file("new").exists(),
            "{message}"
        );
        assert!(bench.expect(1, "verify -m new.gwm --rtl core").1.contains(words));
        // A driver that was generated for a core of its own does not take this one for it.
        bench.run(&format!("gen -m new.gwm -o own --table ram --scores {options}"));
        assert_ne!(checksum(&bench, "own"), checksum(&bench, "core"), "{words}");
    }
    model(|features, _| features[2].categories.reverse()).save(bench.file("new.gwm")).unwrap();
    let message = bench.expect(1, &format!("gen -m new.gwm -o new --for-core core {options}")).1;
    assert!(message.contains("code 0 is not \"muon\""), "{message}");

    model(|_, sum| sum.base[0] += 1.0).save(bench.file("new.gwm")).unwrap();
    bench.run(&format!("gen -m new.gwm -o new --for-core core {options}"));
    bench.shell("cmp core/glyphwalk_wishbone.v new/glyphwalk_wishbone.v");
}

#[test]
fn the_unit_is_free_where_no_total_leaves_the_core() {
    let bench = Bench::new(&model(|_, _| {}));
    bench.run("gen -m m.gwm -o core --table ram --bus wishbone --c");
    model(|_, sum| sum.unit = 0.02).save(bench.file("m.gwm")).unwrap();
    bench.run("gen -m m.gwm -o new --for-core core --bus wishbone --c");
    assert_eq!(checksum(&bench, "new"), checksum(&bench, "core"));
}

#[test]
fn a_core_of_an_earlier_release_gets_a_driver_that_knows_it() {
    let plan = Ensemble { classes: 2, choice: Choice::SecondAbove(0.0), ..Ensemble::BOOSTED };
    let bench = Bench::new(&plan.model());
    // Such a core is this one behind a wrapper, and its manifest has no revision.
    bench.run("gen -m m.gwm -o core --table ram");
    bench.replace("core/glyphwalk.json", "\"wrapper_revision\": 1,", "");
    bench.replace("core/glyphwalk.json", "\"top\": null", "\"top\": \"glyphwalk_wishbone\"");
    bench.run("gen -m m.gwm -o new --for-core core --bus wishbone --c");
    // That is the checksum of the layouts alone.
    assert!(checksum(&bench, "new").contains("0x000c3372"), "{}", checksum(&bench, "new"));
    assert!(!bench.read("new/glyphwalk_driver.h").contains("threshold"));
}
