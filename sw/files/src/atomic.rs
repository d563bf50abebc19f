use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::scratch::{Unfinished, uninterrupted};

const DRAFT_PREFIX: &str = ".glyphwalk-";
const DRAFT_SUFFIX: &str = ".draft";

/// Real paths.
static PROTECTED: OnceLock<Vec<PathBuf>> = OnceLock::new();

/// From now on, no [`AtomicFile`] of this process replaces these files. Only the first call counts.
pub fn protect_inputs<'p>(paths: impl IntoIterator<Item = &'p Path>) {
    PROTECTED.get_or_init(|| paths.into_iter().map(resolved).collect());
}

/// Replaces `path` with `bytes`, or leaves it as it was. The error names the file.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(bytes)?;
    file.commit()
}

/// Makes a folder and those above it, if need be. The error names it.
pub fn create_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder).map_err(cannot("make", folder))
}

/// A file that takes its name only once it is whole. Dropped, it leaves nothing. Errors name the file.
#[derive(Debug)]
pub struct AtomicFile {
    path: PathBuf,
    file: File,
    /// A device or a pipe has none: a rename would put a file in its place.
    draft: Option<Unfinished>,
}

impl AtomicFile {
    pub fn create(path: &Path) -> io::Result<Self> {
        let (file, draft) = open(path).map_err(cannot("write", path))?;
        Ok(Self { path: path.to_owned(), file, draft })
    }

    pub fn commit(self) -> io::Result<()> {
        let path = self.path.clone();
        self.commit_as(&path)
    }

    /// Takes another name in the same folder, and leaves the first as it was.
    pub fn commit_as(self, path: &Path) -> io::Result<()> {
        let Some(draft) = self.draft else { return Ok(()) };
        self.file
            .sync_all()
            .and_then(|()| fs::rename(&draft.0, resolved(path)))
            .map_err(cannot("write", path))
    }

    /// Once all are on the disk, gives each its name in turn, with no interrupt between. The `stale` files are
    /// removed before the last takes its name.
    pub fn commit_together(files: &[Self], stale: &[PathBuf]) -> io::Result<()> {
        let drafts = Vec::from_iter(files.iter().filter_map(|file| Some((file, &file.draft.as_ref()?.0))));
        drafts.iter().try_for_each(|(own, _)| own.file.sync_all().map_err(cannot("write", &own.path)))?;
        let rename = |(own, draft): &(&Self, _)| {
            fs::rename(draft, resolved(&own.path)).map_err(cannot("write", &own.path))
        };
        let (others, last) = drafts.split_at(drafts.len().saturating_sub(1));
        uninterrupted(|| {
            others.iter().try_for_each(rename)?;
            stale.iter().try_for_each(|path| fs::remove_file(path).map_err(cannot("remove", path)))?;
            last.iter().try_for_each(rename)
        })
    }

    /// Removes the drafts that killed processes left in `folder`. A live process locks its own.
    pub fn remove_abandoned(folder: &Path) {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let name = entry.file_name();
            let is_draft = |name: &str| name.starts_with(DRAFT_PREFIX) && name.ends_with(DRAFT_SUFFIX);
            if name.to_str().is_some_and(is_draft)
                && File::open(entry.path()).is_ok_and(|draft| draft.try_lock().is_ok())
            {
                // One that stays does no harm.
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes).map_err(cannot("write", &self.path))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush().map_err(cannot("write", &self.path))
    }
}

fn open(path: &Path) -> io::Result<(File, Option<Unfinished>)> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        return Ok((File::create(path)?, None));
    }
    let target = resolved(path);
    if existing.is_some() && PROTECTED.get().is_some_and(|inputs| inputs.contains(&target)) {
        return Err(io::Error::other("the output would replace the input"));
    }
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opened by hand, so that the umask sets the permissions as it does for any new file.
    let (file, draft) =
        Unfinished::new(folder, [DRAFT_PREFIX, DRAFT_SUFFIX], |draft| File::create_new(draft))?;
    // Some file systems have no locks, and there no draft is taken for abandoned.
    let _ = file.try_lock();
    if let Some(existing) = existing {
        file.set_permissions(existing.permissions())?;
    }
    Ok((file, Some(draft)))
}

fn resolved(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| path.to_owned())
}

pub(crate) fn cannot(verb: &str, path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("cannot {verb} {}: {error}", path.display()))
}
