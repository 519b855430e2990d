//! C's conversions between types.

use super::builder::Builder;
use super::value::{Base, Pointer, Value};
use crate::c::affine::{Affine, Runtime, Var};
use crate::c::function::Function;
use crate::c::operator::Operator;
use crate::c::problem::{MAY_WRAP, Result, unsupported};
use crate::c::scalar::Scalar;
use crate::c::types::{DOUBLE, FLOAT, INT, Type};

/// The type in which C does arithmetic on the two, unless both are integers that do not depend on data.
pub fn common_type(a: &Value, b: &Value) -> Result<Type> {
    let widens = |scalar: &Value, vector: Type| {
        scalar.as_integer().is_some() || scalar.ty() == vector || scalar.ty() == vector.scalar()
    };
    let integers = || a.as_integer().into_iter().chain(b.as_integer());
    match (a.ty(), b.ty()) {
        (vector, _) if vector.lanes() > 1 && widens(b, vector) => Ok(vector),
        (_, vector) if vector.lanes() > 1 && widens(a, vector) => Ok(vector),
        (x, y) if x.lanes() > 1 || y.lanes() > 1 => {
            unsupported("a vector meets a value of another type")
        }
        (Type::Void, _) | (_, Type::Void) => unsupported("a pointer is used as a number"),
        (x @ Type::Complex(_), y) | (y, x @ Type::Complex(_)) => match y.part() {
            DOUBLE => Ok(Type::Complex(Scalar::Double)),
            _ => Ok(x),
        },
        (DOUBLE, _) | (_, DOUBLE) => Ok(DOUBLE),
        (real @ Type::Real { .. }, _) | (_, real @ Type::Real { .. }) => Ok(real),
        _ if integers().any(|own| own.unsigned) => {
            unsupported("an unsigned integer meets real data")
        }
        _ if integers().any(|own| own.long) => unsupported("a long integer meets real data"),
        _ => Ok(INT),
    }
}

impl Builder {
    pub fn convert(&mut self, value: Value, to: Type) -> Result<Value> {
        let from = value.ty();
        match (value, to) {
            (Value::Pointer(_), _) | (_, Type::Void) => {
                unsupported("a pointer is used as a number")
            }
            (value, Type::Complex(_)) => self.parts(value, to.part()).map(Value::complex),
            (value @ Value::Complex(_), Type::Bool) => self.is_nonzero(value),
            (Value::Complex(parts), _) => self.convert(parts[0].clone(), to),
            (value, DOUBLE | FLOAT) if self.selector_in(&value).is_some() => {
                let value = self.as_data(value)?;
                self.convert(value, to)
            }
            (Value::Integer(integer), Type::Integer { bits, .. }) => {
                // The high bits of a wider argument would be lost unseen.
                let is_wider = |(id, _): (u32, i64)| self.runtimes.bits[id as usize] > bits;
                if bits < 32 && integer.value.runtimes().any(is_wider) {
                    return unsupported(MAY_WRAP);
                }
                self.integer(integer.value, to)
            }
            (Value::Integer(integer), Type::Bool) => {
                let holds = self.loops.constant(&integer.value)? != 0;
                Ok(Value::integer(holds.into()))
            }
            _ if from.lanes() != to.lanes() || (to.lanes() > 1 && from != to) => {
                let lanes = from.lanes();
                unsupported(format!(
                    "a {lanes}-lane value does not convert to this type"
                ))
            }
            (Value::Integer(integer), Type::Real { scalar, .. }) => {
                let value = self.loops.constant(&integer.value)? as f64;
                self.convert_literal(value, Scalar::Double, scalar)
            }
            (Value::Literal(value, own), Type::Real { scalar, .. }) => {
                self.convert_literal(value, own, scalar)
            }
            (value, _) => self.convert_data(value, to),
        }
    }

    fn convert_literal(&mut self, value: f64, from: Scalar, to: Scalar) -> Result<Value> {
        // A kernel in single precision narrows everywhere, so there narrowing is mere rounding.
        if self.mode.is_folding || self.program.scalar == Scalar::Double {
            Value::literal(to.round(value), to)
        } else if to == Scalar::Double && from.round(value) != value {
            let place = self.operand(Value::Literal(value, from))?;
            Ok(Value::data(place, DOUBLE))
        } else {
            Value::literal(value, to)
        }
    }

    fn convert_data(&mut self, value: Value, to: Type) -> Result<Value> {
        let from = value.ty();
        let function = match to {
            _ if from == to && matches!(value, Value::Formula(..)) => return Ok(value),
            FLOAT if from != to && self.program.scalar == Scalar::Double => Function::NARROW,
            FLOAT if from == DOUBLE => Function::TO_SINGLE,
            Type::Bool if from != to => {
                return self.apply(Function::NOT_EQUAL, vec![value, Value::integer(0)], to);
            }
            INT if from.is_real() => {
                self.note_fit_in_single(from == FLOAT);
                Function::TRUNCATE
            }
            Type::Real { .. } | Type::Bool | INT => {
                return Ok(Value::data(self.operand(value)?, to));
            }
            _ => return unsupported("real data goes into an integer type other than int or bool"),
        };
        self.apply(function, vec![value], to)
    }

    /// Integers that depend on data are held as reals, which in a kernel of floats is exact only for short ones.
    /// An optimized helper repeats the input's integers, so only the input's own count.
    pub fn note_fit_in_single(&mut self, fits: bool) {
        if !fits && self.program.scalar == Scalar::Single && !self.site.may_fuse {
            self.program.long_integer.get_or_insert(self.site.line);
        }
    }

    /// The argument that `value` is, if it is a `bool`, or has 32 bits and has kept its sign. A double holds those exactly.
    pub fn selector_in(&self, value: &Value) -> Option<Pointer> {
        let integer = value.as_integer().filter(|integer| !integer.long)?;
        let (&[(Var::Runtime(id), 1)], 0) = (integer.value.terms(), integer.value.constant) else {
            return None;
        };
        let Runtime::Selector(selector) = self.program.runtimes[id as usize] else {
            return None;
        };
        let ty = Type::promoted(integer.unsigned, false).spelling();
        let base = &self.program.parameters[selector.parameter].base;
        let is_exact = *base == ty || *base == Type::Bool.spelling();
        (is_exact && self.program.scalar == Scalar::Double).then(|| Pointer {
            offset: Affine::constant(selector.offset),
            ..Pointer::to_start(
                Base::Parameter(selector.parameter),
                Vec::new(),
                DOUBLE,
                false,
            )
        })
    }

    /// An integer argument that meets reals or is compared counts as any real at all.
    pub fn as_data(&mut self, value: Value) -> Result<Value> {
        match self.selector_in(&value) {
            Some(argument) => self.load(argument),
            None => self.convert(value, DOUBLE),
        }
    }

    fn is_nonzero(&mut self, value: Value) -> Result<Value> {
        self.binary(Operator::NotEqual, value, Value::integer(0))
    }

    /// `value` as the condition of an `if`, `?:`, `&&`, `||` or `!`.
    pub fn truth(&mut self, value: Value) -> Result<Value> {
        let value = match value {
            Value::Pointer(_) => return unsupported("a pointer is used as a condition"),
            _ if value.is_complex() || self.selector_in(&value).is_some() => {
                self.is_nonzero(value)?
            }
            _ => value,
        };
        self.placed(value)
    }
}
