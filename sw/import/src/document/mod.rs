//! A JSON or UBJSON document in memory.
//!
//! XGBoost and Python write `NaN` and `Infinity`, which JSON forbids and serde_json refuses. Most of a model is
//! lists of numbers, which are kept here at 8 bytes each.

pub(super) mod json;
pub(super) mod ubjson;

use std::collections::HashMap;

/// CatBoost nests a tree's nodes, and grows none deeper than 64. The parsers recurse, so this guards the stack.
const DEEPEST: usize = 200;
/// The most values in a document, apart from lists of numbers. It bounds their memory, at about 2 GiB.
const MOST_VALUES: usize = 1 << 25;

#[derive(Debug, PartialEq)]
pub(super) enum Value {
    Null,
    /// Also `true` and `false`, as 1 and 0.
    Number(f64),
    /// A whole number that a double cannot tell from its neighbours: rounded, and exact.
    Long(f64, i128),
    Text(String),
    /// A list of nothing but numbers, or an empty one.
    Numbers(Vec<f64>),
    /// Such a list with long numbers in it.
    LongNumbers(Box<LongNumbers>),
    List(Vec<Value>),
    Object(Vec<(String, Value)>),
}

#[derive(Debug, PartialEq)]
pub(super) struct LongNumbers {
    rounded: Vec<f64>,
    /// The long ones, by their places.
    exact: HashMap<usize, i128>,
}

impl Value {
    fn whole(number: i128) -> Self {
        if number.unsigned_abs() < 1 << f64::MANTISSA_DIGITS {
            Self::Number(number as f64)
        } else {
            Self::Long(number as f64, number)
        }
    }

    /// An object's member, unless it is absent or null.
    pub(super) fn find(&self, key: &str) -> Option<&Self> {
        let Self::Object(members) = self else { return None };
        members
            .iter()
            .find(|(own, _)| own == key)
            .map(|(_, value)| value)
            .filter(|value| **value != Self::Null)
    }

    /// Reads a member with `read`. The error names the member.
    pub(super) fn get<'v, T>(
        &'v self,
        key: &str,
        read: fn(&'v Self) -> Result<T, String>,
    ) -> Result<T, String> {
        self.optional(key, read)?.ok_or_else(|| format!("{key} is missing"))
    }

    /// As [`Value::get`], for a member that need not be there.
    pub(super) fn optional<'v, T>(
        &'v self,
        key: &str,
        read: fn(&'v Self) -> Result<T, String>,
    ) -> Result<Option<T>, String> {
        self.find(key).map(read).transpose().map_err(|cause| format!("{key} {cause}"))
    }

    /// A number, also one in quotes, as XGBoost writes its parameters.
    pub(super) fn number(&self) -> Result<f64, String> {
        match self {
            Self::Number(number) | Self::Long(number, _) => Some(*number),
            Self::Text(text) => text.parse().ok(),
            _ => None,
        }
        .ok_or_else(|| "is not a number".into())
    }

    pub(super) fn count(&self) -> Result<usize, String> {
        index(self.number()?).ok_or_else(|| "is not a count".into())
    }

    pub(super) fn text(&self) -> Result<&str, String> {
        if let Self::Text(text) = self { Ok(text) } else { Err("is not a string".into()) }
    }

    pub(super) fn numbers(&self) -> Result<&[f64], String> {
        match self {
            Self::Numbers(numbers) => Ok(numbers),
            Self::LongNumbers(numbers) => Ok(&numbers.rounded),
            _ => Err("is not a list of numbers".into()),
        }
    }

    pub(super) fn list(&self) -> Result<&[Self], String> {
        match self {
            Self::List(values) => Ok(values),
            Self::Numbers(numbers) if numbers.is_empty() => Ok(&[]),
            _ => Err("is not a list of the right kind".into()),
        }
    }

    /// A list of strings or numbers, as text. A whole number has all its digits.
    pub(super) fn labels(&self) -> Result<Vec<String>, String> {
        let label = |value: &Self| match value {
            Self::Number(number) => Ok(number.to_string()),
            Self::Long(_, exact) => Ok(exact.to_string()),
            other => other.text().map(String::from),
        };
        match self {
            Self::List(values) => values.iter().map(label).collect(),
            _ => self.each_number()?.map(|value| label(&value)).collect(),
        }
    }

    fn each_number(&self) -> Result<impl Iterator<Item = Self>, String> {
        let exact = if let Self::LongNumbers(numbers) = self { Some(&numbers.exact) } else { None };
        let value = move |(place, &rounded)| {
            exact
                .and_then(|exact| exact.get(&place))
                .map_or(Self::Number(rounded), |&own| Self::Long(rounded, own))
        };
        Ok(self.numbers()?.iter().enumerate().map(value))
    }
}

/// A whole number from 0 to 2^32 - 1.
pub(super) fn index(number: f64) -> Option<usize> {
    (f64::from(number as u32) == number).then_some(number as usize)
}

/// What a parser has used of the limits.
#[derive(Default)]
struct Usage {
    depth: usize,
    values: usize,
}

impl Usage {
    fn enter(&mut self) -> Result<(), String> {
        self.depth += 1;
        if self.depth > DEEPEST {
            Err(format!("it is nested deeper than the limit of {DEEPEST}"))
        } else {
            Ok(())
        }
    }

    /// Ends a list or an object, and gives its spare memory back.
    fn leave(&mut self, mut value: Value) -> Value {
        self.depth -= 1;
        match &mut value {
            Value::Numbers(numbers) => numbers.shrink_to_fit(),
            Value::List(values) => values.shrink_to_fit(),
            Value::Object(members) => members.shrink_to_fit(),
            _ => {}
        }
        value
    }

    fn count(&mut self, values: usize) -> Result<(), String> {
        self.values += values;
        if self.values > MOST_VALUES {
            Err(format!("it passes the limit of {MOST_VALUES} values"))
        } else {
            Ok(())
        }
    }

    /// Adds to a list, which begins as empty [`Value::Numbers`].
    fn push(&mut self, list: &mut Value, value: Value) -> Result<(), String> {
        match (&mut *list, value) {
            (Value::Numbers(numbers), Value::Number(number)) => numbers.push(number),
            (Value::LongNumbers(numbers), Value::Number(number)) => numbers.rounded.push(number),
            (Value::LongNumbers(numbers), Value::Long(rounded, exact)) => {
                self.count(1)?;
                numbers.exact.insert(numbers.rounded.len(), exact);
                numbers.rounded.push(rounded);
            }
            (Value::Numbers(numbers), long @ Value::Long(..)) => {
                let numbers = LongNumbers { rounded: std::mem::take(numbers), exact: HashMap::new() };
                *list = Value::LongNumbers(numbers.into());
                self.push(list, long)?;
            }
            (Value::List(values), value) => {
                self.count(1)?;
                values.push(value);
            }
            (_, value) => {
                self.count(list.numbers()?.len() + 1)?;
                let values = list.each_number()?.chain([value]).collect();
                *list = Value::List(values);
            }
        }
        Ok(())
    }
}
