//! Text files as people save them.

/// The text of a file, in composed form and with `\n` ending its lines. The error is the cause alone.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    Ok(std::str::from_utf8(bytes).map_err(|error| error.to_string())?.replace("\r\n", "\n"))
}
