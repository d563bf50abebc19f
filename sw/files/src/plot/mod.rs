//! Plots as SVG.

mod heat_map;
mod scale;

use plotters::coord::Shift;
use plotters::prelude::*;

pub use heat_map::HeatMap;
use scale::Scale;

const FONT: &str = "sans-serif";
/// Okabe and Ito's colours, which stay apart for the colour-blind.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

type Canvas<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

#[derive(Clone, Debug)]
pub struct Axis {
    label: String,
    logarithmic: bool,
}

impl Axis {
    pub fn linear(label: &str) -> Self {
        Self { label: printable(label), logarithmic: false }
    }

    /// Points at 0 or below are left out.
    pub fn log(label: &str) -> Self {
        Self { label: printable(label), logarithmic: true }
    }

    fn shows(&self, value: f64) -> bool {
        value.is_finite() && (value > 0.0 || !self.logarithmic)
    }
}

/// A line plot.
#[derive(Clone, Debug)]
pub struct Plot {
    title: String,
    x: Axis,
    y: Axis,
    /// Each point is x, y, and the two ends of y's interval.
    lines: Vec<(String, Vec<[f64; 4]>)>,
}

impl Plot {
    pub fn new(title: &str, x: Axis, y: Axis) -> Self {
        Self { title: printable(title), x, y, lines: Vec::new() }
    }

    pub fn line(self, name: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.line_with_intervals(name, points.into_iter().map(|(x, y)| (x, y, [y, y])))
    }

    /// Each point comes with the ends of its error bar.
    pub fn line_with_intervals(
        mut self,
        name: &str,
        points: impl IntoIterator<Item = (f64, f64, [f64; 2])>,
    ) -> Self {
        let shown = points.into_iter().filter(|&(x, y, _)| self.x.shows(x) && self.y.shows(y));
        let end = |end: f64, y: f64| if self.y.shows(end) { end } else { y };
        let points = shown.map(|(x, y, [low, high])| [x, y, end(low, y), end(high, y)]).collect();
        self.lines.push((printable(name), points));
        self
    }

    pub fn to_svg(&self) -> String {
        svg(&self.title, (860, 500), |canvas| {
            let (graph, legend) = canvas.split_horizontally(650);
            self.draw_lines(&graph)?;
            for (row, ((name, _), colour)) in (0..).zip(self.lines.iter().zip(COLOURS.iter().cycle())) {
                let y = 20 + 22 * row;
                legend.draw(&PathElement::new([(0, y), (20, y)], colour.stroke_width(3)))?;
                legend.draw(&Text::new(name.as_str(), (26, y - 6), (FONT, 16)))?;
            }
            Ok(())
        })
    }

    fn draw_lines(&self, canvas: &Canvas<'_>) -> Drawn {
        let points = || self.lines.iter().flat_map(|(_, points)| points);
        let across = Scale::around(points().map(|point| point[0]), self.x.logarithmic);
        let up = Scale::around(points().flat_map(|point| [point[2], point[3]]), self.y.logarithmic);
        let mut chart = ChartBuilder::on(canvas)
            .margin(14)
            .x_label_area_size(46)
            .y_label_area_size(70)
            .build_cartesian_2d(across, up)?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .bold_line_style(BLACK.mix(0.12))
            .label_style((FONT, 16))
            .x_desc(&self.x.label)
            .y_desc(&self.y.label)
            .draw()?;
        for ((_, points), colour) in self.lines.iter().zip(COLOURS.iter().cycle()) {
            chart.draw_series(LineSeries::new(
                points.iter().map(|&[x, y, ..]| (x, y)),
                colour.stroke_width(2),
            ))?;
            if points.len() <= 40 {
                chart
                    .draw_series(points.iter().map(|&[x, y, ..]| Circle::new((x, y), 3, colour.filled())))?;
            }
            let bars = points.iter().filter(|point| point[2] < point[3]);
            chart.draw_series(
                bars.map(|&[x, _, low, high]| PathElement::new([(x, low), (x, high)], colour)),
            )?;
        }
        Ok(())
    }
}

fn svg(title: &str, size: (u32, u32), draw: impl FnOnce(&Canvas<'_>) -> Drawn) -> String {
    let mut text = String::new();
    let sheet = SVGBackend::with_string(&mut text, size).into_drawing_area();
    let drawn = sheet.fill(&WHITE).and_then(|()| draw(&sheet.margin(8, 0, 0, 0).titled(title, (FONT, 22))?));
    drawn.and_then(|()| sheet.present()).expect("writing to a string cannot fail");
    drop(sheet);
    text
}

/// XML has no escape for these. The back end escapes the rest.
fn printable(text: &str) -> String {
    text.replace(|symbol: char| symbol.is_control() || matches!(symbol, '\u{fffe}' | '\u{ffff}'), "\u{fffd}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_and_odd_points_are_left_out() {
        let points = [(0.0, 1.0), (1.0, f64::NAN), (10.0, 2.0)];
        let plot =
            Plot::new("<b>\0", Axis::log("a&b"), Axis::linear("y")).line("</svg>", points).line("none", []);
        let svg = plot.to_svg();
        assert!(svg.contains("&lt;b&gt;\u{fffd}") && svg.contains("a&amp;b"));
        assert_eq!((svg.matches("</svg>").count(), svg.matches("<circle").count()), (1, 1));
        assert!(Plot::new("", Axis::log(""), Axis::log("")).to_svg().contains("</svg>"));
    }
}
