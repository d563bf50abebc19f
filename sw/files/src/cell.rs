//! Text kept as text in a spreadsheet.

/// A cell of a table whose cells `separator` parts, quoted as in CSV. What a spreadsheet would take for a formula
/// gets an apostrophe; a sign alone is none.
pub fn escape_cell(text: &str, separator: char) -> String {
    let is_formula = text.len() > 1 && text.trim_start().starts_with(['=', '+', '-', '@']);
    let text = if is_formula { format!("'{text}") } else { text.to_owned() };
    // A spreadsheet may be set to part a comma-separated file at semicolons or tabs.
    let is_parted =
        text.contains(separator) || separator == ',' && text.len() > 1 && text.contains([';', '\t']);
    if is_parted || text.contains(['"', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn cells_stay_text() {
        let cells =
            ["=", "=SUM(A1)", " @x", "-1", "\"", "a\tb", "é"].map(|text| super::escape_cell(text, '\t'));
        assert_eq!(cells, ["=", "'=SUM(A1)", "' @x", "'-1", "\"\"\"\"", "\"a\tb\"", "é"]);
    }
}
