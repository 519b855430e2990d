//! Expressions. None changes a real that another part reads, so both arms of a `?:` are evaluated. What could fault keeps its guards.

use super::complex::{self, imaginary_unit};
use super::value::{Base, Binding, DOUBLE, FLOAT, Pointer, Type, Value, integer_type};
use super::{Parser, Result};
use crate::c::Kind;
use crate::c::affine::{Affine, Var};
use crate::c::function::{Function, Stem};
use crate::c::lex::Class;
use crate::c::prelude::{self, Prelude};
use crate::c::program::{Operation, Place, Statement};
use crate::c::scalar::Scalar;

fn precedence(operator: &str) -> u8 {
    match operator {
        "||" => 1,
        "&&" => 2,
        "|" => 3,
        "^" => 4,
        "&" => 5,
        "==" | "!=" => 6,
        "<" | "<=" | ">" | ">=" => 7,
        "<<" | ">>" => 8,
        "+" | "-" => 9,
        "*" | "/" | "%" => 10,
        _ => 0,
    }
}

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Result<Value> {
        let condition = self.operators(1)?;
        if !self.eat("?") {
            return Ok(condition);
        }
        let condition = self.truth(condition)?;
        let known = match &condition {
            Value::Integer { value, .. } => Some(self.constant(value)? != 0),
            _ => None,
        };
        let arm = |parser: &mut Self, taken: bool| match known {
            Some(holds) if holds != taken => {
                parser.unreachable(|parser| parser.nested(Self::expression))
            }
            Some(_) => parser.nested(Self::expression),
            None => parser.under(condition.clone(), taken, Self::expression),
        };
        let first = arm(self, true)?;
        self.expect(":")?;
        let second = arm(self, false)?;
        let unsigned = [&first, &second]
            .iter()
            .any(|arm| matches!(arm, Value::Integer { unsigned: true, .. }));
        let ty = match (&first, &second) {
            (Value::Integer { .. }, Value::Integer { .. }) if known.is_some() => {
                integer_type(unsigned, first.is_long() || second.is_long())
            }
            _ => self.common_type(&first, &second)?,
        };
        match known {
            Some(holds) => self.convert(if holds { first } else { second }, ty),
            None => self.select(condition, [first, second], ty),
        }
    }

    /// Binary operators that bind at least as tightly as `weakest`.
    pub(super) fn operators(&mut self, weakest: u8) -> Result<Value> {
        let mut left = self.unary()?;
        if matches!(self.peek(), "++" | "--") {
            return self.unsupported(format!(
                "`{}` inside an expression is outside the C subset",
                self.peek()
            ));
        }
        while precedence(self.peek()) >= weakest {
            let operator = self.next();
            let operand = |parser: &mut Self| parser.operators(precedence(operator) + 1);
            let right = if matches!(operator, "&&" | "||") {
                left = self.truth(left)?;
                self.under(left.clone(), operator == "&&", |parser| {
                    match operand(parser)? {
                        formula @ Value::Formula { .. } => Ok(formula),
                        value => parser.truth(value),
                    }
                })?
            } else {
                operand(self)?
            };
            left = self.binary(operator, left, right)?;
        }
        Ok(left)
    }

    pub(super) fn arithmetic(&mut self) -> Result<Value> {
        self.operators(precedence("<<"))
    }

    pub(super) fn unary(&mut self) -> Result<Value> {
        let mut value = match self.peek() {
            _ if !self.is_addressing && self.starts_increment() => return self.increment(),
            "&" => return self.address(),
            "-" | "+" | "!" | "*" => {
                let (operator, operand) = (self.next(), self.nested(Self::unary)?);
                return self.prefix(operator, operand);
            }
            "sizeof" => return self.nested(Self::size_of),
            "__real__" | "__imag__" => {
                let (operator, operand) = (self.next(), self.nested(Self::unary)?);
                return self.chosen_part(operator, operand);
            }
            "(" => self.nested(Self::parenthesized)?,
            _ if self.token().class == Class::Number => self.number()?,
            _ if self.token().class == Class::Word => self.name()?,
            _ => return self.unexpected("a value"),
        };
        while self.eat("[") {
            let was_addressing = std::mem::take(&mut self.is_addressing);
            let index = self.nested(Self::expression)?;
            self.is_addressing = was_addressing;
            value = self.subscript(value, index)?;
            self.expect("]")?;
        }
        if matches!(self.peek(), "." | "->") {
            return self.unsupported("structures are outside the C subset");
        }
        Ok(value)
    }

    fn address(&mut self) -> Result<Value> {
        self.next();
        let older_bounds = (self.program.bounds.len(), self.guarded_bounds.len());
        let operand = self.addressed(|parser| parser.nested(Self::unary))?;
        // An address may be one past the end. A read through it brings its own bounds.
        let bounds = &mut self.program.bounds[older_bounds.0..];
        let past_end = 1 + i64::from(operand.is_complex());
        bounds.iter_mut().for_each(|bound| bound.extent += past_end);
        self.guarded_bounds.truncate(older_bounds.1);

        let element = operand.ty();
        let first = match operand {
            Value::Complex(parts) => parts[0].clone(),
            _ => operand,
        };
        let (
            Value::Data {
                place, writable, ..
            },
            true,
        ) = (first, element.is_floating())
        else {
            return self.unsupported("this use of `&` is outside the C subset");
        };
        let Place { array, offset, .. } = self.program.places[place as usize].clone();
        let (base, offset) = match self.program.arrays[array].argument {
            None => (Base::Array(array), offset),
            Some(argument) => {
                let moved = offset.plus(&Affine::var(Var::Element), argument.stride);
                (Base::Parameter(argument.parameter), moved)
            }
        };
        Ok(Value::Pointer(Pointer {
            base,
            offset,
            extents: vec![0],
            element,
            writable,
        }))
    }

    fn prefix(&mut self, operator: &str, operand: Value) -> Result<Value> {
        match (operator, operand) {
            ("-", operand) => self.negate(operand),
            ("+", operand) => Ok(operand),
            ("!", operand @ Value::Integer { .. }) => self.binary("==", operand, Value::integer(0)),
            ("!", operand) => {
                let operand = self.truth(operand)?;
                self.apply(Function::NOT, vec![operand], Type::Bool)
            }
            ("*", operand @ Value::Pointer(_)) => self.subscript(operand, Value::integer(0)),
            _ => self.unsupported(format!("this use of `{operator}` is outside the C subset")),
        }
    }

    fn parenthesized(&mut self) -> Result<Value> {
        self.expect("(")?;
        if !self.starts_type()? {
            let value = self.expression()?;
            self.expect(")")?;
            return Ok(value);
        }
        let specifiers = self.specifiers()?;
        let (ty, is_pointer) = (specifiers.ty, self.eat("*"));
        self.expect(")")?;
        if self.peek() == "{" && ty.lanes() > 1 && !is_pointer {
            return self.vector(ty);
        }
        match self.unary()? {
            Value::Pointer(pointer) if is_pointer && pointer.element.part() == ty.part() => {
                let writable = pointer.writable && !specifiers.constant;
                Ok(Value::Pointer(Pointer {
                    extents: vec![0],
                    element: ty,
                    writable,
                    ..pointer
                }))
            }
            _ if is_pointer => self.fail(Kind::Hazard, "a cast reads memory as another type"),
            value => self.convert(value, ty),
        }
    }

    /// `{a, b, ...}`, with zeros in the lanes left out.
    pub(super) fn vector(&mut self, ty: Type) -> Result<Value> {
        let lanes = self.list("{", "}")?;
        if lanes.len() > ty.lanes() as usize {
            return self.fail(Kind::Syntax, "more values than the vector has lanes");
        }
        let place = self.temporary(ty.lanes())?;
        let array = self.program.places[place as usize].array;
        for (lane, value) in (0..ty.lanes()).zip(
            lanes
                .into_iter()
                .chain(std::iter::repeat(Value::integer(0))),
        ) {
            let (target, value) = (
                self.place(array, Affine::constant(lane.into()), 1),
                self.convert(value, ty.scalar())?,
            );
            self.store(target, value)?;
        }
        Ok(Value::Data {
            place,
            ty,
            writable: false,
        })
    }

    pub(super) fn list(&mut self, open: &str, close: &str) -> Result<Vec<Value>> {
        self.expect(open)?;
        let mut values = Vec::new();
        while self.peek() != close {
            values.push(self.nested(Self::expression)?);
            if !self.eat(",") {
                break;
            }
        }
        self.expect(close)?;
        Ok(values)
    }

    pub(super) fn number(&mut self) -> Result<Value> {
        let text = self.peek();
        let hex = text.strip_prefix("0x").or(text.strip_prefix("0X"));
        let value = if hex.is_none() && text.contains(['.', 'e', 'E']) {
            match text.strip_suffix(['f', 'F']) {
                Some(digits) => digits
                    .parse::<f32>()
                    .ok()
                    .map(|value| self.literal(value.into(), Scalar::Single)),
                None => text
                    .parse()
                    .ok()
                    .map(|value| self.literal(value, Scalar::Double)),
            }
        } else {
            let radix = if hex.is_some() {
                16
            } else if text.starts_with('0') {
                8
            } else {
                10
            };
            let digits = hex.unwrap_or(text).trim_end_matches(['u', 'U', 'l', 'L']);
            let unsigned = text.contains(['u', 'U']) || radix != 10 && digits.len() >= 8;
            i64::from_str_radix(digits, radix).ok().map(|value| {
                Ok(Value::Integer {
                    value: Affine::constant(value),
                    unsigned,
                    long: text.contains(['l', 'L']) || value > i32::MAX.into(),
                })
            })
        };
        let value = value.unwrap_or_else(|| {
            self.unsupported(format!("the number `{text}` is outside the C subset"))
        });
        self.next();
        value
    }

    fn name(&mut self) -> Result<Value> {
        let name = self.peek();
        if self.starts_type()? {
            return self.unexpected("a value");
        }
        let binding = self.lookup(name)?;
        if let (None, "(") = (&binding, self.peek_at(1)) {
            return self.call(name);
        }
        if binding.is_none()
            && matches!(name, "true" | "false" | "M_PI" | "I" | "_Complex_I" | "NAN")
        {
            self.require_library(name)?;
        }
        let value = match binding {
            Some(Binding::Value(value)) => value,
            Some(Binding::Array(array)) => Value::Pointer(array),
            Some(Binding::Cell(pointer)) => self.load(pointer)?,
            Some(Binding::Integer {
                value: Some(value), ..
            }) => {
                self.note_use(name);
                value
            }
            Some(Binding::Unset) => {
                return self.fail(
                    Kind::Hazard,
                    format!("`{name}` is used in its own declaration"),
                );
            }
            Some(_) => {
                return self.unsupported(format!(
                    "`{name}` has no value that cortado can follow here"
                ));
            }
            None if matches!(name, "true" | "false") => Value::integer((name == "true").into()),
            None if name == "_Complex_I" || name == "I" && self.file.has_imaginary_unit => {
                imaginary_unit()
            }
            None if name == "NAN" => {
                let zero = self.literal(0.0, Scalar::Single)?;
                let quotient = self.compute(Operation::Div, vec![zero.clone(), zero], FLOAT)?;
                self.placed(quotient)?
            }
            None if name == "M_PI" => Value::Literal {
                value: std::f64::consts::PI,
                scalar: Scalar::Double,
            },
            None => {
                return self.unsupported(format!("`{name}` is unknown or outside the C subset"));
            }
        };
        self.next();
        Ok(value)
    }

    fn call(&mut self, name: &str) -> Result<Value> {
        if let Some(value) = self.lanewise()? {
            return Ok(value);
        }
        let (function, complex) = (Function::named(name), complex::function_named(name));
        let is_library = function.is_some() || complex.is_some();
        if is_library && prelude::is_reserved(name) {
            self.require_prelude(name, Prelude::Second)?;
        } else if is_library && self.file.declarations(name).is_empty() {
            self.require_library(name)?;
        } else if is_library {
            return self.unsupported(format!("the file gives `{name}` a meaning of its own"));
        } else if name != prelude::SHUFFLE && name != prelude::ROUNDED {
            return self.value_call();
        }
        self.next();
        let mut arguments = self.list("(", ")")?;
        if let Some(complex) = complex {
            return self.complex_call(complex, arguments);
        }
        // These take the real part. Others would be complex functions under <tgmath.h>, and so are refused.
        let takes_real_part = |stem| {
            matches!(
                stem,
                Stem::Atan2 | Stem::Erf | Stem::Fmax | Stem::Fmin | Stem::Jn | Stem::Yn
            )
        };
        if function.is_some_and(|function| takes_real_part(function.stem())) {
            for argument in &mut arguments {
                if let Value::Complex(parts) = argument {
                    *argument = parts[0].clone();
                }
            }
        }
        match function {
            None if name == prelude::ROUNDED => self.rounded(arguments),
            None => self.shuffle(arguments),
            Some(function) if arguments.len() == function.arity() => self.apply(
                function,
                arguments,
                if function.is_single() { FLOAT } else { DOUBLE },
            ),
            Some(function) => self.fail(
                Kind::Syntax,
                format!("`{name}` takes {} arguments", function.arity()),
            ),
        }
    }

    fn rounded(&mut self, arguments: Vec<Value>) -> Result<Value> {
        self.require_prelude(prelude::ROUNDED, Prelude::Second)?;
        match arguments.iter().map(Value::ty).collect::<Vec<_>>()[..] {
            [ty @ Type::Real { .. }] if self.frame.may_fuse => {
                self.compute(Operation::Rounded, arguments, ty)
            }
            _ => self.fail(
                Kind::Hazard,
                format!(
                    "`{}` takes one real, and only in a helper",
                    prelude::ROUNDED
                ),
            ),
        }
    }

    fn shuffle(&mut self, arguments: Vec<Value>) -> Result<Value> {
        self.require_prelude(prelude::SHUFFLE, Prelude::First)?;
        let arguments = arguments
            .into_iter()
            .map(|argument| self.placed(argument))
            .collect::<Result<Vec<_>>>()?;
        let [
            Value::Data { place: a, ty, .. },
            Value::Data {
                place: b,
                ty: other,
                ..
            },
            picks @ ..,
        ] = &arguments[..]
        else {
            return self.unsupported("a shuffle needs two vectors");
        };
        let lane = |pick: &Value| match pick {
            Value::Integer { value, .. } => u8::try_from(value.as_constant()?)
                .ok()
                .filter(|&at| at < 2 * ty.lanes()),
            _ => None,
        };
        match picks.iter().map(lane).collect::<Option<Box<[u8]>>>() {
            Some(picks) if ty == other && picks.len() == ty.lanes() as usize && picks.len() > 1 => {
                let target = self.temporary(ty.lanes())?;
                self.body.push(Statement::Shuffle {
                    target,
                    sources: [*a, *b],
                    picks,
                });
                Ok(Value::Data {
                    place: target,
                    ty: *ty,
                    writable: false,
                })
            }
            _ => self.fail(
                Kind::Hazard,
                "a shuffle must pick one constant lane for each lane of two like vectors",
            ),
        }
    }
}
