use glyphwalk_model::InvalidModel;

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TrainError {
    #[error("{0}")]
    Input(String),
    #[error(transparent)]
    Invalid(#[from] InvalidModel),
}
