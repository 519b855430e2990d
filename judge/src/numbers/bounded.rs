//! Floating point with a running bound on each value's rounding error.
//!
//! The bound holds for the operations in any order: a sum of three terms or more is charged for the sizes of its
//! terms. A sum of two exact terms, such as a difference of coordinates, is accurate to its own size. An infinite
//! bound says that the input itself has no digit to keep.

use super::float::{Floats, Inputs, evaluate};
use checker::c::function::{Function, Stem};
use checker::c::program::Argument;
use checker::c::scalar::Scalar;
use checker::numbers::Numbers;

/// The roundings that a function of the C library may be off by.
const CALL_ERROR: f64 = 4.0;
/// How far from the ends of its type's range a product must stay to count. Moving a constant changes it that much.
const RANGE_MARGIN: f64 = 1e5;

#[derive(Clone, Copy)]
pub struct Estimate<const LANES: usize> {
    pub value: [f64; LANES],
    pub error: [f64; LANES],
    /// If it is a sum, the sizes of its last two terms. They are charged if a third is added.
    terms: [f64; LANES],
    /// Whether it is the literal 1 or −1, by which products are exact.
    is_unit: Mask,
}

/// All ones for true. With these in place of branches, the lanes of a sum or a product run as vectors.
type Mask = u64;

#[inline(always)]
fn mask(holds: bool) -> Mask {
    u64::from(holds).wrapping_neg()
}

#[inline(always)]
fn choose(holds: Mask, then: f64, otherwise: f64) -> f64 {
    f64::from_bits(then.to_bits() & holds | otherwise.to_bits() & !holds)
}

pub struct Bounded<'a, I, const LANES: usize> {
    floats: Floats<'a, I, LANES>,
    roundoff: f64,
    /// What a product may lose near the bottom of the range, and the size from which it may overflow.
    underflow: f64,
    overflow: f64,
    /// Whether both files are known to give each edge the same bits.
    edges_agree: bool,
}

impl<'a, I, const LANES: usize> Bounded<'a, I, LANES> {
    pub fn new(floats: Floats<'a, I, LANES>, scalar: Scalar, edges_agree: bool) -> Self {
        let (least, most) = match scalar {
            Scalar::Double => (f64::MIN_POSITIVE, f64::MAX),
            Scalar::Single => (f32::MIN_POSITIVE.into(), f32::MAX.into()),
        };
        let roundoff = scalar.roundoff();
        Bounded {
            floats,
            roundoff,
            underflow: least * RANGE_MARGIN * roundoff.sqrt(),
            overflow: most / RANGE_MARGIN,
            edges_agree,
        }
    }

    #[inline(always)]
    fn rounding_of(&self, product: f64) -> f64 {
        let in_range = self.roundoff * product.abs() + self.underflow;
        choose(mask(product.abs() < self.overflow), in_range, f64::INFINITY)
    }

    fn call_error(
        &self,
        function: Function,
        values: [f64; 3],
        errors: [f64; 3],
        result: f64,
    ) -> f64 {
        let jumps = !function.edge_arguments(Some(values[1])).is_empty() && !function.is_root();
        match function.stem() {
            Stem::Select if errors[0] == 0.0 || self.edges_agree => {
                return errors[if values[0] != 0.0 { 1 } else { 2 }];
            }
            Stem::Fabs => return errors[0],
            Stem::Fmin | Stem::Fmax if !values[0].is_finite() => return errors[1],
            Stem::Fmin | Stem::Fmax if !values[1].is_finite() => return errors[0],
            Stem::Fmin | Stem::Fmax => return errors[0].max(errors[1]),
            Stem::Narrow => return errors[0] + Scalar::Single.roundoff() * result.abs(),
            _ if jumps && self.edges_agree && !function.is_call() => return 0.0,
            _ => {}
        }
        let mut error = if function.is_call() {
            CALL_ERROR * self.rounding_of(result)
        } else {
            0.0
        };
        for at in
            (0..function.arity()).filter(|&at| errors[at] != 0.0 && !(jumps && self.edges_agree))
        {
            let moved = |by: f64| {
                let mut nearby = values;
                nearby[at] += by;
                (evaluate(function, nearby, self.floats.domains) - result).abs()
            };
            let (below, above) = (moved(-2.0 * errors[at]), moved(2.0 * errors[at]));
            let is_root = function.is_root() && values[1] >= 0.0;
            let is_lost = below.is_nan() && !is_root
                || above.is_nan()
                || errors[at] > 0.1 * values[at].abs().max(1.0);
            error += if is_lost {
                f64::INFINITY
            } else {
                below.max(above)
            };
        }
        error
    }
}

