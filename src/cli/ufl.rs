//! UFL files, which FFCx turns into C.

use super::files;
use super::progress::while_waiting;
use crate::record::certificate::FormFile;
use crate::record::labels::Labels;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// FFCx runs each file that it is given. Run before the form, this one notes the form's names in `NAMES_FILE`.
/// That needs neither the plug-in nor a guess at which Python has FFCx.
const NAMES_SCRIPT: &str = include_str!("../../python/cortado/_names.py");
const NAMES_STEM: &str = "_cortado_names";
const NAMES_FILE: &str = "names.json";
/// FFCx writes into its working directory, which is a temporary one. The form itself runs in this one, the user's.
const DIRECTORY_VARIABLE: &str = "CORTADO_FORM_DIRECTORY";

/// C, and if it comes from UFL, the names that go with each integral.
pub struct Source {
    pub code: Vec<u8>,
    /// That of the UFL file.
    pub form_digest: Option<String>,
    labels: BTreeMap<String, Labels>,
}

impl Source {
    pub fn read(path: &Path) -> Result<Source, String> {
        if is_ufl(path) {
            let activity = format!("compiling {} with FFCx", path.display());
            return while_waiting(activity, || compile(path));
        }
        Ok(Source {
            code: files::read(path)?,
            form_digest: None,
            labels: BTreeMap::new(),
        })
    }

    /// FFCx names a kernel after its integral.
    pub fn labels_of(&self, kernel: &str) -> Option<Labels> {
        let mut integrals = self.labels.iter();
        let (_, labels) = integrals.find(|(integral, _)| kernel.contains(*integral))?;
        Some(labels.clone())
    }
}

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

fn compile(path: &Path) -> Result<Source, String> {
    let failure = |cause: String| format!("{}: {cause}", path.display());
    let form = path
        .canonicalize()
        .map_err(|error| failure(error.to_string()))?;
    let form_digest = FormFile::digest(&files::read(path)?);
    let here = std::env::current_dir().map_err(|error| failure(error.to_string()))?;
    let folder = tempfile::tempdir().map_err(|error| failure(error.to_string()))?;
    let script = folder.path().join(NAMES_STEM).with_extension("py");
    let text = format!(
        "{NAMES_SCRIPT}\nnote_names_in({NAMES_FILE:?})\nrun_forms_in({DIRECTORY_VARIABLE:?})\n"
    );
    std::fs::write(&script, text).map_err(|error| failure(error.to_string()))?;
    // It overrides a user's own choice of language. FFCx 0.9 and 0.10 have no flag for that, and pass over the key.
    std::fs::write(
        folder.path().join("ffcx_options.json"),
        r#"{"language": "C"}"#,
    )
    .map_err(|error| failure(error.to_string()))?;
    let output = Command::new(ffcx())
        .arg("--")
        .args([&script, &form])
        .current_dir(folder.path())
        .env(DIRECTORY_VARIABLE, here)
        .stdin(Stdio::null())
        .output();
    let output = output.map_err(|error| {
        failure(format!(
            "reading UFL needs FFCx (pip install fenics-ffcx): {error}"
        ))
    })?;
    let written = files::find(folder.path(), ".c")?;
    let code = (written.iter()).find(|&path| *path != script.with_extension("c"));
    match code.filter(|_| output.status.success()) {
        Some(code) => {
            // Without its names a form is still worth optimizing.
            let names = std::fs::read(folder.path().join(NAMES_FILE)).unwrap_or_default();
            Ok(Source {
                code: files::read(code)?,
                form_digest: Some(form_digest),
                labels: serde_json::from_slice(&names).unwrap_or_default(),
            })
        }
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
