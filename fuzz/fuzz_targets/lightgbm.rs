#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| glyphwalk_fuzz::import_and_exercise(bytes, ".txt"));
