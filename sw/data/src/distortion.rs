//! A picture as another hand or another scan might have given it.

/// The usual sizes of a distortion: a shift in pixels, a turn or stretch as a slope, a bend as a share
/// of the plane, and a change in the ink's strength. All are set by hand, for handwritten digits.
const SHIFT: f32 = 0.6;
const LINEAR: f32 = 0.1;
const BEND: f32 = 0.05;
const GAIN: f32 = 0.2;

/// Each coordinate moves by a polynomial of the second degree: a shift, a turn, a stretch and a bend.
pub struct Distortion {
    /// Half the plane's width and height.
    half: (f32, f32),
    /// For each coordinate, in pixels: the weights of 1, u, v, uu, uv and vv, where u and v run from -1 to 1.
    terms: [[f32; 6]; 2],
    /// What the ink's strength is multiplied by. Heavier ink makes strokes wider.
    pub gain: f32,
}

impl Distortion {
    /// For a plane of this size. A `strength` of 1 is the usual one, and `uniform` draws numbers from 0 to 1.
    pub fn draw((width, height): (f32, f32), strength: f32, mut uniform: impl FnMut() -> f32) -> Self {
        let mut spread = |most: f32| strength * most * (uniform() + uniform() - 1.0) * 1.5;
        let terms = [width, height].map(|side| {
            let (linear, bend) = (LINEAR * side / 2.0, BEND * side);
            [SHIFT, linear, linear, bend, bend, bend].map(&mut spread)
        });
        Self { half: (width / 2.0, height / 2.0), terms, gain: 1.0 + spread(GAIN) }
    }

    /// The place in the picture that a pixel of its distortion shows.
    #[inline]
    pub fn place(&self, x: f32, y: f32) -> (f32, f32) {
        let (u, v) = ((x + 0.5) / self.half.0 - 1.0, (y + 0.5) / self.half.1 - 1.0);
        // A quarter is about the mean of a square over the ink, so a bend does not move the glyph too.
        let basis = [1.0, u, v, u * u - 0.25, u * v, v * v - 0.25];
        let [dx, dy] =
            self.terms.map(|terms| terms.iter().zip(basis).map(|(term, base)| term * base).sum::<f32>());
        (x + dx, y + dy)
    }
}
