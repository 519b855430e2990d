//! What multiplies the error of a derived constant.
//!
//! Exact steps may add `(c − c) · x` for any `x`, and rounding one `c` then leaves its error times `x`. So just before
//! constants are rounded, the terms of each entry may be no larger than the input's, whatever cancels among them.
//! Sizes are compared at a few scales far apart, so this is a test.

use crate::numbers::sizes::{LANES, Sizes};
use checker::Chain;
use checker::degree;
use checker::kernel::evaluate::Evaluator;
use checker::numbers::fields::Fields;
use checker::subject::{INPUT, Subject};
use checker::verdict::{Checked, Refusal, refute};
use rayon::prelude::*;

/// Rewrites that only regroup keep the size of the terms. This leaves room for a few that do not.
const SLACK: f64 = 16.0;
/// The powers of two that a term of the input may lie from 1, so that none of them leaves the range of doubles.
const RANGE: f64 = 700.0;
/// The interpreter steps of the input that all cases together may take.
const WORK_BUDGET: u64 = 1 << 24;

pub fn check(subject: &Subject, chain: &Chain) -> Checked {
    let rounded = &chain.runs[..chain.runs.len() - 1];
    if rounded.is_empty() {
        return Ok(());
    }
    let (fields, spread) = (Fields::new(0), RANGE / degree(&subject.input));
    let affordable = (WORK_BUDGET / subject.input.steps().max(1)).max(1) as usize;
    let cases: Vec<usize> = (0..subject.cases.len())
        .step_by(subject.cases.len().div_ceil(affordable))
        .collect();
    let check_case = |&at: &usize| {
        let (case, sizes) = (&subject.cases[at], || {
            Sizes::new(fields.clone(), spread, subject.output)
        });
        let kernel = |stores| {
            let mut evaluator = Evaluator {
                graph: &chain.graph,
                numbers: &mut sizes(),
                runtimes: &chain.runtimes[at],
            };
            evaluator.kernel(stores, subject.output, case.span)
        };
        let (input, kernels) = rayon::join(
            || subject.run(INPUT, &mut sizes(), case),
            || {
                rounded
                    .iter()
                    .map(|run| kernel(&run.last))
                    .collect::<Result<Vec<_>, _>>()
            },
        );
        let (input, kernels) = (input?, kernels?);
        for (entry, (theirs, ours)) in kernels
            .iter()
            .flat_map(|kernel| input.iter().zip(kernel).enumerate())
        {
            let factors = (0..LANES)
                .filter(|&lane| theirs.1[lane].is_finite())
                .map(|lane| (ours.1[lane], theirs.1[lane]));
            if let Some((ours, theirs)) =
                { factors }.find(|&(ours, theirs)| ours.is_nan() || ours > SLACK * theirs)
            {
                return refute(Refusal::Amplified {
                    entry: subject.entry_name(case, entry),
                    factor: ours / theirs,
                });
            }
        }
        Ok(())
    };
    cases
        .par_iter()
        .map(check_case)
        .collect::<Vec<_>>()
        .into_iter()
        .collect()
}
