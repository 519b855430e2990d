//! The run-time integers: their values, and which of them do nothing but choose entries of constant tables.
//!
//! Such a selector is *free*. Whatever its value, a kernel runs the same statements on the same arguments and stays
//! inside its arrays. So its values need not be tried one by one: see `links::columns`.

use crate::c::affine::{Affine, Runtime, Selection, Selector, Var, resolve};
use crate::c::limit;
use crate::c::program::{Action, Program, Statement};
use crate::verdict::{Checked, Doubt, doubt};
use std::collections::{BTreeMap, BTreeSet};

const COMBINATION_LIMIT: u64 = 1 << 16;
/// The most run-time integers that may be computed to follow the subscripts of one kernel.
const WORK_LIMIT: usize = 1 << 28;

pub type Selectors = BTreeSet<Selector>;

/// The least and greatest value of each selector that the input's tables allow.
/// One that no subscript uses has no bearing, and is 0.
#[derive(Default)]
pub struct Ranges(BTreeMap<Selector, (i64, i64)>);

/// The part of a subscript that is fixed during a call but not known before.
pub fn runtime_part(at: &Affine) -> Affine {
    let terms = at.runtimes().map(|(id, by)| (Var::Runtime(id), by));
    Affine::from((0, terms.collect()))
}

/// The selectors on which `at` depends, directly or through lookups.
pub fn behind(runtimes: &[Runtime], at: &Affine) -> Selectors {
    let mut pending: BTreeSet<u32> = at.runtimes().map(|(id, _)| id).collect();
    let mut found = Selectors::new();
    // A lookup reads only earlier integers.
    while let Some(id) = pending.pop_last() {
        match &runtimes[id as usize] {
            Runtime::Selector(selector) => _ = found.insert(*selector),
            Runtime::Lookup { at, .. } => pending.extend(at.runtimes().map(|(id, _)| id)),
        }
    }
    found
}

impl Ranges {
    pub fn of(input: &Program) -> Checked<Ranges> {
        let (ranges, mut count) = (Ranges(input.selectors()), 1);
        for (selector, &(_, greatest)) in &ranges.0 {
            count *= ranges.count(selector).max(1) as u64;
            if greatest >= limit::RUNTIME_INDEX {
                let name = input.parameters[selector.parameter].name.clone();
                return doubt(Doubt::UnboundedSelector(name));
            } else if count > COMBINATION_LIMIT {
                return doubt(Doubt::TooManyCases(count));
            }
        }
        Ok(ranges)
    }

    pub fn selectors(&self) -> Selectors {
        self.0.keys().copied().collect()
    }

    fn values(&self, selector: &Selector) -> std::ops::RangeInclusive<i64> {
        let (least, greatest) = self.0.get(selector).copied().unwrap_or((0, 0));
        least..=greatest
    }

    /// How many values `selector` takes.
    pub fn count(&self, selector: &Selector) -> usize {
        self.values(selector).count()
    }

    pub fn combination_count(&self, varied: &Selectors) -> usize {
        varied.iter().map(|selector| self.count(selector)).product()
    }

    /// `base` with each combination of values for `varied`. The last runs fastest.
    pub fn combinations(&self, base: &Selection, varied: &Selectors) -> Vec<Selection> {
        let with = |selection: &Selection, selector: Selector, value: i64| {
            let mut selection = selection.clone();
            selection.insert(selector, value);
            selection
        };
        varied.iter().fold(vec![base.clone()], |all, &selector| {
            let extended = |selection| {
                let values = self.values(&selector);
                values.map(move |value| with(selection, selector, value))
            };
            all.iter().flat_map(extended).collect()
        })
    }

    /// The value of `part` in each of those combinations, or `None` if a lookup leaves its table.
    pub fn shifts(
        &self,
        runtimes: &[Runtime],
        part: &Affine,
        base: &Selection,
        varied: &Selectors,
    ) -> Option<Vec<i64>> {
        let shift = |selection| Some(part.origin(&resolve(runtimes, selection)?));
        self.combinations(base, varied).iter().map(shift).collect()
    }

