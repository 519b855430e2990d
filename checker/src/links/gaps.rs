//! The entries of the output that lie between those the input writes. Another thread may own them, and adding zero
//! to one would then lose that thread's update.

use crate::c::affine::resolve;
use crate::c::program::{Program, accesses};
use crate::subject::{Case, Subject};
use crate::verdict::{Checked, Refusal, refute};
use std::collections::BTreeSet;

/// Whether `program` writes each entry of `case.span`. `Subject` has seen that it writes no other.
fn written(subject: &Subject, program: &Program, case: &Case) -> Vec<bool> {
    let runtimes = resolve(&program.runtimes, &case.selection).unwrap_or_default();
    let mut is_written = vec![false; (case.span.1 - case.span.0 + 1) as usize];
    let targets = accesses(&program.body)
        .into_iter()
        .filter(|&(_, writes)| writes);
    for id in targets.map(|(id, _)| id).collect::<BTreeSet<_>>() {
        let place = &program.places[id as usize];
        if program.arrays[place.array].argument != Some(subject.output) {
            continue;
        }
        let first = place.offset.origin(&runtimes) - case.span.0;
        let mut offsets: Vec<i64> = (first..first + i64::from(place.lanes)).collect();
        for (index, stride) in place.offset.indices() {
            let steps = 0..program.extents[index as usize] as i64;
            let moved = |step: i64| offsets.iter().map(move |offset| offset + step * stride);
            let mut all: Vec<i64> = steps.flat_map(moved).collect();
            all.sort_unstable();
            all.dedup();
            offsets = all;
        }
        for offset in offsets {
            if let Some(entry) = is_written.get_mut(offset as usize) {
                *entry = true;
            }
        }
    }
    is_written
}

pub fn check(subject: &Subject) -> Checked {
    for case in subject.classes.iter().map(|&at| &subject.cases[at]) {
        let allowed = written(subject, &subject.input, case);
        if !allowed.contains(&false) {
            continue;
        }
        for variant in &subject.variants {
            let used = written(subject, &variant.program, case);
            if let Some(entry) = (0..used.len()).find(|&entry| used[entry] && !allowed[entry]) {
                return refute(Refusal::WritesGap(subject.entry_name(case, entry)));
            }
        }
    }
    Ok(())
}
