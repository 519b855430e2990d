//! Expressions. None changes a real that another part reads, so both arms of a `?:` are evaluated. What could fault keeps its guards.

use super::lowering::Lowering;
use super::scopes::{Binding, no_value};
use crate::c::affine::Affine;
use crate::c::construct::builder::Building;
use crate::c::construct::conversion::common_type;
use crate::c::construct::value::{Pointer, Value};
use crate::c::operator::Operator;
use crate::c::problem::{Result, hazard, unsupported};
use crate::c::program::Operation;
use crate::c::scalar::Scalar;
use crate::c::syntax::tree::{Expression, Prefix, SIZE_OF, Specifiers, Term};
use crate::c::types::{FLOAT, SIZE, Type};

/// The type of an object: its elements, and its extents. An extent of 0 stands for a pointer.
type Shape = (Type, Vec<i64>);

impl<'a> Lowering<'a, '_> {
    pub fn expression(&mut self, expression: &Expression<'a>) -> Result<Value> {
        self.reach(expression.start)?;
        let value = match &expression.kind {
            Term::Missing => return self.unexpected(expression.end, "a value"),
            Term::Braces(_) => return self.unexpected(expression.start, "a value"),
            &Term::Real(value, scalar) => Value::literal(value, scalar),
            &Term::Integer(value, ty) => Ok(Value::affine(Affine::constant(value), ty)),
            Term::Name(name) => self.name(name),
            Term::Parenthesized(inner) => self.inner(inner),
            Term::Prefixed(Prefix::Address, operand) => self.address(operand),
            Term::Prefixed(prefix, operand) => self.prefixed(*prefix, operand),
            &Term::Increment {
                name,
                operator,
                is_prefix,
            } => self.increment(name, operator, is_prefix),
            Term::Chain(first, rest) => self.chain(first, rest),
            Term::Conditional(parts) => self.conditional(parts),
            Term::Subscripted(array, indices) => self.subscripted(array, indices),
            Term::Cast {
                to,
                is_pointer,
                operand,
            } => self.nested(|lowering| lowering.cast(to, *is_pointer, operand)),
            Term::SizeOfType(_) | Term::SizeOf(_) => {
                self.nested(|lowering| lowering.size_of(expression))
            }
            Term::Call(call) => self.call(call, expression.end),
        }?;
        self.reach(expression.end)?;
        Ok(value)
    }

    /// The same, one level deeper.
    pub fn inner(&mut self, expression: &Expression<'a>) -> Result<Value> {
        self.nested(|lowering| lowering.expression(expression))
    }

    pub fn list(&mut self, expressions: &[Expression<'a>], end: u32) -> Result<Vec<Value>> {
        let values = expressions.iter().map(|expression| self.inner(expression));
        let values = values.collect::<Result<_>>()?;
        self.reach(end)?;
        Ok(values)
    }

    pub fn constant(&mut self, expression: &Expression<'a>) -> Result<i64> {
        match self.expression(expression)? {
            Value::Integer(integer) => self.build.loops.constant(&integer.value),
            _ => unsupported("a size or a loop's count depends on data"),
        }
    }

    /// An expression, or the lanes of a vector of the type `ty`.
    pub fn value_or_lanes(&mut self, expression: &Expression<'a>, ty: Type) -> Result<Value> {
        match &expression.kind {
            Term::Braces(lanes) if ty.lanes() > 1 => {
                let lanes = self.list(lanes, expression.end)?;
                self.build.vector(lanes, ty)
            }
            _ => self.expression(expression),
        }
    }

    pub fn name(&mut self, name: &str) -> Result<Value> {
        match self.lookup(name)? {
            Some(Binding::Value(value)) => Ok(value),
            Some(Binding::Array(array)) => Ok(Value::Pointer(array)),
            Some(Binding::Cell(cell)) => self.build.load(cell),
            Some(Binding::Integer(variable)) => {
                self.note_use(name);
                variable.value.map_or_else(|| no_value(name), Ok)
            }
            Some(Binding::Unset) => hazard(format!("`{name}` is used in its own declaration")),
            Some(Binding::Type(_)) => no_value(name),
            None => self.library_constant(name),
        }
    }

    fn library_constant(&mut self, name: &str) -> Result<Value> {
        if matches!(name, "true" | "false" | "M_PI" | "I" | "_Complex_I" | "NAN") {
            self.unit.redefined.require_library(name)?;
        }
        let [zero, one] = [0.0, 1.0].map(|value| Value::Literal(value, Scalar::Single));
        match name {
            "true" | "false" => Ok(Value::integer((name == "true").into())),
            "M_PI" => Value::literal(std::f64::consts::PI, Scalar::Double),
            "_Complex_I" => Ok(Value::complex([zero, one])),
            "I" if self.unit.has_imaginary_unit => Ok(Value::complex([zero, one])),
            "NAN" => {
                let quotient = self.build.compute(Operation::Div, vec![zero; 2], FLOAT)?;
                self.build.placed(quotient)
            }
            _ => unsupported(format!("`{name}` is unknown or outside the C subset")),
        }
    }

    fn chain(
        &mut self,
        first: &Expression<'a>,
        rest: &[(Operator, Expression<'a>)],
    ) -> Result<Value> {
        let mut left = self.expression(first)?;
        for &(operator, ref right) in rest {
            let right = if matches!(operator, Operator::And | Operator::Or) {
                self.reach(right.start)?;
                left = self.build.truth(left)?;
                self.under(
                    left.clone(),
                    operator == Operator::And,
                    |lowering| match lowering.inner(right)? {
                        formula @ Value::Formula(..) => Ok(formula),
                        value => lowering.build.truth(value),
                    },
                )?
            } else {
                self.expression(right)?
            };
            left = self.build.binary(operator, left, right)?;
        }
        Ok(left)
    }

    fn conditional(&mut self, [condition, first, second]: &[Expression<'a>; 3]) -> Result<Value> {
        let condition = self.expression(condition)?;
        self.reach(first.start)?;
        let condition = self.build.truth(condition)?;
        let known = match &condition {
            Value::Integer(integer) => Some(self.build.loops.constant(&integer.value)? != 0),
            _ => None,
        };
        let mut arm = |arm: &Expression<'a>, is_taken: bool| match known {
            Some(holds) if holds == is_taken => self.inner(arm),
            Some(_) => self.unreachable(|lowering| lowering.inner(arm)),
            None => self.under(condition.clone(), is_taken, |lowering| lowering.inner(arm)),
        };
        let (first, second) = (arm(first, true)?, arm(second, false)?);
        let ty = match (&first, &second) {
            (Value::Integer(a), Value::Integer(b)) if known.is_some() => a.common_type(b),
            _ => common_type(&first, &second)?,
        };
        match known {
            Some(holds) => self.build.convert(if holds { first } else { second }, ty),
            None => self.build.select(&condition, [first, second], ty),
        }
    }

    fn prefixed(&mut self, prefix: Prefix, operand: &Expression<'a>) -> Result<Value> {
        let operator = self.tokens().text(self.frame.at);
        match (prefix, self.inner(operand)?) {
            (Prefix::Minus, value) => self.build.negate(value),
            (Prefix::Plus, value) => Ok(value),
            (Prefix::Not, value) => self.build.not(value),
            (Prefix::Star, pointer @ Value::Pointer(_)) => {
                self.build.subscript(pointer, Value::integer(0))
            }
            (Prefix::RealPart | Prefix::ImaginaryPart, value) => {
                if !value.is_complex() {
                    return unsupported(format!("`{operator}` of a real is outside the C subset"));
                }
                let ty = value.ty().part();
                let [re, im] = self.build.parts(value, ty)?;
                Ok(if prefix == Prefix::RealPart { re } else { im })
            }
            _ => unsupported(format!("this use of `{operator}` is outside the C subset")),
        }
    }

    fn address(&mut self, operand: &Expression<'a>) -> Result<Value> {
        let older_bounds = self.build.program.bounds.len();
        let older_guarded_bounds = self.build.guards.bounds.len();
        let operand = self.in_mode(
            |mode| mode.is_addressing = true,
            |lowering| lowering.inner(operand),
        )?;
        // An address may be one past the end. A read through it brings its own bounds.
        for bound in &mut self.build.program.bounds[older_bounds..] {
            bound.extent += operand.cells().len() as i64;
        }
        self.build.guards.bounds.truncate(older_guarded_bounds);
        self.build.address(operand)
    }

    fn subscripted(&mut self, array: &Expression<'a>, indices: &[Expression<'a>]) -> Result<Value> {
        let mut value = self.expression(array)?;
        for index in indices {
            let index = self.in_mode(
                |mode| mode.is_addressing = false,
                |lowering| lowering.inner(index),
            )?;
            value = self.build.subscript(value, index)?;
        }
        Ok(value)
    }

    fn cast(
        &mut self,
        to: &Specifiers<'a>,
        is_pointer: bool,
        operand: &Expression<'a>,
    ) -> Result<Value> {
        let ty = self.specifiers(to)?;
        if !is_pointer {
            let value = self.value_or_lanes(operand, ty)?;
            return self.build.convert(value, ty);
        }
        match self.expression(operand)? {
            Value::Pointer(pointer) if pointer.element.part() == ty.part() => {
                Ok(Value::Pointer(Pointer {
                    extents: vec![0],
                    element: ty,
                    writable: pointer.writable && !to.is_constant,
                    ..pointer
                }))
            }
            _ => hazard("a cast reads memory as another type"),
        }
    }

    fn size_of(&mut self, whole: &Expression<'a>) -> Result<Value> {
        let (ty, extents) = self.shape(whole)?;
        let bytes = ty
            .bytes()
            .map(|one| extents.into_iter().fold(one, i64::saturating_mul));
        match bytes {
            Some(bytes @ 1..) => {
                self.reach(whole.end)?;
                self.build.integer(Affine::constant(bytes), SIZE)
            }
            _ => unsupported(SIZE_OF),
        }
    }

    /// The shape of what `sizeof` is given, or `void` if it has none. Nothing is evaluated.
    fn shape(&mut self, object: &Expression<'a>) -> Result<Shape> {
        let none = (Type::Void, Vec::new());
        let ((ty, extents), subscripts) = match &object.kind {
            Term::SizeOfType(specifiers) => return Ok((self.specifiers(specifiers)?, Vec::new())),
            Term::SizeOf(inner) | Term::Parenthesized(inner) => return self.shape(inner),
            Term::Prefixed(Prefix::Star, pointer) => (self.shape(pointer)?, 1),
            Term::Subscripted(array, indices) => {
                let shape = self.shape(array)?;
                self.unreachable(|lowering| lowering.list(indices, object.end))?;
                (shape, indices.len())
            }
            Term::Name(name) => {
                self.reach(object.end)?;
                return Ok(match self.lookup(name)? {
                    Some(Binding::Array(array) | Binding::Cell(array)) => {
                        (array.element, array.extents)
                    }
                    Some(Binding::Value(Value::Pointer(pointer))) => {
                        (pointer.element, [&[0], &pointer.extents[1..]].concat())
                    }
                    Some(Binding::Integer(variable)) => (variable.ty, Vec::new()),
                    _ => none,
                });
            }
            _ => return Ok(none),
        };
        Ok(extents
            .get(subscripts..)
            .map_or(none, |rest| (ty, rest.to_vec())))
    }
}
