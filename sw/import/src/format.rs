//! Tells a file's format by its content, and hands it to its reader.

use glyphwalk_data::text_file;

use crate::document::{Value, json, ubjson};
use crate::{ImportOptions, Imported, catboost, lightgbm, node_table, onnx, xgboost};

const SAVE_NATIVE: &str = "save the model with its library's save_model (as JSON, or LightGBM's text), \
                           or give it to glyphwalk.convert in Python";

pub(super) fn read(bytes: Vec<u8>, name: &str, options: &ImportOptions) -> Result<Imported, String> {
    if let Some(cause) = refusal(&bytes) {
        return Err(cause);
    }
    let converted = match bytes[..] {
        // A model begins with its version, which is field 1, a varint.
        [0x08, ..] => onnx::read(bytes, options)?,
        // A key's length follows the brace.
        [b'{', b'L' | b'l' | b'I' | b'U' | b'i' | b'#', ..] => {
            let document = ubjson::parse(&bytes)?;
            drop(bytes);
            return read_document(document, options);
        }
        _ => match text_file::decode(&bytes) {
            Ok(text) if text.trim_start().starts_with(['{', '[']) => {
                drop(bytes);
                let document = json::parse(&text)?;
                drop(text);
                return read_document(document, options);
            }
            Ok(text) if text.split_whitespace().next() == Some("tree") && text.contains("\nnum_class=") => {
                drop(bytes);
                lightgbm::read(&text, options)?
            }
            Ok(text) if text.starts_with("booster[0]") || text.starts_with("0:[") => {
                return Err(xgboost_dump());
            }
            _ if name.to_lowercase().ends_with(".onnx") => onnx::read(bytes, options)?,
            _ => {
                let model = node_table::read(&bytes, options)?;
                return Ok(Imported {
                    model,
                    warnings: Vec::new(),
                    notes: Vec::new(),
                    category_lists: Vec::new(),
                });
            }
        },
    };
    converted.finish(options)
}

fn read_document(document: Value, options: &ImportOptions) -> Result<Imported, String> {
    // XGBoost's snapshots hold the model beside its configuration.
    let root = document.find("Model").unwrap_or(&document);
    let converted = if root.find("learner").is_some() {
        xgboost::read(root, options)?
    } else if root.find("features_info").is_some() {
        catboost::read(root, options)?
    } else if root.find("tree_info").is_some() {
        return Err("it is from LightGBM's dump_model, which LightGBM itself cannot load: \
                    call booster.save_model(\"model.txt\")"
            .into());
    } else if root.list().is_ok_and(|trees| trees.first().is_some_and(|tree| tree.find("nodeid").is_some())) {
        return Err(xgboost_dump());
    } else {
        return Err("it is JSON, but neither XGBoost's nor CatBoost's model".into());
    };
    drop(document);
    converted.finish(options)
}

fn xgboost_dump() -> String {
    "it is from XGBoost's dump_model, which leaves out the base score and the objective: \
     call save_model(\"model.json\")"
        .into()
}

/// Formats that are known by their first bytes and are not read, each with the way out.
fn refusal(bytes: &[u8]) -> Option<String> {
    let head = &bytes[..bytes.len().min(200)];
    let has = |word: &[u8]| head.windows(word.len()).any(|window| window == word);
    Some(match bytes {
        [] => "it is empty".into(),
        [0x80, 2..=5, ..] => format!("it is a Python pickle, which only Python can open: {SAVE_NATIVE}"),
        [0x78, 0x01 | 0x5e | 0x9c | 0xda, ..] | [b'B', b'Z', b'h', ..] | [0xfd, b'7', b'z', ..] => {
            format!("it is compressed, as joblib saves a Python pickle: {SAVE_NATIVE}")
        }
        [b'P', b'K', 3, 4, ..] => format!("it is a zip archive: {SAVE_NATIVE}"),
        [b'C', b'B', b'M', b'1', ..] => "it is in CatBoost's binary format (.cbm): \
                                         call save_model(\"model.json\", format=\"json\")"
            .into(),
        _ if bytes.starts_with(b"glyphwalk\r\n\0") => "it is a glyphwalk model already: give it to -m".into(),
        _ if bytes.starts_with(b"binf") || bytes[0] != b'{' && has(b"\0\0\0gbtree") => {
            "it is in XGBoost's old binary format: load it with XGBoost before 3.1, \
             and call save_model(\"model.json\")"
                .into()
        }
        _ => return None,
    })
}