    /// The selectors that have several values, and are free in each of `programs`.
    pub fn free<'a>(&self, programs: impl Iterator<Item = &'a Program>) -> Selectors {
        let mut free = self.selectors();
        free.retain(|selector| self.count(selector) > 1);
        for program in programs {
            let Some(pinned) = self.pinned(program) else {
                return Selectors::new();
            };
            free.retain(|selector| !pinned.contains(selector));
        }
        free
    }

    /// The selectors that are not free in `program`, or `None` if that cannot be told.
    fn pinned(&self, program: &Program) -> Option<Selectors> {
        let is_table = |array: usize| program.arrays[array].constant().is_some();
        let places = program.places.iter().filter(|place| !is_table(place.array));
        let mut subscripts: Vec<&Affine> = places.map(|place| &place.offset).collect();
        guarded_subscripts(&program.body, &mut subscripts);
        subscripts.extend(self.may_leave_their_arrays(program)?);
        let parts: BTreeSet<Affine> = subscripts.into_iter().map(runtime_part).collect();
        let selectors = parts.iter().map(|part| behind(&program.runtimes, part));
        Some(selectors.flatten().collect())
    }

    /// A subscript depends only on the selectors behind it, so only their combinations are tried.
    fn may_leave_their_arrays<'a>(&self, program: &'a Program) -> Option<Vec<&'a Affine>> {
        let lookups = program.runtimes.iter().filter_map(|runtime| match runtime {
            Runtime::Lookup { table, at } => Some((at, table.len() as i64)),
            Runtime::Selector(_) => None,
        });
        let bounds = program.bounds.iter();
        let bounds = bounds.map(|bound| (&bound.subscript, bound.extent));
        let mut by_part = BTreeMap::<Affine, Vec<(&Affine, i64)>>::new();
        for (at, extent) in bounds.chain(lookups) {
            let same_part = by_part.entry(runtime_part(at)).or_default();
            same_part.push((at, extent));
        }

        let least = self.0.iter().map(|(&selector, span)| (selector, span.0));
        let (base, zeros) = (least.collect(), vec![0; program.runtimes.len()]);
        let (mut found, mut work) = (Vec::new(), 0);
        for (part, bounds) in by_part {
            let varied = behind(&program.runtimes, &part);
            work += self.combination_count(&varied) * program.runtimes.len();
            (work <= WORK_LIMIT).then_some(())?;
            let shifts = self.shifts(&program.runtimes, &part, &base, &varied)?;
            let (lowest, highest) = (*shifts.iter().min()?, *shifts.iter().max()?);
            for (at, extent) in bounds {
                let (low, high) = at.span_in_call(|index| program.extents[index as usize], &zeros);
                let is_small = [low, high, lowest, highest].map(i32::try_from);
                let is_inside = is_small.iter().all(Result::is_ok)
                    && low + lowest >= 0
                    && high + highest < extent;
                found.extend((!is_inside).then_some(at));
            }
        }
        Some(found)
    }
}

/// The subscripts that the interpreter computes as it runs. It names every kind of statement, so that a new one
/// cannot be passed over.
fn guarded_subscripts<'a>(body: &'a [Statement], found: &mut Vec<&'a Affine>) {
    for statement in body {
        match statement {
            Statement::Guarded(guarded) => match &guarded.action {
                Action::Read {
                    target: _,
                    source,
                    bounds,
                } => {
                    found.push(&source.offset);
                    found.extend(bounds.iter().map(|bound| &bound.subscript));
                }
                Action::Divide(_) => {}
            },
            Statement::Loop(inner) => guarded_subscripts(&inner.body, found),
            Statement::Compute(_) | Statement::Shuffle { .. } | Statement::Declare(_) => {}
        }
    }
}
