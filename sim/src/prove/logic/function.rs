use std::cell::RefCell;

use super::{Bit, WIDE, Word, assume};

/// Any function of a word. All that is known of it is that equal arguments give equal values.
pub struct Function {
    argument_bits: usize,
    value_bits: usize,
    calls: RefCell<Vec<(Word, Word)>>,
}

impl Function {
    pub fn new(argument_bits: usize, value_bits: usize) -> Self {
        Self { argument_bits, value_bits, calls: RefCell::default() }
    }

    /// The argument is cut to the function's width.
    pub fn of(&self, argument: impl Into<Word>) -> Word {
        let (argument, mut calls) = (argument.into().resize(self.argument_bits), self.calls.borrow_mut());
        let known = calls.iter().position(|call| call.0.bits() == argument.bits());
        let (earlier, is_wide) = (known.unwrap_or(calls.len()), self.value_bits >= WIDE);
        if known.is_none() {
            let value = Word::free(self.value_bits);
            for &(other, its_value) in calls.iter().filter(|_| !is_wide) {
                let differs = !argument.is(other);
                for (&own, &its) in value.bits().iter().zip(its_value.bits().iter()) {
                    assume(&[differs, own, !its]);
                    assume(&[differs, !own, its]);
                }
            }
            calls.push((argument, value));
        }
        // A wide value is that of the first call with an equal argument.
        let firsts = calls[..earlier].iter().rev().filter(|_| is_wide);
        firsts
            .fold(calls[earlier].1, |value, &(other, its_value)| argument.is(other).select(its_value, value))
    }

    /// For a function whose value is one bit.
    pub fn holds(&self, argument: impl Into<Word>) -> Bit {
        self.of(argument).bit(0)
    }
}
