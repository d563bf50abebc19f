//! A file's bytes, held so that a long file takes no more memory than a short one.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use memmap2::Mmap;

use super::kind::{SNIFF_BYTES, looks_like_image};

/// A letter page in raw grey at 300 dpi has just over 8 MiB, and is held without a copy.
const MOST_IN_MEMORY: u64 = 10 << 20;
const MAX_STREAM_BYTES: u64 = 16 << 30;

pub enum Source {
    Held(Vec<u8>),
    Mapped(Mmap),
}

impl Source {
    pub fn open(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        let length = metadata.is_file().then_some(metadata.len());
        let source = Self::read(file, length)?;
        // The files of /proc and of some network drives state a length of 0, and have more.
        if length.is_some_and(|length| (source.as_ref().len() as u64) < length)
            && looks_like_image(source.as_ref())
        {
            return Err(io::Error::other("the file was cut short while it was read"));
        }
        Ok(source)
    }

    /// A long stream is copied to a temporary file. One that is no picture is left unread.
    ///
    /// A user's own file is never mapped: if another program cut it short, touching the map would kill the process.
    pub fn read(mut stream: impl Read, length: Option<u64>) -> io::Result<Self> {
        let is_long = length.is_some_and(|length| length > MOST_IN_MEMORY);
        let mut bytes = Vec::with_capacity(length.filter(|_| !is_long).unwrap_or(0) as usize);
        stream.by_ref().take(SNIFF_BYTES as u64).read_to_end(&mut bytes)?;
        if !looks_like_image(&bytes)
            || !is_long
                && stream.by_ref().take(MOST_IN_MEMORY).read_to_end(&mut bytes)? < MOST_IN_MEMORY as usize
        {
            return Ok(Self::Held(bytes));
        }
        let explain = |error: io::Error| {
            let folder = std::env::temp_dir();
            io::Error::new(error.kind(), format!("cannot copy it to {} (TMPDIR): {error}", folder.display()))
        };
        let mut copy = tempfile::tempfile().map_err(explain)?;
        copy.write_all(&bytes).map_err(explain)?;
        let most = length.unwrap_or(0).max(MAX_STREAM_BYTES);
        if io::copy(&mut stream.take(most), &mut copy).map_err(explain)? == most {
            let limit = MAX_STREAM_BYTES >> 30;
            return Err(io::Error::other(format!("the stream is longer than the limit of {limit} GiB")));
        }
        // SAFETY: the copy has no name, so nothing else can change it.
        unsafe { Mmap::map(&copy) }.map(Self::Mapped)
    }

    /// Gives back the memory of what has been read so far.
    pub fn release(&self) {
        #[cfg(unix)]
        if let Self::Mapped(map) = self {
            // SAFETY: a shared, read-only map has the same bytes when they are next touched.
            let _ = unsafe { map.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) };
        }
    }
}

impl AsRef<[u8]> for Source {
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Held(bytes) => bytes,
            Self::Mapped(map) => map,
        }
    }
}
