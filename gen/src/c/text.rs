//! C text: templates, tables, and users' words as literals.

use std::fmt::{Display, Write};

use glyphwalk_model::Model;

/// Where a table's lines are broken.
const COLUMNS: usize = 100;

/// What follows `NAME` in a file's name, and its text.
pub(super) type File = (&'static str, String);

/// The part of the C that depends on how a model's leaves become an answer.
pub(super) struct Rule {
    /// For the header.
    pub declarations: String,
    /// It defines `NAME_verdict`, `NAME_predict` and all that is declared.
    pub definitions: String,
}

/// A piece of C whose public names start with a core's name.
pub(super) struct Source<'n> {
    name: &'n str,
    text: String,
}

impl<'n> Source<'n> {
    /// Starts a file.
    pub fn new(name: &'n str, model: &Model) -> Self {
        let (version, origin) = (env!("CARGO_PKG_VERSION"), model.origin());
        let origin =
            if origin.is_empty() { String::new() } else { format!("\n * Model: {}", literal(origin)) };
        let text =
            format!("/* Written by glyphwalk {version}. You may do as you like with this file.{origin} */\n");
        Self { name, text }
    }

    /// Starts a piece of a file.
    pub fn piece(name: &'n str) -> Self {
        Self { name, text: String::new() }
    }

    /// Adds a paragraph as it is.
    pub fn push(&mut self, text: &str) {
        if !text.trim().is_empty() {
            self.text += "\n";
            self.text += text.trim_matches('\n');
            self.text += "\n";
        }
    }

    /// Adds a paragraph of our own, in which `glyphwalk_` and `GLYPHWALK_` stand for the name.
    pub fn template(&mut self, text: &str) {
        let (lower, upper) = (format!("{}_", self.name), format!("{}_", self.name.to_uppercase()));
        let pieces = text.split("glyphwalk_").map(|piece| piece.replace("GLYPHWALK_", &upper));
        self.push(&Vec::from_iter(pieces).join(&lower));
    }

    /// Adds a macro for each name, value and meaning.
    pub fn defines(&mut self, defines: &[(&str, &dyn Display, &str)]) {
        let line = |&(name, value, meaning): &(&str, &dyn Display, &str)| match meaning {
            "" => format!("#define {name} {value}\n"),
            _ => format!("#define {name} {value} /* {meaning} */\n"),
        };
        self.template(&String::from_iter(defines.iter().map(line)));
    }

    /// Adds a private table. `declaration` is its type and name.
    pub fn table<T: Display>(&mut self, about: &str, declaration: &str, items: impl IntoIterator<Item = T>) {
        self.push(&format!("/* {about} */\nstatic const {declaration} = {};", list(items)));
    }

    pub fn finish(self) -> String {
        self.text
    }
}

/// An initializer. C has no empty one, so that of no items holds a 0.
pub(super) fn list<T: Display>(items: impl IntoIterator<Item = T>) -> String {
    let (mut text, mut column) = (String::from("{"), COLUMNS);
    for item in items {
        let item = format!(" {item},");
        if column + item.len() > COLUMNS {
            text += "\n   ";
            column = 3;
        }
        column += item.len();
        text += &item;
    }
    let end = if text == "{" { "0}" } else { "\n}" };
    text + end
}

/// Any text as a string literal of its UTF-8 bytes. It is also safe inside a comment.
pub(super) fn literal(text: &str) -> String {
    let mut literal = String::from('"');
    for byte in text.bytes() {
        // `?` could start a trigraph, and `*` could start or end a comment.
        if (b' '..=b'~').contains(&byte) && !b"\"\\?*".contains(&byte) {
            literal.push(byte.into());
        } else {
            write!(literal, "\\{byte:03o}").expect("a string takes any text");
        }
    }
    literal + "\""
}

/// An integer constant that compares as its value does with an operand of any type that holds it.
pub(super) fn integer(value: i64) -> String {
    if i32::try_from(value.unsigned_abs()).is_ok() { value.to_string() } else { format!("INT64_C({value})") }
}
