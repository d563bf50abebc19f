use std::collections::HashMap;
use std::time::Instant;

use batsat::{BasicSolver, Lit, SolverInterface, lbool};

use super::{Bit, GRAPH, Gate, Word};

/// The solver gave no answer.
#[derive(Debug)]
pub struct OutOfTime;

/// A SAT solver that is told of each gate when a question first depends on it.
pub struct Solver {
    solver: BasicSolver,
    deadline: Instant,
    literals: HashMap<usize, Lit>,
    facts_told: usize,
}

impl Solver {
    pub fn new(deadline: Instant) -> Self {
        let mut solver = BasicSolver::default();
        solver.cb_mut().set_stop(move || Instant::now() >= deadline);
        Self { solver, deadline, literals: HashMap::new(), facts_told: 0 }
    }

    /// Holds a bit true in all later questions.
    pub fn assume(&mut self, bit: Bit) {
        self.add(&[bit]);
    }

    /// Whether all these bits can be true at once. If so, [`Solver::value`] tells how.
    pub fn can_be(&mut self, bits: &[Bit]) -> Result<bool, OutOfTime> {
        if bits.contains(&Bit::FALSE) {
            return Ok(false);
        } else if Instant::now() >= self.deadline {
            return Err(OutOfTime);
        }
        let facts = GRAPH.with_borrow(|graph| graph.facts[self.facts_told..].to_vec());
        self.facts_told += facts.len();
        facts.iter().for_each(|fact| self.add(fact));
        let literals = Vec::from_iter(bits.iter().map(|&bit| self.literal(bit)));
        match self.solver.solve_limited(&literals) {
            answer if answer == lbool::TRUE => Ok(true),
            answer if answer == lbool::FALSE => Ok(false),
            _ => Err(OutOfTime),
        }
    }

    /// The word in the last solution, as a constant. A free bit that no question depended on is 0.
    pub fn value(&self, word: Word) -> Word {
        let mut known = HashMap::new();
        word.bits().iter().map(|&bit| Bit::from(self.evaluate(bit, &mut known))).collect()
    }

    fn evaluate(&self, bit: Bit, known: &mut HashMap<usize, bool>) -> bool {
        let told =
            self.literals.get(&bit.gate()).map(|&literal| self.solver.value_lit(literal) == lbool::TRUE);
        let value = told.or(known.get(&bit.gate()).copied()).unwrap_or_else(|| {
            let value = match GRAPH.with_borrow(|graph| graph.gates[bit.gate()]) {
                Gate::False | Gate::Free => false,
                Gate::And(one, other) => self.evaluate(one, known) && self.evaluate(other, known),
                Gate::Select(test, then, otherwise) => {
                    self.evaluate(if self.evaluate(test, known) { then } else { otherwise }, known)
                }
            };
            known.insert(bit.gate(), value);
            value
        });
        value != bit.is_inverted()
    }

    fn add(&mut self, clause: &[Bit]) {
        let mut literals = Vec::from_iter(clause.iter().map(|&bit| self.literal(bit)));
        self.solver.add_clause_reuse(&mut literals);
    }

    fn literal(&mut self, bit: Bit) -> Lit {
        let literal = self.literals.get(&bit.gate()).copied().unwrap_or_else(|| self.tell(bit.gate()));
        if bit.is_inverted() { !literal } else { literal }
    }

    fn tell(&mut self, number: usize) -> Lit {
        let (literal, own) = (Lit::new(self.solver.new_var_default(), true), Bit(2 * number as u32));
        self.literals.insert(number, literal);
        let clauses: &[&[Bit]] = match GRAPH.with_borrow(|graph| graph.gates[number]) {
            Gate::False => &[&[!own]],
            Gate::Free => &[],
            Gate::And(one, other) => &[&[!own, one], &[!own, other], &[own, !one, !other]],
            Gate::Select(test, then, otherwise) => &[
                &[!test, !then, own],
                &[!test, then, !own],
                &[test, !otherwise, own],
                &[test, otherwise, !own],
                &[!then, !otherwise, own],
                &[then, otherwise, !own],
            ],
        };
        clauses.iter().for_each(|clause| self.add(clause));
        literal
    }
}
