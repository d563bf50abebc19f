//! What `import`, `classify` and `eval` print, for models small enough to work out by hand.

use serde_json::json;

use crate::WorkDir;

/// XGBoost's file of one tree: -1 if `mass` is under 2.5, and else 2. A missing value goes right.
pub fn stump(objective: &str, base_score: &str) -> serde_json::Value {
    json!({ "version": [3, 2, 0], "learner": {
        "feature_names": ["id", "mass"],
        "objective": { "name": objective },
        "learner_model_param": { "base_score": base_score, "num_class": "0", "num_feature": "2" },
        "gradient_booster": { "name": "gbtree", "model": { "tree_info": [0], "trees": [{
            "left_children": [1, -1, -1], "right_children": [2, -1, -1], "split_indices": [1, 0, 0],
            "split_conditions": [2.5, -1.0, 2.0], "default_left": [0, 0, 0], "tree_param": {},
        }] } },
    } })
}

/// LightGBM's file of one tree: class 1 for the second and the third colour.
pub const COLOURS: &str = "tree\nversion=v4\nnum_class=1\nnum_tree_per_iteration=1\nmax_feature_idx=1\n\
    objective=binary sigmoid:1\nfeature_names=size colour\nfeature_infos=none -1:0:1:2\n\n\
    Tree=0\nnum_leaves=2\nnum_cat=1\nsplit_feature=1\nthreshold=0\ndecision_type=1\nleft_child=-1\n\
    right_child=-2\nleaf_value=1 -1\ncat_boundaries=0 1\ncat_threshold=6\n\nend of trees\n\n\
    parameters:\n[categorical_feature: 0,1]\nend of parameters\n\n\
    pandas_categorical:[[\"S\", \"L\"], [\"blue\", \"None\", \"gr\\u00fcn\"]]\n";

pub fn dir_with(model: impl ToString, rows: &str) -> WorkDir {
    let dir = WorkDir::new();
    dir.write("model", model.to_string());
    dir.write("rows.csv", rows);
    dir.run("import model -o m.gwm");
    dir
}

#[test]
fn a_regressor_prints_its_values_and_is_measured_by_its_errors() {
    let dir = dir_with(stump("reg:squarederror", "[5E-1]"), "id;price;mass\n7;0,5;2,4\n8;2,5;2,5\n9;4,5;\n");
    assert_eq!(dir.run("classify rows.csv -m m.gwm"), "-0.5\n2.5\n2.5\n");
    assert_eq!(
        dir.json("classify rows.csv -m m.gwm")["results"][0],
        json!({ "name": "line 2", "values": [-0.5] })
    );
    let figures = dir.json("eval rows.csv -m m.gwm");
    let found = ["rmse", "mae", "max_error", "r2"].map(|key| figures[key].as_f64().unwrap());
    crate::native::assert_near(&found, "1.2909944 1 2 0.375", "the errors");
    assert!(dir.run("eval rows.csv -m m.gwm").contains("1.290994"));
    dir.refuses("eval rows.csv -m m.gwm --plot p.svg", "--plot does not apply");
    dir.write("rows.csv", "id,mass,price\n1,2,dear\n");
    dir.refuses("eval rows.csv -m m.gwm", "line 2: the label \"dear\" is not a number");
}

#[test]
fn several_labels_take_a_column_each() {
    let mut file = stump("binary:logistic", "[5E-1,9E-1]");
    file["learner"]["learner_model_param"]["num_target"] = "2".into();
    let dir = dir_with(file, "id,mass,a,b\n1,2,0,1\n2,3,1,0\n");
    assert_eq!(dir.run("classify rows.csv -m m.gwm"), "0 1\n1 1\n");
    assert_eq!(dir.json("eval rows.csv -m m.gwm")["errors"], 1);
    assert!(
        dir.expect(1, "import model -o m.gwm --check rows.csv").0.contains("line 3: expected 1 0, found 1 1")
    );
}

#[test]
fn scores_are_the_probabilities_of_the_classes() {
    let dir = dir_with(stump("binary:logistic", "5E-1"), "0,2\n0,3\n");
    let lines = dir.run("classify rows.csv -m m.gwm --scores --names");
    assert_eq!(lines, "0\t0.7310586\t0.26894143\tline 1\n1\t0.11920292\t0.8807971\tline 2\n");
    let all = dir.json("classify rows.csv -m m.gwm --scores");
    assert_eq!(
        [&all["classes"], &all["results"][1]["scores"]],
        [&json!(["0", "1"]), &json!([0.11920292, 0.8807971])]
    );
}

