//! A small input on which two kernels visibly differ. It illustrates a verdict, and decides none.

use super::samples::{Cell, Sample, Style};
use super::{Standard, hostile_batches, steps};
use crate::numbers::float::{Domains, Floats, Inputs};
use checker::c::function::{Edge, Function};
use checker::c::program::Argument;
use checker::subject::{Case, INPUT, Subject};
use checker::verdict::{Refusal, Witness};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// The interpreter steps that shrinking may take.
const BUDGET: u64 = 20_000_000;

/// A place, with its value in the first kernel and in the second.
type Sighting = (String, f64, f64);

/// `refusal`, with an input that shows it if one is found.
pub fn illustrate(subject: &Subject, refusal: Refusal) -> Refusal {
    let witness = match &refusal {
        Refusal::Differs { .. } => of_difference(subject),
        Refusal::NewCall(_) | Refusal::NewDivisor => of_any_miss(subject),
        Refusal::NewRead(name) => of_stray_read(subject, name),
        Refusal::Edge { function, .. } => of_any_miss(subject).or_else(|| match function {
            Edge::Of(function) => of_argument(subject, *function),
            Edge::Divisor => None,
        }),
        _ => None,
    };
    match refusal {
        Refusal::Differs { cpu, residues, .. } => Refusal::Differs {
            cpu,
            residues,
            witness: witness.map(Box::new),
        },
        refusal => shown_by(refusal, witness),
    }
}

pub fn shown_by(refusal: Refusal, witness: Option<Witness>) -> Refusal {
    match witness {
        Some(witness) => Refusal::Shown(refusal.into(), witness.into()),
        None => refusal,
    }
}

/// The largest finite entry of `expected`, and where and how much `found` differs from it most.
pub fn widest_gap<const N: usize>(
    expected: &[[f64; N]],
    found: &[[f64; N]],
    lane: usize,
) -> (f64, usize, f64) {
    let (mut largest, mut at, mut widest) = (0.0f64, 0, 0.0);
    for entry in (0..expected.len()).filter(|&entry| expected[entry][lane].is_finite()) {
        let (first, second) = (expected[entry][lane], found[entry][lane]);
        let gap = if second.is_finite() {
            (first - second).abs()
        } else {
            f64::INFINITY
        };
        largest = largest.max(first.abs());
        (at, widest) = if gap > widest {
            (entry, gap)
        } else {
            (at, widest)
        };
    }
    (largest, at, widest)
}

/// Where any variant differs by more than rounding.
fn gap(subject: &Subject, case: &Case, input: &Sample) -> Option<Sighting> {
    let run = |which| {
        subject
            .run(which, &mut Floats::new([input], Domains::Extended), case)
            .ok()
    };
    let expected = run(INPUT)?;
    (1..=subject.variants.len())
        .filter_map(run)
        .find_map(|found| {
            let (largest, at, gap) = widest_gap(&expected, &found, 0);
            let is_visible = gap > 100.0 * subject.input.scalar.roundoff() * largest;
            is_visible.then(|| (subject.entry_name(case, at), expected[at][0], found[at][0]))
        })
}

fn affordable_cases(subject: &Subject) -> impl Iterator<Item = &Case> {
    subject
        .cases
        .iter()
        .take((BUDGET / steps(subject)).max(1) as usize)
}

fn of_difference(subject: &Subject) -> Option<Witness> {
    let mut attempts =
        (0..3).flat_map(|key| affordable_cases(subject).map(move |case| (key, case)));
    let readable = attempts.find_map(|(key, case)| {
        shrink(
            subject,
            case,
            &Sample::uniform(subject, Style::Whole, key),
            |input| gap(subject, case, input),
        )
    });
    readable.or_else(|| of_any_miss(subject))
}

fn of_stray_read(subject: &Subject, name: &str) -> Option<Witness> {
    affordable_cases(subject).find_map(|case| {
        let mut input = Sample::uniform(subject, Style::Whole, 0);
        let is_named =
            |&(argument, offset): &Cell| subject.cell_name(argument.parameter, offset) == name;
        input.given.insert(
            cells_read(subject, case, &input)
                .into_keys()
                .find(is_named)?,
            f64::NAN,
        );
        shrink(subject, case, &input, |input| gap(subject, case, input))
    })
}

