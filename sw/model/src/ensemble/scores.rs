#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Ensemble {}

impl Ensemble {
    pub(crate) fn check(&self, _: &crate::Model) -> Result<(), String> {
        Err("this kind of model is not supported yet".into())
    }

    pub(crate) fn decide(&self, _: &crate::Walks) -> Vec<crate::Verdict> {
        unreachable!("no such model passes its check")
    }
}
