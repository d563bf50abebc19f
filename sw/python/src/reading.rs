//! Pages to text.

use std::path::PathBuf;

use glyphwalk_image::Document;
use glyphwalk_infer::SoftEngine;
use glyphwalk_model::{Grey, Model};
use glyphwalk_read::{PageText, ReadOptions, Reader, Rect};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::arrays::elements;
use crate::errors::{invalid, require_file};
use crate::model::PyModel;

/// Its text, line, column, box and confidence.
type Glyph = (String, usize, usize, (u32, u32, u32, u32), f32);
/// Its text, warnings and glyphs.
type Page = (String, Vec<String>, Vec<Glyph>);

#[pyfunction]
pub fn read_file(
    python: Python<'_>,
    path: PathBuf,
    model: Option<&PyModel>,
    charset: Option<String>,
    context: bool,
) -> PyResult<Vec<Page>> {
    require_file(&path)?;
    python.detach(|| {
        let document = Document::open(&path).map_err(invalid)?;
        let pages = (0..document.page_count()).map(|index| Ok(document.page(index).map_err(invalid)?.grey));
        read(pages, model, charset, context)
    })
}

#[pyfunction]
pub fn read_grey(
    python: Python<'_>,
    grey: PyBuffer<u8>,
    model: Option<&PyModel>,
    charset: Option<String>,
    context: bool,
) -> PyResult<Vec<Page>> {
    let &[height, width] = grey.shape() else { return Err(invalid("a picture has two dimensions")) };
    if width.max(height) > glyphwalk_image::MAX_SIDE || width * height > glyphwalk_image::MAX_PIXELS {
        return Err(invalid(format!("the picture is too large: {width} x {height} pixels")));
    }
    let page = Grey::new(width, height, elements(&grey)?.to_vec());
    python.detach(|| read([Ok(page)].into_iter(), model, charset, context))
}

fn read(
    pages: impl Iterator<Item = PyResult<Grey>>,
    model: Option<&PyModel>,
    charset: Option<String>,
    context: bool,
) -> PyResult<Vec<Page>> {
    static BUILTIN: std::sync::LazyLock<Model> = std::sync::LazyLock::new(Model::builtin);
    let model = model.map_or_else(|| &*BUILTIN, |given| &given.model);
    let mut options = ReadOptions::default();
    (options.charset, options.no_context) = (charset, !context);
    let (reader, mut engine) = (Reader::new(model, &options).map_err(invalid)?, SoftEngine::new(model));
    pages.map(|page| Ok(to_python(reader.read(&page?, &mut engine).map_err(invalid)?))).collect()
}

fn to_python(page: PageText) -> Page {
    let (text, mut glyphs, mut row) = (page.to_text(None), Vec::new(), 0);
    for line in page.lines {
        row += line.blank_lines_before;
        for glyph in line.glyphs {
            let Rect { x, y, width, height } = glyph.bounds;
            glyphs.push((glyph.text, row, glyph.column, (x, y, width, height), glyph.confidence));
        }
        row += 1;
    }
    (text, page.warnings, glyphs)
}
