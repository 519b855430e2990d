//! `verify`, for one pair of files, some UFL files, or a directory of certificates.

use super::explain::labels_beside;
use super::optimize::optimize_source;
use super::ufl::{Source, is_ufl};
use super::{BAD_INPUT, Outcome, REFUTED, UNDECIDED, files, formal, print, progress};
use crate::optimize::error::Input;
use crate::record::certificate::{Certificate, FormFile};
use crate::report;
use crate::report::verdicts::{self, Checked, NotCompared};
use crate::settings::options::Options;
use crate::verify::finding::{Finding, Verdict};
use crate::verify::{VerifyOptions, examine};
use checker::c::file::{File, Item};
use clap::Args;
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Verify {
    /// The original C, a certificate, a directory of certificates, or a UFL file
    first: PathBuf,
    /// The C to compare with it, or another UFL file
    second: Option<PathBuf>,
    /// More UFL files
    more: Vec<PathBuf>,
    /// The certificate that ties the two C files together
    #[arg(long, value_name = "FILE", requires = "second")]
    certificate: Option<PathBuf>,
    /// Fix the prime and the random points [default: fresh ones]
    #[arg(long)]
    seed: Option<u64>,
    /// With no certificate, accept this difference as a share of the largest entry. That is not a proof
    #[arg(long, requires = "second", conflicts_with = "certificate", value_parser = tolerance)]
    tolerance: Option<f64>,
    /// Hold a pair with no certificate, or with one of format 1, to the claim about floating point too
    #[arg(long, conflicts_with = "tolerance")]
    floating_point: bool,
    /// Z3's resource limit for one query
    #[arg(long, value_name = "UNITS", default_value_t = checker::SOLVER_BUDGET)]
    solver_budget: u32,
    /// Write each query as an SMT-LIB file, whose answer must be unsat
    #[arg(long, value_name = "DIR")]
    emit_smt: Option<PathBuf>,
    /// Also replay the steps with cortado-formal, the checker that is proved in Coq
    #[arg(long)]
    formal: bool,
    /// Write the certificate as cortado-formal reads it
    #[arg(long, value_name = "FILE", requires = "certificate")]
    emit_formal: Option<PathBuf>,
    /// Print the findings as JSON
    #[arg(long)]
    json: bool,
    /// Write JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
}

fn tolerance(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|value: &f64| value.is_finite() && *value >= 0.0)
        .ok_or("expected a number that is not negative, such as 1e-9".into())
}

/// What is asked of every pair.
struct Request<'a> {
    options: VerifyOptions,
    formal: bool,
    emit_formal: Option<&'a Path>,
}

/// The files of one check.
struct Pair<'a> {
    first: &'a Path,
    second: &'a Path,
    certificate: Option<(&'a Path, &'a [u8])>,
}

impl Pair<'_> {
    /// `label` is the file that the findings are listed under.
    fn check(&self, label: &Path, request: &Request) -> Result<Checked, String> {
        let first = files::read(self.first)?;
        let second = files::read(self.second)?;
        self.check_texts(&first, &second, label, request)
    }

    fn check_texts(
        &self,
        first: &[u8],
        second: &[u8],
        label: &Path,
        request: &Request,
    ) -> Result<Checked, String> {
        let certificate = self.certificate.map(|(_, bytes)| bytes);
        let mut examined =
            examine(first, second, certificate, &request.options).map_err(|error| {
                let path = match error.input {
                    Input::First => self.first,
                    Input::Second => self.second,
                    Input::Certificate => self.certificate.map_or(self.first, |(path, _)| path),
                };
                files::located(path, &error)
            })?;
        if let Some((certificate, (path, _))) = examined.certificate.as_ref().zip(self.certificate)
        {
            is_of_todays_form(certificate, path)?;
            name_forms(certificate, path, &mut examined.findings);
        }
        if let Some(certificate) = examined
            .certificate
            .filter(|_| request.formal || request.emit_formal.is_some())
        {
            let has_proof: Vec<bool> = certificate
                .kernels
                .iter()
                .map(|entry| entry.proof.is_some())
                .collect();
            let whole = formal::self_contained(first, certificate, &examined.cases);
            request
                .emit_formal
                .iter()
                .try_for_each(|path| files::write_all(&[(path, &whole)]))?;
            if request.formal {
                formal::consult(&whole, &has_proof, &mut examined.findings)?;
            }
        }
        let mut checked = Checked::new(files::shown(label), examined.findings);
        let texts = [self.first, self.second]
            .into_iter()
            .zip(examined.not_compared);
        checked.not_compared = texts
            .filter(|(_, lines)| !lines.is_empty())
            .map(|(path, lines)| NotCompared {
                file: files::shown(path),
                lines,
            })
            .collect();
        let beside = self.second.with_extension("cert.json");
        checked.unused_certificate =
            (self.certificate.is_none() && beside.is_file()).then(|| files::shown(&beside));
        Ok(checked)
    }
}

