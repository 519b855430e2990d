//! Double-double arithmetic, about 106 bits, for the constants that are derived from the input's.

use super::Numbers;
use crate::c::function::Function;
use crate::c::program::Argument;

/// Only polynomials in constants have a value: all else is NaN.
pub struct Precise;

/// The sum of `high` and `low`.
#[derive(Clone, Copy)]
pub struct Wide {
    pub high: f64,
    low: f64,
    /// The value with the sign of every term made positive.
    pub(crate) size: f64,
}

fn two_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part = sum - a;
    (sum, (a - (sum - part)) + (b - part))
}

/// Dekker's split into two halves of 26 bits.
fn halves(a: f64) -> (f64, f64) {
    let scaled = a * 134_217_729.0;
    let high = scaled - (scaled - a);
    (high, a - high)
}

impl Wide {
    pub(crate) fn distance(self, other: Wide) -> f64 {
        let opposite = Precise.neg(other);
        Precise.add(self, opposite).high.abs()
    }
}

impl Numbers for Precise {
    type Value = Wide;
    const UNSET: Wide = Wide {
        high: f64::NAN,
        low: f64::NAN,
        size: f64::NAN,
    };

    fn literal(&mut self, value: f64) -> Wide {
        Wide {
            high: value,
            low: 0.0,
            size: value.abs(),
        }
    }

    fn input(&mut self, _: Argument, _: i64) -> Wide {
        Self::UNSET
    }

    #[inline]
    fn add(&mut self, a: Wide, b: Wide) -> Wide {
        let (sum, error) = two_sum(a.high, b.high);
        let (high, low) = two_sum(sum, error + (a.low + b.low));
        Wide {
            high,
            low,
            size: a.size + b.size,
        }
    }

    #[inline]
    fn neg(&mut self, a: Wide) -> Wide {
        Wide {
            high: -a.high,
            low: -a.low,
            size: a.size,
        }
    }

    #[inline]
    fn mul(&mut self, a: Wide, b: Wide) -> Wide {
        let product = a.high * b.high;
        let ((a1, a2), (b1, b2)) = (halves(a.high), halves(b.high));
        let error = (((a1 * b1 - product) + a1 * b2) + a2 * b1) + a2 * b2;
        let (high, low) = two_sum(product, error + (a.high * b.low + a.low * b.high));
        Wide {
            high,
            low,
            size: a.size * b.size,
        }
    }

    fn div(&mut self, _: Wide, _: Wide) -> Wide {
        Self::UNSET
    }

    fn apply(&mut self, _: Function, _: &[Wide]) -> Wide {
        Self::UNSET
    }
}
