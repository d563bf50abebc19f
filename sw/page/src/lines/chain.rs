//! Strings boxes into chains by their likeness to their neighbours, so that no size need be known.

use crate::statistics::best_by;

/// A chain reaches over this many of its heights: a blank between small letters of a wide face.
pub(super) const REACH: f32 = 2.4;
/// Neighbours in one size differ in height by less than this: `o` and `l` do, and double height does not.
pub(super) const ALIKE: f32 = 1.7;

struct Chain {
    members: Vec<usize>,
    /// The means of its latest members.
    middle: f32,
    height: f32,
    right: f32,
}

/// The boxes' indices, each chain from left to right. A gap under `least_reach` parts no chain.
pub(crate) fn chains(boxes: &[[f32; 4]], least_reach: f32) -> Vec<Vec<usize>> {
    let mut order = Vec::from_iter(0..boxes.len());
    order.sort_unstable_by(|&a, &b| boxes[a][0].total_cmp(&boxes[b][0]));
    let (mut open, mut closed): (Vec<Chain>, Vec<Chain>) = Default::default();
    for (count, index) in order.into_iter().enumerate() {
        let [left, top, right, bottom] = boxes[index];
        let (middle, height) = (top.midpoint(bottom), bottom - top);
        let reaches = |chain: &Chain| left - chain.right < (REACH * chain.height).max(least_reach);
        if count % 64 == 0 {
            closed.extend(open.extract_if(.., |chain| !reaches(chain)));
        }
        let fits = open.iter().enumerate().filter_map(|(place, chain)| {
            let (low, high) = (height.min(chain.height), height.max(chain.height));
            let off = (middle - chain.middle).abs();
            // A chain that has just begun may be a piece of a letter, and must not draw the line away.
            (off < 0.45 * high + 0.5 && high < ALIKE * low + 1.0 && reaches(chain))
                .then(|| (place, -(off + 0.3 * (high - low)) / high - 0.3 / chain.members.len() as f32))
        });
        match best_by(fits, |(_, fit)| fit) {
            Some((place, _)) => {
                let chain = &mut open[place];
                chain.members.push(index);
                let share = 1.0 / chain.members.len().min(6) as f32;
                chain.middle += share * (middle - chain.middle);
                chain.height += share * (height - chain.height);
                chain.right = chain.right.max(right);
            }
            None => open.push(Chain { members: vec![index], middle, height, right }),
        }
    }
    closed.into_iter().chain(open).map(|chain| chain.members).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_keeps_to_its_line_and_its_size() {
        let letter = |x: f32, top: f32, bottom: f32| [x, top, x + 12.0, bottom];
        let small_tall_and_hanging =
            [letter(0.0, 6.0, 20.0), letter(15.0, 0.0, 20.0), letter(30.0, 6.0, 26.0)];
        let others = [letter(45.0, -20.0, 20.0), letter(16.0, 28.0, 48.0), letter(200.0, 0.0, 20.0)];
        let mut found = chains(&[small_tall_and_hanging, others].concat(), 0.0);
        found.sort();
        assert_eq!(found, [vec![0, 1, 2], vec![3], vec![4], vec![5]]);
    }
}
