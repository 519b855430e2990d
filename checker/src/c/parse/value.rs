//! Types, the values of expressions, and the conversions and arithmetic between them.

use super::complex::complex;
use super::{Parser, Result};
use crate::c::Kind;
use crate::c::affine::{Affine, Runtime, Var};
use crate::c::function::Function;
use crate::c::program::{Operation, PlaceId};
use crate::c::scalar::Scalar;
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    Void,
    Bool,
    Integer { bits: u8, unsigned: bool },
    Real { scalar: Scalar, lanes: u8 },
    Complex(Scalar),
}

pub const INT: Type = Type::Integer {
    bits: 32,
    unsigned: false,
};
pub const DOUBLE: Type = Type::Real {
    scalar: Scalar::Double,
    lanes: 1,
};
pub const FLOAT: Type = Type::Real {
    scalar: Scalar::Single,
    lanes: 1,
};

/// The type of an operation on integers.
pub fn integer_type(unsigned: bool, long: bool) -> Type {
    let bits = if long { 64 } else { 32 };
    Type::Integer { bits, unsigned }
}

impl Type {
    pub fn lanes(self) -> u8 {
        if let Type::Real { lanes, .. } = self {
            lanes
        } else {
            1
        }
    }

    pub fn scalar(self) -> Type {
        if let Type::Real { scalar, .. } = self {
            Type::Real { scalar, lanes: 1 }
        } else {
            self
        }
    }

    /// The reals that one value takes in memory.
    pub fn cells(self) -> u8 {
        if let Type::Complex(_) = self {
            2
        } else {
            self.lanes()
        }
    }

    /// The type of each of those.
    pub fn part(self) -> Type {
        if let Type::Complex(scalar) = self {
            Type::Real { scalar, lanes: 1 }
        } else {
            self.scalar()
        }
    }

    pub fn is_floating(self) -> bool {
        matches!(self, Type::Real { .. } | Type::Complex(_))
    }

    pub fn spelling(self) -> String {
        match self {
            Type::Void => "void".into(),
            Type::Bool => "_Bool".into(),
            Type::Integer { bits, unsigned } => {
                let size = ["signed char", "short", "int", "long"][bits.ilog2() as usize - 3];
                if unsigned {
                    format!("unsigned {}", size.trim_start_matches("signed "))
                } else {
                    size.into()
                }
            }
            Type::Real { scalar, .. } => scalar.name().into(),
            Type::Complex(scalar) => format!("{} _Complex", scalar.name()),
        }
    }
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

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// An integer that does not depend on real data.
    Integer {
        value: Affine,
        unsigned: bool,
        long: bool,
    },
    Literal {
        value: f64,
        scalar: Scalar,
    },
    /// Anything that depends on real data. Integers and truth values are held as reals.
    Data {
        place: PlaceId,
        ty: Type,
        writable: bool,
    },
    /// An operation that becomes a statement once it is known where its result goes.
    Formula {
        operation: Operation,
        operands: [PlaceId; 3],
        ty: Type,
    },
    Pointer(Pointer),
    /// Its real and imaginary parts, which have one type.
    Complex(Box<[Value; 2]>),
}

impl Value {
    pub fn integer(value: i64) -> Value {
        Value::Integer {
            value: Affine::constant(value),
            unsigned: false,
            long: false,
        }
    }

    pub fn data(place: PlaceId, ty: Type) -> Value {
        Value::Data {
            place,
            ty,
            writable: false,
        }
    }

    pub fn is_complex(&self) -> bool {
        matches!(self, Value::Complex(_))
    }

    pub fn is_long(&self) -> bool {
        matches!(self, Value::Integer { long: true, .. })
    }

    pub fn ty(&self) -> Type {
        match *self {
            Value::Integer { .. } => INT,
            Value::Literal { scalar, .. } => Type::Real { scalar, lanes: 1 },
            Value::Data { ty, .. } | Value::Formula { ty, .. } => ty,
            Value::Pointer(_) => Type::Void,
            Value::Complex(ref parts) if parts[0].ty() == FLOAT => Type::Complex(Scalar::Single),
            Value::Complex(_) => Type::Complex(Scalar::Double),
        }
    }
}

