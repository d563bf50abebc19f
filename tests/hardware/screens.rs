//! Screens drawn here from the console's own font files, for models that `train --cell` makes.

use std::collections::HashMap;
use std::io::Read;
use std::sync::LazyLock;

use glyphwalk::{Font, FrameSize, Grey, Model, Silent, TrainOptions, TrainingData, train};
use glyphwalk_image::png_of;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::bench::Bench;

pub const PSF: &str = "/usr/share/consolefonts/Uni2-Terminus16.psf.gz";
/// The same face.
const PCF: &str = "/usr/share/fonts/X11/misc/ter-u16n_unicode.pcf.gz";

pub static TERMINUS: LazyLock<Model> = LazyLock::new(|| {
    let mut options = TrainOptions::default();
    options.cell = Some(FrameSize::new(8, 16));
    train(TrainingData::Fonts(&[Font::load(PCF).unwrap()]), &options, &Silent).unwrap()
});

const LINES: [&str; 6] = [
    "┌──────┬──────────────────────────────────┐",
    "│ Boot │ !\"#$%&'()*+,-./0123456789:;<=>?@ │",
    "│ disk │ ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]^_` │",
    "",
    "│ Il1O │ abcdefghijklmnopqrstuvwxyz{|}~   │",
    "└──────┴──────────────────────────────────┘",
];
/// The paper and the ink of each line: plain, dim, on blue, plain, highlighted, and red on blue.
const COLOURS: [(u8, u8); 6] = [(0, 200), (0, 90), (27, 229), (27, 200), (229, 0), (27, 100)];

/// The rows of each character of a PSF font of version 1 with 512 glyphs of 8x16.
fn glyphs() -> HashMap<char, [u8; 16]> {
    let mut file = Vec::new();
    flate2::read::GzDecoder::new(std::fs::File::open(PSF).unwrap()).read_to_end(&mut file).unwrap();
    let (pictures, table) = file[4..].split_at(512 * 16);
    let codes = Vec::from_iter(table.as_chunks().0.iter().map(|&code| u16::from_le_bytes(code)));
    let lists = codes.split(|&code| code == 0xffff).zip(pictures.as_chunks().0);
    lists
        .flat_map(|(codes, &rows)| {
            codes.iter().map(move |&code| (char::from_u32(code.into()).unwrap(), rows))
        })
        .collect()
}

/// Cells of 8x16 from (4, 2) on. The margins have the colours of the nearest line.
fn draw(lines: &[Vec<[u8; 16]>]) -> Grey {
    let columns = lines.iter().map(Vec::len).max().unwrap();
    Grey::from_fn(8 * columns + 8, 16 * lines.len() + 4, |x, y| {
        let (x, y) = (x.wrapping_sub(4), y.wrapping_sub(2));
        let (paper, ink) = COLOURS[((y as isize / 16) as usize).min(lines.len() - 1)];
        let rows = lines.get(y / 16).and_then(|line| line.get(x / 8));
        if rows.is_some_and(|rows| rows[y % 16] << (x % 8) >= 0x80) { ink } else { paper }
    })
}

fn draw_text(lines: &[&str]) -> Grey {
    let glyphs = glyphs();
    draw(&Vec::from_iter(lines.iter().map(|line| line.chars().map(|symbol| glyphs[&symbol]).collect())))
}

/// With `screen.png`, which holds `LINES`.
pub fn bench_with_screen() -> Bench {
    let bench = Bench::new(&TERMINUS);
    std::fs::write(bench.file("screen.png"), png_of(&draw_text(&LINES))).unwrap();
    bench
}

fn read(picture: &Grey, options: &str) -> String {
    let bench = Bench::new(&TERMINUS);
    std::fs::write(bench.file("other.png"), png_of(picture)).unwrap();
    bench.run(&format!("read other.png -m m.gwm {options}"))
}

