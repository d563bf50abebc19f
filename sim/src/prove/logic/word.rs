//! Unsigned numbers made of bits. The narrower of two operands is filled with zeros.

use std::ops::{Add, BitAnd, BitOr, BitXor, Mul, Not, Sub};
use std::rc::Rc;

use glyphwalk_hdl::Field;

use super::{Bit, GRAPH, WIDE};

#[derive(Clone, Copy)]
pub struct Word(usize);

/// The bits that it takes to tell `count` things apart.
pub fn bits_for(count: usize) -> usize {
    count.next_power_of_two().ilog2() as usize
}

impl Word {
    pub fn free(bits: usize) -> Self {
        (0..bits).map(|_| Bit::free()).collect()
    }

    /// In two's complement.
    pub fn number(value: impl Into<i128>, bits: usize) -> Self {
        let value = value.into();
        (0..bits).map(|place| Bit::from(value >> place.min(127) & 1 == 1)).collect()
    }

    /// The first part stands lowest.
    pub fn join(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().flat_map(|part| part.bits().to_vec()).collect()
    }

    /// Lowest first.
    pub fn bits(self) -> Rc<[Bit]> {
        GRAPH.with_borrow(|graph| graph.words[self.0].clone())
    }

    pub fn width(self) -> usize {
        self.bits().len()
    }

    pub fn bit(self, place: usize) -> Bit {
        self.bits().get(place).copied().unwrap_or(Bit::FALSE)
    }

    pub fn top(self) -> Bit {
        self.bits().last().copied().unwrap_or(Bit::FALSE)
    }

    pub fn slice(self, at: usize, bits: usize) -> Self {
        self.bits().iter().copied().skip(at).chain(std::iter::repeat(Bit::FALSE)).take(bits).collect()
    }

    pub fn field(self, field: Field) -> Self {
        self.slice(field.at, field.bits)
    }

    /// Cuts it, or fills it with zeros.
    pub fn resize(self, bits: usize) -> Self {
        self.slice(0, bits)
    }

    /// Cuts it, or fills it with its top bit.
    pub fn resize_signed(self, bits: usize) -> Self {
        self.bits().iter().copied().chain(std::iter::repeat(self.top())).take(bits).collect()
    }

    /// The bits from `at` up.
    pub fn above(self, at: usize) -> Self {
        self.slice(at, self.width().saturating_sub(at))
    }

    /// It, with zeros put below it.
    pub fn raised(self, places: usize) -> Self {
        Self::join([Self::number(0, places), self])
    }

    /// A signed number as an unsigned one that compares alike.
    pub fn biased(self) -> Self {
        self ^ Self::from(1).raised(self.width().saturating_sub(1)).resize(self.width())
    }

    /// Its value, if that is fixed and fits.
    pub fn constant(self) -> Option<usize> {
        let step = |value: usize, bit: &Bit| Some(value.checked_mul(2)? | usize::from(bit.constant()?));
        self.bits().iter().rev().try_fold(0, step)
    }

    pub fn any(self) -> Bit {
        Bit::any(self.bits().iter().copied())
    }

    pub fn is(self, other: impl Into<Self>) -> Bit {
        let other = other.into();
        match self.wide_selection() {
            Some((test, then, otherwise)) => test.choose(then.is(other), otherwise.is(other)),
            None => !(self ^ other).any(),
        }
    }

    /// The test and the choices, if this is a wide word that is a selection between two.
    fn wide_selection(self) -> Option<(Bit, Self, Self)> {
        let bits = Some(self.bits()).filter(|bits| bits.len() >= WIDE)?;
        let test = bits[0].selection()?[0];
        let parts = bits
            .iter()
            .map(|bit| bit.selection().filter(|parts| parts[0] == test))
            .collect::<Option<Vec<_>>>()?;
        let [then, otherwise] = [1, 2].map(|side| parts.iter().map(|parts| parts[side]).collect());
        Some((test, then, otherwise))
    }

    pub fn less(self, other: impl Into<Self>) -> Bit {
        self.pairs(other.into()).fold(Bit::FALSE, |lower, (own, other)| (own ^ other).choose(other, lower))
    }

    pub fn at_most(self, other: impl Into<Self>) -> Bit {
        !other.into().less(self)
    }

