use glyphwalk_model::ensemble::Choice;
use glyphwalk_model::preclassifier::Preclassifier;
use glyphwalk_model::shapes::ShapeForest;
use glyphwalk_model::{Decision, Frames, Model};

use crate::sum::Summer;
use crate::vote::Voter;
use crate::walk_check::WalkCheck;
use crate::{Answer, Engine, EngineError, Verdict, Walks, preclassifier, shapes};

/// The host's half of a model: it turns an engine's leaves into labels.
pub struct Classifier<'m> {
    model: &'m Model,
    allowed: Option<Vec<bool>>,
    rule: Rule<'m>,
    walk_check: WalkCheck,
}

enum Rule<'m> {
    Vote(Voter<'m>),
    Sum(Summer<'m>),
    Preclassifier(&'m Preclassifier),
    Shapes(&'m ShapeForest),
}

impl<'m> Classifier<'m> {
    /// Builds the rule's tables. Make one, and use it for every batch.
    pub fn new(model: &'m Model) -> Self {
        Self::build(model, None)
    }

    /// A classifier that decides among the classes that `allows` accepts; `None` if there is none.
    /// Two-stage and preclassifier models, which are the ones that read print, heed the restriction.
    pub fn restricted(model: &'m Model, allows: impl Fn(&str) -> bool) -> Option<Self> {
        let allowed: Vec<bool> = model.classes().iter().map(|class| allows(class)).collect();
        allowed.contains(&true).then(|| Self::build(model, Some(allowed)))
    }

    /// Also counts the leaves of a frame that the first stage decided, one of each tree, so that its verdict
    /// has runners-up. In rare cases the count prefers another class, and then that is the label.
    /// Every verdict lists more runners-up, too. It takes longer, and pays where context weighs the verdicts afterwards.
    pub fn with_runners_up(mut self) -> Self {
        if let Rule::Vote(voter) = &mut self.rule {
            voter.serves_context = true;
        }
        self
    }

    fn build(model: &'m Model, allowed: Option<Vec<bool>>) -> Self {
        let rule = match model.decision() {
            Decision::TwoStage(rule) => Rule::Vote(Voter::new(model, *rule, allowed.clone())),
            Decision::Ensemble(ensemble) => Rule::Sum(Summer::new(ensemble)),
            Decision::Preclassifier(preclassifier) => Rule::Preclassifier(preclassifier),
            Decision::Shapes(forest) => Rule::Shapes(forest),
        };
        Self { model, allowed, rule, walk_check: WalkCheck::new(model) }
    }

    /// Labels each frame. It is an error if the engine's leaves are not the model's.
    pub fn classify(&self, engine: &mut dyn Engine, frames: &Frames) -> Result<Vec<Verdict>, EngineError> {
        frames.require_size(self.model.frame())?;
        if let Rule::Shapes(forest) = self.rule {
            return Ok(shapes::decide(forest, frames));
        }
        let walks = self.walk(engine, frames)?;
        match &self.rule {
            Rule::Vote(voter) if walks.answers().is_empty() => Ok(voter.decide(&walks)),
            Rule::Sum(summer) if walks.answers().is_empty() => Ok(summer.decide(&walks)),
            Rule::Preclassifier(rule) if walks.answers().is_empty() => {
                Ok(preclassifier::decide(rule, frames, &walks, self.allowed.as_deref()))
            }
            _ if self.allowed.is_some() => {
                Err(EngineError::new("a core that votes by itself cannot be restricted to some classes"))
            }
            _ => Ok(walks.answers().iter().map(|answer| self.verdict_of(answer)).collect()),
        }
    }

    /// For each frame, the total of each of an ensemble's classes or outputs, before its link function.
    pub fn totals(&self, engine: &mut dyn Engine, frames: &Frames) -> Result<Vec<f64>, EngineError> {
        let (Rule::Sum(summer), Decision::Ensemble(ensemble)) = (&self.rule, self.model.decision()) else {
            return Err(EngineError::new("the model's leaves have no scores to add"));
        };
        frames.require_size(self.model.frame())?;
        let (walks, mut all) = (self.walk(engine, frames)?, Vec::new());
        if walks.answers().is_empty() {
            summer.totals(&walks, |_, totals| all.extend_from_slice(totals));
        }
        for answer in walks.answers() {
            all.extend(self.totals_of(answer).ok_or_else(|| EngineError::new("the core gives no scores"))?);
        }
        all.iter_mut().for_each(|total| *total *= ensemble.sum.unit);
        Ok(all)
    }

    fn walk(&self, engine: &mut dyn Engine, frames: &Frames) -> Result<Walks, EngineError> {
        let walks = engine.walk(frames)?;
        self.walk_check.check(&walks, frames.len())?;
        Ok(walks)
    }

    /// The engine's class stands. Only totals can say how sure it is.
    fn verdict_of(&self, answer: &Answer) -> Verdict {
        let verdict = match (&self.rule, self.totals_of(answer)) {
            (Rule::Sum(summer), Some(mut totals)) => summer.choose(&[], &mut totals),
            _ => Verdict::sure(answer.class, if answer.rejected { 0.0 } else { 1.0 }),
        };
        Verdict { class: answer.class, rejected: answer.rejected, stage: answer.stage, ..verdict }
    }

    /// A core of two classes gives one total, which is the second's lead over its limit.
    fn totals_of(&self, answer: &Answer) -> Option<Vec<f64>> {
        let Decision::Ensemble(ensemble) = self.model.decision() else { return None };
        match (ensemble.sum.choice, &answer.totals[..]) {
            (Choice::SecondAbove(limit), &[lead]) => Some(vec![0.0, lead as f64 + limit.floor()]),
            (_, totals) if totals.len() == ensemble.sum.base.len() => {
                Some(totals.iter().map(|&total| total as f64).collect())
            }
            _ => None,
        }
    }
}