pub(super) fn of_miss(
    subject: &Subject,
    case: &Case,
    input: &Sample,
    standard: &Standard,
) -> Option<Witness> {
    shrink(subject, case, input, |input| {
        let miss = standard.compare(subject, case, [input]).ok()?[0].miss?;
        Some((
            subject.entry_name(case, miss.entry),
            miss.first,
            miss.second,
        ))
    })
}

fn of_any_miss(subject: &Subject) -> Option<Witness> {
    let (standard, batches) = (
        Standard {
            domains: Domains::Real,
            moved: &[],
            is_whole_claim: true,
        },
        hostile_batches(subject).ok()?,
    );
    let (_, case, input) = standard.search(subject, &batches).ok()?.err()?;
    of_miss(subject, case, input, &standard)
}

/// An input on which the second kernel gives `function` an argument that the first never does.
fn of_argument(subject: &Subject, function: Function) -> Option<Witness> {
    let case = &subject.cases[0];
    let arguments = |which: usize, input: &Sample| -> Vec<f64> {
        let mut floats = Floats {
            fuses: true,
            calls: Some(Vec::new()),
            ..Floats::new([input], Domains::Real)
        };
        let _ = subject.run(which, &mut floats, case);
        let calls = floats
            .calls
            .into_iter()
            .flatten()
            .filter(|&(called, _)| called == function);
        calls
            .flat_map(|(_, arguments)| arguments.into_iter().take(function.arity()))
            .filter(|x| !x.is_nan())
            .collect()
    };
    let sighting = |input: &Sample| {
        let mut known = arguments(INPUT, input);
        known.sort_by(f64::total_cmp);
        let is_new = |second: &f64| {
            known
                .binary_search_by(|first| first.total_cmp(second))
                .is_err()
        };
        let second = (1..=subject.variants.len())
            .find_map(|which| arguments(which, input).into_iter().find(is_new))?;
        let nearest = known
            .iter()
            .copied()
            .min_by(|a, b| (a - second).abs().total_cmp(&(b - second).abs()))?;
        Some((
            format!(
                "the argument of `{function}`{}",
                subject.selection_name(case)
            ),
            nearest,
            second,
        ))
    };
    let attempts = (BUDGET / steps(subject)).clamp(1, 32);
    (0..attempts).find_map(|key| {
        shrink(
            subject,
            case,
            &Sample::uniform(subject, Style::Signed, key),
            sighting,
        )
    })
}

/// Notes which entries are read.
struct Watched<'a>(&'a Sample, RefCell<BTreeMap<Cell, f64>>);

impl Inputs for Watched<'_> {
    fn value(&self, argument: Argument, offset: i64) -> f64 {
        *self
            .1
            .borrow_mut()
            .entry((argument, offset))
            .or_insert_with(|| self.0.value(argument, offset))
    }
}

fn cells_read(subject: &Subject, case: &Case, input: &Sample) -> BTreeMap<Cell, f64> {
    let watched = Watched(input, RefCell::default());
    let _ = subject.run(INPUT, &mut Floats::new([&watched], Domains::Real), case);
    watched
        .1
        .into_inner()
        .into_iter()
        .filter(|&(_, value)| value != 0.0)
        .collect()
}

/// Sets ever smaller groups of entries to zero, while the difference still `shows`.
fn shrink(
    subject: &Subject,
    case: &Case,
    input: &Sample,
    shows: impl Fn(&Sample) -> Option<Sighting>,
) -> Option<Witness> {
    let mut sighting = shows(input)?;
    let mut small = Sample::uniform(subject, Style::Zero, 0);
    small.given = cells_read(subject, case, input);
    let (mut attempts, mut length) = (BUDGET / steps(subject).max(1 << 14), small.given.len());
    while length > 0 {
        for group in small
            .given
            .keys()
            .copied()
            .collect::<Vec<_>>()
            .chunks(length)
            .take(attempts as usize)
        {
            let mut fewer = small.clone();
            group.iter().for_each(|cell| _ = fewer.given.remove(cell));
            attempts -= 1;
            if let Some(still) = shows(&fewer) {
                (small, sighting) = (fewer, still);
            }
        }
        length /= 2;
    }
    let named = |(&(argument, offset), &value): (&Cell, &f64)| {
        (subject.cell_name(argument.parameter, offset), value)
    };
    let (place, first, second) = sighting;
    Some(Witness {
        place,
        first,
        second,
        inputs: small.given.iter().map(named).collect(),
    })
}
