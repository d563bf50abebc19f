//! Chooses a node's question: the best of a few hundred random extensions.

use glyphwalk_model::shapes::{Arrangement, Extension, Link, Range, Relation, TagTree};
use rand::Rng;

use super::pool::{OpenLeaf, Pool};
use crate::Random;

/// A question is scored on at most this many glyphs of each class, which bounds the time that a node takes.
const SCORED_A_CLASS: usize = 64;
/// The candidates that one draw yields: each tag, and links to two tags of the arrangement.
const ANSWERS: usize = u64::BITS as usize;
/// Rounding leaves a little gain, in bits, even in a question that tells nothing.
const LEAST_GAIN: f32 = 0.05;

/// One search of a glyph, which answers for many extensions at once.
struct Draw {
    /// A tag of the arrangement by its number, or for the empty arrangement, any tag.
    from: u8,
    relation: Relation,
    link_ends: [u8; ANSWERS - TagTree::TAGS],
}

impl Draw {
    fn new(pending: &Arrangement, ranges: &[Range], random: &mut Random) -> Self {
        let choices = if pending.tags().is_empty() { TagTree::TAGS } else { pending.tags().len() };
        let [from, link_ends @ ..] = [(); 3].map(|()| random.random_range(0..choices as u8));
        let range = ranges[random.random_range(0..ranges.len())];
        Self {
            from,
            relation: Relation { heading: random.random_range(0..Relation::HEADINGS), range },
            link_ends,
        }
    }

    /// A bit for each candidate. A link is judged by its two domains alone, which can only overrate
    /// its presence; the split itself is exact.
    #[inline]
    fn answers(&self, pool: &Pool<'_>, leaf: &OpenLeaf, member: usize) -> u64 {
        let (glyph, domains) = (&pool.glyphs[leaf.members[member] as usize], leaf.domains_of(member));
        if domains.is_empty() {
            return glyph.tags_within(glyph.places(self.from).reach(self.relation));
        }
        let region = domains[usize::from(self.from)].reach(self.relation);
        let [first, second] =
            self.link_ends.map(|end| u64::from(!(domains[usize::from(end)] & region).is_empty()));
        glyph.tags_within(region) | (first | second << 1) << TagTree::TAGS
    }

    fn extension(&self, pending: &Arrangement, answer: usize) -> Extension {
        let Self { from, relation, link_ends } = *self;
        match answer.checked_sub(TagTree::TAGS) {
            Some(end) => Extension::Relation(Link { from, relation, to: link_ends[end] }),
            None if pending.tags().is_empty() => Extension::Pair { first: from, relation, tag: answer as u8 },
            None => Extension::Tag { from, relation, tag: answer as u8 },
        }
    }
}

/// The candidate that leaves the least entropy, if any gains something.
pub(super) fn choose(pool: &Pool<'_>, leaf: &OpenLeaf, random: &mut Random) -> Option<Extension> {
    let draws: Vec<Draw> =
        (0..pool.method.draws).map(|_| Draw::new(&leaf.pending, pool.method.ranges, random)).collect();
    let total = leaf.members.len() as f32;
    // For each candidate: the glyphs that have it, and its gain but for the term of the sides' sizes.
    let mut present = vec![[0.0f32; ANSWERS]; draws.len()];
    let mut gains = vec![[0.0f32; ANSWERS]; draws.len()];
    let mut first = 0;
    for size in leaf.class_sizes(pool) {
        let (scored, offset) = (size.min(SCORED_A_CLASS), random.random_range(0..size));
        // Byte `i` of lane `j` counts candidate `8 * i + j`.
        let mut lanes = vec![[0u64; 8]; draws.len()];
        for member in (0..scored).map(|turn| first + (turn * size + offset) / scored) {
            for (lanes, draw) in lanes.iter_mut().zip(&draws) {
                let answers = draw.answers(pool, leaf, member);
                (0..8).for_each(|lane| {
                    lanes[lane] = lanes[lane].wrapping_add((answers >> lane) & (u64::MAX / 255))
                });
            }
        }
        first += size;
        let (size, weight) = (size as f32, size as f32 / scored as f32);
        let unsplit = x_log_x(size);
        for ((lanes, present), gains) in lanes.iter().zip(&mut present).zip(&mut gains) {
            let counts = lanes.map(u64::to_le_bytes);
            for ((&count, present), gain) in counts.as_flattened().iter().zip(present).zip(gains) {
                let count = f32::from(count) * weight;
                *present += count;
                *gain += x_log_x(count) + x_log_x(size - count) - unsplit;
            }
        }
    }
    for (gain, &present) in gains.as_flattened_mut().iter_mut().zip(present.as_flattened()) {
        let parts = present > 0.5 && present < total - 0.5;
        *gain =
            if parts { *gain + x_log_x(total) - x_log_x(present) - x_log_x(total - present) } else { 0.0 };
    }
    let mut best = (None, LEAST_GAIN);
    for (draw, gains) in draws.iter().zip(&gains) {
        for (place, &gain) in gains.iter().enumerate() {
            if gain > best.1 {
                let extension = draw.extension(&leaf.pending, place % 8 * 8 + place / 8);
                if leaf.pending.admits(extension)
                    && (pool.method.loops || !matches!(extension, Extension::Relation(_)))
                {
                    best = (Some(extension), gain);
                }
            }
        }
    }
    best.0
}

/// `x * log2(x)` by a short series: the same on every machine, and a few vector instructions.
#[inline]
fn x_log_x(x: f32) -> f32 {
    let bits = x.max(1e-6).to_bits();
    let (exponent, mantissa) =
        ((bits >> 23) as i32 as f32 - 127.0, f32::from_bits(bits & 0x7f_ffff | 0x3f80_0000));
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let square = ratio * ratio;
    x * (exponent + ratio * (2.885_39 + square * (0.961_797 + square * (0.577_078 + square * 0.451))))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_series_is_close_to_the_logarithm() {
        assert_eq!(super::x_log_x(0.0), 0.0);
        for x in (1..5000).map(|step| step as f32 * 0.37) {
            assert!((super::x_log_x(x) / x - x.log2()).abs() < 2e-5, "{x}");
        }
    }
}
