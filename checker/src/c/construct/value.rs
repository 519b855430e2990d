//! The values of expressions.

use crate::c::affine::Affine;
use crate::c::problem::{Result, unsupported};
use crate::c::program::{Operation, PlaceId};
use crate::c::scalar::Scalar;
use crate::c::types::{FLOAT, INT, Type};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Integer(Integer),
    Literal(f64, Scalar),
    /// Anything that depends on real data. Integers and truth values are held as reals.
    Data(Data),
    /// An operation that becomes a statement once it is known where its result goes.
    Formula(Operation, [PlaceId; 3], Type),
    Pointer(Pointer),
    Complex(Box<Parts>),
}

/// A real and an imaginary part, which have one type.
pub type Parts = [Value; 2];

/// An integer that does not depend on real data.
#[derive(Clone, Debug, PartialEq)]
pub struct Integer {
    pub value: Affine,
    pub unsigned: bool,
    pub long: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Data {
    pub place: PlaceId,
    pub ty: Type,
    pub writable: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Base {
    Array(usize),
    Parameter(usize),
    Integers(Arc<[i64]>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Pointer {
    pub base: Base,
    pub offset: Affine,
    /// The extent of each subscript still to come. The first is 0 where only the whole array bounds it.
    pub extents: Vec<i64>,
    pub element: Type,
    pub writable: bool,
}

impl Pointer {
    pub fn to_start(base: Base, extents: Vec<i64>, element: Type, writable: bool) -> Pointer {
        Pointer {
            base,
            offset: Affine::default(),
            extents,
            element,
            writable,
        }
    }

    /// Moves it by `count` of what it points to.
    pub fn advance(&mut self, count: &Affine, sign: i64) {
        let stride = cells_in(&self.extents[1..], self.element);
        self.offset = std::mem::take(&mut self.offset).plus(count, sign * stride);
    }
}

/// The length of an array with these extents.
pub fn cells_in(extents: &[i64], element: Type) -> i64 {
    let extents = extents.iter().copied();
    extents.fold(element.cells().into(), i64::saturating_mul)
}

impl Integer {
    /// The type in which C does arithmetic on the two.
    pub fn common_type(&self, other: &Integer) -> Type {
        Type::promoted(self.unsigned || other.unsigned, self.long || other.long)
    }
}

impl Value {
    pub fn integer(value: i64) -> Value {
        Value::affine(Affine::constant(value), INT)
    }

    /// `value` must fit `ty`.
    pub fn affine(value: Affine, ty: Type) -> Value {
        Value::Integer(Integer {
            value,
            unsigned: ty.is_unsigned(),
            long: ty.bits() > 32,
        })
    }

    pub fn literal(value: f64, scalar: Scalar) -> Result<Value> {
        match value.is_finite() {
            true => Ok(Value::Literal(value, scalar)),
            false => unsupported("a constant overflows"),
        }
    }

    pub fn data(place: PlaceId, ty: Type) -> Value {
        let writable = false;
        Value::Data(Data {
            place,
            ty,
            writable,
        })
    }

    pub fn complex(parts: Parts) -> Value {
        Value::Complex(Box::new(parts))
    }

    /// What it puts in consecutive entries of an array.
    pub fn cells(&self) -> &[Value] {
        match self {
            Value::Complex(parts) => &parts[..],
            _ => std::slice::from_ref(self),
        }
    }

    pub fn is_complex(&self) -> bool {
        matches!(self, Value::Complex(_))
    }

    pub fn as_integer(&self) -> Option<&Integer> {
        match self {
            Value::Integer(integer) => Some(integer),
            _ => None,
        }
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.as_integer()?.value.as_constant()
    }

    pub fn ty(&self) -> Type {
        match *self {
            Value::Integer(_) => INT,
            Value::Literal(_, scalar) => Type::real(scalar),
            Value::Data(Data { ty, .. }) | Value::Formula(_, _, ty) => ty,
            Value::Pointer(_) => Type::Void,
            Value::Complex(ref parts) if parts[0].ty() == FLOAT => Type::Complex(Scalar::Single),
            Value::Complex(_) => Type::Complex(Scalar::Double),
        }
    }
}
