//! The model file: a magic string, the version, the body's length and CRC-32, then the body in postcard.

mod stored;
mod version_1;
mod version_2;
mod version_3;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Model;
use crate::model::Parts;
use stored::Stored;

const MAGIC: &[u8; 12] = b"glyphwalk\r\n\0";
const NEWEST_VERSION: u32 = 3;
const HEADER_BYTES: usize = MAGIC.len() + 12;
const MAX_BODY_BYTES: u32 = 512 << 20;

/// Why a model file could not be read. It names the file.
#[derive(Debug, thiserror::Error)]
#[error("{}{cause}", path.as_ref().map_or(String::new(), |path| format!("{}: ", path.display())))]
pub struct FileError {
    path: Option<PathBuf>,
    cause: String,
}

struct Header {
    version: u32,
    length: u32,
    checksum: u32,
}

impl Model {
    /// Reads a model file of any version up to this release's.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let path = path.as_ref();
        read(path)
            .and_then(|bytes| parse(&bytes))
            .map_err(|cause| FileError { path: Some(path.to_owned()), cause })
    }

    /// As [`Model::load`], from memory.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, FileError> {
        parse(bytes).map_err(|cause| FileError { path: None, cause })
    }

    /// Writes the model atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        glyphwalk_files::write_atomically(path.as_ref(), &self.to_bytes())
    }

    /// The model's file, in the oldest version that can hold it, so that older releases open what they can run.
    pub fn to_bytes(&self) -> Vec<u8> {
        let stores = [store::<version_1::Body>, store::<version_2::Body>, store::<version_3::Body>];
        let oldest = (1..).zip(stores).find_map(|(version, store)| Some((version, store(self.parts())?)));
        let (version, body) = oldest.expect("the newest version holds every model");
        let fields = [version, body.len() as u32, crc32fast::hash(&body)];
        [MAGIC, fields.map(u32::to_le_bytes).as_flattened(), &body].concat()
    }
}

/// Looks at the header first, so that a huge file of another kind is refused unread.
fn read(path: &Path) -> Result<Vec<u8>, String> {
    let describe = |error: io::Error| error.to_string();
    let file = File::open(path).map_err(describe)?;
    let mut bytes = Vec::new();
    (&file).take(HEADER_BYTES as u64).read_to_end(&mut bytes).map_err(describe)?;
    let length = parse_header(&bytes)?.length;
    file.take(u64::from(length) + 1).read_to_end(&mut bytes).map_err(describe)?;
    Ok(bytes)
}

fn parse_header(bytes: &[u8]) -> Result<Header, String> {
    let rest = bytes.strip_prefix(MAGIC).ok_or("not a glyphwalk model")?;
    let [version, length, checksum, ..] = rest.as_chunks().0 else {
        return Err("the model is cut short".into());
    };
    let [version, length, checksum] = [version, length, checksum].map(|field| u32::from_le_bytes(*field));
    if !(1..=NEWEST_VERSION).contains(&version) {
        return Err(format!(
            "the model has format version {version}, and this glyphwalk reads 1 to {NEWEST_VERSION}"
        ));
    }
    if length > MAX_BODY_BYTES {
        return Err(format!("the model is larger than the limit of {} MiB", MAX_BODY_BYTES >> 20));
    }
    Ok(Header { version, length, checksum })
}

fn parse(bytes: &[u8]) -> Result<Model, String> {
    let header = parse_header(bytes)?;
    let body = &bytes[HEADER_BYTES..];
    if body.len() < header.length as usize {
        return Err(format!("the model is cut short: {} of {} bytes", body.len(), header.length));
    }
    if body.len() > header.length as usize || crc32fast::hash(body) != header.checksum {
        return Err("the model is damaged: its checksum does not match".into());
    }
    match header.version {
        1 => restore::<version_1::Body>(body),
        2 => restore::<version_2::Body>(body),
        _ => restore::<version_3::Body>(body),
    }
}

fn store<Body: Stored<Parts> + Serialize>(parts: &Parts) -> Option<Vec<u8>> {
    Some(postcard::to_stdvec(&Body::store(parts)?).expect("a model holds nothing that postcard refuses"))
}

fn restore<Body: Stored<Parts> + DeserializeOwned>(body: &[u8]) -> Result<Model, String> {
    match postcard::take_from_bytes::<Body>(body) {
        Ok((body, [])) => Model::from_parts(body.restore()).map_err(|invalid| invalid.to_string()),
        Ok(_) => Err("the model is malformed: bytes follow its end".into()),
        Err(error) => Err(format!("the model is malformed: {error}")),
    }
}
