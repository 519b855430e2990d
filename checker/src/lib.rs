//! The trusted part of cortado. It reads two C files and, if there is one, a certificate, and believes none of it.
//!
//! # The claim
//!
//! For each kernel, on each processor, wherever the first file's kernel is defined:
//!
//! 1. **Equality.** The second adds the same to its tensor over the reals, but that derived constants stand for
//!    their definitions. It takes no read, divisor or call out from under its condition.
//! 2. **Edges.** Each comparison, root and other jump is given the very bits that ISO C gives it in the first.
//! 3. **Accuracy.** Its results are within the first's own rounding error, entry by entry.
//!
//! The first two are proved. The third is tested.
//!
//! # The argument
//!
//! ```text
//! in.c  =  K0  =  K1  = … ≈ …  =  Kn  =  out.c
//!     link    rule      round         link
//! ```
//!
//! | Module | Why it is sound |
//! |---|---|
//! | `outside` | All text but the kernels' bodies is the same, so names mean the same in both files |
//! | [`c`] | A kernel is read as the compiler will read it, or not at all |
//! | `subject`, `selectors` | Under every value of the run-time integers, the second kernel touches only what the first does |
//! | `rules` | Each step puts equals for equals, by a rule that holds for all sizes. Z3 proves the identities |
//! | `links` | Polynomials that differ, differ at nearly every point of a large field. So one random evaluation ties each C text to its end of the chain, and compares what the two give their edges. A table entry that a facet chooses is a variable too, so one evaluation serves all facets |
//!
//! With no certificate the chain is empty, and one link ties `in.c` to `out.c`. The kinds of [`numbers`] all run
//! through one interpreter, and [`kernel`] is the graph that certificates are written in.

pub mod c;
pub mod certificate;
pub mod kernel;
mod links;
pub mod numbers;
mod outside;
mod rules;
mod selectors;
pub mod subject;
pub mod verdict;

pub use links::degree::degree;
pub use rules::Chain;
pub use rules::ring::is_within_budget;
pub use rules::round::{LEADING_DIGITS, Moved};

use c::Problem;
use c::file::File;
use certificate::{Format, Proof, Proofs};
use rayon::prelude::*;
use std::collections::BTreeSet;
use std::marker::PhantomData;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use subject::Subject;
use verdict::{
    Checked, Doubt, Evidence, FloatingPoint, Grounds, Refusal, Side, Stop, doubt, refute,
};

pub const SOLVER_BUDGET: u32 = 50_000_000;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub seed: u64,
    /// Z3's resource limit for one query.
    pub solver_budget: u32,
    /// For kernels with no certificate: the relative difference to accept, if they are not exactly equal.
    pub tolerance: Option<f64>,
    /// Asks for the whole claim also where no certificate makes it.
    pub floating_point: bool,
}

/// What the crate `judge` adds to the proof. It can refuse a kernel or illustrate a refusal, and cannot pass one.
pub trait Tests {
    /// Whether the steps multiply the error of a derived constant.
    fn amplification(subject: &Subject, chain: &Chain) -> Checked;
    /// The third part of the claim. It returns the number of inputs on which there were results to compare.
    fn accuracy(subject: &Subject, chain: Option<&Chain>) -> Checked<usize>;
    /// Stands in for `accuracy` where the claim is only over the reals.
    fn leading_digits(subject: &Subject) -> Checked;
    /// Adds an input that shows the fault.
    fn illustrate(subject: &Subject, refusal: Refusal) -> Refusal;
    /// Adds how far apart two kernels are that have no certificate.
    fn measure(subject: &Subject, refusal: Refusal, settings: Settings) -> Stop;
}

/// What was concluded of one kernel.
#[derive(Debug)]
pub struct Outcome {
    pub name: String,
    pub result: Checked<Evidence>,
    /// The SMT-LIB queries behind it. Each is unsatisfiable if the kernel is proved.
    pub queries: BTreeSet<String>,
    /// The values of the certificate's run-time integers in each case that was checked.
    pub cases: Vec<Vec<i64>>,
    /// The items of each file that were read.
    read: [BTreeSet<usize>; 2],
}

#[derive(Debug, Default)]
pub struct Report {
    pub kernels: Vec<Outcome>,
    /// What is wrong with the text around the kernels.
    pub outside: Option<Refusal>,
    /// With no certificate: the lines of each file at which text stands that the other lacks and no kernel uses.
    pub not_compared: [Vec<u32>; 2],
}

/// A file that is not C, or is past a stated limit.
pub type Unreadable = (Side, Problem);

