//! A PDF's pages, at the resolution of the scans in them.
//!
//! A page that is only upright pictures is put together in grey, pixel for pixel. Any other is rendered.

mod collage;
mod survey;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use glyphwalk_model::Grey;
use hayro::hayro_interpret::{
    Context, Device, InterpreterCache, InterpreterSettings, InterpreterWarning, TransformExt, interpret_page,
};
use hayro::hayro_syntax::object::Object;
use hayro::hayro_syntax::page::Page;
use hayro::hayro_syntax::{DecryptionError, LoadPdfError};
use hayro::kurbo::{Affine, Rect, Vec2};
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::{PixmapSettings, RenderCache, RenderSettings};

use super::Cause;
use super::limits::check_size;
use super::page::{Density, Stored, Unit};
use super::samples::{Alpha, Colour, Layout};
use super::source::Source;
use super::transform::Orientation;
use collage::Collage;
use survey::Survey;

const POINTS_AN_INCH: f64 = 72.0;
const DAMAGED_PICTURE: &str = "a picture on the page is damaged";

pub struct Pdf(hayro::hayro_syntax::Pdf);

impl Pdf {
    pub fn open(source: Arc<Source>) -> Result<Self, Cause> {
        const REMEDY: &str = "decrypt it first, as with qpdf --decrypt";
        if is_cut_short((*source).as_ref()) {
            return Err("the PDF is cut short; get it again, or save what is left of it with qpdf".into());
        }
        hayro::hayro_syntax::Pdf::new(source).map(Self).map_err(|error| match error {
            LoadPdfError::Decryption(DecryptionError::PasswordProtected) => {
                format!("the PDF is encrypted and needs a password; {REMEDY}")
            }
            LoadPdfError::Decryption(_) => format!("the PDF is encrypted; {REMEDY}"),
            LoadPdfError::Invalid => "the PDF is damaged or cut short".into(),
        })
    }

    pub fn page_count(&self) -> usize {
        self.0.pages().len()
    }

    pub fn decode(&self, index: usize) -> Result<Stored, Cause> {
        let page = &self.0.pages()[index];
        if lacks_its_contents(page) {
            return Err("the page's contents are damaged or missing".into());
        }
        let (points_wide, points_high) = page.render_dimensions();
        let sheet = Rect::new(0.0, 0.0, points_wide.into(), points_high.into());
        let mut survey = Survey::new(sheet, user_unit(page));
        interpret(page, Vec2::new(1.0, 1.0), sheet, &mut survey);
        let scale = survey.pixels_a_unit(page)?;
        let [width, height] =
            [sheet.x1 * scale.x, sheet.y1 * scale.y].map(|side| side.round().max(1.0) as usize);
        check_size(width, height)?;

        let scale = Vec2::new(width as f64 / sheet.x1, height as f64 / sheet.y1);
        let grey = if survey.is_collage() {
            let mut collage = Collage::new(width, height);
            interpret(page, scale, Rect::new(0.0, 0.0, width as f64, height as f64), &mut collage);
            collage.finish()?
        } else {
            render(page, scale, width, height)?
        };
        let dpi = scale * POINTS_AN_INCH / user_unit(page);
        let density = Density { across: dpi.x, down: dpi.y, unit: Unit::Inch };
        Ok(Stored { grey, orientation: Orientation::default(), density: Some(density) })
    }
}

/// Each revision of a PDF ends with `startxref`, and only a later one puts objects after that. Without this test the
/// parser would rebuild the index from the objects that it finds, and give fewer pages, or older ones, in silence.
fn is_cut_short(bytes: &[u8]) -> bool {
    let last = |word: &[u8], bytes: &[u8]| bytes.windows(word.len()).rposition(|window| window == word);
    last(b"startxref", bytes).is_none_or(|end| last(b" 0 obj", &bytes[end..]).is_some())
}

/// `/Contents null` is a blank page. A reference to an object that is not there is damage.
fn lacks_its_contents(page: &Page) -> bool {
    let is_blank = matches!(page.raw().get::<Object>(b"Contents"), Some(Object::Null(_)));
    page.raw().contains_key(b"Contents") && !is_blank && page.page_stream().is_none()
}

/// How many points one unit of the page is.
fn user_unit(page: &Page) -> f64 {
    page.raw().get::<f64>(b"UserUnit").filter(|unit| unit.is_normal() && *unit > 0.0).unwrap_or(1.0)
}

fn interpret<'a>(page: &Page<'a>, scale: Vec2, bounds: Rect, device: &mut impl Device<'a>) {
    let transform = Affine::scale_non_uniform(scale.x, scale.y) * page.initial_transform(true).to_kurbo();
    let cache = InterpreterCache::new();
    let mut context = Context::new(transform, bounds, &cache, page.xref(), InterpreterSettings::default());
    interpret_page(page, &mut context, device);
}

fn render<'a>(page: &'a Page<'a>, scale: Vec2, width: usize, height: usize) -> Result<Grey, Cause> {
    let damaged = Arc::new(AtomicBool::new(false));
    let flag = damaged.clone();
    let warning_sink = Arc::new(move |warning| {
        flag.fetch_or(matches!(warning, InterpreterWarning::ImageDecodeFailure), Ordering::Relaxed);
    });
    // The renderer rounds its size down, and a hair more keeps the last row and column.
    let hair = |scale: f64, side: usize| (scale * (1.0 + 0.02 / side as f64)) as f32;
    let pixmap = hayro::render(
        page,
        &RenderCache::new(),
        &InterpreterSettings { warning_sink, ..InterpreterSettings::default() },
        // A scan that was straightened in the PDF would otherwise get steps in its strokes.
        &RenderSettings { force_image_interpolation: true, ..RenderSettings::default() },
        &PixmapSettings { x_scale: hair(scale.x, width), y_scale: hair(scale.y, height), bg_color: WHITE },
    );
    if damaged.load(Ordering::Relaxed) {
        return Err(DAMAGED_PICTURE.into());
    }
    let layout = Layout::new(Colour::Rgb, Alpha::Straight, 4, 8);
    Ok(layout.picture(pixmap.data_as_u8_slice(), pixmap.width().into(), pixmap.height().into()))
}
