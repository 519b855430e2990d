//! A small input on which two kernels visibly differ. It illustrates a verdict, and decides none.

use super::float::{Float, Inputs, worst};
use super::subject::Subject;
use crate::c::number::input_word;
use crate::c::program::Argument;
use std::collections::BTreeMap;

/// The interpreter steps that shrinking may take.
const BUDGET: u64 = 20_000_000;
const SHOWN: usize = 24;

type Values = BTreeMap<(Argument, i64), f64>;

fn cell_name(subject: &Subject, parameter: usize, offset: i64) -> String {
    let parameter = &subject.input.parameters[parameter];
    if parameter.rank == 0 { parameter.name.clone() } else { format!("{}[{offset}]", parameter.name) }
}

pub fn entry_name(subject: &Subject, case: usize, entry: usize) -> String {
    let case = &subject.cases[case];
    let choices = case
        .selection
        .iter()
        .map(|(s, value)| format!(" with {} = {value}", cell_name(subject, s.parameter, s.offset)));
    cell_name(subject, subject.output.parameter, case.span.0 + entry as i64) + &choices.collect::<String>()
}

/// Names an entry with its two values, and the input that gives them.
pub fn find(subject: &Subject, which: usize, case: usize) -> Option<String> {
    let differs = |values: &Values| {
        let run = |which| {
            let mut float = Float::new(subject, Inputs::Given(values.clone()));
            subject.run(which, &subject.cases[case..=case], &mut float, |_, output| output).ok()?.pop()
        };
        let (expected, found) = (run(0)?, run(which)?);
        let (largest, at, gap) = worst(&expected, &found);
        let rounding = if subject.input.single { 1e-5 } else { 1e-14 };
        (gap > rounding * largest).then(|| (at, expected[at], found[at]))
    };
    let touched = &subject.cases[case].footprints[0].touched;
    let cells = touched.iter().flat_map(|(&argument, &(low, high))| (low..=high).map(move |offset| (argument, offset)));
    let small = |round| cells.clone().map(|cell| (cell, (1 + input_word(round, cell.0, cell.1) % 9) as f64)).collect();
    let (mut values, mut shown): (Values, _) =
        (0..3).map(small).find_map(|values| differs(&values).map(|shown| (values, shown)))?;

    let steps: u64 = subject.programs().map(|program| program.steps() + program.places.len() as u64).sum();
    let (mut attempts, mut length) = (BUDGET / steps.max(1 << 14), values.len());
    while length > 0 {
        for group in values.keys().copied().collect::<Vec<_>>().chunks(length).take(attempts as usize) {
            let fewer: Values =
                values.iter().filter(|(cell, _)| !group.contains(cell)).map(|(&cell, &value)| (cell, value)).collect();
            attempts -= 1;
            if let Some(still) = differs(&fewer) {
                (values, shown) = (fewer, still);
            }
        }
        length /= 2;
    }
    let given = values
        .iter()
        .take(SHOWN)
        .map(|(cell, value)| format!("{} = {value}, ", cell_name(subject, cell.0.parameter, cell.1)));
    let more = if values.len() > SHOWN { format!("{} more, ", values.len() - SHOWN) } else { String::new() };
    let (entry, given) = (entry_name(subject, case, shown.0), given.collect::<String>());
    Some(format!(
        "{entry}: the first gives {:?} and the second {:?}, for {given}{more}and all other inputs 0",
        shown.1, shown.2
    ))
}
