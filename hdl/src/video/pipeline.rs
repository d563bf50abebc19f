//! Stages of registers that all move at once.

use crate::netlist::{Expr, Module};

pub(super) struct Pipeline {
    pub module: Module,
    /// The stages move on.
    pub moves: Expr,
}

impl Pipeline {
    /// The value a stage later.
    pub fn stage(&mut self, name: &str, value: &Expr) -> Expr {
        self.module.delay(name, value, &self.moves)
    }

    /// The value now, and then as it was one to `stages` stages ago.
    pub fn trail(&mut self, name: &str, value: &Expr, stages: usize) -> Vec<Expr> {
        let mut trail = vec![value.clone()];
        for stage in 0..stages {
            trail.push(self.stage(&format!("{name}[{stage}]"), &trail[stage]));
        }
        trail
    }

    /// The value so many stages later.
    pub fn delay(&mut self, name: &str, value: &Expr, stages: usize) -> Expr {
        self.trail(name, value, stages).swap_remove(stages)
    }

    /// As [`Pipeline::trail`], of a flag that `reset` clears in every stage.
    pub fn flag(&mut self, name: &str, flag: &Expr, stages: usize, reset: &Expr) -> Vec<Expr> {
        let later = self.module.register(name, stages);
        let all = Expr::concat([flag.clone(), later.clone()]);
        self.module.assign_or_clear(&later, reset, &self.moves.select(&all.resize(stages), &later));
        (0..=stages).map(|stage| all.get(stage)).collect()
    }

    /// Joins the values in pairs, a stage for each halving. There is at least one.
    pub fn reduce(&mut self, name: &str, mut values: Vec<Expr>, join: fn(&Expr, &Expr) -> Expr) -> Expr {
        for stage in 1..=crate::sizes::bits_for(values.len()) {
            let pair = |(index, pair): (usize, &[Expr])| {
                let joined = pair.get(1).map_or(pair[0].clone(), |other| join(&pair[0], other));
                self.stage(&format!("{name}{stage}_{index}"), &joined)
            };
            values = values.chunks(2).enumerate().map(pair).collect();
        }
        values.swap_remove(0)
    }
}

pub(super) fn lesser(one: &Expr, other: &Expr) -> Expr {
    other.less(one).select(other, one)
}

pub(super) fn greater(one: &Expr, other: &Expr) -> Expr {
    other.greater(one).select(other, one)
}

pub(super) fn number(value: usize) -> Expr {
    Expr::number(value as u64, crate::sizes::bits_for(value + 1))
}

/// A balanced sum.
pub(super) fn sum(terms: &[Expr]) -> Expr {
    match terms {
        [] => Expr::zeros(0),
        [only] => only.clone(),
        _ => sum(&terms[..terms.len() / 2]) + sum(&terms[terms.len() / 2..]),
    }
}

/// As shifts and sums, for which synthesis takes no multiplier.
pub(super) fn times(value: &Expr, factor: usize) -> Expr {
    let ones = (0..usize::BITS as usize).filter(|bit| factor >> bit & 1 == 1);
    let product = sum(&Vec::from_iter(ones.map(|bit| Expr::concat([Expr::zeros(bit), value.clone()]))));
    product.resize(crate::sizes::bits_for(((1 << value.bits()) - 1) * factor + 1))
}
