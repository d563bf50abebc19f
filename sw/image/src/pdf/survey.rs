//! A first pass over a page, which decodes nothing: how fine are its pictures, and is there more than pictures?

use hayro::hayro_interpret::font::GlyphRun;
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageDrawProps, Paint, SoftMask,
};
use hayro::hayro_syntax::content::ops::TypedInstruction;
use hayro::hayro_syntax::object::Stream;
use hayro::hayro_syntax::page::Page;
use hayro::kurbo::{Affine, BezPath, Point, Rect, Shape, Vec2};

use super::POINTS_AN_INCH;
use super::collage::{footprint, orientation};
use crate::Cause;
use crate::limits::check_size;

/// For a page that is type and drawings.
const RENDERING_DPI: f64 = 300.0;
/// Less of the page than this is a logo or a stamp, and does not set the resolution.
const LEAST_SHARE: f64 = 0.05;
/// More visible characters than this are the page's text, and not a stamp on a scan.
const MOST_STAMPED_GLYPHS: usize = 200;

/// All lengths are in the page's units, on the page as it is shown.
pub struct Survey {
    sheet: Rect,
    clips: Vec<Rect>,
    pictures: Vec<Picture>,
    points_a_unit: f64,
    /// What is drawn besides pictures, and has not been covered since.
    marks: Vec<Mark>,
    /// For each open transparency group, whether it lets what is under it show.
    groups: Vec<bool>,
    /// Whether some clip has not been a rectangle.
    has_shaped_clip: bool,
    needs_rendering: bool,
    fault: Option<Cause>,
}

/// A path, or a run of type.
struct Mark {
    bounds: Rect,
    glyphs: usize,
}

struct Picture {
    area: f64,
    /// Of the picture or its mask, whichever is finer.
    pixels_a_unit: Vec2,
}

impl Survey {
    pub fn new(sheet: Rect, points_a_unit: f64) -> Self {
        Self {
            sheet,
            clips: Vec::new(),
            pictures: Vec::new(),
            points_a_unit,
            marks: Vec::new(),
            groups: Vec::new(),
            has_shaped_clip: false,
            needs_rendering: false,
            fault: None,
        }
    }

    /// Whether the page is nothing but pictures that lie square on it.
    pub fn is_collage(&self) -> bool {
        !self.needs_rendering && !self.has_shaped_clip && self.marks.is_empty()
    }

    /// That of the finest pictures that cover a fair share of the page.
    pub fn pixels_a_unit(&mut self, page: &Page) -> Result<Vec2, Cause> {
        if let Some(fault) = self.fault.take() {
            return Err(fault);
        }
        if lacks_an_object(page) {
            return Err("a picture on the page is missing: the PDF is damaged or cut short".into());
        }
        let fineness = |picture: &Picture| picture.pixels_a_unit.hypot2();
        self.pictures.sort_by(|a, b| fineness(b).total_cmp(&fineness(a)));
        let mut area = 0.0;
        let scan = self.pictures.iter().find(|picture| {
            area += picture.area;
            area >= LEAST_SHARE * self.sheet.area()
        });
        let glyphs: usize = self.marks.iter().map(|mark| mark.glyphs).sum();
        let scale = match scan {
            Some(scan) if glyphs <= MOST_STAMPED_GLYPHS => scan.pixels_a_unit,
            _ => Vec2::new(RENDERING_DPI, RENDERING_DPI) * self.points_a_unit / POINTS_AN_INCH,
        };
        // The collage enlarges well, but does not reduce.
        self.needs_rendering |=
            self.pictures.first().is_some_and(|finest| fineness(finest) > 2.0 * scale.hypot2());
        Ok(scale)
    }

    fn visible(&self) -> Rect {
        self.clips.last().copied().unwrap_or(self.sheet)
    }

    fn mark(&mut self, bounds: Rect, glyphs: usize) {
        self.marks.push(Mark { bounds: bounds.intersect(self.visible()), glyphs });
    }

    /// Some OCR programs hide their text under the scan, in ordinary ink.
    fn cover(&mut self, picture: Rect) {
        // Small pictures are passed over, so that the time does not grow with marks times pictures.
        if picture.area() >= LEAST_SHARE * self.sheet.area() {
            let picture = picture.inflate(0.5, 0.5);
            self.marks.retain(|mark| !picture.contains_rect(mark.bounds));
        }
    }

