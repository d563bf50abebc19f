//! Every kernel, and the bit slices, against the plain definition of a walk.

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::*;
use glyphwalk_model::{Branch, Decision, FirstStage, Input, Leaf, Node, Probability, TwoStage};

/// `chain` is the chance of splitting the newest leaf, which makes a tree deep.
fn random_tree(random: &mut Random, nodes: usize, pixels: usize, chain: f64) -> Tree {
    let (mut tree, mut parents) = (Tree::single_leaf(Leaf::REJECT), vec![None::<(usize, bool)>]);
    for node in 0..nodes {
        let leaf = if random.random_bool(chain) { node } else { random.random_range(0..=node) };
        *match parents[leaf] {
            None => &mut tree.root,
            Some((parent, false)) => &mut tree.nodes[parent].white,
            Some((parent, true)) => &mut tree.nodes[parent].black,
        } = Branch::Node(node as u32);
        let pixel = if node % 7 == 0 { pixels - 1 } else { random.random_range(0..pixels) } as u32;
        tree.nodes.push(Node {
            pixel,
            white: Branch::Leaf(leaf as u32),
            black: Branch::Leaf(node as u32 + 1),
        });
        parents[leaf] = Some((node, false));
        parents.push(Some((node, true)));
    }
    tree.leaves =
        (0..=nodes).map(|_| Leaf::new(random.random_range(0..2), Probability(random.random()))).collect();
    tree
}

fn expected(model: &Model, rule: FirstStage, frames: &Frames) -> Walks {
    let mut walks = Walks::default();
    for frame in frames.iter() {
        let under = |shift| model.trees().iter().map(move |tree| tree.leaf_of(frame, shift));
        let leaves = model.trees().iter().zip(under((0, 0))).map(|(tree, leaf)| &tree.leaves[leaf as usize]);
        let decided = rule.decide(leaves);
        let retries = SHIFTS.into_iter().filter(|_| decided.is_none()).flat_map(under);
        walks.push(decided, under((0, 0)).chain(retries));
    }
    walks
}

fn check(random: &mut Random, size: FrameSize, nodes: &[usize], chain: f64, count: usize) {
    let trees = nodes.iter().map(|&nodes| random_tree(random, nodes, size.bits(), chain)).collect();
    let first =
        FirstStage { threshold: Probability(50_000), quorum: random.random_range(1..=nodes.len() as u16) };
    let rule = Decision::TwoStage(TwoStage { first, ..TwoStage::standard(nodes.len(), 2) });
    let model = Model::new(size, vec!["a".into(), "b".into()], trees, Input::Bits, rule).unwrap();
    let mut frames = Frames::new(size);
    for index in 0..count {
        // Nearly black frames go far down a chain.
        let layers = 1 + index % 5;
        frames.push_words(|words| {
            words.fill_with(|| (0..layers).fold(0, |word, _| word | random.random::<u64>()))
        });
    }
    let expected = expected(&model, first, &frames);
    let by_paths = Kernel::available().into_iter().map(|kernel| (kernel, None));
    // With 100, the end of a batch is left to the kernel.
    let slices = Instructions::available().flat_map(|instructions| [(instructions, 1), (instructions, 100)]);
    for (kernel, slices) in by_paths.chain(slices.map(|slices| (Kernel::quickest(size), Some(slices)))) {
        let mut engine = SoftEngine::with_ways(&model, kernel, slices);
        // The second time, the scratch rows hold the first's frames.
        for _ in 0..2 {
            let walks = engine.walk(&frames).unwrap();
            assert!(
                walks == expected,
                "{kernel:?}, {slices:?}, {count} frames of {size}, trees of {nodes:?}"
            );
        }
    }
}

#[test]
fn every_kernel_equals_the_plain_walk_for_any_frame_and_batch() {
    let mut random = Random::seed_from_u64(1);
    for (width, height) in [(1, 1), (1, 70), (3, 5), (32, 1), (63, 2), (64, 3), (65, 3), (24, 40), (200, 3)] {
        for count in [0, 1, 7, 8, 16, 17, 31, 33, 255, 256, 257, 600] {
            let nodes =
                Vec::from_iter((0..1 + count % 5).map(|_| [0, 1, 2, 30, 300][random.random_range(0..5)]));
            let chain = [0.0, 0.5, 1.0][random.random_range(0..3)];
            check(&mut random, FrameSize::new(width, height), &nodes, chain, count);
        }
    }
}

#[test]
fn trees_at_and_past_the_size_of_a_compact_tree_are_walked_alike() {
    let (mut random, size) = (Random::seed_from_u64(2), FrameSize::new(1024, 1024));
    let fits =
        |nodes| CompactTree::new(&random_tree(&mut Random::seed_from_u64(3), nodes, 1, 0.0), size).is_some();
    assert!(fits(2048) && !fits(2049));
    check(&mut random, size, &[2048, 2049], 0.5, 20);
}

#[test]
fn trees_at_and_past_the_size_of_a_sliced_code_are_walked_alike() {
    let (mut random, size) = (Random::seed_from_u64(4), FrameSize::new(24, 40));
    let mut is_sliced = |nodes, chain| {
        Slicer::new(&[random_tree(&mut random, nodes, size.bits(), chain)], size, Instructions::USUAL)
            .is_some()
    };
    assert!(is_sliced(65_535, 0.0) && !is_sliced(65_536, 0.0));
    assert!(is_sliced(238, 1.0) && !is_sliced(239, 1.0));
    for (nodes, chain) in [(65_535, 0.0), (65_536, 0.0), (238, 1.0), (239, 1.0)] {
        check(&mut random, size, &[nodes], chain, 300);
    }
}

#[test]
fn frames_of_another_size_are_refused() {
    let rule = Decision::TwoStage(TwoStage::standard(1, 1));
    let trees = vec![Tree::single_leaf(Leaf::REJECT)];
    let model = Model::new(FrameSize::new(8, 8), vec!["a".into()], trees, Input::Bits, rule).unwrap();
    let error = SoftEngine::new(&model).walk(&Frames::new(FrameSize::new(4, 4))).unwrap_err();
    assert_eq!(error.to_string(), "the frames are 4x4, and the model takes 8x8");
}
