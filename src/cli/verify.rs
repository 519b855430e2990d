//! `verify`, for one pair of files or a directory of certificates.

use super::{BAD_INPUT, Outcome, REFUTED, UNDECIDED, files, print, progress};
use crate::certificate::Certificate;
use crate::check::{Finding, Verdict};
use crate::error::Input;
use crate::report::verdicts::{self, Checked};
use crate::verify::{VerifyOptions, verify};
use clap::Args;
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

#[derive(Args)]
pub struct Verify {
    /// The original C, a certificate, or a directory of certificates
    first: PathBuf,
    /// The C to compare with it
    second: Option<PathBuf>,
    #[arg(long, value_name = "FILE", requires = "second")]
    certificate: Option<PathBuf>,
    /// Fix the prime and the random points [default: fresh ones]
    #[arg(long)]
    seed: Option<u64>,
    /// With no certificate, accept this difference as a share of the largest entry. That is not a proof
    #[arg(long, requires = "second", conflicts_with = "certificate", value_parser = tolerance)]
    tolerance: Option<f64>,
    /// Z3's resource limit for one query
    #[arg(long, value_name = "UNITS", default_value_t = crate::check::SOLVER_BUDGET)]
    solver_budget: u32,
    /// Write each query as an SMT-LIB file, whose answer must be unsat
    #[arg(long, value_name = "DIR")]
    emit_smt: Option<PathBuf>,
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

fn pair(
    first: &Path,
    second: &Path,
    certificate: Option<(&Path, &[u8])>,
    options: &VerifyOptions,
) -> Result<Vec<Finding>, String> {
    verify(&files::read(first)?, &files::read(second)?, certificate.map(|c| c.1), options).map_err(|error| {
        let path = match error.input {
            Input::First => first,
            Input::Second => second,
            Input::Certificate => certificate.map_or(first, |c| c.0),
        };
        files::located(path, &error)
    })
}

/// Checks a certificate against the files that it names.
fn named(path: &Path, options: &VerifyOptions) -> Result<Vec<Finding>, String> {
    let bytes = files::read(path)?;
    let certificate = Certificate::parse(&bytes).map_err(|cause| format!("{}: {cause}", path.display()))?;
    let [first, second] = [certificate.input, certificate.output].map(|name| path.parent().unwrap_or(path).join(name));
    match [&first, &second].into_iter().find(|file| !file.is_file()) {
        Some(missing) => Err(format!("{}: it names {}, which is not a file", path.display(), missing.display())),
        None => pair(&first, &second, Some((path, &bytes)), options),
    }
}

fn write_queries(folder: &Path, results: &[Checked]) -> Result<(), String> {
    std::fs::create_dir_all(folder).map_err(|error| format!("{}: {error}", folder.display()))?;
    let queries: BTreeSet<&String> =
        results.iter().flat_map(|result| &result.kernels).flat_map(|finding| &finding.queries).collect();
    let write = |(number, query): (usize, &String)| {
        files::write_all(&[(&folder.join(format!("query_{number:05}.smt2")), query.as_bytes())])
    };
    queries.into_iter().enumerate().try_for_each(write)
}

impl Verify {
    fn results(&self, options: &VerifyOptions) -> Result<Vec<Checked>, String> {
        let checked = |path: &Path, result: Result<Vec<Finding>, String>| Checked {
            file: files::shown(path),
            error: result.as_ref().err().cloned(),
            kernels: result.unwrap_or_default(),
        };
        if let Some(second) = &self.second {
            let bytes = self.certificate.as_deref().map(files::read).transpose()?;
            let findings = pair(&self.first, second, self.certificate.as_deref().zip(bytes.as_deref()), options);
            return Ok(vec![checked(second, findings)]);
        } else if self.first.is_file() && self.first.extension().is_none_or(|extension| extension != "json") {
            return Err(format!(
                "{}: give a second C file to compare it with, or a directory of certificates",
                self.first.display()
            ));
        }
        let paths =
            if self.first.is_file() { vec![self.first.clone()] } else { files::find(&self.first, ".cert.json")? };
        if paths.is_empty() {
            return Err(format!("{}: no certificate (*.cert.json) under this directory", self.first.display()));
        }
        let bar = progress(paths.len() as u64);
        let check = |path: &PathBuf| (checked(path, named(path, options)), bar.inc(1)).0;
        let results = crate::threads::run(|| paths.par_iter().map(check).collect());
        bar.finish_and_clear();
        Ok(results)
    }

    pub fn run(self) -> Outcome {
        for input in [Some(&self.first), self.second.as_ref(), self.certificate.as_ref()].into_iter().flatten() {
            self.junit.iter().try_for_each(|junit| files::all_distinct(&[input, junit]))?;
        }
        let seed = self.seed.unwrap_or_else(rand::random);
        let results = self.results(&VerifyOptions {
            seed: Some(seed),
            tolerance: self.tolerance,
            solver_budget: Some(self.solver_budget),
        })?;
        self.emit_smt.iter().try_for_each(|folder| write_queries(folder, &results))?;
        self.junit.iter().try_for_each(|path| files::write_all(&[(path, verdicts::junit(&results).as_bytes())]))?;
        results.iter().filter_map(|result| result.error.as_ref()).for_each(|error| eprintln!("error: {error}"));
        let worst = results.iter().flat_map(|result| &result.kernels).map(|finding| finding.verdict).max();
        let status = match worst {
            Some(Verdict::Refuted | Verdict::WrongClaim) => REFUTED,
            _ if results.iter().any(|result| result.error.is_some()) => BAD_INPUT,
            Some(Verdict::Undecided) => UNDECIDED,
            _ => 0,
        };
        print(if self.json {
            format!("{:#}\n", serde_json::json!({ "seed": seed, "status": status, "files": results }))
        } else {
            verdicts::text(&results, seed)
        })?;
        Ok(status)
    }
}
