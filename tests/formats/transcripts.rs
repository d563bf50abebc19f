//! `read --transcript`.

use std::path::Path;

use glyphwalk::{Glyph, Model, Reader, SoftEngine};
use rand::prelude::*;
use serde_json::Value;

use crate::common;
use crate::desk::{Desk, HOSTILE, PROSE, TEXT};

/// Each word with its left, top, right and bottom.
type Words = Vec<(String, [f64; 4])>;

fn words_of(page: &Value) -> Words {
    let mut words = Words::new();
    for line in page["lines"].as_array().unwrap() {
        let glyphs = line["glyphs"].as_array().unwrap();
        for word in glyphs.chunk_by(|a, b| a["column"].as_u64().unwrap() + 1 == b["column"]) {
            let edges = |start: &'static str, length: &'static str| {
                let sides =
                    word.iter().map(|glyph| [start, length].map(|key| glyph["box"][key].as_f64().unwrap()));
                sides.fold((f64::MAX, 0.0f64), |(low, high), [start, length]| {
                    (low.min(start), high.max(start + length))
                })
            };
            let ((left, right), (top, bottom)) = (edges("x", "width"), edges("y", "height"));
            words.push((
                word.iter().map(|glyph| glyph["text"].as_str().unwrap()).collect(),
                [left, top, right, bottom],
            ));
        }
    }
    words
}

fn box_of(words: &Words, word: &str) -> [f64; 4] {
    words.iter().find(|(own, _)| own == word).unwrap_or_else(|| panic!("{word} is not in {words:?}")).1
}

fn assert_same_words(text: &str, transcript: &str) {
    assert_eq!(Vec::from_iter(text.split_whitespace()), Vec::from_iter(transcript.split_whitespace()));
}

#[test]
fn a_transcript_reaches_every_format_as_it_was_typed() {
    let desk = Desk::with_model();
    let typed = TEXT.replace("quick", "“qu\u{307}ck”").replace("dozen", "<&>—é");
    desk.write("typed.txt", &typed);
    let read =
        |output: &str| desk.reading(0, &["page.png", "--transcript", "typed.txt", "--strict", "-o", output]);
    for output in ["out.txt", "out.json", "out.tsv", "out.hocr", "out.xml", "out.pdf", "out.html"] {
        read(output);
    }
    assert_eq!(desk.text("out.txt"), typed);
    for command in [
        "pdftotext -raw out.pdf -",
        "pdftotext -layout out.pdf -",
        "xmllint --xpath 'string(//*[local-name()=\"body\"])' out.hocr",
    ] {
        assert_same_words(&desk.shell(command), &typed);
    }
    assert!(desk.text("out.xml").contains("CONTENT=\"&lt;&amp;&gt;—é\""));
    assert!(desk.text("out.tsv").contains("\té\t") && desk.text("out.html").contains("[\"é\",1.0]"));
    let page = &serde_json::from_str::<Value>(&desk.text("out.json")).unwrap()["pages"][0];
    let (before, after) = (words_of(&desk.json_pages(&["page.png"])[0]), words_of(page));
    assert_eq!(box_of(&after, "<&>—é"), box_of(&before, "dozen"));
    let glyphs = page["lines"][2]["glyphs"].as_array().unwrap().iter();
    let corrected =
        glyphs.filter(|glyph| glyph["corrected"] == true).map(|glyph| glyph["text"].as_str().unwrap());
    assert_eq!(String::from_iter(corrected), "<&>—é");
}

#[test]
fn lines_may_be_added_missing_moved_joined_or_not_indented() {
    let desk = Desk::with_model();
    let lines = Vec::from_iter(TEXT.lines().map(str::trim).filter(|line| !line.is_empty()));
    desk.write("page.gt.txt", lines.join("\n"));
    assert_eq!(desk.reading(0, &["page.png", "--transcript"]), (TEXT.into(), String::new()));
    desk.write("page.gt.txt", lines.join(" "));
    assert_eq!(desk.printed(&["page.png", "--transcript"]), TEXT);

    for angle in ["0", "3", "90"] {
        desk.shell(&format!("convert page.png -rotate {angle} turned.png"));
        let before = words_of(&desk.json_pages(&["turned.png"])[0]);
        for (order, warning) in [
            (&[3, 2, 1, 0][..], ""),
            (&[0, 2, 3], "are not in the transcript"),
            (&[4, 0, 4, 4, 1, 2, 3, 4], "between their neighbours: 1, 3, 4, 8"),
        ] {
            let typed = String::from_iter(
                order.iter().map(|&line| format!("{}\n", lines.get(line).unwrap_or(&"[A pencilled mark]"))),
            );
            desk.write("turned.gt.txt", &typed);
            let (_, warnings) = desk.reading(0, &["turned.png", "--transcript", "-o", "out.pdf"]);
            assert!(warnings.contains(warning) && warnings.is_empty() == warning.is_empty(), "{warnings}");
            assert_same_words(&desk.shell("pdftotext -raw out.pdf -"), &typed);
            let after = words_of(&desk.json_pages(&["turned.png", "--transcript"])[0]);
            for word in ["The", "dog,", "Pack", "boxers"] {
                assert_eq!(box_of(&after, word), box_of(&before, word), "{word} at {angle} in {order:?}");
            }
        }
    }
}

