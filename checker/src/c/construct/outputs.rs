//! What a kernel writes through its arguments: how several outputs become one, and which entries it overwrites.

use super::state::Spans;
use crate::c::affine::{Affine, Span};
use crate::c::contract::Output;
use crate::c::problem::{Kind, Problem, Result};
use crate::c::program::{Action, Place, Program, Statement, accesses};
use std::collections::{BTreeMap, BTreeSet};

/// The entries left free between two outputs, so that nothing takes them for neighbours.
const GAP: i64 = 64;
/// The most offsets that the search for overwritten entries visits.
const MOST_OFFSETS: usize = 1 << 22;

pub fn widen(spans: &mut Spans, array: usize, (low, high): Span) {
    let span = spans.entry(array).or_insert((low, high));
    *span = (span.0.min(low), span.1.max(high));
}

pub fn span_of(program: &Program, place: &Place) -> Span {
    let (low, high) = program.span(&place.offset);
    (low, high + i64::from(place.lanes) - 1)
}

pub fn has_runtimes(place: &Place) -> bool {
    place.offset.runtimes().next().is_some()
}

fn guarded_sources<'a>(body: &'a mut [Statement], found: &mut Vec<&'a mut Place>) {
    for statement in body {
        match statement {
            Statement::Loop(inner) => guarded_sources(&mut inner.body, found),
            Statement::Guarded(guarded) => {
                if let Action::Read { source, .. } = &mut guarded.action {
                    found.push(source);
                }
            }
            _ => {}
        }
    }
}

/// Lays the outputs end to end in the first. No access may leave its own output, where it would seem to meet another.
pub fn join(program: &mut Program) -> Result<()> {
    let refuse = |kind, cause: &str| Err(Problem::new(kind, program.line, cause));
    let arrays = program.arrays.iter().enumerate();
    let arguments = arrays.filter_map(|(id, array)| Some((array.argument?, id)));
    let arguments: BTreeMap<_, _> = arguments.collect();
    let mut outputs = arguments.clone();
    outputs.retain(|_, &mut id| program.arrays[id].written);
    // With two strides through an output, one element could read what another has written.
    let strides = |parameter| arguments.keys().filter(move |a| a.parameter == parameter);
    if outputs
        .keys()
        .any(|output| strides(output.parameter).count() > 1)
    {
        return refuse(Kind::Hazard, "one element reads the output of another");
    }
    let Some((&first, &joined)) = outputs.first_key_value().filter(|_| outputs.len() > 1) else {
        return Ok(());
    };
    let is_alike = |&id: &usize| program.arrays[id].scalar == program.arrays[joined].scalar;
    if !outputs.values().all(is_alike) {
        return refuse(Kind::Unsupported, "its outputs differ in precision");
    }

    let mut spans = Spans::new();
    for (place, _) in accesses(&program.body)
        .into_iter()
        .filter(|access| access.1)
    {
        let place = &program.places[place as usize];
        widen(&mut spans, place.array, span_of(program, place));
    }
    let (mut shifts, mut layout, mut next) = (BTreeMap::new(), Vec::new(), None);
    for (&argument, &id) in &outputs {
        let span = spans.get(&id).copied().unwrap_or_default();
        let shift = next.map_or(0, |next: i64| next - span.0);
        next = Some(span.1 + shift + GAP);
        shifts.insert(id, (span, shift));
        layout.push(Output {
            argument,
            span,
            shift,
        });
    }

    let used = accesses(&program.body).into_iter();
    let mut used: Vec<Place> = used
        .map(|(id, _)| program.places[id as usize].clone())
        .collect();
    let mut body = std::mem::take(&mut program.body);
    let mut sources = Vec::new();
    guarded_sources(&mut body, &mut sources);
    used.extend(sources.iter().map(|source| (**source).clone()));
    for place in used {
        let Some(&((first, last), _)) = shifts.get(&place.array) else {
            continue;
        };
        let (low, high) = span_of(program, &place);
        if has_runtimes(&place) {
            return refuse(
                Kind::Unsupported,
                "one of several outputs has a run-time subscript",
            );
        } else if low < first || last < high {
            return refuse(
                Kind::Unsupported,
                "an output is read beyond the part that is written",
            );
        }
    }
    for place in program.places.iter_mut().chain(sources) {
        if let Some(&(_, shift)) = shifts.get(&place.array) {
            (place.array, place.offset) = (joined, place.offset.clone().shifted(shift));
        }
    }
    for &id in outputs.values().filter(|&&id| id != joined) {
        program.arrays[id].argument = None;
    }
    (program.body, program.output) = (body, Some(first));
    program.contract.outputs = layout;
    Ok(())
}

/// Every offset of a place, if that is within the `budget`.
fn offsets(program: &Program, at: &Affine, lanes: u8, budget: &mut usize) -> Option<BTreeSet<i64>> {
    let mut offsets: BTreeSet<i64> = (at.constant..).take(lanes.into()).collect();
    for (index, by) in at.indices() {
        let extent = program.extents[index as usize];
        *budget = budget.checked_sub(offsets.len() * extent)?;
        let moved = |offset: i64| (0..extent as i64).map(move |step| offset + by * step);
        offsets = offsets.into_iter().flat_map(moved).collect();
    }
    Some(offsets)
}

/// The runs of the output whose first mention in the text writes them. A wrong answer can only lose a proof.
pub fn assigned(program: &Program) -> Option<Vec<Span>> {
    let (mut seen, mut first_uses) = (BTreeSet::new(), Vec::new());
    for (place, writes) in accesses(&program.body) {
        let place = &program.places[place as usize];
        let array = &program.arrays[place.array];
        let is_output = array.argument.is_some() && array.written && !has_runtimes(place);
        if is_output && seen.insert((&place.offset, place.lanes)) {
            first_uses.push((place, writes));
        }
    }
    let last_write = first_uses.iter().rposition(|&(_, writes)| writes)?;
    let (mut is_assigned, mut budget) = (BTreeMap::new(), MOST_OFFSETS);
    for &(place, writes) in &first_uses[..=last_write] {
        for offset in offsets(program, &place.offset, place.lanes, &mut budget)? {
            is_assigned.entry(offset).or_insert(writes);
        }
    }
    let mut runs: Vec<Span> = Vec::new();
    for (offset, _) in is_assigned.into_iter().filter(|entry| entry.1) {
        match runs.last_mut() {
            Some(run) if run.1 + 1 == offset => run.1 = offset,
            _ => runs.push((offset, offset)),
        }
    }
    Some(runs)
}
