use glyphwalk_model::Stage;

/// An upright box, in the pixels of the picture that was read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Rect {
    pub x: u32,
    pub y: u32,
    pub width: u32,
    pub height: u32,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Alternative {
    pub text: String,
    pub confidence: f32,
}

/// One character. Blanks are not listed: they are the columns between.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Glyph {
    /// The best guess, also for a reject.
    pub text: String,
    /// From 0, the page's common left margin.
    pub column: usize,
    pub bounds: Rect,
    /// From 0 to 1.
    pub confidence: f32,
    /// Best first.
    pub runners_up: Vec<Alternative>,
    pub stage: Stage,
    pub rejected: bool,
    pub underlined: bool,
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    pub blank_lines_before: usize,
    /// Never empty; in rising order of column.
    pub glyphs: Vec<Glyph>,
}

/// All that was read on one page.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct PageText {
    pub width: u32,
    pub height: u32,
    /// The width of a column, in pixels; 0 on a blank page.
    pub pitch: f32,
    /// The clockwise quarter turns that set the picture upright.
    pub quarter_turns: u8,
    /// In degrees, after those turns. Lines that fall to the right are positive.
    pub skew: f32,
    pub lines: Vec<Line>,
    pub warnings: Vec<String>,
}

impl PageText {
    /// The text with its columns in place. Rejects show as `reject_mark`, if there is one.
    pub fn to_text(&self, reject_mark: Option<&str>) -> String {
        let mut text = String::new();
        for line in &self.lines {
            text.extend(std::iter::repeat_n('\n', line.blank_lines_before));
            let mut column = 0;
            for glyph in &line.glyphs {
                text.extend(std::iter::repeat_n(' ', glyph.column.saturating_sub(column)));
                text.push_str(reject_mark.filter(|_| glyph.rejected).unwrap_or(&glyph.text));
                column = glyph.column + 1;
            }
            text.push('\n');
        }
        text
    }
}
