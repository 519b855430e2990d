//! The validator. It trusts nothing that the optimizer says, and imports none of its code.
//!
//! ```text
//! in.c  =  K0  =  K1  = … ≈ …  =  Kn  =  out.c
//!      (a)    (b)       (c)          (a)
//! ```
//!
//! (a) is exact evaluation at a random point, in `links`. (b) is one proof for each step, in `steps`
//! and `identity`. (c) is the recomputation of derived constants, in `constants`, with a comparison
//! in floating point as a backstop. docs/proof.md states the claim in full.

mod claims;
mod constants;
mod counterexample;
mod degree;
mod float;
mod identity;
mod import;
mod links;
mod outside;
mod steps;
mod subject;

use crate::c::file::File;
use crate::c::{Kind, Problem};
use crate::certificate::{self, Certificate, Status};
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use subject::Subject;

/// What the checker concluded. Later variants are worse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// The two kernels compute the same thing.
    Proved,
    /// They agreed within the tolerance in floating point. This is not a proof.
    WithinTolerance,
    /// Neither proved nor refuted.
    Undecided,
    /// The kernel is proved, but the certificate's argument that it is optimal is false.
    WrongClaim,
    /// The kernels differ, or a step of the certificate is false.
    Refuted,
}

/// The verdict on one kernel, or on the text around the kernels.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Finding {
    pub kernel: String,
    pub verdict: Verdict,
    pub detail: String,
    /// The chance, at most, that random evaluation let a wrong kernel through.
    pub error_bound: Option<f64>,
    /// The SMT-LIB queries behind the verdict.
    #[serde(skip)]
    pub queries: BTreeSet<String>,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub seed: u64,
    /// Z3's resource limit for one query.
    pub solver_budget: u32,
    /// For kernels with no certificate: the relative difference to accept, if they are not exactly equal.
    pub tolerance: Option<f64>,
}

pub const SOLVER_BUDGET: u32 = 50_000_000;

/// Which of the two files could not be read: 0 or 1.
pub type Unreadable = (usize, Problem);

/// Why a check stopped short of a proof.
#[derive(Debug)]
enum Stop {
    Refuted(String),
    Undecided(String),
    Unreadable(Unreadable),
}

type Checked<T = ()> = Result<T, Stop>;

impl Stop {
    fn at(self, place: &str) -> Stop {
        match self {
            Stop::Refuted(why) => Stop::Refuted(format!("{place}: {why}")),
            Stop::Undecided(why) => Stop::Undecided(format!("{place}: {why}")),
            unreadable => unreadable,
        }
    }

    fn from_problem(side: usize, problem: Problem) -> Stop {
        let why = format!("{} file, {problem}", ["first", "second"][side]);
        match problem.kind {
            Kind::Syntax | Kind::Limit => Stop::Unreadable((side, problem)),
            Kind::Hazard if side == 1 => Stop::Refuted(why),
            _ => Stop::Undecided(why),
        }
    }
}

fn refute<T>(why: impl Into<String>) -> Checked<T> {
    Err(Stop::Refuted(why.into()))
}

impl Finding {
    fn new(kernel: &str, verdict: Verdict, detail: String) -> Finding {
        Finding { kernel: kernel.into(), verdict, detail, error_bound: None, queries: BTreeSet::new() }
    }

    fn conclude(&mut self, outcome: Checked) -> Result<(), Unreadable> {
        match outcome {
            Ok(()) => return Ok(()),
            Err(Stop::Refuted(why)) => (self.verdict, self.detail) = (Verdict::Refuted, why),
            Err(Stop::Undecided(why)) => (self.verdict, self.detail) = (Verdict::Undecided, why),
            Err(Stop::Unreadable(unreadable)) => return Err(unreadable),
        }
        self.error_bound = None;
        Ok(())
    }
}

