//! Casey and Nagy's limit on a tree's accuracy, and their test of a design's own estimate of it.

use glyphwalk_model::Frame;
use glyphwalk_train::defects::DefectModel;
use glyphwalk_train::design::{Growth, Independent, grow_independent};
use glyphwalk_train::print::font_samples;
use glyphwalk_train::{Font, Progress, Silent};
use serde::Serialize;

use crate::rate::percent;
use crate::{Rate, Report, StudyError, Table, require, require_symbols};
use glyphwalk_files::plot::{Axis, Plot};

const MAX_SAMPLES: usize = 20_000_000;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    pub symbols: Vec<char>,
    /// The numbers of classes to give the limit for. If empty, that of the symbols.
    pub classes: Vec<usize>,
    /// The chances that a pixel has the colour that is usual for its class.
    pub reliabilities: Vec<f64>,
    /// The limit is given for trees up to this deep.
    pub depth: u32,
    /// The sizes of the trees to design.
    pub nodes: Vec<usize>,
    pub defects: DefectModel,
    /// Of each symbol, to design on.
    pub samples: usize,
    /// Of each symbol, to test on.
    pub held_out: usize,
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            symbols: ('A'..='Z').collect(),
            classes: Vec::new(),
            reliabilities: vec![0.9, 0.95, 0.99, 0.999],
            depth: 20,
            nodes: vec![30, 50, 100, 200, 300, 500, 1000, 2000],
            defects: DefectModel::office(),
            samples: 50,
            held_out: 10_000,
            seed: 1,
        }
    }
}

