//! The two stages and the model file, on trees small enough to work out by hand.

use glyphwalk_infer::{Classifier, Engine, SoftEngine, Stage, Verdict};
use glyphwalk_model::{
    Branch, Decision, FirstStage, FrameSize, Frames, Input, Leaf, Model, Node, Probability, Rival, SHIFTS,
    Tree, TwoStage,
};

const SIZE: FrameSize = FrameSize::new(3, 3);
const CENTRE: u32 = 4;

fn leaf(class: u16, error: f64) -> Leaf {
    Leaf::new(class, Probability::from_f64(error))
}

fn stump(pixel: u32, white: Leaf, black: Leaf) -> Tree {
    let nodes = vec![Node { pixel, white: Branch::Leaf(0), black: Branch::Leaf(1) }];
    Tree { root: Branch::Node(0), nodes, leaves: vec![white, black] }
}

fn rule(quorum: u16) -> TwoStage {
    let first = FirstStage { threshold: Probability::from_f64(0.01), quorum };
    TwoStage { first, spread: 16, tolerance: 16, every_tree: false }
}

fn try_model(trees: Vec<Tree>, rule: TwoStage) -> Result<Model, String> {
    let classes = ["a", "b", "é\""].map(String::from).into();
    Model::new(SIZE, classes, trees, Input::Bits, Decision::TwoStage(rule)).map_err(|error| error.to_string())
}

fn of_leaves(leaves: &[Leaf], rule: TwoStage) -> Model {
    try_model(leaves.iter().copied().map(Tree::single_leaf).collect(), rule).unwrap()
}

fn frame(black: impl Fn(usize, usize) -> bool) -> Frames {
    let mut frames = Frames::new(SIZE);
    frames.push_with(black);
    frames
}

fn verdict(model: &Model) -> Verdict {
    Classifier::new(model).classify(&mut SoftEngine::new(model), &frame(|_, _| false)).unwrap().remove(0)
}

#[test]
fn sure_and_unanimous_leaves_decide_at_once() {
    let found = verdict(&of_leaves(&[leaf(1, 0.001); 3], rule(3)));
    assert_eq!((found.class, found.stage, found.rejected), (1, Stage::First, false));
}

#[test]
fn one_unsure_leaf_defers_unless_there_is_a_quorum_without_it() {
    let leaves = [leaf(1, 0.001), leaf(1, 0.001), leaf(0, 0.2)];
    assert_eq!(verdict(&of_leaves(&leaves, rule(3))).stage, Stage::Second);
    assert_eq!(verdict(&of_leaves(&leaves, rule(2))).stage, Stage::First);
}

#[test]
fn a_sure_dissenter_defers_despite_a_quorum() {
    assert_eq!(
        verdict(&of_leaves(&[leaf(1, 0.001), leaf(1, 0.001), leaf(0, 0.001)], rule(2))).stage,
        Stage::Second
    );
}

#[test]
fn one_sure_leaf_outvotes_two_doubtful_ones() {
    // log2(0.999 / 0.001) + 1 is 11 bits, against twice log2(0.6 / 0.4) + 1, which is 3.2.
    assert_eq!(verdict(&of_leaves(&[leaf(0, 0.4), leaf(0, 0.4), leaf(2, 0.001)], rule(3))).class, 2);
}

#[test]
fn a_lead_under_the_tolerance_is_a_reject_that_keeps_its_best_guess() {
    // Nine walks of each give a lead of 9 * (log2(9) - log2(4)) = 10.5 bits.
    let leaves = [leaf(1, 0.1), leaf(0, 0.2)];
    for (bits, rejected) in [(9, false), (12, true)] {
        let found = verdict(&of_leaves(&leaves, TwoStage { tolerance: 16 * bits, ..rule(2) }));
        assert_eq!((found.class, found.rejected, found.runners_up[0].class), (1, rejected, 0));
    }
}

