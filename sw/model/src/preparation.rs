#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Preparation {}

impl Preparation {
    pub(crate) fn check(&self, _: crate::FrameSize) -> Result<(), String> {
        Err("this kind of model is not supported yet".into())
    }
}