#[test]
fn a_check_lists_the_rows_that_differ_and_writes_no_model() {
    let dir = dir_with(
        stump("binary:logistic", "5E-1"),
        "label,id,mass,prediction\n1,1,2,0\n0,2,-999,1\n0,3,3,1\n",
    );
    let (report, _) = dir.expect(1, "import model -o new.gwm --check rows.csv");
    assert_eq!(report, "1 of 3 predictions differ from the library's:\n  line 3: expected 1, found 0\n");
    assert!(!dir.path("new.gwm").exists());
    dir.run("import model -o new.gwm --check rows.csv --missing -999");
    assert_eq!(dir.run("classify rows.csv -m new.gwm"), "0\n1\n1\n");
    assert!(dir.run("export new.gwm --part tests").contains(",1,missing,-999.0 -999.0,"));
    dir.run("quantize new.gwm -o small.gwm --input-type i16");
    assert_eq!(dir.run("classify rows.csv -m small.gwm"), "0\n1\n1\n");
    for (status, probabilities) in
        [(0, "0.269\n0.269\n0.881\n"), (1, "0.269\n0.269\n0.882\n"), (0, "[0.73 0.27]\n.73,.27\n.12 .88\n")]
    {
        dir.write("p.txt", probabilities);
        dir.expect(status, "import model -o m.gwm --check rows.csv --labels p.txt");
    }
    dir.refuses("import model -o rows.csv --check rows.csv", "would replace the input");
}

#[test]
fn a_model_that_stopped_early_keeps_the_rounds_that_its_class_predicts_with() {
    let mut file = stump("reg:squarederror", "0");
    let model = &mut file["learner"]["gradient_booster"]["model"];
    (model["trees"], model["tree_info"]) = (json!([model["trees"][0], model["trees"][0]]), json!([0, 0]));
    model["iteration_indptr"] = json!([0, 1, 2]);
    file["learner"]["attributes"] = json!({ "best_iteration": "0" });
    let dir = dir_with(&file, "0,3\n");
    let value = |options: &str| {
        let warns = dir.expect(0, &format!("import model -o m.gwm{options}")).1.contains("stopped early");
        (dir.run("classify rows.csv -m m.gwm"), warns)
    };
    assert_eq!([value(""), value(" --iterations best")], [("4.0\n".into(), true), ("2.0\n".into(), false)]);
    file["learner"]["attributes"]["scikit_learn"] = r#"{"_estimator_type": "regressor"}"#.into();
    dir.write("model", file.to_string());
    assert_eq!([value(""), value(" --iterations all")], [("2.0\n".into(), false), ("4.0\n".into(), false)]);
}

#[test]
fn a_feature_may_be_named_like_row_numbers_or_labels() {
    let mut file = stump("binary:logistic", "5E-1");
    file["learner"]["feature_names"] = json!([]);
    let dir = dir_with(file, "index,class\n5,2\n5,3\n");
    assert_eq!(dir.run("classify rows.csv -m m.gwm"), "0\n1\n");
    for rows in [
        "id,class,label\n5,2,0\n6,3,1\n",
        "id,class,kind\n5,2,0\n5,3,1\n",
        "id,a,b,class\n1,5,2,0\n2,5,3,1\n",
    ] {
        dir.write("rows.csv", rows);
        assert_eq!(dir.json("eval rows.csv -m m.gwm")["errors"], 0, "{rows}");
    }
}

#[test]
fn categories_are_given_in_words_or_as_codes() {
    let dir = dir_with(COLOURS, "");
    for rows in [
        "colour,size\nblue,S\nNone,L\ngrün,S\n,S\n",
        "S,blue\nL,None\nS,grün\nS,\n",
        "0,0\n1,1\n0,2\n0,nan\n",
    ] {
        dir.write("rows.csv", rows);
        assert_eq!(
            dir.expect(0, "classify rows.csv -m m.gwm"),
            ("0\n1\n1\n0\n".into(), String::new()),
            "{rows}"
        );
    }
    dir.write("rows.csv", "first,second\nS,None\n");
    let (labels, warnings) = dir.expect(0, "classify rows.csv -m m.gwm");
    assert!(labels == "1\n" && warnings.contains("took line 1 for a header"), "{warnings}");
    dir.write("rows.csv", "size,colour\nS,pink\n");
    let (labels, warnings) = dir.expect(0, "classify rows.csv -m m.gwm");
    assert!(labels == "0\n" && warnings.contains("knows no category \"pink\""), "{warnings}");
}