#[test]
fn a_class_that_one_tree_never_names_is_rejected_by_the_every_tree_rule() {
    let leaves = [leaf(1, 0.02), leaf(1, 0.02), leaf(0, 0.3)];
    assert!(!verdict(&of_leaves(&leaves, rule(3))).rejected);
    assert!(verdict(&of_leaves(&leaves, TwoStage { every_tree: true, ..rule(3) })).rejected);
}

#[test]
fn reject_leaves_alone_give_a_reject() {
    assert!(verdict(&of_leaves(&[Leaf::REJECT; 2], TwoStage { tolerance: 0, ..rule(2) })).rejected);
}

#[test]
fn shifts_read_the_neighbours_in_order_and_white_outside() {
    let unsure = leaf(0, 0.5);
    let model = try_model(vec![stump(CENTRE, unsure, unsure), stump(0, unsure, unsure)], rule(2)).unwrap();
    let leaves = |frames: &Frames| SoftEngine::new(&model).walk(frames).unwrap().get(0).leaves.to_vec();
    for (shift, (dx, dy)) in SHIFTS.into_iter().enumerate() {
        let found = leaves(&frame(|x, y| (x as i32, y as i32) == (1 + dx, 1 + dy)));
        assert_eq!(found.iter().step_by(2).position(|&leaf| leaf == 1), Some(1 + shift));
    }
    let at_corner: Vec<u32> = leaves(&frame(|_, _| true)).into_iter().skip(1).step_by(2).collect();
    assert_eq!(at_corner, [1, 0, 0, 0, 0, 1, 0, 1, 1]);
}

#[test]
fn a_restriction_finds_an_allowed_class_even_if_the_leaf_names_none() {
    let mut with_rival = leaf(0, 0.005);
    with_rival.rivals[0] = Rival { class: 2, share: Probability::from_f64(0.004) };
    for (white, expected) in [(with_rival, 2), (leaf(0, 0.001), 1)] {
        let model = try_model(vec![stump(CENTRE, white, leaf(1, 0.001))], rule(1)).unwrap();
        let classifier = Classifier::restricted(&model, |class| class != "a").unwrap();
        assert_eq!(
            classifier.classify(&mut SoftEngine::new(&model), &frame(|_, _| false)).unwrap()[0].class,
            expected
        );
    }
}

#[test]
fn faulty_trees_are_refused_with_their_fault() {
    let with = |change: fn(&mut Tree)| {
        let mut tree = stump(CENTRE, leaf(0, 0.1), leaf(1, 0.1));
        change(&mut tree);
        try_model(vec![tree], rule(1)).unwrap_err()
    };
    assert!(with(|tree| tree.nodes[0].black = Branch::Node(0)).contains("node 0 is reached twice"));
    assert!(with(|tree| tree.nodes[0].black = Branch::Node(7)).contains("node 7, which does not exist"));
    assert!(with(|tree| tree.nodes[0].pixel = 9).contains("pixel 9, outside"));
    assert!(with(|tree| tree.leaves[1] = leaf(3, 0.1)).contains("leaf 1 names a class beyond"));
    assert!(with(|tree| tree.leaves.push(Leaf::REJECT)).contains("no branch leads to leaf 2"));
    assert!(try_model(vec![Tree::single_leaf(Leaf::REJECT)], rule(2)).unwrap_err().contains("quorum of 2"));
}

#[test]
fn a_file_comes_back_whole_and_any_damage_is_noticed() {
    let model =
        try_model(vec![stump(CENTRE, leaf(0, 0.1), leaf(2, 0.3))], rule(1)).unwrap().with_origin("a test");
    let bytes = model.to_bytes();
    assert_eq!(Model::from_bytes(&bytes).unwrap(), model);
    for at in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[at] ^= 4;
        assert!(Model::from_bytes(&damaged).is_err(), "a flipped bit in byte {at}");
        assert!(Model::from_bytes(&bytes[..at]).is_err(), "cut at {at}");
    }
    let mut newer = bytes;
    newer[12] = 4;
    assert!(Model::from_bytes(&newer).unwrap_err().to_string().contains("format version 4"));
}
