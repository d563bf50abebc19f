//! Model files. A model that is accepted must run alike on every path, and come back from its own file.

#![no_main]

use glyphwalk_model::Model;

const LENGTH_AT: usize = 16;
const BODY_AT: usize = 24;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = Model::from_bytes(bytes);
    // Sealed again, so that a changed body gets past the checksum.
    let Some(body) = bytes.get(BODY_AT..) else { return };
    let seal = [body.len() as u32, crc32fast::hash(body)].map(u32::to_le_bytes);
    if let Ok(model) = Model::from_bytes(&[&bytes[..LENGTH_AT], seal.as_flattened(), body].concat()) {
        glyphwalk_fuzz::exercise(&model);
    }
});
