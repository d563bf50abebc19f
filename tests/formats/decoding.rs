use std::path::{Path, PathBuf};
use std::process::Command;

use glyphwalk_image::{Document, is_image_file, load_pages};
use glyphwalk_model::Grey;

use crate::common;
use crate::desk::{Desk, by_blocks, difference};
use crate::pdf_maker::Pdf;
use crate::ways::save_in_every_way;

/// Read by the image crate, so that no decoder of ours is its own judge.
fn outside_picture(path: &Path) -> Grey {
    let picture = image::open(path).unwrap().into_luma8();
    Grey::new(picture.width() as usize, picture.height() as usize, picture.into_raw())
}

#[test]
fn a_page_saved_in_every_way_gives_one_picture() {
    let desk = Desk::new();
    let mut faults = Vec::new();
    for way in save_in_every_way(&desk) {
        match load_pages(desk.file(&way.name)).as_deref() {
            Ok([page]) => {
                let found = difference(page, &outside_picture(&desk.file(way.like)), &way.name);
                faults.extend((found > way.tolerance).then(|| format!("{} differs by {found}", way.name)));
            }
            other => faults.push(format!("{}: {:?}", way.name, other.map(<[Grey]>::len))),
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn pages_come_one_at_a_time_with_their_resolution() {
    let desk = Desk::new();
    desk.shell(
        "convert page.png -resize 1301x202! -density 204x102 -units PixelsPerInch fax.tif
         convert page.png -density 118.11 -units PixelsPerCentimeter metric.tif
         tiffcp fax.tif metric.tif both.tif
         convert page.png fax.tif both.pgm",
    );
    let both = Document::open(&desk.file("both.tif")).unwrap();
    let [fax, metric] = [0, 1].map(|index| both.page(index).unwrap());
    assert_eq!((fax.grey.height(), fax.original_size, fax.dpi), (404, (1301, 202), Some(204.0)));
    assert_eq!((metric.grey.height(), metric.original_size, metric.dpi), (403, (1301, 403), Some(300.0)));
    assert!(both.page(2).unwrap_err().to_string().ends_with("both.tif, page 3: there is no such page"));
    let heights: Vec<_> = load_pages(desk.file("both.pgm")).unwrap().iter().map(Grey::height).collect();
    assert_eq!(heights, [403, 202]);
}

fn public_files(folder: &Path) -> Vec<PathBuf> {
    let folders = folder.read_dir().unwrap().filter_map(|entry| entry.unwrap().path().read_dir().ok());
    let mut files: Vec<_> = folders.flatten().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}

#[test]
#[ignore = "needs ../shared/data"]
fn public_pictures_decode_as_imagemagick_has_them() {
    let folder = common::shared_data("formats");
    let desk = Desk::new();
    let files: Vec<_> =
        public_files(&folder).into_iter().filter(|file| !file.starts_with(folder.join("pdf"))).collect();
    assert!(files.len() >= 67);
    let mut faults = Vec::new();
    for file in files {
        assert!(is_image_file(&file), "{file:?}");
        let pages = load_pages(&file).unwrap_or_else(|error| panic!("{error}"));
        let flattened = "-auto-orient -set colorspace sRGB -background white -alpha remove -alpha off \
                         -grayscale Rec601Luma -depth 8 +adjoin outside-%d.pgm";
        desk.shell("rm -f outside-*");
        // ImageMagick 6 takes this file's plane of alpha for green, so libtiff lays it out first.
        let mut source = file.clone();
        if file.ends_with("minisblack-2c-8b-alpha.tiff") {
            source = desk.file("rgba.tif");
            desk.output(Command::new("tiff2rgba").arg(&file).arg(&source));
        }
        desk.output(Command::new("convert").arg(source).args(flattened.split_whitespace()));
        assert!(!desk.file(&format!("outside-{}.pgm", pages.len())).exists(), "{file:?} has more pages");
        for (index, page) in pages.iter().enumerate() {
            let name = format!("{} page {index}", file.display());
            let found =
                difference(page, &outside_picture(&desk.file(&format!("outside-{index}.pgm"))), &name);
            println!("{found:.3} {name}");
            faults.extend((found > 1.0).then(|| format!("{name} differs by {found}")));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
#[ignore = "needs ../shared/data"]
fn public_pdfs_decode_as_poppler_has_them() {
    let folder = common::shared_data("formats/pdf");
    let desk = Desk::new();
    let mut faults = Vec::new();
    for (name, pages, dpi) in [
        ("Eliza-19720424-DOCTOR.pdf", 7, 300),
        ("c02-22.pdf", 1, 150),
        ("cardinal.pdf", 4, 300),
        ("ccitt.pdf", 1, 300),
        ("doc00356420131108113727.pdf", 7, 400),
        ("jbig2.pdf", 1, 300),
        ("skew.pdf", 1, 300),
    ] {
        let document = Document::open(&folder.join(name)).unwrap();
        assert_eq!(document.page_count(), pages);
        for index in 0..pages {
            let page = document.page(index).unwrap();
            assert_eq!(page.dpi.unwrap().round(), dpi as f32, "{name}");
            let options = format!("-gray -singlefile -r {dpi} -f {}", index + 1);
            desk.output(
                Command::new("pdftoppm").args(options.split(' ')).arg(folder.join(name)).arg("outside"),
            );
            let (ours, theirs) = (page.grey, outside_picture(&desk.file("outside.pgm")));
            assert!(
                ours.width().abs_diff(theirs.width()) <= 1 && ours.height().abs_diff(theirs.height()) <= 1
            );
            let [ours, theirs] =
                [&ours, &theirs].map(|grey| by_blocks(grey, ours.width() - 1, ours.height() - 1));
            let found = difference(&ours, &theirs, name);
            println!("{found:.3} {name} page {index}");
            faults.extend((found > 2.5).then(|| format!("{name} page {index} differs by {found}")));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_scan_that_fills_its_page_is_the_picture_that_poppler_extracts() {
    let folder = common::shared_data("formats/pdf");
    let desk = Desk::new();
    for (name, tolerance) in
        [("ccitt.pdf", 0.0), ("jbig2.pdf", 0.0), ("cardinal.pdf", 0.0), ("c02-22.pdf", 1.0)]
    {
        desk.output(Command::new("pdfimages").args(["-l", "1"]).arg(folder.join(name)).arg("scan"));
        desk.shell("convert scan-000.p?m -grayscale Rec601Luma -depth 8 outside.pgm; rm scan-*");
        let ours = Document::open(&folder.join(name)).unwrap().page(0).unwrap().grey;
        let found = difference(&ours, &outside_picture(&desk.file("outside.pgm")), name);
        assert!(found <= tolerance, "{name} differs by {found}");
    }
}

#[test]
fn a_pdf_s_unit_sets_its_size() {
    let desk = Desk::new();
    let typed = |unit: u32| Pdf {
        page: format!("/MediaBox [0 0 {} {}] /UserUnit {unit}", 240 / unit, 120 / unit),
        contents: format!("BT /F {} Tf {} {} Td (large units) Tj ET", 20 / unit, 20 / unit, 60 / unit),
        ..Pdf::of(&Grey::filled(1, 1, 0))
    };
    desk.write("points.pdf", typed(1).bytes());
    desk.write("tens.pdf", typed(10).bytes());
    assert!(difference(&desk.picture("tens.pdf"), &desk.picture("points.pdf"), "tens.pdf") < 0.05);
    assert_eq!(Document::open(&desk.file("tens.pdf")).unwrap().page(0).unwrap().dpi, Some(300.0));
}

#[test]
fn text_beside_a_picture_or_under_a_mask_stays() {
    let desk = Desk::new();
    let white = || Pdf::of(&Grey::filled(500, 500, 255));
    let text = "BT /F 20 Tf 5 100 Td (shown) Tj ET";
    let beside = Pdf { contents: format!("{text} q 120 0 0 60 0 0 cm /Scan Do Q"), ..white() };
    let clear = Some((white().picture, vec![0; 500 * 500]));
    let (picture, contents) = (white().picture + " /SMask 5 0 R", format!("{text} {}", white().contents));
    for pdf in [beside, Pdf { picture, contents, mask: clear, ..white() }] {
        desk.write("x.pdf", pdf.bytes());
        assert!(desk.picture("x.pdf").pixels().iter().filter(|&&level| level < 128).count() > 500);
    }
}

#[test]
fn null_contents_are_a_blank_page_and_lost_ones_are_damage() {
    let desk = Desk::new();
    let whole = Pdf::of(&Grey::filled(50, 50, 0)).bytes();
    let at = whole.windows(15).position(|word| word == b"/Contents 3 0 R").unwrap() + 10;
    let with = |contents: &[u8; 5]| desk.write("x.pdf", [&whole[..at], contents, &whole[at + 5..]].concat());
    for blank in [b"null ", b"5 0 R", b"[]   "] {
        with(blank);
        assert!(desk.picture("x.pdf").pixels().iter().all(|&level| level == 255));
    }
    with(b"9 0 R");
    assert!(load_pages(desk.file("x.pdf")).unwrap_err().to_string().contains("damaged or missing"));
}

#[test]
fn a_jpeg_without_tables_takes_the_standard_ones() {
    let desk = Desk::new();
    desk.shell("convert page.png -type TrueColor x.jpg; jpegtran -copy none x.jpg > standard.jpg");
    let mut bytes = desk.read("standard.jpg");
    while let Some(at) = bytes.windows(2).position(|pair| pair == [0xff, 0xc4]) {
        bytes.drain(at..at + 2 + usize::from(u16::from_be_bytes([bytes[at + 2], bytes[at + 3]])));
    }
    assert!(bytes.len() < desk.read("standard.jpg").len() - 400);
    desk.write("frame.jpg", bytes);
    assert!(desk.picture("frame.jpg") == desk.picture("standard.jpg"));
}

#[test]
fn a_long_file_that_is_cut_once_open_is_still_whole() {
    let desk = Desk::new();
    let page = [&b"P5 2000 2000 255\n"[..], &[7; 4_000_000]].concat();
    desk.write("long.pnm", page.repeat(4));
    let document = Document::open(&desk.file("long.pnm")).unwrap();
    std::fs::File::options().write(true).open(desk.file("long.pnm")).unwrap().set_len(10).unwrap();
    assert!(document.page(3).unwrap().grey == Grey::filled(2000, 2000, 7));
}
