//! The two kernels under test, the values of their run-time integers, and the memory that each may touch.

use crate::c::affine::{Selection, Selector};
use crate::c::file::File;
use crate::c::parse::{Unrolled, parse_for};
use crate::c::prelude::Cpu;
use crate::c::program::{Argument, ElementLoop, Program};
use crate::c::run::{Footprint, Interpreter, Span};
use crate::c::{Kind, limit};
use crate::certificate::Format;
use crate::mesh::{self, text::Lanes};
use crate::numbers::Numbers;
use crate::selectors::{Ranges, Selectors};
use crate::verdict::{Checked, Doubt, Refusal, Side, Stop, doubt, refute};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The most interpreter steps for one file over all values of the run-time integers.
const WORK_LIMIT: u64 = 8 * limit::STEPS;

/// The number of the first file's kernel among `Subject::programs`.
pub const INPUT: usize = 0;

/// A kernel as one kind of processor runs it.
pub struct Variant {
    /// Absent if it is the same on all.
    pub cpu: Option<Cpu>,
    pub side: Side,
    pub program: Program,
}

/// One value for each run-time integer, under which the input is defined.
pub struct Case {
    pub selection: Selection,
    /// One for each of `Subject::programs`.
    pub footprints: Arc<[Footprint]>,
    /// The part of the output that the input writes.
    pub span: Span,
}

pub struct Subject {
    pub input: Program,
    /// Those of the second kernel, and the other variants of the first.
    pub variants: Vec<Variant>,
    pub output: Argument,
    pub ranges: Ranges,
    /// The selectors that only choose entries of tables.
    pub free: Selectors,
    pub cases: Vec<Case>,
    /// The first of each class of cases that differ only in the free selectors.
    pub classes: Vec<usize>,
}

/// A processor that the kernel never tests for runs what a lesser one does.
fn variants(file: &File, item: usize, side: Side, format: Format) -> Checked<Vec<Variant>> {
    let (mut found, mut unrolled) = (Vec::<Variant>::new(), Unrolled::default());
    for cpu in Cpu::ALL {
        if found.is_empty()
            || found
                .iter()
                .any(|variant| variant.program.tests_for.contains(&cpu))
        {
            let program = parse_for(format, file, item, cpu, &mut unrolled)
                .map_err(|problem| Stop::from_problem(side, problem))?;
            found.push(Variant {
                cpu: Some(cpu).filter(|_| !program.tests_for.is_empty()),
                side,
                program,
            });
        }
    }
    Ok(found)
}

impl Subject {
    /// `lanes` are those of the kernel's entry in the second file's loop over a mesh.
    pub fn new(
        files: [&File; 2],
        items: [usize; 2],
        lanes: Option<Lanes>,
        format: Format,
    ) -> Checked<Subject> {
        let (first, second) = rayon::join(
            || variants(files[0], items[0], Side::First, format),
            || variants(files[1], items[1], Side::Second, format),
        );
        let (mut first, mut variants) = (first?, second?);
        let input = first.remove(0).program;
        if let Some(lanes) = lanes {
            let programs = mesh::lane_programs(files[1], files[0].name(items[0]), lanes)?;
            variants.extend(programs.into_iter().map(|(cpu, program)| Variant {
                cpu: Some(cpu),
                side: Side::Second,
                program,
            }));
        }
        variants.append(&mut first);
        let Some(output) = input.output else {
            return doubt(Doubt::NoOutput);
        };

        let mut subject = Subject {
            input,
            variants,
            output,
            ranges: Ranges::default(),
            free: Selectors::new(),
            cases: Vec::new(),
            classes: Vec::new(),
        };
        subject
            .variants
            .iter()
            .try_for_each(|variant| subject.same_interface(&variant.program))?;
        subject.ranges = Ranges::of(&subject.input)?;
        subject.free = subject.ranges.free(subject.programs());
        subject.list_cases()?;
        if subject.cases.is_empty() {
            doubt(Doubt::NeverDefined)
        } else {
            Ok(subject)
        }
    }

