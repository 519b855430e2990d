//! Operators on values of any type.

use super::builder::Builder;
use super::conversion::common_type;
use super::value::Value;
use crate::c::function::{Function, Stem};
use crate::c::operator::Operator::{self, *};
use crate::c::problem::{Result, not_c, unsupported};
use crate::c::program::{Action, Operation};
use crate::c::scalar::Scalar;
use crate::c::types::{DOUBLE, INT, Type};

const EXACT_BITS: u32 = f32::MANTISSA_DIGITS;

/// Whether a float holds the product of any two such.
fn is_small_integer(value: &Value) -> bool {
    let is_small = |constant: i64| constant.unsigned_abs() <= 1 << (EXACT_BITS / 2);
    value.ty() == Type::Bool || value.as_constant().is_some_and(is_small)
}

fn is_large_integer(value: &Value) -> bool {
    (value.as_constant()).is_some_and(|constant| constant.unsigned_abs() > 1 << EXACT_BITS)
}

/// The function that `operator` is on integers that depend on data, or that gives a truth value.
fn function_of(operator: Operator) -> Function {
    let stem = match operator {
        Add => Stem::IntAdd,
        Sub => Stem::IntSub,
        Mul => Stem::IntMul,
        Div => Stem::IntDiv,
        Rem => Stem::IntRem,
        And => Stem::And,
        Or => Stem::Or,
        Equal => Stem::Equal,
        NotEqual => Stem::NotEqual,
        Less => Stem::Less,
        LessOrEqual => Stem::LessOrEqual,
        Greater => Stem::Greater,
        GreaterOrEqual => Stem::GreaterOrEqual,
        BitOr | BitXor | BitAnd | ShiftLeft | ShiftRight => unreachable!("it is refused on data"),
    };
    Function::new(stem, Scalar::Double)
}

impl Builder {
    pub fn apply(&mut self, function: Function, arguments: Vec<Value>, ty: Type) -> Result<Value> {
        if arguments.iter().any(|argument| argument.ty().lanes() > 1) {
            return unsupported("only + - * / work on vectors");
        }
        self.note_fit_in_single(!arguments.iter().any(is_large_integer));
        self.compute(Operation::Apply(function), arguments, ty)
    }

    pub fn negate(&mut self, value: Value) -> Result<Value> {
        let ty = value.ty();
        match value {
            Value::Literal(value, scalar) => Ok(Value::Literal(-value, scalar)),
            Value::Complex(parts) => self.each_part(*parts, Self::negate),
            _ if ty.is_real() => self.compute(Operation::Neg, vec![value], ty),
            _ => self.binary(Sub, Value::integer(0), value),
        }
    }

    pub fn not(&mut self, value: Value) -> Result<Value> {
        if value.as_integer().is_some() {
            return self.binary(Equal, value, Value::integer(0));
        }
        let truth = self.truth(value)?;
        self.apply(Function::NOT, vec![truth], Type::Bool)
    }

    /// `condition ? first : second`, in the type `ty`. The condition must have a place.
    pub fn select(
        &mut self,
        condition: &Value,
        [first, second]: [Value; 2],
        ty: Type,
    ) -> Result<Value> {
        if let Type::Complex(_) = ty {
            let [a, b] = self.parts(first, ty.part())?;
            let [c, d] = self.parts(second, ty.part())?;
            let re = self.select(condition, [a, c], ty.part())?;
            let im = self.select(condition, [b, d], ty.part())?;
            return Ok(Value::complex([re, im]));
        }
        let first = self.convert(first, ty)?;
        let second = self.convert(second, ty)?;
        self.apply(Function::SELECT, vec![condition.clone(), first, second], ty)
    }

    pub fn binary(&mut self, operator: Operator, a: Value, b: Value) -> Result<Value> {
        let compares_argument = operator.is_comparison()
            && (self.compares_by_value(&a, &b) || self.compares_by_value(&b, &a));
        match (operator, a, b) {
            (_, Value::Integer(a), Value::Integer(b)) if operator.is_bitwise() => {
                self.bitwise(operator, &a, &b)
            }
            _ if operator.is_bitwise() => {
                unsupported(format!("`{operator}` on data is outside the C subset"))
            }
            (_, a, b) if a.is_complex() || b.is_complex() => self.complex_binary(operator, a, b),
            (_, a, b) if compares_argument => {
                let (a, b) = (self.as_data(a)?, self.as_data(b)?);
                self.data_binary(operator, a, b)
            }
            (_, Value::Integer(a), Value::Integer(b)) => self.integer_binary(operator, a, b),
            (Add | Sub, Value::Pointer(mut pointer), Value::Integer(count))
            | (Add, Value::Integer(count), Value::Pointer(mut pointer)) => {
                pointer.advance(&count.value, if operator == Add { 1 } else { -1 });
                pointer.extents[0] = 0;
                Ok(Value::Pointer(pointer))
            }
            (_, a, b) => self.data_binary(operator, a, b),
        }
    }

    /// Whether `argument` is an integer argument, and `other` a constant that C compares with it by value.
    fn compares_by_value(&self, argument: &Value, other: &Value) -> bool {
        let (Value::Integer(own), Value::Integer(other)) = (argument, other) else {
            return false;
        };
        let keeps_signs = |constant: i64| match own.unsigned {
            true => constant >= 0,
            false => !other.unsigned,
        };
        other.value.as_constant().is_some_and(keeps_signs) && self.selector_in(argument).is_some()
    }

    fn data_binary(&mut self, operator: Operator, a: Value, b: Value) -> Result<Value> {
        let ty = common_type(&a, &b)?;
        let operation = match operator {
            Add | Sub | Mul | Div | Rem if ty == INT => {
                return self.on_data_integers(operator, a, b);
            }
            And | Or => return self.apply(function_of(operator), vec![a, b], Type::Bool),
            Rem => return not_c(format!("`{operator}` does not take reals")),
            Add => Operation::Add,
            Sub => Operation::Sub,
            Mul => Operation::Mul,
            Div => Operation::Div,
            _ => Operation::Apply(function_of(operator)),
        };
        let mut converted = |value: Value| match value.ty().lanes() {
            1 => self.convert(value, ty.scalar()),
            _ => self.convert(value, ty),
        };
        let (a, b) = (converted(a)?, converted(b)?);
        match (operation, &a, &b) {
            (Operation::Apply(function), ..) => self.apply(function, vec![a, b], Type::Bool),
            (_, &Value::Literal(x, scalar), &Value::Literal(y, _)) if self.mode.is_folding => {
                let value = match operator {
                    Add => x + y,
                    Sub => x - y,
                    Mul => x * y,
                    _ => x / y,
                };
                self.convert(Value::Literal(value, scalar), ty)
            }
            _ if ty.scalar() != DOUBLE && self.program.scalar == Scalar::Double => {
                let exact = self.compute(operation, vec![a, b], ty)?;
                self.compute(Operation::Apply(Function::NARROW), vec![exact], ty)
            }
            _ => self.compute(operation, vec![a, b], ty),
        }
    }

    fn on_data_integers(&mut self, operator: Operator, a: Value, mut b: Value) -> Result<Value> {
        let function = function_of(operator);
        self.note_fit_in_single(is_small_integer(&b) && (is_small_integer(&a) || operator == Rem));
        if function.traps() {
            let ty = b.ty();
            let divisor = self.operand(b)?;
            self.emit_guarded(Action::Divide(divisor));
            b = Value::data(divisor, ty);
        }
        self.apply(function, vec![a, b], INT)
    }
}
