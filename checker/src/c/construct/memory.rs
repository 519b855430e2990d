//! Subscripts, their bounds, and reads.

use super::builder::Builder;
use super::value::{Base, Data, Pointer, Value};
use crate::c::affine::{Affine, Runtime, Selector, Var};
use crate::c::limit;
use crate::c::problem::{MAY_WRAP, Result, hazard, not_c, unsupported};
use crate::c::program::{Action, Argument, Array, Bound, Place};
use crate::c::scalar::Scalar;
use crate::c::types::Type;
use std::sync::Arc;

impl Builder {
    pub fn subscript(&mut self, array: Value, index: Value) -> Result<Value> {
        let Some(index) = index.as_integer().map(|index| &index.value) else {
            return unsupported("a subscript depends on real data");
        };
        self.note_subscript(index);
        match self.placed(array)? {
            Value::Data(vector) if vector.ty.lanes() > 1 => {
                self.bound(index, vector.ty.lanes().into())?;
                let mut lane = self.program.place(vector.place).clone();
                lane.offset = lane.offset.plus(index, 1);
                lane.lanes = 1;
                self.read(lane, vector.ty.scalar(), vector.writable)
            }
            Value::Pointer(mut pointer) => {
                pointer.advance(index, 1);
                if let extent @ 1.. = pointer.extents.remove(0) {
                    self.bound(index, extent)?;
                }
                match pointer.extents.is_empty() {
                    true => self.load(pointer),
                    false => Ok(Value::Pointer(pointer)),
                }
            }
            _ => not_c("this is not an array"),
        }
    }

    /// `&operand`
    pub fn address(&self, operand: Value) -> Result<Value> {
        let element = operand.ty();
        let (&Value::Data(first), true) = (&operand.cells()[0], element.is_floating()) else {
            return unsupported("this use of `&` is outside the C subset");
        };
        let Place { array, offset, .. } = self.program.place(first.place).clone();
        let mut pointer = Pointer::to_start(Base::Array(array), vec![0], element, first.writable);
        pointer.offset = offset;
        if let Some(argument) = self.program.arrays[array].argument {
            pointer.base = Base::Parameter(argument.parameter);
            pointer.offset = pointer
                .offset
                .plus(&Affine::var(Var::Element), argument.stride);
        }
        Ok(Value::Pointer(pointer))
    }

    pub fn load(&mut self, pointer: Pointer) -> Result<Value> {
        let Pointer {
            offset,
            element: ty,
            ..
        } = pointer;
        self.note_subscript(&offset);
        let (array, offset) = match (pointer.base, ty.part()) {
            (Base::Array(array), _) => {
                let length = self.program.arrays[array].length as i64;
                self.bound(&offset, length)?;
                self.bound(&offset.clone().shifted(i64::from(ty.cells()) - 1), length)?;
                (array, offset)
            }
            (Base::Parameter(parameter), Type::Real { scalar, .. }) => (
                self.argument(parameter, scalar, &offset)?,
                offset.without(Var::Element),
            ),
            (Base::Parameter(parameter), _) => return self.selector(parameter, &offset, ty),
            (Base::Integers(table), _) => return self.look_up(table, offset, ty),
        };
        let lanes = ty.lanes();
        self.read(
            Place {
                array,
                offset,
                lanes,
            },
            ty,
            pointer.writable,
        )
    }

    fn note_subscript(&mut self, subscript: &Affine) {
        if !self.mode.is_dead {
            let ids = subscript.runtimes().map(|(id, _)| id);
            self.runtimes.subscripting.extend(ids);
        }
    }

    fn note_read(&mut self, parameter: usize, offset: &Affine) {
        if !self.mode.is_dead && self.program.element_loop.is_none() {
            self.effects.early_reads.insert((parameter, offset.clone()));
        }
    }

    fn bound(&mut self, subscript: &Affine, extent: i64) -> Result<()> {
        let (low, high) = self.program.span(subscript);
        if self.mode.is_dead {
            return Ok(());
        } else if subscript.coefficient(Var::Element) != 0 {
            return unsupported("the element counter subscripts something other than an argument");
        } else if subscript.runtimes().next().is_some() {
            let bounds = match self.guards.open.is_empty() {
                true => &mut self.program.bounds,
                false => &mut self.guards.bounds,
            };
            bounds.push(Bound {
                subscript: subscript.clone(),
                extent,
                line: self.site.line,
            });
        } else if low < 0 || high >= extent {
            let reached = if low < 0 { low } else { high };
            let last = extent - 1;
            return hazard(format!(
                "a subscript reaches {reached}, outside 0 to {last}"
            ));
        }
        Ok(())
    }