#[test]
fn a_screen_in_colours_is_read_alike_by_software_and_by_the_core() {
    let bench = bench_with_screen();
    let line = "read screen.png --cell 8x16+4+2 -m m.gwm --mark-rejects";
    assert_eq!(bench.run(line), LINES.join("\n") + "\n");
    let in_core = bench.run(&format!("{line} --format json --engine verilator --pixels-per-beat 2"));
    assert_eq!(in_core, bench.run(&format!("{line} --format json")));
}

#[test]
fn a_pixel_of_misalignment_noise_and_blur_cost_little() {
    let (clean, mut random) = (draw_text(&LINES), StdRng::seed_from_u64(1));
    let (width, height) = (clean.width(), clean.height());
    let noisy = Grey::from_fn(width, height, |x, y| {
        clean.at(x, y).saturating_add_signed(random.random_range(-12..=12))
    });
    let blurred = Grey::from_fn(width, height, |x, y| clean.sample(x as f32 + 0.25, y as f32 + 0.15) as u8);
    let shifts = glyphwalk::SHIFTS.map(|(dx, dy)| (&clean, 4 + dx, 2 + dy));
    for (picture, x, y) in shifts.into_iter().chain([(&noisy, 4, 2), (&blurred, 4, 2)]) {
        let text = read(picture, &format!("--cell 8x16+{x}+{y}"));
        let letters = |line: &str| {
            Vec::from_iter(format!("{line:43}").chars().map(|own| if own < '─' { own } else { ' ' }))
        };
        let pairs = text
            .lines()
            .map(letters)
            .zip(LINES.map(letters))
            .flat_map(|(found, due)| found.into_iter().zip(due));
        assert!(
            text.lines().count() == LINES.len() && pairs.filter(|(found, due)| found != due).count() <= 1,
            "{text}"
        );
    }
}

#[test]
fn foreign_shapes_are_rejects_and_cursors_are_empty() {
    assert_eq!(
        read(&draw_text(&["ЖЩДЯЮλΩΣ£¥§é©→"]), "--cell 8x16+4+2 --mark-rejects=?"),
        "?".repeat(14) + "\n"
    );
    let letter = glyphs()[&'k'];
    let hollow = std::array::from_fn(|y| if y % 15 == 0 { 0xff } else { 0x81 });
    let underline = std::array::from_fn(|y| if y >= 14 { 0xff } else { 0 });
    let cells = vec![letter, [0xff; 16], hollow, [0xc0; 16], [0x80; 16], underline, letter.map(|row| !row)];
    assert_eq!(read(&draw(&[cells]), "--cell 8x16+4+2 --mark-rejects"), "k     k\n");
}

#[test]
fn a_wrong_grid_gets_a_warning() {
    let warning = bench_with_screen().expect(1, "read screen.png --cell 8x16+0+8 -m m.gwm --strict").1;
    assert!(
        warning.contains("screen.png") && warning.contains("check that the grid is 8x16+0+8"),
        "{warning}"
    );
}