/// Checks the second file against the first: by `certificate`, or directly if there is none.
pub fn check(
    files: [&File; 2],
    certificate: Option<&Certificate>,
    settings: Settings,
) -> Result<Vec<Finding>, Unreadable> {
    let around = |why: String| Finding::new("(outside the kernels)", Verdict::Refuted, why);
    let pairs = match outside::pair_kernels(files, certificate) {
        Ok(pairs) => pairs,
        Err(why) => return Ok(vec![around(why)]),
    };
    // The first unreadable kernel is the whole answer, so those after it are not started.
    let first_unreadable = AtomicUsize::new(usize::MAX);
    let check_one = |(at, &items): (usize, &[usize; 2])| {
        (at < first_unreadable.load(Relaxed)).then_some(())?;
        let mut finding = Finding::new(files[0].name(items[0]), Verdict::Proved, String::new());
        let mut uses = BTreeSet::new();
        let outcome = kernel(files, items, certificate.map(|c| &c.kernels[at]), settings, &mut finding, &mut uses);
        let concluded = finding.conclude(outcome).inspect_err(|_| _ = first_unreadable.fetch_min(at, Relaxed));
        Some(concluded.map(|()| (finding, uses)))
    };
    let results: Vec<_> = pairs.par_iter().enumerate().filter_map(check_one).collect();
    let (mut findings, uses): (Vec<_>, Vec<_>) =
        results.into_iter().collect::<Result<Vec<_>, _>>()?.into_iter().unzip();
    if certificate.is_some() && findings.iter().all(|finding| finding.verdict == Verdict::Proved) {
        findings.extend(outside::helpers_are_read(files, &uses.into_iter().flatten().collect()).err().map(around));
    }
    Ok(findings)
}

fn kernel(
    files: [&File; 2],
    items: [usize; 2],
    entry: Option<&certificate::Kernel>,
    settings: Settings,
    finding: &mut Finding,
    uses: &mut BTreeSet<usize>,
) -> Checked {
    if entry.is_some_and(|entry| (entry.audit.status == Status::Optimized) != entry.proof.is_some()) {
        return refute("the certificate's status and its proof disagree");
    }
    let proof = entry.and_then(|entry| entry.proof.as_ref());
    if proof.is_none() && outside::is_unchanged(files, items, entry.is_some()) {
        finding.detail = "its tokens are unchanged".into();
        return Ok(());
    }
    let subject = Subject::new(files, items)?;
    uses.extend(subject.variants.iter().flat_map(|variant| &variant.program.uses));
    let Some((entry, proof)) = entry.zip(proof) else {
        return compare(&subject, settings.seed, settings.tolerance.filter(|_| entry.is_none()), finding);
    };
    let chain = steps::check(&subject, proof, settings, &mut finding.queries)?;
    finding.error_bound = Some(links::check(&subject, Some(&chain), settings.seed)?);
    float::backstop(&subject, settings.seed)?;
    let (steps, queries, variants) = (proof.steps.len(), finding.queries.len(), subject.variants.len());
    finding.detail = format!("steps: {steps}, Z3 queries: {queries}, variants: {variants}");
    if let Err(why) = claims::check(&entry.audit, subject.input.operations()) {
        (finding.verdict, finding.detail) = (Verdict::WrongClaim, format!("the kernel is proved, but {why}"));
    }
    Ok(())
}

/// Compares two kernels with no certificate.
fn compare(subject: &Subject, seed: u64, tolerance: Option<f64>, finding: &mut Finding) -> Checked {
    let why = match links::check(subject, None, seed) {
        Ok(bound) => {
            (finding.error_bound, finding.detail) = (Some(bound), "equal under exact random evaluation".into());
            return float::backstop(subject, seed);
        }
        Err(Stop::Refuted(why)) if why.starts_with(links::DIFFERS) => why,
        Err(stop) => return Err(stop),
    };
    let difference = float::difference(subject, seed)?;
    let measured = format!("in floating point they differ by {difference:.1e} of the largest entry");
    match tolerance {
        Some(tolerance) if difference <= tolerance => {
            finding.verdict = Verdict::WithinTolerance;
            finding.detail =
                format!("not exactly equal; {measured}, within the tolerance {tolerance:e}; this is not a proof");
            Ok(())
        }
        Some(tolerance) => refute(format!("{why}; {measured}, past the tolerance {tolerance:e}")),
        None if difference < 1e-5 => {
            refute(format!("{why}; {measured}; if only rounding differs, give a certificate or a tolerance"))
        }
        None => refute(why),
    }
}

/// An output file with its certificate. Only the checker can make one.
pub struct Accepted {
    output: File,
    certificate: Certificate,
}

impl Accepted {
    /// Fails with the findings unless every one is a proof.
    pub fn new(
        input: &File,
        output: File,
        certificate: Certificate,
        settings: Settings,
    ) -> Result<Result<Accepted, Vec<Finding>>, Unreadable> {
        let findings = check([input, &output], Some(&certificate), settings)?;
        let is_proved = findings.iter().all(|finding| finding.verdict == Verdict::Proved);
        Ok(if is_proved { Ok(Accepted { output, certificate }) } else { Err(findings) })
    }

    pub fn code(&self) -> &[u8] {
        &self.output.source.bytes
    }

    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }
}
