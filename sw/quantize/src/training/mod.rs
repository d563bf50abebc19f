//! A quantized model straight from labelled samples, for a number of LUTs.

mod curve;
mod features;
mod pictures;

use std::borrow::Cow;

use glyphwalk_data::{Rows, Set, SetError};
use glyphwalk_files::Progress;
use glyphwalk_gen::{LutEstimate, estimate_luts};
use glyphwalk_model::ensemble::{Choice, Encoding, Feature, InputType, IntegerRule, Link, Sum};
use glyphwalk_model::{ClassId, Model};
use rand::SeedableRng;
use rand::seq::SliceRandom;

use crate::columns::Column;
use crate::matrix::Matrix;
use crate::rounding::ScoreFormat;
use crate::rows::key_of;
use crate::tables::{Annealing, Schedule, Shape, Supply};
use crate::{Random, scales, source};
pub use curve::{SizeCurve, SizePoint};

/// Time and accuracy both rise with the sweeps and the rows: on MNIST, twice as many of either lowered the loss by 7%.
const SCHEDULE: Schedule = Schedule { sweeps: 60, rows: [2500, 25_000] };
/// A small set has no more rows in a sample than this for each of its own.
const MOST_ROWS_FOR_ONE: usize = 8;
/// The samples on which a new model is tried.
const TRIED: usize = 10_000;
/// The whole core is counted once in so many sweeps, since that takes as long as an early one.
const COUNTING: usize = 4;

/// How to train tables of one LUT each on a set.
#[derive(Clone, Debug)]
pub struct LutTraining {
    /// The most LUTs of the unrolled core, as Yosys counts them.
    pub max_luts: usize,
    /// The inputs of the device's LUTs: 4 or 6.
    pub lut_inputs: usize,
    /// One type for all values, or one for each. Every value must fit its type as it is.
    pub input_types: Vec<InputType>,
    /// Whether rows of numbers are features, and not pixels. By default, unless they look like pictures.
    pub features: Option<bool>,
    /// Of so many samples one is as it was given, and the others are distorted.
    pub copies: Option<usize>,
    /// The same seed gives the same model.
    pub seed: u64,
}

/// A set that has been found fit to train on.
struct Material<'a> {
    options: &'a LutTraining,
    set: &'a Set,
    rows: Cow<'a, Rows>,
    are_pictures: bool,
    encodings: Vec<Encoding>,
    classes: Vec<String>,
    labels: Vec<ClassId>,
    /// The samples, in random order.
    order: Vec<usize>,
}

impl LutTraining {
    /// The most accurate model that is found within the LUTs.
    pub fn train(&self, set: &Set, progress: &dyn Progress) -> Result<Model, SetError> {
        let material = Material::new(self, set)?;
        let model = material.fit(&material.order, self.max_luts, progress)?;
        let tried = &material.order[..set.len().min(TRIED)];
        let mut are_found = vec![None; material.classes.len()];
        for (label, is_right) in material.marks(&model, tried) {
            are_found[label] = are_found[label].max(Some(is_right));
        }
        for (class, _) in material.classes.iter().zip(are_found).filter(|own| own.1 == Some(false)) {
            progress.warn(&format!(
                "the model gets no sample of the class {class:?} right: give it more LUTs or samples"
            ));
        }
        progress.note(&format!(
            "about {} LUTs of {} inputs, unrolled",
            estimate_luts(&model, self.lut_inputs),
            self.lut_inputs
        ));
        Ok(model)
    }
}

impl<'a> Material<'a> {
    fn new(options: &'a LutTraining, set: &'a Set) -> Result<Self, SetError> {
        let (classes, labels) = set.classes_to_learn()?;
        let rows = set.as_rows()?;
        let encodings =
            scales::plain(&options.input_types, rows.columns()).map_err(|cause| set.fault(cause))?;
        for sample in 0..labels.len() {
            for (column, (value, encoding)) in rows.row(sample).zip(&encodings).enumerate() {
                encoding.encode(value).map_err(|cause| {
                    let name = rows
                        .column_names()
                        .get(column)
                        .map_or((column + 1).to_string(), |own| format!("{own:?}"));
                    set.fault(format_args!(
                        "{}: value {name}: {cause}; give a type that holds it",
                        set.name_of(sample)
                    ))
                })?;
            }
        }
        let mut order = Vec::from_iter(0..labels.len());
        order.shuffle(&mut Random::seed_from_u64(options.seed));
        let are_pictures = options.features.map_or_else(|| rows.look_like_pictures(), |features| !features);
        Ok(Self { options, set, rows, are_pictures, encodings, classes, labels, order })
    }

    fn rule(&self) -> IntegerRule {
        if self.classes.len() == 2 { IntegerRule::Sign } else { IntegerRule::Highest }
    }

