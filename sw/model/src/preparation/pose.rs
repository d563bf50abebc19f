use super::{Preparation, Scale};
use crate::Grey;

/// Under [`Scale::Ink`], the plane spans this many standard deviations of the ink.
const SPAN: f64 = 4.2;
/// Fainter ink is the paper's grain, and does not count toward the glyph's place.
const GRAIN: u8 = 32;
/// A steeper slant than this, in columns a row, is the glyph's own shape.
const MOST_SLANT: f64 = 1.0;

/// A glyph as a plane sees it: at full contrast, and centred, upright and scaled if that was asked for.
#[derive(Clone, Debug)]
pub struct Pose {
    ink: Grey,
    /// Where the plane's first pixel lies in `ink`.
    origin: (f32, f32),
    /// The pixels of `ink` to one of the plane's, across and down.
    step: (f32, f32),
    /// The columns of `ink` that each row of the plane moves by.
    shear: f32,
}

impl Pose {
    pub(super) fn new(preparation: &Preparation, picture: &Grey) -> Self {
        let ink = at_full_contrast(picture);
        let plane = (f64::from(preparation.size.width), f64::from(preparation.size.height));
        let sides = (ink.width() as f64, ink.height() as f64);
        let whole = f64::max(sides.0 / plane.0, sides.1 / plane.1);
        let (mut centre, mut step, mut slant) =
            ((sides.0 / 2.0 - 0.5, sides.1 / 2.0 - 0.5), (whole, whole), 0.0);
        if let Some(moments) = Moments::of(&ink) {
            if preparation.centre {
                centre = moments.mean;
            }
            if preparation.deslant {
                slant = (moments.xy / moments.yy).clamp(-MOST_SLANT, MOST_SLANT);
            }
            if preparation.scale == Scale::Ink {
                let upright_xx = moments.xx - 2.0 * slant * moments.xy + slant * slant * moments.yy;
                let fill = (SPAN * upright_xx.sqrt() / plane.0, SPAN * moments.yy.sqrt() / plane.1);
                let most = fill.0.max(fill.1);
                step = ((fill.0 * most).sqrt(), (fill.1 * most).sqrt());
            }
        }
        let top = -step.1 * (plane.1 - 1.0) / 2.0;
        let origin = (centre.0 - step.0 * (plane.0 - 1.0) / 2.0 + slant * top, centre.1 + top);
        // Sampling a large picture at a few points would miss thin strokes, so blocks are averaged first.
        let block = step.0.min(step.1).floor().max(1.0);
        let place = |at: f64| ((at + 0.5) / block - 0.5) as f32;
        Self {
            ink: if block > 1.0 { at_full_contrast(&averaged(&ink, block as usize)) } else { ink },
            origin: (place(origin.0), place(origin.1)),
            step: ((step.0 / block) as f32, (step.1 / block) as f32),
            shear: (slant * step.1 / block) as f32,
        }
    }

    /// The ink, from 0 to 255, at a point of the plane.
    #[inline]
    pub fn level(&self, x: f32, y: f32) -> f32 {
        self.ink.sample(self.origin.0 + self.step.0 * x + self.shear * y, self.origin.1 + self.step.1 * y)
    }
}

/// Takes the palest quarter of the picture for paper, and its strongest ink for 255.
fn at_full_contrast(picture: &Grey) -> Grey {
    let mut counts = [0usize; 256];
    picture.pixels().iter().for_each(|&level| counts[usize::from(level)] += 1);
    let mut paler = 0;
    let quartile = counts.iter().position(|count| {
        paler += count;
        paler * 4 > picture.pixels().len()
    });
    let strongest = counts.iter().rposition(|&count| count > 0).unwrap_or(0);
    let palest = counts.iter().position(|&count| count > 0).unwrap_or(0);
    // A closely cropped bar is nearly all ink.
    let paper = quartile.filter(|&level| 2 * level < palest + strongest).unwrap_or(palest);
    let range = (strongest - paper).max(1);
    let stretched: [u8; 256] =
        std::array::from_fn(|level| (level.saturating_sub(paper) * 255 / range).min(255) as u8);
    let pixels = picture.pixels().iter().map(|&level| stretched[usize::from(level)]).collect();
    Grey::new(picture.width(), picture.height(), pixels)
}

