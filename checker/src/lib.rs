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
//! This crate proves the first two. The third is only tested, by the crate `judge`.
//!
//! # The argument
//!
//! A certificate is a chain of kernels. Rules take each to the next, and a link ties each end to a C file:
//!
//! ```text
//! in.c  =  K0  =  K1  = … ≈ …  =  Kn  =  out.c
//!     link    rule      round         link
//! ```
//!
//! With no certificate the chain is empty, and one link ties `in.c` to `out.c`.
//!
//! # What to read
//!
//! Start at `Task::compare` below, which calls each check in turn. Under 4,000 lines carry the proof of equality:
//!
//! | Module | Why it is sound |
//! |---|---|
//! | [`c::run`], [`c::program`] | One interpreter gives a program its meaning, in any kind of number |
//! | [`numbers::field`], [`numbers::fields`] | Polynomials that differ, differ at nearly every point of a large field |
//! | `links`, `links::party`, `links::chance` | So one random evaluation ties each C text to its end of the chain, up to a stated chance |
//! | [`kernel`] | The graph that certificates are written in, and its value |
//! | `rules` | Each step puts equals for equals, by a rule that holds for all sizes. Z3 proves the identities |
//!
//! Polynomials know nothing of memory, NaN or rounding. These carry the rest of the claim:
//!
//! | Module | What it shows |
//! |---|---|
//! | `outside` | All text but the kernels' bodies is the same, so names mean the same in both files |
//! | [`subject`], `selectors`, `links::gaps` | Under every value of the run-time integers, the second kernel touches only what the first does |
//! | `links::columns` | A table entry that a facet chooses may stand as a variable, so one evaluation serves all facets |
//! | `links::hazards`, `numbers::traced` | What could make a NaN or a crash in the second kernel does so in the first |
//! | [`numbers::facts`] | What an edge and a guard are. The optimizer asks it too, and cannot change its answer |
//! | `numbers::edges`, `numbers::roundings` | Each edge is given the same bits |
//! | [`mesh`] | A loop over the mesh is the fixed text, and no lane of its kernel sees another |
//!
//! The rest, over half of the crate, is the reader of [`c`]. It is trusted as a compiler's front end is: it must read
//! a kernel as the compiler will, or not at all. `cortado fuzz` tests it against a C compiler.
//!
//! Nothing outside this crate can make a kernel pass. What the crate takes from outside is the trait [`Untrusted`],
//! and only [`Accepted::new`] makes the value that the optimizer writes out.

pub mod c;
pub mod certificate;
pub mod kernel;
mod links;
pub mod mesh;
pub mod numbers;
mod outside;
mod rules;
mod selectors;
pub mod subject;
pub mod verdict;

pub use links::degree::degree;
pub use rules::Chain;
pub use rules::ring::{Cut, View};
pub use rules::round::{LEADING_DIGITS, Moved, Tolerance};

use c::Problem;
use c::file::File;
use certificate::{Format, Proof, Proofs};
use kernel::{Graph, Node};
use mesh::text::Entry;
use numbers::field::Field;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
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

/// What the crate `judge` adds to the proof. It can refuse a kernel or guide a search, and cannot pass one.
pub trait Untrusted {
    /// The subterms of an equation that Z3 is to take for variables.
    fn opaque_subterms(graph: &Graph, sides: [Node; 2], field: &Field) -> Checked<FxHashSet<Node>>;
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
    /// Its entry in the loop over a mesh, if the second file has one.
    pub entry: Option<Entry>,
    /// The items of each file that were read.
    read: [BTreeSet<usize>; 2],
}

#[derive(Debug, Default)]
pub struct Report {
    pub kernels: Vec<Outcome>,
    /// What is wrong with the text around the kernels.
    pub outside: Option<Refusal>,
}

impl Report {
    /// The items of the first or the second file that any kernel has read.
    pub fn read(&self, side: usize) -> BTreeSet<usize> {
        let items = self.kernels.iter().flat_map(|outcome| &outcome.read[side]);
        items.copied().collect()
    }
}

/// A file that is not C, or is past a stated limit.
pub type Unreadable = (Side, Problem);

/// Checks the second file against the first: by `proofs`, or directly if there are none.
pub fn check<T: Untrusted>(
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
    let all_pass = report.kernels.iter().all(|outcome| outcome.result.is_ok());
    if all_pass && proofs.is_some() {
        report.outside = outside::helpers_are_read(files, &report.read(1)).err();
    }
    if all_pass && report.outside.is_none() {
        let entries = report.kernels.iter().flat_map(|outcome| &outcome.entry);
        report.outside = mesh::check_text(files, &entries.collect::<Vec<_>>()).err();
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
    fn run<T: Untrusted>(&self) -> Outcome {
        let mut outcome = Outcome {
            name: self.files[0].name(self.items[0]).into(),
            result: Ok(Evidence::Unchanged),
            queries: BTreeSet::new(),
            cases: Vec::new(),
            entry: None,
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

    fn compare<T: Untrusted>(
        &self,
        proof: Option<&Proof>,
        outcome: &mut Outcome,
    ) -> Checked<Evidence> {
        let lanes = mesh::claimed_lanes(self.files, &outcome.name);
        let format = self.proofs.map(|proofs| proofs.format);
        let read_as = format.unwrap_or(Format::Third);
        let subject = Subject::new(self.files, self.items, lanes, read_as)?;
        outcome.entry =
            lanes.and_then(|lanes| Entry::new(&outcome.name, &subject.input, lanes).ok());
        outcome.read = [Side::First, Side::Second].map(|side| subject.items_read(side));
        // A certificate is held to the claim that it made. Where none was made, today's can be asked for.
        let claim = match format {
            Some(format @ (Format::Second | Format::Third)) => format,
            _ if self.settings.floating_point => Format::Third,
            _ => Format::First,
        };
        let whole_claim = claim > Format::First;

        let replay =
            |(proof, format)| rules::check::<T>(&subject, proof, format, self.settings, outcome);
        let chain = proof.zip(format).map(replay).transpose()?;

        let linked = match links::check(&subject, chain.as_ref(), claim, self.settings.seed) {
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

/// An output file with its proofs, which has also passed the tests of `T`. Only the checker can make one.
pub struct Accepted<T> {
    output: File,
    proofs: Proofs,
    tests: PhantomData<T>,
}

impl<T: Untrusted> Accepted<T> {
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
