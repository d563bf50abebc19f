//! How a quantized model takes a feature: a type of so many bits, and perhaps a scale.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// The type of one of a core's inputs. It has from 1 to 32 bits.
///
/// A *code* is a value as the core takes it: the integer itself, a fixed-point number times two to the
/// power of `fraction`, or the bits of a float.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum InputType {
    /// `u1` to `u32`.
    Unsigned(u8),
    /// `i2` to `i32`, in two's complement.
    Signed(u8),
    /// `qI.F`, or `uqI.F` without a sign: `I` bits before the point, a sign included, and `F` after it.
    Fixed {
        /// Whether it is in two's complement.
        signed: bool,
        /// `I + F`.
        bits: u8,
        /// `F`.
        fraction: u8,
    },
    /// `f32`. It is the only type that can be missing, as NaN.
    Float,
}

impl InputType {
    /// The width of a code.
    pub fn bits(self) -> u32 {
        match self {
            Self::Unsigned(bits) | Self::Signed(bits) | Self::Fixed { bits, .. } => bits.into(),
            Self::Float => 32,
        }
    }

    /// Whether codes are in two's complement.
    pub fn is_signed(self) -> bool {
        matches!(self, Self::Signed(_) | Self::Fixed { signed: true, .. })
    }

    /// Every code.
    pub fn codes(self) -> RangeInclusive<i64> {
        let count = 1 << self.bits();
        if self.is_signed() { -count / 2..=count / 2 - 1 } else { 0..=count - 1 }
    }

    /// An integer that rises with the code's value; `None` for NaN. It is the code itself, but for a float:
    /// there it is the lower 31 bits, negated if the sign is set, so both zeros have the key 0.
    pub fn key(self, code: i64) -> Option<i64> {
        match self {
            Self::Float if f32::from_bits(code as u32).is_nan() => None,
            Self::Float if code >> 31 & 1 == 1 => Some(-(code & 0x7fff_ffff)),
            _ => Some(code),
        }
    }

    /// Every key.
    pub fn keys(self) -> RangeInclusive<i64> {
        let infinity = i64::from(f32::INFINITY.to_bits());
        if self == Self::Float { -infinity..=infinity } else { self.codes() }
    }

    /// A code that has this key.
    pub fn code_of(self, key: i64) -> i64 {
        if self == Self::Float && key < 0 { 1 << 31 | -key } else { key }
    }

    fn fraction(self) -> u8 {
        if let Self::Fixed { fraction, .. } = self { fraction } else { 0 }
    }

    fn is_sound(self) -> bool {
        (1 + u32::from(self.is_signed())..=32).contains(&self.bits())
            && u32::from(self.fraction()) <= self.bits()
    }
}

impl fmt::Display for InputType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Unsigned(bits) => write!(f, "u{bits}"),
            Self::Signed(bits) => write!(f, "i{bits}"),
            Self::Fixed { signed, bits, fraction } => {
                write!(f, "{}{}.{fraction}", if signed { "q" } else { "uq" }, bits.saturating_sub(fraction))
            }
            Self::Float => f.write_str("f32"),
        }
    }
}

impl FromStr for InputType {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let lower = text.trim().to_ascii_lowercase();
        let (kind, size) = lower.split_at(lower.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
        let fixed = |signed| {
            let (whole, fraction) = size.split_once('.')?;
            let (whole, fraction): (u8, u8) = (whole.parse().ok()?, fraction.parse().ok()?);
            Some(Self::Fixed { signed, bits: whole.checked_add(fraction)?, fraction })
        };
        let parsed = match kind {
            "u" => size.parse().ok().map(Self::Unsigned),
            "i" => size.parse().ok().map(Self::Signed),
            "q" | "uq" => fixed(kind == "q"),
            "f" if size == "32" => Some(Self::Float),
            _ => None,
        };
        parsed.filter(|parsed| parsed.is_sound()).ok_or_else(|| {
            format!("{text:?} is no input type: give u1 to u32, i2 to i32, fixed point such as q4.12 or uq0.8, or f32")
        })
    }
}

/// The line that maps a feature onto an integer type: the value is about `offset + step * code`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Scaling {
    /// What one code is worth. It is above 0.
    pub step: f64,
    /// The value of code 0.
    pub offset: f64,
}

/// How a feature's value becomes a code. A quantized model's tests compare the code, or the float itself.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Encoding {
    /// The type of the code.
    pub input_type: InputType,
    /// With one, a value takes the nearest code, also if it is beyond the type's ends.
    /// Without, a value must lie within the type, and for an integer type it must be whole.
    pub scaling: Option<Scaling>,
}