    fn keys(&self, sample: usize) -> impl Iterator<Item = i64> {
        self.rows.row(sample).zip(&self.encodings).map(|(value, &encoding)| key_of(encoding, value))
    }

    /// For each total, whether each of these samples is of its class.
    fn targets(&self, samples: impl Iterator<Item = usize> + Clone) -> Vec<Vec<f64>> {
        let of_class =
            |class| samples.clone().map(|own| f64::from(usize::from(self.labels[own]) == class)).collect();
        (usize::from(self.rule() == IntegerRule::Sign)..self.classes.len()).map(of_class).collect()
    }

    /// For each of these samples, its class and whether the model gives that.
    fn marks(&self, model: &Model, samples: &[usize]) -> Vec<(usize, bool)> {
        let labels = samples.iter().map(|&own| usize::from(self.labels[own]));
        labels
            .zip(self.values(samples).totals(model).classes())
            .map(|(label, given)| (label, label == given))
            .collect()
    }

    fn values(&self, samples: &[usize]) -> Matrix {
        Matrix {
            values: samples.iter().flat_map(|&own| self.rows.row(own)).collect(),
            width: self.encodings.len(),
        }
    }

    /// The tests on offer, and the examples that are made of the `kept` samples.
    fn examples(
        &self,
        kept: &[usize],
        random: &mut Random,
    ) -> Result<(Vec<Column>, Box<dyn Supply + '_>), SetError> {
        if !self.are_pictures {
            let (columns, examples) = features::examples(self, kept, random);
            return Ok((columns, Box::new(examples)));
        }
        let (columns, pictures) = pictures::Pictures::new(self, kept)?;
        Ok((columns, Box::new(pictures)))
    }

    fn fit(&self, kept: &[usize], max_luts: usize, progress: &dyn Progress) -> Result<Model, SetError> {
        let (inputs, mut random) = (self.options.lut_inputs, Random::seed_from_u64(self.options.seed));
        let most = (MOST_ROWS_FOR_ONE * kept.len()).clamp(SCHEDULE.rows[0], SCHEDULE.rows[1]);
        let schedule =
            Schedule { rows: SCHEDULE.rows.map(|rows| (rows * most).div_ceil(SCHEDULE.rows[1])), ..SCHEDULE };
        progress.begin(&format!("fitting tables to {max_luts} LUTs"), schedule.sweeps as u64);
        let (columns, mut supply) = self.examples(kept, &mut random)?;
        if columns.is_empty() {
            return Err(self.set.fault("all its samples have the same values"));
        }
        let types = Vec::from_iter(self.encodings.iter().map(|own| own.input_type));
        let shape = Shape { types: &types, columns: &columns, rule: self.rule(), inputs };
        // On MNIST, steps of several sizes lost a tenth more. On small tables they gained up to a point.
        let mut tables = Annealing::new(shape, self.targets(0..0).len(), self.are_pictures, random);
        // What the tables may count. The core takes more, partly a fixed sum and partly in proportion.
        let room = |tables: &Annealing, core: LutEstimate| {
            let (own, most, limit) = (tables.luts(), core.most as f32, max_luts as f32);
            (own + limit - most).max(own * limit / most)
        };
        let mut luts = max_luts as f32 / 2.0;
        tables.anneal(supply.as_mut(), schedule, &mut |tables, sweep| {
            if sweep % COUNTING == 1 {
                luts = self.model(tables).map_or(luts, |model| room(tables, LutEstimate::of(&model, inputs)));
            }
            progress.advance(1);
            luts
        });
        while tables.luts() > 0.0 {
            let model = self.model(&tables)?;
            let core = LutEstimate::of(&model, inputs);
            if core.most <= max_luts {
                return Ok(model);
            }
            tables.trim(room(&tables, core));
        }
        let classes = self.classes.len();
        Err(self.set.fault(format_args!(
            "no model of {max_luts} LUTs was found that tells any of its {classes} classes apart"
        )))
    }

    fn model(&self, tables: &Annealing) -> Result<Model, SetError> {
        let names = Some(self.rows.column_names()).filter(|names| names.len() == self.encodings.len());
        let feature = |(place, &encoding): (usize, &Encoding)| {
            let mut feature = Feature::named(names.map_or("", |names| &names[place]));
            feature.encoding = Some(encoding);
            feature
        };
        let features = self.encodings.iter().enumerate().map(feature).collect();
        let origin = format!(
            "trained for its LUTs on a set of {} samples, seed {}",
            self.set.len(),
            self.options.seed
        );
        let (ensemble, sum) = (
            ScoreFormat::Bits(None).finish(tables.ensemble()),
            Sum::new(Vec::new(), Choice::Highest, Link::LogOdds),
        );
        source::model_of(&ensemble, (sum, 0.0), features, self.classes.clone(), origin)
            .map_err(|cause| self.set.fault(cause))
    }
}
