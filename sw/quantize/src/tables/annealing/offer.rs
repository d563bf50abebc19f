//! The tests that a total's tables may take up in a sweep.

use rand::Rng;

use super::sample::BLOCK;
use crate::Random;
use crate::tables::asked::Asked;
use crate::tables::table::{Cut, Table, distinct_cuts};

/// So many tests are on offer to a total's tables in a sweep, or more if those ask most of that already.
/// Half as many lost 0.2 point on MNIST, and saved a tenth of the time.
const OFFERED: usize = 512;
/// Of them, at least so many are drawn from those that cost nothing, and so many from the others.
const LEAST_DRAWN: usize = 96;

impl Asked {
    /// The tests of these tables and a random choice of others, in order. Cheap ones are likelier.
    pub(super) fn offer(&self, tables: &[Table], random: &mut Random) -> Vec<Cut> {
        let mut asked = distinct_cuts(tables);
        let (mut free, mut dear) = (Vec::new(), Vec::new());
        for cut in self.all() {
            match self.added_luts(cut) {
                0.0 => free.push((random.random::<f32>(), cut)),
                luts => dear.push((random.random::<f32>() * luts * luts, cut)),
            }
        }
        free.retain(|own| asked.binary_search(&own.1).is_err());
        dear.retain(|own| asked.binary_search(&own.1).is_err());
        let all = OFFERED.max((asked.len() + 2 * LEAST_DRAWN).next_multiple_of(BLOCK));
        for (mut drawn, most) in [(free, all - LEAST_DRAWN), (dear, all)] {
            let count = (most - asked.len()).min(drawn.len());
            if count < drawn.len() {
                drawn.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            }
            asked.extend(drawn[..count].iter().map(|own| own.1));
        }
        asked.sort_unstable();
        asked
    }
}