#[test]
fn a_mistyped_first_sample_is_never_dropped_in_silence() {
    let numeric_size = COLOURS.replace("feature: 0,1", "feature: 1").replace("[\"S\", \"L\"], ", "");
    let dir = dir_with(numeric_size, "size,colour\nabout 3,blue\n4,None\n");
    dir.refuses("classify rows.csv -m m.gwm", "line 2, column 1: \"about 3\" is not a number");
    for (dir, rows) in [
        (dir, "size,colour\ncm,name\n4,None\n"),
        (dir_with(stump("binary:logistic", "5E-1"), ""), "id,mass\nthree,four\n4,5\n"),
    ] {
        dir.write("rows.csv", rows);
        let (labels, warnings) = dir.expect(0, "classify rows.csv -m m.gwm");
        assert!(labels == "1\n" && warnings.contains("passed over line 2"), "{warnings}");
    }
}

#[test]
fn thousands_may_be_parted_and_labels_may_be_empty() {
    let mut file = stump("binary:logistic", "5E-1");
    file["learner"]["gradient_booster"]["model"]["trees"][0]["split_conditions"][0] = 1065.5.into();
    let dir = dir_with(file, "");
    for rows in [
        "id,mass,label\n1,\"1,065.0\",\n2,\"1,066.0\",1\n",
        "id;mass;label\n1;1.065,0;\n2;1.066;\n",
        "id;mass;kind\n1;1 065,0;\n2;1\u{202f}066,0;\n",
    ] {
        dir.write("rows.csv", rows);
        assert_eq!(dir.run("classify rows.csv -m m.gwm"), "0\n1\n", "{rows}");
        dir.refuses("eval rows.csv -m m.gwm", "line 2, column 3: the label is missing");
    }
}

#[test]
fn what_cannot_be_imported_is_refused_with_the_way_out() {
    let edited = |pointer: &str, value: serde_json::Value| {
        let mut file = stump("binary:logistic", "5E-1");
        *file.pointer_mut(&format!("/learner/{pointer}")).unwrap() = value;
        file.to_string()
    };
    let tree = "gradient_booster/model/trees/0";
    let statistics = json!({ "features_info": { "categorical_features": [{ "feature_index": 0, "flat_feature_index": 0 }] },
        "oblivious_trees": [{ "leaf_values": [0, 1], "splits": [{ "split_type": "OnlineCtr" }] }] });
    let dir = WorkDir::new();
    for (file, words) in [
        (edited("gradient_booster/name", "gblinear".into()), "booster=\"gbtree\""),
        (edited("objective/name", "reg:new".into()), "the objective \"reg:new\" is not supported"),
        (edited(&format!("{tree}/left_children/0"), 0.into()), "tree 0: node 0 is reached twice"),
        (edited(&format!("{tree}/right_children/0"), 9.into()), "tree 0: node 9 does not exist"),
        (edited("learner_model_param/num_class", "4000000000".into()), "1 to 32768 are allowed"),
        (edited("learner_model_param/num_feature", "4000000000".into()), "1 to 1048576 are allowed"),
        (COLOURS.replace("left_child=-1", "left_child=0"), "tree 0: node 0 is reached twice"),
        (COLOURS.replace("num_leaves=2", "num_leaves=4000000000"), "leaf_value is not a list of 4000000000"),
        (COLOURS.replace("num_cat=1", "num_cat=1\nis_linear=1"), "linear_tree=False"),
        (COLOURS.replace("[\"S\", \"L\"]", "[\"S\"], [\"L\"]"), "which features its lists"),
        (statistics.to_string(), "one_hot_max_size"),
        ("CBM1....".into(), "format=\"json\""),
        (r#"{"name": "tree", "tree_info": []}"#.into(), "LightGBM's dump_model"),
        (r#"[{"nodeid": 0, "leaf": 1}]"#.into(), "XGBoost's dump_model"),
        ("binf....".into(), "XGBoost's old binary format"),
    ] {
        dir.write("model", file);
        dir.refuses("import model -o m.gwm", words);
    }
    std::fs::File::create(dir.path("huge.json")).unwrap().set_len((1 << 30) + 1).unwrap();
    dir.refuses("import huge.json -o m.gwm", "larger than the limit of 1 GiB");
    assert!(!dir.path("m.gwm").exists());
}
