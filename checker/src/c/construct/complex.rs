//! Complex numbers, as pairs of reals.
//!
//! As in ISO C, a real operand is not made complex first, so `x + z` keeps the sign of a zero in `z`.
//! C leaves the roundings of a quotient or a power open. Each is read as a formula that is as accurate, unless
//! `exactness` finds that its very bits matter: then it is a call.

use super::builder::Builder;
use super::conversion::common_type;
use super::exactness::Relaxed;
use super::value::{Parts, Value};
use crate::c::function::{ComplexStem, Function, Part, Stem};
use crate::c::operator::Operator::{self, *};
use crate::c::prelude::QUOTIENT;
use crate::c::problem::{Result, hazard, unsupported};
use crate::c::program::Operation;
use crate::c::scalar::Scalar;
use crate::c::types::{DOUBLE, FLOAT, Type};

/// Up to this whole power, products are as accurate as `cpow`.
const HIGHEST_POWER: f64 = 8.0;

fn in_precision(stem: Stem, ty: Type) -> Function {
    match ty {
        FLOAT => Function::new(stem, Scalar::Single),
        _ => Function::new(stem, Scalar::Double),
    }
}

impl Builder {
    pub fn each_part(
        &mut self,
        [re, im]: Parts,
        mut change: impl FnMut(&mut Self, Value) -> Result<Value>,
    ) -> Result<Value> {
        Ok(Value::complex([change(self, re)?, change(self, im)?]))
    }

    /// The parts of `value` in the real type `ty`. A real has only one.
    fn split(&mut self, value: Value, ty: Type) -> Result<(Value, Option<Value>)> {
        let Value::Complex(parts) = value else {
            return Ok((self.convert(value, ty)?, None));
        };
        let [re, im] = *parts;
        Ok((self.convert(re, ty)?, Some(self.convert(im, ty)?)))
    }

    pub fn parts(&mut self, value: Value, ty: Type) -> Result<Parts> {
        let (re, im) = self.split(value, ty)?;
        let zero = self.convert(Value::integer(0), ty)?;
        Ok([re, im.unwrap_or(zero)])
    }

    /// The same, for parts that are used more than once.
    pub fn placed_parts(&mut self, value: Value, ty: Type) -> Result<Parts> {
        let [re, im] = self.parts(value, ty)?;
        Ok([self.placed(re)?, self.placed(im)?])
    }

    /// Arithmetic on parts of one type. What is exact on two literals is folded, so `2 + 3 * I` is one.
    fn on_parts(&mut self, a: &Value, operator: Operator, b: &Value) -> Result<Value> {
        if let (&Value::Literal(x, scalar), &Value::Literal(y, _)) = (a, b) {
            let has = |size: f64| x.abs() == size || y.abs() == size;
            match operator {
                Add if has(0.0) => return Value::literal(x + y, scalar),
                Sub if has(0.0) => return Value::literal(x - y, scalar),
                Mul if has(0.0) || has(1.0) => return Value::literal(x * y, scalar),
                _ => {}
            }
        }
        self.binary(operator, a.clone(), b.clone())
    }

    /// `a * b ± c * d`
    fn cross(&mut self, [a, b]: [&Value; 2], sign: Operator, [c, d]: [&Value; 2]) -> Result<Value> {
        let (first, second) = (self.on_parts(a, Mul, b)?, self.on_parts(c, Mul, d)?);
        let sum = self.on_parts(&first, sign, &second)?;
        self.placed(sum)
    }

    fn product(&mut self, [a, b]: &Parts, [c, d]: &Parts) -> Result<Parts> {
        let re = self.cross([a, c], Sub, [b, d])?;
        Ok([re, self.cross([a, d], Add, [b, c])?])
    }

    pub fn complex_binary(&mut self, operator: Operator, x: Value, y: Value) -> Result<Value> {
        let ty = common_type(&x, &y)?.part();
        let [x, y] = match operator {
            Add | Sub => [x, y],
            _ => [self.placed(x)?, self.placed(y)?],
        };
        if matches!(operator, Equal | NotEqual) {
            let ([a, b], [c, d]) = (self.parts(x, ty)?, self.parts(y, ty)?);
            let (re, im) = (self.binary(operator, a, c)?, self.binary(operator, b, d)?);
            return self.binary(if operator == Equal { And } else { Or }, re, im);
        } else if operator == Div && y.is_complex() {
            if self.site.may_fuse && self.has_prelude_quotient {
                return hazard(format!(
                    "a helper must divide complex numbers with `{QUOTIENT}`"
                ));
            }
            let (dividend, divisor) = (self.placed_parts(x, ty)?, self.placed_parts(y, ty)?);
            return self.quotient(dividend, divisor, ty).map(Value::complex);
        }
        let ((a, b), (c, d)) = (self.split(x, ty)?, self.split(y, ty)?);
        let im = match (operator, b, d) {
            (Mul, Some(b), Some(d)) => return self.product(&[a, b], &[c, d]).map(Value::complex),
            (Add | Sub, Some(b), Some(d)) => self.on_parts(&b, operator, &d)?,
            (Add | Sub, Some(im), None) | (Add, None, Some(im)) => im,
            (Sub, None, Some(d)) => self.negate(d)?,
            (Mul | Div, Some(b), None) => self.on_parts(&b, operator, &c)?,
            (Mul, None, Some(d)) => self.on_parts(&a, operator, &d)?,
            _ => return unsupported(format!("`{operator}` does not take complex numbers")),
        };
        Ok(Value::complex([self.on_parts(&a, operator, &c)?, im]))
    }

