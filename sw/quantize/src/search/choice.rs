//! Keeps the best of the models that the methods offer.

use glyphwalk_files::Progress;
use glyphwalk_gen::LutEstimate;
use glyphwalk_model::Model;

use super::folds::Verdict;
use crate::exam::LEAST_KEPT;
use crate::limits::Needs;
use crate::{Method, Metric, QuantizeOptions, SearchPoint};

/// A metric of ranks does not ask for the float model's working point, so there a class keeps only this share.
const LEAST_KEPT_BY_RANKS: f64 = 0.5;

pub(super) struct Candidate {
    pub(super) model: Model,
    pub(super) point: SearchPoint,
    pub(super) verdict: Verdict,
    needs: Needs,
}

impl Candidate {
    pub(super) fn luts(&self) -> usize {
        self.point.estimated_luts as usize
    }

    /// The same model under another verdict.
    pub(super) fn judged(self, verdict: Verdict) -> Self {
        Self {
            point: SearchPoint { loss: verdict.loss, loss_bound: verdict.bound, ..self.point },
            verdict,
            ..self
        }
    }
}

pub(super) struct Choice<'a> {
    options: &'a QuantizeOptions,
    metric: Metric,
    labelled: bool,
    progress: &'a dyn Progress,
    points: Vec<SearchPoint>,
    best: Option<Candidate>,
    /// The least needs of a model that was good enough, and beyond the limits.
    nearest: Option<Needs>,
}

impl<'a> Choice<'a> {
    pub(super) fn new(
        options: &'a QuantizeOptions,
        metric: Metric,
        labelled: bool,
        progress: &'a dyn Progress,
    ) -> Self {
        Self { options, metric, labelled, progress, points: Vec::new(), best: None, nearest: None }
    }

    pub(super) fn candidate(&self, method: Method, model: Model, verdict: Verdict) -> Candidate {
        let luts = LutEstimate::of(&model, self.options.lut_inputs);
        let point = SearchPoint {
            method,
            estimated_luts: luts.likely as u64,
            loss: verdict.loss,
            loss_bound: verdict.bound,
        };
        Candidate { needs: Needs::of(&model, luts, self.options), model, point, verdict }
    }

    /// As [`Choice::candidate`], and reports it as a step.
    pub(super) fn step(&mut self, method: Method, model: Model, verdict: Verdict) -> Candidate {
        let candidate = self.candidate(method, model, verdict);
        let unit = self.metric.unit(self.labelled);
        self.progress.status(&format!(
            "{method}: about {} LUTs lose {:.2} {unit}",
            candidate.luts(),
            verdict.loss
        ));
        self.points.push(candidate.point);
        candidate
    }

    pub(super) fn fits(&self, candidate: &Candidate) -> bool {
        candidate.needs.are_met(self.options)
    }

    fn keeps_classes(&self, verdict: Verdict) -> bool {
        verdict.surely_kept >= if self.metric.is_of_ranks() { LEAST_KEPT_BY_RANKS } else { LEAST_KEPT }
    }

    /// Whether a model is within the budget, or without one whether it is of any use.
    pub(super) fn is_good_enough(&self, verdict: Verdict) -> bool {
        self.options
            .max_loss
            .map_or(verdict.is_alive, |max_loss| verdict.bound <= max_loss && self.keeps_classes(verdict))
    }

    /// If the smallest model is sought, the size of the best so far.
    pub(super) fn luts_to_beat(&self) -> Option<usize> {
        self.options.max_loss.and(self.best.as_ref()).map(Candidate::luts)
    }

    pub(super) fn offer(&mut self, candidate: Candidate) {
        let rank = |own: &Candidate| match self.options.max_loss {
            Some(_) => (false, own.luts() as f64),
            None => (!self.keeps_classes(own.verdict), own.verdict.loss),
        };
        if !self.is_good_enough(candidate.verdict) {
            return;
        }
        if !self.fits(&candidate) {
            self.nearest = self.nearest.into_iter().chain([candidate.needs]).min();
        } else if self.best.as_ref().is_none_or(|best| rank(&candidate) <= rank(best)) {
            self.best = Some(candidate);
        }
    }

    /// The best model within the limits, the least needs beyond them, and every step.
    pub(super) fn finish(self) -> (Option<Candidate>, Option<Needs>, Vec<SearchPoint>) {
        (self.best, self.nearest, self.points)
    }
}
