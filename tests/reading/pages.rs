//! Synthetic pages, and the built-in model to read them.

use std::sync::LazyLock;

use glyphwalk::{Grey, Model, PageText, ReadOptions, Reader, SoftEngine};
use glyphwalk_train::{Font, Typewriter};

pub const LETTER: &str = "  Dear Miss Quill,

The parcel came on Friday, and every jar was whole.
We have put the six largest by the kitchen window,
where they catch the sun (and the eye of the cat).

    Plums      24 jars
    Quinces    37 jars


With many thanks from all of us at the farm.
";

static BUILTIN: LazyLock<Model> = LazyLock::new(Model::builtin);

pub fn typewriter() -> Typewriter {
    Typewriter::new(Font::bundled(), 1)
}

pub fn typed(text: &str) -> Grey {
    typewriter().type_page(text, 1)
}

pub fn read_with(page: &Grey, change: impl Fn(&mut ReadOptions)) -> PageText {
    let mut options = ReadOptions::default();
    change(&mut options);
    Reader::new(&BUILTIN, &options).unwrap().read(page, &mut SoftEngine::new(&BUILTIN)).unwrap()
}

pub fn read(page: &Grey) -> PageText {
    read_with(page, |_| {})
}

pub fn text(page: &Grey) -> String {
    read(page).to_text(None)
}

/// The page in the middle of a larger sheet.
pub fn with_margins(page: &Grey, margin: usize) -> Grey {
    let mut sheet = Grey::filled(page.width() + 2 * margin, page.height() + 2 * margin, typewriter().paper);
    overlay(&mut sheet, page, margin, margin);
    sheet
}

/// Keeps the darker of the two at each pixel.
pub fn overlay(sheet: &mut Grey, other: &Grey, left: usize, top: usize) {
    for y in 0..other.height().min(sheet.height() - top) {
        sheet.row_mut(top + y)[left..]
            .iter_mut()
            .zip(other.row(y))
            .for_each(|(level, &ink)| *level = ink.min(*level));
    }
}

/// Blackens each pixel that `is_ink` accepts.
pub fn ink(page: &mut Grey, is_ink: impl Fn(f32, f32) -> bool) {
    *page = Grey::from_fn(page.width(), page.height(), |x, y| {
        if is_ink(x as f32, y as f32) { 30 } else { page.at(x, y) }
    });
}
