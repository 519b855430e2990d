//! Tests that need the crate's insides. They are compiled as part of it.

mod faults;
mod planted;
mod printed;
mod properties;

use std::path::{Path, PathBuf};

fn files_in(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn corpus() -> Vec<Vec<u8>> {
    ["corpus/paper", "corpus/written", "corpus/ffcx"]
        .into_iter()
        .flat_map(files_in)
        .map(|path| std::fs::read(path).unwrap())
        .collect()
}
