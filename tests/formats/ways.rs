//! One page, saved in every way that is supported.

use crate::desk::Desk;
use crate::pdf_maker::{Pdf, bits, size};

pub struct Way {
    pub name: String,
    /// The file that it should look like.
    pub like: &'static str,
    /// The mean difference allowed, in grey levels.
    pub tolerance: f64,
}

const EXACT: f64 = 0.0;
const ROUNDED: f64 = 0.3;
const LOSSY: f64 = 1.5;
const RESAMPLED: f64 = 4.0;

/// Each command writes `$OUT`.
const FROM_BILEVEL: &[(&str, f64, &str)] = &[
    ("g3-1d.tif", EXACT, "tiffcp -c g3:1d bilevel.tif $OUT"),
    ("g3-2d.tif", EXACT, "tiffcp -c g3:2d bilevel.tif $OUT"),
    ("g3-2d-fill-lsb.tif", EXACT, "tiffcp -c g3:2d:fill -f lsb2msb -r 50 bilevel.tif $OUT"),
    ("g3-1d-fill.tif", EXACT, "tiffcp -c g3:1d:fill -r 7 bilevel.tif $OUT"),
    ("g4.tif", EXACT, "tiffcp -c g4 -r 9999 bilevel.tif $OUT"),
    ("g4-lsb.tif", EXACT, "tiffcp -c g4 -f lsb2msb -B bilevel.tif $OUT"),
    ("g4-tiles.tif", EXACT, "tiffcp -c g4 -t -w 256 -l 128 bilevel.tif $OUT"),
    (
        "g4-white-is-0.tif",
        EXACT,
        "convert bilevel.tif -negate x.tif; tiffcp -c g4 x.tif $OUT; tiffset -s 262 0 $OUT",
    ),
    ("raw-lsb.tif", EXACT, "tiffcp -c none -f lsb2msb bilevel.tif $OUT"),
    ("packbits.tif", EXACT, "tiffcp -c packbits bilevel.tif $OUT"),
    ("fax.tif", RESAMPLED, "convert bilevel.tif -sample 1301x202! -density 403x202 -compress Fax $OUT"),
    ("1-bit.png", EXACT, "convert bilevel.tif -define png:bit-depth=1 $OUT"),
    ("1-bit.bmp", EXACT, "convert bilevel.tif -type Bilevel BMP3:$OUT"),
    ("raw.pbm", EXACT, "convert bilevel.tif $OUT"),
    ("plain.pbm", EXACT, "convert bilevel.tif -compress none $OUT"),
    ("ccitt.pdf", EXACT, "tiffcp -c g4 -r 9999 bilevel.tif x.tif; tiff2pdf -o $OUT x.tif"),
];

