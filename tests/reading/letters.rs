//! Alphabets, accents, codes and passports, with the built-in model.

use glyphwalk::{Alphabet, Glyph, Stage};
use glyphwalk_image::png_of;
use glyphwalk_train::stream;
use rand::Rng;

use crate::common::{refusal, run};
use crate::pages::{LETTER, read, read_with, text, typed, typewriter};

const RUSSIAN: &str = "Дорогая Вера Борисовна!\nКоробка пришла в пятницу, 23 марта, а с\nней и сор, и роса. Спасибо Вам за ВСЕ.\n";
const ZONE: &str =
    "P<UTOQUILL<<MARTHA<JEAN<<<<<<<<<<<<<<<<<<<<<\nX4O2079562UTO7408122F3204153<<<<<<<<<<<<<<02\n";

#[test]
fn cyrillic_is_found_without_a_flag_even_in_words_of_latin_shapes() {
    assert_eq!(text(&typed(RUSSIAN)), RUSSIAN);
    assert_eq!(
        read_with(&typed(RUSSIAN), |options| options.no_context = true).to_text(None).matches('a').count(),
        0
    );
}

#[test]
fn each_word_of_a_mixed_page_keeps_its_own_alphabet() {
    let mixed =
        format!("{RUSSIAN}Фирма Smith and Wilding Limited прислала\nновый USB-кабель для принтера.\n");
    assert_eq!(text(&typed(&mixed)), mixed);
}

#[test]
fn a_named_alphabet_or_charset_settles_what_shapes_cannot() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("page.png"), png_of(&typed("ТОРТ 24 МОСТ 57 ВЕТЕР\n"))).unwrap();
    let read = |options: &[&str]| run(folder.path(), &[&["read", "page.png"], options].concat());
    assert_eq!(read(&[]), "TOPT 24 MOCT 57 BETEP\n");
    assert_eq!(read(&["--alphabet", "cyrillic"]), "ТОРТ 24 МОСТ 57 ВЕТЕР\n");
    assert_eq!(read(&["--charset", "ВЕМОРСТ2457"]), "ТОРТ 24 МОСТ 57 ВЕТЕР\n");
    let clash = refusal(folder.path(), &["read", "page.png", "--alphabet", "cyrillic", "--charset", "ABC"]);
    assert!(clash.contains("no letter of the cyrillic alphabet"), "{clash}");

    let as_latin = read_with(&typed(RUSSIAN), |options| options.alphabet = Some(Alphabet::Latin));
    assert!(as_latin.to_text(None).chars().all(|symbol| !('Ѐ'..='ӿ').contains(&symbol)));
}

#[test]
fn the_letters_of_central_and_northern_europe_and_currency_signs_are_read() {
    for page in [
        "Včera jsme dostali Váš dopis a děkujeme.\nŘeditel přijede ve čtvrtek, může-li to být.\n",
        "Dziękuję za paczkę, która przyszła w środę.\nProszę przesłać książki jeszcze dziś.\n",
        "Köszönöm a levelét, amelyet hétfőn kaptam.\nA műhely előtt várjuk Önöket.\n",
        "Tack för brevet, som kom på måndagen.\nVi hälsar från båten och hela ön.\n",
        "Bread   €2.45\nButter  £3.67\nNoodles ¥480\nCoffee  $5.29\n",
    ] {
        assert_eq!(text(&typed(page)), page);
    }
}

#[test]
fn a_page_of_several_languages_keeps_the_accents_of_each() {
    let page = "proszę przesłać książki jeszcze dziś, źródło może być\nmężczyzna przyszedł później, dziękuję za ciężki dzień\n\
                hétfőn a műhely előtt fűszer és szőlő lesz, köszönöm\n";
    assert_eq!(text(&typed(page)), page);
}

#[test]
fn base64_and_serial_numbers_are_not_mended_into_words() {
    let mut random = stream(1, &[]);
    let digits = Vec::from_iter(('A'..='Z').chain('a'..='z').chain('0'..='9').chain(['+', '/']));
    let line = |_| String::from_iter((0..40).map(|_| digits[random.random_range(0..64)])) + "\n";
    let page = format!("{LETTER}Serial 5T0CK-B0LT8 and S1LO5\n{}", String::from_iter((0..8).map(line)));
    assert_eq!(text(&typed(&page)), page);
}

#[test]
fn a_year_may_start_with_an_l_on_a_machine_that_has_a_one() {
    assert_eq!(
        text(&typed("Pages 117, 215 and 311 list\nall the bells of l942.\n")).lines().last(),
        Some("all the bells of 1942.")
    );
}

#[test]
fn a_passports_check_digits_tell_zero_from_o_and_report_a_wrong_date() {
    // On this machine zero is the letter O.
    let found = read(&typed(&ZONE.replace('0', "O")));
    assert_eq!((found.to_text(None).as_str(), &found.warnings[..]), (ZONE, &[][..]));

    let altered = ZONE.replace("740812", "740822");
    let found = read(&typed(&altered));
    assert_eq!(found.to_text(None), altered);
    assert!(found.warnings.len() == 1 && found.warnings[0].contains("date of birth"), "{:?}", found.warnings);
}

#[test]
fn ordinary_print_is_decided_in_the_first_stage_and_needs_no_proofreading() {
    let found = read(&typewriter().type_page(LETTER, 3));
    let glyphs = Vec::from_iter(found.lines.iter().flat_map(|line| &line.glyphs));
    let share =
        |holds: fn(&&&Glyph) -> bool| glyphs.iter().filter(holds).count() as f32 / glyphs.len() as f32;
    assert!(share(|glyph| glyph.stage == Stage::First) > 0.9);
    assert!(share(|glyph| glyph.confidence < 0.9) < 0.02);
}
