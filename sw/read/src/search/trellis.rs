//! The states that a search has reached and the arcs between them, from which come the best path and the odds of each glyph.

use glyphwalk_model::ClassId;

/// An edge of a path, and what it was taken for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    /// An index into the lattice's guesses.
    pub guess: usize,
    /// `None` is dirt.
    pub class: Option<ClassId>,
    /// Whether it starts a word.
    pub after_blank: bool,
    /// Which kind of code its word is, if any.
    pub code: Option<u8>,
}

pub(crate) type Path = Vec<Step>;

struct Arc {
    from: usize,
    to: usize,
    cost: f32,
    step: Option<Step>,
}

/// State 0 is the start. All arcs into a state are added before any out of it.
pub(crate) struct Trellis {
    /// For each state, the least cost of reaching it, and the arc that gives that.
    best: Vec<(f32, usize)>,
    arcs: Vec<Arc>,
}

impl Trellis {
    pub(super) fn new() -> Self {
        Self { best: vec![(0.0, 0)], arcs: Vec::new() }
    }

    pub(super) fn add_state(&mut self) -> usize {
        self.best.push((f32::INFINITY, 0));
        self.best.len() - 1
    }

    pub(super) fn cost(&self, state: usize) -> f32 {
        self.best[state].0
    }

    pub(super) fn link(&mut self, from: usize, to: usize, cost: f32, step: Option<Step>) {
        if self.cost(from) + cost < self.cost(to) {
            self.best[to] = (self.cost(from) + cost, self.arcs.len());
        }
        self.arcs.push(Arc { from, to, cost, step });
    }

    /// The cheapest way to the last state that was added.
    pub(crate) fn path(&self) -> Path {
        let arc_into = |state: usize| {
            (state != 0 && self.cost(state).is_finite()).then(|| &self.arcs[self.best[state].1])
        };
        let arcs = std::iter::successors(arc_into(self.best.len() - 1), |arc| arc_into(arc.from));
        let mut path = Vec::from_iter(arcs.filter_map(|arc| arc.step));
        path.reverse();
        path
    }

    /// Each arc's step with the chance that the true path takes it, by the forward-backward algorithm.
    pub(crate) fn chances(&self) -> Vec<(Step, f32)> {
        // A state's odds are counted against its best path's, so that they stay in range however long the line.
        let odds = |arc: &Arc| (self.cost(arc.to) - self.cost(arc.from) - arc.cost).exp2();
        let mut forward = vec![0.0f64; self.best.len()];
        forward[0] = 1.0;
        self.arcs.iter().for_each(|arc| forward[arc.to] += forward[arc.from] * f64::from(odds(arc)));
        let (mut through, mut steps) = (vec![0.0f32; self.best.len()], Vec::new());
        through[self.best.len() - 1] = 1.0;
        for arc in self.arcs.iter().rev() {
            if through[arc.to] > 1e-5 {
                let chance = through[arc.to] * odds(arc) * (forward[arc.from] / forward[arc.to]) as f32;
                through[arc.from] += chance;
                steps.extend(arc.step.map(|step| (step, chance)));
            }
        }
        steps
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chances_of_rival_steps_are_as_their_costs_say() {
        let mut trellis = Trellis::new();
        let step = |guess| Some(Step { guess, class: None, after_blank: false, code: None });
        let (middle, end) = (trellis.add_state(), trellis.add_state());
        trellis.link(0, middle, 1.0, step(0));
        trellis.link(0, end, 5.0, step(1));
        trellis.link(middle, end, 2.0, step(2));
        assert_eq!(Vec::from_iter(trellis.path().iter().map(|step| step.guess)), [0, 2]);
        assert_eq!(
            Vec::from_iter(trellis.chances().iter().map(|(step, chance)| (step.guess, *chance))),
            [(2, 0.8), (1, 0.2), (0, 0.8)]
        );
    }
}