/// A proof about the C of an earlier form says nothing of today's. A form that is no longer there is no objection.
fn is_of_todays_form(certificate: &Certificate, path: &Path) -> Result<(), String> {
    let Some(form) = &certificate.form else {
        return Ok(());
    };
    let file = path.parent().unwrap_or(path).join(&form.path);
    if file.is_file() && FormFile::digest(&files::read(&file)?) != form.sha256 {
        let cause = "has changed since its kernels were generated: optimize it again";
        return Err(format!("{}: {} {cause}", path.display(), file.display()));
    }
    Ok(())
}

fn name_forms(certificate: &Certificate, path: &Path, findings: &mut [Finding]) {
    let beside = labels_beside(path).filter(|_| certificate.kernels.len() == 1);
    for (entry, finding) in certificate.kernels.iter().zip(findings) {
        let mut audit = entry.audit.clone();
        audit.form = audit.form.or(beside.clone());
        let is_named = audit.form.is_some() && audit.name == finding.kernel;
        finding.label = is_named.then(|| report::label(&audit));
    }
}

/// Generates and optimizes a UFL file's kernels, and checks them again at fresh points. It writes nothing.
fn generated(path: &Path, request: &Request) -> Result<Checked, String> {
    let source = Source::read(path)?;
    let optimized = optimize_source(path, &source, &Options::default())?;
    let certificate = optimized.certificate("in.c", "out.c");
    let pair = Pair {
        first: path,
        second: path,
        certificate: Some((path, certificate.as_bytes())),
    };
    pair.check_texts(&source.code, optimized.code(), path, request)
}

fn or_failed(label: &Path, result: Result<Checked, String>) -> Checked {
    result.unwrap_or_else(|error| Checked::failed(files::shown(label), error))
}

/// Checks a certificate against the files that it names. It notes the output in `covered`.
fn named(path: &Path, request: &Request, covered: &mut Option<PathBuf>) -> Result<Checked, String> {
    let bytes = files::read(path)?;
    let certificate =
        Certificate::parse(&bytes).map_err(|cause| format!("{}: {cause}", path.display()))?;
    let [first, second] = [certificate.input, certificate.output]
        .map(|name| path.parent().unwrap_or(path).join(name));
    *covered = second.canonicalize().ok();
    match [&first, &second].into_iter().find(|file| !file.is_file()) {
        Some(missing) => Err(format!(
            "{}: it names {}, which is not a file",
            path.display(),
            missing.display()
        )),
        None => Pair {
            first: &first,
            second: &second,
            certificate: Some((path, &bytes)),
        }
        .check(path, request),
    }
}

/// The C files under `folder` that cortado has written into, and that no certificate `covered`.
fn orphans(folder: &Path, covered: &BTreeSet<PathBuf>) -> Result<Vec<Checked>, String> {
    const SOURCES: [&str; 10] = ["c", "h", "i", "inc", "cc", "cpp", "cxx", "hh", "hpp", "hxx"];
    let is_source = |path: &PathBuf| {
        path.extension().is_some_and(|ending| {
            SOURCES
                .iter()
                .any(|known| ending.eq_ignore_ascii_case(known))
        })
    };
    let is_optimized = |path: &PathBuf| {
        let text = files::read(path).unwrap_or_default();
        let mentions_prelude = text
            .windows(b"CORTADO_PRELUDE".len())
            .any(|word| word == b"CORTADO_PRELUDE");
        mentions_prelude
            && File::new(&text)
                .ok()
                .is_none_or(|file| file.items.iter().any(Item::is_prelude))
    };
    let is_uncovered = |path: &PathBuf| {
        path.canonicalize()
            .is_ok_and(|path| path.is_file() && !covered.contains(&path))
    };
    let found = files::find(folder, "")?
        .into_iter()
        .filter(is_source)
        .filter(is_uncovered)
        .filter(is_optimized);
    let failure = |path: PathBuf| {
        let cause = "it holds optimized kernels, and no certificate (*.cert.json) under this directory names it";
        Checked::failed(files::shown(&path), format!("{}: {cause}", path.display()))
    };
    Ok(found.map(failure).collect())
}