const FROM_GREY: &[(&str, f64, &str)] = &[
    ("lzw.tif", EXACT, "tiffcp -c lzw grey.tif $OUT"),
    ("lzw-predictor.tif", EXACT, "tiffcp -c lzw:2 rgb.tif $OUT"),
    ("deflate-16.tif", EXACT, "convert grey.tif -depth 16 x.tif; tiffcp -c zip:2 x.tif $OUT"),
    ("deflate-16-big-endian.tif", EXACT, "convert rgb.tif -depth 16 x.tif; tiffcp -B -c zip:2 x.tif $OUT"),
    ("12-bit.tif", ROUNDED, "convert grey.tif -depth 12 $OUT"),
    ("4-bit.tif", LOSSY, "convert grey.tif -depth 4 $OUT"),
    ("bigtiff-tiles.tif", EXACT, "tiffcp -8 -c lzw -t -w 128 -l 64 grey.tif $OUT"),
    ("planar.tif", EXACT, "tiffcp -p separate -c zip -r 16 rgb.tif $OUT"),
    ("palette.tif", ROUNDED, "convert rgb.tif -type Palette $OUT"),
    ("cmyk.tif", ROUNDED, "convert rgb.tif -colorspace CMYK $OUT"),
    ("alpha.tif", ROUNDED, "convert ink.png -type TrueColorAlpha $OUT"),
    ("jpeg-grey.tif", LOSSY, "tiffcp -c jpeg:90 -r 64 grey.tif $OUT"),
    ("jpeg-ycbcr.tif", LOSSY, "tiffcp -c jpeg:90 -r 64 rgb.tif $OUT"),
    ("jpeg-rgb-tiles.tif", LOSSY, "tiffcp -c jpeg:r:90 -t rgb.tif $OUT"),
    ("oblong.tif", RESAMPLED, "convert grey.tif -resize 1301x202! -density 403x202 $OUT"),
    ("oblong-turned.tif", RESAMPLED, "convert oblong.tif -rotate 270 -density 202x403 -orient RightTop $OUT"),
    ("orientation-2.tif", EXACT, "convert grey.tif -flop $OUT; tiffset -s 274 2 $OUT"),
    ("orientation-3.tif", EXACT, "convert grey.tif -rotate 180 $OUT; tiffset -s 274 3 $OUT"),
    ("orientation-4.tif", EXACT, "convert grey.tif -flip $OUT; tiffset -s 274 4 $OUT"),
    ("orientation-5.tif", EXACT, "convert grey.tif -transpose $OUT; tiffset -s 274 5 $OUT"),
    ("orientation-6.tif", EXACT, "convert grey.tif -rotate 270 $OUT; tiffset -s 274 6 $OUT"),
    ("orientation-7.tif", EXACT, "convert grey.tif -transverse +repage $OUT; tiffset -s 274 7 $OUT"),
    ("orientation-8.tif", EXACT, "convert grey.tif -rotate 90 $OUT; tiffset -s 274 8 $OUT"),
    (
        "thumbnail.tif",
        EXACT,
        "convert grey.tif -resize 5% x.tif; tiffset -s 254 1 x.tif; tiffcp x.tif grey.tif $OUT",
    ),
    ("rgba.png", ROUNDED, "convert ink.png PNG32:$OUT"),
    ("grey-alpha.png", ROUNDED, "convert ink.png -define png:color-type=4 $OUT"),
    ("rgba-16.png", ROUNDED, "convert ink.png PNG64:$OUT"),
    ("colour-key.png", EXACT, "convert rgb.tif -fill blue -opaque white -transparent blue PNG24:$OUT"),
    ("palette.png", EXACT, "convert rgb.tif PNG8:$OUT"),
    ("grey-16.png", EXACT, "convert grey.tif -define png:bit-depth=16 $OUT"),
    ("interlaced.png", EXACT, "convert rgb.tif -interlace PNG PNG24:$OUT"),
    ("png-named.jpg", EXACT, "cp page.png $OUT"),
    ("grey.jpg", LOSSY, "convert grey.tif $OUT"),
    ("444.jpg", LOSSY, "convert rgb.tif -type TrueColor -sampling-factor 1x1 $OUT"),
    ("422.jpg", LOSSY, "convert rgb.tif -type TrueColor -sampling-factor 2x1 $OUT"),
    ("440.jpg", LOSSY, "convert rgb.tif -type TrueColor -sampling-factor 1x2 $OUT"),
    ("420.jpg", LOSSY, "convert rgb.tif -type TrueColor -sampling-factor 2x2 $OUT"),
    ("411.jpg", LOSSY, "convert rgb.tif -type TrueColor -sampling-factor 4x1 $OUT"),
    ("410.jpg", LOSSY, "convert rgb.tif -type TrueColor -sampling-factor 4x2 $OUT"),
    ("grey-2x2.jpg", LOSSY, "convert grey.tif -sampling-factor 2x2 $OUT"),
    ("progressive.jpg", LOSSY, "convert grey.tif -interlace JPEG $OUT"),
    (
        "progressive-420.jpg",
        LOSSY,
        "convert rgb.tif -type TrueColor -sampling-factor 2x2 -interlace JPEG $OUT",
    ),
    (
        "progressive-422.jpg",
        LOSSY,
        "convert rgb.tif -type TrueColor -sampling-factor 2x1 -interlace JPEG $OUT",
    ),
    (
        "progressive-440.jpg",
        LOSSY,
        "convert rgb.tif -type TrueColor -sampling-factor 1x2 -interlace JPEG $OUT",
    ),
    (
        "progressive-411.jpg",
        LOSSY,
        "convert rgb.tif -type TrueColor -sampling-factor 4x1 -interlace JPEG $OUT",
    ),
    ("restarts.jpg", LOSSY, "convert rgb.tif ppm:- | cjpeg -restart 3B > $OUT"),
    ("rgb.jpg", LOSSY, "convert rgb.tif ppm:- | cjpeg -rgb > $OUT"),
    ("split-420.jpg", LOSSY, "convert rgb.tif ppm:- | cjpeg -restart 2 -scans <(echo '0;1;2;') > $OUT"),
    ("split-440.jpg", LOSSY, "convert rgb.tif ppm:- | cjpeg -sample 1x2 -scans <(echo '0;1,2;') > $OUT"),
    ("cmyk.jpg", LOSSY, "convert rgb.tif -colorspace CMYK $OUT"),
    ("progressive-cmyk.jpg", LOSSY, "convert rgb.tif -colorspace CMYK -interlace JPEG $OUT"),
    ("trailing-bytes.jpg", LOSSY, "cat 420.jpg page.png > $OUT"),
    (
        "exif-6.jpg",
        LOSSY,
        r"convert grey.tif -rotate 270 x.jpg
          printf '\xff\xd8\xff\xe1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\1\1\x12\0\3\0\0\0\1\0\6\0\0\0\0\0\0' > $OUT
          tail -c +3 x.jpg >> $OUT",
    ),
    ("rgb.bmp", EXACT, "convert rgb.tif -type TrueColor $OUT"),
    ("rle.bmp", ROUNDED, "convert rgb.tif -type Palette -compress RLE BMP3:$OUT"),
    ("raw.pgm", EXACT, "convert grey.tif $OUT"),
    ("plain.pgm", EXACT, "convert grey.tif -compress none $OUT"),
    ("16-bit.ppm", EXACT, "convert rgb.tif -depth 16 $OUT"),
    ("flate.pdf", EXACT, "tiff2pdf -z -o $OUT grey.tif"),
    ("dct.pdf", LOSSY, "tiff2pdf -j -q 90 -o $OUT rgb.tif"),
    ("tiles.pdf", EXACT, "tiffcp -t -w 512 -l 256 grey.tif x.tif; tiff2pdf -z -o $OUT x.tif"),
];

