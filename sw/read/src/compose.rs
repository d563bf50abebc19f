//! From marks to text, with columns and blank lines in place.

use glyphwalk_model::{BLANK_CLASS, Candidate, Grey, Model};

use crate::sheet::{Mark, Sheet};
use crate::{Alternative, Glyph, Line, PageText, Rect};

const PROPORTIONAL: &str =
    "the type seems to be proportional, which is not supported: only fixed-pitch print is read";
/// Single spacing is near this many pitches...
const SINGLE_SPACING: f32 = 1.8;
/// ...so lines that are never closer than this have blank lines between.
const DOUBLE_SPACING: f32 = 3.15;

pub(crate) fn compose(sheet: &Sheet, page: &Grey, model: &Model) -> PageText {
    let layout = &sheet.layout;
    let is_printed = |mark: &&Mark| model.label(mark.class()) != BLANK_CLASS;
    let lines = layout
        .lines
        .iter()
        .zip(&sheet.marks)
        .map(|(line, marks)| (line, marks.iter().filter(is_printed).collect::<Vec<_>>()));
    let lines: Vec<_> = lines.filter(|(_, marks)| !marks.is_empty()).collect();
    let margin = lines.iter().map(|(_, marks)| marks[0].column).min().unwrap_or(0);
    let gaps: Vec<f32> = lines.windows(2).map(|pair| pair[1].0.level - pair[0].0.level).collect();
    let spacing = line_spacing(&gaps, layout.pitch().max(0.9 * layout.letter_height()));

    let alternative = |candidate: &Candidate| Alternative {
        text: model.label(candidate.class).into(),
        confidence: candidate.confidence,
    };
    let lines = lines.iter().zip(std::iter::once(&0.0).chain(&gaps)).map(|((line, marks), gap)| {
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
            blank_lines_before: (gap / spacing - 0.65).max(0.0) as usize,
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
        warnings: layout.is_proportional().then(|| PROPORTIONAL.to_owned()).into_iter().collect(),
    }
}

/// The least distance that lines commonly keep.
fn line_spacing(gaps: &[f32], pitch: f32) -> f32 {
    let mut gaps: Vec<f32> = gaps.iter().copied().filter(|&gap| gap > 1.15 * pitch).collect();
    gaps.sort_by(f32::total_cmp);
    let Some(&small) = gaps.get(gaps.len() / 10) else { return SINGLE_SPACING * pitch };
    let like = &gaps[..gaps.partition_point(|&gap| gap < 1.2 * small)];
    let spacing = like[like.len() / 2];
    if spacing > DOUBLE_SPACING * pitch {
        spacing / (spacing / (SINGLE_SPACING * pitch)).round()
    } else {
        spacing
    }
}
