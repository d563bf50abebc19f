//! Casey and Jih's experiment, on simulated typewriters and through the whole page reader.

mod documents;

use glyphwalk_data::symbols_of;
use glyphwalk_fit::fit;
use glyphwalk_infer::SoftEngine;
use glyphwalk_model::{Model, Probability, TwoStage};
use glyphwalk_read::{ReadOptions, Reader, Score, Transcribed};
use glyphwalk_train::defects::Spread;
use glyphwalk_train::design::Growth;
use glyphwalk_train::print::SpecimenTraining;
use glyphwalk_train::{Font, Progress, Typewriter, UNDERLINE, stream};
use rand::Rng;
use rayon::prelude::*;
use serde::Serialize;

use crate::rate::percent;
use crate::{Report, StudyError, Table, require_symbols};
pub use documents::Document;
use glyphwalk_files::plot::{Axis, Plot};

const MACHINES: u64 = 10;
const TRAINING_MACHINES: u64 = 5;
/// One of the paper's machines had the wrong ribbon. This one is not trained on.
const POOR_RIBBON: u64 = 6;
const PAPERS_CHARACTERS: usize = 208_450;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    pub symbols: Vec<char>,
    /// To read, blanks not counted.
    pub characters: usize,
    /// Of each symbol, typed by each of the five training machines.
    pub copies: usize,
    /// Of each of the three trees. The comparison takes half as many.
    pub nodes: usize,
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        let letters = ('a'..='z').chain('A'..='Z').chain('0'..='9');
        let symbols = symbols_of(&letters.chain("!\"#$%&'()*+,-./:;=?@[]¢".chars()).collect::<String>());
        Self { symbols, characters: PAPERS_CHARACTERS, copies: 100, nodes: 2000, seed: 1 }
    }
}

