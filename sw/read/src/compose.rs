//! From marks to text, with columns and blank lines in place.

use glyphwalk_infer::Candidate;
use glyphwalk_model::{BLANK_CLASS, Grey, Model};

use crate::sheet::{Mark, Sheet};
use crate::spacing::line_spacing;
use crate::{Alternative, Glyph, Line, PageText, Rect};

pub(crate) fn compose(sheet: &Sheet, page: &Grey, model: &Model) -> PageText {
    let layout = sheet.layout;
    let is_printed = |mark: &&Mark| model.label(mark.class()) != BLANK_CLASS;
    let lines = layout
        .lines
        .iter()
        .zip(&sheet.marks)
        .map(|(line, marks)| (line, marks.iter().filter(is_printed).collect::<Vec<_>>()));
    let lines: Vec<_> = lines.filter(|(_, marks)| !marks.is_empty()).collect();
    let margin = lines.iter().map(|(_, marks)| marks[0].column).min().unwrap_or(0);
    let levels: Vec<f32> = lines.iter().map(|(line, _)| line.level).collect();
    let spacing = line_spacing(&levels, layout);

    let alternative = |candidate: &Candidate| Alternative {
        text: model.label(candidate.class).into(),
        confidence: candidate.confidence,
    };
    let lines = lines.iter().zip(levels.first().into_iter().chain(&levels)).map(|((line, marks), above)| {
        let glyph = |mark: &&Mark| {
            let cell = &line.cells[mark.cell];
            let [left, top, right, bottom] = layout.bounds(line, cell);
            Glyph {
                text: model.label(mark.class()).into(),
                column: (mark.column - margin) as usize,
                bounds: Rect {
                    x: left,
                    y: top,
                    width: right.saturating_sub(left).max(1),
                    height: bottom.saturating_sub(top).max(1),
                },
                confidence: mark.confidence().min(1.0),
                runners_up: mark.candidates[1..].iter().take(3).map(alternative).collect(),
                stage: mark.stage,
                rejected: mark.rejected,
                underlined: cell.underlined,
            }
        };
        // One and a half spacing has no blank line.
        Line {
            blank_lines_before: ((line.level - above) / spacing - 0.65).max(0.0) as usize,
            glyphs: marks.iter().map(glyph).collect(),
        }
    });
    PageText {
        width: page.width() as u32,
        height: page.height() as u32,
        pitch: layout.pitch(),
        quarter_turns: layout.quarter_turns(),
        skew: layout.skew(),
        lines: lines.collect(),
        warnings: [crate::warnings::of(sheet, model), sheet.warnings.clone()].concat(),
    }
}
