//! Complex numbers, as pairs of reals.
//!
//! As in ISO C, a real operand is not made complex first, so `x + z` keeps the sign of a zero in `z`.
//! C leaves the roundings of a quotient or a power open. Each is read as a formula that is as accurate, unless
//! `exactness` finds that its very bits matter: then it is a call.

use super::exactness::Relaxed;
use super::value::{DOUBLE, FLOAT, Type, Value};
use super::{Parser, Result};
use crate::c::Kind;
use crate::c::function::Function;
use crate::c::program::Operation;
use crate::c::scalar::Scalar;

/// Up to this whole power, products are as accurate as `cpow`.
const HIGHEST_POWER: f64 = 8.0;
/// Joins two reals of one type, and keeps their zeros as they are.
const BUILTIN: &str = "__builtin_complex";

type Parts = [Value; 2];

/// The name of a complex function in double precision, and the precision that `name` has.
pub fn function_named(name: &str) -> Option<(&str, Scalar)> {
    let is_known = |stem: &str| {
        matches!(stem, "creal" | "cimag" | "conj" | "cabs" | "carg" | "CMPLX")
            || stem.starts_with('c')
                && !stem.ends_with('f')
                && Function::named(&format!("re.{stem}")).is_some()
    };
    // The prelude has its own `CMPLX`, for both C and C++.
    let name = name
        .strip_prefix("CORTADO_")
        .filter(|own| own.starts_with("CMPLX"))
        .unwrap_or(name);
    match name.strip_suffix(['f', 'F']) {
        _ if is_known(name) || name == BUILTIN => Some((name, Scalar::Double)),
        Some(stem) if is_known(stem) && name.ends_with('F') == (stem == "CMPLX") => {
            Some((stem, Scalar::Single))
        }
        _ => None,
    }
}

pub fn complex(parts: Parts) -> Value {
    Value::Complex(Box::new(parts))
}

/// `I`, which is a complex float.
pub fn imaginary_unit() -> Value {
    let scalar = Scalar::Single;
    complex([0.0, 1.0].map(|value| Value::Literal { value, scalar }))
}

fn in_precision(stem: &str, ty: Type) -> String {
    format!("{stem}{}", if ty == FLOAT { "f" } else { "" })
}

