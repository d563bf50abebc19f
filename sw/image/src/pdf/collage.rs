//! A page that is nothing but pictures, put together in grey. A scan that fills it is not even copied.

use glyphwalk_model::Grey;
use hayro::hayro_interpret::font::GlyphRun;
use hayro::hayro_interpret::{
    BlendMode, ClipPath, Device, DrawMode, DrawProps, Image, ImageData, ImageDrawProps, LumaData, Paint,
    RasterImage, SoftMask,
};
use hayro::hayro_syntax::Filter;
use hayro::hayro_syntax::object::{Array, Name, Stream};
use hayro::kurbo::{Affine, BezPath, Rect};

use super::DAMAGED_PICTURE;
use crate::jpeg::Jpeg;
use crate::limits::check_size;
use crate::samples::{Colour, Layout, luma};
use crate::transform::{Orientation, mix, resize};
use crate::{Cause, zeroed};

pub struct Collage {
    width: usize,
    height: usize,
    sheet: Option<Grey>,
    fault: Option<Cause>,
}

/// A picture, and how much of it shows at each pixel. The two may differ in size.
type Layer = (Grey, Option<Grey>);

pub fn footprint(image: &Image, transform: Affine) -> Rect {
    transform.transform_rect_bbox(Rect::new(0.0, 0.0, image.width().into(), image.height().into()))
}

/// How the picture is turned, if it lies square on the page to within half of its pixel.
pub fn orientation(image: &Image, transform: Affine) -> Option<Orientation> {
    let [a, b, c, d, ..] = transform.as_coeffs();
    let side = f64::from(image.width().max(image.height()));
    let negligible = |slant: f64, step: f64| slant.abs() * side < step.abs() / 2.0;
    if negligible(b, d) && negligible(c, a) {
        Some(Orientation { transpose: false, mirror_x: a < 0.0, mirror_y: d < 0.0 })
    } else if negligible(a, c) && negligible(d, b) {
        Some(Orientation { transpose: true, mirror_x: c < 0.0, mirror_y: b < 0.0 })
    } else {
        None
    }
}

impl Collage {
    pub fn new(width: usize, height: usize) -> Self {
        Self { width, height, sheet: None, fault: None }
    }

    pub fn finish(mut self) -> Result<Grey, Cause> {
        self.fault.take().map_or_else(|| Ok(self.take_sheet()), Err)
    }

    fn take_sheet(&mut self) -> Grey {
        self.sheet.take().unwrap_or_else(|| {
            let mut paper = zeroed(self.width * self.height);
            paper.fill(255);
            Grey::new(self.width, self.height, paper)
        })
    }

    fn paste(&mut self, image: &Image, transform: Affine) -> Result<(), Cause> {
        let bounds = footprint(image, transform);
        let [width, height] = [bounds.width(), bounds.height()].map(|side| side.round().max(1.0) as usize);
        let [left, top] = [bounds.x0, bounds.y0].map(|edge| f64::from(edge.round() as i32) as isize);
        let shown = |start: isize, length: usize, limit: usize| {
            start.max(0)..start.saturating_add_unsigned(length).min(limit as isize)
        };
        let (columns, rows) = (shown(left, width, self.width), shown(top, height, self.height));
        let Some(orientation) =
            orientation(image, transform).filter(|_| !columns.is_empty() && !rows.is_empty())
        else {
            return Ok(());
        };
        check_size(width, height)?;
        let fit = |grey| resize(orientation.apply(grey), width, height);
        let (grey, alpha) = decode(image)?;
        let (grey, alpha) = (fit(grey), alpha.map(fit));
        if alpha.is_none() && (left, top, width, height) == (0, 0, self.width, self.height) {
            self.sheet = Some(grey);
            return Ok(());
        }

        let mut sheet = self.take_sheet();
        let own_columns = (columns.start - left) as usize..(columns.end - left) as usize;
        for y in rows {
            let under = &mut sheet.row_mut(y as usize)[columns.start as usize..columns.end as usize];
            let over = &grey.row((y - top) as usize)[own_columns.clone()];
            let Some(alpha) = &alpha else {
                under.copy_from_slice(over);
                continue;
            };
            let shares = &alpha.row((y - top) as usize)[own_columns.clone()];
            for ((under, &over), &share) in under.iter_mut().zip(over).zip(shares) {
                *under = mix(*under, over, share);
            }
        }
        self.sheet = Some(sheet);
        Ok(())
    }
}

