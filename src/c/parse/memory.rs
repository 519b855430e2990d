//! Arrays, subscripts, and the statements that read and write them.

use super::value::{Base, DOUBLE, Pointer, Type, Value};
use super::{Parser, Result};
use crate::c::affine::{Affine, Runtime, Selector, Var};
use crate::c::program::{Argument, Array, Bound, Compute, Function, Operation, Place, PlaceId, Statement};
use crate::c::{Kind, limit};

impl Parser<'_> {
    pub(super) fn stride(extents: &[i64], element: Type) -> i64 {
        extents[1..].iter().fold(element.lanes().into(), |product: i64, &extent| product.saturating_mul(extent))
    }

    pub(super) fn fits(&self, entries: i64) -> Result<()> {
        if self.entries.saturating_add(entries) > limit::ARRAY_ENTRIES {
            return self
                .fail(Kind::Limit, format!("arrays hold more than the limit of {} entries", limit::ARRAY_ENTRIES));
        }
        Ok(())
    }

    pub(super) fn reserve(&mut self, entries: i64) -> Result<usize> {
        self.fits(entries)?;
        self.entries += entries;
        Ok(entries as usize)
    }

    pub(super) fn array(&mut self, array: Array) -> usize {
        self.program.arrays.push(Array { depth: self.loops.len(), ..array });
        self.program.arrays.len() - 1
    }

    pub(super) fn place(&mut self, array: usize, offset: Affine, lanes: u8) -> PlaceId {
        self.program.places.push(Place { array, offset, lanes });
        self.program.places.len() as PlaceId - 1
    }

    pub(super) fn temporary(&mut self, lanes: u8) -> Result<PlaceId> {
        let length = self.reserve(lanes.into())?;
        let array = self.array(Array { length, written: true, ..Array::default() });
        Ok(self.place(array, Affine::default(), lanes))
    }

    /// Where a statement finds `value`.
    pub(super) fn operand(&mut self, value: Value) -> Result<PlaceId> {
        match value {
            Value::Data { place, .. } => Ok(place),
            Value::Literal { value, .. } => {
                if let Some(&place) = self.literals.get(&value.to_bits()) {
                    return Ok(place);
                }
                let array = self.array(Array { length: 1, initial: Some([value].into()), ..Array::default() });
                let place = self.place(array, Affine::default(), 1);
                self.literals.insert(value.to_bits(), place);
                Ok(place)
            }
            _ => self.convert(value, DOUBLE).and_then(|value| self.operand(value)),
        }
    }

    /// The last statement, if all it does is to fill the temporary at `place` that nothing else has seen.
    fn just_computed(&self, place: PlaceId) -> Option<Compute> {
        let is_temporary = |place: &Place| self.program.arrays[place.array].name.is_empty();
        match self.body.last() {
            Some(&Statement::Compute(last)) if last.target == place => {
                let target = &self.program.places[place as usize];
                (is_temporary(target) && self.program.arrays[target.array].length == target.lanes as usize)
                    .then_some(last)
            }
            _ => None,
        }
    }

    /// Integer operators truncate their operands themselves, so a cast just before one is taken into it.
    pub(super) fn without_truncation(&mut self, value: Value) -> Value {
        let Value::Data { place, .. } = value else { return value };
        let truncation = self.body.iter().enumerate().rev().take(8).find_map(|(at, statement)| match statement {
            Statement::Compute(compute) if compute.target == place => Some((at, *compute)),
            _ => None,
        });
        let is_fresh = self.program.arrays[self.program.places[place as usize].array].name.is_empty();
        match truncation {
            Some((at, Compute { operation: Operation::Apply(Function::TRUNCATE), operands, .. })) if is_fresh => {
                self.body.remove(at);
                Value::Data { place: operands[0], ty: DOUBLE, writable: false }
            }
            _ => value,
        }
    }

    pub(super) fn compute(&mut self, mut operation: Operation, values: Vec<Value>, ty: Type) -> Result<Value> {
        let mut operands = [0; 3];
        for (at, value) in values.into_iter().enumerate() {
            let place = self.operand(value)?;
            operands[at..].fill(place);
        }
        if operation == Operation::Add
            && let Some(product) = self.just_computed(operands[1])
            && product.operation == Operation::Mul
            && product.lanes == ty.lanes()
        {
            self.body.pop();
            (operation, operands) = (Operation::MulAdd, [operands[0], product.operands[0], product.operands[1]]);
        }
        let target = self.temporary(ty.lanes())?;
        self.body.push(Statement::Compute(Compute {
            operation,
            lanes: ty.lanes(),
            target,
            operands,
            line: self.line(),
        }));
        Ok(Value::Data { place: target, ty, writable: false })
    }

    /// `value` must already have the type of `target`.
    pub(super) fn store(&mut self, target: PlaceId, value: Value) -> Result<()> {
        let Place { array, lanes, .. } = self.program.places[target as usize];
        let source = self.operand(value)?;
        if self.dead {
            return Ok(());
        }
        self.program.arrays[array].written = true;
        if let Some(argument) = self.program.arrays[array].argument {
            let output = *self.program.output.get_or_insert(argument);
            if output != argument {
                let [first, second] = [output, argument].map(|a| &self.program.parameters[a.parameter].name);
                return self.fail(Kind::Hazard, format!("the kernel writes through both `{first}` and `{second}`"));
            }
        }
        let copy = Compute { operation: Operation::Copy, lanes, target, operands: [source; 3], line: self.line() };
        let computed = self.just_computed(source).inspect(|_| drop(self.body.pop()));
        self.body.push(Statement::Compute(Compute { target, ..computed.unwrap_or(copy) }));
        Ok(())
    }

    fn bound(&mut self, subscript: Affine, extent: i64) -> Result<()> {
        let (low, high) = self.program.span(&subscript);
        if self.dead {
            Ok(())
        } else if subscript.coefficient(Var::Element) != 0 {
            self.unsupported("the element counter subscripts something other than an argument")
        } else if subscript.runtimes().next().is_some() {
            self.program.bounds.push(Bound { subscript, extent, line: self.line() });
            Ok(())
        } else if low < 0 || high >= extent {
            let reached = if low < 0 { low } else { high };
            self.fail(Kind::Hazard, format!("a subscript reaches {reached}, outside 0 to {}", extent - 1))
        } else {
            Ok(())
        }
    }

    pub(super) fn subscript(&mut self, value: Value, index: Value) -> Result<Value> {
        let Value::Integer { value: index, .. } = index else {
            return self.unsupported("a subscript depends on real data");
        };
        match value {
            Value::Data { place, ty, writable } if ty.lanes() > 1 => {
                self.bound(index.clone(), ty.lanes().into())?;
                let Place { array, offset, .. } = self.program.places[place as usize].clone();
                Ok(Value::Data { place: self.place(array, offset.plus(&index, 1), 1), ty: ty.scalar(), writable })
            }
            Value::Pointer(mut pointer) => {
                pointer.offset = pointer.offset.plus(&index, Self::stride(&pointer.extents, pointer.element));
                if let extent @ 1.. = pointer.extents.remove(0) {
                    self.bound(index, extent)?;
                }
                if pointer.extents.is_empty() { self.load(pointer) } else { Ok(Value::Pointer(pointer)) }
            }
            _ => self.fail(Kind::Syntax, "this is not an array"),
        }
    }

    pub(super) fn load(&mut self, Pointer { base, offset, element: ty, writable, .. }: Pointer) -> Result<Value> {
        let lanes = ty.lanes();
        let place = match (base, ty) {
            (Base::Array(array), _) => {
                self.bound(offset.clone(), self.program.arrays[array].length as i64)?;
                self.bound(offset.clone().shifted(i64::from(lanes) - 1), self.program.arrays[array].length as i64)?;
                self.place(array, offset, lanes)
            }
            (Base::Parameter(parameter), Type::Real { .. }) => {
                let argument = Some(Argument { parameter, stride: offset.coefficient(Var::Element) });
                let (low, high) = self.program.span(&offset);
                if low.min(high.saturating_neg()) < i32::MIN.into() {
                    return self.unsupported("an integer may wrap around");
                }
                let known = self.arguments.iter().copied().find(|&id| self.program.arrays[id].argument == argument);
                let array = known.unwrap_or_else(|| {
                    let name = self.program.parameters[parameter].name.clone();
                    self.arguments.push(self.program.arrays.len());
                    self.program.arrays.push(Array { name, argument, ..Array::default() });
                    self.program.arrays.len() - 1
                });
                self.place(array, offset.without(Var::Element), lanes)
            }
            (Base::Parameter(parameter), Type::Integer { .. }) => {
                let selector = Selector { parameter, offset: self.constant(&offset)? };
                return self.runtime(Runtime::Selector(selector), (0, limit::RUNTIME_INDEX - 1), ty);
            }
            (Base::Integers(table), _) => {
                self.bound(offset.clone(), table.len() as i64)?;
                if offset.runtimes().next().is_none() || offset.indices().next().is_some() {
                    let at = self.constant(&offset)?;
                    return self.integer(Affine::constant(table.get(at as usize).copied().unwrap_or(0)), ty);
                }
                let span = table.iter().fold((i64::MAX, i64::MIN), |(low, high), &v| (low.min(v), high.max(v)));
                return self.runtime(Runtime::Lookup { table, at: offset }, span, ty);
            }
            _ => return self.unsupported("a parameter that holds neither reals nor integers is read"),
        };
        Ok(Value::Data { place, ty, writable })
    }

    fn runtime(&mut self, runtime: Runtime, span: (i64, i64), ty: Type) -> Result<Value> {
        let id = self.program.runtimes.iter().position(|known| *known == runtime).unwrap_or_else(|| {
            self.program.runtimes.push(runtime);
            self.program.runtime_spans.push(span);
            self.program.runtimes.len() - 1
        });
        if id >= limit::NESTING {
            return self.unsupported("too many run-time integers");
        }
        let unsigned = matches!(ty, Type::Integer { bits: 32.., unsigned: true });
        Ok(Value::Integer { value: Affine::var(Var::Runtime(id as u32)), unsigned })
    }
}
