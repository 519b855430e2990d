//! The loop over elements, whose bounds are arguments.

use super::lowering::{Enclosing, Lowering};
use super::scopes::{Binding, ELEMENT_DEPTH, Integers};
use crate::c::affine::{Affine, Var};
use crate::c::construct::value::{Base, Pointer};
use crate::c::operator::Operator;
use crate::c::problem::{Result, hazard, unsupported};
use crate::c::program::{self, Action, ElementLoop, Program, accesses};
use crate::c::syntax::loops::Counted;
use crate::c::syntax::tree::{Expression, Statement};
use crate::c::types::Type;
use std::collections::BTreeSet;

/// An integer parameter that is passed by value, with its type.
type Limit = (usize, Type);

impl<'a> Lowering<'a, '_> {
    pub fn by_value(&mut self, expression: &Expression<'a>) -> Option<Limit> {
        match *self.frame.scopes.get(expression.as_name()?)? {
            Binding::Cell(Pointer {
                base: Base::Parameter(parameter),
                element,
                ..
            }) => element.is_integer().then_some((parameter, element)),
            _ => None,
        }
    }

    /// The `count` of a condition `counter < count`.
    pub fn element_count(&mut self, counted: &Counted<'_, 'a>) -> Option<Limit> {
        let counts_up = counted.is_counter_first && counted.comparison == Operator::Less;
        self.by_value(counted.bound).filter(|_| counts_up)
    }

    /// A loop whose counter has the type `ty`, and starts at `first`.
    pub fn element_range(
        &mut self,
        first: Limit,
        counted: &Counted<'_, 'a>,
        ty: Type,
        body: &Statement<'a>,
    ) -> Result<()> {
        self.reach(counted.bound.start)?;
        let Some(count @ (_, count_type)) = self.element_count(counted) else {
            return unsupported("a loop starts at an argument, and does not count up to another");
        };
        let is_wider = !ty.is_unsigned() && ty.bits() > count_type.bits();
        if first.1 != count_type || ty != count_type && !is_wider {
            return unsupported("the counter of the elements and its bounds differ in type");
        }
        self.build.program.contract.first_element = Some(first.0);
        self.element_loop(count, counted, ty, body)
    }

    /// Builds the body for one arbitrary element. Nothing may pass from one element to the next but the output.
    pub fn element_loop(
        &mut self,
        limit: Limit,
        counted: &Counted<'_, 'a>,
        ty: Type,
        body: &Statement<'a>,
    ) -> Result<()> {
        let (count, count_type) = limit;
        let step = self.step(counted, body)?;
        let build = &mut self.build;
        let is_outermost = build.loops.depth() == 0 && build.program.element_loop.is_none();
        if step != 1 || !is_outermost || build.mode.is_dead || build.program.output.is_some() {
            return unsupported(
                "a loop with a run-time bound that is not the outermost loop over elements",
            );
        }
        build.program.element_loop = Some(ElementLoop {
            count,
            reads_before: std::mem::take(&mut build.effects.early_reads),
            wraps: ty.is_unsigned() && !count_type.is_unsigned() && ty.bits() >= count_type.bits(),
            bits: ty.bits().min(count_type.bits()),
            narrow_stride: 1,
        });
        let read_before = arguments_read(&build.program, &build.program.body);
        let first_statement = build.program.body.len();
        let older_arrays = build.program.arrays.len();
        let counter = build.integer(Affine::var(Var::Element), ty)?;
        self.frame
            .scopes
            .set_integer(counted.counter, Some(counter), ELEMENT_DEPTH);
        let integers_before = self.frame.scopes.integers();

        self.loop_body(body, Enclosing::Elements)?;

        let is_written = |&array: &usize| self.build.program.arrays[array].written;
        if read_before.iter().any(is_written) {
            return hazard(
                "the output is read before the loop over elements, which then changes it",
            );
        }
        self.forget_changed_integers(integers_before)?;
        forget_changed_arrays(&mut self.build.program, first_statement, older_arrays);
        Ok(())
    }

    /// What the body has assigned keeps its old value if there are no elements, so it is not known after the loop.
    fn forget_changed_integers(&mut self, before: Integers<'a>) -> Result<()> {
        for (scope, name, old) in before {
            let variable = self.frame.scopes.integer_in(scope, name);
            if let Some(new) = variable.filter(|new| new.value != old.value) {
                if old.value.is_some() && new.last_read != old.last_read {
                    return unsupported("an integer changes from one element to the next");
                }
                new.value = None;
            }
        }
        Ok(())
    }
}

/// Each of the `older` local arrays that the statements from `first` on write holds nothing when they start.
fn forget_changed_arrays(program: &mut Program, first: usize, older: usize) {
    let written = accesses(&program.body[first..])
        .into_iter()
        .filter(|access| access.1);
    let written: BTreeSet<usize> = written.map(|(id, _)| program.place(id).array).collect();
    for &array in written.range(..older) {
        if program.arrays[array].argument.is_none() {
            program.arrays[array].initial = None;
            program
                .body
                .insert(first, program::Statement::Declare(array));
        }
    }
}

/// The arrays of the arguments that `body` may read.
fn arguments_read(program: &Program, body: &[program::Statement]) -> Vec<usize> {
    let read = |statement: &program::Statement| match statement {
        program::Statement::Loop(inner) => arguments_read(program, &inner.body),
        program::Statement::Guarded(guarded) => match &guarded.action {
            Action::Read { source, .. } => vec![source.array],
            Action::Divide(_) => Vec::new(),
        },
        _ => Vec::new(),
    };
    let always = accesses(body)
        .into_iter()
        .map(|(id, _)| program.place(id).array);
    let all = always.chain(body.iter().flat_map(read));
    all.filter(|&array| program.arrays[array].argument.is_some())
        .collect()
}