    pub fn prelude_quotient(&mut self, name: &str, parts: Vec<Value>) -> Result<Value> {
        let ty = if name == QUOTIENT { DOUBLE } else { FLOAT };
        match <[Value; 4]>::try_from(parts) {
            Ok(parts) if self.site.may_fuse && parts.iter().all(|part| part.ty() == ty) => {
                let [a, b, c, d] = parts.map(|part| self.placed(part));
                self.quotient([a?, b?], [c?, d?], ty).map(Value::complex)
            }
            _ => hazard(format!("`{name}` takes four reals, and only in a helper")),
        }
    }

    /// Whether the quotient or power that ends here is read as a call. One in an optimized helper always is.
    fn is_exact(&self) -> bool {
        self.site.may_fuse || self.loops.unrolled.contains(&self.site.position)
    }

    fn note_relaxed(&mut self, results: &Parts, divisor: &[Value]) {
        let array = |value: &Value| match value {
            Value::Data(data) => Some(self.program.place(data.place).array),
            _ => None,
        };
        self.relaxed.push(Relaxed {
            position: self.site.position,
            results: results.iter().filter_map(array).collect(),
            divisor: divisor.iter().filter_map(array).collect(),
        });
    }

    fn quotient(&mut self, [a, b]: Parts, [c, d]: Parts, ty: Type) -> Result<Parts> {
        use ComplexStem::{Over, Quotient};
        // In a kernel of doubles, a formula in floats would be off by far more than a rounding.
        if self.is_exact() || ty == FLOAT && self.program.scalar == Scalar::Double {
            let [a_re, a_im] = self.both_parts(Over, &[a, c.clone(), d.clone()], ty)?;
            let [b_re, b_im] = self.both_parts(Over, &[b, c, d], ty)?;
            let re = self.part_of(Quotient, Part::Re, &[a_re, b_im], ty)?;
            return Ok([re, self.part_of(Quotient, Part::Im, &[a_im, b_re], ty)?]);
        }
        // With the divisor scaled to about 1, nothing leaves the range unless the quotient does.
        let c_size = self.real_function(Stem::Fabs, vec![c.clone()], ty)?;
        let d_size = self.real_function(Stem::Fabs, vec![d.clone()], ty)?;
        let size = self.binary(Add, c_size, d_size)?;
        let size = self.placed(size)?;
        let [p, q] = self.divided([c.clone(), d.clone()], &size)?;
        let norm = self.cross([&p, &p], Add, [&q, &q])?;
        let [p, q] = self.divided([p, q], &norm)?;
        let re = self.cross([&a, &p], Add, [&b, &q])?;
        let im = self.cross([&b, &p], Sub, [&a, &q])?;
        let results = self.divided([re, im], &size)?;
        self.note_relaxed(&results, &[c, d]);
        Ok(results)
    }

    fn divided(&mut self, [re, im]: Parts, by: &Value) -> Result<Parts> {
        let (re, im) = (self.on_parts(&re, Div, by)?, self.on_parts(&im, Div, by)?);
        Ok([self.placed(re)?, self.placed(im)?])
    }

    pub fn power(&mut self, base: Parts, [exponent, im]: Parts, ty: Type) -> Result<Parts> {
        if !matches!(im, Value::Literal(zero, _) if zero.to_bits() == 0) {
            return unsupported("`cpow` with a complex exponent is outside the C subset");
        }
        let is_small = |count: f64| count.fract() == 0.0 && (2.0..=HIGHEST_POWER).contains(&count);
        if let Value::Literal(count, _) = exponent
            && is_small(count)
            && !self.is_exact()
        {
            let mut power = base.clone();
            for _ in 1..count as usize {
                power = self.product(&power, &base)?;
            }
            self.note_relaxed(&power, &[]);
            return Ok(power);
        }
        let [re, im] = base;
        self.both_parts(ComplexStem::Cpow, &[re, im, exponent], ty)
    }

    /// A call that the source does not spell. The output will, so the name must have its usual meaning.
    pub fn real_function(&mut self, stem: Stem, arguments: Vec<Value>, ty: Type) -> Result<Value> {
        let function = in_precision(stem, ty);
        self.redefined.require_library(&function.to_string())?;
        self.apply(function, arguments, ty)
    }

    fn part_of(
        &mut self,
        stem: ComplexStem,
        part: Part,
        arguments: &[Value],
        ty: Type,
    ) -> Result<Value> {
        if ty == FLOAT && self.program.scalar == Scalar::Double {
            return unsupported("a kernel in double precision calls on complex floats");
        }
        let function = in_precision(Stem::Complex(stem, part), ty);
        let value = self.compute(Operation::Apply(function), arguments.to_vec(), ty)?;
        self.placed(value)
    }

    pub fn both_parts(
        &mut self,
        stem: ComplexStem,
        arguments: &[Value],
        ty: Type,
    ) -> Result<Parts> {
        let re = self.part_of(stem, Part::Re, arguments, ty)?;
        Ok([re, self.part_of(stem, Part::Im, arguments, ty)?])
    }
}
