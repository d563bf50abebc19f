//! Tree design and the defect model.

use glyphwalk_model::{FrameSize, Frames, Tree};
use glyphwalk_train::defects::{DefectModel, Defects, Placement, Spread};
use glyphwalk_train::design::{Growth, Independent, Samples, grow_independent, grow_sampled};
use glyphwalk_train::print::font_samples;
use glyphwalk_train::{Font, Silent, stream};

fn samples(per_class: usize, seed: u64) -> Samples {
    let symbols: Vec<char> = "0O8B1lI5S".chars().collect();
    font_samples(&[Font::bundled()], &symbols, per_class, &DefectModel::worn(), seed, &Silent)
}

/// The error that the leaves expect on these samples, and the error that they make.
fn errors(tree: &Tree, samples: &Samples) -> (f64, f64) {
    let leaves = samples.frames.iter().map(|frame| tree.leaves[tree.leaf_of(frame, (0, 0)) as usize]);
    let (expected, made) =
        leaves.zip(&samples.labels).fold((0.0, 0.0), |(expected, made), (leaf, &label)| {
            (expected + leaf.error.to_f64(), made + f64::from(leaf.class != Some(label)))
        });
    (expected / samples.labels.len() as f64, made / samples.labels.len() as f64)
}

fn independent(nodes: usize, settings: Independent) -> Vec<(Tree, f64)> {
    grow_independent(&samples(200, 1), &Growth { trees: 3, nodes, seed: 1 }, &settings, &Silent)
}

#[test]
fn sampled_leaves_know_their_error_on_fresh_samples() {
    let tree = grow_sampled(&samples(3000, 1), &Growth { trees: 1, nodes: 300, seed: 1 }, &Silent).remove(0);
    let (expected, made) = errors(&tree, &samples(2000, 2));
    assert_eq!(tree.nodes.len(), 300);
    assert!(made < 0.15 && (0.8..1.25).contains(&(expected / made)), "expected {expected}, made {made}");
}

#[test]
fn independent_trees_have_different_roots_and_never_test_a_pixel_twice() {
    let trees = independent(200, Independent::default());
    let [a, b, c] = [0, 1, 2].map(|tree| trees[tree].0.nodes[0].pixel);
    assert!(a != b && b != c && a != c);
    let (tree, fresh) = (&trees[0].0, samples(100, 2));
    for frame in fresh.frames.iter() {
        let mut tested = std::collections::HashSet::new();
        tree.trace(frame, (0, 0), |node, _| assert!(tested.insert(tree.nodes[node as usize].pixel)));
    }
    assert!(errors(tree, &fresh).1 < 0.35);
}

#[test]
fn independent_growth_stops_at_its_estimated_accuracy() {
    let (tree, accuracy) =
        independent(5000, Independent { accuracy: 0.9, ..Independent::default() }).remove(0);
    assert!((0.9..0.92).contains(&accuracy) && tree.nodes.len() < 500, "{accuracy} at {}", tree.nodes.len());
}

#[test]
fn a_leaf_with_too_small_a_majority_rejects() {
    let tree = independent(40, Independent { reject_below: 0.9, ..Independent::default() }).remove(0).0;
    assert!(tree.leaves.iter().any(|leaf| leaf.class.is_none()));
    assert!(tree.leaves.iter().filter(|leaf| leaf.class.is_some()).all(|leaf| leaf.error.to_f64() < 0.1));
}

#[test]
fn priors_decide_between_classes_that_look_alike() {
    let mut twins = Samples::new(FrameSize::new(2, 1));
    twins.labels = vec![0, 1];
    (0..2).for_each(|_| twins.frames.push_with(|x, _| x == 0));
    for (priors, winner) in [([3.0, 1.0], 0), ([1.0, 3.0], 1)] {
        let settings = Independent { priors: Some(priors.into()), ..Independent::default() };
        let leaf = grow_independent(&twins, &Growth::default(), &settings, &Silent)[0].0.leaves[0];
        assert_eq!((leaf.class, (100.0 * leaf.error.to_f64()).round()), (Some(winner), 25.0));
    }
}

/// The black pixels of an `H`, clean but for the change.
fn printed(change: impl Fn(&mut Defects)) -> Vec<(i32, i32)> {
    let clean = DefectModel::ho_baird(Spread::Fixed(12.0), 300.0).draw(&mut stream(1, &[]));
    let (x_scale, y_scale, blur, threshold) = (1.0, 1.0, 0.7, 0.5);
    let (sensitivity, jitter, skew, x_offset, y_offset) = Default::default();
    let mut defects =
        Defects { x_scale, y_scale, blur, threshold, sensitivity, jitter, skew, x_offset, y_offset, ..clean };
    change(&mut defects);
    let placement =
        Placement { anchor: (50.0, 80.0), per_em: (defects.pixels_per_em(), defects.pixels_per_em()) };
    let mut frames = Frames::new(FrameSize::new(100, 100));
    Font::bundled().master('H', 200.0).unwrap().print(&defects, placement, &mut stream(2, &[]), &mut frames);
    frames.get(0).bits().iter_ones().map(|pixel| (pixel as i32 % 100, pixel as i32 / 100)).collect()
}

#[test]
fn each_defect_does_what_it_says() {
    let plain = printed(|_| {});
    let area = |change: fn(&mut Defects)| printed(change).len() as f64 / plain.len() as f64;
    assert!((3.6..4.4).contains(&area(|defects| defects.size = 24.0)));
    assert!((0.2..0.3).contains(&area(|defects| defects.resolution = 150.0)));
    assert!((1.3..1.7).contains(&area(|defects| defects.x_scale = 1.5)));
    assert!((1.3..1.7).contains(&area(|defects| defects.y_scale = 1.5)));
    assert!(area(|defects| defects.threshold = 0.1) > 1.2);
    assert!(area(|defects| defects.blur = 5.0) < 0.5);
    assert!(printed(|defects| defects.sensitivity = 0.25).iter().any(|&(x, _)| x < 10));
    assert_ne!(printed(|defects| defects.jitter = 0.5), plain);
    let moved = |dx: i32, dy: i32| plain.iter().map(|(x, y)| (x + dx, y + dy)).collect::<Vec<_>>();
    assert_eq!(printed(|defects| defects.x_offset = 3.0), moved(3, 0));
    assert_eq!(printed(|defects| defects.y_offset = 0.1), moved(0, -5));
    assert!((printed(|defects| defects.skew = 10.0)[0].0 - plain[0].0).abs() >= 5);
}

#[test]
fn a_font_has_only_what_it_draws() {
    let font = Font::bundled();
    assert!(font.has('é') && !font.has('中') && !font.has(' '));
}
