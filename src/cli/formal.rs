//! The second opinion of `cortado-formal`, the checker that is extracted from Coq. docs/formal.md describes it.

use super::files;
use crate::lift::Reading;
use crate::record::certificate::Certificate;
use crate::verify::finding::{Finding, Verdict};
use checker::c::file::File;
use checker::certificate::{Format, Table};
use serde_json::{Value, json};
use std::io::ErrorKind;
use std::process::Command;
use std::sync::Arc;

const PROGRAM: &str = "cortado-formal";

/// The certificate with all that the proved checker would otherwise need the C for.
pub fn self_contained(
    input: &[u8],
    mut certificate: Certificate,
    cases: &[Vec<Vec<i64>>],
) -> Vec<u8> {
    let mut file = File::new(input).ok();
    if certificate.proofs().format == Format::First {
        file.iter_mut().for_each(File::keep_void_kernels);
    }
    let readings = file.iter().flat_map(|file| {
        file.kernels
            .iter()
            .map(|&item| Reading::new(file, item).ok())
    });
    for (entry, reading) in certificate.kernels.iter_mut().zip(readings) {
        let (Some(proof), Some(reading)) = (&mut entry.proof, reading) else {
            continue;
        };
        let tables: Vec<_> = reading.program.tables().map(|(_, values)| values).collect();
        for table in &mut Arc::make_mut(proof).tables {
            if let Table::Input(at) = *table
                && let Some(&values) = tables.get(at)
            {
                *table = Table::Values(values.clone());
            }
        }
    }
    let mut whole = json!(certificate);
    let proofs = whole["kernels"]
        .as_array_mut()
        .into_iter()
        .flatten()
        .map(|entry| &mut entry["proof"]);
    for (at, proof) in proofs.enumerate() {
        if let Value::Object(proof) = proof {
            proof.insert(
                "cases".into(),
                json!(cases.get(at).map_or(&[][..], Vec::as_slice)),
            );
        }
    }
    format!("{whole}\n").into_bytes()
}

/// What the proved checker prints about `self_contained`.
fn run(self_contained: &[u8]) -> Result<String, String> {
    let folder = tempfile::tempdir().map_err(|error| format!("no temporary directory: {error}"))?;
    let path = folder.path().join("formal.json");
    files::write_all(&[(&path, self_contained)])?;
    match Command::new(PROGRAM).arg(&path).output() {
        Ok(output) if matches!(output.status.code(), Some(0 | 1)) => {
            Ok(String::from_utf8_lossy(&output.stdout).into())
        }
        Ok(output) => Err(format!(
            "{PROGRAM} failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        )),
        Err(error) if error.kind() == ErrorKind::NotFound => Err(format!(
            "--formal needs {PROGRAM} on the PATH; `make proofs` in cortado's repository builds it as build/{PROGRAM}"
        )),
        Err(error) => Err(format!("{PROGRAM}: {error}")),
    }
}

/// Adds the proved checker's verdict to each finding that rests on steps.
pub fn consult(
    self_contained: &[u8],
    has_proof: &[bool],
    findings: &mut [Finding],
) -> Result<(), String> {
    let printed = run(self_contained)?;
    for (at, finding) in findings.iter_mut().enumerate() {
        if has_proof.get(at) != Some(&true) || finding.verdict == Verdict::Refuted {
            continue;
        }
        let rejected = format!("rejected {at} ");
        let rejection = printed
            .lines()
            .find_map(|line| line.strip_prefix(&rejected)?.split_once(' '));
        if let Some((step, cause)) = rejection {
            finding.overrule(
                Verdict::Refuted,
                format!("{PROGRAM} rejects step {step}: {cause}"),
            );
        } else if printed.lines().any(|line| line == format!("accepted {at}")) {
            finding.note_formal();
        } else {
            return Err(format!("{PROGRAM} gave no verdict on {}", finding.kernel));
        }
    }
    Ok(())
}
