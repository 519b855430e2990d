//! Exact arithmetic modulo a random prime of 62 bits, with random functions for all that is not arithmetic.

use super::number::{Numbers, dyadic, input_word, mix};
use super::program::{Argument, Function};
use rand::{Rng, SeedableRng};
use rustc_hash::{FxHashMap, FxHashSet};

const LEAST_EXPONENT: i32 = -1074;

/// Values are in Montgomery form: `x` is held as `x * 2^64` modulo the prime.
#[derive(Clone)]
pub struct Field {
    pub prime: u64,
    /// The inverse of the prime modulo 2^64.
    inverse: u64,
    /// 2^128 modulo the prime.
    square: u64,
    key: u64,
    powers_of_two: Vec<u64>,
    /// Whether division is the field's own. Otherwise the reciprocal is one more random function,
    /// except at the powers of two.
    pub inverts: bool,
    reciprocals: FxHashMap<u64, u64>,
    pub seen: Seen,
}

/// The operations that could make a NaN or an infinity, by their arguments.
#[derive(Clone, Default)]
pub struct Seen {
    pub divisors: FxHashSet<u64>,
    pub calls: FxHashMap<u64, Function>,
}

impl Field {
    pub fn new(seed: u64) -> Field {
        let mut random = rand_chacha::ChaCha12Rng::seed_from_u64(seed);
        let key = random.next_u64();
        let mut field = loop {
            let prime = random.next_u64() >> 2 | 1 << 61 | 1;
            let inverse = (0..6).fold(prime, |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(prime.wrapping_mul(x))));
            let square = ((u128::MAX % u128::from(prime) + 1) % u128::from(prime)) as u64;
            let (powers_of_two, reciprocals, seen) = Default::default();
            let field = Field { prime, inverse, square, key, powers_of_two, inverts: false, reciprocals, seen };
            if field.modulus_is_prime() {
                break field;
            }
        };
        let (two, half) = (field.integer(2), field.integer(field.prime / 2 + 1));
        let least = field.power(half, LEAST_EXPONENT.unsigned_abs().into());
        field.powers_of_two = std::iter::successors(Some(least), |&x| Some(field.mul(x, two))).take(2149).collect();
        for (&power, &reciprocal) in field.powers_of_two.iter().zip(field.powers_of_two.iter().rev()) {
            field.reciprocals.extend([(power, reciprocal), (field.prime - power, field.prime - reciprocal)]);
        }
        field
    }

    /// Miller and Rabin's test. These bases decide every number below 2^64.
    fn modulus_is_prime(&self) -> bool {
        let (one, twos) = (self.integer(1), (self.prime - 1).trailing_zeros());
        [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].into_iter().all(|base| {
            let start = self.power(self.integer(base), (self.prime - 1) >> twos);
            let mut squares = std::iter::successors(Some(start), |&x| Some(self.mul(x, x))).take(twos as usize);
            start == one || squares.any(|x| x == self.neg(one))
        })
    }

    fn integer(&self, value: u64) -> u64 {
        self.mul(value, self.square)
    }

    fn power(&self, base: u64, exponent: u64) -> u64 {
        (0..64).rev().fold(self.integer(1), |result, bit| {
            let squared = self.mul(result, result);
            if exponent >> bit & 1 == 1 { self.mul(squared, base) } else { squared }
        })
    }

    /// The usual residue of a value.
    pub fn residue(&self, value: u64) -> u64 {
        self.mul(value, 1)
    }

    pub fn invert(&self, value: u64) -> u64 {
        self.power(value, self.prime - 2)
    }

    pub fn is_power_of_two(&self, value: u64) -> bool {
        self.reciprocals.contains_key(&value)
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
}

impl Numbers for Field {
    type Value = u64;
    const UNSET: u64 = u64::MAX;

    #[inline(always)]
    fn is_unset(value: u64) -> bool {
        value == Self::UNSET
    }

    fn literal(&self, value: f64) -> u64 {
        let (whole, exponent) = dyadic(value);
        let size =
            self.mul(self.integer(whole.unsigned_abs()), self.powers_of_two[(exponent - LEAST_EXPONENT) as usize]);
        if whole < 0 { self.neg(size) } else { size }
    }

    fn input(&self, argument: Argument, offset: i64) -> u64 {
        self.uniform(input_word(self.key, argument, offset))
    }

    #[inline(always)]
    fn add(&self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.prime))
    }

    #[inline(always)]
    fn neg(&self, a: u64) -> u64 {
        if a == 0 { 0 } else { self.prime - a }
    }

    #[inline(always)]
    fn mul(&self, a: u64, b: u64) -> u64 {
        let product = u128::from(a) * u128::from(b);
        let multiple = u128::from((product as u64).wrapping_mul(self.inverse)) * u128::from(self.prime);
        let difference = ((product >> 64) as u64).wrapping_sub((multiple >> 64) as u64);
        difference.min(difference.wrapping_add(self.prime))
    }

    fn div(&mut self, a: u64, b: u64) -> u64 {
        self.seen.divisors.insert(b);
        let reciprocal = match self.reciprocals.get(&b) {
            Some(&known) => known,
            None if self.inverts && b != 0 => self.invert(b),
            None => self.random([u64::MAX, b]),
        };
        self.mul(a, reciprocal)
    }

    fn apply(&mut self, function: Function, arguments: &[u64]) -> u64 {
        let result = self.random(std::iter::once(function.id()).chain(arguments.iter().copied()));
        self.seen.calls.insert(result, function);
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn literals_are_exact_binary_fractions() {
        let mut field = Field::new(1);
        assert_eq!(field.add(field.literal(0.75), field.literal(-0.5)), field.literal(0.25));
        assert_ne!(field.add(field.literal(0.1), field.literal(0.2)), field.literal(0.1 + 0.2));
        assert_ne!(field.literal(1.0), field.literal(2f64.powi(-61)));
        assert_eq!(field.mul(field.literal(5e-324), field.literal(2f64.powi(1023))), field.literal(2f64.powi(-51)));
        assert_eq!(field.div(field.literal(3.0), field.literal(-4.0)), field.literal(-0.75));
    }

    #[test]
    fn the_modulus_is_a_prime_drawn_from_the_seed() {
        let fields: Vec<_> = (0..8).map(Field::new).collect();
        assert_eq!(fields.iter().map(|field| field.prime).collect::<FxHashSet<_>>().len(), 8);
        for field in fields {
            let x = field.random([7]);
            assert_eq!(field.residue(field.mul(x, field.invert(x))), 1);
        }
    }
}
