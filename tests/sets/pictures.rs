//! Sets of pictures: training on them, labelling them and counting errors.

use glyphwalk::{Input, Model, Set};
use glyphwalk_data::is_set;
use glyphwalk_model::preparation::Scale;

use crate::drawing::Drawings;
use crate::{WorkDir, common};

const SMALL: &str = "--trees 3 --nodes 60 --copies 10";

fn trained() -> WorkDir {
    let dir = WorkDir::new();
    Drawings::new(30, 1).save_idx(&dir, "fit", "");
    dir.run(&format!("train --samples fit-images-idx3-ubyte {SMALL} -o m.gwm"));
    dir
}

#[test]
fn every_form_of_a_set_trains_the_same_model() {
    let (dir, drawings) = (trained(), Drawings::new(30, 1));
    drawings.save_idx(&dir, "packed", ".gz");
    drawings.save_folders(&dir, "dark", 1, |level| !level);
    drawings.save_folders(&dir, "light", 1, |level| level);
    dir.write("dark/.DS_Store", "");
    dir.write("dark/0/Thumbs.db", "");
    dir.write(
        "first.csv",
        drawings.csv(|level| level.to_string(), |class, levels| format!("{class},{levels}")),
    );
    dir.write(
        "last.csv",
        drawings.csv(|level| (!level).to_string(), |class, levels| format!("{levels},{class}")),
    );
    for set in ["packed-images-idx3-ubyte.gz", "dark", "light", "first.csv", "last.csv"] {
        assert!(is_set(&dir.path(set)), "{set}");
        dir.run(&format!("train --samples {set} {SMALL} -o again.gwm"));
        assert!(dir.read("again.gwm") == dir.read("m.gwm"), "{set}");
    }
    assert!(!is_set(&dir.path("dark/0")) && !is_set(&dir.path("dark/0/000.png")));
}

#[test]
fn new_pictures_are_labelled_whatever_their_size_and_levels() {
    let (dir, drawings) = (trained(), Drawings::new(10, 2));
    drawings.save_folders(&dir, "large", 5, |level| 200 - level / 3);
    dir.write(
        "shares.csv",
        drawings.csv(|level| format!("{:.3}", f32::from(level) / 255.0), |_, levels| levels),
    );
    for set in ["large", "shares.csv"] {
        assert_eq!(dir.run(&format!("classify {set} -m m.gwm")), drawings.labels(), "{set}");
    }
    assert_eq!(dir.run("classify large/2 -m m.gwm"), "2\n".repeat(10));
    assert_eq!(dir.run("classify large/3/030.png -m m.gwm --names"), "3\tlarge/3/030.png\n");
    let result = &dir.json("classify shares.csv -m m.gwm")["results"][39];
    assert_eq!([&result["name"], &result["label"]], ["line 40", "3"]);
    assert_eq!(dir.json("verify large -m m.gwm")["mismatches"], 0);
}

#[test]
fn the_preparation_suits_the_set_unless_it_is_stated() {
    let dir = trained();
    let preparation = |name| match Model::load(dir.path(name)).unwrap().input() {
        Input::Image(preparation) => preparation.clone(),
        other => panic!("{other:?}"),
    };
    assert_eq!(preparation("m.gwm").scale, Scale::Picture, "two classes differ only in size");
    let stated =
        "--scale ink --deslant yes --centre no --plane-size 12x14 --thresholds 90,180 --method independent";
    dir.run(&format!("train --samples fit-images-idx3-ubyte {SMALL} {stated} -o stated.gwm"));
    let stated = preparation("stated.gwm");
    assert_eq!((stated.scale, stated.deslant, stated.centre), (Scale::Ink, true, false));
    assert_eq!(stated.frame().to_string(), "12x28");
    dir.refuses("train --samples fit-images-idx3-ubyte --plane-size 999x9 -o x.gwm", "1x1 to 256x256");
}

#[test]
fn eval_counts_confusions_and_pictures_the_wrong_glyphs() {
    let (dir, mut drawings) = (trained(), Drawings::new(10, 2));
    (drawings.0[0].0, drawings.0[1].0, drawings.0[39].0) = (2, 2, 9);
    drawings.save_idx(&dir, "new", "");
    let figures = dir.json("eval new-images-idx3-ubyte -m m.gwm --wrong wrong.png");
    assert_eq!(["samples", "errors", "rejects", "best_guess_errors"].map(|key| &figures[key]), [40, 3, 0, 3]);
    let matrix = serde_json::json!({"0": {"0": 8}, "1": {"1": 10}, "2": {"0": 2, "2": 10}, "3": {"3": 9}, "9": {"3": 1}});
    assert_eq!(figures["confusion"], matrix);

    let sheet = image::open(dir.path("wrong.png")).unwrap().into_luma8();
    assert_eq!(sheet.dimensions(), (3 * 72, 88));
    let is_dark_in_the_middle = |cell: u32| (30..42).any(|x| sheet.get_pixel(72 * cell + x, 36).0[0] < 128);
    assert_eq!([0, 1, 2].map(is_dark_in_the_middle), [false, false, true], "two rings and a cross");

    let (text, warning) = dir.expect(0, "eval new-images-idx3-ubyte -m m.gwm");
    assert!(text.lines().any(|line| line.split_whitespace().eq("2 2 . 10 . .".split(' '))), "{text}");
    assert!(warning.contains("the model lacks 1 of its classes, such as \"9\""), "{warning}");
}

