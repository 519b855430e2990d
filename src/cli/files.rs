//! Reading and writing files. An output appears whole or not at all.

use crate::optimize::error::Error;
use checker::c::limit;
use std::io::{Read, Write};
use std::path::{Component, Path, PathBuf};

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn shown(path: &Path) -> String {
    if is_standard(path) {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

fn failure(path: &Path) -> impl Fn(std::io::Error) -> String {
    move |error| format!("{}: {error}", shown(path))
}

pub fn located(path: &Path, error: &Error) -> String {
    format!(
        "{}{}: {}",
        shown(path),
        error.line.map_or(String::new(), |line| format!(":{line}")),
        error.cause
    )
}

pub fn read(path: &Path) -> Result<Vec<u8>, String> {
    super::memory::now_reading(&shown(path));
    let source: Box<dyn Read> = if is_standard(path) {
        Box::new(std::io::stdin())
    } else {
        Box::new(std::fs::File::open(path).map_err(failure(path))?)
    };
    let mut bytes = Vec::new();
    source
        .take(limit::FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(failure(path))?;
    if bytes.len() > limit::FILE_BYTES {
        return Err(format!(
            "{}: the file is larger than the limit of {} MiB",
            shown(path),
            limit::FILE_BYTES >> 20
        ));
    }
    Ok(bytes)
}

/// The files under `folder` whose names end in `ending`, in order. Hidden directories and links to
/// directories are passed over.
pub fn find(folder: &Path, ending: &str) -> Result<Vec<PathBuf>, String> {
    let mut found = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(failure(folder))? {
        let entry = entry.map_err(failure(folder))?;
        if entry.file_type().map_err(failure(folder))?.is_dir() {
            if !entry.file_name().to_string_lossy().starts_with('.') {
                found.extend(find(&entry.path(), ending)?);
            }
        } else if entry.file_name().to_string_lossy().ends_with(ending) {
            found.push(entry.path());
        }
    }
    found.sort();
    Ok(found)
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// The real place of a file that need not exist yet.
fn resolved(path: &Path) -> Result<PathBuf, String> {
    path.canonicalize()
        .or_else(|_| {
            Ok(folder_of(path)
                .canonicalize()?
                .join(path.file_name().unwrap_or_default()))
        })
        .map_err(failure(path))
}

/// Fails if two of `paths` are one file.
pub fn all_distinct(paths: &[&Path]) -> Result<(), String> {
    let paths: Vec<&Path> = paths
        .iter()
        .copied()
        .filter(|path| !is_standard(path) && (path.is_file() || !path.exists()))
        .collect();
    let places = paths
        .iter()
        .map(|path| resolved(path))
        .collect::<Result<Vec<_>, _>>()?;
    match (1..places.len()).find_map(|at| {
        Some((
            places[..at].iter().position(|other| *other == places[at])?,
            at,
        ))
    }) {
        Some((first, second)) => Err(format!(
            "{}: writing it would overwrite {}; choose another name",
            shown(paths[second]),
            shown(paths[first])
        )),
        None => Ok(()),
    }
}

/// `path` as seen from the directory of `file`.
pub fn relative(path: &Path, file: &Path) -> Result<String, String> {
    let Ok(target) = resolved(path) else {
        return Ok(path.display().to_string());
    };
    let base = folder_of(file).canonicalize().map_err(failure(file))?;
    let common = target
        .components()
        .zip(base.components())
        .take_while(|pair| pair.0 == pair.1)
        .count();
    let steps = base
        .components()
        .skip(common)
        .map(|_| Component::ParentDir)
        .chain(target.components().skip(common));
    Ok(steps.collect::<PathBuf>().to_string_lossy().into())
}

/// Writes every file beside its place first, and renames them only when all are complete.
pub fn write_all(files: &[(&Path, &[u8])]) -> Result<(), String> {
    let mut staged = Vec::new();
    let mut streams = Vec::new();
    for &(path, bytes) in files {
        let existing = std::fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| metadata.is_dir()) {
            return Err(format!("{}: it is a directory", path.display()));
        } else if is_standard(path)
            || existing
                .as_ref()
                .is_some_and(|metadata| !metadata.is_file())
        {
            streams.push((path, bytes));
            continue;
        }
        let place = resolved(path)?;
        let create = |path: &Path| std::fs::File::create_new(path);
        let mut file = tempfile::Builder::new()
            .prefix(".cortado")
            .make_in(folder_of(&place), create)
            .map_err(failure(path))?;
        file.write_all(bytes).map_err(failure(path))?;
        existing
            .map_or(Ok(()), |metadata| {
                file.as_file().set_permissions(metadata.permissions())
            })
            .map_err(failure(path))?;
        staged.push((file, place));
    }
    for (path, bytes) in streams {
        if is_standard(path) {
            super::print(bytes)?
        } else {
            std::fs::write(path, bytes).map_err(failure(path))?
        }
    }
    staged.into_iter().try_for_each(|(file, place)| {
        file.persist(&place)
            .map(drop)
            .map_err(|error| failure(&place)(error.error))
    })
}