    /// The input, then each variant.
    pub fn programs(&self) -> impl Iterator<Item = &Program> {
        std::iter::once(&self.input).chain(self.variants.iter().map(|variant| &variant.program))
    }

    pub fn program(&self, which: usize) -> &Program {
        which
            .checked_sub(1)
            .map_or(&self.input, |at| &self.variants[at].program)
    }

    pub fn cpu(&self, which: usize) -> Option<Cpu> {
        self.variants[which.checked_sub(1)?].cpu
    }

    pub fn items_read(&self, side: Side) -> BTreeSet<usize> {
        let variants = self
            .variants
            .iter()
            .filter(|variant| variant.side == side)
            .map(|variant| &variant.program);
        let input = Some(&self.input).filter(|_| side == Side::First);
        variants
            .chain(input)
            .flat_map(|program| &program.uses)
            .copied()
            .collect()
    }

    /// The output after one call of the program `which`, which `interpreter` holds.
    pub fn call<N: Numbers>(
        &self,
        which: usize,
        interpreter: &mut Interpreter<N>,
        numbers: &mut N,
        case: &Case,
    ) -> Checked<Vec<N::Value>> {
        let side = if which == INPUT {
            Side::First
        } else {
            Side::Second
        };
        let (selection, footprint) = (&case.selection, &case.footprints[which]);
        let result = interpreter.call(numbers, selection, footprint, self.output, case.span);
        result.map_err(|problem| Stop::from_problem(side, problem))
    }

    /// The same, for a program that is called once.
    pub fn run<N: Numbers>(
        &self,
        which: usize,
        numbers: &mut N,
        case: &Case,
    ) -> Checked<Vec<N::Value>> {
        self.call(
            which,
            &mut Interpreter::new(self.program(which), numbers),
            numbers,
            case,
        )
    }

    pub fn cell_name(&self, parameter: usize, offset: i64) -> String {
        self.input.cell_name(parameter, offset)
    }

    fn selector_name(&self, selector: &Selector) -> String {
        self.cell_name(selector.parameter, selector.offset)
    }

    /// ` with facet[0] = 2`, for each run-time integer.
    pub fn selection_name(&self, case: &Case) -> String {
        let choice = |(selector, value): (&Selector, &i64)| {
            format!(" with {} = {value}", self.selector_name(selector))
        };
        case.selection.iter().map(choice).collect()
    }

    pub fn entry_name(&self, case: &Case, entry: usize) -> String {
        self.cell_name(self.output.parameter, case.span.0 + entry as i64)
            + &self.selection_name(case)
    }

    /// How many cases may be run.
    pub fn affordable_cases(&self) -> usize {
        let steps = |program: &Program| program.steps() + program.places.len() as u64;
        (WORK_LIMIT / self.programs().map(steps).fold(1, u64::max)) as usize
    }

    /// Fails unless `count` cases may be run.
    pub fn afford(&self, count: usize) -> Checked {
        if count > self.affordable_cases() {
            return doubt(Doubt::TooManyCases(count as u64));
        }
        Ok(())
    }

    /// Every combination that the input's tables allow. Those of one class touch the same memory.
    fn list_cases(&mut self) -> Checked {
        let all = self.ranges.selectors();
        let pinned = &all - &self.free;
        self.afford(self.ranges.combination_count(&pinned))?;
        let mut first_of_class = BTreeMap::<Vec<i64>, Option<usize>>::new();
        for selection in self.ranges.combinations(&Selection::new(), &all) {
            let class = pinned.iter().map(|selector| selection[selector]).collect();
            let case = match first_of_class.get(&class) {
                Some(first) => first.map(|first| Case {
                    selection,
                    footprints: self.cases[first].footprints.clone(),
                    span: self.cases[first].span,
                }),
                None => {
                    let case = self.case(selection)?;
                    let first = case.as_ref().map(|_| self.cases.len());
                    first_of_class.insert(class, first);
                    self.classes.extend(first);
                    case
                }
            };
            self.cases.extend(case);
        }
        Ok(())
    }