pub fn save_in_every_way(desk: &Desk) -> Vec<Way> {
    desk.shell(
        "convert page.png -density 300 -units PixelsPerInch -compress none grey.tif
         convert grey.tif -type TrueColor rgb.tif
         convert grey.tif -threshold 50% -depth 1 -define quantum:polarity=min-is-black bilevel.tif
         convert bilevel.tif -depth 8 -define png:bit-depth=8 bilevel.png
         convert page.png -negate -background black -alpha shape ink.png",
    );
    let mut ways = Vec::new();
    for (like, commands) in [("bilevel.png", FROM_BILEVEL), ("page.png", FROM_GREY)] {
        for &(name, tolerance, command) in commands {
            desk.shell(&format!("OUT={name}; {command}"));
            ways.push(Way { name: name.into(), like, tolerance });
        }
    }
    for (name, like, tolerance, pdf) in pdfs(desk) {
        desk.write(&name, pdf.bytes());
        ways.push(Way { name, like, tolerance });
    }
    ways
}

fn pdfs(desk: &Desk) -> Vec<(String, &'static str, f64, Pdf)> {
    let (grey, bilevel) = (desk.picture("page.png"), desk.picture("bilevel.png"));
    let mut pdfs = Vec::new();
    for turn in [90, 180, 270] {
        desk.shell(&format!("convert page.png -rotate -{turn} x.png"));
        let mut pdf = Pdf::of(&desk.picture("x.png"));
        pdf.page += &format!(" /Rotate {turn}");
        pdfs.push((format!("rotate-{turn}.pdf"), "page.png", EXACT, pdf));
    }

    let stencil = format!("{} /ImageMask true", size(&bilevel));
    let stencilled = Pdf { picture: stencil.clone(), samples: bits(&bilevel), ..Pdf::of(&bilevel) };
    pdfs.push(("stencil.pdf".into(), "bilevel.png", EXACT, stencilled));

    let black = |mask_key: &str, mask| Pdf {
        picture: format!("/Width 2 /Height 2 /ColorSpace /DeviceGray /BitsPerComponent 8 /{mask_key} 5 0 R"),
        samples: vec![0; 4],
        mask: Some(mask),
        ..Pdf::of(&grey)
    };
    pdfs.push(("mask.pdf".into(), "bilevel.png", EXACT, black("Mask", (stencil, bits(&bilevel)))));
    let soft = (Pdf::of(&grey).picture + " /Decode [1 0]", grey.pixels().to_vec());
    pdfs.push(("soft-mask.pdf".into(), "page.png", EXACT, black("SMask", soft)));

    for (name, tolerance, more) in [
        ("hidden-text.pdf", EXACT, "BT 3 Tr /F 12 Tf 20 50 Td (an earlier reading) Tj ET"),
        ("rendered.pdf", ROUNDED, "1 g 0 0 2 2 re f"),
    ] {
        let mut pdf = Pdf::of(&grey);
        pdf.contents += more;
        pdfs.push((name.into(), "page.png", tolerance, pdf));
    }
    let mut covered = Pdf::of(&grey);
    let earlier_reading = "BT /F 4 Tf 20 50 Td (an earlier reading) Tj ET 9 9 40 1 re f\n".repeat(20);
    covered.contents.insert_str(0, &earlier_reading);
    pdfs.push(("covered-text.pdf".into(), "page.png", EXACT, covered));
    pdfs
}
