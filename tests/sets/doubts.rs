//! One sample in gives one answer out, or a message that names the line and the flag that settles it.

use serde_json::json;

use crate::answers::{COLOURS, dir_with, stump};
use crate::{WorkDir, common};

const CLASSIFY: &str = "classify rows.csv -m m.gwm";

/// Class 1 if the second feature is missing, or at least 2.5.
fn named(names: &[&str]) -> WorkDir {
    let mut file = stump("binary:logistic", "5E-1");
    file["learner"]["feature_names"] = json!(names);
    dir_with(file, "")
}

/// Each case is a table, flags, its labels without their line ends, and the words of its warning.
#[track_caller]
fn assert_read(dir: &WorkDir, cases: &[[&str; 4]]) {
    for [rows, flags, labels, warning] in cases {
        dir.write("rows.csv", rows);
        assert_eq!(dir.warns(&format!("{CLASSIFY}{flags}"), warning).replace('\n', ""), *labels, "{rows}");
    }
}

#[test]
fn a_header_that_is_one_name_short_shifts_nothing() {
    for dir in [named(&["a", "b"]), named(&[])] {
        assert_read(
            &dir,
            &[
                ["\"a\" \"b\"\n\"7\" 9.5 1\n\"3\" 1 9\n", "", "01", ""],
                ["\"a\";\"b\"\n\"7\";9,5;1,5\n\"7.1\";1,5;9,5\n", "", "01", ""],
                ["a\tb\nFiat\t9\t1\nVolvo\t1\t9\n", "", "01", "names the rows"],
                ["a,b\n1,9,1\n2,1,9\n", "", "01", "names the rows"],
                ["a,b\n9.5,1,0\n1,9,1\n", "", "01", "the last column goes without"],
                ["a,b\n7,9,1\n3,1,9\n", " --row-names yes", "01", ""],
                ["a,b\n9,1,0\n3,9,1\n", " --row-names no", "01", ""],
            ],
        );
        dir.refuses(CLASSIFY, "give --row-names yes");
    }
}

#[test]
fn names_may_be_numbers_or_empty() {
    assert_read(
        &named(&["400", "410"]),
        &[
            ["410,400\n1,9\n9,1\n", "", "01", ""],
            ["Spectra\nid,410,400,label\n1,1,9,0\n", "", "0", ""],
            ["9,1\n400,410\n", "", "01", ""],
            ["410.0,400.0\n1,9\n", "", "0", ""],
            ["4.00,4.10\n1,1\n", "", "10", ""],
        ],
    );
    assert_read(&named(&["1", "2"]), &[["2,1\n1,9\n", "", "0", "took line 1 for a header"]]);
    assert_read(
        &named(&[]),
        &[
            ["1990,2000\n9.5,1\n1.5,9\n", "", "101", "took line 1 for a sample"],
            ["1990,2000\n9.5,1\n1.5,9\n", " --header yes", "01", ""],
        ],
    );
    assert_read(&named(&["", "b"]), &[["b,\n1,9\n9,1\n", "", "01", ""], [",b\n9,1\n", "", "0", ""]]);
    assert_read(
        &named(&["a", ""]),
        &[[",a\n1,9\n9,1\n", "", "01", ""], [",a,\n0,9,1\n1,1,9\n", "", "01", ""]],
    );
    let dir = named(&["400", "410"]);
    dir.write("rows.csv", "410,400\n");
    dir.refuses(CLASSIFY, "no rows of numbers");
}

#[test]
fn an_open_quote_swallows_no_rows() {
    let dir = named(&["a", "b"]);
    assert_read(
        &dir,
        &[
            ["a,b,note\n1,1,\"two\nlines\"\n1,9,5\" nail\n", "", "01", ""],
            ["a,b,note\n1,1,\"5\n1,9,ok\n1,9,6\"\n", "", "0", "line 2: a cell in quotes runs on"],
        ],
    );
    dir.write("rows.csv", format!("a,b,note\n{}1,1,\"5 inch\n1,9,ok\n", "1,1,ok\n".repeat(30)));
    dir.refuses(CLASSIFY, "line 32: a quote is opened and never closed");
}