impl Encoding {
    /// A value's code. The error says why the value does not fit.
    pub fn encode(self, value: f64) -> Result<i64, String> {
        let (input_type, codes) = (self.input_type, self.input_type.codes());
        let nearest = self.tested(value);
        if input_type == InputType::Float {
            Ok((value as f32).to_bits().into())
        } else if value.is_nan() {
            Err(format!("the value is missing, which {input_type} cannot hold; f32 can"))
        } else if self.scaling.is_some() {
            Ok(nearest as i64)
        } else if self.in_codes(value).round_ties_even() != nearest {
            let [least, most] = [*codes.start(), *codes.end()].map(|code| self.decode(code));
            Err(format!("{value} does not fit {input_type}, which holds {least} to {most}"))
        } else if self.keeps_values() && nearest != value {
            Err(format!("{value} does not fit {input_type}, which holds whole numbers"))
        } else {
            Ok(nearest as i64)
        }
    }

    /// The value that a code stands for.
    pub fn decode(self, code: i64) -> f64 {
        match self.scaling {
            _ if self.input_type == InputType::Float => f32::from_bits(code as u32).into(),
            Some(Scaling { step, offset }) => offset + step * code as f64,
            None => code as f64 / self.codes_in_one(),
        }
    }

    /// The number that the model's tests compare: the nearest code, or the nearest `f32`. NaN stays.
    #[inline]
    pub fn tested(self, value: f64) -> f64 {
        if self.input_type == InputType::Float {
            return (value as f32).into();
        }
        let codes = self.input_type.codes();
        self.in_codes(value).round_ties_even().clamp(*codes.start() as f64, *codes.end() as f64)
    }

    fn in_codes(self, value: f64) -> f64 {
        self.scaling.map_or(value * self.codes_in_one(), |Scaling { step, offset }| (value - offset) / step)
    }

    fn codes_in_one(self) -> f64 {
        (1u64 << self.input_type.fraction()) as f64
    }

    /// Whether every value that fits is its own code.
    pub(super) fn keeps_values(self) -> bool {
        self.scaling.is_none() && matches!(self.input_type, InputType::Unsigned(_) | InputType::Signed(_))
    }

    pub(super) fn is_sound(self) -> bool {
        let suits = |Scaling { step, offset }| {
            self.input_type != InputType::Float && step.is_finite() && step > 0.0 && offset.is_finite()
        };
        self.input_type.is_sound() && self.scaling.is_none_or(suits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plain(name: &str) -> Encoding {
        Encoding { input_type: name.parse().unwrap(), scaling: None }
    }

    #[test]
    fn a_type_reads_as_it_prints() {
        for name in ["u1", "u32", "i2", "i32", "q4.12", "uq0.8", "f32"] {
            assert_eq!(name.parse::<InputType>().unwrap().to_string(), name);
        }
        for name in ["", "u0", "u33", "i1", "q20.20", "q200.200", "q4", "f64", "8"] {
            assert!(name.parse::<InputType>().is_err(), "{name}");
        }
    }

    #[test]
    fn a_value_that_does_not_fit_is_an_error() {
        assert_eq!(plain("i8").encode(-128.0), Ok(-128));
        assert_eq!(plain("q4.4").encode(-1.27), Ok(-20));
        for (name, value) in [("u8", 256.0), ("u8", -1.0), ("u8", 0.5), ("u8", f64::NAN), ("q4.4", 8.0)] {
            assert!(plain(name).encode(value).is_err(), "{value} in {name}");
        }
        let scaled = Encoding { scaling: Some(Scaling { step: 0.5, offset: -1.0 }), ..plain("u4") };
        assert_eq!([-9.0, 0.1, 99.0].map(|value| scaled.encode(value).unwrap()), [0, 2, 15]);
    }

    #[test]
    fn the_keys_of_floats_rise_with_them() {
        let key = |value: f32| InputType::Float.key(value.to_bits().into());
        let keys = [f32::NEG_INFINITY, -1.0, -1e-45, 0.0, 1e-45, 2.0, f32::INFINITY].map(key);
        assert!(keys.is_sorted_by(|a, b| a < b) && keys[0].is_some());
        assert_eq!([key(-0.0), key(f32::NAN), key(-f32::NAN)], [Some(0), None, None]);
    }
}
