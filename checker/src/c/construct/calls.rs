//! Calls to the C library and to the prelude's macros.

use super::builder::Builder;
use super::value::Value;
use crate::c::affine::Affine;
use crate::c::function::{ComplexStem, Function, Stem};
use crate::c::lanewise::Form;
use crate::c::library::{ComplexCall, ComplexFunction};
use crate::c::prelude::ROUNDED;
use crate::c::problem::{Result, hazard, not_c, unsupported};
use crate::c::program::{Operation, Statement};
use crate::c::scalar::Scalar;
use crate::c::types::{DOUBLE, FLOAT, Type};

impl Builder {
    pub fn real_call(&mut self, function: Function, mut arguments: Vec<Value>) -> Result<Value> {
        use Stem::{Atan2, Erf, Fmax, Fmin, Jn, Yn};
        let arity = function.arity();
        if arguments.len() != arity {
            return not_c(format!("`{function}` takes {arity} arguments"));
        }
        // These take the real part. Others would be complex functions under <tgmath.h>, and so are refused.
        if matches!(function.stem(), Atan2 | Erf | Fmax | Fmin | Jn | Yn) {
            for argument in &mut arguments {
                *argument = argument.cells()[0].clone();
            }
        }
        let ty = if function.is_single() { FLOAT } else { DOUBLE };
        self.apply(function, arguments, ty)
    }

    pub fn complex_call(&mut self, call: ComplexCall, arguments: Vec<Value>) -> Result<Value> {
        use ComplexFunction::*;
        let ComplexCall { stem, function, .. } = call;
        let ty = Type::real(call.scalar);
        let arity = 1 + usize::from(matches!(function, Of(ComplexStem::Cpow) | Cmplx | Builtin));
        if arguments.len() != arity {
            return not_c(format!("`{stem}` takes {arity} arguments"));
        }
        let (first, last) = (arguments[0].clone(), arguments[arity - 1].clone());
        let joined_type = match (function, first.ty()) {
            (Cmplx, _) => Some(ty),
            (Builtin, own @ (DOUBLE | FLOAT)) if own == last.ty() => Some(own),
            (Builtin, _) => return unsupported(format!("`{stem}` takes two reals of one type")),
            _ => None,
        };
        if let Some(ty) = joined_type {
            return self.each_part([first, last], |builder, part| builder.convert(part, ty));
        }
        let [re, im] = self.placed_parts(first, ty)?;
        match function {
            Creal => Ok(re),
            Cimag => Ok(im),
            Conj => Ok(Value::complex([re, self.negate(im)?])),
            // C defines these two so.
            Cabs => self.real_function(Stem::Hypot, vec![re, im], ty),
            Carg => self.real_function(Stem::Atan2, vec![im, re], ty),
            Of(ComplexStem::Cpow) => {
                let exponent = self.placed_parts(last, ty)?;
                self.power([re, im], exponent, ty).map(Value::complex)
            }
            Of(stem) => self.both_parts(stem, &[re, im], ty).map(Value::complex),
            Cmplx | Builtin => unreachable!("their parts are joined above"),
        }
    }

    pub fn rounded(&mut self, arguments: Vec<Value>) -> Result<Value> {
        match arguments.iter().map(Value::ty).collect::<Vec<_>>()[..] {
            [ty] if ty.is_real() && self.site.may_fuse => {
                self.compute(Operation::Rounded, arguments, ty)
            }
            _ => hazard(format!("`{ROUNDED}` takes one real, and only in a helper")),
        }
    }

    /// `{a, b, ...}`, with zeros in the lanes left out.
    pub fn vector(&mut self, mut lanes: Vec<Value>, ty: Type) -> Result<Value> {
        if lanes.len() > ty.lanes().into() {
            return not_c("more values than the vector has lanes");
        }
        lanes.resize(ty.lanes().into(), Value::integer(0));
        let whole = self.temporary(ty.lanes())?;
        let array = self.program.place(whole).array;
        for (lane, value) in (0..).zip(lanes) {
            let target = self.place(array, Affine::constant(lane), 1);
            let value = self.convert(value, ty.scalar())?;
            self.store(target, value)?;
        }
        Ok(Value::data(whole, ty))
    }

    pub fn shuffle(&mut self, arguments: Vec<Value>) -> Result<Value> {
        let arguments = arguments.into_iter().map(|argument| self.placed(argument));
        let arguments = arguments.collect::<Result<Vec<_>>>()?;
        let [Value::Data(a), Value::Data(b), picks @ ..] = &arguments[..] else {
            return unsupported("a shuffle needs two vectors");
        };
        let lanes = a.ty.lanes();
        let lane = |pick: &Value| {
            u8::try_from(pick.as_constant()?)
                .ok()
                .filter(|&at| at < 2 * lanes)
        };
        let is_whole = a.ty == b.ty && lanes > 1 && picks.len() == lanes.into();
        let Some(picks) = picks
            .iter()
            .map(lane)
            .collect::<Option<_>>()
            .filter(|_| is_whole)
        else {
            return hazard(
                "a shuffle must pick one constant lane for each lane of two like vectors",
            );
        };
        let target = self.temporary(lanes)?;
        let sources = [a.place, b.place];
        self.program.body.push(Statement::Shuffle {
            target,
            sources,
            picks,
        });
        Ok(Value::data(target, a.ty))
    }

    /// The macro `name`, which applies a function to each lane of a vector.
    pub fn lanewise(
        &mut self,
        name: &str,
        spelled: (Form, Scalar, u8),
        mut operands: Vec<Value>,
    ) -> Result<Value> {
        let (form, scalar, lanes) = spelled;
        let ty = Type::Real { scalar, lanes };
        let (function, vectors) = match form {
            Form::Exact(function) | Form::Library(function) | Form::ByLanes(function) => {
                (function, function.arity())
            }
            _ => (Function::pow(scalar), 1),
        };
        let literal = |operand: &Value| match *operand {
            Value::Literal(value, own) if own == scalar => Some(scalar.round(value)),
            _ => None,
        };
        let literals: Option<Vec<f64>> = operands.iter().skip(vectors).map(literal).collect();
        let exponent = literals.and_then(|literals| form.exponent(&literals, scalar));
        if let Some(exponent) = exponent {
            // Over the reals `(float)0.35` is 0.35, so the exponent stays as it is written.
            let written = operands.drain(vectors..).next_back();
            operands.push(written.unwrap_or(Value::Literal(exponent, scalar)));
        }
        let arity = function.arity();
        let is_complete = operands.len() == arity && (exponent.is_some() || vectors == arity);
        let is_typed = operands.iter().take(vectors).all(|own| own.ty() == ty);
        if !is_complete || !is_typed || scalar != self.program.scalar {
            return hazard(format!("`{name}` is given operands that it does not take"));
        }
        let result = self.compute(Operation::Apply(function), operands, ty)?;
        match form.is_loose() {
            true => self.compute(Operation::Loosened, vec![result], ty),
            false => Ok(result),
        }
    }
}
