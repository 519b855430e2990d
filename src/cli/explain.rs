//! `explain`, for a source file, a certificate or a folder of them.

use super::optimize::{optimize_source, strictly};
use super::progress::{progress, while_waiting};
use super::ufl::{self, Source};
use super::{BAD_INPUT, Choices, Outcome, REFUTED, UNDECIDED, files, print};
use crate::record::certificate::Certificate;
use crate::record::labels::Labels;
use crate::report::{Explained, Standing, html, text};
use crate::verify::advice::{Trials, advise};
use crate::verify::derive::is_repeatable;
use crate::verify::finding::{Finding, Verdict};
use crate::verify::{VerifyOptions, verify};
use checker::certificate::Format;
use clap::Args;
use rayon::prelude::*;
use std::path::{Path, PathBuf};

/// The plug-in writes a form's names into this file, beside the certificate.
const LABELS_FILE: &str = "form.json";

#[derive(Args)]
pub struct Explain {
    /// A C file, a UFL file, a certificate, a folder of certificates such as the plug-in's cache, or - for standard input
    input: PathBuf,
    /// Check this certificate and read the decisions from it, in place of optimizing again
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Say only why this monomial was or was not pre-evaluated
    #[arg(long, value_name = "N", conflicts_with = "json")]
    monomial: Option<usize>,
    /// Print the whole audit as JSON
    #[arg(long)]
    json: bool,
    /// Write one self-contained page
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    choices: Choices,
}

/// Kernels, and the C that they are known to come from.
struct Subject {
    kernels: Vec<Explained>,
    code: Option<Vec<u8>>,
}

/// The checker's findings and the input. `input` stands in for the file that the certificate names.
fn check(
    path: &Path,
    bytes: &[u8],
    certificate: &Certificate,
    input: Option<&Path>,
) -> Result<(Vec<Finding>, Vec<u8>), String> {
    let named = |name: &String| {
        let file = path.parent().unwrap_or(path).join(name);
        match file.is_file() {
            true => files::read(&file),
            false => Err(format!("it names {}, which is not a file", file.display())),
        }
    };
    let first = input.map_or_else(|| named(&certificate.input), files::read)?;
    let second = named(&certificate.output)?;
    let findings = verify(&first, &second, Some(bytes), &VerifyOptions::default());
    Ok((findings.map_err(|error| error.to_string())?, first))
}

pub fn labels_beside(certificate: &Path) -> Option<Labels> {
    let path = certificate.with_file_name(LABELS_FILE);
    let bytes = path.is_file().then(|| files::read(&path))?.ok()?;
    serde_json::from_slice(&bytes).ok()
}

fn certified(path: &Path, bytes: &[u8], input: Option<&Path>) -> Result<Subject, String> {
    let certificate =
        Certificate::parse(bytes).map_err(|cause| format!("{}: {cause}", files::shown(path)))?;
    let checked = check(path, bytes, &certificate, input);
    let has_checked_costs = certificate.proofs().format != Format::First;
    let count = certificate.kernels.len();
    let labels = labels_beside(path).filter(|_| count == 1);

    let mut kernels = Vec::new();
    for (at, entry) in certificate.kernels.into_iter().enumerate() {
        let mut audit = entry.audit;
        audit.form = audit.form.or(labels.clone());
        // A finding past the kernels' own is about the text around them, and so spoils them all.
        let finding = checked.as_ref().map(|(findings, _)| {
            let own = findings.get(at).filter(|_| findings.len() == count);
            own.or(findings.last()).cloned()
        });
        let standing = match finding {
            Ok(Some(finding)) => Standing::Checked {
                finding: finding.into(),
                is_derived_again: has_checked_costs && is_repeatable(&audit),
            },
            Ok(None) => Standing::Unchecked("the input has no such kernel".into()),
            Err(cause) => Standing::Unchecked(cause.clone()),
        };
        kernels.push(Explained {
            audit,
            standing,
            trials: Trials::default(),
            certificate: Some(files::shown(path)),
        });
    }
    let is_current = kernels.iter().all(|kernel| match &kernel.standing {
        Standing::Checked {
            finding,
            is_derived_again,
        } => *is_derived_again && finding.verdict == Verdict::Proved,
        _ => false,
    });
    let code = checked.ok().filter(|_| is_current).map(|(_, code)| code);
    Ok(Subject { kernels, code })
}

