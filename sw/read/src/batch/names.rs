//! What each input's outputs are called.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

use super::inputs::Input;

/// For each input, a relative path without extension. Only an input that is given twice shares its own.
pub fn stems(inputs: &[Input]) -> Vec<PathBuf> {
    let mut stems: Vec<_> = inputs.iter().map(|input| input.relative.with_extension("")).collect();
    let longer_forms: [fn(&Input) -> PathBuf; 3] = [
        |input| input.relative.clone(),
        |input| without_root(&input.path).with_extension(""),
        |input| without_root(&input.path),
    ];
    for longer in longer_forms {
        for index in clashes(&stems) {
            stems[index] = longer(&inputs[index]);
        }
    }
    stems
}

/// Those that are like another. Many file systems ignore case.
pub fn clashes(stems: &[PathBuf]) -> Vec<usize> {
    let keys: Vec<_> = stems.iter().map(|stem| stem.as_os_str().to_ascii_lowercase()).collect();
    let mut counts = HashMap::new();
    keys.iter().for_each(|key| *counts.entry(key).or_insert(0) += 1);
    (0..keys.len()).filter(|&index| counts[&keys[index]] > 1).collect()
}

fn without_root(path: &Path) -> PathBuf {
    path.components().filter(|part| matches!(part, Component::Normal(_))).collect()
}

/// `out.txt` gives `out.partial.txt`.
pub fn partial(path: &Path) -> PathBuf {
    path.with_extension("")
        .with_added_extension("partial")
        .with_added_extension(path.extension().unwrap_or_default())
}
