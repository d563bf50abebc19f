//! A category is its library's own exact value, and what a file has lost of it is never guessed in silence.

use glyphwalk::CategoryCodes;
use serde_json::json;

use crate::answers::{COLOURS, dir_with, stump};
use crate::{WorkDir, common};

const IMPORT: &str = "import model -o m.gwm";
const CLASSIFY: &str = "classify rows.csv -m m.gwm";

#[test]
fn a_cell_that_is_only_like_a_category_draws_a_warning() {
    let dir = dir_with(COLOURS, "size,colour\nS, None\nS,gru\u{308}n\nS,grün\n");
    assert_eq!(dir.warns(CLASSIFY, "took \" None\" (and 1 more)"), "1\n1\n1\n");
    assert_eq!(dir.warns(&format!("{CLASSIFY} --spelling loose"), ""), "1\n1\n1\n");
    assert_eq!(dir.warns(&format!("{CLASSIFY} --spelling exact"), "knows no category"), "0\n0\n1\n");
}

#[test]
fn catboost_takes_another_spelling_for_another_category() {
    // The hash of "1".
    let file = json!({ "model_info": { "params": { "loss_function": { "type": "RMSE" } } },
        "features_info": { "categorical_features": [
            { "feature_id": "k", "feature_index": 0, "flat_feature_index": 0, "values": [1121341681] }] },
        "oblivious_trees": [{ "leaf_values": [0, 1], "splits": [
            { "split_type": "OneHotFeature", "cat_feature_index": 0, "value": 1121341681 }] }] });
    let dir = dir_with(file, "");
    for (cells, flags, values, warning) in [
        ("1\n2", "", "1.0 0.0", ""),
        ("1\n01\n1.0\n 1", "", "1.0 0.0 0.0 0.0", "kept \"01\" (and 2 more) apart"),
        ("1\n01", " --spelling loose", "1.0 1.0", ""),
        ("True\nFalse", "", "1.0 0.0", "took \"True\""),
        ("True\n1", " --spelling exact", "0.0 1.0", ""),
        ("a\nb", "", "0.0 0.0", "knows none of its categories"),
    ] {
        dir.write("rows.csv", format!("k\n{cells}\n"));
        assert_eq!(dir.warns(&format!("{CLASSIFY}{flags}"), warning).trim().replace('\n', " "), values);
    }
    let codes = CategoryCodes::new(&[CategoryCodes::hashed(1121341681), CategoryCodes::ANY_OTHER.into()]);
    assert_eq!(["1", "1.0"].map(|word| codes.code(word)), [Some(0.0), Some(1.0)]);
}

#[test]
fn lightgbms_numbers_are_refused_if_another_column_fits_them_as_well() {
    let file = |size: &str| {
        let lists =
            COLOURS.split_once("pandas_categorical:").unwrap().0.replace("feature: 0,1", "feature: 1");
        lists.replace("=none", &format!("={size}")) + "pandas_categorical:[[10, 20, 30]]\n"
    };
    let dir = dir_with(file("[0:7]"), "size,colour\n10,20\n10,1\n");
    for (size, warning) in [("[0:7]", ""), ("[0:1.5]", ""), ("[0:1]", "colour is the likelier")] {
        dir.write("model", file(size));
        dir.warns(IMPORT, warning);
        assert_eq!(dir.run(CLASSIFY), "1\n0\n");
    }
    dir.write("model", file("[0:2]"));
    dir.refuses(IMPORT, "as size or colour: name each column of the category type with --categories");
    for (feature, labels) in [("colour", "1\n0\n"), ("0", "0\n1\n")] {
        dir.warns(&format!("{IMPORT} --categories {feature}"), "");
        assert_eq!(dir.run(CLASSIFY), labels);
    }
    dir.refuses(&format!("{IMPORT} --categories size --categories colour"), "do not suit");
    dir.refuses(&format!("{IMPORT} --categories shape"), "it has no feature \"shape\"");
}

#[test]
fn xgboosts_categories_may_be_lost_given_or_unsigned() {
    let mut file = stump("binary:logistic", "5E-1");
    let model = &mut file["learner"]["gradient_booster"]["model"];
    model["cats"] = json!({ "enc": [] });
    let lists = [("split_type", 1), ("categories", 1), ("categories_nodes", 0), ("categories_segments", 0)];
    for (key, value) in lists.into_iter().chain([("categories_sizes", 1)]) {
        model["trees"][0][key] = json!([value]);
    }
    let dir = dir_with(&file, "id,mass\n0,1\n0,40\n");
    dir.warns(IMPORT, "rows must hold the codes of mass");
    for (flag, labels) in [("mass", "1\n0\n"), ("mass=1,40", "0\n1\n")] {
        dir.warns(&format!("{IMPORT} --categories {flag}"), "");
        assert_eq!(dir.run(CLASSIFY), labels);
    }
    dir.refuses(&format!("{IMPORT} --categories mass=a,a"), "given twice");

    // Unsigned values, as UBJSON holds them.
    for (kind, value) in [(12, "65535"), (14, "4294967295"), (16, "18446744073709551615")] {
        let columns = json!([{ "offsets": [], "values": [] }, { "type": kind, "values": [1, -1] }]);
        file["learner"]["gradient_booster"]["model"]["cats"]["enc"] = columns;
        assert_eq!(dir_with(&file, &format!("id,mass\n0,1\n0,{value}\n")).warns(CLASSIFY, ""), "0\n1\n");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_awkward_shared_model_gives_its_librarys_predictions() {
    let (dir, mut cases) = (WorkDir::new(), 0);
    for case in common::shared_data("more-models").read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        for file in case.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let name = file.file_name().unwrap().to_str().unwrap();
            dir.write(if name.starts_with("model.") { "model" } else { name }, std::fs::read(&file).unwrap());
        }
        let check = format!("{IMPORT} --check rows.csv --labels expected.txt");
        let lost = |flag| dir.warns(IMPORT, "--categories shop=") + flag;
        let flags = match case.file_name().unwrap().to_str().unwrap() {
            "lgb-custom-objective" => " --classes 0,1,2".into(),
            "xgb-missing-is-a-category" => " --missing=-999".into(),
            "xgb-save-best" => lost(" --categories shop=1,2,3,4,5,6"),
            "lgb-binary-dataset" => lost(" --categories shop=1,4,9,26,36"),
            "lgb-undeclared-category" | "lgb-ordered-category" => {
                dir.refuses(IMPORT, "--categories");
                " --categories k".into()
            }
            _ => String::new(),
        };
        dir.run(&(check + &flags));
        cases += 1;
    }
    assert!(cases >= 18);
}
