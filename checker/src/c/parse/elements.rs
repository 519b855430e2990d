//! The loop over elements, whose bounds are arguments.

use super::jump::Enclosing;
use super::loops::{ELEMENT_DEPTH, is_unsigned};
use super::value::{Base, Binding, Type, Value};
use super::{Parser, Result};
use crate::c::Kind;
use crate::c::affine::{Affine, Var};
use crate::c::program::{Action, ElementLoop, Statement, accesses};
use std::collections::BTreeSet;

impl<'a> Parser<'a> {
    /// Reads `first; name < count; …` and the body, where `first` is a parameter.
    pub(super) fn element_range(
        &mut self,
        name: &'a str,
        ty: Type,
        first: (usize, Type),
    ) -> Result<()> {
        self.frame.at += 2;
        let leads = self.eat(name) && self.eat("<");
        let Some((count, count_type)) = self.element_count().filter(|_| leads) else {
            return self
                .unsupported("a loop starts at an argument, and does not count up to another");
        };
        let is_wider = !is_unsigned(ty) && bits(ty) > bits(count_type);
        if first.1 != count_type || ty != count_type && !is_wider {
            return self.unsupported("the counter of the elements and its bounds differ in type");
        }
        self.program.contract.first_element = Some(first.0);
        self.element_loop(name, ty, count, count_type)
    }

    /// The parameter that is the whole of a loop's bound, if it is an integer passed by value.
    pub(super) fn element_count(&mut self) -> Option<(usize, Type)> {
        let is_whole_bound = self.peek_at(1) == ";";
        match self.local(self.peek())? {
            Binding::Cell(cell)
                if is_whole_bound && matches!(cell.element, Type::Integer { .. }) =>
            {
                match cell.base {
                    Base::Parameter(parameter) => Some((parameter, cell.element)),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Reads the body for one arbitrary element. Nothing may pass from one element to the next but the output.
    pub(super) fn element_loop(
        &mut self,
        name: &'a str,
        ty: Type,
        count: usize,
        count_type: Type,
    ) -> Result<()> {
        self.frame.at += 2;
        let is_outermost =
            self.loops.is_empty() && self.program.element_loop.is_none() && !self.dead;
        if self.step(name, ")")? != 1 || !is_outermost || self.program.output.is_some() {
            return self.unsupported(
                "a loop with a run-time bound that is not the outermost loop over elements",
            );
        }
        let reads_before = std::mem::take(&mut self.reads);
        let wraps = is_unsigned(ty) && !is_unsigned(count_type) && bits(ty) >= bits(count_type);
        let bits = bits(ty).min(bits(count_type));
        self.program.element_loop = Some(ElementLoop {
            count,
            reads_before,
            wraps,
            bits,
            narrow_stride: 1,
        });
        let read_before: Vec<usize> = self.arguments_read(&self.body);
        let counter = self.integer(Affine::var(Var::Element), ty)?;
        self.set_integer(name, Some(counter), ELEMENT_DEPTH);
        let (first, older_arrays) = (self.body.len(), self.program.arrays.len());
        let integers_before = self.integer_values();
        self.in_element_loop = true;
        self.loop_body(Enclosing::Elements)?;
        self.in_element_loop = false;
        if read_before
            .iter()
            .any(|&array| self.program.arrays[array].written)
        {
            return self.fail(
                Kind::Hazard,
                "the output is read before the loop over elements, which then changes it",
            );
        }
        self.forget_changed_integers(integers_before)?;
        let written = accesses(&self.body[first..])
            .into_iter()
            .filter(|access| access.1);
        let written = written.map(|(id, _)| self.program.places[id as usize].array);
        for array in written
            .filter(|&array| array < older_arrays)
            .collect::<BTreeSet<_>>()
        {
            if self.program.arrays[array].argument.is_none() {
                self.program.arrays[array].initial = None;
                self.body.insert(first, Statement::Declare(array));
            }
        }
        Ok(())
    }

    /// What the body has assigned keeps its old value if there are no elements, so it is not known after the loop.
    fn forget_changed_integers(&mut self, before: Vec<(Option<Value>, usize)>) -> Result<()> {
        let bindings = self
            .frame
            .scopes
            .iter_mut()
            .flat_map(|scope| scope.values_mut());
        let mut is_carried = false;
        for (binding, (old, read_before)) in bindings.zip(before) {
            if let Binding::Integer {
                value, last_read, ..
            } = binding
                && *value != old
            {
                is_carried |= old.is_some() && *last_read != read_before;
                *value = None;
            }
        }
        if is_carried {
            return self.unsupported("an integer changes from one element to the next");
        }
        Ok(())
    }

    /// The arrays of the arguments that `body` may read.
    fn arguments_read(&self, body: &[Statement]) -> Vec<usize> {
        let read = |statement: &Statement| match statement {
            Statement::Loop(inner) => self.arguments_read(&inner.body),
            Statement::Guarded(guarded) => match &guarded.action {
                Action::Read { source, .. } => vec![source.array],
                Action::Divide(_) => Vec::new(),
            },
            _ => Vec::new(),
        };
        let always = accesses(body)
            .into_iter()
            .map(|(place, _)| self.program.places[place as usize].array);
        always
            .chain(body.iter().flat_map(read))
            .filter(|&array| self.program.arrays[array].argument.is_some())
            .collect()
    }

    /// The value of each integer variable, and when it was last read.
    fn integer_values(&self) -> Vec<(Option<Value>, usize)> {
        let bindings = self.frame.scopes.iter().flat_map(|scope| scope.values());
        let value = |binding: &Binding| match binding {
            Binding::Integer {
                value, last_read, ..
            } => (value.clone(), *last_read),
            _ => (None, 0),
        };
        bindings.map(value).collect()
    }
}

fn bits(ty: Type) -> u8 {
    if let Type::Integer { bits, .. } = ty {
        bits
    } else {
        0
    }
}
