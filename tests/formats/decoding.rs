use std::path::{Path, PathBuf};
use std::process::Command;

use glyphwalk_image::{Document, is_image_file, load_pages};
use glyphwalk_model::Grey;

use crate::common;
use crate::desk::{Desk, by_blocks, difference};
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
