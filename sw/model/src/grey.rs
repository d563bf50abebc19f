/// An 8-bit picture, row by row. On a page, 0 is black and 255 is white.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Grey {
    width: usize,
    height: usize,
    pixels: Vec<u8>,
}

impl Grey {
    /// # Panics
    /// If there are not `width * height` pixels.
    pub fn new(width: usize, height: usize, pixels: Vec<u8>) -> Self {
        assert_eq!(pixels.len(), width * height, "a picture needs width * height pixels");
        Self { width, height, pixels }
    }

    /// A picture of one grey level.
    pub fn filled(width: usize, height: usize, level: u8) -> Self {
        Self::new(width, height, vec![level; width * height])
    }

    /// A picture whose pixel at `x`, `y` is `level(x, y)`.
    pub fn from_fn(width: usize, height: usize, mut level: impl FnMut(usize, usize) -> u8) -> Self {
        let mut pixels = Vec::with_capacity(width * height);
        for y in 0..height {
            pixels.extend((0..width).map(|x| level(x, y)));
        }
        Self::new(width, height, pixels)
    }

    /// In pixels.
    #[inline]
    pub fn width(&self) -> usize {
        self.width
    }

    /// In pixels.
    #[inline]
    pub fn height(&self) -> usize {
        self.height
    }

    /// Row after row from the top, with no padding.
    #[inline]
    pub fn pixels(&self) -> &[u8] {
        &self.pixels
    }

    /// As [`Grey::pixels`], for writing.
    #[inline]
    pub fn pixels_mut(&mut self) -> &mut [u8] {
        &mut self.pixels
    }

    /// As [`Grey::pixels`], without a copy.
    pub fn into_pixels(self) -> Vec<u8> {
        self.pixels
    }

    /// The level in column `x` of row `y`, which must lie within the picture.
    #[inline]
    pub fn at(&self, x: usize, y: usize) -> u8 {
        self.pixels[y * self.width + x]
    }

    /// Row `y`, counted from 0 at the top.
    #[inline]
    pub fn row(&self, y: usize) -> &[u8] {
        &self.pixels[y * self.width..][..self.width]
    }

    /// As [`Grey::row`], for writing.
    #[inline]
    pub fn row_mut(&mut self, y: usize) -> &mut [u8] {
        &mut self.pixels[y * self.width..][..self.width]
    }

    /// The bilinear level at a point; pixel centres lie on whole numbers, and all outside is 0.
    #[inline]
    #[doc(hidden)]
    pub fn sample(&self, x: f32, y: f32) -> f32 {
        // Truncation is far cheaper than `floor`, and is the same once the value is positive.
        if !(x > -1.0 && y > -1.0) {
            return 0.0;
        }
        let (right, lower) = ((x + 1.0) as u32 as usize, (y + 1.0) as u32 as usize);
        let (across, down) = (x + 1.0 - right as f32, y + 1.0 - lower as f32);
        let level = |x: usize, y: usize| {
            if x < self.width && y < self.height { f32::from(self.pixels[y * self.width + x]) } else { 0.0 }
        };
        let (left, upper) = (right.wrapping_sub(1), lower.wrapping_sub(1));
        let top = level(left, upper) * (1.0 - across) + level(right, upper) * across;
        let bottom = level(left, lower) * (1.0 - across) + level(right, lower) * across;
        top * (1.0 - down) + bottom * down
    }
}
