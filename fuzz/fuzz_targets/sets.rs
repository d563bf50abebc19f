//! IDX and CSV sets, gzipped or not, and with them the decoding of text files.
#![no_main]

use std::sync::LazyLock;

use glyphwalk_data::Set;
use glyphwalk_data::text_file;
use glyphwalk_model::Model;

static MODEL: LazyLock<Model> = LazyLock::new(Model::builtin);

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = text_file::decode(bytes).map(|text| text_file::in_columns(&text));
    let file = glyphwalk_fuzz::file_of(bytes, "");
    for set in [Set::open(file.path()), Set::open_for(file.path(), &MODEL)].into_iter().flatten() {
        let _ = set.classes();
        // A frame of print costs too much for a long set.
        if set.len() <= 8
            && let Ok(frames) = set.frames(&MODEL)
        {
            assert_eq!(frames.len(), set.len());
        }
    }
});