#[test]
fn words_that_the_reader_lost_stand_where_they_were_typed() {
    let desk = Desk::with_model();
    let whole = words_of(&desk.json_pages(&["page.png"])[0]);
    desk.type_page(
        "gaps.png",
        &TEXT.replace("brown", "     ").replace("Pack", "    ").replace("next.", "").replace("home", "h  e"),
    );
    desk.write("gaps.gt.txt", TEXT);
    for ((word, placed), (_, typed)) in
        words_of(&desk.json_pages(&["gaps.png", "--transcript"])[0]).iter().zip(whole)
    {
        assert!(
            placed.iter().zip(typed).all(|(own, other)| (own - other).abs() < 20.0),
            "{word}: {placed:?} for {typed:?}"
        );
    }
}

#[test]
fn paragraphs_keep_the_lines_and_columns_of_a_book() {
    let desk = Desk::new();
    desk.type_columns("book.png");
    desk.write("book.gt.txt", PROSE.replace('\n', " "));
    let text = common::run(desk.path(), &["read", "book.png", "--transcript", "--strict"]);
    assert_eq!(text.replace("\n\n", "\n"), PROSE);
    let hocr = common::run(desk.path(), &["read", "book.png", "--transcript", "--format", "hocr"]);
    assert_eq!(hocr.matches("class=\"ocr_carea\"").count(), 2);
}

#[test]
fn what_is_not_this_pages_transcript_is_refused_and_no_transcript_is_replaced() {
    let desk = Desk::with_model();
    desk.type_page("bill.png", "Invoice 20417 of 1984-03-12\nTotal due 1,305.20 on account 7781\n");
    desk.shell("convert page.png page.png two.tif");
    for (name, text) in [
        ("other.txt", HOSTILE),
        ("empty.txt", ""),
        ("page.gt.txt", TEXT),
        ("bill.gt.txt", "Invoice 20563 of 1984-11-29\nTotal due 2,918.75 on account 7781\n"),
    ] {
        desk.write(name, text);
    }
    desk.write("long.txt", "many words ".repeat(5000));
    for (args, cause) in [
        ("page.png --transcript other.txt", "other.txt: the transcript is not of this page"),
        ("page.png --transcript empty.txt", "empty.txt: the transcript is not of this page"),
        ("bill.png --transcript", "bill.gt.txt: the transcript is not of this page: it has other figures"),
        ("page.png --transcript absent.txt", "absent.txt: "),
        ("page.png --transcript bill.png", "bill.png: it is not text"),
        ("page.png --transcript long.txt", "long.txt: a page has more than the limit"),
        ("two.tif --transcript page.gt.txt", "the scan has 2 pages and the transcript 1"),
        ("two.tif --transcript", "no scan has a transcript"),
        ("page.png two.tif --transcript page.gt.txt", "it is no folder"),
        ("page.png --transcript -o page.gt.txt", "page.gt.txt: the output would replace the input"),
    ] {
        let (text, errors) = desk.reading(2, &Vec::from_iter(args.split(' ')));
        assert!(text.is_empty() && errors.contains(cause), "{args}: {errors}");
    }
    assert_eq!(desk.text("page.gt.txt"), TEXT);
    assert_eq!(desk.printed(&["two.tif", "--pages", "2", "--transcript", "page.gt.txt"]), TEXT);
}

