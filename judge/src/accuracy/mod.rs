//! Both C texts in floating point. This is a test: it can refute, and it proves nothing.
//!
//! Its inputs depend on the first kernel alone, so its verdict is the same on every run.

mod aimed;
mod samples;
mod tape;
mod witness;

pub use witness::illustrate;

use crate::numbers::bounded::{Bounded, Estimate};
use crate::numbers::float::{Domains, Floats};
use checker::Moved;
use checker::c::run::Interpreter;
use checker::numbers::mix;
use checker::subject::{Case, INPUT, Subject};
use checker::verdict::{Checked, Doubt, Refusal, doubt, refute};
use rayon::prelude::*;
use samples::{Sample, Style};

/// How many times the input's error bound two results may be apart. A sum of n terms may use some n of it, and each
/// field that is multiplied out uses its table's condition number.
const SLACK: f64 = 100.0;
/// The inputs that share one run of the interpreter.
const LANES: usize = 4;
/// The interpreter steps that the test aims to take, and the least and most inputs whatever that allows.
const WORK_BUDGET: u64 = 6_000_000;
const LEAST_INPUTS: usize = 8;
const MOST_INPUTS: usize = 160;
/// With more entries than this in memory, inputs run one at a time.
const MOST_ENTRIES_IN_LANES: usize = 1 << 21;

/// How two results are compared.
#[derive(Clone, Copy)]
pub struct Standard<'a> {
    domains: Domains,
    /// The tables that a certificate has factored. The input counts as having read them that far off.
    moved: &'a [Moved],
    /// Entry by entry, with the edges known to agree. Otherwise only against the largest entry.
    is_whole_claim: bool,
}

/// An entry that is further from the input's than the standard allows.
#[derive(Clone, Copy)]
struct Miss {
    which: usize,
    entry: usize,
    first: f64,
    second: f64,
}

/// What one input showed.
#[derive(Clone, Copy, Default)]
struct Finding {
    /// Whether the first kernel gave a number that has digits.
    has_compared: bool,
    miss: Option<Miss>,
}

impl Standard<'_> {
    fn estimates<const N: usize>(
        &self,
        subject: &Subject,
        case: &Case,
        inputs: [&Sample; N],
    ) -> Checked<Vec<Estimate<N>>> {
        let mut numbers = Bounded::new(
            Floats::new(inputs, self.domains),
            subject.input.scalar,
            self.is_whole_claim,
        );
        let mut interpreter = Interpreter::new(&subject.input, &mut numbers);
        for (array, values) in subject.input.tables() {
            for moved in self.moved.iter().filter(|moved| moved.table == *values) {
                for (entry, &by) in interpreter.table(array).iter_mut().zip(&moved.by) {
                    entry.error = entry.error.map(|error| error.max(by));
                }
            }
        }
        subject.call(INPUT, &mut interpreter, &mut numbers, case)
    }

    fn compare<const N: usize>(
        &self,
        subject: &Subject,
        case: &Case,
        inputs: [&Sample; N],
    ) -> Checked<[Finding; N]> {
        let variant = |which| subject.run(which, &mut Floats::new(inputs, self.domains), case);
        let (expected, found) = rayon::join(
            || self.estimates(subject, case, inputs),
            || {
                (1..subject.variants.len() + 1)
                    .into_par_iter()
                    .map(variant)
                    .collect::<Checked<Vec<_>>>()
            },
        );
        let (expected, found) = (expected?, found?);
        let roundoff = subject.input.scalar.roundoff();
        Ok(std::array::from_fn(|lane| {
            let allowed = self.allowances(&expected, lane, roundoff);
            let misses = found.iter().zip(1..).flat_map(|(found, which)| {
                let (expected, allowed) = (&expected, &allowed);
                (0..found.len()).filter_map(move |entry| {
                    let (first, second) = (expected[entry].value[lane], found[entry][lane]);
                    let is_close = (first - second).abs() <= allowed[entry];
                    (allowed[entry].is_finite() && !is_close).then_some(Miss {
                        which,
                        entry,
                        first,
                        second,
                    })
                })
            });
            Finding {
                miss: { misses }.next(),
                has_compared: allowed.iter().any(|allowed| allowed.is_finite()),
            }
        }))
    }

    /// How far each entry may be from the input's. It is not finite where the input has no digit to keep.
    fn allowances<const N: usize>(
        &self,
        expected: &[Estimate<N>],
        lane: usize,
        roundoff: f64,
    ) -> Vec<f64> {
        let own = expected
            .iter()
            .map(|entry| SLACK * (entry.error[lane] + roundoff * entry.value[lane].abs()));
        if self.is_whole_claim {
            return own.collect();
        }
        let sizes = expected.iter().map(|entry| entry.value[lane].abs());
        let largest = sizes.filter(|size| size.is_finite()).fold(0.0, f64::max);
        let floor =
            (10.0 * own.clone().fold(0.0, f64::max)).max(largest * (1e5 * roundoff).min(1e-4));
        own.map(|own| own + floor).collect()
    }

    /// The finding for each of `inputs`.
    fn compare_all(
        &self,
        subject: &Subject,
        case: &Case,
        inputs: &[Sample],
    ) -> Checked<Vec<Finding>> {
        let entries: usize = subject.input.arrays.iter().map(|array| array.length).sum();
        let spans = case.footprints[INPUT]
            .touched
            .values()
            .map(|(low, high)| (high - low + 1) as usize);
        match <&[Sample; LANES]>::try_from(inputs) {
            Ok(inputs) if entries + spans.sum::<usize>() <= MOST_ENTRIES_IN_LANES => {
                Ok(self.compare(subject, case, inputs.each_ref())?.into())
            }
            _ => inputs
                .iter()
                .map(|input| Ok(self.compare(subject, case, [input])?[0]))
                .collect(),
        }
    }

    /// The number of inputs that gave something to compare, or the first miss with its input.
    fn search<'s>(
        &self,
        subject: &'s Subject,
        batches: &'s [Batch],
    ) -> Checked<Result<usize, (Miss, &'s Case, &'s Sample)>> {
        let compare =
            |batch: &Batch| self.compare_all(subject, &subject.cases[batch.case], &batch.inputs);
        let mut compared = 0;
        for (batch, findings) in batches.iter().zip(
            batches
                .par_iter()
                .with_max_len(1)
                .map(compare)
                .collect::<Vec<_>>(),
        ) {
            for (finding, input) in findings?.into_iter().zip(&batch.inputs) {
                if let Some(miss) = finding.miss {
                    return Ok(Err((miss, &subject.cases[batch.case], input)));
                }
                compared += usize::from(finding.has_compared);
            }
        }
        Ok(Ok(compared))
    }

    fn require(&self, subject: &Subject, batches: &[Batch]) -> Checked<usize> {
        self.search(subject, batches)?
            .or_else(|(miss, case, input)| {
                let shown = witness::of_miss(subject, case, input, self);
                refute(witness::shown_by(
                    Refusal::Inaccurate(subject.cpu(miss.which)),
                    shown,
                ))
            })
    }
}

