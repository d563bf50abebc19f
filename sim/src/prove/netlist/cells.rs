//! What Yosys's cells compute, as its `simlib.v` defines them.

use super::Cell;
use crate::prove::logic::{Bit, Word};

#[derive(Clone, Copy)]
pub(super) enum Operator {
    /// Of `A`, made as wide as the output.
    Unary(fn(Word) -> Word),
    /// Of `A` and `B`, made as wide as the output.
    Binary(fn(Word, Word) -> Word),
    /// Of `A` and `B` as they are.
    Logical(fn(Word, Word) -> Bit),
    /// Of `A` and `B`, as unsigned numbers that compare alike.
    Comparison(fn(Word, Word) -> Bit),
    ShiftLeft,
    ShiftRight(Fill),
    /// A shift to the right, or to the left if `B` is negative.
    Shift(Fill),
    /// `A`, or the part of `B` whose bit of `S` is set.
    Select,
    Read(usize),
}

/// What a shift brings in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fill {
    Zero,
    Sign,
    Anything,
}

fn parity(word: Word) -> Bit {
    word.bits().iter().fold(Bit::FALSE, |parity, &bit| parity ^ bit)
}

impl Operator {
    pub(super) fn named(kind: &str) -> Option<Self> {
        Some(match kind {
            "$pos" | "$buf" | "$_BUF_" => Self::Unary(|a| a),
            "$not" => Self::Unary(|a| !a),
            "$neg" => Self::Unary(|a| Word::from(0) - a),
            "$and" => Self::Binary(|a, b| a & b),
            "$or" => Self::Binary(|a, b| a | b),
            "$xor" => Self::Binary(|a, b| a ^ b),
            "$xnor" => Self::Binary(|a, b| !(a ^ b)),
            "$add" => Self::Binary(|a, b| a.plus(b)),
            "$sub" => Self::Binary(|a, b| a - b),
            "$mul" => Self::Binary(|a, b| a * b),
            "$reduce_and" => Self::Logical(|a, _| !(!a).any()),
            "$reduce_or" | "$reduce_bool" => Self::Logical(|a, _| a.any()),
            "$reduce_xor" => Self::Logical(|a, _| parity(a)),
            "$reduce_xnor" => Self::Logical(|a, _| !parity(a)),
            "$logic_not" => Self::Logical(|a, _| !a.any()),
            "$logic_and" => Self::Logical(|a, b| a.any() & b.any()),
            "$logic_or" => Self::Logical(|a, b| a.any() | b.any()),
            "$eq" => Self::Comparison(|a, b| a.is(b)),
            "$ne" => Self::Comparison(|a, b| !a.is(b)),
            "$lt" => Self::Comparison(|a, b| a.less(b)),
            "$le" => Self::Comparison(|a, b| a.at_most(b)),
            "$gt" => Self::Comparison(|a, b| b.less(a)),
            "$ge" => Self::Comparison(|a, b| b.at_most(a)),
            "$shl" | "$sshl" => Self::ShiftLeft,
            "$shr" => Self::ShiftRight(Fill::Zero),
            "$sshr" => Self::ShiftRight(Fill::Sign),
            "$shift" => Self::Shift(Fill::Zero),
            "$shiftx" => Self::Shift(Fill::Anything),
            "$mux" | "$pmux" => Self::Select,
            _ => return None,
        })
    }
}

impl Cell {
    /// `read` reads a memory, given its number and an address. The result may be of any width.
    pub(super) fn compute(&self, [a, b, s]: [Word; 3], read: impl FnOnce(usize, Word) -> Word) -> Word {
        let (bits, [a_is_signed, b_is_signed]) = (self.output.len(), self.is_signed);
        let fit = |word: Word, is_signed, bits| {
            if is_signed { word.resize_signed(bits) } else { word.resize(bits) }
        };
        let (are_signed, whole) = (a_is_signed && b_is_signed, fit(a, a_is_signed, bits.max(a.width())));
        match self.operator {
            Operator::Unary(operator) => operator(fit(a, a_is_signed, bits)),
            Operator::Binary(operator) => operator(fit(a, are_signed, bits), fit(b, are_signed, bits)),
            Operator::Logical(operator) => operator(a, b).into(),
            Operator::Comparison(operator) if are_signed => {
                let [a, b] = [a, b].map(|word| word.resize_signed(a.width().max(b.width())).biased());
                operator(a, b).into()
            }
            Operator::Comparison(operator) => operator(a, b).into(),
            Operator::ShiftLeft => shift(whole, b, |word, places| word.raised(places).resize(word.width())),
            Operator::ShiftRight(fill) => {
                let sign = if fill == Fill::Sign && a_is_signed { a.top() } else { Bit::FALSE };
                sign.select(!shift(!whole, b, lowered), shift(whole, b, lowered))
            }
            Operator::Shift(fill) => {
                let either_way = |word: Word| {
                    let left = || {
                        shift(word, Word::from(0) - b, |word, places| {
                            word.raised(places).resize(word.width())
                        })
                    };
                    if b_is_signed {
                        b.top().select(left(), shift(word, b, lowered))
                    } else {
                        shift(word, b, lowered)
                    }
                };
                match fill {
                    Fill::Anything => {
                        let inside =
                            either_way(Word::number(-1, a.width()).resize(whole.width())).resize(bits);
                        either_way(whole) & inside | Word::free(bits) & !inside
                    }
                    _ => either_way(whole),
                }
            }
            Operator::Select => {
                let arms = s.bits();
                let chosen = arms
                    .iter()
                    .zip(0..)
                    .fold(a, |rest, (bit, arm)| bit.select(b.slice(arm * bits, bits), rest));
                if arms.len() == 1 {
                    chosen
                } else {
                    Bit::at_most_one(arms.to_vec()).select(chosen, Word::free(bits))
                }
            }
            Operator::Read(memory) => read(memory, a),
        }
    }
}

fn lowered(word: Word, places: usize) -> Word {
    word.slice(places, word.width())
}

fn shift(word: Word, amount: Word, by: impl Fn(Word, usize) -> Word) -> Word {
    let step = |word: Word, (place, bit): (usize, &Bit)| {
        bit.select(by(word, word.width().min(1 << place.min(31))), word)
    };
    amount.bits().iter().enumerate().fold(word, step)
}
