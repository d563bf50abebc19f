use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

/// An axis that is linear or logarithmic, as chosen at run time.
#[derive(Clone)]
pub(super) struct Scale {
    /// The ends; on a logarithmic scale, their logarithms.
    span: Range<f64>,
    logarithmic: bool,
}

impl Scale {
    pub(super) fn around(values: impl Iterator<Item = f64>, logarithmic: bool) -> Self {
        let places = values.map(|value| if logarithmic { value.log10() } else { value });
        let ends = places.map(|place| (place, place)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = ends.unwrap_or((0.0, 1.0));
        let margin = if high > low { (high - low) * 0.04 } else { 0.5 };
        Self { span: low - margin..high + margin, logarithmic }
    }

    fn even_ticks(&self) -> Vec<f64> {
        let Range { start, end } = self.range();
        let least = (end - start) / 8.0;
        let decade = 10f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0].map(|times| times * decade).into_iter().find(|&step| step >= least);
        let step = step.unwrap_or(10.0 * decade);
        (0..10).map(|tick| ((start / step).ceil() + f64::from(tick)) * step).collect()
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let place = if self.logarithmic { value.log10() } else { *value };
        let share = (place - self.span.start) / (self.span.end - self.span.start);
        from + (share * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        let decades = self.span.end - self.span.start;
        let mut ticks = if self.logarithmic && decades >= 1.0 {
            let multiples: &[f64] = if decades > 3.0 { &[1.0] } else { &[1.0, 2.0, 5.0] };
            let powers =
                (self.span.start.floor() as i32..=self.span.end as i32).step_by(1 + decades as usize / 10);
            powers.flat_map(|power| multiples.iter().map(move |times| times * 10f64.powi(power))).collect()
        } else {
            self.even_ticks()
        };
        ticks.retain(|tick| self.range().contains(tick));
        ticks
    }

    fn range(&self) -> Range<f64> {
        let Range { start, end } = self.span;
        if self.logarithmic { 10f64.powf(start)..10f64.powf(end) } else { start..end }
    }
}

impl ValueFormatter<f64> for Scale {
    /// Single precision hides the rounding in a tick's value.
    fn format(value: &f64) -> String {
        let value = *value as f32 + 0.0;
        if value != 0.0 && value.abs() < 1e-3 { format!("{value:e}") } else { value.to_string() }
    }
}
