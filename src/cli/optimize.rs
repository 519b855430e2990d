//! `optimize`.

use super::progress::while_waiting;
use super::ufl::Source;
use super::{Choices, Outcome, REFUTED, UNDECIDED, files, print, ufl};
use crate::optimize::{Optimized, optimize};
use crate::record::certificate::FormFile;
use crate::record::{Audit, Cause, Status};
use crate::report::{self, Standing};
use crate::settings::options::Options;
use clap::Args;
use serde_json::{Value, json};
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Optimize {
    /// A C file, a UFL file, or - for standard input
    input: PathBuf,
    /// The optimized C, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Where to write the certificate [default: out.cert.json for out.c]
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Print the files written and each kernel's result as JSON, in place of the summary
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    choices: Choices,
}

/// Each kernel's audit gets the names that its form has for things.
pub fn optimize_source(
    path: &Path,
    source: &Source,
    options: &Options,
) -> Result<Optimized, String> {
    let activity = format!("optimizing and proving {}", files::shown(path));
    let mut optimized = while_waiting(activity, || optimize(&source.code, options))
        .map_err(|error| files::located(path, &error))?;
    for audit in optimized.audits_mut() {
        audit.form = source.labels_of(&audit.name);
    }
    Ok(optimized)
}

fn in_brief(audit: &Audit) -> Value {
    json!({
        "name": audit.name,
        "label": report::label(audit),
        "status": audit.status,
        "cause": audit.cause,
        "reason": audit.reason,
        "flops": audit.flops,
        "pre_evaluated": audit.pre_evaluated(),
    })
}

/// Under `--strict`, the status that the first unchanged kernel calls for.
pub fn strictly<'a>(path: &Path, audits: impl IntoIterator<Item = &'a Audit>) -> Outcome {
    let Some(audit) = audits
        .into_iter()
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
        let source = Source::read(&self.input)?;
        files::all_distinct(&paths)?;

        let optimized = optimize_source(&self.input, &source, &self.choices.options())?;
        let audits = optimized.audits();
        if self.choices.strict
            && let status @ 1.. = strictly(&self.input, audits)?
        {
            return Ok(status);
        }
        let text = |path: &PathBuf| {
            let [input, output] = [copy.as_ref().unwrap_or(&self.input), &self.output]
                .map(|file| files::relative(file, path));
            let form = match source.form_digest.clone() {
                Some(sha256) => Some(FormFile {
                    path: files::relative(&self.input, path)?,
                    sha256,
                }),
                None => None,
            };
            Ok::<_, String>(optimized.certificate_of_form(&input?, &output?, form))
        };
        let text = certificate
            .as_ref()
            .map(text)
            .transpose()?
            .unwrap_or_default();
        let outputs = [
            (copy.as_deref(), &source.code[..]),
            (certificate.as_deref(), text.as_bytes()),
            (Some(&self.output), optimized.code()),
        ];
        files::write_all(
            &outputs
                .into_iter()
                .filter_map(|(path, bytes)| Some((path?, bytes)))
                .collect::<Vec<_>>(),
        )?;
        let summary: String = if self.json {
            let result = json!({
                "input": files::shown(copy.as_ref().unwrap_or(&self.input)),
                "output": self.output.display().to_string(),
                "certificate": certificate.map(|path| path.display().to_string()),
                "kernels": audits.iter().map(in_brief).collect::<Vec<_>>(),
            });
            format!("{result:#}\n")
        } else {
            let line = |audit| report::summary(audit, &Standing::Accepted);
            audits.iter().map(line).collect()
        };
        if is_stream {
            eprint!("{summary}")
        } else {
            print(summary)?
        }
        Ok(0)
    }
}
