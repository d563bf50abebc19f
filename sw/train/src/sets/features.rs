//! A forest over a table of numbers: each bit asks whether a column is above one of its quantiles.

use glyphwalk_data::Rows;
use glyphwalk_infer::RowPacker;
use glyphwalk_model::ensemble::{
    Choice, Condition, Ensemble, FeatureTest, FeatureTests, Link, Precision, Score,
};
use glyphwalk_model::{ClassId, Decision, FrameSize, Input, InvalidModel, Leaf, Model, Tree};

use crate::design::Samples;

// Set by hand: a frame of 256 bytes is quick to count, and boosting libraries do well with 64 cuts.
/// The columns share this many tests...
const BITS: usize = 2048;
/// ...and each has from this many to that.
const CUTS: (usize, usize) = (2, 64);

pub(super) struct Features<'s> {
    rows: &'s Rows,
    tests: FeatureTests,
}

impl<'s> Features<'s> {
    pub(super) fn new(rows: &'s Rows) -> Self {
        let cuts = (BITS / rows.columns()).clamp(CUTS.0, CUTS.1);
        let tests = (0..rows.columns()).flat_map(|feature| column_tests(rows, feature, cuts)).collect();
        Self { rows, tests: of_rows(rows, tests) }
    }

    pub(super) fn frame(&self) -> FrameSize {
        self.tests.frame()
    }

    pub(super) fn samples(&self, labels: Vec<ClassId>) -> Samples {
        let (packer, mut samples) = (RowPacker::new(&self.tests), Samples::new(self.frame()));
        (0..labels.len()).for_each(|sample| self.rows.pack(sample, &packer, &mut samples.frames));
        samples.labels = labels;
        samples
    }

    /// Keeps the tests that the trees use. The trees' class shares are averaged.
    pub(super) fn model(self, classes: Vec<String>, mut trees: Vec<Tree>) -> Result<Model, InvalidModel> {
        let all = self.tests.tests();
        let used = trees.iter().flat_map(|tree| &tree.nodes).map(|node| all[node.pixel as usize].clone());
        let tests = of_rows(self.rows, used.collect());
        for node in trees.iter_mut().flat_map(|tree| &mut tree.nodes) {
            node.pixel = tests.bit_of(&all[node.pixel as usize]).expect("every test in use has a bit");
        }
        let scores = |leaf: &Leaf| {
            let shares = leaf.shares().map(|own| Score { class: own.class, weight: own.share.to_f64() });
            let mut scores = Vec::from_iter(shares);
            scores.sort_by_key(|score| score.class);
            scores
        };
        let leaves = trees.iter().map(|tree| tree.leaves.iter().map(scores).collect()).collect();
        let ensemble =
            Ensemble::new(leaves, vec![0.0; classes.len()], Precision::Single, Choice::Highest, Link::Shares);
        Model::new(
            tests.frame(),
            classes,
            trees,
            Input::Features(tests),
            Decision::Ensemble(ensemble.averaged()),
        )
    }
}

fn of_rows(rows: &Rows, tests: Vec<FeatureTest>) -> FeatureTests {
    let names =
        if rows.column_names().len() == rows.columns() { rows.column_names().to_vec() } else { Vec::new() };
    FeatureTests::new(rows.columns() as u32, names, Precision::Double, tests)
}

fn column_tests(rows: &Rows, feature: usize, cuts: usize) -> Vec<FeatureTest> {
    let (missing, mut values): (Vec<f64>, Vec<f64>) = rows.column(feature).partition(|value| value.is_nan());
    values.sort_by(f64::total_cmp);
    let mut distinct = values.clone();
    distinct.dedup();
    let lower_sides: Vec<f64> = match distinct.len() {
        few if few <= cuts + 1 => distinct.clone(),
        _ => (1..=cuts).map(|cut| values[cut * values.len() / (cuts + 1)]).collect(),
    };
    let test = |condition, if_missing| FeatureTest { feature: feature as u32, condition, if_missing };
    let halfway = |lower: f64| {
        let upper = distinct.get(distinct.partition_point(|&value| value <= lower))?;
        Some(Some(lower.midpoint(*upper)).filter(|middle| middle < upper).unwrap_or(lower))
    };
    let is_missing = (!missing.is_empty()).then(|| test(Condition::OneOf(Vec::new()), true));
    lower_sides
        .into_iter()
        .filter_map(halfway)
        .map(|cut| test(Condition::Above(cut), false))
        .chain(is_missing)
        .collect()
}