fn decode(image: &Image) -> Result<Layer, Cause> {
    let mut layer = None;
    match image {
        Image::Raster(raster) if is_plain_jpeg(raster.stream()) => {
            let bytes = raster.stream().raw_data();
            // The PDF's decoder knows the ways in which writers spoil a JPEG's header.
            layer = match Jpeg::open(&bytes) {
                Ok(jpeg) if jpeg.channels < 4 && jpeg.height == image.height() as usize => {
                    Some((jpeg.into_grey()?, None))
                }
                _ => decode_raster(raster),
            };
        }
        Image::Raster(raster) => layer = decode_raster(raster),
        Image::Stencil(stencil) => stencil.with_stencil(
            |mask, paint| {
                let [red, green, blue, _] = match paint {
                    Paint::Color(colour) => colour.to_rgba().to_rgba8(),
                    Paint::Pattern(_) => [0; 4],
                };
                layer = Some((Grey::filled(1, 1, luma(red, green, blue)), Some(to_grey(mask))));
            },
            None,
        ),
    }
    layer.ok_or_else(|| DAMAGED_PICTURE.into())
}

fn decode_raster(raster: &RasterImage) -> Option<Layer> {
    let mut layer = None;
    raster.with_rgba(
        |colours, alpha| {
            let grey = match colours {
                ImageData::Luma(levels) => to_grey(levels),
                ImageData::Rgb(rgb) => {
                    Layout::opaque(Colour::Rgb, 8).picture(&rgb.data, rgb.width as usize, rgb.height as usize)
                }
            };
            layer = Some((grey, alpha.map(to_grey)));
        },
        None,
    );
    // A mask that could not be decoded is dropped in silence, and in a layered scan it is the text.
    let has_mask =
        [&b"SMask"[..], b"Mask"].iter().any(|key| raster.stream().dict().get::<Stream>(key).is_some());
    layer.filter(|(grey, alpha)| grey.height() > 0 && (alpha.is_some() || !has_mask))
}

fn to_grey(levels: LumaData) -> Grey {
    Grey::new(levels.width as usize, levels.height as usize, levels.data)
}

/// Whether the JPEG's own luma is the picture, with nothing in the PDF to change its meaning.
fn is_plain_jpeg(stream: &Stream) -> bool {
    let entries = stream.dict();
    let space =
        entries.get::<Name>(b"ColorSpace").or_else(|| entries.get::<Array>(b"ColorSpace")?.iter().next());
    let plain_spaces = ["DeviceGray", "DeviceRGB", "CalGray", "CalRGB", "ICCBased"];
    stream.filters()[..] == [Filter::DctDecode]
        && space.is_some_and(|space| plain_spaces.contains(&space.as_str()))
        && ![&b"SMask"[..], b"Mask", b"Decode", b"DecodeParms"].iter().any(|key| entries.contains_key(key))
}

/// The survey has found that nothing but the pictures shows.
impl<'a> Device<'a> for Collage {
    fn draw_image(&mut self, image: Image<'a, '_>, props: ImageDrawProps<'a>) {
        if self.fault.is_none() {
            self.fault = self.paste(&image, props.transform).err();
        }
    }

    fn draw_path(&mut self, _: &BezPath, _: DrawProps<'a>, _: &DrawMode) {}
    fn draw_glyph_run(&mut self, _: &GlyphRun<'_, 'a>, _: DrawProps<'a>, _: &DrawMode) {}
    fn push_clip_path(&mut self, _: &ClipPath) {}
    fn pop_clip(&mut self) {}
    fn push_transparency_group(&mut self, _: f32, _: Option<SoftMask<'a>>, _: BlendMode) {}
    fn pop_transparency_group(&mut self) {}
}
