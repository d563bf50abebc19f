/// Ink from `left` up to but not including `right`, in one row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Run {
    pub y: u32,
    pub left: u32,
    pub right: u32,
}

impl Run {
    pub(crate) fn len(self) -> u32 {
        self.right - self.left
    }
}

/// Adds the runs of a row of bits, lowest first. The last bit must be clear.
pub(super) fn push_runs(bits: &[u64], y: u32, runs: &mut Vec<Run>) {
    let (mut left, mut carry) = (None, 0);
    for (index, &word) in (0..).zip(bits) {
        let mut edges = word ^ (word << 1 | carry);
        carry = word >> 63;
        while edges != 0 {
            let x = index * 64 + edges.trailing_zeros();
            edges &= edges - 1;
            match left.take() {
                Some(left) => runs.push(Run { y, left, right: x }),
                None => left = Some(x),
            }
        }
    }
}
