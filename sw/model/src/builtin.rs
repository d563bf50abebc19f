use crate::Model;

impl Model {
    /// The model that is compiled in. It reads ASCII and the accented letters of western Europe, and
    /// was trained on open monospaced fonts alone.
    pub fn builtin() -> Self {
        Self::from_bytes(include_bytes!("../builtin/builtin.gwm")).expect("the built-in model is valid")
    }
}