impl Parser<'_> {
    /// The parts of `value` in the real type `ty`. A real has only one.
    fn split(&mut self, value: Value, ty: Type) -> Result<(Value, Option<Value>)> {
        let Value::Complex(parts) = value else {
            return Ok((self.convert(value, ty)?, None));
        };
        let [re, im] = *parts;
        Ok((self.convert(re, ty)?, Some(self.convert(im, ty)?)))
    }

    pub(super) fn parts(&mut self, value: Value, ty: Type) -> Result<Parts> {
        let (re, im) = self.split(value, ty)?;
        let zero = self.convert(Value::integer(0), ty)?;
        Ok([re, im.unwrap_or(zero)])
    }

    /// The same, for parts that are used more than once.
    fn placed_parts(&mut self, value: Value, ty: Type) -> Result<Parts> {
        let [re, im] = self.parts(value, ty)?;
        Ok([self.placed(re)?, self.placed(im)?])
    }

    /// Arithmetic on parts of one type. What is exact on two literals is folded, so `2 + 3 * I` is one.
    fn on_parts(&mut self, a: &Value, operator: &str, b: &Value) -> Result<Value> {
        if let (&Value::Literal { value: x, scalar }, &Value::Literal { value: y, .. }) = (a, b) {
            let has = |size: f64| x.abs() == size || y.abs() == size;
            match operator {
                "+" if has(0.0) => return self.literal(x + y, scalar),
                "-" if has(0.0) => return self.literal(x - y, scalar),
                "*" if has(0.0) || has(1.0) => return self.literal(x * y, scalar),
                _ => {}
            }
        }
        self.binary(operator, a.clone(), b.clone())
    }

    /// `a * b ± c * d`
    fn cross(&mut self, [a, b]: [&Value; 2], sign: &str, [c, d]: [&Value; 2]) -> Result<Value> {
        let (first, second) = (self.on_parts(a, "*", b)?, self.on_parts(c, "*", d)?);
        let sum = self.on_parts(&first, sign, &second)?;
        self.placed(sum)
    }

    fn product(&mut self, [a, b]: &Parts, [c, d]: &Parts) -> Result<Parts> {
        Ok([
            self.cross([a, c], "-", [b, d])?,
            self.cross([a, d], "+", [b, c])?,
        ])
    }

    pub(super) fn complex_binary(&mut self, operator: &str, x: Value, y: Value) -> Result<Value> {
        let ty = self.common_type(&x, &y)?.part();
        let [x, y] = match operator {
            "+" | "-" => [x, y],
            _ => [self.placed(x)?, self.placed(y)?],
        };
        if matches!(operator, "==" | "!=") {
            let ([a, b], [c, d]) = (self.parts(x, ty)?, self.parts(y, ty)?);
            let (re, im) = (self.binary(operator, a, c)?, self.binary(operator, b, d)?);
            return self.binary(if operator == "==" { "&&" } else { "||" }, re, im);
        } else if operator == "/" && y.is_complex() {
            let (dividend, divisor) = (self.placed_parts(x, ty)?, self.placed_parts(y, ty)?);
            return self.quotient(dividend, divisor, ty).map(complex);
        }
        let ((a, b), (c, d)) = (self.split(x, ty)?, self.split(y, ty)?);
        let im = match (operator, b, d) {
            ("*", Some(b), Some(d)) => return self.product(&[a, b], &[c, d]).map(complex),
            ("+" | "-", Some(b), Some(d)) => self.on_parts(&b, operator, &d)?,
            ("+" | "-", Some(im), None) | ("+", None, Some(im)) => im,
            ("-", None, Some(d)) => self.negate(d)?,
            ("*" | "/", Some(b), None) => self.on_parts(&b, operator, &c)?,
            ("*", None, Some(d)) => self.on_parts(&a, operator, &d)?,
            _ => {
                let cause = format!("`{operator}` does not take complex numbers");
                return self.unsupported(cause);
            }
        };
        Ok(complex([self.on_parts(&a, operator, &c)?, im]))
    }

    /// Whether the quotient or power that ends here is read as a call. One in an optimized helper always is.
    fn is_exact(&self) -> bool {
        self.frame.may_fuse || self.unrolled.contains(&self.token().start)
    }

    fn note_relaxed(&mut self, results: &Parts, divisor: &[Value]) {
        let arrays = |values: &[Value]| {
            let array = |value: &Value| match value {
                Value::Data { place, .. } => Some(self.program.places[*place as usize].array),
                _ => None,
            };
            values.iter().filter_map(array).collect()
        };
        let relaxed = Relaxed {
            position: self.token().start,
            results: arrays(results),
            divisor: arrays(divisor),
        };
        self.relaxed.push(relaxed);
    }

    fn quotient(&mut self, [a, b]: Parts, [c, d]: Parts, ty: Type) -> Result<Parts> {
        // In a kernel of doubles, a formula in floats would be off by far more than a rounding.
        if self.is_exact() || ty == FLOAT && self.program.scalar == Scalar::Double {
            let [a_re, a_im] = self.both_parts("over", &[a, c.clone(), d.clone()], ty)?;
            let [b_re, b_im] = self.both_parts("over", &[b, c, d], ty)?;
            return Ok([
                self.part_of("re.quotient", &[a_re, b_im], ty)?,
                self.part_of("im.quotient", &[a_im, b_re], ty)?,
            ]);
        }
        // With the divisor scaled to about 1, nothing leaves the range unless the quotient does.
        let c_size = self.real_function("fabs", vec![c.clone()], ty)?;
        let d_size = self.real_function("fabs", vec![d.clone()], ty)?;
        let size = self.binary("+", c_size, d_size)?;
        let size = self.placed(size)?;
        let [p, q] = self.divided([c.clone(), d.clone()], &size)?;
        let norm = self.cross([&p, &p], "+", [&q, &q])?;
        let [p, q] = self.divided([p, q], &norm)?;
        let scaled = [
            self.cross([&a, &p], "+", [&b, &q])?,
            self.cross([&b, &p], "-", [&a, &q])?,
        ];
        let results = self.divided(scaled, &size)?;
        self.note_relaxed(&results, &[c, d]);
        Ok(results)
    }

    fn divided(&mut self, [re, im]: Parts, by: &Value) -> Result<Parts> {
        let (re, im) = (self.on_parts(&re, "/", by)?, self.on_parts(&im, "/", by)?);
        Ok([self.placed(re)?, self.placed(im)?])
    }

    fn power(&mut self, base: Parts, exponent: Parts, ty: Type) -> Result<Parts> {
        let [exponent, Value::Literal { value: zero, .. }] = exponent else {
            return self.unsupported("`cpow` with a complex exponent is outside the C subset");
        };
        match exponent {
            _ if zero.to_bits() != 0 => {
                self.unsupported("`cpow` with a complex exponent is outside the C subset")
            }
            Value::Literal { value, .. }
                if value.fract() == 0.0
                    && (2.0..=HIGHEST_POWER).contains(&value)
                    && !self.is_exact() =>
            {
                let mut power = base.clone();
                for _ in 1..value as usize {
                    power = self.product(&power, &base)?;
                }
                self.note_relaxed(&power, &[]);
                Ok(power)
            }
            _ => {
                let [re, im] = base;
                self.both_parts("cpow", &[re, im, exponent], ty)
            }
        }
    }

    fn real_function(&mut self, stem: &str, arguments: Vec<Value>, ty: Type) -> Result<Value> {
        let name = in_precision(stem, ty);
        self.require_library(&name)?;
        let function = Function::named(&name).expect("it is listed");
        self.apply(function, arguments, ty)
    }

    fn part_of(&mut self, stem: &str, arguments: &[Value], ty: Type) -> Result<Value> {
        if ty == FLOAT && self.program.scalar == Scalar::Double {
            return self.unsupported("a kernel in double precision calls on complex floats");
        }
        let function = Function::named(&in_precision(stem, ty)).expect("both parts are listed");
        let value = self.compute(Operation::Apply(function), arguments.to_vec(), ty)?;
        self.placed(value)
    }

    fn both_parts(&mut self, stem: &str, arguments: &[Value], ty: Type) -> Result<Parts> {
        Ok([
            self.part_of(&format!("re.{stem}"), arguments, ty)?,
            self.part_of(&format!("im.{stem}"), arguments, ty)?,
        ])
    }

    /// `__real__ value` or `__imag__ value`.
    pub(super) fn chosen_part(&mut self, operator: &str, value: Value) -> Result<Value> {
        if !value.is_complex() {
            return self.unsupported(format!("`{operator}` of a real is outside the C subset"));
        }
        let ty = value.ty().part();
        let [re, im] = self.parts(value, ty)?;
        Ok(if operator == "__real__" { re } else { im })
    }

    /// A call to what `function_named` knows.
    pub(super) fn complex_call(
        &mut self,
        (stem, scalar): (&str, Scalar),
        arguments: Vec<Value>,
    ) -> Result<Value> {
        let ty = Type::Complex(scalar).part();
        let arity = 1 + usize::from(matches!(stem, "cpow" | "CMPLX" | BUILTIN));
        if arguments.len() != arity {
            return self.fail(Kind::Syntax, format!("`{stem}` takes {arity} arguments"));
        }
        let (first, last) = (arguments[0].clone(), arguments[arity - 1].clone());
        let parts = match stem {
            BUILTIN if first.ty() == last.ty() && matches!(first.ty(), DOUBLE | FLOAT) => {
                let ty = first.ty();
                [self.convert(first, ty)?, self.convert(last, ty)?]
            }
            BUILTIN => return self.unsupported(format!("`{stem}` takes two reals of one type")),
            "CMPLX" => [self.convert(first, ty)?, self.convert(last, ty)?],
            _ => self.placed_parts(first, ty)?,
        };
        let [re, im] = parts.clone();
        match stem {
            BUILTIN | "CMPLX" => Ok(complex(parts)),
            "creal" => Ok(re),
            "cimag" => Ok(im),
            "conj" => Ok(complex([re, self.negate(im)?])),
            // C defines these two so.
            "cabs" => self.real_function("hypot", vec![re, im], ty),
            "carg" => self.real_function("atan2", vec![im, re], ty),
            "cpow" => {
                let exponent = self.placed_parts(arguments[1].clone(), ty)?;
                self.power(parts, exponent, ty).map(complex)
            }
            _ => self.both_parts(stem, &parts, ty).map(complex),
        }
    }
}