/// The kernels of every certificate under `folder`, and the errors of those that cannot be read.
fn in_folder(folder: &Path) -> Result<(Vec<Explained>, Vec<String>), String> {
    let paths = files::find(folder, ".cert.json")?;
    if paths.is_empty() {
        let cause = "no certificate (*.cert.json) under this directory";
        return Err(format!("{}: {cause}", folder.display()));
    }
    let bar = progress(paths.len() as u64);
    let read = |path: &PathBuf| {
        let subject = files::read(path).and_then(|bytes| certified(path, &bytes, None));
        bar.inc(1);
        subject.map(|subject| subject.kernels)
    };
    let results: Vec<_> = crate::optimize::threads::run(|| paths.par_iter().map(read).collect());
    bar.finish_and_clear();
    let mut kernels = Vec::new();
    let mut errors = Vec::new();
    for result in results {
        match result {
            Ok(found) => kernels.extend(found),
            Err(error) => errors.push(error),
        }
    }
    // The cache's folders are named by a hash, which is no order for a person.
    kernels.sort_by_cached_key(|kernel| crate::report::label(&kernel.audit));
    Ok((kernels, errors))
}

impl Explain {
    fn of_file(&self, path: &Path) -> Result<Vec<Explained>, String> {
        let source = Source::read(path)?;
        let is_certificate = self.certificate.is_some()
            || path.extension().is_some_and(|ending| ending == "json")
            || source.code.trim_ascii_start().starts_with(b"{");
        let Subject { mut kernels, code } = if is_certificate {
            let is_c = self.input != path && self.input.is_file() && !ufl::is_ufl(&self.input);
            let input = is_c.then_some(self.input.as_path());
            let activity = format!("checking {}", files::shown(path));
            while_waiting(activity, || certified(path, &source.code, input))?
        } else {
            let optimized = optimize_source(path, &source, &self.choices.options())?;
            let audits = optimized.audits().iter().cloned();
            Subject {
                kernels: audits.map(Explained::accepted).collect(),
                code: Some(source.code),
            }
        };
        if let Some(code) = code {
            let audits: Vec<_> = kernels.iter().map(|kernel| kernel.audit.clone()).collect();
            let trials = while_waiting("trying other flags".into(), || advise(&code, &audits));
            for (kernel, trials) in kernels.iter_mut().zip(trials) {
                kernel.trials = trials;
            }
        }
        Ok(kernels)
    }

    /// A certificate records decisions that were made already, so flags cannot steer them.
    fn warn_of_idle_flags(&self, kernels: &[Explained]) {
        let Choices {
            mode,
            target,
            memory_limit,
            ..
        } = self.choices;
        let audits = || kernels.iter().map(|kernel| &kernel.audit);
        let differences = [
            (
                "--mode",
                mode.is_some() && audits().any(|audit| audit.known_mode() != mode),
            ),
            (
                "--target",
                target.is_some_and(|target| audits().any(|audit| audit.options().target != target)),
            ),
            (
                "--memory-limit",
                memory_limit.is_some_and(|limit| audits().any(|audit| audit.memory_limit != limit)),
            ),
        ];
        for (flag, _) in differences.into_iter().filter(|(_, differs)| *differs) {
            eprintln!(
                "warning: {flag} has no effect: the certificate was made with another value. \
                 To see what it would do, explain the C or UFL file"
            );
        }
    }

    pub fn run(self) -> Outcome {
        let path = self.certificate.as_ref().unwrap_or(&self.input);
        let certificate = (self.certificate.as_ref()).filter(|&path| *path != self.input);
        let paths = [Some(&self.input), certificate, self.html.as_ref()];
        let (kernels, errors) = match path.is_dir() {
            true => in_folder(path)?,
            false => (self.of_file(path)?, Vec::new()),
        };
        let paths = paths.into_iter().flatten().map(PathBuf::as_path);
        files::all_distinct(&paths.collect::<Vec<_>>())?;
        self.warn_of_idle_flags(&kernels);
        errors.iter().for_each(|error| eprintln!("error: {error}"));

        let shown = files::shown(path);
        if let Some(page) = &self.html {
            files::write_all(&[(page, html::page(&shown, &kernels).as_bytes())])?;
        }
        match self.monomial {
            Some(id) => {
                print(text::monomial(&kernels, id).map_err(|cause| format!("{shown}: {cause}"))?)?
            }
            None if self.json => {
                let kernels: Vec<_> = kernels.iter().map(Explained::json).collect();
                print(format!("{:#}\n", serde_json::json!({ "kernels": kernels })))?
            }
            None if self.html.is_some() => {}
            None if path.is_dir() => print(text::list(&kernels))?,
            None => print(
                kernels
                    .iter()
                    .map(text::kernel)
                    .collect::<Vec<_>>()
                    .join("\n"),
            )?,
        }

        let verdicts = kernels
            .iter()
            .filter_map(|kernel| kernel.standing.verdict());
        match verdicts.max() {
            Some(Verdict::Refuted | Verdict::WrongClaim) => Ok(REFUTED),
            _ if !errors.is_empty() => Ok(BAD_INPUT),
            Some(Verdict::Undecided) => Ok(UNDECIDED),
            _ if self.choices.strict => strictly(path, kernels.iter().map(|kernel| &kernel.audit)),
            _ => Ok(0),
        }
    }
}
