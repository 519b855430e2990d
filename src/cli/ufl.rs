//! UFL files, which FFCx turns into C.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub fn is_ufl(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension == "py" || extension == "ufl")
}

/// The FFCx that was installed beside this program, or else the one on the path.
fn ffcx() -> PathBuf {
    let beside = std::env::current_exe()
        .ok()
        .map(|program| program.with_file_name("ffcx"));
    beside
        .filter(|path| path.is_file())
        .unwrap_or("ffcx".into())
}

pub fn compile(path: &Path) -> Result<Vec<u8>, String> {
    let failure = |cause: String| format!("{}: {cause}", path.display());
    let form = path
        .canonicalize()
        .map_err(|error| failure(error.to_string()))?;
    let folder = tempfile::tempdir().map_err(|error| failure(error.to_string()))?;
    let output = Command::new(ffcx())
        .args(["--language", "C", "--"])
        .arg(form)
        .current_dir(folder.path())
        .stdin(Stdio::null())
        .output();
    let output = output.map_err(|error| {
        failure(format!(
            "reading UFL needs FFCx (pip install fenics-ffcx): {error}"
        ))
    })?;
    match super::files::find(folder.path(), ".c")?
        .first()
        .filter(|_| output.status.success())
    {
        Some(code) => super::files::read(code),
        None => {
            let messages = String::from_utf8_lossy(&output.stderr);
            let last: Vec<&str> = messages.lines().rev().take(6).collect();
            Err(failure(format!(
                "FFCx could not compile it:\n{}",
                last.into_iter().rev().collect::<Vec<_>>().join("\n")
            )))
        }
    }
}
