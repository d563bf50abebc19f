//! Grows tables for each fold until they are within the budget or beyond the limits, and then fits them to all rows.

use glyphwalk_model::Model;
use glyphwalk_model::ensemble::{IntegerRule, Link};
use rayon::prelude::*;

use super::choice::{Candidate, Choice};
use super::examples::examples;
use super::folds::{Folds, Marks};
use super::{Stream, Task};
use crate::matrix::mean;
use crate::tables::{Shape, Tables};
use crate::{Method, QuantizeError};

/// The tables' LUTs at the first step.
const FIRST_LUTS: f32 = 8.0;
/// The factor to the next step: far from the budget, near it, and without one.
const GROWTH: [f32; 3] = [1.3, 1.1, 1.2];
/// The visits of each table at each step, and at the end. Twice as many did not lower the loss.
const SWEEPS: usize = 2;
const LAST_SWEEPS: usize = 6;
/// Tables stop after so many visits of a table to a row, which take about 10 s for each fold.
const MOST_WORK: usize = 1_000_000_000;
/// Tables that are too large for the limits are cut down by this factor at a time.
const TRIMMING: f32 = 0.97;

/// One fold's tables, and the median lead of the model that they imitate.
struct Student<'a>(Tables<'a>, f64);

struct Step {
    /// As the tables count them.
    luts: f32,
    marks: Vec<Marks>,
    /// The first fold's model.
    candidate: Candidate,
}

impl Student<'_> {
    fn model(&self, task: &Task) -> Result<Model, QuantizeError> {
        let mut ensemble = self.0.ensemble();
        let are_logits = ensemble.rule != IntegerRule::Values;
        if are_logits && task.search.source.scores.sum.link == Link::LogOdds {
            // Tables are fitted to sharpened odds. This brings their probabilities back near the float model's.
            ensemble.unit *= (self.1 / self.0.totals().median_lead()).clamp(0.01, 100.0);
        }
        task.search.write(ensemble, are_logits)
    }
}

pub(super) fn tables(
    task: &Task,
    folds: &Folds,
    choice: &mut Choice,
    stream: Stream,
) -> Result<(), QuantizeError> {
    let (search, options) = (task.search, task.search.options);
    let is_binary = search.exact.rule == IntegerRule::Highest && search.exact.base.len() == 2;
    let rule = if is_binary { IntegerRule::Sign } else { search.exact.rule };
    let shape =
        Shape { types: &search.exact.types, columns: &task.columns, rule, inputs: options.lut_inputs };
    let start = |place: usize| {
        search.progress.status("tables: making examples");
        let (fold, mut random) = (&folds.all[place], stream.part(place).random());
        let teacher = fold.replica.as_ref().unwrap_or(search.source.model);
        let (examples, lead) = examples(task, &fold.kept, teacher, &mut random);
        Student(Tables::new(shape, examples, random), lead)
    };
    let mut students: Vec<_> = (0..folds.count_for(Method::Tables)).into_par_iter().map(start).collect();
    let (mut steps, mut luts) = (Vec::<Step>::new(), FIRST_LUTS);
    let found = loop {
        let growing =
            students.par_iter_mut().map(|own| own.0.grow(luts, SWEEPS)).filter(|&grows| grows).count();
        let mut models: Vec<_> = students.par_iter().map(|own| own.model(task)).collect::<Result<_, _>>()?;
        let marks = folds.mark(Method::Tables, &Vec::from_iter(&models));
        let verdict = folds.verdict(&[&marks]);
        steps.push(Step {
            luts,
            marks,
            candidate: choice.step(Method::Tables, models.swap_remove(0), verdict),
        });
        let is_spent = growing == 0 && steps.len() > 2
            || students[0].0.work() > MOST_WORK
            || luts > task.exact_luts as f32;
        let Some(max_loss) = options.max_loss else {
            if is_spent || is_beyond_limits(&steps, choice, 1 + usize::from(options.max_latency.is_some())) {
                break largest_that_fits(steps, choice);
            }
            luts *= GROWTH[2];
            continue;
        };
        // Neighbouring steps differ by chance too, so a step is judged together with them.
        if let [.., before, middle, after] = &steps[..] {
            let together = folds.verdict(&[&before.marks, &middle.marks, &after.marks]);
            let alone = middle.candidate.verdict;
            if choice.is_good_enough(together) && (!folds.is_validated || choice.is_good_enough(alone)) {
                let step = steps.swap_remove(steps.len() - 2);
                let verdict = if folds.is_validated { alone } else { together };
                break Some(Step { candidate: step.candidate.judged(verdict), ..step });
            }
        }
        if is_spent || is_hopeless(&steps, max_loss, search.exact.base.len()) {
            break None;
        }
        luts *= GROWTH[usize::from(verdict.bound < 2.0 * max_loss + 1.0)];
    };
    let Some(step) = found else { return Ok(()) };
    if folds.is_validated && options.max_loss.is_some() {
        choice.offer(step.candidate);
        return Ok(());
    }
    let student = students.swap_remove(0);
    drop(students);
    finish(task, folds, choice, student, step, stream.part(folds.all.len()))
}

