use std::f32::consts::TAU;
use std::iter::Sum;
use std::ops::{Add, Sub};

/// A place within the pitch, as an arrow: arrows that agree add up, and others cancel.
#[derive(Clone, Copy, Default)]
pub(crate) struct Phase(f32, f32);

impl Phase {
    pub(crate) fn new(turns: f32, strength: f32) -> Self {
        let (sin, cos) = (TAU * turns.fract()).sin_cos();
        Self(strength * cos, strength * sin)
    }

    pub(crate) fn turns(self) -> f32 {
        self.1.atan2(self.0) / TAU
    }

    pub(crate) fn strength(self) -> f32 {
        self.0.hypot(self.1)
    }

    pub(crate) fn scaled(self, factor: f32) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }

    pub(crate) fn turned(self, turns: f32) -> Self {
        self.times(Self::new(turns, 1.0))
    }

    /// As complex numbers multiply.
    pub(crate) fn times(self, Self(cos, sin): Self) -> Self {
        Self(self.0 * cos - self.1 * sin, self.0 * sin + self.1 * cos)
    }
}

impl Add for Phase {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

impl Sub for Phase {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }
}

impl Sum for Phase {
    fn sum<I: Iterator<Item = Self>>(phases: I) -> Self {
        phases.fold(Self::default(), Add::add)
    }
}