impl Settings {
    pub fn quick() -> Self {
        Self { nodes: vec![30, 100, 300], held_out: 300, ..Self::default() }
    }
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Bound {
    pub font: String,
    pub symbols: String,
    pub limits: Vec<Limit>,
    pub trees: Vec<Trial>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Limit {
    pub classes: usize,
    pub reliability: f64,
    /// At each depth, from 1.
    pub least_errors: Vec<f64>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Trial {
    pub nodes: usize,
    pub mean_depth: f64,
    pub estimated_error: f64,
    pub actual_error: Rate,
}

/// The least error of any tree of this depth over equally likely classes, if no pixel is more reliable.
pub fn least_error(classes: usize, depth: u32, reliability: f64) -> f64 {
    // Each class gets an equal part of the leaves, at best those that it is likeliest to reach.
    let mut unclaimed = f64::from(depth).exp2() / classes as f64;
    let (mut paths, mut error) = (1.0, 0.0);
    for slips in 0..=depth {
        let claimed = unclaimed.min(paths);
        unclaimed -= claimed;
        error += (paths - claimed)
            * reliability.powi((depth - slips) as i32)
            * (1.0 - reliability).powi(slips as i32);
        paths *= f64::from(depth - slips) / f64::from(slips + 1);
    }
    error
}

pub fn run(font: &Font, settings: &Settings, progress: &dyn Progress) -> Result<Bound, StudyError> {
    let Settings { symbols, reliabilities, defects, seed, .. } = settings;
    require_symbols(font, symbols)?;
    require(reliabilities.iter().all(|chance| (0.5..=1.0).contains(chance)), || {
        "a reliability is from 0.5 to 1".into()
    })?;
    require((1..=64).contains(&settings.depth), || "the depth is from 1 to 64".into())?;
    require(!settings.classes.contains(&0), || "the limit needs a class".into())?;
    let counts = 1..=MAX_SAMPLES / symbols.len();
    require(counts.contains(&settings.samples) && counts.contains(&settings.held_out), || {
        format!("each character takes from 1 to {} samples", counts.end())
    })?;

    let classes = if settings.classes.is_empty() { &[symbols.len()][..] } else { &settings.classes };
    let limit = |classes: usize, reliability: f64| {
        let least_errors =
            (1..=settings.depth).map(|depth| least_error(classes, depth, reliability)).collect();
        Limit { classes, reliability, least_errors }
    };
    let limits =
        classes.iter().flat_map(|&count| reliabilities.iter().map(move |&chance| limit(count, chance)));

    let fonts = std::slice::from_ref(font);
    let [design, fresh] = [(settings.samples, *seed), (settings.held_out, !seed)]
        .map(|(count, seed)| font_samples(fonts, symbols, count, defects, seed, progress));
    progress.begin("designing trees", settings.nodes.len() as u64);
    let no_rejects = Independent { reject_below: 0.0, ..Independent::default() };
    let trial = |&nodes: &usize| {
        let growth = Growth { trees: 1, nodes, seed: *seed };
        let (tree, accuracy) = grow_independent(&design, &growth, &no_rejects, &Silent).remove(0);
        let mut visits = 0;
        let is_wrong = |&(frame, &label): &(Frame<'_>, _)| {
            tree.leaves[tree.trace(frame, (0, 0), |_, _| visits += 1) as usize].class != Some(label)
        };
        let errors = fresh.frames.iter().zip(&fresh.labels).filter(is_wrong).count();
        progress.advance(1);
        Trial {
            nodes: tree.nodes.len(),
            mean_depth: visits as f64 / fresh.labels.len() as f64,
            estimated_error: (1.0 - accuracy).max(0.0),
            actual_error: Rate::of(errors, fresh.labels.len()),
        }
    };
    let trees = settings.nodes.iter().map(trial).collect();
    Ok(Bound { font: font.name().into(), symbols: symbols.iter().collect(), limits: limits.collect(), trees })
}

impl Limit {
    fn name(&self) -> String {
        format!("{} at {}", self.classes, self.reliability)
    }
}

impl Bound {
    const LIMITS: &str = "The least error of any tree, %, for so many classes at a pixel reliability";

    fn trees_title(&self) -> String {
        format!("One tree for {} characters of {}", self.symbols.chars().count(), self.font)
    }
}

impl Report for Bound {
    fn tables(&self) -> Vec<Table> {
        let depths = self.limits.first().map_or(0, |limit| limit.least_errors.len());
        let limits = (0..depths).map(|level| {
            let errors = self.limits.iter().map(|limit| percent(limit.least_errors[level]));
            [(level + 1).to_string()].into_iter().chain(errors).collect()
        });
        let names = ["depth".to_owned()].into_iter().chain(self.limits.iter().map(Limit::name));
        let trees = self.trees.iter().map(|tree| {
            let design =
                [tree.nodes.to_string(), format!("{:.1}", tree.mean_depth), percent(tree.estimated_error)];
            [design, tree.actual_error.cells()].concat()
        });
        let headings = ["nodes", "mean depth", "estimated error %", "actual error %", "from", "to"];
        vec![
            Table::new("bound", Self::LIMITS, names, limits),
            Table::new("bound-trees", self.trees_title(), headings, trees),
        ]
    }

    fn plots(&self) -> Vec<(&'static str, String)> {
        let mut limits = Plot::new(Self::LIMITS, Axis::linear("depth"), Axis::log("errors, %"));
        for limit in &self.limits {
            let points =
                (1..).zip(&limit.least_errors).map(|(depth, error)| (f64::from(depth), 100.0 * error));
            limits = limits.line(&limit.name(), points);
        }
        let trees = Plot::new(&self.trees_title(), Axis::log("nodes"), Axis::log("errors, %"))
            .line(
                "estimated",
                self.trees.iter().map(|tree| (tree.nodes as f64, 100.0 * tree.estimated_error)),
            )
            .line_with_intervals(
                "actual",
                self.trees.iter().map(|tree| tree.actual_error.at(tree.nodes as f64)),
            );
        vec![("bound", limits.to_svg()), ("bound-trees", trees.to_svg())]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limit_equals_the_papers_figure_3() {
        // Its 32 leaves: three with five likely branches, fifteen with four, and fourteen with three.
        let (p, q) = (0.9f64, 0.1);
        let accuracy = (3.0 * p.powi(5) + 15.0 * p.powi(4) * q + 14.0 * p.powi(3) * q * q) / 3.0;
        assert!((least_error(3, 5, p) - (1.0 - accuracy)).abs() < 1e-12);
    }

    #[test]
    fn perfect_pixels_need_only_a_leaf_for_each_class() {
        assert_eq!([least_error(32, 4, 1.0), least_error(32, 5, 1.0)], [0.5, 0.0]);
    }
}
