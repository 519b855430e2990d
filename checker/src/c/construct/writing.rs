//! Assignments to reals and complex numbers.

use super::builder::Builder;
use super::conversion::common_type;
use super::outputs::{has_runtimes, span_of, widen};
use super::state::Spans;
use super::value::{Base, Pointer, Value};
use crate::c::affine::Affine;
use crate::c::operator::Operator;
use crate::c::problem::{Result, hazard, unsupported};
use crate::c::program::{Operation, PlaceId};

pub const READ_ONLY: &str = "this writes to something constant or static";

/// The place of each real that `target` stands for.
fn places_of(target: &Value) -> Result<Vec<PlaceId>> {
    let place = |cell: &Value| match cell {
        Value::Data(data) if data.writable && data.ty.is_real() => Ok(data.place),
        Value::Data(_) => hazard(READ_ONLY),
        _ => unsupported("an assignment to a pointer or to an integer parameter or table"),
    };
    target.cells().iter().map(place).collect()
}

impl Builder {
    pub fn assign(&mut self, target: &Value, value: Value) -> Result<()> {
        let places = places_of(target)?;
        let value = self.convert(value, target.ty())?;
        self.note_writes(&places, &value)?;
        self.put_parts(&places, value)
    }

    /// `target += value`, or the same with another operator.
    pub fn update(&mut self, target: &Value, operator: Operator, value: Value) -> Result<()> {
        let places = places_of(target)?;
        let old = self.current(target.clone())?;
        let adds = matches!(operator, Operator::Add | Operator::Sub);
        if self.arms.open.is_empty() || !adds || old != *target {
            let value = self.binary(operator, old, value)?;
            return self.assign(target, value);
        }
        let ty = common_type(target, &value)?;
        let term_type = if value.is_complex() { ty } else { ty.part() };
        let mut term = self.convert(value, term_type)?;
        if operator == Operator::Sub {
            term = self.negate(term)?;
        }
        let term = self.masked(places[0], term)?;
        let sum = self.binary(Operator::Add, old, term)?;
        let sum = self.convert(sum, target.ty())?;
        self.note_writes(&places, &sum)?;
        let arms = std::mem::take(&mut self.arms.open);
        let outcome = self.put_parts(&places, sum);
        self.arms.open = arms;
        outcome
    }

    /// What `target` holds in the arm being built.
    pub fn current(&mut self, target: Value) -> Result<Value> {
        match target {
            Value::Complex(parts) => self.each_part(*parts, Self::current),
            Value::Data(data) => {
                let shadow = self.read_shadow(&self.program.place(data.place).clone())?;
                Ok(shadow.map_or(target, |shadow| Value::data(shadow, data.ty)))
            }
            _ => Ok(target),
        }
    }

    /// Gives a variable of a helper its value.
    pub fn initialize(&mut self, cell: &Pointer, value: Value) -> Result<()> {
        let Base::Array(array) = cell.base else {
            unreachable!("it is a local variable")
        };
        let value = self.convert(value, cell.element)?;
        let offsets = 0..value.cells().len() as i64;
        let places: Vec<_> = offsets
            .map(|at| self.place(array, Affine::constant(at), 1))
            .collect();
        self.program.arrays[array].written = true;
        self.put_parts(&places, value)
    }

    /// `value` must already have the type of `target`.
    pub fn store(&mut self, target: PlaceId, value: Value) -> Result<()> {
        self.note_write(target, false)?;
        self.put(target, value)
    }

    /// The same, for a write that has been noted.
    pub fn put(&mut self, target: PlaceId, value: Value) -> Result<()> {
        let ty = value.ty();
        let (operation, operands) = match value {
            Value::Formula(operation, operands, _) => (operation, operands),
            _ => (Operation::Copy, [self.operand(value)?; 3]),
        };
        if !self.mode.is_dead {
            let target = self.destination(target)?;
            self.emit(operation, operands, ty, target);
        }
        Ok(())
    }

    fn put_parts(&mut self, places: &[PlaceId], value: Value) -> Result<()> {
        let Value::Complex(parts) = value else {
            return self.put(places[0], value);
        };
        let [re, mut im] = *parts;
        let sources = match &im {
            Value::Data(data) => std::slice::from_ref(&data.place),
            Value::Formula(_, operands, _) => operands,
            _ => &[],
        };
        // The imaginary part may read the real part that is about to change.
        let own = self.program.place(places[1]);
        let mut sources = sources.iter().map(|&source| self.program.place(source));
        if sources.any(|source| source.array == own.array && source.offset != own.offset) {
            im = self.copied(im)?;
        }
        self.put(places[0], re)?;
        self.put(places[1], im)
    }

    fn note_writes(&mut self, places: &[PlaceId], value: &Value) -> Result<()> {
        let is_literal = (value.cells().iter()).all(|cell| matches!(cell, Value::Literal(..)));
        (places.iter()).try_for_each(|&place| self.note_write(place, is_literal))
    }

    /// Notes that the source writes `target`.
    fn note_write(&mut self, target: PlaceId, is_literal: bool) -> Result<()> {
        let array = self.program.place(target).array;
        let argument = self.program.arrays[array].argument;
        let is_shielded = |first: usize| array < first || argument.is_some();
        if self.mode.is_dead {
            return Ok(());
        } else if self.mode.first_writable.is_some_and(is_shielded) {
            return unsupported(
                "a helper writes to its caller's memory in the middle of an expression",
            );
        }
        self.program.arrays[array].written = true;
        let Some(argument) = argument else {
            return Ok(());
        };
        self.program.output.get_or_insert(argument);
        self.effects.has_added |= !is_literal;
        let place = self.program.place(target);
        let span = span_of(&self.program, place);
        match (has_runtimes(place), self.arms.open.is_empty()) {
            (true, true) => return Ok(()),
            (true, false) => {
                return unsupported("a run-time subscript is written under a condition");
            }
            (false, true) => {}
            (false, false) => self
                .effects
                .conditional_writes
                .push((array, span, self.site.line)),
        }
        widen(self.sure_writes(), array, span);
        Ok(())
    }

    /// What is written whenever the code being built runs.
    pub fn sure_writes(&mut self) -> &mut Spans {
        match self.arms.open.last_mut() {
            Some(arm) => &mut arm.writes,
            None => &mut self.effects.sure_writes,
        }
    }
}
