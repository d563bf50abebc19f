//! A search's steps as an SVG picture of size against loss.

use crate::search_report::{Method, SearchPoint, SearchReport};

const SIZE: [f64; 2] = [720.0, 440.0];
/// The plot's edges, in pixels.
const LEFT: f64 = 70.0;
const RIGHT: f64 = 690.0;
const TOP: f64 = 50.0;
const BOTTOM: f64 = 385.0;

/// From LUTs and points to pixels.
struct Axes {
    luts: [f64; 2],
    losses: [f64; 2],
}

impl Axes {
    fn x(&self, luts: f64) -> f64 {
        LEFT + (RIGHT - LEFT) * (luts / self.luts[0]).ln() / (self.luts[1] / self.luts[0]).ln()
    }

    fn y(&self, loss: f64) -> f64 {
        BOTTOM - (BOTTOM - TOP) * (loss - self.losses[0]) / (self.losses[1] - self.losses[0])
    }

    fn grid(&self) -> String {
        let rule = |path: String| format!("<path d='{path}' stroke='#ddd'/>\n");
        let mut svg = String::new();
        for luts in round_numbers().filter(|luts| (self.luts[0].max(1.0)..=self.luts[1]).contains(luts)) {
            svg += &rule(format!("M{:.1} {TOP}V{BOTTOM}", self.x(luts)));
            svg += &text([self.x(luts), BOTTOM + 18.0], "middle", "#222", &luts.to_string());
        }
        let step = round_numbers().find(|step| 8.0 * step > self.losses[1] - self.losses[0]).unwrap_or(1e9);
        for count in (self.losses[0] / step).ceil() as i64..=(self.losses[1] / step).floor() as i64 {
            let loss = (count as f64 * step * 1e4).round() / 1e4;
            svg += &rule(format!("M{LEFT} {:.1}H{RIGHT}", self.y(loss)));
            svg += &text([LEFT - 8.0, self.y(loss) + 4.0], "end", "#222", &loss.to_string());
        }
        svg
    }
}

/// One, two and five times each power of ten.
fn round_numbers() -> impl Iterator<Item = f64> {
    (-3..9).flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10f64.powi(power)))
}

fn text([x, y]: [f64; 2], anchor: &str, colour: &str, words: &str) -> String {
    format!("<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}' fill='{colour}'>{words}</text>\n")
}

impl SearchReport {
    /// An SVG picture of each step's loss against its estimated LUTs. A bar reaches up to the loss's bound.
    pub fn plot(&self) -> String {
        // The smallest circuits lose tens of points, and would flatten the rest.
        let least_bound = self.points.iter().map(|point| point.loss_bound).fold(f64::MAX, f64::min);
        let top = (6.0 * self.max_loss).max(2.0 * least_bound.min(1e6)).max(1.0);
        let shown = Vec::from_iter(self.points.iter().filter(|point| point.loss_bound <= top));
        let luts = |point: &SearchPoint| point.estimated_luts.max(1) as f64;
        let all = || shown.iter().copied().chain(&self.chosen);
        let axes = Axes {
            luts: [
                all().map(luts).reduce(f64::min).unwrap_or(1.0) / 1.3,
                all().map(luts).fold(1.0, f64::max) * 1.3,
            ],
            losses: [all().map(|point| point.loss).fold(0.0, f64::min) - top / 20.0, top],
        };
        let [width, height] = SIZE;
        let mut svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
             font-family='sans-serif' font-size='13'>\n<rect width='100%' height='100%' fill='white'/>\n"
        );
        svg += &axes.grid();
        svg +=
            &text([LEFT, 30.0], "start", "#222", &format!("Points of {} on rows held out", self.measure()));
        svg += &text([(LEFT + RIGHT) / 2.0, height - 14.0], "middle", "#222", "Estimated LUTs");
        let budget = axes.y(self.max_loss);
        svg += &format!("<path d='M{LEFT} {budget:.1}H{RIGHT}' stroke='#222' stroke-dasharray='6 4'/>\n");
        svg += &text([LEFT + 4.0, budget - 6.0], "start", "#222", "budget");
        for (method, colour, legend) in [(Method::Tables, "#0072b2", 70.0), (Method::Pruning, "#d55e00", 0.0)]
        {
            let mut own = shown.iter().filter(|point| point.method == method).peekable();
            if own.peek().is_some() {
                svg += &text([RIGHT - legend, 30.0], "end", colour, &method.to_string());
            }
            for point in own {
                let (x, y, bound) = (axes.x(luts(point)), axes.y(point.loss), axes.y(point.loss_bound));
                svg += &format!("<path d='M{x:.1} {y:.1}V{bound:.1}' stroke='{colour}'/>\n");
                svg += &format!("<circle cx='{x:.1}' cy='{y:.1}' r='3' fill='{colour}'/>\n");
            }
        }
        if let Some(point) = &self.chosen {
            let (x, y) = (axes.x(luts(point)), axes.y(point.loss));
            svg += &format!(
                "<circle cx='{x:.1}' cy='{y:.1}' r='7' fill='none' stroke='#222' stroke-width='2'/>\n"
            );
            svg += &text([x - 10.0, y + 16.0], "end", "#222", "chosen");
        }
        svg + "</svg>\n"
    }
}