impl Settings {
    pub fn quick() -> Self {
        Self { characters: 8000, copies: 4, nodes: 1000, ..Self::default() }
    }
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Typewriters {
    pub font: String,
    pub symbols: String,
    /// Of the three large trees.
    #[serde(flatten)]
    pub total: Counts,
    pub machines: Vec<Counts>,
    pub documents: Vec<(Document, Counts)>,
    /// Three small trees with both stages, then one tree of as many nodes with one walk.
    pub comparison: Vec<Contender>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Counts {
    /// Blanks are not counted.
    pub characters: usize,
    /// Wrong, missing and extra characters and blanks that were not rejected.
    pub substitutions: usize,
    pub rejects: usize,
    pub first_stage_rate: f64,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Contender {
    pub trees: usize,
    pub nodes: usize,
    /// The rates of rejects and of errors, from no rejects up.
    pub error_against_reject: Vec<(f64, f64)>,
}

/// One page, as each model read it.
struct Tested {
    machine: u64,
    document: Document,
    characters: usize,
    scores: Vec<Score>,
}

pub fn run(font: &Font, settings: &Settings, progress: &dyn Progress) -> Result<Typewriters, StudyError> {
    require_symbols(font, &settings.symbols)?;
    let machines: Vec<Typewriter> =
        (0..MACHINES).map(|machine| typewriter(font, settings.seed, machine)).collect();
    let sizes = [(3, settings.nodes), (3, settings.nodes / 2), (1, settings.nodes / 2 * 3)];
    let models = train(font, settings, &machines, &sizes, progress)?;
    let tested = test(settings, &machines, &models, progress)?;

    let sum = |model: usize, counts: &dyn Fn(&Tested) -> bool| {
        let pages = tested.iter().filter(|page| counts(page));
        pages.fold((0, Score::default()), |(characters, score), page| {
            (characters + page.characters, score + &page.scores[model])
        })
    };
    let counts = |counts: &dyn Fn(&Tested) -> bool| {
        let (characters, score) = sum(0, counts);
        let first_stage_rate = score.first_stage as f64 / score.glyphs.max(1) as f64;
        Counts { characters, substitutions: score.errors, rejects: score.rejects, first_stage_rate }
    };
    let contender = |model: usize| {
        let (trees, nodes) = sizes[model];
        Contender { trees, nodes, error_against_reject: sum(model, &|_| true).1.error_against_reject() }
    };
    Ok(Typewriters {
        font: font.name().into(),
        symbols: settings.symbols.iter().collect(),
        total: counts(&|_| true),
        machines: (0..MACHINES).map(|machine| counts(&|page| page.machine == machine)).collect(),
        documents: Document::ALL
            .map(|(document, _)| (document, counts(&|page| page.document == document)))
            .into(),
        comparison: vec![contender(1), contender(2)],
    })
}

/// Ten to the inch and six lines to the inch, scanned at 0.1 mm. Machines differ in weight, sharpness and alignment.
fn typewriter(font: &Font, seed: u64, machine: u64) -> Typewriter {
    let mut random = stream(seed, &[0, machine]);
    let mut typewriter = Typewriter::new(font.clone(), random.random());
    (typewriter.pitch, typewriter.line_spacing) = (25.4 * random.random_range(0.995..1.005), 10.0 / 6.0);
    (typewriter.skew, typewriter.misalignment) = (random.random_range(-0.6..0.6), 0.015);
    let defects = &mut typewriter.defects;
    defects.resolution = Spread::Fixed(254.0);
    defects.blur = Spread::Normal(random.random_range(0.6..1.0), 0.1);
    defects.threshold = Spread::Normal(random.random_range(0.3..0.5), 0.04);
    (defects.wear.fade, defects.wear.patches) =
        if machine == POOR_RIBBON { (0.35, 0.4) } else { (0.15, 0.15) };
    typewriter
}

fn train(
    font: &Font,
    settings: &Settings,
    machines: &[Typewriter],
    sizes: &[(usize, usize)],
    progress: &dyn Progress,
) -> Result<Vec<Model>, StudyError> {
    let mut alphabets = Vec::new();
    for (machine, typewriter) in (0..TRAINING_MACHINES).zip(machines) {
        let mut random = stream(settings.seed, &[1, machine]);
        for text in documents::alphabets(&settings.symbols, settings.copies, &mut random) {
            alphabets.push(Transcribed::in_memory(typewriter.type_page(&text, random.random()), text));
        }
    }
    let mut training = SpecimenTraining::default();
    (training.symbols, training.fonts) = (settings.symbols.clone(), vec![font.clone()]);
    training.samples_per_class = settings.nodes * 2;
    let train_one = |&(trees, nodes): &(usize, usize)| {
        training.growth = Growth { trees, nodes, seed: settings.seed };
        let model = fit(&alphabets, &training, progress)?.model;
        let mut rule = TwoStage::standard(trees, model.classes().len());
        if trees == 1 {
            // The paper's single tree answers at once.
            rule.first.threshold = Probability::CERTAIN;
        }
        Ok(model.with_rule(rule)?)
    };
    sizes.iter().map(train_one).collect()
}

fn test(
    settings: &Settings,
    machines: &[Typewriter],
    models: &[Model],
    progress: &dyn Progress,
) -> Result<Vec<Tested>, StudyError> {
    let mut pages = Vec::new();
    for machine in 0..MACHINES {
        let mut random = stream(settings.seed, &[2, machine]);
        for (document, share) in Document::ALL {
            let characters = (settings.characters * share).div_ceil(PAPERS_CHARACTERS * MACHINES as usize);
            let texts = document.pages(&settings.symbols, characters, &mut random);
            pages.extend(texts.into_iter().map(|text| (machine, document, text, random.random::<u64>())));
        }
    }
    let mut options = ReadOptions::default();
    options.no_context = true;
    let readers = models.iter().map(|model| Ok((Reader::new(model, &options)?, SoftEngine::new(model))));
    let readers: Vec<_> = readers.collect::<Result<_, StudyError>>()?;
    progress.begin("reading pages", pages.len() as u64);
    let read = |(machine, document, text, sheet): (u64, Document, String, u64)| {
        let (page, truth) = (machines[machine as usize].type_page(&text, sheet), text.replace(UNDERLINE, ""));
        let mut scores = vec![Score::default(); readers.len()];
        for (score, (reader, engine)) in scores.iter_mut().zip(&readers) {
            score.add_page(&reader.read(&page, &mut engine.clone())?, &truth);
        }
        progress.advance(1);
        Ok(Tested {
            machine,
            document,
            characters: truth.split_whitespace().map(documents::width).sum(),
            scores,
        })
    };
    pages.into_par_iter().map(read).collect()
}

impl Report for Typewriters {
    fn tables(&self) -> Vec<Table> {
        let row = |name: String, counts: &Counts| {
            let numbers =
                [counts.characters, counts.substitutions, counts.rejects].map(|count| count.to_string());
            [&[name], &numbers[..], &[percent(counts.first_stage_rate)]].concat()
        };
        let machines =
            (1..).zip(&self.machines).map(|(machine, counts)| row(format!("typewriter {machine}"), counts));
        let documents = self.documents.iter().map(|(document, counts)| row(document.name().into(), counts));
        let rows = machines.chain(documents).chain([row("all".into(), &self.total)]);
        let headings = ["", "characters", "substitutions", "rejects", "first stage, %"];

        let contender = |contender: &Contender| {
            let error_at = |rejects: f64| {
                contender
                    .error_against_reject
                    .iter()
                    .take_while(|point| point.0 <= rejects)
                    .last()
                    .map_or(0.0, |point| point.1)
            };
            [contender.name()]
                .into_iter()
                .chain([0.0, 0.01, 0.05].map(|rejects| percent(error_at(rejects))))
                .collect()
        };
        let at = ["", "errors with no rejects, %", "with 1% rejects", "with 5% rejects"];
        vec![
            Table::new(
                "typewriters",
                format!("Synthetic pages in {}; typewriters 1 to 5 trained the trees", self.font),
                headings,
                rows,
            ),
            Table::new(
                "typewriters-comparison",
                "Three trees against one of as many nodes",
                at,
                self.comparison.iter().map(contender),
            ),
        ]
    }

    fn plots(&self) -> Vec<(&'static str, String)> {
        let plot = Plot::new("Three trees against one", Axis::linear("rejects, %"), Axis::log("errors, %"));
        let plot = self.comparison.iter().fold(plot, |plot, contender| {
            plot.line(
                &contender.name(),
                contender
                    .error_against_reject
                    .iter()
                    .map(|(rejects, errors)| (100.0 * rejects, 100.0 * errors)),
            )
        });
        vec![("typewriters-comparison", plot.to_svg())]
    }
}

impl Contender {
    fn name(&self) -> String {
        format!("{} x {} nodes", self.trees, self.nodes)
    }
}
