//! `optimize` and `explain`.

use super::{Choices, Outcome, REFUTED, UNDECIDED, files, print, ufl};
use crate::audit::{Audit, Cause, Status};
use crate::certificate::Certificate;
use crate::optimize::optimize;
use crate::report;
use clap::Args;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Optimize {
    /// A C file, a UFL file, or - for standard input
    input: PathBuf,
    /// The optimized C, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// [default: out.cert.json for out.c]
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    choices: Choices,
}

#[derive(Args)]
pub struct Explain {
    /// A C file, a UFL file, a certificate, or - for standard input
    input: PathBuf,
    /// Read the decisions from this certificate, and do not optimize again
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Say only why this monomial was or was not pre-evaluated
    #[arg(long, value_name = "N", conflicts_with = "json")]
    monomial: Option<usize>,
    #[arg(long)]
    json: bool,
    /// Write one self-contained page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    choices: Choices,
}

fn source(path: &Path) -> Result<Vec<u8>, String> {
    if ufl::is_ufl(path) {
        ufl::compile(path)
    } else {
        files::read(path)
    }
}

/// Under `--strict`, the status that the first unchanged kernel calls for.
fn strictly(path: &Path, audits: &[Audit]) -> Outcome {
    let Some(audit) = audits
        .iter()
        .find(|audit| audit.status == Status::Unchanged && audit.mode != "none")
    else {
        return Ok(0);
    };
    let message = format!(
        "{}: {} was left unchanged: {}",
        files::shown(path),
        audit.name,
        audit.reason
    );
    let status = match audit.cause {
        Some(Cause::Bug) => REFUTED,
        Some(Cause::Undecided) => UNDECIDED,
        _ => return Err(message),
    };
    eprintln!("error: {message}");
    Ok(status)
}

impl Optimize {
    pub fn run(self) -> Outcome {
        let is_stream = files::is_standard(&self.output)
            || self.output.exists() && !self.output.is_file() && !self.output.is_dir();
        let certificate = self
            .certificate
            .or_else(|| (!is_stream).then(|| self.output.with_extension("cert.json")));
        // A certificate is about a C file, so C that has no file gets one.
        let needs_copy = ufl::is_ufl(&self.input) || files::is_standard(&self.input);
        let copy = certificate
            .as_ref()
            .filter(|_| needs_copy && !is_stream)
            .map(|_| self.output.with_extension("in.c"));
        let paths: Vec<&Path> = [
            Some(&self.input),
            Some(&self.output),
            certificate.as_ref(),
            copy.as_ref(),
        ]
        .into_iter()
        .flatten()
        .map(PathBuf::as_path)
        .collect();
        let source = source(&self.input)?;
        files::all_distinct(&paths)?;

        let optimized = optimize(&source, &self.choices.options())
            .map_err(|error| files::located(&self.input, &error))?;
        let audits = optimized.audits();
        if self.choices.strict
            && let status @ 1.. = strictly(&self.input, audits)?
        {
            return Ok(status);
        }
        let text = |path: &PathBuf| {
            let [input, output] = [copy.as_ref().unwrap_or(&self.input), &self.output]
                .map(|file| files::relative(file, path));
            Ok::<_, String>(optimized.certificate(&input?, &output?))
        };
        let text = certificate
            .as_ref()
            .map(text)
            .transpose()?
            .unwrap_or_default();
        let outputs = [
            (copy.as_deref(), &source[..]),
            (certificate.as_deref(), text.as_bytes()),
            (Some(&self.output), optimized.code()),
        ];
        files::write_all(
            &outputs
                .into_iter()
                .filter_map(|(path, bytes)| Some((path?, bytes)))
                .collect::<Vec<_>>(),
        )?;
        let summary: String = audits.iter().map(report::summary).collect();
        if is_stream {
            eprint!("{summary}")
        } else {
            print(summary)?
        }
        Ok(0)
    }
}

impl Explain {
    pub fn run(self) -> Outcome {
        let path = self.certificate.as_ref().unwrap_or(&self.input);
        let bytes = source(path)?;
        files::all_distinct(
            &[
                Some(&self.input),
                self.certificate
                    .as_ref()
                    .filter(|&path| *path != self.input),
                self.html.as_ref(),
            ]
            .into_iter()
            .flatten()
            .map(PathBuf::as_path)
            .collect::<Vec<_>>(),
        )?;
        let audits = if self.certificate.is_some()
            || path.extension().is_some_and(|e| e == "json")
            || bytes.trim_ascii_start().starts_with(b"{")
        {
            let certificate = Certificate::parse(&bytes)
                .map_err(|cause| format!("{}: {cause}", files::shown(path)))?;
            certificate
                .kernels
                .into_iter()
                .map(|kernel| kernel.audit)
                .collect()
        } else {
            optimize(&bytes, &self.choices.options())
                .map_err(|error| files::located(path, &error))?
                .audits()
                .to_vec()
        };
        if let Some(page) = &self.html {
            files::write_all(&[(
                page,
                report::html::page(&files::shown(path), &audits).as_bytes(),
            )])?;
        }
        match self.monomial {
            Some(id) => print(
                report::monomial(&audits, id)
                    .map_err(|cause| format!("{}: {cause}", files::shown(path)))?,
            )?,
            None if self.json => {
                print(format!("{:#}\n", serde_json::json!({ "kernels": audits })))?
            }
            None if self.html.is_some() => {}
            None => print(
                audits
                    .iter()
                    .map(report::text)
                    .collect::<Vec<_>>()
                    .join("\n"),
            )?,
        }
        if self.choices.strict {
            strictly(path, &audits)
        } else {
            Ok(0)
        }
    }
}