fn write_queries(folder: &Path, results: &[Checked]) -> Result<(), String> {
    std::fs::create_dir_all(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    let queries: BTreeSet<&String> = results
        .iter()
        .flat_map(|result| &result.kernels)
        .flat_map(|finding| &finding.queries)
        .collect();
    let write = |(number, query): (usize, &String)| {
        files::write_all(&[(
            &folder.join(format!("query_{number:05}.smt2")),
            query.as_bytes(),
        )])
    };
    queries.into_iter().enumerate().try_for_each(write)
}

impl Verify {
    fn inputs(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.first]
            .into_iter()
            .chain(&self.second)
            .chain(&self.more)
    }

    fn results(&self, request: &Request) -> Result<Vec<Checked>, String> {
        if self.inputs().all(|path| is_ufl(path) && !path.is_dir()) && self.certificate.is_none() {
            let check = |path: &PathBuf| or_failed(path, generated(path, request));
            return Ok(self.inputs().map(check).collect());
        } else if !self.more.is_empty() {
            return Err("only UFL files can be given more than two at a time".into());
        } else if self.formal && self.second.is_some() && self.certificate.is_none() {
            return Err("--formal replays a certificate's steps, so it needs --certificate".into());
        } else if let Some(second) = &self.second {
            let bytes = self.certificate.as_deref().map(files::read).transpose()?;
            let pair = Pair {
                first: &self.first,
                second,
                certificate: self.certificate.as_deref().zip(bytes.as_deref()),
            };
            return Ok(vec![or_failed(second, pair.check(second, request))]);
        } else if self.first.is_file()
            && self
                .first
                .extension()
                .is_none_or(|extension| extension != "json")
        {
            return Err(format!(
                "{}: give a second C file to compare it with, or a directory of certificates",
                self.first.display()
            ));
        }
        let paths = if self.first.is_file() {
            vec![self.first.clone()]
        } else {
            files::find(&self.first, ".cert.json")?
        };
        let bar = progress(paths.len() as u64);
        let check = |path: &PathBuf| {
            let mut covered = None;
            let checked = or_failed(path, named(path, request, &mut covered));
            bar.inc(1);
            (checked, covered)
        };
        let (mut results, covered): (Vec<_>, Vec<_>) =
            crate::optimize::threads::run(|| paths.par_iter().map(check).unzip());
        bar.finish_and_clear();
        if self.first.is_dir() {
            results.extend(orphans(
                &self.first,
                &covered.into_iter().flatten().collect(),
            )?);
        }
        if results.is_empty() {
            return Err(format!(
                "{}: no certificate (*.cert.json) under this directory",
                self.first.display()
            ));
        }
        Ok(results)
    }

    pub fn run(self) -> Outcome {
        for input in self.inputs().chain(&self.certificate) {
            let written = [&self.junit, &self.emit_formal]
                .into_iter()
                .flatten()
                .map(PathBuf::as_path);
            files::all_distinct(&written.chain([input.as_path()]).collect::<Vec<_>>())?;
        }
        let seed = self.seed.unwrap_or_else(rand::random);
        let options = VerifyOptions {
            seed: Some(seed),
            tolerance: self.tolerance,
            solver_budget: Some(self.solver_budget),
            floating_point: self.floating_point,
        };
        let results = self.results(&Request {
            options,
            formal: self.formal,
            emit_formal: self.emit_formal.as_deref(),
        })?;
        self.emit_smt
            .iter()
            .try_for_each(|folder| write_queries(folder, &results))?;
        self.junit.iter().try_for_each(|path| {
            files::write_all(&[(path, verdicts::junit(&results).as_bytes())])
        })?;
        results
            .iter()
            .filter_map(|result| result.error.as_ref())
            .for_each(|error| eprintln!("error: {error}"));
        let worst = results
            .iter()
            .flat_map(|result| &result.kernels)
            .map(|finding| finding.verdict)
            .max();
        let status = match worst {
            Some(Verdict::Refuted | Verdict::WrongClaim) => REFUTED,
            _ if results.iter().any(|result| result.error.is_some()) => BAD_INPUT,
            Some(Verdict::Undecided) => UNDECIDED,
            _ => 0,
        };
        print(if self.json {
            format!(
                "{:#}\n",
                serde_json::json!({ "seed": seed, "status": status, "files": results })
            )
        } else {
            verdicts::text(&results, seed)
        })?;
        Ok(status)
    }
}
