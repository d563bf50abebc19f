//! The FPGAs and boards that glyphwalk knows.

use std::fmt;
use std::str::FromStr;

use glyphwalk_hdl::BoardFacts;

use crate::Error;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Device {
    Up5k,
    Hx8k,
    Ecp5_25f,
    Ecp5_85f,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Board {
    Icebreaker,
    Ulx3s,
}

impl Device {
    pub const ALL: &[Self] = &[Self::Up5k, Self::Hx8k, Self::Ecp5_25f, Self::Ecp5_85f];

    pub fn name(self) -> &'static str {
        match self {
            Self::Up5k => "up5k",
            Self::Hx8k => "hx8k",
            Self::Ecp5_25f => "ecp5-25f",
            Self::Ecp5_85f => "ecp5-85f",
        }
    }

    pub(crate) fn is_ice40(self) -> bool {
        matches!(self, Self::Up5k | Self::Hx8k)
    }
}

impl Board {
    pub const ALL: &[Self] = &[Self::Icebreaker, Self::Ulx3s];

    pub fn name(self) -> &'static str {
        match self {
            Self::Icebreaker => "icebreaker",
            Self::Ulx3s => "ulx3s",
        }
    }

    /// The largest device that the board is sold with.
    pub fn device(self) -> Device {
        match self {
            Self::Icebreaker => Device::Up5k,
            Self::Ulx3s => Device::Ecp5_85f,
        }
    }

    pub fn clock_mhz(self) -> f64 {
        f64::from(self.facts().clock_hz) / 1e6
    }

    pub(crate) fn facts(self) -> &'static BoardFacts {
        match self {
            Self::Icebreaker => &glyphwalk_hdl::ICEBREAKER,
            Self::Ulx3s => &glyphwalk_hdl::ULX3S,
        }
    }
}

macro_rules! named {
    ($kind:ident, $what:literal) => {
        impl fmt::Display for $kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.name())
            }
        }

        impl FromStr for $kind {
            type Err = Error;

            fn from_str(name: &str) -> Result<Self, Error> {
                let found = Self::ALL.iter().copied().find(|known| known.name() == name);
                found.ok_or_else(|| Error::Invalid(format!("{name:?} is no known {}", $what)))
            }
        }
    };
}

named!(Device, "device");
named!(Board, "board");