    /// `None` where the input is undefined. Elsewhere no variant may touch more than it does.
    fn case(&self, selection: Selection) -> Checked<Option<Case>> {
        let allowed = match Footprint::of(&self.input, &selection) {
            Ok(footprint) => footprint,
            Err(problem) if problem.kind == Kind::Hazard => return Ok(None),
            Err(problem) => return Err(Stop::from_problem(Side::First, problem)),
        };
        let Some(span) = allowed.written else {
            return Ok(None);
        };
        let mut footprints = vec![allowed];
        for variant in &self.variants {
            let footprint = Footprint::of(&variant.program, &selection);
            let footprint =
                footprint.map_err(|problem| Stop::from_problem(Side::Second, problem))?;
            self.stays_within(&footprint, &footprints[INPUT], span)?;
            footprints.push(footprint);
        }
        Ok(Some(Case {
            selection,
            footprints: footprints.into(),
            span,
        }))
    }

    fn stays_within(&self, footprint: &Footprint, input: &Footprint, written: Span) -> Checked {
        let is_inside = |inner: Span, outer: Span| outer.0 <= inner.0 && inner.1 <= outer.1;
        let name = |argument: &Argument| self.input.parameters[argument.parameter].name.clone();
        for (argument, &used) in &footprint.touched {
            let allowed = input.touched.get(argument).copied();
            if !allowed.is_some_and(|allowed| is_inside(used, allowed)) {
                return refute(Refusal::Touches {
                    name: name(argument),
                    used,
                    allowed,
                });
            }
        }
        match footprint.written.filter(|&used| !is_inside(used, written)) {
            Some(used) => refute(Refusal::Writes {
                name: name(&self.output),
                used,
                allowed: written,
            }),
            None => Ok(()),
        }
    }

    fn same_interface(&self, second: &Program) -> Checked {
        let first = &self.input;
        let types = |program: &Program| -> Vec<_> {
            program
                .parameters
                .iter()
                .map(|parameter| (parameter.base.clone(), parameter.rank.min(1)))
                .collect()
        };
        let is_new = |selector: &&Selector| {
            let is_pointed_to = first.parameters[selector.parameter].rank > 0;
            is_pointed_to && !first.always_read.contains(selector)
        };
        if types(first) != types(second) {
            doubt(Doubt::OtherParameters)
        } else if let Some(breach) = first.contract.breach_by(&second.contract) {
            match breach.refutes() {
                true => refute(Refusal::Breach(breach)),
                false => doubt(Doubt::Breach(breach)),
            }
        } else if second.output.is_some_and(|output| output != self.output) {
            refute(Refusal::OtherOutput)
        } else if let Some(selector) = second.selectors().keys().find(is_new) {
            // Under the same condition in both, it may be harmless.
            if first.selectors().contains_key(selector) && !second.always_read.contains(selector) {
                return doubt(Doubt::UnboundedSelector(
                    first.parameters[selector.parameter].name.clone(),
                ));
            }
            refute(Refusal::NewSelector(self.selector_name(selector)))
        } else if let Some(selector) = second.subscripting.difference(&first.subscripting).next() {
            refute(Refusal::FreeSelector(self.selector_name(selector)))
        } else if second.stack_bytes > first.stack_bytes + limit::STACK_BYTES {
            refute(Refusal::Stack {
                first: first.stack_bytes,
                second: second.stack_bytes,
            })
        } else if !same_elements(first.element_loop.as_ref(), second.element_loop.as_ref()) {
            refute(Refusal::OtherElements)
        } else {
            Ok(())
        }
    }
}

/// The loops must run equally often for every count on which the first ends, zero included.
fn same_elements(first: Option<&ElementLoop>, second: Option<&ElementLoop>) -> bool {
    match (first, second) {
        (Some(first), Some(second)) => {
            let counts_alike = first.count == second.count
                && first.bits <= second.bits
                && first.narrow_stride >= second.narrow_stride
                && (first.wraps || !second.wraps);
            counts_alike && second.reads_before.is_subset(&first.reads_before)
        }
        (first, second) => first.is_none() && second.is_none(),
    }
}
