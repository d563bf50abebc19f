use glyphwalk_model::Grey;

use super::Cause;
use super::limits::check_size;
use super::transform::{Orientation, resize};

/// Pixels this near to square are left as they are.
const SQUARE_ENOUGH: f64 = 1.02;
/// A draft fax has 2.08. Far beyond that, the tags are taken to be wrong.
const MOST_OBLONG: f64 = 4.5;

/// One decoded page.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Page {
    /// Upright by its tags, with square pixels.
    pub grey: Grey,
    /// The upright width and height in the file's own pixels, which need not be square.
    pub original_size: (usize, usize),
    /// The pixels an inch in `grey`, if the file says.
    pub dpi: Option<f32>,
}

/// A picture as a file stores it.
pub struct Stored {
    pub grey: Grey,
    pub orientation: Orientation,
    pub density: Option<Density>,
}

/// Pixels a unit of length, along a stored row and down a stored column.
#[derive(Clone, Copy)]
pub struct Density {
    pub across: f64,
    pub down: f64,
    pub unit: Unit,
}

#[derive(Clone, Copy)]
pub enum Unit {
    /// Only the ratio is known.
    Unknown,
    Inch,
    Centimetre,
    Metre,
}

impl Density {
    fn is_believable(&self) -> bool {
        self.across > 0.0 && (1.0 / MOST_OBLONG..=MOST_OBLONG).contains(&(self.across / self.down))
    }

    pub fn is_oblong(&self) -> bool {
        self.is_believable() && self.finer() / self.across.min(self.down) > SQUARE_ENOUGH
    }

    fn finer(&self) -> f64 {
        self.across.max(self.down)
    }

    fn dpi(&self) -> Option<f32> {
        let units_an_inch = match self.unit {
            Unit::Unknown => return None,
            Unit::Inch => 1.0,
            Unit::Centimetre => 2.54,
            Unit::Metre => 0.0254,
        };
        // Metric tags cannot hold 300 dpi exactly.
        let dpi = (self.finer() * units_an_inch * 10.0).round() / 10.0;
        (self.is_believable() && (1.0..100_000.0).contains(&dpi)).then_some(dpi as f32)
    }
}

impl Page {
    pub(super) fn new(Stored { mut grey, orientation, density }: Stored) -> Result<Self, Cause> {
        let original_size = orientation.size(grey.width(), grey.height());
        if let Some(density) = density.filter(Density::is_oblong) {
            let stretch = |length: usize, own: f64| (length as f64 * density.finer() / own).round() as usize;
            let (width, height) =
                (stretch(grey.width(), density.across), stretch(grey.height(), density.down));
            check_size(width, height)?;
            grey = resize(grey, width, height);
        }
        Ok(Self { grey: orientation.apply(grey), original_size, dpi: density.and_then(|known| known.dpi()) })
    }
}
