//! Floating point as a processor does it, on several inputs at once.

use super::Numbers;
use crate::c::function::Function;
use crate::c::program::{Argument, Compute};
use crate::c::scalar::Scalar;

/// What a kernel is given.
pub trait Inputs {
    fn value(&self, argument: Argument, offset: i64) -> f64;
}

/// What a function gives outside its domain.
#[derive(Clone, Copy, PartialEq)]
pub enum Domains {
    /// NaN, as in C.
    Real,
    /// Some number, so that random inputs give results to compare.
    Extended,
}

pub struct Floats<'a, I, const LANES: usize> {
    pub inputs: [&'a I; LANES],
    pub domains: Domains,
    /// Whether it fuses where a compiler may.
    pub fuses: bool,
    /// If set, it gets each function with its arguments in the first lane.
    pub calls: Option<Vec<(Function, [f64; 3])>>,
}

impl<'a, I, const LANES: usize> Floats<'a, I, LANES> {
    pub fn new(inputs: [&'a I; LANES], domains: Domains) -> Self {
        Floats {
            inputs,
            domains,
            fuses: false,
            calls: None,
        }
    }
}

impl<I: Inputs, const LANES: usize> Numbers for Floats<'_, I, LANES> {
    type Value = [f64; LANES];
    const UNSET: Self::Value = [f64::NAN; LANES];

    fn literal(&mut self, value: f64) -> Self::Value {
        [value; LANES]
    }

    fn input(&mut self, argument: Argument, offset: i64) -> Self::Value {
        self.inputs.map(|inputs| inputs.value(argument, offset))
    }

    #[inline(always)]
    fn add(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
        std::array::from_fn(|lane| a[lane] + b[lane])
    }

    #[inline(always)]
    fn neg(&mut self, a: Self::Value) -> Self::Value {
        std::array::from_fn(|lane| -a[lane])
    }

    #[inline(always)]
    fn mul(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
        std::array::from_fn(|lane| a[lane] * b[lane])
    }

    fn div(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
        std::array::from_fn(|lane| a[lane] / b[lane])
    }

    fn apply(&mut self, function: Function, arguments: &[Self::Value]) -> Self::Value {
        let in_lane = |lane: usize| {
            [0, 1, 2].map(|at| arguments.get(at).map_or(0.0, |argument| argument[lane]))
        };
        self.calls
            .iter_mut()
            .for_each(|calls| calls.push((function, in_lane(0))));
        std::array::from_fn(|lane| evaluate(function, in_lane(lane), self.domains))
    }

    #[inline(always)]
    fn round(&mut self, value: Self::Value, to: Scalar) -> Self::Value {
        if to == Scalar::Double {
            value
        } else {
            value.map(|lane| to.round(lane))
        }
    }

    #[inline(always)]
    fn mul_add(
        &mut self,
        sum: Self::Value,
        [a, b]: [Self::Value; 2],
        statement: &Compute,
    ) -> Self::Value {
        let exact = if self.fuses && statement.may_fuse {
            std::array::from_fn(|lane| libm::fma(a[lane], b[lane], sum[lane]))
        } else {
            let product = self.product([a, b], statement);
            self.add(sum, product)
        };
        self.round(exact, statement.scalar)
    }
}

/// The arguments moved into the function's domain, and away from overflow.
fn extended(name: &str, [x, y, z]: [f64; 3]) -> [f64; 3] {
    let within_one = if x.abs() > 1.0 { 1.0 / x } else { x };
    match name {
        "sqrt" | "log" | "log2" | "log10" | "y0" | "y1" => [x.abs(), y, z],
        "log1p" if x <= -1.0 => [-x, y, z],
        "pow" if y.fract() != 0.0 => [x.abs(), y, z],
        "yn" => [x, y.abs(), z],
        "exp" | "exp2" | "expm1" | "sinh" | "cosh" | "tgamma" => [x.clamp(-40.0, 40.0), y, z],
        "asin" | "acos" | "atanh" => [within_one, y, z],
        "acosh" => [1.0 / within_one.abs(), y, z],
        _ => [x, y, z],
    }
}

/// `libm` gives the same bits on every machine, so verdicts repeat.
pub fn evaluate(function: Function, arguments: [f64; 3], domains: Domains) -> f64 {
    use libm::*;
    let name = function.stem();
    let [x, y, z] = if domains == Domains::Extended {
        extended(name, arguments)
    } else {
        arguments
    };
    let truth = |holds: bool| f64::from(u8::from(holds));
    let (i, j, order) = (trunc(x), trunc(y), (x as i32).clamp(-64, 64));
    #[rustfmt::skip]
    return match name {
        "?:" => if x != 0.0 { y } else { z },
        "<" => truth(x < y), "<=" => truth(x <= y), ">" => truth(x > y), ">=" => truth(x >= y),
        "==" => truth(x == y), "!=" => truth(x != y), "!" => truth(x == 0.0),
        "&&" => truth(x != 0.0 && y != 0.0), "||" => truth(x != 0.0 || y != 0.0),
        "(int)" | "trunc" => i, "(float)" | "(single)" | "(double)" => x,
        "int+" => i + j, "int-" => i - j, "int*" => i * j, "int/" => trunc(i / j), "int%" => i % j,
        "fabs" => fabs(x), "sqrt" => sqrt(x), "cbrt" => cbrt(x), "exp" => exp(x), "exp2" => exp2(x),
        "expm1" => expm1(x), "log" => log(x), "log2" => log2(x), "log10" => log10(x), "log1p" => log1p(x),
        "sin" => sin(x), "cos" => cos(x), "tan" => tan(x), "asin" => asin(x), "acos" => acos(x), "atan" => atan(x),
        "sinh" => sinh(x), "cosh" => cosh(x), "tanh" => tanh(x),
        "asinh" => asinh(x), "acosh" => acosh(x), "atanh" => atanh(x),
        "erf" => erf(x), "erfc" => erfc(x), "tgamma" => tgamma(x), "lgamma" => lgamma(x),
        "floor" => floor(x), "ceil" => ceil(x), "round" => round(x),
        "j0" => j0(x), "j1" => j1(x), "y0" => y0(x), "y1" => y1(x), "jn" => jn(order, y), "yn" => yn(order, y),
        "pow" => pow(x, y), "atan2" => atan2(x, y), "fmin" => fmin(x, y), "fmax" => fmax(x, y), "fmod" => fmod(x, y),
        "hypot" => hypot(x, y), "copysign" => copysign(x, y), "fdim" => fdim(x, y), "remainder" => remainder(x, y),
        "fma" => fma(x, y, z),
        _ => crate::c::complex::evaluate(name, [x, y, z]),
    };
}
