use crate::vote::Voter;
use crate::{Decision, Engine, EngineError, Frames, Model, Verdict};

/// The host's half of a model: it turns an engine's leaves into labels.
pub struct Classifier<'m> {
    model: &'m Model,
    allowed: Option<Vec<bool>>,
    voter: Option<Voter<'m>>,
}

impl<'m> Classifier<'m> {
    pub fn new(model: &'m Model) -> Self {
        Self::build(model, None)
    }

    /// A classifier that decides among the classes that `allows` accepts; `None` if there is none.
    /// Two-stage and preclassifier models, which are the ones that read print, heed the restriction.
    pub fn restricted(model: &'m Model, allows: impl Fn(&str) -> bool) -> Option<Self> {
        let allowed: Vec<bool> = model.classes().iter().map(|class| allows(class)).collect();
        allowed.contains(&true).then(|| Self::build(model, Some(allowed)))
    }

    fn build(model: &'m Model, allowed: Option<Vec<bool>>) -> Self {
        let voter = match model.decision() {
            Decision::TwoStage(rule) => Some(Voter::new(model, *rule, allowed.clone())),
            _ => None,
        };
        Self { model, allowed, voter }
    }

    /// Labels each frame. The engine must have been made for the same model.
    pub fn classify(&self, engine: &mut dyn Engine, frames: &Frames) -> Result<Vec<Verdict>, EngineError> {
        frames.require_size(self.model.frame())?;
        Ok(match self.model.decision() {
            Decision::TwoStage(_) => {
                self.voter.as_ref().expect("a two-stage model has a voter").decide(&engine.walk(frames)?)
            }
            Decision::Ensemble(ensemble) => ensemble.decide(&engine.walk(frames)?),
            Decision::Preclassifier(preclassifier) => {
                preclassifier.decide(frames, &engine.walk(frames)?, self.allowed.as_deref())
            }
            Decision::Shapes(forest) => forest.decide(frames),
        })
    }
}