/// Fits a fold's tables to all the rows and to the float model itself, at the size of `step` or up to the limits.
fn finish(
    task: &Task,
    folds: &Folds,
    choice: &mut Choice,
    Student(mut tables, _): Student,
    step: Step,
    stream: Stream,
) -> Result<(), QuantizeError> {
    let (search, fills_limits) = (task.search, task.search.options.max_loss.is_none());
    search.progress.status("tables: fitting to all rows");
    let all = Vec::from_iter(0..task.sample.rows.len());
    let (examples, lead) = examples(task, &all, search.source.model, &mut stream.random());
    tables.carry_to(examples);
    let (mut student, mut luts) =
        (Student(tables, lead), step.luts * if fills_limits { GROWTH[2] } else { 1.0 });
    for sweep in 1.. {
        search.progress.status(&format!("tables: fitting to all rows, pass {sweep}"));
        student.0.grow(luts, 1);
        student.0.shrink(luts);
        let candidate = choice.candidate(Method::Tables, student.model(task)?, step.candidate.verdict);
        if fills_limits && !choice.fits(&candidate) {
            luts *= TRIMMING;
            if luts < step.luts / GROWTH[2] {
                break;
            }
        } else if sweep >= LAST_SWEEPS {
            // It has seen the rows that were held out, but they can still show that it has lost a class.
            let marks = folds.mark(Method::Tables, &vec![&candidate.model; folds.all.len()]);
            let verdict = folds.verdict(&[&marks]);
            if verdict.is_alive {
                choice.offer(if folds.is_validated { candidate.judged(verdict) } else { candidate });
                return Ok(());
            }
            break;
        }
    }
    choice.offer(step.candidate);
    Ok(())
}

/// Whether so many of the latest steps do not fit, and there has been one of use.
fn is_beyond_limits(steps: &[Step], choice: &Choice, count: usize) -> bool {
    steps.iter().rev().take(count).all(|step| !choice.fits(&step.candidate))
        && steps.iter().any(|step| choice.is_good_enough(step.candidate.verdict))
}

/// The others are offered, so that a refusal can name the nearest.
fn largest_that_fits(steps: Vec<Step>, choice: &mut Choice) -> Option<Step> {
    let useful = steps.into_iter().filter(|step| choice.is_good_enough(step.candidate.verdict));
    let (mut fitting, others): (Vec<_>, Vec<_>) = useful.partition(|step| choice.fits(&step.candidate));
    others.into_iter().for_each(|step| choice.offer(step.candidate));
    fitting.pop()
}

/// Whether the loss would miss the budget even if it fell twice more as it did when the LUTs last doubled, or has
/// been within it for as long while some class still suffers.
fn is_hopeless(steps: &[Step], max_loss: f64, totals: usize) -> bool {
    /// In points: about what steps differ by on some thousands of rows.
    const CHANCE: f64 = 0.2;
    /// Smaller tables have not yet begun to tell all classes apart.
    const LEAST_LUTS: [usize; 2] = [200, 20];
    let luts = steps[steps.len() - 1].luts;
    let bound_at = |luts: f32| {
        let near = steps.iter().filter(|step| (luts / 1.35..=luts).contains(&step.luts));
        mean(&Vec::from_iter(near.map(|step| step.candidate.verdict.bound)))
    };
    let (now, before) = (bound_at(luts), bound_at(luts / 2.0));
    luts > (LEAST_LUTS[0] + LEAST_LUTS[1] * totals) as f32
        && (now - 2.0 * (before - now).max(0.0) > max_loss + CHANCE || bound_at(luts / 4.0) < max_loss)
}
