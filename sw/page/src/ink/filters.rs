//! Filters over square windows, built from passes that each combine a pixel with two others.

use glyphwalk_infer::Instructions;
use glyphwalk_model::Grey;

/// A blur with about this standard deviation, in pixels.
pub(super) fn blurred(page: Grey, deviation: f32) -> Grey {
    let (mut variance, mut steps) = (deviation * deviation, Vec::new());
    // A pass of weights 1, 2, 1 at a step adds half the step's square. Small steps come first, to leave no ripple.
    while variance > 0.25 {
        let step = steps.len().clamp(1, ((2.0 * variance).sqrt() as usize).max(1));
        variance -= (step * step) as f32 / 2.0;
        steps.push(step);
    }
    let mean = |a: u8, b: u8, c: u8| ((u16::from(a) + 2 * u16::from(b) + u16::from(c) + 2) >> 2) as u8;
    filter(page, &steps, 1, mean)
}

/// The highest level within `radius` pixels.
pub(super) fn highest(page: Grey, radius: usize) -> Grey {
    filter(page, &steps_to(radius), 1, |a, b, c| a.max(b).max(c))
}

/// The lowest level within `radius` pixels.
pub(super) fn lowest(page: Grey, radius: usize) -> Grey {
    filter(page, &steps_to(radius), 1, |a, b, c| a.min(b).min(c))
}

/// What is dark along its row for `radius` pixels each way, give or take a row.
pub(super) fn long_lines(page: Grey, radius: usize) -> Grey {
    let middles = filter(lowest(page, 1), &steps_to(radius), 0, |a, b, c| a.max(b).max(c));
    filter(middles, &steps_to(radius), 0, |a, b, c| a.min(b).min(c))
}

/// Steps that add up to `radius` and leave no pixel out: 1, 3, 9 and so on.
fn steps_to(radius: usize) -> Vec<usize> {
    let (mut reached, mut steps) = (0, Vec::new());
    while reached < radius {
        let step = (2 * reached + 1).min(radius - reached);
        reached += step;
        steps.push(step);
    }
    steps
}

/// For each step, combines each pixel with those a step to either side, and then `down` steps above and below.
/// Pixels at the edge stand in for those beyond it.
fn filter(mut page: Grey, steps: &[usize], down: usize, combine: impl Fn(u8, u8, u8) -> u8) -> Grey {
    let (width, height) = (page.width(), page.height());
    let (mut other, mut padded) = (Grey::filled(width, height, 0), Vec::new());
    Instructions::best().run(
        #[inline(always)]
        || {
            for &step in steps {
                for y in 0..height {
                    let [above, below] = [y.saturating_sub(down * step), (y + down * step).min(height - 1)]
                        .map(|y| page.row(y));
                    padded.resize(width + 2 * step, 0);
                    combine_rows(&mut padded[step..][..width], [above, page.row(y), below], &combine);
                    let (first, last) = (padded[step], padded[step + width - 1]);
                    padded[..step].fill(first);
                    padded[step + width..].fill(last);
                    combine_rows(other.row_mut(y), [&padded, &padded[step..], &padded[2 * step..]], &combine);
                }
                std::mem::swap(&mut page, &mut other);
            }
        },
    );
    page
}

#[inline(always)]
fn combine_rows(out: &mut [u8], [a, b, c]: [&[u8]; 3], combine: impl Fn(u8, u8, u8) -> u8) {
    for (((out, &a), &b), &c) in out.iter_mut().zip(a).zip(b).zip(c) {
        *out = combine(a, b, c);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_highest_level_spreads_over_just_its_window() {
        for radius in 1..16 {
            let spread = highest(Grey::from_fn(40, 30, |x, y| u8::from((x, y) == (20, 3))), radius);
            let is_near = |x: usize, y: usize| x.abs_diff(20).max(y.abs_diff(3)) <= radius;
            assert!(spread == Grey::from_fn(40, 30, |x, y| u8::from(is_near(x, y))), "{radius}");
        }
    }
}
