//! Finds how the lines bend on a curled sheet, or near the spine of a book, from the print alone.
//!
//! The slope of each few letters in a row is measured, and a polynomial in the place is fitted to the slopes.
//! Its integral along a line is how far the line has dropped.

use super::perspective::{Point, spans};
use super::skew::centres;
use crate::boxes::union;
use crate::ink::Ink;

/// The slope is a polynomial with this many powers of x, each with a factor that is linear in y.
/// Five follow a page that is flat but for one side.
const POWERS: usize = 5;
const TERMS: usize = 2 * POWERS;
/// Spans have these many steps from letter to letter. Long ones are surer, and short ones reach the ends of lines.
const STEPS: [usize; 2] = [2, 4];
/// Fewer spans than this, three for each term, do not fix a bend.
const LEAST_SPANS: usize = 3 * TERMS;
/// The standard deviation of a span's slope on a flat page. It comes from ascenders and descenders.
const SCATTER: f32 = 0.07;
/// A bend must explain this many times the square of the scatter. Chance explains about one for each term.
const SIGNIFICANT: f32 = 25.0;
/// Baselines follow a bend of up to this many letter sizes by themselves. Set on synthetic curled pages.
const BEARABLE: f32 = 0.45;
/// The polynomial is trusted this far beyond the print, as a share of half its width or height.
const REACH: f32 = 1.1;

/// How far the lines lie below straight ones. The default is no bend.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bend {
    /// The middle of the print, and half its width and height.
    pub centre: Point,
    radius: Point,
    factors: [f32; TERMS],
}

impl Bend {
    /// `None` if the lines, which are roughly level, are straight enough or too few to tell.
    pub(crate) fn find(ink: &Ink) -> Option<Self> {
        let centres = centres(ink);
        let spans = STEPS.map(|steps| spans(&centres, ink.size, steps)).concat();
        let print = spans.iter().flatten().map(|&(x, y)| [x, y, x, y]).reduce(union)?;
        let radius = ((print[2] - print[0]) / 2.0, ((print[3] - print[1]) / 2.0).max(ink.size));
        let centre = (print[0].midpoint(print[2]), print[1].midpoint(print[3]));
        let mut bend = Self { centre, radius, factors: [0.0; TERMS] };
        let sample = |[a, b]: &[Point; 2]| {
            (bend.terms((a.0.midpoint(b.0), a.1.midpoint(b.1))), (b.1 - a.1) / (b.0 - a.0))
        };
        let samples: Vec<Sample> = spans.iter().map(sample).collect();
        if samples.len() < LEAST_SPANS {
            return None;
        }
        // The first two terms are a tilt and a perspective, which leave lines straight.
        let ((_, straight_loss), (factors, loss)) = (fit(&samples, 2), fit(&samples, TERMS));
        bend.factors[2..].copy_from_slice(&factors[2..]);
        let is_bent = straight_loss - loss > SIGNIFICANT && bend.most_drop() > BEARABLE * ink.size;
        bend.factors[1] = factors[1];
        is_bent.then_some(bend)
    }

    /// How far the line through a place has dropped there, in pixels.
    #[inline]
    pub(crate) fn drop_at(&self, place: Point) -> f32 {
        if self.radius.0 == 0.0 {
            return 0.0;
        }
        let (terms, across) = (self.terms(place), (place.0 - self.centre.0) / self.radius.0);
        let within = across.clamp(-REACH, REACH);
        let integral = |term: usize| terms[term] * (within / (term / 2 + 1) as f32 + across - within);
        self.radius.0 * (0..TERMS).map(|term| self.factors[term] * integral(term)).sum::<f32>()
    }

    /// The most that any line of the print drops or rises, in pixels.
    pub(crate) fn most_drop(&self) -> f32 {
        let places = (-4..=4).flat_map(|step| [-1.0, 1.0].map(|down| (step as f32 / 4.0, down)));
        let at = |(x, y): Point| (self.centre.0 + x * self.radius.0, self.centre.1 + y * self.radius.1);
        places.map(|place| self.drop_at(at(place)).abs()).fold(0.0, f32::max)
    }

    /// 1, y, x, xy, x², x²y and so on, where both run from -1 to 1 over the print.
    fn terms(&self, (x, y): Point) -> [f32; TERMS] {
        let x = ((x - self.centre.0) / self.radius.0).clamp(-REACH, REACH);
        let y = ((y - self.centre.1) / self.radius.1).clamp(-REACH, REACH);
        std::array::from_fn(|term| x.powi(term as i32 / 2) * if term % 2 == 0 { 1.0 } else { y })
    }
}

/// The terms at a span's middle, and its slope.
type Sample = ([f32; TERMS], f32);

/// The factors of the first `count` terms, by least squares with Cauchy's weights, and the loss that is left.
fn fit(samples: &[Sample], count: usize) -> ([f32; TERMS], f32) {
    /// Keeps terms that the print does not fix near zero, at the weight of a fiftieth of a span.
    const RIDGE: f32 = 0.02;
    let misfit = |(terms, slope): &Sample, factors: &[f32; TERMS]| {
        let fitted: f32 = terms.iter().zip(factors).map(|(term, factor)| term * factor).sum();
        ((slope - fitted) / SCATTER).powi(2)
    };
    let mut factors = [0.0; TERMS];
    for _ in 0..3 {
        let mut rows = vec![[0.0; TERMS + 1]; count];
        for sample @ (terms, slope) in samples {
            let weight = 1.0 / (1.0 + misfit(sample, &factors) / 9.0);
            for (row, term) in rows.iter_mut().zip(terms) {
                row.iter_mut().zip(&terms[..count]).for_each(|(sum, other)| *sum += weight * term * other);
                row[TERMS] += weight * term * slope;
            }
        }
        (0..count).for_each(|term| rows[term][term] += RIDGE);
        // Gauss and Jordan's elimination. The matrix is positive definite, so it needs no pivoting.
        for term in 0..count {
            let pivot = rows[term].map(|value| value / rows[term][term]);
            for row in &mut rows {
                let factor = row[term];
                row.iter_mut().zip(pivot).for_each(|(value, pivot)| *value -= factor * pivot);
            }
            rows[term] = pivot;
        }
        factors.iter_mut().zip(&rows).for_each(|(factor, row)| *factor = row[TERMS]);
    }
    (factors, samples.iter().map(|sample| 9.0 * (misfit(sample, &factors) / 9.0).ln_1p()).sum())
}
