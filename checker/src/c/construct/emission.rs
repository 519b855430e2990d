//! Places for values, and the statements that compute them.

use super::builder::Builder;
use super::value::{Base, Pointer, Value, cells_in};
use crate::c::affine::Affine;
use crate::c::problem::{Result, unsupported};
use crate::c::program::{Action, Array, Compute, Guarded, Operation, Place, PlaceId, Statement};
use crate::c::scalar::Scalar;
use crate::c::types::{DOUBLE, FLOAT, Type};

impl Builder {
    pub fn array(&mut self, array: Array) -> usize {
        self.program.arrays.push(array);
        self.program.arrays.len() - 1
    }

    pub fn place(&mut self, array: usize, offset: Affine, lanes: u8) -> PlaceId {
        self.program.places.push(Place {
            array,
            offset,
            lanes,
        });
        self.program.places.len() as PlaceId - 1
    }

    pub fn temporary(&mut self, lanes: u8) -> Result<PlaceId> {
        let length = self.storage.reserve(lanes.into())?;
        let array = self.array(Array {
            length,
            written: true,
            ..Array::default()
        });
        Ok(self.place(array, Affine::default(), lanes))
    }

    /// A new array of reals, which becomes the last.
    pub fn variable(&mut self, name: &str, ty: Type, extents: Vec<i64>) -> Result<Pointer> {
        if ty.part() == DOUBLE && self.program.scalar == Scalar::Single {
            return unsupported("a kernel in single precision keeps a value in double precision");
        }
        let length = self.storage.reserve(cells_in(&extents, ty))?;
        let scalar = match ty.part() {
            FLOAT => Scalar::Single,
            _ => Scalar::Double,
        };
        let array = self.array(Array {
            name: name.into(),
            length,
            scalar,
            ..Array::default()
        });
        Ok(Pointer::to_start(Base::Array(array), extents, ty, true))
    }

    /// Where a statement finds `value`.
    pub fn operand(&mut self, value: Value) -> Result<PlaceId> {
        match value {
            Value::Data(data) => Ok(data.place),
            Value::Formula(operation, operands, ty) => {
                let target = self.temporary(ty.lanes())?;
                self.emit(operation, operands, ty, target);
                Ok(target)
            }
            Value::Literal(value, scalar) => {
                let key = (value.to_bits(), scalar.round(value).to_bits());
                if let Some(&place) = self.storage.literals.get(&key) {
                    return Ok(place);
                }
                let initial = Some([value].into());
                let array = self.array(Array {
                    length: 1,
                    initial,
                    scalar,
                    ..Array::default()
                });
                let place = self.place(array, Affine::default(), 1);
                self.storage.literals.insert(key, place);
                Ok(place)
            }
            Value::Complex(_) => unsupported("a complex number stands where a real must"),
            Value::Integer(_) | Value::Pointer(_) => {
                let real = self.convert(value, DOUBLE)?;
                self.operand(real)
            }
        }
    }

    /// `value` with a place of its own, if it is a formula.
    pub fn placed(&mut self, value: Value) -> Result<Value> {
        match value {
            Value::Formula(_, _, ty) => Ok(Value::data(self.operand(value)?, ty)),
            Value::Complex(parts) => self.each_part(*parts, Self::placed),
            _ => Ok(value),
        }
    }

    /// `value` in a new place, which keeps it if its source changes.
    pub fn copied(&mut self, value: Value) -> Result<Value> {
        let ty = value.ty();
        let copy = self.compute(Operation::Copy, vec![value], ty)?;
        self.placed(copy)
    }

    /// Expressions have no side effects, so a formula means the same wherever in its statement it is computed.
    pub fn compute(&mut self, operation: Operation, values: Vec<Value>, ty: Type) -> Result<Value> {
        if let [sum, Value::Formula(Operation::Mul, [a, b, _], product)] = &values[..]
            && operation == Operation::Add
            && *product == ty
        {
            let operands = [self.operand(sum.clone())?, *a, *b];
            return Ok(Value::Formula(Operation::MulAdd, operands, ty));
        }
        let mut operands = [0; 3];
        for (at, value) in values.into_iter().enumerate() {
            operands[at..].fill(self.operand(value)?);
        }
        Ok(Value::Formula(operation, operands, ty))
    }

    pub fn emit(
        &mut self,
        operation: Operation,
        operands: [PlaceId; 3],
        ty: Type,
        target: PlaceId,
    ) {
        // In a kernel of doubles each narrowing is an operation of its own.
        let scalar = match ty.scalar() {
            DOUBLE => Scalar::Double,
            _ => self.program.scalar,
        };
        self.program.body.push(Statement::Compute(Compute {
            operation,
            lanes: ty.lanes(),
            target,
            operands,
            scalar,
            may_fuse: self.site.may_fuse,
            line: self.site.line,
        }));
    }

    pub fn emit_guarded(&mut self, action: Action) {
        self.program.body.push(Statement::Guarded(Box::new(Guarded {
            guards: self.guards.open.clone(),
            action,
            line: self.site.line,
        })));
    }
}
