use glyphwalk::{Model, ReadOptions, Reader};
use glyphwalk_train::defects::Spread;
use glyphwalk_train::stream;
use rand::Rng;

use crate::pages::{LETTER, read, read_with, text, typed, typewriter};

#[test]
fn a_typewriter_with_no_one_key_is_read_by_context() {
    // These digits are typed as the letter `l`.
    let page = typed("In l945 we sold 2l5 small bells,\nand all 3l6 were still on the list.\n");
    assert_eq!(text(&page), "In 1945 we sold 215 small bells,\nand all 316 were still on the list.\n");
    assert!(read_with(&page, |options| options.no_context = true).to_text(None).contains("l945"));
}

#[test]
fn context_does_not_mend_what_was_clearly_typed() {
    let odd = "the qxick brown fox jumpz over teh lazy dog\nwith a pa55word and CamelCase and x86 in it\n";
    assert_eq!(text(&typed(odd)), odd);
}

#[test]
fn context_only_ever_picks_a_close_runner_up() {
    let mut worn = typewriter();
    (worn.pitch, worn.defects.wear.patches, worn.defects.wear.fade) = (20.0, 1.0, 0.9);
    let page = worn.type_page(&LETTER.repeat(3), 1);
    let (with, without) = (read(&page), read_with(&page, |options| options.no_context = true));
    let mut changed = 0;
    for plain in without.lines.iter().flat_map(|line| &line.glyphs) {
        let same_place =
            with.lines.iter().flat_map(|line| &line.glyphs).find(|glyph| glyph.bounds == plain.bounds);
        if same_place.is_none_or(|glyph| glyph.text != plain.text) {
            assert!(plain.confidence < 0.9999, "{plain:?}");
            changed += 1;
        }
    }
    assert!(changed > 0);
}

#[test]
fn a_hex_dump_reads_within_its_charset() {
    let mut random = stream(1, &[]);
    let line = |row: u32| {
        let bytes: Vec<String> = (0..12).map(|_| format!("{:02X}", random.random::<u8>())).collect();
        format!("{:04X}: {}\n", 12 * row, bytes.join(" "))
    };
    let dump: String = (0..12).map(line).collect();
    let mut worn = typewriter();
    worn.defects.threshold = Spread::Normal(0.35, 0.1);
    let read =
        read_with(&worn.type_page(&dump, 1), |options| options.charset = Some("0123456789ABCDEF:".into()));
    assert_eq!(read.to_text(None), dump);
}

#[test]
fn a_passport_zone_keeps_its_runs_of_fillers() {
    let zone = "P<UTOQUILL<<MARTHA<JEAN<<<<<<<<<<<<<<<<<<<<<\nX482739564UTO7408122F3204159<<<<<<<<<<<<<<68\n";
    let charset = ('A'..='Z').chain('0'..='9').chain(['<']).collect::<String>();
    assert_eq!(
        read_with(&typed(zone), |options| options.charset = Some(charset.clone())).to_text(None),
        zone
    );
}

#[test]
fn a_charset_drops_no_glyph_however_unlike() {
    let got = read_with(&typed(LETTER), |options| options.charset = Some("01".into())).to_text(None);
    let mask = |text: &str| text.replace(|symbol: char| !symbol.is_whitespace(), "x");
    assert_eq!(mask(&got), mask(LETTER));
    assert!(got.chars().all(|symbol| "01 \n".contains(symbol)));
}

#[test]
fn a_charset_that_the_model_does_not_know_is_refused() {
    let mut options = ReadOptions::default();
    options.charset = Some("01Ω".into());
    assert!(Reader::new(&Model::builtin(), &options).err().unwrap().to_string().contains('Ω'));
}
