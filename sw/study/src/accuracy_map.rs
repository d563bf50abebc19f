//! Ho and Baird's third study: where in the space of blur, threshold and sensor noise a model works.

use glyphwalk_infer::{Classifier, Engine};
use glyphwalk_model::print::{FRAME, REGISTRATION};
use glyphwalk_model::{ClassId, Frames, Grey, Input, Model};
use glyphwalk_train::defects::{DefectModel, Spread, Wear};
use glyphwalk_train::design::Samples;
use glyphwalk_train::print::font_samples;
use glyphwalk_train::{Font, Progress, Silent};
use serde::Serialize;

use crate::rate::percent;
use crate::scanner::{Scanner, require_legible};
use crate::{Report, StudyError, Table, require};
use glyphwalk_files::plot::{Axis, HeatMap, Plot};

const MAX_LEVELS: usize = 25;
const MAX_SAMPLES: usize = 100_000;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// If empty, every class of the model that is a character of the font.
    pub symbols: Vec<char>,
    /// In points.
    pub size: f32,
    /// In pixels an inch.
    pub resolution: f32,
    pub blurs: Vec<f32>,
    pub thresholds: Vec<f32>,
    pub sensitivities: Vec<f32>,
    /// Of each symbol, at each point.
    pub samples: usize,
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            symbols: Vec::new(),
            size: 10.0,
            resolution: 300.0,
            blurs: vec![0.5, 1.0, 1.5, 2.0, 2.5],
            thresholds: vec![0.2, 0.25, 0.3, 0.35, 0.4],
            sensitivities: vec![0.0, 0.025, 0.05, 0.075, 0.1],
            samples: 25,
            seed: 1,
        }
    }
}

impl Settings {
    pub fn quick() -> Self {
        let (blurs, thresholds, sensitivities) = (vec![0.5, 1.5, 2.5], vec![0.2, 0.4], vec![0.0, 0.1]);
        Self { blurs, thresholds, sensitivities, samples: 4, ..Self::default() }
    }
}

