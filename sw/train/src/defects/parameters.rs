use rand::Rng;
use rand_distr::StandardNormal;

/// The distribution of one parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spread {
    Fixed(f32),
    /// From, to.
    Uniform(f32, f32),
    /// Mean, standard deviation.
    Normal(f32, f32),
}

impl Spread {
    pub fn draw(self, random: &mut impl Rng) -> f32 {
        match self {
            Self::Fixed(value) => value,
            Self::Uniform(from, to) => from + (to - from) * random.random::<f32>(),
            Self::Normal(mean, deviation) => mean + deviation * random.sample::<f32, _>(StandardNormal),
        }
    }
}

/// The defects of one printed glyph, or with `T = Spread`, their distribution. Pixels are the scanner's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Defects<T = f32> {
    /// In points.
    pub size: T,
    /// In pixels an inch.
    pub resolution: T,
    /// The standard deviation of the Gaussian point spread, in pixels.
    pub blur: T,
    /// The intensity, from 0 to 1, at which a pixel turns black.
    pub threshold: T,
    /// The standard deviation of the noise on each pixel's intensity.
    pub sensitivity: T,
    /// The standard deviation of each sensor's place, in pixels.
    pub jitter: T,
    /// In degrees.
    pub skew: T,
    pub x_scale: T,
    pub y_scale: T,
    /// In pixels.
    pub x_offset: T,
    /// In ems, upward.
    pub y_offset: T,
    pub wear: Wear,
}

pub type DefectModel = Defects<Spread>;

/// What type bars and ribbons do, which Baird's model leaves out. Each is the most that a glyph gets.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Wear {
    /// The share of ink lost across the glyph, as when type strikes askew.
    pub fade: f32,
    /// The share of ink lost in patches, which breaks strokes.
    pub patches: f32,
    /// The share of ink gained in patches, which clogs counters and closes gaps.
    pub clogs: f32,
    /// The share of ink lost in a streak along or across the line, as a dead thermal element or a weak pin leaves it.
    pub streaks: f32,
    /// Smooth bending, in ems. It stands in for typefaces that were never seen.
    pub warp: f32,
    /// The chance of a blot or a neighbour's edge.
    pub specks: f32,
    /// Whether intensity counts from the glyph's darkest ink, as the page reader's threshold does.
    pub level_contrast: bool,
}

impl DefectModel {
    /// Table 2 of Ho and Baird (1997).
    pub fn ho_baird(size: Spread, resolution: f32) -> Self {
        Self {
            size,
            resolution: Spread::Fixed(resolution),
            blur: Spread::Normal(0.7, 0.3),
            threshold: Spread::Normal(0.25, 0.04),
            sensitivity: Spread::Normal(0.125, 0.04),
            jitter: Spread::Normal(0.2, 0.1),
            skew: Spread::Normal(0.0, 1.33),
            x_scale: Spread::Uniform(0.85, 1.15),
            y_scale: Spread::Normal(1.0, 0.0167),
            x_offset: Spread::Uniform(-0.5, 0.5),
            y_offset: Spread::Normal(0.0, 0.06),
            wear: Wear::default(),
        }
    }

    /// A good ribbon, a good scanner, and the page reader's registration.
    pub fn office() -> Self {
        Self {
            size: Spread::Fixed(12.0),
            resolution: Spread::Fixed(200.0),
            blur: Spread::Normal(0.7, 0.15),
            threshold: Spread::Normal(0.4, 0.06),
            sensitivity: Spread::Normal(0.04, 0.015),
            jitter: Spread::Normal(0.1, 0.05),
            skew: Spread::Normal(0.0, 0.7),
            x_scale: Spread::Normal(1.0, 0.02),
            y_scale: Spread::Normal(1.0, 0.02),
            x_offset: Spread::Uniform(-0.5, 0.5),
            y_offset: Spread::Normal(0.0, 0.012),
            wear: Wear { level_contrast: true, ..Wear::default() },
        }
    }

