use glyphwalk_model::ensemble::{InputType, IntegerCondition, IntegerTest};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_xoshiro::Xoshiro256PlusPlus as Random;

/// A feature's [key](InputType::key), or `None` for NaN.
pub(super) type Key = Option<i64>;

/// The values that a feature can still take after some tests.
#[derive(Clone)]
pub(super) struct Domain {
    low: i64,
    high: i64,
    /// If a test of categories has held, the keys that are left.
    only: Option<Vec<i64>>,
    except: Vec<i64>,
    may_be_missing: bool,
}

impl Domain {
    pub fn all(input_type: InputType) -> Self {
        let (low, high) = input_type.keys().into_inner();
        Self { low, high, only: None, except: Vec::new(), may_be_missing: input_type == InputType::Float }
    }

    pub fn just(key: Key) -> Self {
        let (low, high) = key.map_or((1, 0), |key| (key, key));
        Self { low, high, only: None, except: Vec::new(), may_be_missing: key.is_none() }
    }

    /// Keeps the values for which the test has this outcome.
    pub fn narrow(&mut self, test: &IntegerTest, holds: bool) {
        self.may_be_missing &= test.if_missing == holds;
        match (&test.condition, holds) {
            (IntegerCondition::AtLeast(least), true) => self.low = self.low.max(*least),
            (IntegerCondition::AtLeast(least), false) => self.high = self.high.min(least - 1),
            (IntegerCondition::OneOf(members), true) => {
                self.only = Some(members.iter().copied().filter(|&key| self.contains(Some(key))).collect());
            }
            (IntegerCondition::OneOf(members), false) => {
                self.except.extend(members);
                self.except.sort_unstable();
                self.except.dedup();
            }
        }
    }

    /// The narrowed domain, unless nothing is left.
    pub fn after(&self, test: &IntegerTest, holds: bool) -> Option<Self> {
        let mut narrowed = self.clone();
        narrowed.narrow(test, holds);
        narrowed.first().map(|_| narrowed)
    }

    pub fn contains(&self, key: Key) -> bool {
        key.map_or(self.may_be_missing, |key| {
            (self.low..=self.high).contains(&key)
                && self.except.binary_search(&key).is_err()
                && self.only.as_ref().is_none_or(|only| only.binary_search(&key).is_ok())
        })
    }

    /// The least number, or else NaN, or nothing if the domain is empty.
    pub fn first(&self) -> Option<Key> {
        self.first_from(self.low).map(Some).or(self.may_be_missing.then_some(None))
    }

    fn first_from(&self, start: i64) -> Option<i64> {
        let is_in = |key: &i64| *key >= start && self.contains(Some(*key));
        match &self.only {
            Some(only) => only.iter().copied().find(is_in),
            None => (start..=self.high).find(is_in),
        }
    }

    /// A value of a domain that is not empty. Its ends, where faults gather, are likely.
    pub fn draw(&self, random: &mut Random) -> Key {
        if self.low > self.high || self.may_be_missing && random.random_ratio(1, 8) {
            return None;
        }
        let start = match random.random_range(0..4) {
            0 => self.low,
            1 => self.high,
            _ => match self.only.as_ref().and_then(|only| only.choose(random)) {
                Some(&member) => member,
                None => random.random_range(self.low..=self.high),
            },
        };
        self.first_from(start).or_else(|| self.first().flatten())
    }
}
