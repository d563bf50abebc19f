//! What the leaves add, once each total's base is spread over them. The core's totals start from 0.

use glyphwalk_model::ensemble::IntegerEnsemble;

/// A tree all of whose leaves add to one total can take a share of that total's base.
#[derive(Clone, Copy)]
struct Carrier {
    tree: usize,
    least: i64,
    most: i64,
}

pub(super) struct Shares {
    /// For each tree that is a carrier: its total, and what each of its leaves gains.
    pub of_trees: Vec<Option<(usize, i64)>>,
    /// The bases that no tree can carry, each with its total.
    pub left_over: Vec<(usize, i64)>,
}

/// Chooses the shares that keep the widest leaf narrowest.
pub(super) fn share_bases(model: &IntegerEnsemble<'_>) -> Shares {
    let mut carriers = vec![Vec::new(); model.base.len()];
    for (tree, leaves) in model.leaves.iter().enumerate() {
        let mut totals = leaves.iter().flatten().map(|&(total, _)| total);
        let total = totals.next().unwrap_or(0);
        if totals.all(|other| other == total) {
            let values = || leaves.iter().map(|leaf| leaf.first().map_or(0, |&(_, value)| value));
            let (least, most) = (values().min().unwrap_or(0), values().max().unwrap_or(0));
            carriers[total].push(Carrier { tree, least, most });
        }
    }
    let mut shares = Shares { of_trees: vec![None; model.leaves.len()], left_over: Vec::new() };
    for (total, (carriers, &base)) in carriers.iter().zip(&model.base).enumerate() {
        match (1..64).find_map(|bits| spread(base, carriers, bits)) {
            Some(gains) => {
                carriers
                    .iter()
                    .zip(gains)
                    .for_each(|(own, gain)| shares.of_trees[own.tree] = Some((total, gain)));
            }
            None => shares.left_over.push((total, base)),
        }
    }
    shares
}

/// Gains that add up to `base`, and leave every leaf within so many bits.
fn spread(base: i64, carriers: &[Carrier], bits: u32) -> Option<Vec<i64>> {
    let (low, high) = (-1_i128 << (bits - 1), (1_i128 << (bits - 1)) - 1);
    let bounds = |carrier: &Carrier| (low - i128::from(carrier.least), high - i128::from(carrier.most));
    let mut rest = i128::from(base) - carriers.iter().map(|carrier| bounds(carrier).0).sum::<i128>();
    let mut gains = Vec::new();
    for (least, most) in carriers.iter().map(bounds) {
        if rest < 0 || most < least {
            return None;
        }
        let extra = rest.min(most - least);
        gains.push((least + extra) as i64);
        rest -= extra;
    }
    (rest == 0).then_some(gains)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::interface::signed_bits;

    #[test]
    fn a_base_takes_the_room_that_narrow_trees_leave() {
        let carriers = [(0, 15), (0, 1), (0, 1)].map(|(least, most)| Carrier { tree: 0, least, most });
        assert_eq!(spread(4, &carriers, 4), Some(vec![-8, 6, 6]));
        assert_eq!([5, -25].map(|base| spread(base, &carriers, 4)), [None, None]);
        assert_eq!([0, 1].map(|base| spread(base, &[], 8)), [Some(vec![]), None]);
        assert_eq!([0, -1, 1, -128, 127, 128].map(signed_bits), [1, 1, 2, 8, 8, 9]);
    }
}