    /// The array that stands for a real parameter, as it moves in `offset` from one element to the next.
    fn argument(&mut self, parameter: usize, scalar: Scalar, offset: &Affine) -> Result<usize> {
        let (low, high) = self.program.span(offset);
        if low.min(high.saturating_neg()) < i32::MIN.into() {
            return unsupported(MAY_WRAP);
        }
        let stride = offset.coefficient(Var::Element);
        let argument = Some(Argument { parameter, stride });
        let mut known = self.storage.arguments.iter();
        if let Some(&array) = known.find(|&&id| self.program.arrays[id].argument == argument) {
            return Ok(array);
        }
        let name = self.program.parameters[parameter].name.clone();
        let array = self.array(Array {
            name,
            argument,
            scalar,
            ..Array::default()
        });
        self.storage.arguments.push(array);
        Ok(array)
    }

    /// The value at `source`. Under a guard it is read there and then, since C may not read it at all.
    fn read(&mut self, source: Place, ty: Type, writable: bool) -> Result<Value> {
        if let Type::Complex(_) = ty {
            let bounds = self.guards.bounds.clone();
            let mut second = source.clone();
            second.offset = second.offset.shifted(1);
            let re = self.read(source, ty.part(), writable)?;
            self.guards.bounds = bounds;
            let im = self.read(second, ty.part(), writable)?;
            return Ok(Value::complex([re, im]));
        }
        if !self.mode.is_addressing
            && let Some(shadow) = self.read_shadow(&source)?
        {
            return Ok(Value::data(shadow, ty));
        }
        let argument = self.program.arrays[source.array].argument;
        let pointed_to = argument.filter(|own| self.program.parameters[own.parameter].rank > 0);
        if let Some(argument) = pointed_to {
            self.note_read(argument.parameter, &source.offset);
        }
        let cannot_fault = pointed_to.is_none() && self.guards.bounds.is_empty();
        if self.guards.open.is_empty() || cannot_fault || self.mode.is_addressing {
            let place = self.place(source.array, source.offset, source.lanes);
            return Ok(Value::Data(Data {
                place,
                ty,
                writable,
            }));
        }
        // The back end keeps a read under its condition only inside one expression.
        if self.loops.depth() > self.guards.outer_loops {
            return self.loops.unroll(self.guards.outer_loops);
        }
        let target = self.temporary(source.lanes)?;
        let bounds = std::mem::take(&mut self.guards.bounds);
        self.emit_guarded(Action::Read {
            target,
            source,
            bounds,
        });
        Ok(Value::data(target, ty))
    }

    /// An entry of an integer parameter.
    fn selector(&mut self, parameter: usize, at: &Affine, ty: Type) -> Result<Value> {
        let is_passed_by_value = self.program.parameters[parameter].rank == 0;
        if !(ty.is_integer() || ty == Type::Bool && is_passed_by_value) {
            return unsupported("a parameter that holds neither reals nor integers is read");
        }
        let offset = self.loops.constant(at)?;
        let selector = Selector { parameter, offset };
        if is_passed_by_value || !self.mode.is_dead && self.guards.open.is_empty() {
            self.program.always_read.insert(selector);
        }
        if !is_passed_by_value {
            self.note_read(parameter, at);
        }
        self.runtime(
            Runtime::Selector(selector),
            (0, limit::RUNTIME_INDEX - 1),
            ty,
        )
    }

    fn look_up(&mut self, table: Arc<[i64]>, at: Affine, ty: Type) -> Result<Value> {
        self.bound(&at, table.len() as i64)?;
        if at.runtimes().next().is_none() || at.indices().next().is_some() {
            let entry = table.get(self.loops.constant(&at)? as usize);
            return self.integer(Affine::constant(entry.copied().unwrap_or(0)), ty);
        } else if !self.guards.open.is_empty() {
            return unsupported(
                "an integer table is read at a run-time subscript under a condition",
            );
        }
        let widened = |(low, high): (i64, i64), &entry: &i64| (low.min(entry), high.max(entry));
        let span = table.iter().fold((i64::MAX, i64::MIN), widened);
        self.runtime(Runtime::Lookup { table, at }, span, ty)
    }

    fn runtime(&mut self, runtime: Runtime, span: (i64, i64), ty: Type) -> Result<Value> {
        let known = self.program.runtimes.iter().position(|own| *own == runtime);
        let id = known.unwrap_or(self.program.runtimes.len());
        if id >= limit::NESTING {
            return unsupported("too many run-time integers");
        } else if known.is_none() {
            let is_argument = matches!(runtime, Runtime::Selector(_));
            self.runtimes
                .bits
                .push(if is_argument { ty.bits() } else { 0 });
            self.program.runtimes.push(runtime);
            self.program.runtime_spans.push(span);
        }
        Ok(Value::affine(Affine::var(Var::Runtime(id as u32)), ty))
    }
}