    /// Anything from clean print to a tired typewriter's carbon copy.
    pub fn worn() -> Self {
        Self {
            size: Spread::Uniform(10.0, 12.0),
            resolution: Spread::Uniform(200.0, 300.0),
            blur: Spread::Uniform(0.5, 1.7),
            threshold: Spread::Normal(0.38, 0.1),
            sensitivity: Spread::Normal(0.04, 0.025),
            jitter: Spread::Normal(0.15, 0.1),
            skew: Spread::Normal(0.0, 1.33),
            x_scale: Spread::Normal(1.0, 0.045),
            y_scale: Spread::Normal(1.0, 0.04),
            x_offset: Spread::Normal(0.0, 0.7),
            y_offset: Spread::Normal(0.0, 0.024),
            wear: Wear {
                fade: 0.5,
                patches: 0.5,
                clogs: 0.5,
                streaks: 0.0,
                warp: 0.015,
                specks: 0.15,
                level_contrast: true,
            },
        }
    }

    /// Worn print from a machine whose type only resembles the font.
    pub(crate) fn unknown_machine() -> Self {
        Self {
            blur: Spread::Uniform(0.5, 2.0),
            threshold: Spread::Uniform(0.13, 0.58),
            // The reader's frames are means over boxes, which leave little noise.
            sensitivity: Spread::Normal(0.02, 0.012),
            jitter: Spread::Normal(0.1, 0.07),
            x_scale: Spread::Normal(0.97, 0.085),
            y_scale: Spread::Normal(1.0, 0.045),
            y_offset: Spread::Normal(0.0, 0.026),
            wear: Wear {
                fade: 0.6,
                patches: 0.75,
                clogs: 2.5,
                streaks: 0.0,
                warp: 0.032,
                specks: 0.25,
                level_contrast: true,
            },
            ..Self::worn()
        }
    }

    /// What sets one strike of a key apart from another, for multiplying glyphs that are already scans.
    pub(crate) fn rescan() -> Self {
        Self {
            blur: Spread::Uniform(0.2, 0.9),
            threshold: Spread::Normal(0.38, 0.1),
            x_scale: Spread::Normal(1.0, 0.03),
            y_scale: Spread::Normal(1.0, 0.03),
            x_offset: Spread::Normal(0.0, 0.5),
            y_offset: Spread::Normal(0.0, 0.02),
            skew: Spread::Normal(0.0, 1.0),
            wear: Wear {
                fade: 0.5,
                patches: 0.6,
                clogs: 0.6,
                streaks: 0.0,
                warp: 0.008,
                specks: 0.1,
                level_contrast: true,
            },
            ..Self::office()
        }
    }

    /// As [`Self::rescan`], but hardly more than the scanner's grid falling elsewhere.
    pub(crate) fn reprint() -> Self {
        Self {
            blur: Spread::Fixed(0.2),
            threshold: Spread::Normal(0.34, 0.05),
            x_scale: Spread::Normal(1.0, 0.015),
            y_scale: Spread::Normal(1.0, 0.015),
            x_offset: Spread::Normal(0.0, 0.35),
            y_offset: Spread::Normal(0.0, 0.012),
            skew: Spread::Normal(0.0, 0.5),
            wear: Wear { fade: 0.2, patches: 0.2, specks: 0.03, level_contrast: true, ..Wear::default() },
            ..Self::office()
        }
    }

    pub fn draw(&self, random: &mut impl Rng) -> Defects {
        Defects {
            size: self.size.draw(random).max(0.1),
            resolution: self.resolution.draw(random).max(1.0),
            blur: self.blur.draw(random).max(0.0),
            threshold: self.threshold.draw(random),
            sensitivity: self.sensitivity.draw(random).max(0.0),
            jitter: self.jitter.draw(random).max(0.0),
            skew: self.skew.draw(random),
            x_scale: self.x_scale.draw(random).max(0.1),
            y_scale: self.y_scale.draw(random).max(0.1),
            x_offset: self.x_offset.draw(random),
            y_offset: self.y_offset.draw(random),
            wear: self.wear,
        }
    }
}

impl Defects {
    /// The scanner's pixels in an em.
    pub fn pixels_per_em(&self) -> f32 {
        self.size * self.resolution / 72.0
    }
}
