//! Casey and Nagy's node table, in and out.

use crate::WorkDir;

/// Table I of R. G. Casey and G. Nagy, "Decision tree design using a probabilistic model", 1984.
const TABLE_I: &str = "pixel,white,black
89,2,3\n37,4,5\n24,-3,6\n12,7,-1\n92,0,8\n71,-2,9\n30,-3,0\n24,-3,0\n29,-2,10\n46,-1,0\n";

/// The black pixels that lead to each of its eleven leaves.
const PATHS: [(&[usize], &str); 11] = [
    (&[], "C"),
    (&[30], "?"),
    (&[12], "A"),
    (&[37], "?"),
    (&[37, 92], "C"),
    (&[37, 92, 24], "?"),
    (&[89], "C"),
    (&[89, 24], "B"),
    (&[89, 24, 71], "B"),
    (&[89, 24, 71, 29], "A"),
    (&[89, 24, 71, 29, 46], "?"),
];

fn imported(table: &str) -> WorkDir {
    let dir = WorkDir::new();
    dir.write("table.csv", table);
    dir.run("import table.csv --frame 10x10 --classes A,B,C -o m.gwm");
    dir
}

#[test]
fn table_one_reaches_each_leaf_as_printed() {
    let dir = imported(TABLE_I);
    let row = |(black, _): (&[usize], _)| {
        Vec::from_iter((0..100).map(|pixel| if black.contains(&pixel) { "1" } else { "0" })).join(",") + "\n"
    };
    dir.write("frames.csv", PATHS.map(row).concat());
    let labels = PATHS.map(|(_, label)| format!("{label}\n")).concat();
    assert_eq!(dir.run("classify frames.csv -m m.gwm"), labels);
    assert_eq!(dir.run("classify frames.csv -m m.gwm --engine verilator"), labels);
    assert_eq!(dir.run("classify frames.csv -m m.gwm --reject -"), labels.replace('?', "-"));

    dir.write("labels.txt", "A\n".repeat(11));
    let figures = dir.json("eval frames.csv --labels labels.txt -m m.gwm");
    assert_eq!(["samples", "errors", "rejects", "best_guess_errors"].map(|key| &figures[key]), [11, 5, 4, 9]);
    // Rejects are the least confident, and two of eleven make the last fifth.
    let elevenths =
        |place: usize| (11.0 * figures["error_against_reject"][40][place].as_f64().unwrap()).round();
    assert_eq!([0, 1].map(elevenths), [2.0, 7.0]);
}

#[test]
fn table_one_comes_out_as_it_went_in_however_it_was_typed() {
    let rows = || TABLE_I.lines().skip(1).zip(1..);
    let addressed = String::from_iter(rows().map(|(row, address)| format!("{address},{row}\n")));
    let swapped = rows().map(|(row, _)| {
        let cells = Vec::from_iter(row.split(','));
        format!("{};{};{}\r\n", cells[0], cells[2], cells[1])
    });
    for table in [
        TABLE_I.to_owned(),
        TABLE_I.split_once('\n').unwrap().1.replace('-', "\u{2212}"),
        format!("TABLE I\nAddress\tPel No.\tBranch on 'W'\tBranch on 'B'\n{}", addressed.replace(',', "\t")),
        String::from_iter(addressed.lines().rev().map(|row| format!("{row}\n"))),
        format!("\u{feff}Pixel;Black;White\r\n{};;\r\n", String::from_iter(swapped)),
    ] {
        assert_eq!(imported(&table).run("export m.gwm"), TABLE_I, "{table}");
    }
}

#[test]
fn a_shared_subtree_is_copied() {
    let table = imported("5,2,2\n6,-1,-2\n").run("export m.gwm");
    assert_eq!(table, "pixel,white,black\n5,2,3\n6,-1,-2\n6,-1,-2\n");
}

#[test]
fn a_faulty_table_is_refused_with_its_line() {
    let dir = WorkDir::new();
    let doubling = String::from_iter((2..60).map(|next| format!("0,{next},{next}\n"))) + "0,-1,-2\n";
    for (table, words) in [
        ("1,2,-1\n2,1,-2\n", "its branches form a cycle"),
        ("1,-1,3\n\n2,-1,-2\n", "line 1: a branch leads to node 3, which does not exist"),
        ("1,-1,-2\n\n2,-1,-2\n", "line 3: no branch leads to node 2"),
        ("1,-1,x\n", "line 1, column 3: \"x\" is not a whole number"),
        ("1.5,-1,0\n", "\"1.5\" is not a whole number"),
        ("-4,-1,0\n", "pixel -4 is below 0"),
        ("100,-1,0\n", "pixel 100 is outside a frame of 10x10"),
        ("1,-4,0\n", "class 4 is beyond the last, 3"),
        ("1,7,-1,2\n1,7,-1,0\n", "the address 1 is below 1, or is used twice"),
        ("1,2\n", "neither ONNX nor a node table"),
        (&doubling, "limit of 8388608 nodes"),
    ] {
        dir.write("table.csv", table);
        dir.refuses("import table.csv --frame 10x10 --classes A,B,C -o m.gwm", words);
    }
}

#[test]
fn one_tree_of_several_must_be_chosen() {
    let dir = WorkDir::new();
    dir.fetch("sklearn_ties.onnx");
    dir.run("import sklearn_ties.onnx -o m.gwm");
    dir.refuses("export m.gwm", "give --tree 0 to 3");
    dir.refuses("export m.gwm --tree 4", "there is no tree 4");
    dir.run("export m.gwm --tree 3 -o tree.csv");
    dir.run("import tree.csv -o tree.gwm");
    assert_eq!(dir.run("export tree.gwm").as_bytes(), dir.read("tree.csv"));
}
