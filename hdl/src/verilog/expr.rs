//! Expressions over unbounded numbers, simplified as they are built.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Op {
    Add,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Eq,
    Ne,
    Lt,
    Ge,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Expr {
    Number(u64),
    Net { id: usize, bits: usize },
    Not(Box<Expr>),
    Binary(Op, Box<Expr>, Box<Expr>),
    Choice(Box<Expr>, Box<Expr>, Box<Expr>),
}

use Expr::{Binary, Choice, Net, Not, Number};

pub(super) fn mask(bits: usize) -> u64 {
    if bits < 64 { (1 << bits) - 1 } else { u64::MAX }
}

impl Expr {
    /// The bits that hold any of its values.
    pub fn bits(&self) -> usize {
        match self {
            Number(value) => (u64::BITS - value.leading_zeros()) as usize,
            Net { bits, .. } => *bits,
            Not(_) | Binary(Op::Eq | Op::Ne | Op::Lt | Op::Ge, ..) => 1,
            Choice(_, then, otherwise) => then.bits().max(otherwise.bits()),
            Binary(op, left, right) => match (op, &**right) {
                (Op::Add, _) => left.bits().max(right.bits()) + 1,
                (Op::And, _) => left.bits().min(right.bits()),
                (Op::Shl, Number(count)) => left.bits() + *count as usize,
                (Op::Shr, Number(count)) => left.bits().saturating_sub(*count as usize),
                (Op::Shl | Op::Shr, _) => left.bits(),
                _ => left.bits().max(right.bits()),
            },
        }
    }

    fn range(&self) -> (u64, u64) {
        if let Number(value) = *self { (value, value) } else { (0, mask(self.bits())) }
    }

    pub fn not(self) -> Self {
        match self {
            Number(value) => Number(value ^ 1),
            Not(inner) => *inner,
            other => Not(other.into()),
        }
    }

    pub fn binary(op: Op, left: Self, right: Self) -> Self {
        let ((least, most), (right_least, right_most)) = (left.range(), right.range());
        match (op, left, right) {
            (_, Number(left), Number(right)) => Number(match op {
                Op::Add => left + right,
                Op::And => left & right,
                Op::Or => left | right,
                Op::Xor => left ^ right,
                Op::Shl => left << right,
                Op::Shr => left >> right,
                Op::Eq => (left == right).into(),
                Op::Ne => (left != right).into(),
                Op::Lt => (left < right).into(),
                Op::Ge => (left >= right).into(),
            }),
            (Op::And, _, Number(0)) | (Op::And | Op::Shl | Op::Shr, Number(0), _) => Number(0),
            (Op::Add | Op::Or | Op::Xor | Op::Shl | Op::Shr, kept, Number(0))
            | (Op::Add | Op::Or | Op::Xor, Number(0), kept) => kept,
            (Op::And, kept, Number(1)) | (Op::And, Number(1), kept) if kept.bits() == 1 => kept,
            (Op::Or, other, Number(1)) | (Op::Or, Number(1), other) if other.bits() == 1 => Number(1),
            (Op::Shr, left, Number(count)) if left.bits() as u64 <= count => Number(0),
            (Op::Lt | Op::Ge, ..) if most < right_least => Number((op == Op::Lt).into()),
            (Op::Lt | Op::Ge, ..) if least >= right_most => Number((op == Op::Ge).into()),
            (Op::Eq | Op::Ne, ..) if most < right_least => Number((op == Op::Ne).into()),
            (op, left, right) => Binary(op, left.into(), right.into()),
        }
    }

    pub fn choice(test: Self, then: Self, otherwise: Self) -> Self {
        match (test, then) {
            (Number(0), _) => otherwise,
            (Number(_), then) => then,
            (_, then) if then == otherwise => then,
            (test, Number(1)) if otherwise == Number(0) => test,
            (test, Choice(inner, then, same)) if *same == otherwise => {
                Self::choice(Self::binary(Op::And, test, *inner), *then, otherwise)
            }
            (test, then) => Choice(test.into(), then.into(), otherwise.into()),
        }
    }

    /// The same expression with each net replaced.
    pub fn substitute(&self, replace: &mut impl FnMut(usize) -> Self) -> Self {
        match self {
            Number(value) => Number(*value),
            Net { id, .. } => replace(*id),
            Not(inner) => inner.substitute(replace).not(),
            Binary(op, left, right) => Self::binary(*op, left.substitute(replace), right.substitute(replace)),
            Choice(test, then, otherwise) => Self::choice(
                test.substitute(replace),
                then.substitute(replace),
                otherwise.substitute(replace),
            ),
        }
    }
}
