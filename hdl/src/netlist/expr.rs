//! Expressions, and the operations that only move bits about.

use std::rc::Rc;

/// An unsigned value of a fixed width. One of no width is 0. It is cheap to clone.
///
/// Constants fold as an expression is built, and the narrower of two operands is extended with zeros.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expr(Rc<Node>);

#[derive(Debug, PartialEq, Eq, Hash)]
struct Node {
    bits: usize,
    /// The bits above these are always 0.
    significant: usize,
    kind: Kind,
}

/// The operands of an operator are as wide as each other, and as its result unless that is one bit. So
/// Verilog's rules for widening an operand to its context never come into play.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Number(u64),
    /// A localparam.
    Named(Rc<str>, u64),
    Net(Rc<str>),
    /// The bits from a fixed place up.
    Slice(Expr, usize),
    /// The bits from a computed place up. They never pass the operand's end.
    Window(Expr, Expr),
    /// Lowest first.
    Concat(Vec<Expr>),
    Not(Expr),
    /// `And`, `Or` or `Xor` of all the bits.
    Reduce(Op, Expr),
    Binary(Op, Expr, Expr),
    Select(Expr, Expr, Expr),
    /// The result of a mistake, which it describes.
    Invalid(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Op {
    And,
    Or,
    Xor,
    Add,
    Subtract,
    Multiply,
    /// The count of a shift has a width of its own.
    ShiftLeft,
    ShiftRight,
    Equal,
    Differ,
    Less,
    AtMost,
    Greater,
    AtLeast,
    SignedLess,
}

impl Kind {
    pub fn operands(&self) -> Vec<&Expr> {
        match self {
            Self::Number(_) | Self::Named(..) | Self::Net(_) | Self::Invalid(_) => Vec::new(),
            Self::Slice(only, _) | Self::Not(only) | Self::Reduce(_, only) => vec![only],
            Self::Window(left, right) | Self::Binary(_, left, right) => vec![left, right],
            Self::Select(test, then, otherwise) => vec![test, then, otherwise],
            Self::Concat(parts) => parts.iter().collect(),
        }
    }
}

pub(super) fn mask(bits: usize) -> u64 {
    if bits < 64 { (1 << bits) - 1 } else { u64::MAX }
}

fn length(value: u64) -> usize {
    (u64::BITS - value.leading_zeros()) as usize
}

impl Expr {
    /// An operand's mistake becomes the result's, so that no later folding can hide it.
    pub(super) fn new(bits: usize, kind: Kind) -> Self {
        if let Some(mistake) = Self::mistake_in(kind.operands()) {
            return mistake;
        }
        let significant = match &kind {
            Kind::Number(value) | Kind::Named(_, value) => length(*value),
            Kind::Select(_, then, otherwise) => then.significant().max(otherwise.significant()),
            Kind::Concat(parts) => parts.iter().rposition(|part| part.significant() > 0).map_or(0, |top| {
                parts[..top].iter().map(Self::bits).sum::<usize>() + parts[top].significant()
            }),
            _ => bits,
        };
        Self(Rc::new(Node { bits, significant, kind }))
    }

    pub(crate) fn invalid(why: String) -> Self {
        Self::new(1, Kind::Invalid(why))
    }

    pub(super) fn mistake_in<'a>(operands: impl IntoIterator<Item = &'a Self>) -> Option<Self> {
        operands.into_iter().find(|operand| matches!(operand.kind(), Kind::Invalid(_))).cloned()
    }

    pub(crate) fn net(name: &str, bits: usize) -> Self {
        if bits == 0 { Self::zeros(0) } else { Self::new(bits, Kind::Net(name.into())) }
    }

    pub(crate) fn named(name: &str, value: u64, bits: usize) -> Self {
        match Self::number(value, bits) {
            number if bits == 0 || number.value().is_none() => number,
            _ => Self::new(bits, Kind::Named(name.into(), value)),
        }
    }

    /// A constant, which must fit in `bits`.
    pub fn number(value: u64, bits: usize) -> Self {
        if length(value) > bits {
            return Self::invalid(format!("{value} does not fit in {bits} bits"));
        }
        Self::new(bits, Kind::Number(value))
    }

    /// A constant of one bit.
    pub fn bit(value: bool) -> Self {
        Self::number(value.into(), 1)
    }

    /// The constant 0.
    pub fn zeros(bits: usize) -> Self {
        Self::number(0, bits)
    }

    /// The largest constant of this width.
    pub fn ones(bits: usize) -> Self {
        let limb = |low: usize| Self::number(mask(bits - low), (bits - low).min(64));
        Self::concat((0..bits).step_by(64).map(limb))
    }

    pub(super) fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// The width.
    pub fn bits(&self) -> usize {
        self.0.bits
    }

    /// The width, less the leading bits that are plainly 0.
    pub fn significant(&self) -> usize {
        self.0.significant
    }

    /// The value, if it is a constant under 2⁶⁴.
    pub fn value(&self) -> Option<u64> {
        self.bounds().and_then(|(least, most)| (least == most).then_some(least))
    }

    /// The least and the greatest value, if those are under 2⁶⁴.
    pub(crate) fn bounds(&self) -> Option<(u64, u64)> {
        match self.kind() {
            _ if self.significant() > 64 => None,
            Kind::Number(value) | Kind::Named(_, value) => Some((*value, *value)),
            Kind::Concat(parts) => parts.iter().rev().try_fold((0_u64, 0_u64), |(least, most), part| {
                let lift = |upper: u64| upper.checked_shl(part.bits() as u32).unwrap_or(0);
                part.bounds().map(|(low, high)| (lift(least) | low, lift(most) | high))
            }),
            Kind::Invalid(_) => None,
            _ => Some((0, mask(self.significant()))),
        }
    }

    /// The parts side by side, the first in the lowest bits.
    pub fn concat(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat: Vec<Self> = Vec::new();
        let mut push = |part: &Self| match flat.last().and_then(|lower| lower.joined_with(part)) {
            Some(joined) => *flat.last_mut().expect("it was joined with the last") = joined,
            None => flat.push(part.clone()),
        };
        for part in parts.into_iter().filter(|part| part.bits() > 0) {
            match part.kind() {
                Kind::Concat(inner) => inner.iter().for_each(&mut push),
                _ => push(&part),
            }
        }
        match flat.len() {
            0 => Self::zeros(0),
            1 => flat.remove(0),
            _ => Self::new(flat.iter().map(Self::bits).sum(), Kind::Concat(flat)),
        }
    }

    /// This and `upper` as one constant or one slice, if they are.
    fn joined_with(&self, upper: &Self) -> Option<Self> {
        let bits = self.bits() + upper.bits();
        match (self.kind(), upper.kind()) {
            (Kind::Number(_) | Kind::Named(..), Kind::Number(0)) => {
                Some(Self::new(bits, self.kind().clone()))
            }
            (Kind::Number(low), Kind::Number(high)) if self.bits() + length(*high) <= 64 => {
                Some(Self::number(low | high << self.bits(), bits))
            }
            (Kind::Slice(whole, low), Kind::Slice(same, high))
                if low + self.bits() == *high && whole == same =>
            {
                Some(whole.slice(*low, bits))
            }
            _ => None,
        }
    }

    /// `bits` bits from `low` up, which must all be there.
    pub fn slice(&self, low: usize, bits: usize) -> Self {
        let part = |operand: &Self| operand.slice(low, bits);
        match self.kind() {
            Kind::Invalid(_) => self.clone(),
            _ if low + bits > self.bits() => {
                Self::invalid(format!("{bits} bits from bit {low} pass the end of {} bits", self.bits()))
            }
            _ if bits == self.bits() => self.clone(),
            _ if bits == 0 => Self::zeros(0),
            Kind::Named(..) if low == 0 && bits >= self.significant() => Self::new(bits, self.kind().clone()),
            _ if low >= self.significant() => Self::zeros(bits),
            Kind::Number(value) | Kind::Named(_, value) => Self::number(value >> low & mask(bits), bits),
            Kind::Slice(whole, start) => whole.slice(start + low, bits),
            Kind::Concat(parts) => {
                let mut end = 0;
                Self::concat(parts.iter().filter_map(|part| {
                    let start = end;
                    end += part.bits();
                    let (from, to) = (low.max(start), (low + bits).min(end));
                    (from < to).then(|| part.slice(from - start, to - from))
                }))
            }
            Kind::Not(inner) => !part(inner),
            Kind::Select(test, then, otherwise) => test.select(&part(then), &part(otherwise)),
            Kind::Binary(op @ (Op::And | Op::Or | Op::Xor), left, right) => {
                part(left).bitwise(*op, &part(right))
            }
            // The low bits of these do not depend on their operands' high bits.
            Kind::Binary(op @ (Op::Add | Op::Subtract | Op::Multiply), left, right) if low == 0 => {
                part(left).wrapping(*op, &part(right))
            }
            Kind::Binary(Op::ShiftLeft, value, count) if low == 0 => value.shift_left(count, bits),
            Kind::Binary(Op::ShiftRight, value, count) | Kind::Window(value, count)
                if low == 0
                    && count.bounds().is_some_and(|(_, most)| most <= (value.bits() - bits) as u64) =>
            {
                Self::new(
                    bits,
                    Kind::Window(value.clone(), count.resize(crate::sizes::bits_for(value.bits()))),
                )
            }
            _ => Self::new(bits, Kind::Slice(self.clone(), low)),
        }
    }

    /// One bit.
    pub fn get(&self, index: usize) -> Self {
        self.slice(index, 1)
    }

    /// The low `bits` bits, with zeros above if there are fewer.
    pub fn resize(&self, bits: usize) -> Self {
        match self.kind() {
            _ if bits <= self.bits() => self.slice(0, bits),
            Kind::Select(test, then, otherwise) if then.value().or(otherwise.value()).is_some() => {
                test.select(&then.resize(bits), &otherwise.resize(bits))
            }
            _ => Self::concat([self.clone(), Self::zeros(bits - self.bits())]),
        }
    }

    /// The same number in two's complement, at a width that is no less.
    pub fn sign_extend(&self, bits: usize) -> Self {
        match (self.bits(), bits.checked_sub(self.bits())) {
            (_, None) => Self::invalid(format!("{} bits cannot be extended to {bits}", self.bits())),
            (0, _) => Self::zeros(bits),
            (own, Some(more)) => Self::concat([self.clone(), self.get(own - 1).repeat(more)]),
        }
    }

    /// `count` copies side by side.
    pub fn repeat(&self, count: usize) -> Self {
        Self::concat(std::iter::repeat_n(self.clone(), count))
    }

    /// Calls `visit` with the name of each net and localparam in it.
    pub(crate) fn for_each_name(&self, visit: &mut impl FnMut(&str)) {
        match self.kind() {
            Kind::Net(name) | Kind::Named(name, _) => visit(name),
            other => other.operands().into_iter().for_each(|operand| operand.for_each_name(visit)),
        }
    }
}
