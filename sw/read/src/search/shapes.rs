//! The cheapest paths by shapes alone. They show where a lattice is in doubt, and which of its edges are hopeless.

use super::trellis::{Path, Step};
use super::{Costs, PLAIN};
use crate::lattice::Lattice;

/// An edge is hopeless if every path through it trails the best by this many bits. Language seldom makes up more.
const HOPELESS: f32 = 11.0;

/// The least cost from each edge's end to the phrase's, with the edge's own cost as a glyph or as dirt.
struct Onward {
    own: Vec<f32>,
    /// For each edge, the first edge that starts where it ends; the count of edges if it ends the phrase.
    next: Vec<Option<usize>>,
    /// For the first edge at each place, the least cost from there.
    from: Vec<f32>,
}

impl Onward {
    fn of(lattice: &Lattice, costs: &Costs) -> Self {
        let guesses = &lattice.guesses;
        let end = guesses.iter().map(|guess| guess.edge.span.end).max();
        let next_of = |span_end: u32| {
            let next = guesses.partition_point(|guess| guess.edge.span.start < span_end);
            guesses
                .get(next)
                .map_or(Some(span_end) == end, |guess| guess.edge.span.start == span_end)
                .then_some(next)
        };
        let next = Vec::from_iter(guesses.iter().map(|guess| next_of(guess.edge.span.end)));
        let own =
            Vec::from_iter(costs.glyph.iter().zip(&costs.dirt).map(|(glyph, &dirt)| dirt.min(glyph + PLAIN)));
        let mut onward = Self { own, next, from: vec![0.0; guesses.len() + 1] };
        for index in (0..guesses.len()).rev() {
            let is_last_here = guesses
                .get(index + 1)
                .is_none_or(|other| other.edge.span.start != guesses[index].edge.span.start);
            onward.from[index] =
                onward.by(index).min(if is_last_here { f32::INFINITY } else { onward.from[index + 1] });
        }
        onward
    }

    /// The least cost to the phrase's end by an edge.
    fn by(&self, index: usize) -> f32 {
        self.next[index].map_or(f32::INFINITY, |next| self.own[index] + self.from[next])
    }
}

pub(super) fn best_path(lattice: &Lattice, costs: &Costs) -> Path {
    let (onward, guesses, mut path) = (Onward::of(lattice, costs), &lattice.guesses, Path::new());
    let (mut place, mut last_end) = (0, f32::MIN);
    while let Some(guess) = (place..guesses.len()).find(|&index| onward.by(index) <= onward.from[place]) {
        let (edge, mark) = (&guesses[guess].edge, guesses[guess].mark.as_ref());
        let class = mark.filter(|_| onward.own[guess] < costs.dirt[guess]).map(|mark| mark.class());
        path.push(Step {
            guess,
            class,
            after_blank: class.is_some() && edge.advance.start - last_end > edge.blank,
            code: None,
        });
        last_end = if class.is_some() { edge.advance.end } else { last_end };
        place = onward.next[guess].unwrap_or(guesses.len());
    }
    path
}

/// For each edge, whether it is worth the full search.
pub(super) fn hopeful(lattice: &Lattice, costs: &Costs) -> Vec<bool> {
    let (onward, guesses) = (Onward::of(lattice, costs), &lattice.guesses);
    let mut before = vec![f32::INFINITY; guesses.len() + 1];
    before[0] = 0.0;
    let is_hopeful = |index: usize| {
        if index > 0 && guesses[index - 1].edge.span.start == guesses[index].edge.span.start {
            before[index] = before[index - 1];
        }
        onward.next[index]
            .into_iter()
            .for_each(|next| before[next] = before[next].min(before[index] + onward.own[index]));
        before[index] + onward.by(index) < onward.from[0] + HOPELESS
    };
    (0..guesses.len()).map(is_hopeful).collect()
}
