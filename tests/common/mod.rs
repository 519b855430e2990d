#![allow(dead_code, reason = "each test file uses some of these")]

use cortado::{Finding, Mode, Options, VerifyOptions};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub fn path(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(relative)
}

pub fn corpus(name: &str) -> String {
    std::fs::read_to_string(path(&format!("corpus/{name}.c"))).unwrap()
}

/// The optimized code and its certificate.
pub fn optimized(source: &str, mode: Mode) -> (String, String) {
    let mut options = Options::default();
    options.mode = mode;
    let optimized = cortado::optimize(source.as_bytes(), &options).unwrap();
    assert_eq!(optimized.kernels()[0].unchanged, None);
    (
        String::from_utf8(optimized.code().to_vec()).unwrap(),
        optimized.certificate("in.c", "out.c"),
    )
}

/// The worst finding.
pub fn verdict(
    first: &str,
    second: &str,
    certificate: Option<&str>,
) -> Result<Finding, cortado::Error> {
    let mut options = VerifyOptions::default();
    options.seed = Some(7);
    let findings = cortado::verify(
        first.as_bytes(),
        second.as_bytes(),
        certificate.map(str::as_bytes),
        &options,
    )?;
    Ok(findings
        .into_iter()
        .max_by_key(|finding| finding.verdict)
        .unwrap())
}

/// `text` with the first `from` replaced, which must be there.
pub fn changed(text: &str, from: &str, to: &str) -> String {
    assert!(text.contains(from), "no `{from}` to change");
    text.replacen(from, to, 1)
}

/// A directory to run the binary in.
pub struct Folder(pub tempfile::TempDir);

pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Folder {
    pub fn with(files: &[(&str, &[u8])]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files
            .iter()
            .for_each(|(name, bytes)| folder.write(name, bytes));
        folder
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.0.path().join(name)).unwrap()).into()
    }

    pub fn run(&self, arguments: &[&str]) -> Ran {
        self.piped(arguments, Stdio::null())
    }

    pub fn piped(&self, arguments: &[&str], input: Stdio) -> Ran {
        self.capped(4096, arguments, input)
    }

    /// With this many MiB of address space.
    pub fn capped(&self, mebibytes: u64, arguments: &[&str], input: Stdio) -> Ran {
        let output = Command::new("sh")
            .args([
                "-c",
                &format!("ulimit -v {}; exec \"$0\" \"$@\"", mebibytes << 10),
                env!("CARGO_BIN_EXE_cortado"),
            ])
            .args(arguments)
            .current_dir(self.0.path())
            .stdin(input)
            .output()
            .unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into());
        Ran {
            status: output.status.code().expect("it was not killed"),
            stdout,
            stderr,
        }
    }
}