#[test]
fn print_that_is_misread_by_habit_or_altogether_can_still_be_corrected() {
    let desk = Desk::with_model();
    let figures = "Account 88418 of 1988-08-18\nTotal due 8,808.80 on 28 May\n";
    desk.type_page("bill.png", figures);
    desk.write("bill.gt.txt", figures.replace('8', "0"));
    assert_eq!(desk.printed(&["bill.png", "--transcript"]), figures.replace('8', "0"));

    let greek = "Ξεσκεπάζω την ψυχοφθόρα βδελυγμία\nγαζίες και μυρτιές δεν θα βρω πια\nστο χρυσαφί ξέφωτο\n";
    desk.type_page("greek.png", greek);
    desk.write("greek.gt.txt", greek);
    let (text, warnings) = common::run_expecting(0, desk.path(), &["read", "greek.png", "--transcript"]);
    assert!(
        text == greek && warnings.contains("too badly to tell") && !warnings.contains("no ink"),
        "{text}{warnings}"
    );
}

#[test]
fn a_batch_finds_each_transcript_and_resumes_after_a_correction() {
    let desk = Desk::with_model();
    desk.shell("mkdir -p box/deep; cp page.png box/a.png; cp page.png box/deep/b.png");
    let corrected = TEXT.replace("fox", "cat");
    let run = || desk.reading(0, &["box", "--transcript", "--output-dir", "out", "--resume"]).1;
    desk.write("box/a.gt.txt", &corrected);
    assert!(run().contains("b.png: it has no transcript"));
    assert_eq!([desk.text("out/a.txt"), desk.text("out/deep/b.txt")], [corrected.clone(), TEXT.into()]);
    desk.shell("cp box/a.gt.txt box/deep/b.gt.txt; touch -d '1 minute' box/deep/b.gt.txt");
    run();
    assert_eq!(desk.text("out/deep/b.txt"), corrected);
}

#[test]
fn training_takes_the_latest_copy_and_names_what_it_passes_over() {
    let desk = Desk::with_model();
    desk.shell("mkdir box; cp page.png box/doc.png");
    desk.write("box/doc.gt (1).txt", TEXT);
    desk.write("box/doc.gt.txt", TEXT.replace("fox", "cat"));
    desk.write("box/dog.gt.txt", TEXT);
    let errors =
        || common::run_json(desk.path(), &["eval", "box", "-m", "mono.gwm", "--json"])["errors"].clone();
    assert_eq!(errors(), 0);
    let train = ["train", "--pages", "box", "--trees", "1", "--nodes", "100", "-o", "own.gwm"];
    let (_, warnings) = common::run_expecting(0, desk.path(), &train);
    assert!(
        warnings.contains("doc.gt.txt: passed over where it differs from box/doc.gt (1).txt"),
        "{warnings}"
    );
    assert!(warnings.contains("dog.gt.txt: left out"), "{warnings}");
    desk.shell("touch -d '1 minute' box/doc.gt.txt");
    assert_eq!(errors(), 3);
}

/// Each word of a PDF's page, in points.
fn words_in_pdf(desk: &Desk, name: &str) -> Words {
    let word = |line: &str| {
        let fields = Vec::from_iter(line.trim().strip_prefix("<word ")?.split('"'));
        Some((
            fields[8][1..].strip_suffix("</word>")?.to_owned(),
            [1, 3, 5, 7].map(|place| fields[place].parse().unwrap()),
        ))
    };
    desk.shell(&format!("pdftotext -raw -bbox {name} -")).lines().filter_map(word).collect()
}