#[derive(Clone, Debug)]
pub enum Binding {
    /// A name whose declaration is still being read.
    Unset,
    Type(Type),
    Value(Value),
    /// Unlike a pointer, it has the size of all its entries.
    Array(Pointer),
    /// A real variable or an integer parameter: each use reads it.
    Cell(Pointer),
    /// An integer variable: each assignment rebinds it.
    Integer {
        ty: Type,
        value: Option<Value>,
        depth: usize,
        last_read: usize,
    },
}

impl Parser<'_> {
    /// Whether `value` holds an integer argument that has more than `bits`. Its high bits would be lost unseen.
    fn narrows_selector(&self, value: &Affine, bits: u8) -> bool {
        value
            .runtimes()
            .any(|(id, _)| bits < 32 && self.runtime_bits[id as usize] > bits)
    }

    pub(super) fn convert(&mut self, value: Value, to: Type) -> Result<Value> {
        let from = value.ty();
        match (value, to) {
            (Value::Pointer(_), _) | (_, Type::Void) => {
                self.unsupported("a pointer is used as a number")
            }
            (value, Type::Complex(_)) => self.parts(value, to.part()).map(complex),
            (value @ Value::Complex(_), Type::Bool) => self.binary("!=", value, Value::integer(0)),
            (Value::Complex(parts), _) => self.convert(parts[0].clone(), to),
            (value, DOUBLE | FLOAT) if self.selector_in(&value).is_some() => {
                let value = self.as_data(value)?;
                self.convert(value, to)
            }
            (Value::Integer { value, .. }, Type::Integer { bits, .. })
                if self.narrows_selector(&value, bits) =>
            {
                self.unsupported("an integer may wrap around")
            }
            (Value::Integer { value, .. }, Type::Integer { .. }) => self.integer(value, to),
            (Value::Integer { value, .. }, Type::Bool) => {
                Ok(Value::integer((self.constant(&value)? != 0).into()))
            }
            (value, _) if from.lanes() != to.lanes() || (to.lanes() > 1 && from != to) => self
                .unsupported(format!(
                    "a {}-lane value does not convert to this type",
                    value.ty().lanes()
                )),
            (Value::Integer { value, .. }, Type::Real { .. }) => {
                let value = self.constant(&value)? as f64;
                self.convert(
                    Value::Literal {
                        value,
                        scalar: Scalar::Double,
                    },
                    to,
                )
            }
            (Value::Literal { value, .. }, Type::Real { scalar, .. }) => {
                // A kernel in single precision narrows everywhere, so there narrowing is mere rounding.
                let changes_value = self.folding || self.program.scalar == Scalar::Double;
                match (from, scalar) {
                    _ if changes_value => self.literal(scalar.round(value), scalar),
                    (FLOAT, Scalar::Double) if Scalar::Single.round(value) != value => {
                        let place = self.operand(Value::Literal {
                            value,
                            scalar: Scalar::Single,
                        })?;
                        Ok(Value::Data {
                            place,
                            ty: to,
                            writable: false,
                        })
                    }
                    _ => self.literal(value, scalar),
                }
            }
            (value, _) if from == to && matches!(value, Value::Formula { .. }) => Ok(value),
            (value, FLOAT) if from != to && self.program.scalar == Scalar::Double => {
                self.apply(Function::NARROW, vec![value], to)
            }
            (value, FLOAT) if from == DOUBLE => self.apply(Function::TO_SINGLE, vec![value], to),
            (value, Type::Bool) if from != to => {
                self.apply(Function::NOT_EQUAL, vec![value, Value::integer(0)], to)
            }
            (value, INT) if matches!(from, Type::Real { .. }) => {
                self.note_fit_in_single(from == FLOAT);
                self.apply(Function::TRUNCATE, vec![value], to)
            }
            (
                value @ (Value::Data { .. } | Value::Formula { .. }),
                Type::Real { .. } | Type::Bool | INT,
            ) => Ok(Value::Data {
                place: self.operand(value)?,
                ty: to,
                writable: false,
            }),
            _ => self.unsupported("real data goes into an integer type other than int or bool"),
        }
    }

    /// The argument that `value` is, if it is a `bool`, or has 32 bits and has kept its sign. A double holds those exactly.
    fn selector_in(&self, value: &Value) -> Option<Pointer> {
        let &Value::Integer {
            ref value,
            unsigned,
            long: false,
        } = value
        else {
            return None;
        };
        let (&[(Var::Runtime(id), 1)], 0) = (value.terms(), value.constant) else {
            return None;
        };
        let Runtime::Selector(selector) = self.program.runtimes[id as usize] else {
            return None;
        };
        let ty = integer_type(unsigned, false).spelling();
        let base = &self.program.parameters[selector.parameter].base;
        let is_exact = *base == ty || *base == Type::Bool.spelling();
        (is_exact && self.program.scalar == Scalar::Double).then(|| Pointer {
            base: Base::Parameter(selector.parameter),
            offset: Affine::constant(selector.offset),
            extents: Vec::new(),
            element: DOUBLE,
            writable: false,
        })
    }

    /// An integer argument that meets reals or is compared counts as any real at all.
    fn as_data(&mut self, value: Value) -> Result<Value> {
        match self.selector_in(&value) {
            Some(argument) => self.load(argument),
            None => self.convert(value, DOUBLE),
        }
    }

    /// `value` as the condition of an `if`, `?:`, `&&`, `||` or `!`.
    pub(super) fn truth(&mut self, value: Value) -> Result<Value> {
        let value = match value {
            Value::Pointer(_) => return self.unsupported("a pointer is used as a condition"),
            _ if value.is_complex() || self.selector_in(&value).is_some() => {
                self.binary("!=", value, Value::integer(0))?
            }
            _ => value,
        };
        self.placed(value)
    }

    pub(super) fn literal(&self, value: f64, scalar: Scalar) -> Result<Value> {
        if value.is_finite() {
            Ok(Value::Literal { value, scalar })
        } else {
            self.unsupported("a constant overflows")
        }
    }

    pub(super) fn apply(
        &mut self,
        function: Function,
        arguments: Vec<Value>,
        ty: Type,
    ) -> Result<Value> {
        if arguments.iter().any(|argument| argument.ty().lanes() > 1) {
            return self.unsupported("only + - * / work on vectors");
        }
        self.note_fit_in_single(!arguments.iter().any(Value::is_large_integer));
        self.compute(Operation::Apply(function), arguments, ty)
    }

    /// The type in which C does arithmetic on the two.
    pub(super) fn common_type(&self, a: &Value, b: &Value) -> Result<Type> {
        let widens = |scalar: &Value, vector: Type| match scalar {
            Value::Integer { .. } => true,
            _ => scalar.ty() == vector || scalar.ty() == vector.scalar(),
        };
        match (a.ty(), b.ty()) {
            (vector, _) if vector.lanes() > 1 && widens(b, vector) => Ok(vector),
            (_, vector) if vector.lanes() > 1 && widens(a, vector) => Ok(vector),
            (x, y) if x.lanes() > 1 || y.lanes() > 1 => {
                self.unsupported("a vector meets a value of another type")
            }
            (Type::Void, _) | (_, Type::Void) => self.unsupported("a pointer is used as a number"),
            (x @ Type::Complex(_), y) | (y, x @ Type::Complex(_)) => Ok(if y.part() == DOUBLE {
                Type::Complex(Scalar::Double)
            } else {
                x
            }),
            (DOUBLE, _) | (_, DOUBLE) => Ok(DOUBLE),
            (real @ Type::Real { .. }, _) | (_, real @ Type::Real { .. }) => Ok(real),
            _ if [a, b]
                .iter()
                .any(|value| matches!(value, Value::Integer { unsigned: true, .. })) =>
            {
                self.unsupported("an unsigned integer meets real data")
            }
            _ if a.is_long() || b.is_long() => self.unsupported("a long integer meets real data"),
            _ => Ok(INT),
        }
    }

    pub(super) fn negate(&mut self, value: Value) -> Result<Value> {
        match value {
            Value::Literal { value, scalar } => Ok(Value::Literal {
                value: -value,
                scalar,
            }),
            Value::Data {
                ty: ty @ Type::Real { .. },
                ..
            }
            | Value::Formula {
                ty: ty @ Type::Real { .. },
                ..
            } => self.compute(Operation::Neg, vec![value], ty),
            Value::Complex(parts) => {
                let [re, im] = *parts;
                Ok(complex([self.negate(re)?, self.negate(im)?]))
            }
            _ => self.binary("-", Value::integer(0), value),
        }
    }

    pub(super) fn binary(&mut self, operator: &str, a: Value, b: Value) -> Result<Value> {
        let long = a.is_long() || b.is_long();
        match (operator, a, b) {
            ("<<" | ">>" | "&" | "|" | "^", a, b) => self.bitwise(operator, a, b),
            (_, a, b) if a.is_complex() || b.is_complex() => self.complex_binary(operator, a, b),
            ("<" | "<=" | ">" | ">=" | "==" | "!=", a, b) if self.compares_argument(&a, &b) => {
                let (a, b) = (self.as_data(a)?, self.as_data(b)?);
                self.data_binary(operator, a, b)
            }
            (
                _,
                Value::Integer {
                    value: a,
                    unsigned: u,
                    ..
                },
                Value::Integer {
                    value: b,
                    unsigned: v,
                    ..
                },
            ) => self.integer_binary(operator, a, b, integer_type(u || v, long)),
            ("+" | "-", Value::Pointer(mut pointer), Value::Integer { value, .. })
            | ("+", Value::Integer { value, .. }, Value::Pointer(mut pointer)) => {
                let sign = if operator == "+" { 1 } else { -1 };
                pointer.offset = pointer.offset.plus(
                    &value,
                    sign * Self::stride(&pointer.extents, pointer.element),
                );
                pointer.extents[0] = 0;
                Ok(Value::Pointer(pointer))
            }
            (_, a, b) => self.data_binary(operator, a, b),
        }
    }

    /// Whether one is an integer argument, and the other a constant that C compares with it by value.
    fn compares_argument(&self, a: &Value, b: &Value) -> bool {
        let is_pair = |argument: &Value, other: &Value| match (argument, other) {
            (
                &Value::Integer { unsigned: u, .. },
                &Value::Integer {
                    ref value,
                    unsigned: v,
                    ..
                },
            ) => {
                let keeps_signs = value
                    .as_constant()
                    .is_some_and(|at| if u { at >= 0 } else { !v });
                keeps_signs && self.selector_in(argument).is_some()
            }
            _ => false,
        };
        is_pair(a, b) || is_pair(b, a)
    }

    fn data_binary(&mut self, operator: &str, a: Value, b: Value) -> Result<Value> {
        let ty = self.common_type(&a, &b)?;
        let operation = match (operator, ty) {
            ("+" | "-" | "*" | "/" | "%", INT) => {
                let function = Function::named(&format!("int{operator}"))
                    .expect("integer operators are listed");
                self.note_fit_in_single(
                    b.is_small_integer() && (a.is_small_integer() || operator == "%"),
                );
                let b = if function.traps() {
                    self.divisor(b)?
                } else {
                    b
                };
                return self.apply(function, vec![a, b], INT);
            }
            ("+", _) => Operation::Add,
            ("-", _) => Operation::Sub,
            ("*", _) => Operation::Mul,
            ("/", _) => Operation::Div,
            _ => match Function::named(operator) {
                Some(function) if matches!(operator, "&&" | "||") => {
                    return self.apply(function, vec![a, b], Type::Bool);
                }
                Some(function) => Operation::Apply(function),
                None => {
                    return self.fail(Kind::Syntax, format!("`{operator}` does not take reals"));
                }
            },
        };
        let (a_type, b_type) = [&a, &b]
            .map(|v| if v.ty().lanes() > 1 { ty } else { ty.scalar() })
            .into();
        let (a, b) = (self.convert(a, a_type)?, self.convert(b, b_type)?);
        match (operation, &a, &b) {
            (Operation::Apply(function), ..) => self.apply(function, vec![a, b], Type::Bool),
            (_, &Value::Literal { value: x, scalar }, &Value::Literal { value: y, .. })
                if self.folding =>
            {
                let value = [x + y, x - y, x * y, x / y]["+-*/".find(operator).unwrap_or(0)];
                self.convert(Value::Literal { value, scalar }, ty)
            }
            _ if ty.scalar() != DOUBLE && self.program.scalar == Scalar::Double => {
                let exact = self.compute(operation, vec![a, b], ty)?;
                self.compute(Operation::Apply(Function::NARROW), vec![exact], ty)
            }
            _ => self.compute(operation, vec![a, b], ty),
        }
    }
}
