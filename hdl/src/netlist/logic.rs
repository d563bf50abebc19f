//! Bitwise operators, reductions and selection.

use std::ops::Not;

use super::expr::{Expr, Kind, Op, mask};

/// Implements an operator for owned and borrowed operands alike.
macro_rules! operator {
    ($name:ident, $method:ident, $apply:expr) => {
        impl<Right: std::borrow::Borrow<Expr>> std::ops::$name<Right> for &Expr {
            type Output = Expr;

            fn $method(self, right: Right) -> Expr {
                let apply: fn(&Expr, &Expr) -> Expr = $apply;
                apply(self, right.borrow())
            }
        }

        impl<Right: std::borrow::Borrow<Expr>> std::ops::$name<Right> for Expr {
            type Output = Expr;

            fn $method(self, right: Right) -> Expr {
                std::ops::$name::$method(&self, right)
            }
        }
    };
}
pub(super) use operator;

operator!(BitAnd, bitand, |left, right| left.bitwise(Op::And, right));
operator!(BitOr, bitor, |left, right| left.bitwise(Op::Or, right));
operator!(BitXor, bitxor, |left, right| left.bitwise(Op::Xor, right));

impl Not for &Expr {
    type Output = Expr;

    fn not(self) -> Expr {
        let bits = self.bits();
        match (self.kind(), self.value()) {
            (_, Some(value)) => {
                let low = bits.min(64);
                Expr::concat([Expr::number(!value & mask(low), low), Expr::ones(bits - low)])
            }
            (Kind::Not(inner), _) => inner.clone(),
            (Kind::Binary(op, left, right), _) if let Some(opposite) = op.opposite() => {
                Expr::new(1, Kind::Binary(opposite, left.clone(), right.clone()))
            }
            _ => Expr::new(bits, Kind::Not(self.clone())),
        }
    }
}

impl Not for Expr {
    type Output = Self;

    fn not(self) -> Self {
        !&self
    }
}

impl Expr {
    pub(super) fn bitwise(&self, op: Op, other: &Self) -> Self {
        if let Some(mistake) = Self::mistake_in([self, other]) {
            return mistake;
        }
        let (own, others) = (self.significant(), other.significant());
        let needed = if op == Op::And { own.min(others) } else { own.max(others) };
        let (left, right) = (self.resize(needed), other.resize(needed));
        let is_ones = |value| needed <= 64 && value == mask(needed);
        let result = match (op, left.value(), right.value()) {
            (Op::Or | Op::Xor, ..) if let Some(joined) = left.interleaved(&right) => joined,
            (Op::And, Some(left), Some(right)) => Self::number(left & right, needed),
            (Op::Or, Some(left), Some(right)) => Self::number(left | right, needed),
            (_, Some(left), Some(right)) => Self::number(left ^ right, needed),
            (_, Some(_), None) => right.bitwise(op, &left),
            (Op::And, _, Some(0)) => right,
            (Op::And, _, Some(value)) if is_ones(value) => left,
            (Op::Or, _, Some(value)) if is_ones(value) => right,
            (Op::Xor, _, Some(value)) if is_ones(value) => !left,
            _ => Self::new(needed, Kind::Binary(op, left, right)),
        };
        result.resize(self.bits().max(other.bits()))
    }

    /// Both in one, if one lies wholly under the other's lowest bit that may be set. They are equally wide.
    pub(super) fn interleaved(&self, other: &Self) -> Option<Self> {
        [(self, other), (other, self)].into_iter().find_map(|(lower, upper)| {
            let clear = match (upper.kind(), upper.value()) {
                (Kind::Concat(parts), _) if parts[0].value() == Some(0) => parts[0].bits(),
                (_, Some(value)) if value > 0 && lower.value().is_none() => value.trailing_zeros() as usize,
                _ => 0,
            };
            (lower.significant() <= clear)
                .then(|| Self::concat([lower.slice(0, clear), upper.slice(clear, upper.bits() - clear)]))
        })
    }

    /// 1 if any bit is.
    pub fn any(&self) -> Self {
        self.resize(self.significant()).reduce(Op::Or)
    }

    /// 1 if every bit is.
    pub fn all(&self) -> Self {
        self.reduce(Op::And)
    }

    /// 1 if an odd number of bits are.
    pub fn parity(&self) -> Self {
        self.resize(self.significant()).reduce(Op::Xor)
    }

    fn reduce(&self, op: Op) -> Self {
        match (op, self.value().map(|value| value.count_ones() as usize)) {
            (Op::And, Some(ones)) => Self::bit(ones == self.bits()),
            (Op::Or, Some(ones)) => Self::bit(ones > 0),
            (_, Some(ones)) => Self::bit(ones % 2 == 1),
            _ if self.bits() == 1 => self.clone(),
            _ => Self::new(1, Kind::Reduce(op, self.clone())),
        }
    }

    /// The bitwise OR of the terms, as a balanced tree. That of none is 0.
    pub fn any_of(terms: impl IntoIterator<Item = Self>) -> Self {
        balanced(Op::Or, &Vec::from_iter(terms))
    }

    /// The bitwise AND of the terms, as a balanced tree. That of none is 1.
    pub fn all_of(terms: impl IntoIterator<Item = Self>) -> Self {
        balanced(Op::And, &Vec::from_iter(terms))
    }

    /// `then` where this bit is 1, else `otherwise`.
    pub fn select(&self, then: &Self, otherwise: &Self) -> Self {
        if let Some(mistake) = Self::mistake_in([self, then, otherwise]) {
            return mistake;
        }
        if self.significant() > 1 {
            return Self::invalid(format!("a condition has {} bits", self.bits()));
        }
        let bits = then.bits().max(otherwise.bits());
        let (test, then, otherwise) = (self.resize(1), then.resize(bits), otherwise.resize(bits));
        match (test.value(), then.value(), otherwise.value()) {
            (Some(0), ..) => otherwise,
            (Some(_), ..) => then,
            (_, Some(one), Some(other)) if one == other => otherwise,
            (_, Some(1), Some(0)) if bits == 1 => test,
            (_, Some(0), Some(1)) if bits == 1 => !test,
            _ if then == otherwise => then,
            _ => match then.kind() {
                Kind::Select(inner, then, same) if *same == otherwise => (test & inner).select(then, same),
                _ => Self::new(bits, Kind::Select(test, then, otherwise)),
            },
        }
    }
}

fn balanced(op: Op, terms: &[Expr]) -> Expr {
    match terms {
        [] => Expr::bit(op == Op::And),
        [only] => only.clone(),
        _ => {
            let (left, right) = terms.split_at(terms.len().div_ceil(2));
            balanced(op, left).bitwise(op, &balanced(op, right))
        }
    }
}