#[test]
fn a_row_of_missing_values_is_a_sample_wherever_it_stands() {
    let dir = named(&["a", "b"]);
    assert_read(
        &dir,
        &[
            ["a,b\n,\n1,1\n", "", "10", "took line 2,"],
            ["a,b\n1,1\n,\n", "", "01", "took line 3,"],
            [",\n1,1\n,\n1,1\n", "", "1010", "took line 1 and 1 more"],
            ["a,b\n,\n", " --empty-rows keep", "1", ""],
            ["a,b\nNA,NA\n1,1\nnan,nan\n", "", "101", ""],
            ["a,b\n,\n1,1\n,\n", " --empty-rows skip", "0", ""],
            ["a,b,label\n,,\n1,1,0\n", "", "0", "passed over line 2,"],
        ],
    );
    dir.write("rows.csv", "a,b\n1,1\n,\n");
    for (labels, warning) in [("0\n", "passed over line 3"), ("0\n1\n", "took line 3")] {
        dir.write("labels.txt", labels);
        assert_eq!(dir.warns(&format!("{CLASSIFY} --labels labels.txt"), warning), labels);
    }
}

#[test]
fn a_spoiled_first_row_is_no_header() {
    let dir = named(&[]);
    assert_read(&dir, &[["err,err\n1,1\n", "", "0", "took line 1 for a header"]]);
    for rows in ["#DIV/0!,#DIV/0!\n1,1\n", "#REF!,#VALUE!\n1,1\n", "#NUM!,\n1,1\n", "#WERT!,Err:502\n1,1\n"] {
        dir.write("rows.csv", rows);
        dir.refuses(CLASSIFY, "line 1, column 1: \"#");
    }
}

#[test]
fn a_label_stays_text_in_a_spreadsheet() {
    let dir = named(&[]);
    for (classes, cells) in [("=cmd(),-1", "'=cmd()\n-1\n"), ("@x\"y,+", "\"'@x\"\"y\"\n+\n")] {
        dir.run(&format!("import model -o m.gwm --classes {classes}"));
        assert_eq!(dir.run("export m.gwm --part classes"), cells);
    }
}

#[test]
fn margins_are_classes_only_if_those_are_named() {
    let dir = dir_with(stump("binary:logitraw", "0"), "0,2\n0,3\n");
    dir.warns("import model -o m.gwm", "2 names in --classes");
    assert_eq!(dir.run(CLASSIFY), "-1.0\n2.0\n");
    dir.warns("import model -o m.gwm --classes no,yes", "");
    assert_eq!(dir.run(CLASSIFY), "no\nyes\n");
}

#[test]
fn integers_that_lightgbm_may_have_rounded_draw_a_warning() {
    let file = |range: &str| {
        let trees = COLOURS.split_once("pandas_categorical:").unwrap().0.replace("-1:0:1:2", range);
        trees.replace("threshold=0\ndecision_type=1", "threshold=1700000050\ndecision_type=2")
    };
    let dir = dir_with(file("[1700000000:1700000299]"), "0,1700000060\n");
    dir.warns("import model -o m.gwm", "");
    dir.write("model", file("[1700000000:1700000256]"));
    for (flag, warning, label) in
        [("", "--row-type", "0\n"), (" --row-type f32", "", "1\n"), (" --row-type f64", "", "0\n")]
    {
        dir.warns(&format!("import model -o m.gwm{flag}"), warning);
        assert_eq!(dir.run(CLASSIFY), label);
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_shared_awkward_tables_are_read_rightly() {
    let dir = WorkDir::new();
    let open = |rows: &str, model: &str| {
        for (name, copy) in [(format!("{rows}.csv"), "rows.csv"), (format!("{model}.json"), "model")] {
            dir.write(copy, std::fs::read(common::shared_data("awkward-files").join(name)).unwrap());
        }
        dir.run("import model -o m.gwm");
    };
    open("row-names", "abc");
    assert_eq!(dir.warns(CLASSIFY, ""), "1\n1\n2\n");
    open("numeric-names", "numeric-names");
    assert_eq!(dir.warns(CLASSIFY, ""), "1\n1\n");
    open("open-quote", "abc");
    dir.refuses(CLASSIFY, "line 3");
    open("first-row-missing", "abc");
    assert_eq!(dir.warns(CLASSIFY, "line 2").lines().count(), 3);
    open("first-row-errors", "unnamed");
    dir.refuses(CLASSIFY, "line 1");
}
