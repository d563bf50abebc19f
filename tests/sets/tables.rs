//! Rows of numbers in CSV files, as people save them.

use std::io::Write;
use std::process::Stdio;

use rand::Rng;

use crate::{WorkDir, common};

/// A model of `xgboost`, and the first rows of its fixture, header included, as cells.
fn fixture() -> (WorkDir, Vec<Vec<String>>) {
    let dir = WorkDir::new();
    dir.fetch("xgboost.onnx");
    dir.fetch("xgboost.csv");
    dir.run("import xgboost.onnx -o m.gwm");
    let table = String::from_utf8(dir.read("xgboost.csv")).unwrap().replace('"', "");
    (dir, table.lines().take(41).map(|row| row.split(',').map(String::from).collect()).collect())
}

fn joined(rows: &[Vec<String>], edit: impl Fn(usize, &[String]) -> String) -> String {
    rows.iter().enumerate().map(|(place, row)| edit(place, row) + "\n").collect()
}

#[test]
fn every_way_of_saving_a_table_gives_the_same_labels() {
    let (dir, rows) = fixture();
    let labels = joined(&rows[1..], |_, row| row[5].clone());
    let plain = joined(&rows, |_, row| row.join(","));
    let bare = joined(&rows[1..], |_, row| row.join(","));
    let numbered = |place: usize, row: &[String]| {
        format!("{},{}", place.checked_sub(1).map_or(String::new(), |index| index.to_string()), row.join(","))
    };
    let labelled = [
        bare.clone(),
        joined(&rows[1..], |_, row| format!("{},{}", row[5], row[..5].join(","))),
        joined(&rows, |_, row| [&row[..2], &row[5..], &row[2..5]].concat().join(",")),
        joined(&rows, numbered),
        format!("0,1,2,3,4,label\n{}", bare.replace('\n', ".0\n")),
        format!("\u{feff}{}", plain.replace('\n', "\r\n").replace("nan", "")),
        format!("sep=;\n{}", plain.replace(',', ";").replace('.', ",").replace("nan", "#N/A")),
        bare.replace(',', ";").replace('.', ","),
        format!("Measured in May,,,,,\n,,,,,\n{plain},,,,,\n\n"),
        plain.replacen('\n', "\n,,mm,mm,kg,-\n", 1),
        plain.replace('\n', ",checked\n"),
        plain.replace("x0", "BMI"),
        plain.replace("x0", "P1").replace(',', " "),
        plain.replace(',', "\t"),
        format!("# {}", plain.replace(',', "  ")),
        plain.replace(',', ", ").replace('\n', ",,\n"),
        joined(&rows, |_, row| format!("\"{}\"", row.join("\",\""))),
    ];
    for table in &labelled {
        dir.write("rows.csv", table);
        assert_eq!(dir.run("classify rows.csv -m m.gwm"), labels, "{table}");
        let figures = dir.json("eval rows.csv -m m.gwm");
        assert_eq!([&figures["samples"], &figures["errors"]], [40, 0], "{table}");
    }
    for first in [0, 1] {
        dir.write("rows.csv", joined(&rows[first..], |_, row| row[..5].join(",")));
        assert_eq!(dir.run("classify rows.csv -m m.gwm"), labels);
        dir.refuses("eval rows.csv -m m.gwm", "rows.csv: it has no labels");
    }
    dir.write(
        "rows.csv",
        Vec::from_iter(format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes)),
    );
    assert_eq!(dir.run("classify rows.csv -m m.gwm"), labels);

    let mut command = common::glyphwalk(dir.0.path());
    let mut piped = command
        .args(["classify", "-", "-m", "m.gwm"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    piped.stdin.take().unwrap().write_all(plain.as_bytes()).unwrap();
    assert_eq!(piped.wait_with_output().unwrap().stdout, labels.as_bytes());
}

#[test]
fn a_faulty_or_doubtful_table_is_refused_with_its_cause() {
    let (dir, _) = fixture();
    for (table, words) in [
        ("", "it holds no samples"),
        ("a,b,c,d,e\n", "it holds no rows of numbers"),
        ("1,2,3,4,5\n\n1,2,x,4,5\n", "line 3, column 3: \"x\" is not a number"),
        ("1,2,x,4,5\n1,2,3,4,5\n", "line 1, column 3: \"x\" is not a number"),
        ("1,2,3,4,5\n1,2,3,4\n", "line 2 has 4 cells, and line 1 has 5"),
        ("1,2,3\n", "line 1 has 3 values, and the model takes 5"),
        ("1.5;2;3;4;5\n1,234;2;3;4;5\n", "different decimal marks"),
        ("1,5,5,5,5,2\n2,5,5,5,5,1\n", "give --label-column"),
        ("a,b,c,d,label\n1,2,3,4,2\n", "it has 4 values beside its labels, and the model takes 5"),
        ("\u{0}\u{1}\u{2}\u{0}\u{0}", "rows.csv: it is not IDX, CSV or a picture"),
    ] {
        dir.write("rows.csv", table);
        dir.refuses("classify rows.csv -m m.gwm", words);
    }
    dir.write("rows.csv", "1,5,5,5,5,2\n2,5,5,5,5,1\n");
    assert_eq!(dir.json("eval rows.csv -m m.gwm --label-column last")["samples"], 2);
    dir.refuses("eval rows.csv -m m.gwm --label-column kind", "it has no column \"kind\"");
    dir.refuses("classify absent.csv -m m.gwm", "absent.csv: ");
}

#[test]
fn a_first_row_that_happens_to_count_up_is_still_a_sample() {
    let (dir, _) = fixture();
    dir.write("rows.csv", "1,2,3,4,5\n5,4,3,2,1\n");
    assert_eq!(dir.run("classify rows.csv -m m.gwm").lines().count(), 2);
    assert_eq!(dir.run("classify rows.csv -m m.gwm --header yes").lines().count(), 1);
}

#[test]
fn a_table_of_features_trains_a_forest_that_finds_its_columns_by_name() {
    let (dir, mut random) = (WorkDir::new(), glyphwalk_train::stream(1, &[]));
    let row = |_| {
        let (mass, length, noise): (f64, f64, f64) = random.random();
        let kind = if mass > 0.5 {
            "heavy"
        } else if length > 0.4 {
            "long"
        } else {
            "small"
        };
        [format!("{:.1}", 900.0 * mass), format!("{length:.3}"), format!("{noise:.3}"), kind.to_owned()]
    };
    let rows = Vec::from_iter((0..1500).map(row));
    dir.write(
        "fit.csv",
        "mass,length,noise,kind\n".to_owned()
            + &String::from_iter(rows[..1000].iter().map(|row| row.join(",") + "\n")),
    );
    let turned =
        rows[1000..].iter().map(|[mass, length, noise, kind]| format!("{kind},{noise},{length},{mass}\n"));
    dir.write("new.csv", "kind,noise,length,mass\n".to_owned() + &String::from_iter(turned));
    dir.run("train --samples fit.csv --trees 4 --nodes 30 -o m.gwm");
    let figures = dir.json("eval new.csv -m m.gwm");
    assert!(figures["samples"] == 500 && figures["errors"].as_u64().unwrap() <= 15, "{figures}");
    dir.write("lacking.csv", "mass,noise,width\n1,2,3\n");
    dir.refuses("classify lacking.csv -m m.gwm", "it has no column \"length\"");
}

#[test]
fn columns_in_another_order_are_found_by_name_or_draw_a_warning() {
    let (dir, rows) = fixture();
    dir.write("rows.csv", joined(&rows, |_, row| [&row[3..], &row[..3]].concat().join(",")));
    assert!(dir.expect(0, "classify rows.csv -m m.gwm").1.contains("not in the order of their numbers"));
    dir.run("import xgboost.onnx --features x0,x1,x2,x3,x4 -o named.gwm");
    assert_eq!(dir.run("classify rows.csv -m named.gwm"), joined(&rows[1..], |_, row| row[5].clone()));
    dir.refuses("import xgboost.onnx --features a,b -o named.gwm", "it has 5 features, and 2 were named");
}
