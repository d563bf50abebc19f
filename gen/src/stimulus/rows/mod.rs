//! Rows made from a quantized model's own trees.

mod domain;
mod finder;
mod goals;

use glyphwalk_model::ensemble::{InputType, IntegerEnsemble};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use crate::rows::Rows;
use domain::{Domain, Key};
pub(crate) use finder::RowFinder;
use goals::Goals;

/// Makes test rows for a quantized model, and measures what rows cover. The same seed gives the same rows.
pub struct RowStimulus<'m> {
    model: &'m IntegerEnsemble<'m>,
    types: Vec<InputType>,
    random: Random,
}

/// What some rows do in a model's trees.
pub struct RowSurvey {
    pub node_visits: u64,
    /// The leaves that any row could reach, and those that these rows do.
    pub leaves: (usize, usize),
    /// Likewise for the values next to each node's threshold.
    pub sides: (usize, usize),
}

impl<'m> RowStimulus<'m> {
    /// The seed has no part in a survey.
    pub fn new(model: &'m IntegerEnsemble<'m>, seed: u64) -> Self {
        let types = model.features.iter().map(|feature| feature.encoding.input_type).collect();
        Self { model, types, random: Random::seed_from_u64(seed) }
    }

    fn domains(&self) -> Vec<Domain> {
        self.types.iter().map(|&input_type| Domain::all(input_type)).collect()
    }

    fn goals(&self) -> Vec<Goals<'m>> {
        let mut domains = self.domains();
        self.model.trees.iter().map(|tree| Goals::new(self.model, tree, &mut domains)).collect()
    }

    /// Adds at most `most` rows, which reach every reachable leaf and bring each node the values on both sides
    /// of its threshold. Each row serves as many trees as it can.
    pub(crate) fn cover(&mut self, most: usize, rows: &mut Rows) {
        let mut goals = self.goals();
        for _ in 0..most {
            goals.retain(|tree| tree.count() > 0);
            if goals.is_empty() {
                break;
            }
            // The first tree finds every domain whole, so each row meets a new goal.
            let mut domains = self.domains();
            goals.iter_mut().for_each(|tree| tree.pursue(&mut domains));
            for (domain, &input_type) in domains.iter().zip(&self.types) {
                rows.extend([code_of(input_type, domain.draw(&mut self.random), &mut self.random)]);
            }
        }
    }

    /// Adds random rows. Most values lie among their feature's thresholds, and the rest anywhere in its type.
    pub(crate) fn draw(&mut self, count: usize, rows: &mut Rows) {
        let mut sides = vec![Vec::new(); self.types.len()];
        for test in &self.model.tests {
            sides[test.feature].extend(goals::sides(test, self.types[test.feature]).into_iter().flatten());
        }
        let (domains, random) = (self.domains(), &mut self.random);
        for _ in 0..count {
            for ((sides, domain), &input_type) in sides.iter().zip(&domains).zip(&self.types) {
                let key = match (random.random_range(0..8), sides.choose(random), sides.choose(random)) {
                    (0..3, Some(&side), _) => Some(side),
                    (3..6, Some(&a), Some(&b)) => Some(random.random_range(a.min(b)..=a.max(b))),
                    _ => domain.draw(random),
                };
                rows.extend([code_of(input_type, key, random)]);
            }
        }
    }

    /// Walks the rows through the trees, and counts what they meet.
    pub fn survey(&self, rows: &Rows) -> RowSurvey {
        let mut goals = self.goals();
        let open = |goals: &[Goals<'_>]| -> (usize, usize) {
            (goals.iter().map(Goals::leaves).sum(), goals.iter().map(Goals::sides).sum())
        };
        let ((leaves, sides), mut node_visits) = (open(&goals), 0);
        for row in rows.iter() {
            let keys =
                Vec::from_iter(self.types.iter().zip(row).map(|(input_type, &code)| input_type.key(code)));
            node_visits += goals.iter_mut().map(|tree| tree.record(&keys)).sum::<u64>();
        }
        let (unreached, undriven) = open(&goals);
        RowSurvey { node_visits, leaves: (leaves, leaves - unreached), sides: (sides, sides - undriven) }
    }
}

/// Any of the codes that have a key: a float has two zeros, and many NaNs.
fn code_of(input_type: InputType, key: Key, random: &mut Random) -> i64 {
    let sign = |random: &mut Random| random.random_range(0..2) << 31;
    match key {
        Some(0) if input_type == InputType::Float => sign(random),
        Some(key) => input_type.code_of(key),
        None => sign(random) | i64::from(f32::INFINITY.to_bits()) | 1 << random.random_range(0..23),
    }
}
