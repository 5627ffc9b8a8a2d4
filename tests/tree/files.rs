//! Finds the repository's files.

use std::fs;
use std::path::{Path, PathBuf};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The files with an extension, in a folder of the repository and below it.
pub fn files(folder: impl AsRef<Path>, extension: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(Path::new(ROOT).join(folder)).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(files(path, extension));
        } else if path.extension().is_some_and(|own| own == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}

/// The README and every page of the manual.
pub fn pages() -> Vec<PathBuf> {
    let others = ["docs", "examples", "reference-data"].into_iter().flat_map(|folder| files(folder, "md"));
    others.chain([Path::new(ROOT).join("README.md")]).collect()
}

pub fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(Path::new(ROOT).join(path)).unwrap()
}