/// How many words there are, how many have no ink under them, and how many that were read right have moved.
fn misplaced(desk: &Desk, scan: &Path) -> [usize; 3] {
    common::run(desk.path(), &["read", scan.to_str().unwrap(), "-o", "read.pdf"]);
    desk.shell("pdftoppm -r 144 -gray -singlefile out.pdf shown");
    let (read, words, shown) =
        (words_in_pdf(desk, "read.pdf"), words_in_pdf(desk, "out.pdf"), desk.picture("shown.pgm"));
    let is_bare = |(_, bounds): &&(String, [f64; 4])| {
        let [left, top, right, bottom] = bounds.map(|edge| (2.0 * edge) as usize);
        let rows = (top..=bottom.min(shown.height() - 1))
            .flat_map(|y| &shown.row(y)[left..=right.min(shown.width() - 1)]);
        rows.clone().max().unwrap() - rows.min().unwrap() < 30
    };
    // A word is known by its neighbours.
    let spelling = |three: &[(String, [f64; 4])]| {
        String::from_iter(three.iter().map(|(word, _)| word.to_uppercase() + " "))
    };
    let has_moved = |three: &&[(String, [f64; 4])]| {
        let [left, top, right, bottom] = three[1].1;
        let is_under = |[other_left, other_top, other_right, other_bottom]: [f64; 4]| {
            (other_left..other_right).contains(&left.midpoint(right))
                && (other_top..other_bottom).contains(&top.midpoint(bottom))
        };
        let same = |words: &Words| {
            Vec::from_iter(
                words.windows(3).filter(|other| spelling(other) == spelling(three)).map(|other| other[1].1),
            )
        };
        same(&read).len() == same(&words).len() && !same(&read).into_iter().any(is_under)
    };
    [words.len(), words.iter().filter(is_bare).count(), words.windows(3).filter(has_moved).count()]
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_real_transcript_comes_back_out_of_its_pdf_and_the_next_pages_is_refused() {
    let (desk, mut counts) = (Desk::new(), [0; 3]);
    for set in common::shared_data("pages")
        .read_dir()
        .unwrap()
        .map(|set| set.unwrap().path().join("test"))
        .filter(|set| set.is_dir())
    {
        let mut scans = Vec::from_iter(set.read_dir().unwrap().map(|scan| scan.unwrap().path()));
        scans.retain(|scan| scan.extension().unwrap() != "txt");
        scans.sort();
        for (place, scan) in scans.iter().enumerate() {
            let name = scan.to_str().unwrap();
            common::run(desk.path(), &["read", name, "--transcript", "-o", "out.pdf"]);
            let typed = glyphwalk_data::text_file::in_columns(
                &std::fs::read_to_string(scan.with_extension("gt.txt")).unwrap(),
            );
            for mode in ["-raw", "-layout"] {
                assert_same_words(&desk.shell(&format!("pdftotext {mode} out.pdf -")), &typed);
            }
            counts.iter_mut().zip(misplaced(&desk, scan)).for_each(|(all, own)| *all += own);
            if let Some(next) = scans.get(place + 1).map(|next| next.with_extension("gt.txt")) {
                common::run_expecting(
                    2,
                    desk.path(),
                    &["read", name, "--transcript", next.to_str().unwrap()],
                );
            }
        }
    }
    let [words, bare, moved] = counts;
    // Two transcripts have a word that is not on their page, and one lone letter lies unread among specks.
    assert!(words > 9000 && bare + moved <= 3, "of {words} words, {bare} have no ink and {moved} have moved");
}

#[test]
fn any_edit_is_written_as_it_was_typed_and_within_the_page() {
    let (desk, model) = (Desk::new(), Model::builtin());
    desk.type_columns("book.png");
    desk.shell("convert book.png -rotate 92 book.png");
    let reader = Reader::new(&model, &Default::default()).unwrap();
    let mut random = StdRng::seed_from_u64(1);
    for name in ["page.png", "book.png"] {
        let read = reader.read(&desk.picture(name), &mut SoftEngine::new(&model)).unwrap();
        let mut accepted = 0;
        for _ in 0..300 {
            let mut typed = Vec::from_iter(read.to_text(None).chars());
            for _ in 0..random.random_range(1..5) {
                let start = random.random_range(0..=typed.len());
                let cut =
                    Vec::from_iter(typed.drain(start..typed.len().min(start + random.random_range(0..20))));
                let added = Vec::from_iter(
                    (0..random.random_range(0..12))
                        .map(|_| *['e', 'é', '1', '-', ' ', '\n'].choose(&mut random).unwrap()),
                );
                let place = random.random_range(0..=typed.len());
                typed.splice(
                    place..place,
                    [&cut, &added, &cut.repeat(3)].choose(&mut random).unwrap().iter().copied(),
                );
            }
            let typed = String::from_iter(typed);
            let Ok(page) = read.corrected(&typed) else { continue };
            accepted += 1;
            assert_same_words(&page.to_text(None), &typed);
            for Glyph { bounds, block, .. } in page.lines.iter().flat_map(|line| &line.glyphs) {
                assert!(
                    bounds.x + bounds.width <= page.width && bounds.y + bounds.height <= page.height,
                    "{typed}"
                );
                assert!(*block < page.blocks.len() && bounds.width * bounds.height > 0, "{typed}");
            }
        }
        assert!(accepted > 250, "{accepted}");
    }
}
