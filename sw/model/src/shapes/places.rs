//! Sets of places on a coarse grid, and the relations between places.

use std::ops::{BitAnd, BitOr};
use std::sync::LazyLock;

/// The grid has this many cells a side, whatever the frame's size, so that a set fits 256 bits.
pub(super) const SIDE: usize = 16;

/// A set of the grid's cells, a bit for each, row by row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(32))]
pub struct Places([u64; 4]);

impl Places {
    pub(super) fn only(place: (usize, usize)) -> Self {
        let mut places = Self::default();
        places.insert(place);
        places
    }

    #[inline]
    pub(super) fn insert(&mut self, (x, y): (usize, usize)) {
        self.0[y / 4] |= 1 << (y % 4 * SIDE + x);
    }

    /// Whether there is no place.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.0[0] | self.0[1] | self.0[2] | self.0[3] == 0
    }

    /// Visits the cells row by row.
    #[inline(always)]
    pub(super) fn for_each(self, mut visit: impl FnMut((usize, usize))) {
        // Two loops end unpredictably half as often as four would.
        for half in 0..2 {
            let mut bits = u128::from(self.0[2 * half + 1]) << 64 | u128::from(self.0[2 * half]);
            while bits != 0 {
                let bit = bits.trailing_zeros() as usize % 128;
                visit((bit % SIDE, half * 8 + bit / SIDE));
                bits &= bits.wrapping_sub(1);
            }
        }
    }

    /// Every cell that stands in `relation` to one of these.
    #[inline]
    pub fn reach(self, relation: Relation) -> Self {
        let stencils = &STENCILS[relation.range as usize][usize::from(relation.heading % Relation::HEADINGS)];
        let mut reached = Self::default();
        self.for_each(|(x, y)| {
            let four_rows = |first: usize| {
                let bytes = stencils[x][2 * (SIDE - 1 - y + first)..].first_chunk();
                u64::from_le_bytes(*bytes.expect("a stencil covers every offset"))
            };
            reached = reached | Self([four_rows(0), four_rows(4), four_rows(8), four_rows(12)]);
        });
        reached
    }
}

impl BitAnd for Places {
    type Output = Self;

    #[inline]
    fn bitand(self, Self([a, b, c, d]): Self) -> Self {
        Self([self.0[0] & a, self.0[1] & b, self.0[2] & c, self.0[3] & d])
    }
}

impl BitOr for Places {
    type Output = Self;

    #[inline]
    fn bitor(self, Self([a, b, c, d]): Self) -> Self {
        Self([self.0[0] | a, self.0[1] | b, self.0[2] | c, self.0[3] | d])
    }
}

/// How far apart two related places may be. The paper's relations are all `Any`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Range {
    /// Any other place.
    Any,
    /// Up to about 3 places away.
    Near,
    /// From 3 to about 7 places away.
    Middle,
    /// At least 6 places away.
    Far,
}

impl Range {
    /// Every range.
    pub const ALL: [Self; 4] = [Self::Any, Self::Near, Self::Middle, Self::Far];

    fn admits(self, squared_distance: i32) -> bool {
        match self {
            Self::Any => squared_distance > 0,
            Self::Near => (1..=10).contains(&squared_distance),
            Self::Middle => (9..=45).contains(&squared_distance),
            Self::Far => squared_distance >= 36,
        }
    }
}

/// Where one place lies from another: within 45 degrees of a compass heading, so that neighbouring
/// headings overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation {
    /// In eighths of a turn, anticlockwise from east.
    pub heading: u8,
    /// How far away.
    pub range: Range,
}

impl Relation {
    /// The points of the compass.
    pub const HEADINGS: u8 = 8;

    #[inline]
    pub(super) fn reversed(self) -> Self {
        Self { heading: self.heading ^ 4, ..self }
    }

    /// Whether a place `right` and `down` cells from another stands in this relation to it.
    pub(super) fn admits(self, right: i32, down: i32) -> bool {
        const STEPS: [(i32, i32); 8] = [(1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1)];
        let (x, y) = STEPS[usize::from(self.heading)];
        right * x + down * y >= (right * y - down * x).abs() && self.range.admits(right * right + down * down)
    }
}

impl std::fmt::Display for Relation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let names =
            ["east", "north-east", "north", "north-west", "west", "south-west", "south", "south-east"];
        let range = ["", "a short way ", "some way ", "a long way "][self.range as usize];
        write!(f, "{range}{}", names[usize::from(self.heading % Self::HEADINGS)])
    }
}

/// For a cell in each column: the related cells, from `SIDE - 1` rows above it to as many below, in
/// two bytes a row.
type Stencils = [[u8; 4 * SIDE]; SIDE];

static STENCILS: LazyLock<[[Stencils; Relation::HEADINGS as usize]; Range::ALL.len()]> =
    LazyLock::new(|| {
        let row = |relation: Relation, x: usize, row: usize| {
            let related =
                |&other: &usize| relation.admits(other as i32 - x as i32, row as i32 + 1 - SIDE as i32);
            (0..SIDE).filter(related).fold(0u16, |bits, other| bits | 1 << other)
        };
        Range::ALL.map(|range| {
            std::array::from_fn(|heading| {
                let relation = Relation { heading: heading as u8, range };
                std::array::from_fn(|x| {
                    std::array::from_fn(|byte| row(relation, x, byte / 2).to_le_bytes()[byte % 2])
                })
            })
        })
    });
