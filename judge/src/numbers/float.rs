//! Floating point as a processor does it, on several inputs at once.

use checker::c::function::{
    Function,
    Stem::{self, *},
};
use checker::c::program::{Argument, Compute};
use checker::c::scalar::Scalar;
use checker::numbers::Numbers;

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
fn extended(stem: Stem, [x, y, z]: [f64; 3]) -> [f64; 3] {
    let within_one = if x.abs() > 1.0 { 1.0 / x } else { x };
    match stem {
        Sqrt | Log | Log2 | Log10 | Y0 | Y1 => [x.abs(), y, z],
        Log1p if x <= -1.0 => [-x, y, z],
        Pow if y.fract() != 0.0 => [x.abs(), y, z],
        Yn => [x, y.abs(), z],
        Exp | Exp2 | Expm1 | Sinh | Cosh | Tgamma => [x.clamp(-40.0, 40.0), y, z],
        Asin | Acos | Atanh => [within_one, y, z],
        Acosh => [1.0 / within_one.abs(), y, z],
        _ => [x, y, z],
    }
}

/// `libm` gives the same bits on every machine, so verdicts repeat.
pub fn evaluate(function: Function, arguments: [f64; 3], domains: Domains) -> f64 {
    use libm::*;
    let stem = function.stem();
    let [x, y, z] = if domains == Domains::Extended {
        extended(stem, arguments)
    } else {
        arguments
    };
    let truth = |holds: bool| f64::from(u8::from(holds));
    let (i, j, order) = (trunc(x), trunc(y), (x as i32).clamp(-64, 64));
    #[rustfmt::skip]
    return match stem {
        Select => if x != 0.0 { y } else { z },
        Less => truth(x < y), LessOrEqual => truth(x <= y), Greater => truth(x > y), GreaterOrEqual => truth(x >= y),
        Equal => truth(x == y), NotEqual => truth(x != y), Not => truth(x == 0.0),
        And => truth(x != 0.0 && y != 0.0), Or => truth(x != 0.0 || y != 0.0),
        ToInt | Trunc => i, Narrow | ToSingle | ToDouble => x,
        IntAdd => i + j, IntSub => i - j, IntMul => i * j, IntDiv => trunc(i / j), IntRem => i % j,
        Fabs => fabs(x), Sqrt => sqrt(x), Cbrt => cbrt(x), Exp => exp(x), Exp2 => exp2(x),
        Expm1 => expm1(x), Log => log(x), Log2 => log2(x), Log10 => log10(x), Log1p => log1p(x),
        Sin => sin(x), Cos => cos(x), Tan => tan(x), Asin => asin(x), Acos => acos(x), Atan => atan(x),
        Sinh => sinh(x), Cosh => cosh(x), Tanh => tanh(x),
        Asinh => asinh(x), Acosh => acosh(x), Atanh => atanh(x),
        Erf => erf(x), Erfc => erfc(x), Tgamma => tgamma(x), Lgamma => lgamma(x),
        Floor => floor(x), Ceil => ceil(x), Round => round(x),
        J0 => j0(x), J1 => j1(x), Y0 => y0(x), Y1 => y1(x), Jn => jn(order, y), Yn => yn(order, y),
        Pow => pow(x, y), Atan2 => atan2(x, y), Fmin => fmin(x, y), Fmax => fmax(x, y), Fmod => fmod(x, y),
        Hypot => hypot(x, y), Copysign => copysign(x, y), Fdim => fdim(x, y), Remainder => remainder(x, y),
        Fma => fma(x, y, z),
        Complex(stem, part) => super::complex::evaluate(stem, part, [x, y, z]),
    };
}
