use crate::Model;

impl Model {
    /// The model that is compiled in. It reads the Latin and Cyrillic letters of Europe, as typewriters,
    /// presses, tills and terminals print them, and was trained on open fonts alone.
    pub fn builtin() -> Self {
        Self::from_bytes(include_bytes!("../builtin/builtin.gwm")).expect("the built-in model is valid")
    }
}
