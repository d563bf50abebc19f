//! What a tree's leaves say once some classes are ruled out.

use std::cmp::Reverse;

use glyphwalk_model::{Branch, ClassId, Leaf, Probability, Tree};

/// Shares of allowed classes, largest first.
type Shares = Vec<(ClassId, u64)>;

/// The leaves, with their shares spread over the allowed classes alone. A leaf that names none of
/// them borrows, with little confidence, from the smallest subtree around it that does.
pub(super) fn leaves_among(tree: &Tree, allowed: &[bool]) -> Vec<Leaf> {
    let slot = |branch| match branch {
        Branch::Leaf(leaf) => leaf as usize,
        Branch::Node(node) => tree.leaves.len() + node as usize,
    };
    let order: Vec<Branch> = tree.descend().map(|(branch, _)| branch).collect();
    let mut shares = vec![Shares::new(); order.len()];
    for &branch in order.iter().rev() {
        shares[slot(branch)] = match branch {
            Branch::Leaf(leaf) => {
                let named = tree.leaves[leaf as usize].shares();
                let kept = named.filter(|rival| allowed[usize::from(rival.class)] && rival.share.0 > 0);
                kept.map(|rival| (rival.class, rival.share.0.into())).collect()
            }
            Branch::Node(node) => {
                let node = tree.nodes[node as usize];
                merge(&shares[slot(node.white)], &shares[slot(node.black)])
            }
        };
    }
    let borrows: Vec<bool> = shares.iter().map(Vec::is_empty).collect();
    for &branch in &order {
        let Branch::Node(node) = branch else { continue };
        let node = tree.nodes[node as usize];
        for child in [node.white, node.black].map(slot).into_iter().filter(|&child| borrows[child]) {
            shares[child] = shares[slot(branch)].clone();
        }
    }
    let restrict = |(index, leaf): (usize, &Leaf)| {
        let named: u64 = leaf.shares().map(|rival| u64::from(rival.share.0)).sum();
        let kept: u64 = shares[index].iter().map(|&(_, share)| share).sum();
        let unnamed = if borrows[index] { 3 * kept } else { u64::from(u16::MAX).saturating_sub(named) };
        leaf_of(&shares[index], kept + unnamed)
    };
    tree.leaves.iter().enumerate().map(restrict).collect()
}

fn merge(left: &Shares, right: &Shares) -> Shares {
    let mut merged = left.clone();
    for &(class, share) in right {
        match merged.iter_mut().find(|(known, _)| *known == class) {
            Some((_, sum)) => *sum += share,
            None => merged.push((class, share)),
        }
    }
    merged.sort_by_key(|&(class, share)| (Reverse(share), class));
    merged.truncate(1 + Leaf::RIVALS);
    merged
}

fn leaf_of(shares: &Shares, total: u64) -> Leaf {
    let scaled = |share: u64| (share * u64::from(u16::MAX) / total) as u16;
    let Some((&(class, share), rivals)) = shares.split_first() else { return Leaf::REJECT };
    Leaf::new(class, Probability(u16::MAX - scaled(share)))
        .with_rivals(rivals.iter().map(|&(class, share)| (class, Probability(scaled(share)))))
}
