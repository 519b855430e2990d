//! Exact arithmetic modulo a random prime of 62 bits.

use super::{dyadic, input_word, mix};
use crate::c::program::Argument;
use rand::{Rng, SeedableRng};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// That of the least double. The table of powers runs as far the other way.
const LEAST_EXPONENT: i32 = -1074;

/// Values are in Montgomery form: `x` is held as `x * 2^64` modulo the prime.
#[derive(Clone, Default)]
pub struct Field {
    pub(crate) prime: u64,
    /// The inverse of the prime modulo 2^64.
    inverse: u64,
    /// 2^128 modulo the prime.
    square: u64,
    key: u64,
    powers_of_two: Arc<[u64]>,
    exponents: Arc<FxHashMap<u64, i32>>,
}

impl Field {
    pub fn new(seed: u64) -> Field {
        let mut random = rand_chacha::ChaCha12Rng::seed_from_u64(seed);
        let key = random.next_u64();
        let mut field = loop {
            let prime = random.next_u64() >> 2 | 1 << 61 | 1;
            let inverse = (0..6).fold(prime, |x: u64, _| {
                x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x)))
            });
            let square = ((u128::MAX % u128::from(prime) + 1) % u128::from(prime)) as u64;
            let field = Field {
                prime,
                inverse,
                square,
                key,
                ..Field::default()
            };
            if field.modulus_is_prime() {
                break field;
            }
        };
        let (two, half) = (field.integer(2), field.integer(field.prime / 2 + 1));
        let least = field.power(half, LEAST_EXPONENT.unsigned_abs().into());
        let powers = std::iter::successors(Some(least), |&power| Some(field.times(power, two)));
        field.powers_of_two = powers
            .take(2 * LEAST_EXPONENT.unsigned_abs() as usize + 1)
            .collect();
        field.exponents = Arc::new(
            field
                .powers_of_two
                .iter()
                .copied()
                .zip(LEAST_EXPONENT..)
                .collect(),
        );
        field
    }

    /// Miller and Rabin's test. These bases decide every number below 2^64.
    fn modulus_is_prime(&self) -> bool {
        let (one, twos) = (self.integer(1), (self.prime - 1).trailing_zeros());
        [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37]
            .into_iter()
            .all(|base| {
                let start = self.power(self.integer(base), (self.prime - 1) >> twos);
                let mut squares = std::iter::successors(Some(start), |&x| Some(self.times(x, x)))
                    .take(twos as usize);
                start == one || squares.any(|x| x == self.negated(one))
            })
    }

    #[inline(always)]
    pub fn plus(&self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.prime))
    }

    #[inline(always)]
    pub fn negated(&self, a: u64) -> u64 {
        if a == 0 { 0 } else { self.prime - a }
    }

    #[inline(always)]
    pub fn times(&self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        let multiple =
            u128::from((product as u64).wrapping_mul(self.inverse)) * u128::from(self.prime);
        let difference = ((product >> 64) as u64).wrapping_sub((multiple >> 64) as u64);
        difference.min(difference.wrapping_add(self.prime))
    }

    /// The binary fraction that `value` stores.
    pub fn exactly(&self, value: f64) -> u64 {
        let (whole, exponent) = dyadic(value);
        let size = self.times(self.integer(whole.unsigned_abs()), self.two_to(exponent));
        if whole < 0 { self.negated(size) } else { size }
    }

    /// The same for `a` and `−a`.
    pub fn unsigned(&self, a: u64) -> u64 {
        a.min(self.negated(a))
    }

    /// A random value that depends only on `words`.
    pub fn random(&self, words: impl IntoIterator<Item = u64>) -> u64 {
        self.uniform(words.into_iter().fold(!self.key, mix))
    }

    fn uniform(&self, mut word: u64) -> u64 {
        while word >> 2 >= self.prime {
            word = mix(self.key, word);
        }
        word >> 2
    }

    fn integer(&self, value: u64) -> u64 {
        self.times(value, self.square)
    }

    pub(crate) fn two_to(&self, exponent: i32) -> u64 {
        self.powers_of_two[(exponent - LEAST_EXPONENT) as usize]
    }

    fn power(&self, base: u64, exponent: u64) -> u64 {
        (0..64).rev().fold(self.integer(1), |result, bit| {
            let squared = self.times(result, result);
            if exponent >> bit & 1 == 1 {
                self.times(squared, base)
            } else {
                squared
            }
        })
    }

    /// The usual residue of a value.
    pub(crate) fn residue(&self, value: u64) -> u64 {
        self.times(value, 1)
    }

    pub(crate) fn invert(&self, value: u64) -> u64 {
        self.power(value, self.prime - 2)
    }

    /// `n` and whether `value` is negative, if it is `±2ⁿ`.
    pub(crate) fn exponent(&self, value: u64) -> Option<(i32, bool)> {
        let of = |size: u64, is_negative| Some((*self.exponents.get(&size)?, is_negative));
        of(value, false).or_else(|| of(self.negated(value), true))
    }

    pub(crate) fn input(&self, argument: Argument, offset: i64) -> u64 {
        self.uniform(input_word(self.key, argument, offset))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_are_exact_binary_fractions() {
        let field = Field::new(1);
        assert_eq!(
            field.plus(field.exactly(0.75), field.exactly(-0.5)),
            field.exactly(0.25)
        );
        assert_ne!(
            field.plus(field.exactly(0.1), field.exactly(0.2)),
            field.exactly(0.1 + 0.2)
        );
        assert_ne!(field.exactly(1.0), field.exactly(2f64.powi(-61)));
        assert_eq!(
            field.times(field.exactly(5e-324), field.exactly(2f64.powi(1023))),
            field.exactly(2f64.powi(-51))
        );
    }

    #[test]
    fn the_modulus_is_a_prime_drawn_from_the_seed() {
        let fields: Vec<_> = (0..8).map(Field::new).collect();
        assert_eq!(
            fields
                .iter()
                .map(|field| field.prime)
                .collect::<rustc_hash::FxHashSet<_>>()
                .len(),
            8
        );
        for field in fields {
            let x = field.random([7]);
            assert_eq!(field.residue(field.times(x, field.invert(x))), 1);
        }
    }
}