    /// A sum that wraps round at this word's width.
    pub fn plus(self, other: impl Into<Self>) -> Self {
        self.add_with(other.into(), Bit::FALSE, self.width())
    }

    /// The `bits` bits that start at `index * step`.
    pub fn window(self, index: Self, step: usize, bits: usize) -> Self {
        let part = |number: usize| self.slice(number.saturating_mul(step), bits);
        index.pick(self.width().div_ceil(step), part).resize(bits)
    }

    /// The choice that has this number, or 0 if there is none.
    pub fn pick(self, count: usize, choice: impl Fn(usize) -> Self) -> Self {
        if let Some(number) = self.constant() {
            return if number < count { choice(number) } else { 0.into() };
        }
        let (mut choices, zero) = (Vec::from_iter((0..count).map(choice)), Self::from(0));
        for &bit in self.bits().iter() {
            let either = |pair: &[Self]| bit.select(pair.get(1).copied().unwrap_or(zero), pair[0]);
            choices = choices.chunks(2).map(either).collect();
        }
        choices.first().copied().unwrap_or(zero)
    }

    fn pairs(self, other: Self) -> impl Iterator<Item = (Bit, Bit)> {
        let (own, other) = (self.bits(), other.bits());
        let at = |bits: &[Bit], place| bits.get(place).copied().unwrap_or(Bit::FALSE);
        (0..own.len().max(other.len())).map(move |place| (at(&own, place), at(&other, place)))
    }

    fn add_with(self, other: Self, mut carry: Bit, bits: usize) -> Self {
        let add = |(own, other): (Bit, Bit)| {
            let sum = own ^ other ^ carry;
            carry = (own ^ other).choose(carry, own.min(other));
            sum
        };
        self.resize(bits).pairs(other).take(bits).map(add).collect()
    }
}

impl Bit {
    pub fn select(self, then: impl Into<Word>, otherwise: impl Into<Word>) -> Word {
        then.into().pairs(otherwise.into()).map(|(then, otherwise)| self.choose(then, otherwise)).collect()
    }
}

impl FromIterator<Bit> for Word {
    fn from_iter<I: IntoIterator<Item = Bit>>(bits: I) -> Self {
        let bits = Rc::from_iter(bits);
        GRAPH.with_borrow_mut(|graph| {
            graph.words.push(bits);
            Self(graph.words.len() - 1)
        })
    }
}

impl From<usize> for Word {
    fn from(value: usize) -> Self {
        Self::number(value as u64, (usize::BITS - value.leading_zeros()) as usize)
    }
}

impl From<Bit> for Word {
    fn from(bit: Bit) -> Self {
        Self::from_iter([bit])
    }
}

/// The sum is a bit wider than its operands, so it is exact.
impl<T: Into<Self>> Add<T> for Word {
    type Output = Self;

    fn add(self, other: T) -> Self {
        let other = other.into();
        self.add_with(other, Bit::FALSE, self.width().max(other.width()) + 1)
    }
}

/// The difference wraps round at the wider operand's width.
impl<T: Into<Self>> Sub<T> for Word {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        let other = other.into();
        let bits = self.width().max(other.width());
        self.add_with(!other.resize(bits), Bit::TRUE, bits)
    }
}

/// The product is exact.
impl<T: Into<Self>> Mul<T> for Word {
    type Output = Self;

    #[expect(clippy::suspicious_arithmetic_impl, reason = "the operands' widths add up")]
    fn mul(self, other: T) -> Self {
        let factor = other.into().bits();
        let terms = factor.iter().enumerate().map(|(place, bit)| bit.select(self.raised(place), 0));
        terms.fold(Self::number(0, self.width() + factor.len()), Self::plus)
    }
}

impl Not for Word {
    type Output = Self;

    fn not(self) -> Self {
        self.bits().iter().map(|&bit| !bit).collect()
    }
}

macro_rules! bitwise {
    ($($operator:ident $method:ident),+) => {$(
        impl $operator for Word {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.pairs(other).map(|(own, other)| own.$method(other)).collect()
            }
        }
    )+};
}

bitwise!(BitAnd bitand, BitOr bitor, BitXor bitxor);