/// A glyph counts as right if the model's best guess is, rejected or not.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct AccuracyMap {
    pub font: String,
    pub glyphs: usize,
    pub accuracy: f64,
    pub blurs: Vec<f32>,
    pub thresholds: Vec<f32>,
    pub sensitivities: Vec<f32>,
    /// Sensitivity varies slowest, and threshold fastest.
    pub points: Vec<Point>,
    /// The worst first.
    pub symbols: Vec<Symbol>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Point {
    pub blur: f32,
    pub threshold: f32,
    pub sensitivity: f32,
    pub accuracy: f64,
    pub reject_rate: f64,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Symbol {
    pub symbol: char,
    pub accuracy: f64,
    /// At each of the map's points.
    pub accuracies: Vec<f64>,
}

/// The engine must have been made for the model.
pub fn run(
    model: &Model,
    engine: &mut dyn Engine,
    font: &Font,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<AccuracyMap, StudyError> {
    settings.check()?;
    let Settings { blurs, thresholds, sensitivities, samples, .. } = settings.clone();
    let (letters, classes) = common_symbols(model, font, &settings.symbols)?;
    let mut symbols = Vec::from_iter(letters.iter().map(|&symbol| Symbol {
        symbol,
        accuracy: 0.0,
        accuracies: Vec::new(),
    }));
    let (classifier, mut points) = (Classifier::new(model), Vec::new());
    progress.begin("mapping", (blurs.len() * thresholds.len() * sensitivities.len()) as u64);
    for &sensitivity in &sensitivities {
        for (&blur, &threshold) in
            blurs.iter().flat_map(|blur| thresholds.iter().map(move |level| (blur, level)))
        {
            let defects = settings.defects(blur, threshold, sensitivity);
            let printed = print(model, font, &letters, &defects, settings)?;
            let (mut right, mut rejects) = (vec![0; letters.len()], 0);
            for (verdict, &label) in classifier.classify(engine, &printed.frames)?.iter().zip(&printed.labels)
            {
                right[usize::from(label)] += usize::from(verdict.class == classes[usize::from(label)]);
                rejects += usize::from(verdict.rejected);
            }
            symbols
                .iter_mut()
                .zip(&right)
                .for_each(|(symbol, &right)| symbol.accuracies.push(right as f64 / samples as f64));
            let [accuracy, reject_rate] =
                [right.iter().sum(), rejects].map(|count| count as f64 / printed.labels.len() as f64);
            points.push(Point { blur, threshold, sensitivity, accuracy, reject_rate });
            progress.advance(1);
        }
    }
    symbols
        .iter_mut()
        .for_each(|symbol| symbol.accuracy = symbol.accuracies.iter().sum::<f64>() / points.len() as f64);
    symbols.sort_by(|a, b| a.accuracy.total_cmp(&b.accuracy));
    let accuracy = points.iter().map(|point| point.accuracy).sum::<f64>() / points.len() as f64;
    let glyphs = points.len() * letters.len() * samples;
    Ok(AccuracyMap {
        font: font.name().into(),
        glyphs,
        accuracy,
        blurs,
        thresholds,
        sensitivities,
        points,
        symbols,
    })
}

impl Settings {
    fn check(&self) -> Result<(), StudyError> {
        require_legible(self.size, self.resolution)?;
        require((1..=MAX_SAMPLES).contains(&self.samples), || {
            format!("a point takes 1 to {MAX_SAMPLES} samples")
        })?;
        let most_blur = (self.size * self.resolution / 72.0 / 4.0).max(2.5);
        for (name, levels, most) in [
            ("blur", &self.blurs, most_blur),
            ("threshold", &self.thresholds, 1.0),
            ("sensitivity", &self.sensitivities, 1.0),
        ] {
            let sound = (1..=MAX_LEVELS).contains(&levels.len())
                && levels.iter().all(|level| (0.0..=most).contains(level));
            require(sound, || {
                format!("the {name} takes 1 to {MAX_LEVELS} values, each from 0 to {most:.1}")
            })?;
        }
        Ok(())
    }

    /// Nothing else varies but the glyph's place within a pixel.
    fn defects(&self, blur: f32, threshold: f32, sensitivity: f32) -> DefectModel {
        let half_pixel = 0.5 * 72.0 / (self.size * self.resolution);
        DefectModel {
            size: Spread::Fixed(self.size),
            resolution: Spread::Fixed(self.resolution),
            blur: Spread::Fixed(blur),
            threshold: Spread::Fixed(threshold),
            sensitivity: Spread::Fixed(sensitivity),
            jitter: Spread::Fixed(0.0),
            skew: Spread::Fixed(0.0),
            x_scale: Spread::Fixed(1.0),
            y_scale: Spread::Fixed(1.0),
            x_offset: Spread::Uniform(-0.5, 0.5),
            y_offset: Spread::Uniform(-half_pixel, half_pixel),
            wear: Wear::default(),
        }
    }
}

/// The symbols to print, and the model's class for each.
fn common_symbols(
    model: &Model,
    font: &Font,
    asked: &[char],
) -> Result<(Vec<char>, Vec<ClassId>), StudyError> {
    let known = (0..).zip(model.classes()).filter_map(|(class, label)| Some((label.parse().ok()?, class)));
    let wanted = |&(symbol, _): &(char, _)| font.has(symbol) && (asked.is_empty() || asked.contains(&symbol));
    let (symbols, classes): (Vec<char>, Vec<ClassId>) = known.filter(wanted).unzip();
    let lacking: String = asked.iter().filter(|symbol| !symbols.contains(symbol)).collect();
    require(lacking.is_empty(), || {
        format!("the model or {} lacks these characters: {lacking}", font.name())
    })?;
    require(!symbols.is_empty(), || format!("no class of the model is a character of {}", font.name()))?;
    Ok((symbols, classes))
}

fn print(
    model: &Model,
    font: &Font,
    symbols: &[char],
    defects: &DefectModel,
    settings: &Settings,
) -> Result<Samples, StudyError> {
    // Training draws from the seed itself, and these samples must be fresh.
    let seed = !settings.seed;
    match model.input() {
        Input::Print(REGISTRATION) if model.frame() == FRAME => {
            Ok(font_samples(std::slice::from_ref(font), symbols, settings.samples, defects, seed, &Silent))
        }
        Input::Image(preparation) => {
            let scanner = Scanner::new(font, symbols, settings.size * settings.resolution / 72.0);
            let frame = |picture: &Grey, frames: &mut Frames| preparation.push(&with_margin(picture), frames);
            let count = settings.samples * symbols.len();
            Ok(scanner.samples(count, model.frame(), (seed, 0), |_| *defects, frame, &Silent))
        }
        _ => Err(StudyError::Input(
            "the map needs a model that was trained on fonts, pages or pictures".into(),
        )),
    }
}

/// Centres the ink in a square that is 1.4 times its longer side, as MNIST's digits stand.
fn with_margin(picture: &Grey) -> Grey {
    let (width, height) = (picture.width(), picture.height());
    let side = width.max(height) * 7 / 5;
    Grey::from_fn(side, side, |x, y| {
        let (x, y) = (x.wrapping_sub((side - width) / 2), y.wrapping_sub((side - height) / 2));
        if x < width && y < height { picture.at(x, y) } else { 0 }
    })
}

impl AccuracyMap {
    fn title(&self) -> String {
        format!("Right, %, on {}: {} of {} glyphs", self.font, percent(self.accuracy), self.glyphs)
    }
}

impl Report for AccuracyMap {
    fn tables(&self) -> Vec<Table> {
        let thresholds = self.thresholds.iter().map(|level| format!("threshold {level}"));
        let headings = ["sensitivity", "blur"].map(String::from).into_iter().chain(thresholds);
        let points = self.points.chunks(self.thresholds.len()).map(|row| {
            let place = [row[0].sensitivity, row[0].blur].map(|level| level.to_string());
            place.into_iter().chain(row.iter().map(|point| percent(point.accuracy))).collect()
        });
        let symbols = self.symbols.iter().map(|symbol| {
            let by_accuracy = |a: &(&f64, &Point), b: &(&f64, &Point)| a.0.total_cmp(b.0);
            let (&least, worst) =
                symbol.accuracies.iter().zip(&self.points).min_by(by_accuracy).expect("a map has points");
            // The code comes first, so that no spreadsheet takes the cell for a formula.
            let name = format!("U+{:04X} {}", u32::from(symbol.symbol), symbol.symbol);
            let place = [worst.blur, worst.threshold, worst.sensitivity].map(|level| level.to_string());
            [[name, percent(symbol.accuracy), percent(least)], place].concat()
        });
        let symbol_headings = ["character", "right %", "at worst %", "blur", "threshold", "sensitivity"];
        vec![
            Table::new("accuracy-map", self.title(), headings, points),
            Table::new(
                "accuracy-map-symbols",
                "Each character, and its worst point",
                symbol_headings,
                symbols,
            ),
        ]
    }

    fn plots(&self) -> Vec<(&'static str, String)> {
        let planes = self.points.chunks(self.blurs.len() * self.thresholds.len());
        let panel = |plane: &[Point]| {
            (
                format!("sensitivity {}", plane[0].sensitivity),
                plane.iter().map(|point| point.accuracy).collect(),
            )
        };
        let map = HeatMap {
            title: self.title(),
            columns: ("threshold", &self.thresholds),
            rows: ("blur", &self.blurs),
            panels: planes.map(panel).collect(),
        };
        let mut worst =
            Plot::new("The hardest characters", Axis::linear("blur, pixels"), Axis::linear("right, %"));
        for symbol in self.symbols.iter().take(7) {
            let at_blur = |&blur: &f32| {
                let there =
                    symbol.accuracies.iter().zip(&self.points).filter(|(_, point)| point.blur == blur);
                let there: Vec<f64> = there.map(|(&accuracy, _)| accuracy).collect();
                (blur.into(), 100.0 * there.iter().sum::<f64>() / there.len() as f64)
            };
            worst = worst.line(&symbol.symbol.to_string(), self.blurs.iter().map(at_blur));
        }
        vec![("accuracy-map", map.to_svg()), ("accuracy-map-symbols", worst.to_svg())]
    }
}
