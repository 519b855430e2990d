//! One number that bounds both the degree of a polynomial and the size of its coefficients.
//!
//! A polynomial in inputs, calls and reciprocals has weight at most `w` if its degree is at most `w`, its coefficients
//! are whole multiples of `2⁻ʷ`, and their sizes add up to at most `2ʷ`. Each operation here keeps that true.

use super::dyadic;

/// It saturates, and then bounds nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Weight(u32);

impl Weight {
    pub const ZERO: Weight = Weight(0);
    pub const VARIABLE: Weight = Weight(1);
    /// That of any power of two by which a division is exact.
    pub const POWER_OF_TWO: Weight = Weight(1075);

    pub fn of_literal(value: f64) -> Weight {
        let (whole, lowest) = dyadic(value);
        let highest = lowest + (u64::BITS - whole.unsigned_abs().leading_zeros()) as i32;
        Weight(highest.max(-lowest).unsigned_abs())
    }

    #[inline(always)]
    pub fn plus(self, other: Weight) -> Weight {
        Weight(self.0.max(other.0).saturating_add(1))
    }

    #[inline(always)]
    pub fn times(self, other: Weight) -> Weight {
        Weight(self.0.saturating_add(other.0))
    }

    /// A reciprocal is a variable, or that of a power of two.
    pub fn over(self, divisor: Weight) -> Weight {
        self.times(divisor.clamp(Weight::VARIABLE, Weight::POWER_OF_TWO))
    }

    /// That of a sum of `terms` values of this weight.
    pub fn summed(self, terms: u64) -> Weight {
        self.times(Weight(u64::BITS - terms.leading_zeros()))
    }

    pub fn bound(self) -> f64 {
        if self.0 == u32::MAX {
            f64::INFINITY
        } else {
            self.0.into()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_literal_weighs_its_furthest_bit() {
        let weights = [0.0, 1.0, 0.75, -1024.0, 0.1, 5e-324].map(Weight::of_literal);
        assert_eq!(weights, [0, 1, 2, 11, 55, 1074].map(Weight));
    }

    #[test]
    fn a_weight_that_overflows_bounds_nothing() {
        let squared = (0..40).fold(Weight::VARIABLE, |weight, _| weight.times(weight));
        assert_eq!(squared.plus(Weight::ZERO).bound(), f64::INFINITY);
    }
}
