//! Files and folders that must not outlive the process, even if it is interrupted.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fs, io};

use crate::atomic::cannot;
use crate::subprocess;

static UNFINISHED: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());

fn unfinished() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Stops every tool, removes every draft and scratch folder, and calls `end`, which should end the process. No more
/// are made meanwhile.
pub fn remove_unfinished(end: impl FnOnce()) {
    let (paths, mut tools) = (unfinished(), subprocess::running());
    tools.values_mut().for_each(subprocess::stop);
    paths.iter().for_each(|path| remove(path));
    end();
}

/// Keeps [`remove_unfinished`] waiting until `work` is done. `work` must not make or drop a draft or a [`Scratch`].
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _paths = unfinished();
    work()
}

fn remove(path: &Path) {
    /// A tool that is still being stopped may add a file to a folder while it is removed.
    const TRIES: usize = 5;
    let is_gone = |_| fs::remove_file(path).or_else(|_| fs::remove_dir_all(path)).is_ok() || !path.exists();
    (0..TRIES).any(is_gone);
}

/// A path that is removed when this is dropped, unless it has been renamed.
#[derive(Debug)]
pub(crate) struct Unfinished(pub PathBuf);

impl Unfinished {
    /// Calls `make` with a new name in `folder`.
    pub fn new<T>(
        folder: &Path,
        [prefix, suffix]: [&str; 2],
        make: impl FnMut(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        let (mut paths, mut names) = (unfinished(), tempfile::Builder::new());
        let made = names.prefix(prefix).suffix(suffix).disable_cleanup(true).make_in(folder, make)?;
        let path = made.path().to_owned();
        paths.insert(path.clone());
        Ok((made.into_file(), Self(path)))
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        remove(&self.0);
        unfinished().remove(&self.0);
    }
}

/// A folder for a tool to work in, which is removed when this is dropped. Errors name the path.
#[derive(Debug)]
pub struct Scratch(Unfinished);

impl Scratch {
    /// In the system's temporary folder.
    pub fn new() -> io::Result<Self> {
        Self::named(&std::env::temp_dir(), "glyphwalk-")
    }

    /// Hidden in `folder`, so that its files can be renamed into that one.
    pub fn within(folder: &Path) -> io::Result<Self> {
        Self::named(folder, ".glyphwalk-")
    }

    fn named(folder: &Path, prefix: &str) -> io::Result<Self> {
        let private = &mut fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(private, 0o700);
        let made = Unfinished::new(folder, [prefix, ""], |path| private.create(path));
        Ok(Self(made.map_err(cannot("make a folder in", folder))?.1))
    }

    pub fn path(&self) -> &Path {
        &self.0.0
    }

    pub fn write(&self, name: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> io::Result<()> {
        let path = self.path().join(name);
        fs::write(&path, bytes).map_err(cannot("write", &path))
    }
}