#[test]
fn a_font_gives_the_same_model_from_every_kind_of_file() {
    let (bench, glyphs) = (Bench::new(&TERMINUS), glyphs());
    let hex = |symbol: char| String::from_iter(glyphs[&symbol].map(|row| format!("{row:02x}\n")));
    let glyph = |symbol: char| {
        let code = u32::from(symbol);
        format!(
            "STARTCHAR u{code}\nENCODING {code}\nSWIDTH 500 0\nDWIDTH 8 0\nBBX 8 16 0 -4\nBITMAP\n{}ENDCHAR\n",
            hex(symbol)
        )
    };
    let properties = "FONT_ASCENT 12\nFONT_DESCENT 4\nCHARSET_REGISTRY \"ISO10646\"\nCHARSET_ENCODING \"1\"";
    let head = format!(
        "STARTFONT 2.1\nFONT f\nSIZE 16 72 72\nFONTBOUNDINGBOX 8 16 0 -4\nSTARTPROPERTIES 4\n{properties}\nENDPROPERTIES"
    );
    bench.write(
        "f.bdf",
        &format!("{head}\nCHARS 3\n{}ENDFONT\n", String::from_iter("HgЖ".chars().map(glyph))),
    );
    let header = [0x864a_b572_u32, 0, 32, 1, 3, 16, 16, 8].map(u32::to_le_bytes).concat();
    let pictures = Vec::from_iter("HgЖ".chars().flat_map(|symbol| glyphs[&symbol]));
    std::fs::write(bench.file("f.psfu"), [&header[..], &pictures, b"H\xffg\xfegg\xff\xd0\x96\xff"].concat())
        .unwrap();
    bench.shell("bdftopcf -p1 -l -L f.bdf > low.pcf; bdftopcf -p4 -u4 -m -L f.bdf > swapped.pcf; bdftopcf -p2 -t f.bdf | gzip > f.pcf.gz");

    let model_of = |font: &str| {
        bench.run(&format!("train --font {font} --cell 8x16 --charset HgЖ --glyphs 30 -o f.gwm"));
        Model::load(bench.file("f.gwm")).unwrap().with_origin("")
    };
    let first = model_of(PSF);
    assert_eq!(first.classes().len(), 4);
    for font in [PCF, "f.bdf", "f.psfu", "low.pcf", "swapped.pcf", "f.pcf.gz"] {
        assert!(model_of(font) == first, "{font}");
    }

    // Whatever is cut off or changed, a font opens or is refused by name.
    let mut random = StdRng::seed_from_u64(1);
    for name in ["f.psfu", "low.pcf", "swapped.pcf", "f.pcf.gz"] {
        let whole = std::fs::read(bench.file(name)).unwrap();
        for trial in 0..400 {
            let (mut bytes, place) = (whole.clone(), random.random_range(0..whole.len()));
            if trial % 4 == 0 {
                bytes.truncate(place)
            } else {
                bytes[place] = random.random()
            }
            std::fs::write(bench.file("damaged"), bytes).unwrap();
            assert!(
                Font::load(bench.file("damaged"))
                    .err()
                    .is_none_or(|error| error.to_string().contains("damaged: "))
            );
        }
    }
}

#[test]
fn a_bitmap_font_is_read_in_a_wider_cell_and_scaled_up() {
    let (bench, small) = (Bench::new(&TERMINUS), draw_text(&["0123456789"]));
    let spaced = Grey::from_fn(90, 16, |x, y| if x % 9 == 8 { 0 } else { small.at(4 + x - x / 9, 2 + y) });
    let scaled = Grey::from_fn(120, 24, |x, y| {
        small.sample(3.5 + (x as f32 + 0.5) / 1.5, 1.5 + (y as f32 + 0.5) / 1.5) as u8
    });
    assert_eq!(read(&spaced, "--cell 9x16"), "0123456789\n");
    for (cell, picture) in [("9x16", spaced), ("12x24", scaled)] {
        std::fs::write(bench.file("digits.png"), png_of(&picture)).unwrap();
        bench.run(&format!("train --font {PSF} --cell {cell} --charset 0123456789 -o digits.gwm"));
        assert_eq!(bench.run("read digits.png -m digits.gwm --mark-rejects"), "0123456789\n", "{cell}");
    }
}

#[test]
fn an_outline_font_is_read_as_freetype_draws_it() {
    let bench = Bench::new(&TERMINUS);
    crate::common::write_font(bench.path());
    let text = "Il1|0Oo8B5S2Zgq9.,:;";
    let draw = |(index, symbol): (usize, char)| format!("-annotate +{}+14 '{symbol}'", 9 * index);
    let glyphs = Vec::from_iter(text.chars().enumerate().map(draw)).join(" ");
    bench.shell(&format!(
        "convert -size 180x18 xc:navy -fill yellow -font mono.ttf -pointsize 15 {glyphs} line.png"
    ));
    bench.run(&format!("train --font mono.ttf --cell 9x18 --charset {text} -o mono.gwm"));
    assert_eq!(bench.run("read line.png -m mono.gwm --mark-rejects"), format!("{text}\n"));
}
