//! Bad files get a clear error.

use glyphwalk_image::{Document, MAX_PAGES, load_pages};

use crate::desk::Desk;
use crate::pdf_maker::Pdf;

fn error_of(desk: &Desk, name: &str, bytes: &[u8]) -> String {
    desk.write(name, bytes);
    let error = load_pages(desk.file(name)).err().unwrap_or_else(|| panic!("{name} decoded")).to_string();
    assert!(error.contains(name), "{error}");
    error
}

/// A little-endian TIFF: `data` from byte 8, then the same tags for each page.
fn tiff(data: &[u8], tags: &[(u16, u32)], pages: usize) -> Vec<u8> {
    let mut file = [b"II*\0", &(8 + data.len() as u32).to_le_bytes(), data].concat();
    for page in 1..=pages {
        file.extend((tags.len() as u16).to_le_bytes());
        for (tag, value) in tags {
            file.extend([&tag.to_le_bytes()[..], b"\x04\0\x01\0\0\0", &value.to_le_bytes()].concat());
        }
        file.extend(if page == pages { 0 } else { file.len() as u32 + 4 }.to_le_bytes());
    }
    file
}

#[test]
fn a_file_cut_short_is_never_read_as_whole() {
    let desk = Desk::new();
    desk.shell(
        "for name in a.jpg a.bmp a.pgm a.tif; do convert page.png $name; done
         convert page.png -interlace JPEG progressive.jpg
         convert page.png -type TrueColor -sampling-factor 2x2 colour.jpg
         tiff2pdf -j -o a.pdf a.tif",
    );
    for name in ["page.png", "a.jpg", "progressive.jpg", "colour.jpg", "a.bmp", "a.pgm", "a.tif", "a.pdf"] {
        let whole = desk.read(name);
        for share in [5, 30, 50, 80, 90] {
            let error = error_of(&desk, &format!("{share}-{name}"), &whole[..whole.len() * share / 100]);
            assert!(error.contains("cut short"), "{error}");
        }
    }
}

#[test]
fn a_pdf_is_whole_only_with_the_end_of_its_last_revision() {
    let desk = Desk::new();
    let whole = Pdf { pages: 3, ..Pdf::of(&glyphwalk::Grey::new(8, 8, vec![255; 64])) }.bytes();
    let second_page = whole.windows(7).position(|window| window == b"7 0 obj").unwrap();
    let update = [&whole[..], b"9 0 obj\n<< /Type /Page"].concat();
    for (name, cut) in [("pages.pdf", &whole[..second_page]), ("update.pdf", &update)] {
        assert!(error_of(&desk, name, cut).contains("cut short"));
    }
    // Mail and web servers leave such tails.
    desk.write("padded.pdf", [&whole[..], &[0; 3000], b"<object></object>"].concat());
    assert_eq!(load_pages(desk.file("padded.pdf")).unwrap().len(), 3);
}

#[test]
fn strips_that_hold_too_little_are_refused() {
    let desk = Desk::new();
    for compression in [1, 2, 3, 4, 5, 7, 8, 32773] {
        let bits = if compression == 7 { 8 } else { 1 };
        let tags = [(256, 64), (257, 640), (258, bits), (259, compression), (273, 8), (279, 4)];
        let error = error_of(&desk, &format!("{compression}.tif"), &tiff(&[0xff; 4], &tags, 1));
        assert!(error.contains("cut short"), "{error}");
    }
}

#[test]
fn modified_huffman_rows_start_on_bytes() {
    // Four white pixels and four black, twice.
    let tags = [(256, 8), (257, 2), (259, 2), (273, 8), (279, 2)];
    let document = Document::from_reader("fax", &tiff(&[0b1011_0110; 2], &tags, 1)[..]).unwrap();
    assert_eq!(document.page(0).unwrap().grey.pixels(), [255, 255, 255, 255, 0, 0, 0, 0].repeat(2));
}

#[test]
fn a_jpeg_whose_chroma_comes_first_is_refused_and_not_garbled() {
    let desk = Desk::new();
    desk.shell("convert page.png ppm:- | cjpeg -scans <(echo '1;2;0;') > x.jpg");
    assert!(error_of(&desk, "late-luma.jpg", &desk.read("x.jpg")).contains("rare way"));
}

#[test]
fn group_4_may_leave_out_blank_rows_before_its_end_mark() {
    let tags = [(256, 8), (257, 5), (259, 4), (273, 8), (279, 4)];
    let document = Document::from_reader("fax", &tiff(&[0xc0, 0x04, 0x00, 0x40], &tags, 1)[..]).unwrap();
    assert_eq!(document.page(0).unwrap().grey.pixels(), [255; 40]);
}

#[test]
fn a_tiff_that_breaks_off_keeps_its_whole_pages() {
    let file = tiff(&[0x0f], &[(256, 8), (257, 1), (273, 8)], 3);
    let document = Document::from_reader("fax", &file[..file.len() - 10]).unwrap();
    assert_eq!(document.page(1).unwrap().grey.pixels(), [0, 0, 0, 0, 255, 255, 255, 255]);
    assert_eq!(document.page(2).unwrap_err().to_string(), "fax, page 3: the TIFF is cut short");
}

