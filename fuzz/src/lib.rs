//! What the fuzz targets share.

use std::io::Write;

use glyphwalk_import::{ImportOptions, import_bytes};
use glyphwalk_infer::{Classifier, Predictor, SoftEngine};
use glyphwalk_model::{Frames, Input, Model};
use tempfile::NamedTempFile;

pub fn file_of(bytes: &[u8], suffix: &str) -> NamedTempFile {
    let mut file = NamedTempFile::with_suffix(suffix).unwrap();
    file.write_all(bytes).unwrap();
    file
}

/// A model that was accepted must classify anything, and come back from its own file.
pub fn exercise(model: &Model) {
    // Past this, the time goes into filling frames.
    if model.frame().bits() <= 1 << 14 {
        let mut frames = Frames::new(model.frame());
        for spacing in [1, 2, 7, usize::MAX] {
            frames.push_with(|x, y| (x + 3 * y + 1) % spacing == 0);
        }
        let verdicts = Classifier::new(model).classify(&mut SoftEngine::new(model), &frames).unwrap();
        assert_eq!(verdicts.len(), frames.len());
        assert!(verdicts.iter().all(|verdict| usize::from(verdict.class) < model.classes().len()));
    }
    if let (Input::Features(tests), Ok(predictor)) = (model.input(), Predictor::new(model)) {
        // The batch predictor and the software engine share no code but the last step of the sum.
        for value in [1.0, -0.5, f64::NAN] {
            let row = vec![value; tests.features()];
            let Ok(totals) = predictor.totals(&row) else {
                assert!(model.is_quantized());
                continue;
            };
            let mut frames = Frames::new(model.frame());
            tests.packer().push(&row, &mut frames);
            let walked = Classifier::new(model).totals(&mut SoftEngine::new(model), &frames).unwrap();
            let are_same = |(a, b): (&f64, &f64)| a == b || a.is_nan() && b.is_nan();
            assert!(totals.len() == walked.len() && totals.iter().zip(&walked).all(are_same));
        }
    }
    let bytes = model.to_bytes();
    assert_eq!(Model::from_bytes(&bytes).unwrap().to_bytes(), bytes);
}

pub fn import_and_exercise(bytes: &[u8], suffix: &str) {
    if let Ok(imported) = import_bytes(bytes.to_vec(), suffix, &ImportOptions::default()) {
        exercise(&imported.model);
    }
}
