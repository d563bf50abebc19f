//! Lines of code and of comment, indented and wrapped.

const COLUMNS: usize = 100;
const INDENT: usize = 4;

/// Tools take a comment that starts with one of these for an order.
const DIRECTIVES: [&str; 10] = [
    "verilator",
    "synthesis",
    "synopsys",
    "pragma",
    "cadence",
    "ambit",
    "altera",
    "exemplar",
    "xilinx",
    "spyglass",
];

#[derive(Default)]
pub(super) struct Lines {
    pub text: String,
    /// The levels of indentation.
    pub depth: usize,
}

impl Lines {
    /// A line as it is.
    pub fn verbatim(&mut self, line: &str) {
        self.push(self.depth * INDENT, line);
    }

    /// Code that holds no string. It breaks where the fewest brackets are open.
    pub fn code(&mut self, mut code: &str) {
        let margin = self.depth * INDENT;
        let (mut indent, mut open) = (margin, 0);
        while indent + code.len() > COLUMNS {
            let Some((end, still_open)) = best_break(code, COLUMNS.saturating_sub(indent), open) else {
                break;
            };
            self.push(indent, &code[..end]);
            (code, open) = (&code[end + 1..], still_open);
            indent = margin + INDENT + 2 * open.min(12);
        }
        self.push(indent, code);
    }

    /// Whether code would take only one line.
    pub fn fits(&self, code: &str) -> bool {
        self.depth * INDENT + code.len() <= COLUMNS
    }

    /// Short lines of code, each with its comment beside it, in a column.
    pub fn commented(&mut self, code: &str, column: usize, comment: &str) {
        let indent = self.depth * INDENT;
        let room = COLUMNS.saturating_sub(indent + column.max(code.len()) + 5);
        let lines = comment_lines(comment, room);
        if lines.is_empty() || room < 30 {
            self.comment(comment);
            return self.code(code);
        }
        for (number, line) in lines.iter().enumerate() {
            let start = if number == 0 { code } else { "" };
            self.push(indent, &format!("{start:0$}  // {line}", column.max(code.len())));
        }
    }

    pub fn comment(&mut self, text: &str) {
        for line in comment_lines(text, COLUMNS.saturating_sub(self.depth * INDENT + 3)) {
            self.verbatim(format!("// {line}").trim_end());
        }
    }

    /// An empty line, unless one is there or a block has just begun.
    pub fn gap(&mut self) {
        if !["\n\n", "begin\n", "\n);\n"].iter().any(|end| self.text.ends_with(end)) {
            self.text.push('\n');
        }
    }

    pub fn indented(&mut self, write: impl FnOnce(&mut Self)) {
        self.depth += 1;
        write(self);
        self.depth -= 1;
    }

    fn push(&mut self, indent: usize, line: &str) {
        self.text.extend(std::iter::repeat_n(' ', indent));
        self.text += line;
        self.text.push('\n');
    }
}

/// A space after a comma or before an operator, and the brackets that are open there.
fn best_break(code: &str, room: usize, mut open: usize) -> Option<(usize, usize)> {
    let bytes = code.as_bytes();
    let mut best: Option<((bool, usize, bool), usize)> = None;
    for (place, &byte) in bytes.iter().enumerate().take(bytes.len() - 1) {
        if place > room && best.is_some() {
            break;
        }
        let (before, after) = (bytes[place.saturating_sub(1)], bytes[place + 1]);
        let is_loose = b",;".contains(&before) || b"&|:".contains(&after);
        match byte {
            b'(' | b'{' | b'[' => open += 1,
            b')' | b'}' | b']' => open = open.saturating_sub(1),
            b' ' if is_loose || b"?^+-*<>".contains(&after) || before == b'=' => {
                let cost = (place < room / 3, open, !is_loose);
                if best.is_none_or(|(least, _)| cost <= least) {
                    best = Some((cost, place));
                }
            }
            _ => {}
        }
    }
    best.map(|((_, open, _), place)| (place, open))
}

/// Any text as lines of printable ASCII that no tool acts on. A line of the text starts a new one.
fn comment_lines(text: &str, room: usize) -> Vec<String> {
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut line = String::new();
        for word in paragraph.split(' ').map(printable) {
            if !line.trim().is_empty() && line.len() + word.len() > room {
                lines.push(std::mem::take(&mut line));
            }
            let lower = word.to_ascii_lowercase();
            if line.trim().is_empty() && DIRECTIVES.iter().any(|directive| lower.starts_with(directive)) {
                line += "... ";
            }
            line += &(word + " ");
        }
        lines.push(line);
    }
    lines.iter().map(|line| line.trim_end().into()).collect()
}

/// A backslash at the end of a line would join the next to it.
fn printable(word: &str) -> String {
    let mut plain = String::new();
    for (place, character) in word.char_indices() {
        if character.is_ascii_graphic() && (character != '\\' || place + 1 < word.len()) {
            plain.push(character);
        } else {
            plain.extend(character.escape_unicode());
        }
    }
    plain
}