#[test]
fn a_faulty_set_is_refused_with_its_file_and_cause() {
    let dir = trained();
    let (images, labels) = (dir.read("fit-images-idx3-ubyte"), dir.read("fit-labels-idx1-ubyte"));
    dir.write("short.idx", &images[..1000]);
    dir.refuses("classify short.idx -m m.gwm", "short.idx: it is cut short");
    dir.write("huge.idx", [&images[..4], &[0xff; 12][..]].concat());
    dir.refuses("classify huge.idx -m m.gwm", "huge.idx: it is cut short");
    dir.write("broken.gz", b"\x1f\x8b\x08\0\0\0\0\0\0\0broken");
    dir.refuses("classify broken.gz -m m.gwm", "broken.gz: cannot unpack it");
    dir.refuses("classify fit-labels-idx1-ubyte -m m.gwm", "it holds labels: give the images file");
    dir.write("alone.idx", &images);
    dir.refuses("train --samples alone.idx -o x.gwm", "alone.idx: it has no labels");
    dir.write("few.idx", [&[0, 0, 8, 1, 0, 0, 0, 2], &labels[8..10]].concat());
    dir.refuses("eval alone.idx --labels few.idx -m m.gwm", "few.idx: it has 2 labels for 120 samples");
    dir.write("same.txt", "a\n".repeat(120));
    dir.refuses("train --samples alone.idx --labels same.txt -o x.gwm", "all its samples are of one class");
    dir.write("empty/a/notes.txt", "");
    dir.refuses("classify empty -m m.gwm", "hold pictures");
    dir.write("bad/a/1.png", "");
    dir.refuses("classify bad -m m.gwm", "1.png");
}

#[test]
fn a_model_of_print_labels_pictures_of_single_characters() {
    let dir = WorkDir::new();
    common::write_font(dir.0.path());
    let symbols = "ABDGHKMRSabdeghkmpy2479/";
    for symbol in symbols.chars() {
        let file = dir.path(&format!("glyphs/U+{:04X}/1.png", u32::from(symbol)));
        let mut draw = std::process::Command::new("convert");
        draw.arg("-font").arg(dir.path("mono.ttf")).args(["-pointsize", "52", &format!("label:{symbol}")]);
        assert!(draw.arg(file).status().unwrap().success());
    }
    let figures = dir.json("eval glyphs");
    assert_eq!([&figures["samples"], &figures["best_guess_errors"]], [symbols.len(), 0], "{figures}");
}

#[test]
fn pictures_of_a_print_models_frame_are_taken_as_they_are() {
    let (dir, model) = (WorkDir::new(), Model::builtin());
    let size = model.frame();
    let is_black = |x: u32, y: u32| x == 3 && y > 20;
    let picture = image::GrayImage::from_fn(size.width, size.height, |x, y| {
        [if is_black(x, y) { 0 } else { 255 }].into()
    });
    picture.save(dir.path("frame.png")).unwrap();
    let mut expected = glyphwalk::Frames::new(size);
    expected.push_with(|x, y| is_black(x as u32, y as u32));
    assert_eq!(Set::open(dir.path("frame.png")).unwrap().frames(&model).unwrap(), expected);
}

#[test]
#[ignore = "needs ../shared/data"]
fn mnist_is_98_percent_right_through_verilator() {
    let mnist = common::shared_data("mnist");
    let dir = WorkDir::new();
    let [fit, test] = ["train", "t10k"].map(|part| mnist.join(format!("{part}-images-idx3-ubyte.gz")));
    let [fit, test] = [&fit, &test].map(|path| path.to_str().unwrap());
    common::run(dir.0.path(), &["train", "--samples", fit, "--trees", "8", "--nodes", "2500", "-o", "m.gwm"]);
    let figures =
        common::run_json(dir.0.path(), &["eval", test, "-m", "m.gwm", "--engine", "verilator", "--json"]);
    assert_eq!(figures["samples"], 10_000);
    assert!(figures["errors"].as_u64().unwrap() + figures["rejects"].as_u64().unwrap() <= 200, "{figures}");
}
