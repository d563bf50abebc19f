//! Sums, products, shifts and comparisons.

use super::expr::{Expr, Kind, Op, mask};
use super::logic::operator;

// A sum or a product is wide enough for any operands. A difference wraps at the wider one's width.
operator!(Add, add, |left, right| left.exact(Op::Add, right, |one, other| one.max(other) + 1));
operator!(Mul, mul, |left, right| left.exact(Op::Multiply, right, |one, other| one + other));
operator!(Sub, sub, |left, right| {
    let bits = left.bits().max(right.bits());
    left.resize(bits).wrapping(Op::Subtract, &right.resize(bits))
});

impl Op {
    /// The comparison that holds where this one does not.
    pub(super) fn opposite(self) -> Option<Self> {
        [(Self::Equal, Self::Differ), (Self::Less, Self::AtLeast), (Self::Greater, Self::AtMost)]
            .into_iter()
            .flat_map(|(one, other)| [(one, other), (other, one)])
            .find_map(|(op, opposite)| (op == self).then_some(opposite))
    }
}

impl Expr {
    /// `width` gives the bits of the result from those of the operands.
    fn exact(&self, op: Op, other: &Self, width: fn(usize, usize) -> usize) -> Self {
        let needed = width(self.significant(), other.significant());
        self.resize(needed).wrapping(op, &other.resize(needed)).resize(width(self.bits(), other.bits()))
    }

    /// The operands are as wide as the result.
    pub(super) fn wrapping(&self, op: Op, other: &Self) -> Self {
        if let Some(mistake) = Self::mistake_in([self, other]) {
            return mistake;
        }
        let bits = self.bits();
        let number = |value| Self::number(value & mask(bits), bits);
        match (op, self.value(), other.value()) {
            (Op::Add, ..) if let Some(joined) = self.interleaved(other) => joined,
            (Op::Add, Some(left), Some(right)) if bits <= 64 => number(left.wrapping_add(right)),
            (Op::Subtract, Some(left), Some(right)) if bits <= 64 => number(left.wrapping_sub(right)),
            (Op::Multiply, Some(left), Some(right)) if bits <= 64 => number(left.wrapping_mul(right)),
            (Op::Subtract, _, Some(0)) | (Op::Multiply, _, Some(1)) | (Op::Multiply, Some(0), _) => {
                self.clone()
            }
            (Op::Multiply, Some(1), _) | (Op::Multiply, _, Some(0)) => other.clone(),
            _ => Self::new(bits, Kind::Binary(op, self.clone(), other.clone())),
        }
    }

    /// The next number, which wraps at this width.
    pub fn plus_one(&self) -> Self {
        (self + &Self::bit(true)).resize(self.bits())
    }

    /// The low `bits` bits of this times 2 to the power of `count`.
    pub fn shift_left(&self, count: &Self, bits: usize) -> Self {
        let value = self.resize(bits);
        match count.value() {
            Some(count) => Self::concat([Self::zeros(count.min(bits as u64) as usize), value]).resize(bits),
            None => value.shifted(Op::ShiftLeft, count),
        }
    }

    /// This over 2 to the power of `count`, rounded down, at the same width.
    pub fn shift_right(&self, count: &Self) -> Self {
        let shifted = match count.value().map(|count| count.min(self.bits() as u64) as usize) {
            Some(count) => self.slice(count, self.bits() - count),
            None => self.resize(self.significant()).shifted(Op::ShiftRight, count),
        };
        shifted.resize(self.bits())
    }

    fn shifted(&self, op: Op, count: &Self) -> Self {
        match Self::mistake_in([count]) {
            None if self.value() == Some(0) => self.clone(),
            _ => Self::new(self.bits(), Kind::Binary(op, self.clone(), count.resize(count.significant()))),
        }
    }

    /// `self == other`.
    pub fn equals(&self, other: &Self) -> Self {
        self.compare(Op::Equal, other)
    }

    /// `self != other`.
    pub fn differs(&self, other: &Self) -> Self {
        !self.equals(other)
    }

    /// `self < other`.
    pub fn less(&self, other: &Self) -> Self {
        self.compare(Op::Less, other)
    }

    /// `self <= other`.
    pub fn at_most(&self, other: &Self) -> Self {
        !self.greater(other)
    }

    /// `self > other`.
    pub fn greater(&self, other: &Self) -> Self {
        self.compare(Op::Greater, other)
    }

    /// `self >= other`.
    pub fn at_least(&self, other: &Self) -> Self {
        !self.less(other)
    }

    /// `self < other`, each in two's complement at its own width.
    pub fn signed_less(&self, other: &Self) -> Self {
        let bits = self.bits().max(other.bits()).max(1);
        Self::new(1, Kind::Binary(Op::SignedLess, self.sign_extend(bits), other.sign_extend(bits)))
    }

    /// Folds what the operands' ranges settle, since linters warn of such a comparison.
    fn compare(&self, op: Op, other: &Self) -> Self {
        let bits = self.significant().max(other.significant());
        let (left, right) = (self.resize(bits), other.resize(bits));
        let (lower, upper) = if op == Op::Greater { (&right, &left) } else { (&left, &right) };
        if op != Op::Equal && (upper.value() == Some(0) || *lower == Self::ones(bits)) {
            return Self::mistake_in([lower, upper]).unwrap_or(Self::bit(false));
        }
        match (op, lower.bounds().zip(upper.bounds())) {
            (_, Some(((_, most), (least, _)))) if most < least => Self::bit(op != Op::Equal),
            (_, Some(((least, _), (_, most)))) if least > most => Self::bit(false),
            (Op::Less | Op::Greater, Some(((least, _), (_, most)))) if least == most => Self::bit(false),
            (Op::Equal, _) if left.value().and(right.value()).is_some() => Self::bit(true),
            (Op::Equal, _)
                if bits == 1
                    && let Some(value) = right.value() =>
            {
                left ^ Self::bit(value == 0)
            }
            _ => Self::new(1, Kind::Binary(op, left, right)),
        }
    }
}
