//! A set's bytes, from a file or standard input, gzipped or not.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::read::MultiGzDecoder;

use super::idx;

const MAX_BYTES: u64 = 1 << 30;
const GZIP: &[u8] = &[0x1f, 0x8b];

/// What messages call a file.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// The error is the cause alone.
pub fn read(path: &Path) -> Result<Vec<u8>, String> {
    let too_large = || io::Error::other(format!("it is larger than the limit of {} GiB", MAX_BYTES >> 30));
    let read_all = |source: &mut dyn Read, length: u64| {
        let mut bytes = Vec::with_capacity(length as usize);
        source.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MAX_BYTES { Err(too_large()) } else { Ok(bytes) }
    };
    let stored = if path == Path::new("-") {
        read_all(&mut io::stdin(), 0)
    } else {
        File::open(path).and_then(|mut file| {
            let length = file.metadata()?.len();
            if length > MAX_BYTES { Err(too_large()) } else { read_all(&mut file, length) }
        })
    };
    let stored = stored.map_err(|error| error.to_string())?;
    if !stored.starts_with(GZIP) {
        return Ok(stored);
    }
    read_all(&mut MultiGzDecoder::new(&stored[..]), 0).map_err(|error| format!("cannot unpack it: {error}"))
}

pub(super) fn is_named_as_table(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    ["csv", "tsv", "txt", "data"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

pub(super) fn looks_like_rows(path: &Path) -> bool {
    let mut start = [0; 4];
    // Reading from a pipe would take the bytes from whoever opens it next.
    is_named_as_table(path)
        || path.is_file()
            && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
            && (start.starts_with(GZIP) || idx::is_idx(&start))
}
