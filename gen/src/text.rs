//! Small helpers for the text files of a bundle.

use std::fmt::Write;

use glyphwalk_hdl::Field;

/// A line for each item.
pub(crate) fn lines<T>(
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut String, T) -> std::fmt::Result,
) -> String {
    let mut text = String::new();
    for item in items {
        write(&mut text, item).expect("a string takes any text");
        text.push('\n');
    }
    text
}

/// A memory's words, as `$readmemh` reads them.
pub(crate) fn hex_lines(words: &[u64], bits: usize) -> String {
    lines(words, |text, word| write!(text, "{word:0digits$x}", digits = bits.div_ceil(4)))
}

/// The `bits` bits from `at` up, as Verilog numbers them.
pub(crate) fn bit_range(at: usize, bits: usize) -> String {
    if bits > 1 { format!("{}:{at}", at + bits - 1) } else { at.to_string() }
}

/// The rows of a Markdown table, for the fields that have any bits.
pub(crate) fn field_rows(fields: &[(Field, &str)]) -> String {
    let present = fields.iter().filter(|(field, _)| field.bits > 0);
    let rows = present.map(|(field, meaning)| format!("| {} | {meaning} |", bit_range(field.at, field.bits)));
    Vec::from_iter(rows).join("\n")
}

/// A user's text for a cell of a Markdown table, where it must not become markup.
pub(crate) fn markdown_cell(text: &str) -> String {
    let (mut cell, is_word) = (String::new(), |c: Option<char>| c.is_some_and(char::is_alphanumeric));
    for (at, c) in text.char_indices() {
        match c {
            // An underscore within a word is no emphasis.
            '_' if is_word(text[..at].chars().next_back()) && is_word(text[at + 1..].chars().next()) => {
                cell.push(c);
            }
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '$' => cell.extend(['\\', c]),
            '<' | '>' | '&' => write!(cell, "&#{};", u32::from(c)).expect("a string takes any text"),
            _ if c.is_control() => cell.extend(c.escape_default()),
            _ => cell.push(c),
        }
    }
    cell
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_name_cannot_leave_its_cell() {
        assert_eq!(super::markdown_cell("petal_width"), "petal_width");
        assert_eq!(super::markdown_cell("_a|<b>\n*"), r"\_a\|&#60;b&#62;\n\*");
    }
}
