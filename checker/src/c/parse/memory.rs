//! Arrays, subscripts, and the statements that read and write them.

use super::complex::complex;
use super::value::{Base, DOUBLE, Pointer, Type, Value};
use super::{Parser, Result};
use crate::c::affine::{Affine, Runtime, Selector, Var};
use crate::c::program::{
    Action, Argument, Array, Bound, Compute, Guarded, Operation, Place, PlaceId, Statement,
};
use crate::c::scalar::Scalar;
use crate::c::{Kind, limit};

impl Parser<'_> {
    pub(super) fn stride(extents: &[i64], element: Type) -> i64 {
        extents[1..]
            .iter()
            .fold(element.cells().into(), |product: i64, &extent| {
                product.saturating_mul(extent)
            })
    }

    pub(super) fn fits(&self, entries: i64) -> Result<()> {
        if self.entries.saturating_add(entries) > limit::ARRAY_ENTRIES {
            return self.fail(
                Kind::Limit,
                format!(
                    "arrays hold more than the limit of {} entries",
                    limit::ARRAY_ENTRIES
                ),
            );
        }
        Ok(())
    }

    pub(super) fn reserve(&mut self, entries: i64) -> Result<usize> {
        self.fits(entries)?;
        self.entries += entries;
        Ok(entries as usize)
    }

    pub(super) fn array(&mut self, array: Array) -> usize {
        self.program.arrays.push(array);
        self.program.arrays.len() - 1
    }

    pub(super) fn place(&mut self, array: usize, offset: Affine, lanes: u8) -> PlaceId {
        self.program.places.push(Place {
            array,
            offset,
            lanes,
        });
        self.program.places.len() as PlaceId - 1
    }

    pub(super) fn temporary(&mut self, lanes: u8) -> Result<PlaceId> {
        let length = self.reserve(lanes.into())?;
        let array = self.array(Array {
            length,
            written: true,
            ..Array::default()
        });
        Ok(self.place(array, Affine::default(), lanes))
    }

    /// Where a statement finds `value`.
    pub(super) fn operand(&mut self, value: Value) -> Result<PlaceId> {
        match value {
            Value::Data { place, .. } => Ok(place),
            Value::Formula {
                operation,
                operands,
                ty,
            } => {
                let target = self.temporary(ty.lanes())?;
                self.emit(operation, operands, ty, target);
                Ok(target)
            }
            Value::Literal { value, scalar } => {
                let key = (value.to_bits(), scalar.round(value).to_bits());
                if let Some(&place) = self.literals.get(&key) {
                    return Ok(place);
                }
                let array = self.array(Array {
                    length: 1,
                    initial: Some([value].into()),
                    scalar,
                    ..Array::default()
                });
                let place = self.place(array, Affine::default(), 1);
                self.literals.insert(key, place);
                Ok(place)
            }
            Value::Complex(_) => self.unsupported("a complex number stands where a real must"),
            _ => self
                .convert(value, DOUBLE)
                .and_then(|value| self.operand(value)),
        }
    }

    /// `value` with a place of its own, if it is a formula.
    pub(super) fn placed(&mut self, value: Value) -> Result<Value> {
        match value {
            Value::Formula { ty, .. } => Ok(Value::Data {
                place: self.operand(value)?,
                ty,
                writable: false,
            }),
            Value::Complex(parts) => {
                let [re, im] = *parts;
                Ok(complex([self.placed(re)?, self.placed(im)?]))
            }
            _ => Ok(value),
        }
    }

    /// Expressions have no side effects, so a formula means the same wherever in its statement it is computed.
    pub(super) fn compute(
        &mut self,
        operation: Operation,
        values: Vec<Value>,
        ty: Type,
    ) -> Result<Value> {
        if let (
            Operation::Add,
            [
                sum,
                Value::Formula {
                    operation: Operation::Mul,
                    operands,
                    ty: product,
                },
            ],
        ) = (operation, &values[..])
            && *product == ty
        {
            let operands = [self.operand(sum.clone())?, operands[0], operands[1]];
            return Ok(Value::Formula {
                operation: Operation::MulAdd,
                operands,
                ty,
            });
        }
        let mut operands = [0; 3];
        for (at, value) in values.into_iter().enumerate() {
            let place = self.operand(value)?;
            operands[at..].fill(place);
        }
        Ok(Value::Formula {
            operation,
            operands,
            ty,
        })
    }

    fn emit(&mut self, operation: Operation, operands: [PlaceId; 3], ty: Type, target: PlaceId) {
        // In a kernel of doubles each narrowing is an operation of its own.
        let scalar = if ty.scalar() == DOUBLE {
            Scalar::Double
        } else {
            self.program.scalar
        };
        let (lanes, may_fuse, line) = (ty.lanes(), self.frame.may_fuse, self.line());
        self.body.push(Statement::Compute(Compute {
            operation,
            lanes,
            target,
            operands,
            scalar,
            may_fuse,
            line,
        }));
    }

    /// `value` must already have the type of `target`.
    pub(super) fn store(&mut self, target: PlaceId, value: Value) -> Result<()> {
        if !self.dead {
            self.note_write(target, false)?;
        }
        self.put(target, value)
    }

    /// The same, for a write that has been noted.
    pub(super) fn put(&mut self, target: PlaceId, value: Value) -> Result<()> {
        let ty = value.ty();
        let (operation, operands) = match value {
            Value::Formula {
                operation,
                operands,
                ..
            } => (operation, operands),
            _ => (Operation::Copy, [self.operand(value)?; 3]),
        };
        if self.dead {
            return Ok(());
        }
        let target = self.destination(target)?;
        self.emit(operation, operands, ty, target);
        Ok(())
    }

    fn guarded(&mut self, action: Action) {
        let guarded = Guarded {
            guards: self.guards.clone(),
            action,
            line: self.line(),
        };
        self.body.push(Statement::Guarded(Box::new(guarded)));
    }

    /// Notes that an integer is divided by `value`.
    pub(super) fn divisor(&mut self, value: Value) -> Result<Value> {
        let (ty, place) = (value.ty(), self.operand(value)?);
        self.guarded(Action::Divide(place));
        Ok(Value::Data {
            place,
            ty,
            writable: false,
        })
    }

    /// The value at `source`. Under a guard it is read there and then, since C may not read it at all.
    fn read(&mut self, source: Place, ty: Type, writable: bool) -> Result<Value> {
        if let Type::Complex(_) = ty {
            let (bounds, mut second) = (self.guarded_bounds.clone(), source.clone());
            second.offset = second.offset.shifted(1);
            let re = self.read(source, ty.part(), writable)?;
            self.guarded_bounds = bounds;
            return Ok(complex([re, self.read(second, ty.part(), writable)?]));
        }
        let shadow = match self.is_addressing {
            true => None,
            false => self.shadow_of(&source)?,
        };
        if let Some(shadow) = shadow {
            return Ok(Value::data(shadow, ty));
        } else if !self.is_addressing && !self.dead {
            self.arrays_read.insert(source.array);
        }
        let argument = self.program.arrays[source.array].argument;
        let is_pointed_to =
            argument.is_some_and(|argument| self.program.parameters[argument.parameter].rank > 0);
        if let Some(argument) = argument.filter(|_| is_pointed_to) {
            self.note_read(argument.parameter, &source.offset);
        }
        let is_safe = self.guards.is_empty() || !is_pointed_to && self.guarded_bounds.is_empty();
        if is_safe || self.is_addressing {
            return Ok(Value::Data {
                place: self.place(source.array, source.offset, source.lanes),
                ty,
                writable,
            });
        }
        // The back end keeps a read under its condition only inside one expression.
        if self.loops.len() > self.unguarded_loops {
            return self.unroll(self.unguarded_loops);
        }
        let (target, bounds) = (
            self.temporary(source.lanes)?,
            std::mem::take(&mut self.guarded_bounds),
        );
        self.guarded(Action::Read {
            target,
            source,
            bounds,
        });
        Ok(Value::Data {
            place: target,
            ty,
            writable: false,
        })
    }

    fn note_read(&mut self, parameter: usize, offset: &Affine) {
        if !self.dead && self.program.element_loop.is_none() {
            self.reads.insert((parameter, offset.clone()));
        }
    }

    fn bound(&mut self, subscript: Affine, extent: i64) -> Result<()> {
        let (low, high) = self.program.span(&subscript);
        if self.dead {
            Ok(())
        } else if subscript.coefficient(Var::Element) != 0 {
            self.unsupported("the element counter subscripts something other than an argument")
        } else if subscript.runtimes().next().is_some() {
            let bound = Bound {
                subscript,
                extent,
                line: self.line(),
            };
            let bounds = if self.guards.is_empty() {
                &mut self.program.bounds
            } else {
                &mut self.guarded_bounds
            };
            bounds.push(bound);
            Ok(())
        } else if low < 0 || high >= extent {
            let reached = if low < 0 { low } else { high };
            self.fail(
                Kind::Hazard,
                format!("a subscript reaches {reached}, outside 0 to {}", extent - 1),
            )
        } else {
            Ok(())
        }
    }

    pub(super) fn subscript(&mut self, value: Value, index: Value) -> Result<Value> {
        let Value::Integer { value: index, .. } = index else {
            return self.unsupported("a subscript depends on real data");
        };
        if !self.dead {
            self.subscripting.extend(index.runtimes().map(|(id, _)| id));
        }
        match self.placed(value)? {
            Value::Data {
                place,
                ty,
                writable,
            } if ty.lanes() > 1 => {
                self.bound(index.clone(), ty.lanes().into())?;
                let Place { array, offset, .. } = self.program.places[place as usize].clone();
                self.read(
                    Place {
                        array,
                        offset: offset.plus(&index, 1),
                        lanes: 1,
                    },
                    ty.scalar(),
                    writable,
                )
            }
            Value::Pointer(mut pointer) => {
                pointer.offset = pointer
                    .offset
                    .plus(&index, Self::stride(&pointer.extents, pointer.element));
                if let extent @ 1.. = pointer.extents.remove(0) {
                    self.bound(index, extent)?;
                }
                if pointer.extents.is_empty() {
                    self.load(pointer)
                } else {
                    Ok(Value::Pointer(pointer))
                }
            }
            _ => self.fail(Kind::Syntax, "this is not an array"),
        }
    }

    pub(super) fn load(
        &mut self,
        Pointer {
            base,
            offset,
            element: ty,
            writable,
            ..
        }: Pointer,
    ) -> Result<Value> {
        let lanes = ty.lanes();
        if !self.dead {
            self.subscripting
                .extend(offset.runtimes().map(|(id, _)| id));
        }
        let source = match (base, ty) {
            (Base::Array(array), _) => {
                self.bound(offset.clone(), self.program.arrays[array].length as i64)?;
                self.bound(
                    offset.clone().shifted(i64::from(ty.cells()) - 1),
                    self.program.arrays[array].length as i64,
                )?;
                Place {
                    array,
                    offset,
                    lanes,
                }
            }
            (Base::Parameter(parameter), Type::Real { scalar, .. } | Type::Complex(scalar)) => {
                let argument = Some(Argument {
                    parameter,
                    stride: offset.coefficient(Var::Element),
                });
                let (low, high) = self.program.span(&offset);
                if low.min(high.saturating_neg()) < i32::MIN.into() {
                    return self.unsupported("an integer may wrap around");
                }
                let known = self
                    .arguments
                    .iter()
                    .copied()
                    .find(|&id| self.program.arrays[id].argument == argument);
                let array = known.unwrap_or_else(|| {
                    let name = self.program.parameters[parameter].name.clone();
                    self.arguments.push(self.program.arrays.len());
                    self.program.arrays.push(Array {
                        name,
                        argument,
                        scalar,
                        ..Array::default()
                    });
                    self.program.arrays.len() - 1
                });
                Place {
                    array,
                    offset: offset.without(Var::Element),
                    lanes,
                }
            }
            (Base::Parameter(parameter), Type::Integer { .. } | Type::Bool)
                if ty != Type::Bool || self.program.parameters[parameter].rank == 0 =>
            {
                let selector = Selector {
                    parameter,
                    offset: self.constant(&offset)?,
                };
                let is_passed_by_value = self.program.parameters[parameter].rank == 0;
                if is_passed_by_value || !self.dead && self.guards.is_empty() {
                    self.program.always_read.insert(selector);
                }
                if !is_passed_by_value {
                    self.note_read(parameter, &offset);
                }
                return self.runtime(
                    Runtime::Selector(selector),
                    (0, limit::RUNTIME_INDEX - 1),
                    ty,
                );
            }
            (Base::Integers(table), _) => {
                self.bound(offset.clone(), table.len() as i64)?;
                if offset.runtimes().next().is_none() || offset.indices().next().is_some() {
                    let at = self.constant(&offset)?;
                    return self.integer(
                        Affine::constant(table.get(at as usize).copied().unwrap_or(0)),
                        ty,
                    );
                }
                if !self.guards.is_empty() {
                    return self.unsupported(
                        "an integer table is read at a run-time subscript under a condition",
                    );
                }
                let span = table.iter().fold((i64::MAX, i64::MIN), |(low, high), &v| {
                    (low.min(v), high.max(v))
                });
                return self.runtime(Runtime::Lookup { table, at: offset }, span, ty);
            }
            _ => {
                return self
                    .unsupported("a parameter that holds neither reals nor integers is read");
            }
        };
        self.read(source, ty, writable)
    }

    fn runtime(&mut self, runtime: Runtime, span: (i64, i64), ty: Type) -> Result<Value> {
        let id = self
            .program
            .runtimes
            .iter()
            .position(|known| *known == runtime)
            .unwrap_or_else(|| {
                let is_argument = matches!(runtime, Runtime::Selector(_));
                self.runtime_bits.push(
                    if let (true, Type::Integer { bits, .. }) = (is_argument, ty) {
                        bits
                    } else {
                        0
                    },
                );
                self.program.runtimes.push(runtime);
                self.program.runtime_spans.push(span);
                self.program.runtimes.len() - 1
            });
        if id >= limit::NESTING {
            return self.unsupported("too many run-time integers");
        }
        let unsigned = matches!(
            ty,
            Type::Integer {
                bits: 32..,
                unsigned: true
            }
        );
        Ok(Value::Integer {
            value: Affine::var(Var::Runtime(id as u32)),
            unsigned,
            long: matches!(ty, Type::Integer { bits: 64, .. }),
        })
    }
}
