use std::fmt;
use std::str::FromStr;

use glyphwalk_infer::Stage;

/// An upright box, in the pixels of the picture that was read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    /// The left edge, from the picture's.
    pub x: u32,
    /// The top edge, from the picture's.
    pub y: u32,
    /// From the left edge to the right one.
    pub width: u32,
    /// From the top edge to the bottom one.
    pub height: u32,
}

impl Rect {
    /// The least box that holds both.
    pub(crate) fn union(self, other: Self) -> Self {
        let (x, y) = (self.x.min(other.x), self.y.min(other.y));
        let (right, bottom) = (
            (self.x + self.width).max(other.x + other.width),
            (self.y + self.height).max(other.y + other.height),
        );
        Self { x, y, width: right - x, height: bottom - y }
    }
}

impl fmt::Display for Rect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}+{}+{}", self.width, self.height, self.x, self.y)
    }
}

impl FromStr for Rect {
    type Err = String;

    /// From `WxH+X+Y`.
    fn from_str(text: &str) -> Result<Self, String> {
        let numbers = text
            .split_once('x')
            .map(|(width, rest)| Vec::from_iter([width].into_iter().chain(rest.split('+')).map(str::parse)));
        match numbers.as_deref() {
            Some(&[Ok(width @ 1..), Ok(height @ 1..), Ok(x), Ok(y)]) => Ok(Self { x, y, width, height }),
            _ => Err(format!("a region is WxH+X+Y, in pixels, such as 800x600+40+100, not {text:?}")),
        }
    }
}

/// What a block holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum BlockKind {
    /// A heading, a paragraph or a column.
    Text,
    /// The text in one cell of a ruled table or a form.
    Cell,
    /// A halftone. It has no glyphs.
    Picture,
}

/// A part of a page that stands apart from the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Block {
    /// What it holds.
    pub kind: BlockKind,
    /// The box around its ink.
    pub bounds: Rect,
}

/// Another character that a glyph may be.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Alternative {
    /// The character.
    pub text: String,
    /// From 0 to 1.
    pub confidence: f32,
}

/// One character. Blanks are not listed: they are the columns between.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Glyph {
    /// The best guess, also for a reject.
    pub text: String,
    /// From 0, the common left margin of its column of text.
    pub column: usize,
    /// Which of the page's blocks it is in. A line of a table runs through several.
    pub block: usize,
    /// The box around its ink.
    pub bounds: Rect,
    /// From 0 to 1.
    pub confidence: f32,
    /// Best first.
    pub runners_up: Vec<Alternative>,
    /// The stage of the trees' rule that decided it.
    pub stage: Stage,
    /// Whether the best guess led by too little to be trusted.
    pub rejected: bool,
    /// Whether an underline was taken out of it.
    pub underlined: bool,
    /// Whether a transcript put it in the place of what was read, or added it.
    pub corrected: bool,
}

impl Glyph {
    pub(crate) fn shown<'g>(&'g self, reject_mark: Option<&'g str>) -> &'g str {
        reject_mark.filter(|_| self.rejected).unwrap_or(&self.text)
    }
}

/// A line of print.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// The blank lines between it and the line above.
    pub blank_lines_before: usize,
    /// Never empty; in rising order of column.
    pub glyphs: Vec<Glyph>,
}

impl Line {
    /// The runs of glyphs that no blank parts.
    pub fn words(&self) -> impl Iterator<Item = &[Glyph]> {
        words(&self.glyphs)
    }

    /// The text with its columns in place. Rejects show as `reject_mark`, if there is one.
    pub fn to_text(&self, reject_mark: Option<&str>) -> String {
        let (mut text, mut column) = (String::new(), 0);
        for glyph in &self.glyphs {
            text.extend(std::iter::repeat_n(' ', glyph.column.saturating_sub(column)));
            text.push_str(glyph.shown(reject_mark));
            column = glyph.column + 1;
        }
        text
    }
}

pub(crate) fn words(glyphs: &[Glyph]) -> impl Iterator<Item = &[Glyph]> {
    glyphs.chunk_by(|left, right| right.column == left.column + 1)
}

/// All that was read on one page.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PageText {
    /// The picture's width, in pixels.
    pub width: u32,
    /// The picture's height, in pixels.
    pub height: u32,
    /// The width of a column, in pixels; 0 on a blank page. For proportional type it is that of a mean letter.
    pub pitch: f32,
    /// The clockwise quarter turns that set the picture upright.
    pub quarter_turns: u8,
    /// In degrees, after those turns. Lines that fall to the right are positive.
    pub skew: f32,
    /// In reading order: from top to bottom, and column after column.
    pub lines: Vec<Line>,
    /// In the order of their first glyphs, and then the pictures.
    pub blocks: Vec<Block>,
    /// The boxes of all ink of a letter's size that was taken for dirt, and so is not in the text.
    pub unread: Vec<Rect>,
    /// A sentence for each sign that the page was read badly or in part, with what to try.
    pub warnings: Vec<String>,
}

impl PageText {
    /// Each line's text and a line end, with the blank lines between.
    pub fn to_text(&self, reject_mark: Option<&str>) -> String {
        let with_breaks =
            |line: &Line| "\n".repeat(line.blank_lines_before) + &line.to_text(reject_mark) + "\n";
        self.lines.iter().map(with_breaks).collect()
    }
}