fn averaged(ink: &Grey, block: usize) -> Grey {
    Grey::from_fn(ink.width().div_ceil(block), ink.height().div_ceil(block), |x, y| {
        let rows = (y * block..ink.height()).take(block);
        let levels = rows.flat_map(|y| ink.row(y)[x * block..].iter().take(block));
        (levels.map(|&level| usize::from(level)).sum::<usize>() / (block * block)) as u8
    })
}

/// The ink's centre of mass, and its variances and covariance.
struct Moments {
    mean: (f64, f64),
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Moments {
    /// A pixel is a square and not a point, which also keeps a thin line's variance above 0.
    const PIXEL_VARIANCE: f64 = 1.0 / 12.0;

    fn of(ink: &Grey) -> Option<Self> {
        let mut sums = [0.0; 6];
        for y in 0..ink.height() {
            for (x, &level) in ink.row(y).iter().enumerate().filter(|&(_, &level)| level >= GRAIN) {
                let (x, y) = (x as f64, y as f64);
                for (sum, term) in sums.iter_mut().zip([1.0, x, y, x * x, x * y, y * y]) {
                    *sum += f64::from(level) * term;
                }
            }
        }
        let [_, x, y, xx, xy, yy] = sums.map(|sum| sum / sums[0]);
        (sums[0] > 0.0).then_some(Self {
            mean: (x, y),
            xx: xx - x * x + Self::PIXEL_VARIANCE,
            xy: xy - x * y,
            yy: yy - y * y + Self::PIXEL_VARIANCE,
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::preparation::{Plane, Preparation, Scale};
    use crate::{FrameSize, Frames, Grey};

    fn drawn(preparation: &Preparation, picture: &Grey) -> String {
        let mut frames = Frames::new(preparation.frame());
        preparation.push(picture, &mut frames);
        frames.get(0).to_string()
    }

    fn ell(side: usize, (left, top): (usize, usize), unit: usize, (paper, ink): (u8, u8)) -> Grey {
        Grey::from_fn(side, side, |x, y| {
            let (x, y) = (x.wrapping_sub(left) / unit, y.wrapping_sub(top) / unit);
            if x < 6 && y < 8 && (x < 2 || y >= 6) { ink } else { paper }
        })
    }

    #[test]
    fn a_plain_preparation_only_thresholds_each_plane() {
        let mut preparation = Preparation::plain(FrameSize::new(3, 2));
        preparation.planes = vec![Plane::Threshold(100), Plane::Threshold(200)];
        let picture = Grey::new(3, 2, vec![0, 99, 100, 0, 200, 255]);
        assert_eq!(drawn(&preparation, &picture), "..#\n.##\n...\n.##\n");
    }

    #[test]
    fn place_size_and_contrast_make_no_difference() {
        let mut preparation = Preparation::plain(FrameSize::new(8, 8));
        (preparation.centre, preparation.scale) = (true, Scale::Ink);
        let small = drawn(&preparation, &ell(40, (3, 5), 2, (0, 255)));
        assert!(small.contains('#'));
        assert_eq!(drawn(&preparation, &ell(40, (20, 18), 2, (60, 140))), small);
        let large = drawn(&preparation, &ell(200, (70, 30), 12, (0, 1)));
        assert!(small.chars().zip(large.chars()).filter(|(a, b)| a != b).count() <= 3, "{small}\n{large}");
    }

    #[test]
    fn a_slanted_bar_comes_upright() {
        let mut preparation = Preparation::plain(FrameSize::new(9, 9));
        (preparation.centre, preparation.deslant) = (true, true);
        let bar = Grey::from_fn(9, 9, |x, y| if x + y == 8 { 255 } else { 0 });
        assert_eq!(drawn(&preparation, &bar), "....#....\n".repeat(9));
    }

    #[test]
    fn a_blank_or_empty_picture_gives_a_white_frame() {
        let mut preparation = Preparation::plain(FrameSize::new(2, 2));
        (preparation.centre, preparation.deslant, preparation.scale) = (true, true, Scale::Ink);
        assert_eq!(drawn(&preparation, &Grey::filled(5, 5, 9)), "..\n..\n");
        assert_eq!(drawn(&preparation, &Grey::default()), "..\n..\n");
    }
}