/// Inputs for one case.
struct Batch {
    case: usize,
    inputs: Vec<Sample>,
}

/// The cost of running all programs once.
fn steps(subject: &Subject) -> u64 {
    let entries = |program: &checker::c::program::Program| {
        program
            .arrays
            .iter()
            .map(|array| array.length as u64)
            .sum::<u64>()
    };
    subject
        .programs()
        .map(|program| program.steps() + program.places.len() as u64 + entries(program))
        .sum()
}

fn some_case(subject: &Subject, number: usize) -> usize {
    (number + mix(0, 0) as usize % 7919 * number) % subject.cases.len()
}

/// Up to half of them are aimed at the kernel's own factors and comparisons.
fn hostile_batches(subject: &Subject) -> Checked<Vec<Batch>> {
    let count = (LANES * (WORK_BUDGET / steps(subject)) as usize).clamp(LEAST_INPUTS, MOST_INPUTS);
    let mut aimed = aimed::samples(
        subject,
        &subject.cases[0],
        (count / 2).next_multiple_of(LANES),
    )?;
    let mut drawn = Sample::hostile(subject);
    aimed.extend(
        drawn
            .by_ref()
            .take(aimed.len().next_multiple_of(LANES) - aimed.len()),
    );
    let drawn: Vec<Sample> = drawn
        .take((count - aimed.len()).next_multiple_of(LANES))
        .collect();
    let aimed = aimed.chunks(LANES).map(|inputs| Batch {
        case: 0,
        inputs: inputs.to_vec(),
    });
    let drawn = drawn.chunks(LANES).zip(1..).map(|(inputs, at)| Batch {
        case: some_case(subject, at),
        inputs: inputs.to_vec(),
    });
    Ok(drawn.chain(aimed).collect())
}

/// The third part of the claim. It returns the number of inputs on which there were results to compare.
pub fn test(subject: &Subject, moved: &[Moved]) -> Checked<usize> {
    let batches = hostile_batches(subject)?;
    for domains in [Domains::Real, Domains::Extended] {
        if let compared @ 1.. = (Standard {
            domains,
            moved,
            is_whole_claim: true,
        })
        .require(subject, &batches)?
        {
            return Ok(compared);
        }
    }
    doubt(Doubt::NothingToCompare)
}

/// For the claim over the reals: on one ordinary input in each case, the tensors agree in their leading digits.
pub fn backstop(subject: &Subject) -> Checked {
    let affordable = (8 * WORK_BUDGET / steps(subject)).max(1) as usize;
    let cases = (0..subject.cases.len()).step_by(subject.cases.len().div_ceil(affordable));
    let batches: Vec<Batch> = cases
        .map(|case| Batch {
            case,
            inputs: vec![Sample::uniform(subject, Style::Positive, 0)],
        })
        .collect();
    Standard {
        domains: Domains::Extended,
        moved: &[],
        is_whole_claim: false,
    }
    .require(subject, &batches)
    .map(drop)
}

/// The largest difference over several random inputs, as a share of the largest entry.
pub fn difference(subject: &Subject, seed: u64) -> Checked<f64> {
    subject.afford(subject.cases.len())?;
    let mut inputs: [Sample; LANES] = std::array::from_fn(|lane| {
        Sample::uniform(subject, Style::Positive, mix(seed, lane as u64))
    });
    // A filled output shows `=` for `+=`.
    inputs[0] = inputs[0].clone().with_filled_output(subject);
    let in_case = |case: &Case| {
        let run = |which| {
            subject.run(
                which,
                &mut Floats::new(inputs.each_ref(), Domains::Extended),
                case,
            )
        };
        let (expected, mut most) = (run(INPUT)?, 0.0f64);
        for found in (1..=subject.variants.len()).map(run) {
            let found = found?;
            for lane in 0..LANES {
                let (largest, _, gap) = witness::widest_gap(&expected, &found, lane);
                let is_comparable = expected.iter().all(|entry| entry[lane].is_finite());
                most = most.max(if is_comparable {
                    gap / largest
                } else {
                    f64::INFINITY
                });
            }
        }
        Ok(most)
    };
    subject
        .cases
        .par_iter()
        .map(in_case)
        .try_reduce(|| 0.0, |a, b| Ok(a.max(b)))
}
