//! A set's labels.

use std::fmt::{Display, Write};
use std::sync::OnceLock;

/// Ends each label. No text file holds it.
const END: char = '\0';

/// Labels in one piece of text. They become strings of their own only for a command that needs them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Labels {
    packed: String,
    list: OnceLock<Vec<String>>,
}

impl Labels {
    pub(crate) fn push(&mut self, label: impl Display) {
        write!(self.packed, "{label}{END}").expect("a string takes any text");
    }

    pub(crate) fn list(&self) -> &[String] {
        self.list.get_or_init(|| self.packed.split_terminator(END).map(String::from).collect())
    }
}

impl From<Vec<String>> for Labels {
    fn from(list: Vec<String>) -> Self {
        Self { packed: String::new(), list: list.into() }
    }
}
