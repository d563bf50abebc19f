//! Pages to text.

use std::path::PathBuf;
use std::sync::LazyLock;

use glyphwalk_library::process::{MAX_PIXELS, MAX_SIDE};
use glyphwalk_library::{
    BatchOptions, Destination, Document, Error, Grey, Input, Model, PageFiles, PageText, Reader, Rect,
    Transcripts, read_screen,
};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;

use crate::arrays::elements;
use crate::errors::{Warned, invalid, require_file, run};
use crate::keywords::{Keywords, fill};
use crate::model::PyModel;

/// Its text, line, column, box and confidence, and whether it is a reject.
type Glyph = (String, usize, usize, (u32, u32, u32, u32), f32, bool);
/// Its text, warnings and glyphs.
type Page = (String, Vec<String>, Vec<Glyph>);

#[derive(FromPyObject)]
enum Transcript {
    BesideScans(bool),
    At(PathBuf),
}

#[pyfunction]
pub fn read_file(
    python: Python<'_>,
    path: PathBuf,
    model: Option<&PyModel>,
    keywords: Keywords,
) -> PyResult<Vec<Page>> {
    require_file(&path)?;
    let document = python.detach(|| Document::open(&path)).map_err(invalid)?;
    read(python, (0..document.page_count()).map(|index| Ok(document.page(index)?.grey)), model, keywords)
}

#[pyfunction]
pub fn read_grey(
    python: Python<'_>,
    grey: PyBuffer<u8>,
    model: Option<&PyModel>,
    keywords: Keywords,
) -> PyResult<Vec<Page>> {
    let &[height, width] = grey.shape() else { return Err(invalid("a picture has two dimensions")) };
    if width.max(height) > MAX_SIDE || width * height > MAX_PIXELS {
        return Err(invalid(format!("the picture is too large: {width} x {height} pixels")));
    }
    read(python, [Ok(Grey::new(width, height, elements(&grey)?.to_vec()))].into_iter(), model, keywords)
}

fn read(
    python: Python<'_>,
    pages: impl Iterator<Item = Result<Grey, Error>> + Send,
    model: Option<&PyModel>,
    keywords: Keywords,
) -> PyResult<Vec<Page>> {
    let (BatchOptions { reading, engine, cell, .. }, model) = (page_options(&keywords)?, or_builtin(model));
    keywords.finish()?;
    let read = run(python, |_| {
        if cell.is_some() || matches!(model.input(), Input::Screen(_)) {
            if let Some(option) = reading.only_for_print() {
                return Err(Error::Invalid(format!("{option} does not apply to a screen")));
            }
            return pages.map(|page| Ok(to_python(read_screen(model, &page?, cell, &engine)?))).collect();
        }
        let (reader, mut engine) = (Reader::new(model, &reading)?, engine.open(model)?);
        pages.map(|page| Ok(to_python(reader.read(&page?, engine.as_mut())?))).collect()
    });
    Ok(read?.0)
}

/// Gives the number of files and pages that were left out.
#[pyfunction]
pub fn read_batch(
    python: Python<'_>,
    paths: Vec<PathBuf>,
    output: PathBuf,
    is_folder: bool,
    model: Option<&PyModel>,
    keywords: Keywords,
) -> Warned<usize> {
    let (mut options, resume) =
        (batch_options(&keywords)?, is_folder && keywords.take("resume")? == Some(true));
    (options.reject_mark, options.debug_folder) = (keywords.take("mark_rejects")?, keywords.take("debug")?);
    fill!(keywords.parse_some => options; format);
    options.transcripts = keywords.take("transcript")?.and_then(|transcript| match transcript {
        Transcript::BesideScans(is_wanted) => is_wanted.then_some(Transcripts::BesideScans),
        Transcript::At(path) => Some(Transcripts::At(path)),
    });
    keywords.finish()?;
    run(python, |progress| {
        let written =
            Vec::from_iter([&output].into_iter().chain(&options.debug_folder).map(PathBuf::as_path));
        let destination = match (is_folder, resume) {
            (false, _) => Destination::File(&output),
            (true, false) => Destination::Folder(&output),
            (true, true) => Destination::ResumedFolder(&output),
        };
        let files = PageFiles::find(&paths, &written);
        Ok(glyphwalk_library::read_batch(or_builtin(model), &files, destination, &options, progress)?
            .left_out)
    })
}

#[pyfunction]
pub fn adapt(
    python: Python<'_>,
    paths: Vec<PathBuf>,
    model: Option<&PyModel>,
    keywords: Keywords,
) -> Warned<PyModel> {
    paths.iter().try_for_each(|path| require_file(path))?;
    let options = batch_options(&keywords)?;
    keywords.finish()?;
    run(python, |progress| {
        let (model, files) = (or_builtin(model), PageFiles::find(&paths, &[]));
        Ok(glyphwalk_library::adapt(model, &files, &options, progress)?
            .unwrap_or_else(|| model.clone())
            .into())
    })
}

/// Those that one page has too.
fn page_options(keywords: &Keywords) -> PyResult<BatchOptions> {
    let mut options = BatchOptions::default();
    options.cell = keywords.grid("cell")?;
    (options.reading, options.engine) = (keywords.reading()?, keywords.engine()?);
    Ok(options)
}

fn batch_options(keywords: &Keywords) -> PyResult<BatchOptions> {
    let mut options = page_options(keywords)?;
    fill!(keywords.parse => options; pages);
    fill!(keywords.take => options; jobs);
    Ok(options)
}

fn or_builtin(model: Option<&PyModel>) -> &Model {
    static BUILTIN: LazyLock<Model> = LazyLock::new(Model::builtin);
    model.map_or_else(|| &*BUILTIN, |given| &given.model)
}

fn to_python(page: PageText) -> Page {
    let (text, mut glyphs, mut row) = (page.to_text(None), Vec::new(), 0);
    for line in page.lines {
        row += line.blank_lines_before;
        for glyph in line.glyphs {
            let Rect { x, y, width, height } = glyph.bounds;
            glyphs.push((
                glyph.text,
                row,
                glyph.column,
                (x, y, width, height),
                glyph.confidence,
                glyph.rejected,
            ));
        }
        row += 1;
    }
    (text, page.warnings, glyphs)
}
