//! LightGBM's text. A model that is accepted must run alike on every path, and come back from its own file.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| glyphwalk_fuzz::import_and_exercise(bytes, ".txt"));