    /// The width and height of the picture or its mask, whichever is greater.
    fn finest_size(&mut self, image: &Image) -> Vec2 {
        let mut sizes = vec![(image.width(), image.height())];
        if let Image::Raster(raster) = image {
            let masks = [&b"SMask"[..], b"Mask"].map(|key| raster.stream().dict().get::<Stream>(key));
            sizes.extend(masks.iter().flatten().filter_map(|mask| {
                Some((mask.dict().get::<u32>(b"Width")?, mask.dict().get::<u32>(b"Height")?))
            }));
        }
        let (width, height) =
            sizes.into_iter().fold((0, 0), |most, size| (most.0.max(size.0), most.1.max(size.1)));
        if let Err(cause) = check_size(width as usize, height as usize) {
            self.fault = Some(cause);
        }
        Vec2::new(width.into(), height.into())
    }
}

/// The interpreter passes over an object that is not there, which would make a lost scan a blank page.
fn lacks_an_object(page: &Page) -> bool {
    let mut instructions = page.typed_operations();
    while let Some(instruction) = instructions.next() {
        if matches!(instruction, TypedInstruction::XObject(drawn) if page.resources().get_x_object(drawn.0).is_none())
        {
            return true;
        }
    }
    false
}

fn is_opaque(image: &Image) -> bool {
    let masks = [&b"SMask"[..], b"Mask", b"SMaskInData"];
    matches!(image, Image::Raster(raster) if !masks.iter().any(|key| raster.stream().dict().contains_key(key)))
}

fn pixels_a_unit(transform: Affine, image: &Image, size: Vec2) -> Vec2 {
    let [a, b, c, d, ..] = transform.as_coeffs();
    let along_rows = size.x / (f64::from(image.width()) * a.hypot(b));
    let along_columns = size.y / (f64::from(image.height()) * c.hypot(d));
    if a.abs() >= b.abs() {
        Vec2::new(along_rows, along_columns)
    } else {
        Vec2::new(along_columns, along_rows)
    }
}

impl<'a> Device<'a> for Survey {
    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        let size = self.finest_size(&image);
        let bounds = footprint(&image, props.transform);
        let pixels_a_unit = pixels_a_unit(props.transform, &image, size);
        let shown = bounds.intersect(self.sheet);
        if shown.area() > 0.0 && pixels_a_unit.is_finite() {
            self.pictures.push(Picture { area: shown.area(), pixels_a_unit });
            let is_clipped = !self.visible().inflate(0.5, 0.5).contains_rect(shown);
            let is_square = orientation(&image, props.transform).is_some();
            let overhangs = bounds.area() > 1.5 * shown.area();
            self.needs_rendering |= is_clipped || overhangs || !is_square;
            if is_square && is_opaque(&image) && !self.has_shaped_clip && !self.groups.contains(&true) {
                self.cover(bounds.intersect(self.visible()));
            }
        }
    }

    fn draw_path(&mut self, path: &BezPath, props: DrawProps<'a>, mode: &DrawMode) {
        let is_white =
            matches!(&props.paint, Paint::Color(colour) if colour.to_rgba().to_rgba8()[..3] == [255; 3]);
        let is_blank_paper = is_white && self.pictures.is_empty();
        if !is_blank_paper && !matches!(mode, DrawMode::Invisible) {
            self.mark(props.transform.transform_rect_bbox(path.bounding_box()), 0);
        }
    }

    fn draw_glyph_run(&mut self, run: &GlyphRun<'_, 'a>, props: DrawProps<'a>, mode: &DrawMode) {
        // A glyph counts as lying where its origin does.
        let origins = run.glyphs().iter().map(|glyph| props.transform * glyph.transform() * Point::ZERO);
        let bounds = origins.map(|origin| Rect::from_points(origin, origin)).reduce(|a, b| a.union(b));
        if let Some(bounds) = bounds.filter(|_| !matches!(mode, DrawMode::Invisible)) {
            self.mark(bounds, run.glyphs().len());
        }
    }

    fn push_clip_path(&mut self, clip: &ClipPath) {
        let bounds = clip.path.bounding_box();
        self.has_shaped_clip |= clip.path.area().abs() < 0.999 * bounds.area();
        self.clips.push(self.visible().intersect(bounds));
    }

    fn pop_clip(&mut self) {
        self.clips.pop();
    }

    fn push_transparency_group(&mut self, opacity: f32, mask: Option<SoftMask<'a>>, blend: BlendMode) {
        let is_transparent = opacity < 1.0 || mask.is_some() || blend != BlendMode::Normal;
        self.needs_rendering |= is_transparent;
        self.groups.push(is_transparent);
    }

    fn pop_transparency_group(&mut self) {
        self.groups.pop();
    }
}
