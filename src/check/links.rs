//! Link (a): both C files, and the certificate's kernels, evaluated exactly at random points.

use super::degree::Bound;
use super::steps::Chain;
use super::subject::Subject;
use super::{Checked, Stop, counterexample, refute};
use crate::c::field::{Field, Seen};
use crate::c::number::{Numbers, mix};
use crate::ir::Store;
use crate::ir::evaluate::Evaluator;
use rayon::prelude::*;

/// Trials repeat until the chance of a false proof is below this.
const ERROR_TARGET: f64 = 1e-9;
const TRIAL_LIMIT: u64 = 8;

/// How a refutation starts when values differ.
pub const DIFFERS: &str = "the results differ";

/// One way to compute the output.
#[derive(Clone, Copy)]
enum Side<'a> {
    /// By its place in `Subject::programs`.
    Program(usize),
    Kernel(&'a Chain, &'a [Store]),
}

/// For each case, the output and what could have made a NaN.
type Outcome = Vec<(Vec<u64>, Seen)>;

/// Returns the bound on the chance that the kernels differ all the same.
pub fn check(subject: &Subject, chain: Option<&Chain>, seed: u64) -> Checked<f64> {
    let (bound, mut error, mut inverts) = (Bound::new(subject, chain), 1.0, false);
    for round in 0..TRIAL_LIMIT {
        let mut field = Field::new(mix(seed, round));
        field.inverts = inverts;
        let opaque = match trial(subject, chain, &field) {
            // Kernels from other sources may regroup divisors, which takes the field's own division.
            Err(Stop::Refuted(_)) if chain.is_none() && !inverts => {
                (inverts, error) = (true, 1.0);
                continue;
            }
            outcome => outcome?,
        };
        let chance = bound.of_trial(opaque, inverts);
        error *= chance;
        if error <= ERROR_TARGET {
            return Ok(error);
        } else if chance > 0.1 {
            break;
        }
    }
    Err(Stop::Undecided("the degree is too high for random evaluation to prove anything".into()))
}

/// Returns the most calls and divisors that one case met.
fn trial(subject: &Subject, chain: Option<&Chain>, field: &Field) -> Checked<usize> {
    // The sides in each group must agree exactly. Rounding comes between groups.
    let mut groups = vec![vec![Side::Program(0)]];
    for (number, [first, last]) in chain.iter().flat_map(|chain| chain.runs.iter().enumerate()) {
        groups.extend((number > 0).then(Vec::new));
        let kernels = if first == last { vec![first] } else { vec![first, last] };
        groups[number]
            .extend(chain.into_iter().flat_map(|chain| kernels.iter().map(move |stores| Side::Kernel(chain, stores))));
    }
    let last = groups.len() - 1;
    groups[last].extend((1..=subject.variants.len()).map(Side::Program));

    let sides: Vec<(usize, Side)> =
        groups.iter().enumerate().flat_map(|(at, group)| group.iter().map(move |&side| (at, side))).collect();
    let outcomes: Vec<Checked<Outcome>> =
        sides.par_iter().with_max_len(1).map(|side| evaluate(subject, side.1, field.clone())).collect();
    let outcomes: Vec<Outcome> = outcomes.into_iter().collect::<Checked<_>>()?;
    for (at, &(group, side)) in sides.iter().enumerate().skip(1) {
        for (case, ((values, seen), (before, _))) in outcomes[at].iter().zip(&outcomes[at - 1]).enumerate() {
            if let Some(entry) =
                values.iter().zip(before).position(|(a, b)| a != b).filter(|_| sides[at - 1].0 == group)
            {
                let residues = [before, values].map(|values| field.residue(values[entry]));
                return refute(mismatch(subject, sides[at - 1].1, side, case, entry, residues, field.prime));
            }
            if let Side::Program(_) = side {
                no_new_hazard(field, &outcomes[0][case].1, seen)?;
            }
        }
    }
    let opaque =
        |case: usize| outcomes.iter().map(|o| o[case].1.calls.len() + o[case].1.divisors.len()).max().unwrap_or(0);
    Ok((0..subject.cases.len()).map(|case| 2 * opaque(case)).max().unwrap_or(0))
}

fn evaluate(subject: &Subject, side: Side, mut field: Field) -> Checked<Outcome> {
    match side {
        Side::Program(which) => {
            subject.run(which, &subject.cases, &mut field, |field, values| (values, std::mem::take(&mut field.seen)))
        }
        Side::Kernel(Chain { graph, runtimes, .. }, stores) => {
            let run = |(case, runtimes): (&super::subject::Case, &Vec<i64>)| {
                let values =
                    Evaluator { graph, numbers: &mut field, runtimes }.kernel(stores, subject.output, case.span)?;
                Ok((values, std::mem::take(&mut field.seen)))
            };
            subject.cases.iter().zip(runtimes).map(run).collect()
        }
    }
}

fn mismatch(
    subject: &Subject,
    before: Side,
    after: Side,
    case: usize,
    entry: usize,
    residues: [u64; 2],
    prime: u64,
) -> String {
    let exactly = format!("modulo {prime} they give {} and {} at a random point", residues[0], residues[1]);
    let place = counterexample::entry_name(subject, case, entry);
    match (before, after) {
        (_, Side::Program(which)) => {
            let variant = &subject.variants[which - 1];
            let on = if variant.program.dispatches { format!(" on {}", variant.cpu.name()) } else { String::new() };
            let shown = counterexample::find(subject, which, case).unwrap_or(format!("{place}: {exactly}"));
            format!("{DIFFERS}{on} at {shown}")
        }
        (Side::Program(_), _) => format!("the certificate does not start from the first kernel: at {place}, {exactly}"),
        _ => format!("exact steps of the certificate change {place}: {exactly}"),
    }
}

/// A field cannot see `x * y / y` or `0 * log(0)`. So each divisor and call must be one of the input's.
fn no_new_hazard(field: &Field, input: &Seen, output: &Seen) -> Checked {
    let is_known = |divisor: u64| input.divisors.contains(&divisor) || input.divisors.contains(&field.neg(divisor));
    let mut new =
        output.divisors.iter().filter(|&&divisor| !is_known(divisor) && !field.is_power_of_two(divisor)).peekable();
    if new.peek().is_some() {
        let inverses: Vec<u64> = input.divisors.iter().take(256).map(|&divisor| field.invert(divisor)).collect();
        if !new.all(|&divisor| inverses.iter().any(|&inverse| is_known(field.mul(divisor, inverse)))) {
            return refute("the second kernel divides by something that the first does not, which could be zero");
        }
    }
    match output.calls.iter().filter(|call| !input.calls.contains_key(call.0)).map(|call| *call.1).min() {
        Some(function) => {
            refute(format!("the second kernel applies `{}` to a value that the first does not", String::from(function)))
        }
        None => Ok(()),
    }
}