#[inline(always)]
fn exact<const LANES: usize>(value: [f64; LANES]) -> Estimate<LANES> {
    Estimate {
        value,
        error: [0.0; LANES],
        terms: [0.0; LANES],
        is_unit: 0,
    }
}

impl<I: Inputs, const LANES: usize> Numbers for Bounded<'_, I, LANES> {
    type Value = Estimate<LANES>;
    const UNSET: Self::Value = Estimate {
        value: [f64::NAN; LANES],
        error: [f64::NAN; LANES],
        terms: [0.0; LANES],
        is_unit: 0,
    };

    fn literal(&mut self, value: f64) -> Self::Value {
        Estimate {
            is_unit: mask(value.abs() == 1.0),
            ..exact([value; LANES])
        }
    }

    fn input(&mut self, argument: Argument, offset: i64) -> Self::Value {
        exact(self.floats.input(argument, offset))
    }

    #[inline(always)]
    fn add(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
        let mut sum = exact(a.value);
        for lane in 0..LANES {
            let (x, y) = (a.value[lane].abs(), b.value[lane].abs());
            let earlier = a.terms[lane] + b.terms[lane];
            let has_two_terms = mask(x + a.terms[lane] != 0.0) & mask(y + b.terms[lane] != 0.0);
            sum.value[lane] += b.value[lane];
            let charged = choose(has_two_terms, sum.value[lane].abs() + earlier, 0.0);
            sum.error[lane] = a.error[lane] + b.error[lane] + self.roundoff * charged;
            sum.terms[lane] = choose(has_two_terms, x + y, earlier);
        }
        sum
    }

    #[inline(always)]
    fn neg(&mut self, a: Self::Value) -> Self::Value {
        Estimate {
            value: self.floats.neg(a.value),
            ..a
        }
    }

    #[inline(always)]
    fn mul(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
        let mut product = exact(a.value);
        for lane in 0..LANES {
            let x = a.value[lane].abs() + a.error[lane];
            let y = b.value[lane].abs() + b.error[lane];
            let is_exact = a.is_unit | b.is_unit | mask(x == 0.0) | mask(y == 0.0);
            product.value[lane] *= b.value[lane];
            let rounding = choose(is_exact, 0.0, self.rounding_of(product.value[lane]));
            product.error[lane] = x * b.error[lane] + y * a.error[lane] + rounding;
        }
        product
    }

    fn div(&mut self, a: Self::Value, b: Self::Value) -> Self::Value {
        let mut quotient = exact(self.floats.div(a.value, b.value));
        for lane in 0..LANES {
            let (size, divisor) = (quotient.value[lane].abs(), b.value[lane].abs());
            // Another order of operations may make several times the error, and could then reach the pole.
            let is_near_pole = 1e3 * b.error[lane] > divisor;
            let carried = (a.error[lane] + size * b.error[lane]) / divisor;
            quotient.error[lane] = if is_near_pole {
                f64::INFINITY
            } else {
                carried + self.rounding_of(size)
            };
        }
        quotient
    }

    fn apply(&mut self, function: Function, arguments: &[Self::Value]) -> Self::Value {
        let mut result = exact([0.0; LANES]);
        for lane in 0..LANES {
            let values = [0, 1, 2].map(|at| {
                arguments
                    .get(at)
                    .map_or(0.0, |argument| argument.value[lane])
            });
            let errors = [0, 1, 2].map(|at| {
                arguments
                    .get(at)
                    .map_or(0.0, |argument| argument.error[lane])
            });
            result.value[lane] = evaluate(function, values, self.floats.domains);
            result.error[lane] = self.call_error(function, values, errors, result.value[lane]);
        }
        result
    }

    /// Each operation has been charged for its kernel's precision already.
    #[inline(always)]
    fn round(&mut self, value: Self::Value, to: Scalar) -> Self::Value {
        if to == Scalar::Double {
            value
        } else {
            Estimate {
                value: self.floats.round(value.value, to),
                ..value
            }
        }
    }
}
