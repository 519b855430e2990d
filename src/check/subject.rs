//! The two kernels under test, and the memory that each may touch.

use super::{Checked, Stop, refute};
use crate::c::affine::Selection;
use crate::c::file::File;
use crate::c::number::Numbers;
use crate::c::parse::{Unrolled, parse};
use crate::c::prelude::Cpu;
use crate::c::program::{Argument, Program};
use crate::c::run::{Footprint, Machine, Span};
use crate::c::{Kind, limit};

/// The most interpreter steps for one file over all values of the run-time integers.
const WORK_LIMIT: u64 = 8 * limit::STEPS;
const SELECTION_LIMIT: u64 = 1 << 14;

pub struct Variant {
    pub cpu: Cpu,
    pub program: Program,
}

/// One value for each run-time integer, under which the input is defined.
pub struct Case {
    pub selection: Selection,
    /// That of the input, then that of each variant.
    pub footprints: Vec<Footprint>,
    /// The part of the output that the input writes.
    pub span: Span,
}

pub struct Subject {
    pub input: Program,
    /// The second kernel as each kind of processor runs it, and the other variants of the first.
    pub variants: Vec<Variant>,
    pub output: Argument,
    pub cases: Vec<Case>,
}

fn variants(file: &File, item: usize, side: usize) -> Checked<Vec<Variant>> {
    let (mut found, mut unrolled) = (Vec::<Variant>::new(), Unrolled::default());
    for cpu in Cpu::ALL {
        let program = parse(file, item, cpu, &mut unrolled).map_err(|problem| Stop::from_problem(side, problem))?;
        let dispatches = program.dispatches;
        found.push(Variant { cpu, program });
        if !dispatches {
            break;
        }
    }
    Ok(found)
}

impl Subject {
    pub fn new(files: [&File; 2], items: [usize; 2]) -> Checked<Subject> {
        let (first, second) = rayon::join(|| variants(files[0], items[0], 0), || variants(files[1], items[1], 1));
        let (mut first, mut variants) = (first?, second?);
        let input = first.remove(0).program;
        variants.append(&mut first);
        let Some(output) = input.output else {
            return Err(Stop::Undecided("the first kernel writes to no argument".into()));
        };
        variants.iter().try_for_each(|variant| same_interface(&input, &variant.program))?;
        let mut subject = Subject { input, variants, output, cases: Vec::new() };
        subject.cases =
            subject.selections()?.into_iter().filter_map(|s| subject.case(s).transpose()).collect::<Checked<_>>()?;
        if subject.cases.is_empty() {
            return Err(Stop::Undecided(
                "the first kernel leaves its arrays whatever its integer arguments are".into(),
            ));
        }
        Ok(subject)
    }

    /// The input, then each variant.
    pub fn programs(&self) -> impl Iterator<Item = &Program> {
        std::iter::once(&self.input).chain(self.variants.iter().map(|variant| &variant.program))
    }

    /// Runs one of `programs` in each of `cases`.
    pub fn run<N: Numbers, T>(
        &self,
        which: usize,
        cases: &[Case],
        numbers: &mut N,
        mut keep: impl FnMut(&mut N, Vec<N::Value>) -> T,
    ) -> Checked<Vec<T>> {
        let mut machine = Machine::new(self.programs().nth(which).unwrap_or(&self.input), numbers);
        let call = |case: &Case| match machine.call(numbers, &case.footprints[which], self.output, case.span) {
            Ok(result) => Ok(keep(numbers, result)),
            Err(problem) => Err(Stop::from_problem(which.min(1), problem)),
        };
        cases.iter().map(call).collect()
    }

    fn selections(&self) -> Checked<Vec<Selection>> {
        let steps = self.programs().map(|program| program.steps() + program.places.len() as u64).max().unwrap_or(0);
        let mut all = vec![Selection::new()];
        for (selector, (least, greatest)) in self.input.selectors() {
            let count = all.len() as u64 * (greatest - least + 1).max(0) as u64;
            if greatest >= limit::RUNTIME_INDEX {
                let name = &self.input.parameters[selector.parameter].name;
                return Err(Stop::Undecided(format!("no table bounds the run-time integer `{name}`")));
            } else if count > SELECTION_LIMIT || count * steps > WORK_LIMIT {
                return Err(Stop::Undecided(format!("{count} values of the run-time integers are past the budget")));
            }
            let with =
                |selection: &Selection, value| selection.clone().into_iter().chain([(selector, value)]).collect();
            all =
                all.iter().flat_map(|selection| (least..=greatest).map(move |value| with(selection, value))).collect();
        }
        Ok(all)
    }

    /// `None` where the input is undefined. Elsewhere no variant may touch more than it does.
    fn case(&self, selection: Selection) -> Checked<Option<Case>> {
        let allowed = match Footprint::of(&self.input, &selection) {
            Ok(footprint) => footprint,
            Err(problem) if problem.kind == Kind::Hazard => return Ok(None),
            Err(problem) => return Err(Stop::from_problem(0, problem)),
        };
        let Some(span) = allowed.written else { return Ok(None) };
        let is_inside = |inner: Span, outer: Span| outer.0 <= inner.0 && inner.1 <= outer.1;
        let mut footprints = Vec::new();
        for variant in &self.variants {
            let footprint =
                Footprint::of(&variant.program, &selection).map_err(|problem| Stop::from_problem(1, problem))?;
            let reads = footprint
                .touched
                .iter()
                .map(|(argument, &used)| ("touches", *argument, used, allowed.touched.get(argument)));
            for (verb, argument, used, range) in
                reads.chain(footprint.written.map(|used| ("writes", self.output, used, Some(&span))))
            {
                if !range.is_some_and(|&range| is_inside(used, range)) {
                    let name = &self.input.parameters[argument.parameter].name;
                    let range = range.map_or("none of it".into(), |(low, high)| format!("only {name}[{low}..={high}]"));
                    return refute(format!(
                        "the second kernel {verb} {name}[{}..={}], and the first {range}",
                        used.0, used.1
                    ));
                }
            }
            footprints.push(footprint);
        }
        footprints.insert(0, allowed);
        Ok(Some(Case { selection, footprints, span }))
    }
}

fn same_interface(first: &Program, second: &Program) -> Checked {
    let types =
        |program: &Program| program.parameters.iter().map(|p| (p.base.clone(), p.rank.min(1))).collect::<Vec<_>>();
    let known = first.selectors();
    if types(first) != types(second) {
        Err(Stop::Undecided("the two kernels take different parameters".into()))
    } else if second.output.is_some_and(|output| Some(output) != first.output) {
        refute("the second kernel writes to another argument than the first")
    } else if let Some(selector) = second.selectors().into_keys().find(|selector| !known.contains_key(selector)) {
        let name = &first.parameters[selector.parameter].name;
        refute(format!(
            "the second kernel reads {name}[{}], which the first does not, and which may be null",
            selector.offset
        ))
    } else {
        match (&first.element_loop, &second.element_loop) {
            (None, None) => Ok(()),
            (Some(a), Some(b)) if a.count == b.count && (!b.reads_before || a.reads_before) => Ok(()),
            _ => refute("the two kernels do not loop over the same elements"),
        }
    }
}