#[test]
fn a_tiff_whose_pages_loop_ends() {
    let mut file = tiff(&[0], &[(256, 8), (257, 1), (273, 8)], 2);
    *file.last_chunk_mut().unwrap() = 9_u32.to_le_bytes();
    assert_eq!(Document::from_reader("loop", &file[..]).unwrap().page_count(), 2);
}

#[test]
fn old_style_jpeg_is_read_if_it_has_its_headers() {
    let desk = Desk::new();
    desk.shell("convert page.png page.jpg");
    let tags = [(256, 1301), (257, 403), (259, 6), (513, 8)];
    desk.write("old.tif", tiff(&desk.read("page.jpg"), &tags, 1));
    assert_eq!(desk.picture("old.tif"), desk.picture("page.jpg"));
    assert!(error_of(&desk, "bare.tif", &tiff(&[0; 9], &tags, 1)).contains("old-style JPEG"));
}

#[test]
fn sizes_past_the_limits_are_refused_from_the_header() {
    let desk = Desk::new();
    desk.shell("convert page.png a.jpg; convert page.png a.bmp");
    let mut png = desk.read("page.png");
    png[16..24].copy_from_slice([50_000_u32.to_be_bytes(); 2].as_flattened());
    let mut checksum = flate2::Crc::new();
    checksum.update(&png[12..29]);
    png[29..33].copy_from_slice(&checksum.sum().to_be_bytes());
    let mut jpeg = desk.read("a.jpg");
    let frame = jpeg.windows(2).position(|marker| marker == b"\xff\xc0").unwrap();
    jpeg[frame + 5..frame + 9].fill(0xf0);
    let mut bmp = desk.read("a.bmp");
    bmp[18..26].copy_from_slice([50_000_u32.to_le_bytes(); 2].as_flattened());
    let pdf = || Pdf::of(&desk.picture("page.png"));
    let picture = "/Width 50000 /Height 50000 /ImageMask true";
    let masked =
        Pdf { picture: pdf().picture + " /Mask 5 0 R", mask: Some((picture.into(), vec![0])), ..pdf() };
    for (name, bytes) in [
        ("huge.png", png),
        ("huge.jpg", jpeg),
        ("huge.bmp", bmp),
        ("huge.pgm", b"P5 99999999999999999999999 50000 255\n".to_vec()),
        ("huge.tif", tiff(&[0], &[(256, 50_000), (257, 50_000), (273, 8)], 1)),
        ("huge-tile.tif", tiff(&[0], &[(256, 8), (257, 8), (322, 1 << 30), (323, 1 << 30), (324, 8)], 1)),
        ("huge-picture.pdf", Pdf { picture: picture.into(), ..pdf() }.bytes()),
        ("huge-mask.pdf", masked.bytes()),
        ("huge-page.pdf", Pdf { page: "/MediaBox [0 0 14000 14000]".into(), ..pdf() }.bytes()),
    ] {
        let error = error_of(&desk, name, &bytes);
        assert!(error.contains("too large") && error.contains("200 million"), "{error}");
    }
    let long = tiff(&[0], &[(256, 8), (257, 1), (273, 8)], MAX_PAGES + 1);
    assert!(error_of(&desk, "long.tif", &long).contains("limit of 100000"));
}

#[test]
fn bad_pdfs_say_what_is_wrong() {
    let desk = Desk::new();
    let pdf = || Pdf::of(&desk.picture("page.png"));
    let key = "5a".repeat(32);
    let locked =
        format!("/ID [<01> <01>] /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <{key}> /U <{key}> >>");
    let spoiled = |filter: &str| Pdf { picture: format!("{} /Filter /{filter}", pdf().picture), ..pdf() };
    let bad_mask = Some((spoiled("JBIG2Decode").picture, vec![7; 99]));
    for (name, pdf, cause) in [
        ("locked.pdf", Pdf { trailer: locked, ..pdf() }, "encrypted and needs a password"),
        ("lost.pdf", Pdf { contents: "/Lost Do".into(), ..pdf() }, "missing"),
        ("jpx.pdf", spoiled("JPXDecode"), "damaged"),
        ("dct.pdf", spoiled("DCTDecode"), "damaged"),
        ("mask.pdf", Pdf { picture: pdf().picture + " /SMask 5 0 R", mask: bad_mask, ..pdf() }, "damaged"),
    ] {
        let error = error_of(&desk, name, &pdf.bytes());
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn other_files_are_named_for_what_they_are() {
    let desk = Desk::new();
    for (bytes, cause) in [
        (&b""[..], "the file is empty"),
        (b"GIF89a", "it is a GIF"),
        (b"BMW owners' club, minutes", "not a picture"),
        (b"P1 is the first port", "not a picture"),
    ] {
        assert!(error_of(&desk, "other.png", bytes).contains(cause), "{cause}");
    }
}
