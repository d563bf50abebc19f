//! A file's bytes, held so that a long file takes no more memory than a short one.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use memmap2::Mmap;

use super::kind::{SNIFF_BYTES, looks_like_image};

const MOST_IN_MEMORY: u64 = 8 << 20;
const MAX_STREAM_BYTES: u64 = 16 << 30;

pub enum Source {
    Held(Vec<u8>),
    Mapped(Mmap),
}

impl Source {
    pub fn open(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        let metadata = file.metadata()?;
        if metadata.is_file() && metadata.len() > MOST_IN_MEMORY {
            Self::map(&file)
        } else {
            Self::read(file, metadata.len().min(MOST_IN_MEMORY) as usize)
        }
    }

    /// A long stream goes to a temporary file. One that is no picture is left unread.
    pub fn read(mut stream: impl Read, expected_bytes: usize) -> io::Result<Self> {
        let mut bytes = Vec::with_capacity(expected_bytes);
        stream.by_ref().take(SNIFF_BYTES as u64).read_to_end(&mut bytes)?;
        if !looks_like_image(&bytes)
            || stream.by_ref().take(MOST_IN_MEMORY).read_to_end(&mut bytes)? < MOST_IN_MEMORY as usize
        {
            return Ok(Self::Held(bytes));
        }
        let mut spool = tempfile::tempfile()?;
        spool.write_all(&bytes)?;
        if io::copy(&mut stream.take(MAX_STREAM_BYTES), &mut spool)? == MAX_STREAM_BYTES {
            let limit = MAX_STREAM_BYTES >> 30;
            return Err(io::Error::other(format!("the stream is longer than the limit of {limit} GiB")));
        }
        Self::map(&spool)
    }

    fn map(file: &File) -> io::Result<Self> {
        // SAFETY: the map is only read. As with any map, the file must not be cut short meanwhile.
        unsafe { Mmap::map(file) }.map(Self::Mapped)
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
