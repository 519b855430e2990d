//! Double-double arithmetic, about 106 bits, for the constants that are derived from the input's.

use crate::c::number::Numbers;
use crate::c::program::{Argument, Function};

/// A value is `[high, low]`. Only polynomials in constants have one: all else is NaN.
pub struct Precise;

fn two_sum(a: f64, b: f64) -> [f64; 2] {
    let sum = a + b;
    let part = sum - a;
    [sum, (a - (sum - part)) + (b - part)]
}

/// Dekker's split into two halves of 26 bits.
fn halves(a: f64) -> [f64; 2] {
    let scaled = a * 134_217_729.0;
    let high = scaled - (scaled - a);
    [high, a - high]
}

impl Numbers for Precise {
    type Value = [f64; 2];
    const UNSET: [f64; 2] = [f64::NAN; 2];

    fn is_unset(value: [f64; 2]) -> bool {
        value[0].is_nan()
    }

    fn literal(&self, value: f64) -> [f64; 2] {
        [value, 0.0]
    }

    fn input(&self, _: Argument, _: i64) -> [f64; 2] {
        Self::UNSET
    }

    #[inline]
    fn add(&self, a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
        let [high, low] = two_sum(a[0], b[0]);
        two_sum(high, low + (a[1] + b[1]))
    }

    fn neg(&self, a: [f64; 2]) -> [f64; 2] {
        a.map(|part| -part)
    }

    #[inline]
    fn mul(&self, a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
        let (high, [a1, a2], [b1, b2]) = (a[0] * b[0], halves(a[0]), halves(b[0]));
        let error = (((a1 * b1 - high) + a1 * b2) + a2 * b1) + a2 * b2;
        two_sum(high, error + (a[0] * b[1] + a[1] * b[0]))
    }

    fn div(&mut self, _: [f64; 2], _: [f64; 2]) -> [f64; 2] {
        Self::UNSET
    }

    fn apply(&mut self, _: Function, _: &[[f64; 2]]) -> [f64; 2] {
        Self::UNSET
    }
}
