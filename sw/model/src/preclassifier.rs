#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Preclassifier {}

impl Preclassifier {
    pub(crate) fn check(&self, _: &crate::Model) -> Result<(), String> {
        Err("this kind of model is not supported yet".into())
    }

    pub(crate) fn decide(
        &self,
        _: &crate::Frames,
        _: &crate::Walks,
        _: Option<&[bool]>,
    ) -> Vec<crate::Verdict> {
        unreachable!("no such model passes its check")
    }
}