/// Checks the second file against the first: by `proofs`, or directly if there are none.
pub fn check<T: Tests>(
    files: [&File; 2],
    proofs: Option<&Proofs>,
    settings: Settings,
) -> Result<Report, Unreadable> {
    let pairs = match outside::pair_kernels(files, proofs) {
        Ok(pairs) => pairs,
        Err(refusal) => {
            return Ok(Report {
                outside: Some(refusal),
                ..Report::default()
            });
        }
    };
    // The first unreadable kernel is the whole answer, so those after it are not started.
    let first_unreadable = AtomicUsize::new(usize::MAX);
    let check_pair = |(at, &items): (usize, &[usize; 2])| {
        (at < first_unreadable.load(Relaxed)).then_some(())?;
        let outcome = Task {
            files,
            items,
            proofs,
            at,
            settings,
        }
        .run::<T>();
        if let Err(Stop::Unreadable(side, problem)) = outcome.result {
            first_unreadable.fetch_min(at, Relaxed);
            return Some(Err((side, problem)));
        }
        Some(Ok(outcome))
    };
    let outcomes: Vec<_> = pairs
        .par_iter()
        .enumerate()
        .filter_map(check_pair)
        .collect();
    let mut report = Report {
        kernels: outcomes.into_iter().collect::<Result<_, _>>()?,
        ..Report::default()
    };
    let read = [0, 1].map(|side| {
        report
            .kernels
            .iter()
            .flat_map(|outcome| &outcome.read[side])
            .copied()
            .collect()
    });
    if proofs.is_none() {
        report.not_compared = outside::not_compared(files, &read);
    } else if report.kernels.iter().all(|outcome| outcome.result.is_ok()) {
        report.outside = outside::helpers_are_read(files, &read[1]).err();
    }
    Ok(report)
}

/// One pair of kernels.
struct Task<'a> {
    files: [&'a File; 2],
    items: [usize; 2],
    proofs: Option<&'a Proofs>,
    /// Its place in `proofs`.
    at: usize,
    settings: Settings,
}

impl Task<'_> {
    fn run<T: Tests>(&self) -> Outcome {
        let mut outcome = Outcome {
            name: self.files[0].name(self.items[0]).into(),
            result: Ok(Evidence::Unchanged),
            queries: BTreeSet::new(),
            cases: Vec::new(),
            read: self.items.map(|item| BTreeSet::from([item])),
        };
        let proof = self
            .proofs
            .and_then(|proofs| proofs.kernels[self.at].1.as_deref());
        if proof.is_some() || !outside::is_unchanged(self.files, self.items, self.proofs.is_some())
        {
            outcome.result = self.compare::<T>(proof, &mut outcome);
        }
        outcome
    }

    fn compare<T: Tests>(&self, proof: Option<&Proof>, outcome: &mut Outcome) -> Checked<Evidence> {
        let subject = Subject::new(self.files, self.items)?;
        outcome.read = [Side::First, Side::Second].map(|side| subject.items_read(side));
        let format = self.proofs.map(|proofs| proofs.format);
        let whole_claim = self.settings.floating_point || format >= Some(Format::Second);

        let replay =
            |(proof, format)| rules::check(&subject, proof, format, self.settings, outcome);
        let chain = proof.zip(format).map(replay).transpose()?;

        let linked = match links::check(&subject, chain.as_ref(), whole_claim, self.settings.seed) {
            Ok(linked) => linked,
            Err(Stop::Refuted(refusal @ Refusal::Differs { .. })) if chain.is_none() => {
                let refusal = T::illustrate(&subject, refusal);
                return Err(T::measure(&subject, refusal, self.settings));
            }
            Err(Stop::Refuted(refusal)) => return refute(T::illustrate(&subject, refusal)),
            Err(stop) => return Err(stop),
        };
        chain
            .iter()
            .try_for_each(|chain| T::amplification(&subject, chain))?;

        let floating_point = if whole_claim {
            if let Some(line) = subject.programs().find_map(|program| program.long_integer) {
                return doubt(Doubt::LongInteger(line));
            }
            links::gaps::check(&subject)?;
            Some(FloatingPoint {
                edges: linked.edges,
                inputs: T::accuracy(&subject, chain.as_ref())?,
            })
        } else {
            T::leading_digits(&subject)?;
            None
        };
        let (steps, variants) = (proof.map(|proof| proof.steps.len()), subject.variants.len());
        Ok(Evidence::Proved(Grounds {
            steps,
            variants,
            error_bound: linked.error_bound,
            runs: linked.runs,
            floating_point,
        }))
    }
}

/// An output file with its proofs, which has also passed the tests `T`. Only the checker can make one.
pub struct Accepted<T> {
    output: File,
    proofs: Proofs,
    tests: PhantomData<T>,
}

impl<T: Tests> Accepted<T> {
    /// Fails with the report unless every kernel is proved or unchanged.
    pub fn new(
        input: &File,
        output: File,
        proofs: Proofs,
        settings: Settings,
    ) -> Result<Result<Self, Report>, Unreadable> {
        let report = check::<T>([input, &output], Some(&proofs), settings)?;
        let is_proved = |outcome: &Outcome| {
            matches!(
                outcome.result,
                Ok(Evidence::Proved(_) | Evidence::Unchanged)
            )
        };
        let is_accepted = report.outside.is_none() && report.kernels.iter().all(is_proved);
        Ok(if is_accepted {
            Ok(Accepted {
                output,
                proofs,
                tests: PhantomData,
            })
        } else {
            Err(report)
        })
    }

    pub fn code(&self) -> &[u8] {
        &self.output.source.bytes
    }

    pub fn proofs(&self) -> &Proofs {
        &self.proofs
    }
}
