//! Turning, mirroring and resizing.

use glyphwalk_model::Grey;

use super::zeroed;

/// What sets a stored picture upright: first the transposition, then the mirrorings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Orientation {
    pub transpose: bool,
    pub mirror_x: bool,
    pub mirror_y: bool,
}

impl Orientation {
    /// From the tag that TIFF and Exif share. A value outside 1 to 8 means upright.
    pub fn from_tag(tag: usize) -> Self {
        Self {
            transpose: matches!(tag, 5..=8),
            mirror_x: matches!(tag, 2 | 3 | 6 | 7),
            mirror_y: matches!(tag, 3 | 4 | 7 | 8),
        }
    }

    pub fn size(self, width: usize, height: usize) -> (usize, usize) {
        if self.transpose { (height, width) } else { (width, height) }
    }

    pub fn apply(self, stored: Grey) -> Grey {
        let mut grey = if self.transpose { transposed(&stored) } else { stored };
        let width = grey.width();
        if self.mirror_y {
            grey.pixels_mut().reverse();
        }
        if self.mirror_x != self.mirror_y {
            grey.pixels_mut().chunks_exact_mut(width).for_each(<[u8]>::reverse);
        }
        grey
    }
}

fn transposed(grey: &Grey) -> Grey {
    // Tile by tile, so that both sides stay in the cache.
    const TILE: usize = 64;
    let (width, height) = (grey.width(), grey.height());
    let mut pixels = zeroed(width * height);
    let mut tile = [[0; TILE]; TILE];
    for top in (0..height).step_by(TILE) {
        let rows = TILE.min(height - top);
        for left in (0..width).step_by(TILE) {
            let columns = TILE.min(width - left);
            for (y, row) in tile[..rows].iter_mut().enumerate() {
                row[..columns].copy_from_slice(&grey.row(top + y)[left..][..columns]);
            }
            for x in 0..columns {
                let column = &mut pixels[(left + x) * height + top..][..rows];
                column.iter_mut().zip(&tile).for_each(|(pixel, row)| *pixel = row[x]);
            }
        }
    }
    Grey::new(height, width, pixels)
}

/// Bilinear, and so meant for enlarging.
pub fn resize(grey: Grey, width: usize, height: usize) -> Grey {
    if (width, height) == (grey.width(), grey.height()) {
        return grey;
    }
    let mut wide = grey;
    if width != wide.width() {
        let taps: Vec<_> = taps(wide.width(), width).collect();
        let mut pixels = zeroed(width * wide.height());
        for (y, row) in pixels.chunks_exact_mut(width).enumerate() {
            let source = wide.row(y);
            for (pixel, &(left, right, share)) in row.iter_mut().zip(&taps) {
                *pixel = mix(source[left], source[right], share);
            }
        }
        wide = Grey::new(width, wide.height(), pixels);
    }
    let mut pixels = zeroed(width * height);
    for (row, (upper, lower, share)) in pixels.chunks_exact_mut(width).zip(taps(wide.height(), height)) {
        for ((pixel, &upper), &lower) in row.iter_mut().zip(wide.row(upper)).zip(wide.row(lower)) {
            *pixel = mix(upper, lower, share);
        }
    }
    Grey::new(width, height, pixels)
}

/// For each new pixel, the two old ones about it and the second's share.
fn taps(old: usize, new: usize) -> impl Iterator<Item = (usize, usize, u8)> {
    (0..new).map(move |index| {
        let at = ((index as f64 + 0.5) * old as f64 / new as f64 - 0.5).clamp(0.0, (old - 1) as f64);
        (at as usize, (at as usize + 1).min(old - 1), (at.fract() * 255.0).round() as u8)
    })
}

/// `second` with `share` out of 255, and `first` with the rest.
#[inline]
pub fn mix(first: u8, second: u8, share: u8) -> u8 {
    let sum = u16::from(first) * u16::from(!share) + u16::from(second) * u16::from(share);
    (sum.wrapping_add(127) / 255) as u8
}
