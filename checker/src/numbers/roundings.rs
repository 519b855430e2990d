//! Floating point with each rounding as an uninterpreted function.
//!
//! A value is a hash of the operations that made it, so two values with one hash have the same bits for every
//! input. The laws used are those that IEEE 754 makes exact: `+` and `×` commute, signs move freely, and `1 × x`,
//! `x + 0`, `0 × x` and `x / 2` are what they seem, and `x − x` is its own opposite. The laws that can change the sign
//! of a zero are left out where a kernel has a call that sees it.

use super::facts::Facts;
use super::{Numbers, Symbol, dyadic, input_word, is_tiny, mix};
use crate::c::function::{Function, Stem};
use crate::c::program::Argument;
use crate::c::scalar::Scalar;
use crate::certificate::Format;

pub type Hash = [u64; 2];

/// The digests of poles are sums modulo this prime.
const DIGEST_PRIME: u64 = (1 << 61) - 1;

#[derive(Clone, Copy)]
pub struct Bits {
    /// That of the value without `is_negated`. A literal has the bits of its size in the first word.
    hash: Hash,
    is_literal: bool,
    is_negated: bool,
    pub facts: Facts,
    /// It comes from no division or call, and so is as finite as the inputs.
    is_polynomial: bool,
    /// A sum in this polynomial may be fused, so two computations of it can differ.
    has_fusing: bool,
    /// It is zero or a NaN, as `x − x` is, so `is_negated` stays false.
    is_signless: bool,
    pub fits_single: bool,
    pub is_whole: bool,
    is_fusable: bool,
    /// It is within a few roundings of the value that `hash` names, relative to its own size.
    pub is_loose: bool,
    /// It is made of a sum with a tiny constant. That is all that format 2 asks of a pole.
    pub has_tiny_term: bool,
    /// A digest of the bits that went to each pole behind it, and zero if there is none.
    pub poles: u64,
}

const UNKNOWN: Bits = Bits {
    hash: [0; 2],
    is_literal: false,
    is_negated: false,
    facts: Facts::literal(0.0),
    is_polynomial: false,
    has_fusing: false,
    is_signless: false,
    fits_single: false,
    is_whole: false,
    is_fusable: false,
    is_loose: false,
    has_tiny_term: false,
    poles: 0,
};

impl Bits {
    pub fn as_literal(self) -> Option<f64> {
        let size = f64::from_bits(self.hash[0]);
        self.is_literal
            .then_some(if self.is_negated { -size } else { size })
    }

    fn is_tiny(self) -> bool {
        self.facts.constant_size().is_some_and(is_tiny)
    }

    fn as_pole(self) -> u64 {
        let [first, second] = self.signed();
        mix(first, second) % DIGEST_PRIME
    }

    /// The hash without its sign.
    pub fn size(self) -> Hash {
        self.hash
    }

    /// The hash with its sign.
    pub fn signed(self) -> Hash {
        if self.is_negated {
            self.hash.map(|word| !word)
        } else {
            self.hash
        }
    }

    fn negated_if(self, negate: bool) -> Bits {
        Bits {
            is_negated: self.is_negated != negate && !self.is_signless,
            facts: if negate {
                self.facts.negated()
            } else {
                self.facts
            },
            ..self
        }
    }

    fn has_size(self, size: f64) -> bool {
        self.is_literal && self.hash[0] == size.to_bits()
    }
}

/// Tells the operations apart in a hash. Functions come after these.
#[derive(Clone, Copy)]
enum Tag {
    Sum,
    Difference,
    Product,
    Quotient,
    Single,
    Loose,
    Symbol,
    Function,
}

pub struct Roundings {
    keys: [u64; 4],
    /// It differs between programs, since two compilations need not fuse alike.
    salt: u64,
    keeps_signed_zeros: bool,
    /// Whether `0 × x` is zero also where `x` is a product, which may overflow. Format 2 took it to be.
    ignores_overflow: bool,
}

/// The digest of the poles of two values. It does not depend on their order or grouping.
#[inline(always)]
fn together(a: u64, b: u64) -> u64 {
    let sum = a + b;
    sum.min(sum.wrapping_sub(DIGEST_PRIME))
}

#[inline(always)]
fn folded_product(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}

impl Roundings {
    pub fn new(seed: u64, program: usize, keeps_signed_zeros: bool, format: Format) -> Roundings {
        let keys = [0, 1, 2, 3].map(|word| mix(seed, word));
        Roundings {
            keys,
            salt: mix(!seed, program as u64),
            keeps_signed_zeros,
            ignores_overflow: format < Format::Third,
        }
    }

    #[inline(always)]
    fn hash(&self, tag: u64, a: Hash, b: Hash) -> Hash {
        let [k0, k1, k2, k3] = self.keys;
        let first = folded_product(a[0] ^ k0, b[1] ^ k1).wrapping_add(a[1] ^ tag);
        let second = folded_product(a[1] ^ k2, b[0] ^ k3).wrapping_add(b[1].rotate_left(17));
        [
            folded_product(first ^ k1, second ^ k2),
            folded_product(first ^ k3, second.rotate_left(32) ^ k0) ^ second,
        ]
    }

    /// One hash for a function with these arguments.
    pub fn hash_of(&mut self, function: Function, arguments: &[Bits]) -> Hash {
        arguments.iter().fold([0; 2], |hash, &argument| {
            let argument = if function.is_integer_arithmetic() {
                self.truncated(argument)
            } else {
                argument
            };
            self.hash(
                Tag::Function as u64 + function.id(),
                hash,
                argument.signed(),
            )
        })
    }

    pub fn symbol(&self, symbol: Symbol) -> Bits {
        let words = [0, 1].map(|word| mix(!self.keys[word], symbol.number.into()));
        Bits {
            hash: self.hash(Tag::Symbol as u64, words, words),
            facts: Facts::table(symbol.least_size, symbol.is_never_negative),
            is_polynomial: true,
            fits_single: symbol.fits_single,
            ..UNKNOWN
        }
    }

    /// `value` as an operand that must have its very bits. A loose one then equals no other.
    #[inline(always)]
    pub fn strictly(&self, value: Bits) -> Bits {
        if !value.is_loose {
            return value;
        }
        Bits {
            hash: self.hash(Tag::Loose as u64 ^ self.salt, value.hash, [0; 2]),
            is_loose: false,
            ..value
        }
    }

    fn truncated(&mut self, value: Bits) -> Bits {
        if value.is_whole {
            return value;
        }
        let hash = self.hash_of(Function::TRUNCATE, &[value]);
        Bits {
            hash,
            facts: Facts::applied(Function::TRUNCATE, &[value.facts]),
            is_whole: true,
            fits_single: true,
            ..UNKNOWN
        }
    }

    fn constant(&mut self, value: f64) -> Option<Bits> {
        value.is_finite().then(|| self.literal(value))
    }

    /// Whether adding `value` changes nothing.
    #[inline(always)]
    fn is_neutral(&self, value: Bits) -> bool {
        value.has_size(0.0) && (value.is_negated || !self.keeps_signed_zeros)
    }
}

impl Numbers for Roundings {
    type Value = Bits;
    const UNSET: Bits = UNKNOWN;

    fn literal(&mut self, value: f64) -> Bits {
        Bits {
            hash: [value.abs().to_bits(), 0],
            is_literal: true,
            is_negated: if self.keeps_signed_zeros {
                value.is_sign_negative()
            } else {
                value < 0.0
            },
            facts: Facts::literal(value),
            is_polynomial: true,
            fits_single: Scalar::Single.round(value) == value,
            is_whole: f64::from(value as i32) == value && value.to_bits() != (-0.0f64).to_bits(),
            ..UNKNOWN
        }
    }

    fn input(&mut self, argument: Argument, offset: i64) -> Bits {
        let hash = [0, 1].map(|word| input_word(self.keys[word], argument, offset));
        Bits {
            hash,
            facts: Facts::input(argument.parameter),
            is_polynomial: true,
            ..UNKNOWN
        }
    }

    #[inline(always)]
    fn add(&mut self, a: Bits, b: Bits) -> Bits {
        if self.is_neutral(a) {
            return b;
        } else if self.is_neutral(b) {
            return a;
        }
        // Terms of one sign cannot cancel, so their sum is as near as they are.
        let (a, b) = match a.facts.is_never_negative() && b.facts.is_never_negative() {
            true => (a, b),
            false => (self.strictly(a), self.strictly(b)),
        };
        let may_fuse = a.is_fusable || b.is_fusable;
        if let (Some(x), Some(y), false) = (a.as_literal(), b.as_literal(), may_fuse)
            && let Some(sum) = self.constant(x + y)
        {
            return sum;
        }
        let facts = a.facts.plus(b.facts);
        let has_fusing = may_fuse || a.has_fusing || b.has_fusing;
        let are_opposite = a.hash == b.hash && a.is_negated != b.is_negated;
        let cancels = are_opposite && a.is_polynomial && !has_fusing && !self.keeps_signed_zeros;
        let is_signless = cancels || a.is_signless && b.is_signless;
        // The first term gives the sum its sign, so it must have one.
        let rank = |term: Bits| (term.is_signless, term.hash, term.is_negated);
        let (a, b) = if rank(a) <= rank(b) { (a, b) } else { (b, a) };
        let is_negated = a.is_negated && !self.keeps_signed_zeros;
        let (a, b) = (a.negated_if(is_negated), b.negated_if(is_negated));
        let tag = if b.is_negated {
            Tag::Difference
        } else {
            Tag::Sum
        } as u64;
        Bits {
            hash: self.hash(
                if may_fuse { tag ^ self.salt } else { tag },
                a.signed(),
                b.hash,
            ),
            is_negated,
            facts,
            is_polynomial: a.is_polynomial && b.is_polynomial,
            has_fusing,
            is_signless,
            is_loose: a.is_loose || b.is_loose,
            has_tiny_term: a.has_tiny_term || b.has_tiny_term || a.is_tiny() || b.is_tiny(),
            poles: together(a.poles, b.poles),
            ..UNKNOWN
        }
    }

    fn neg(&mut self, a: Bits) -> Bits {
        a.negated_if(self.keeps_signed_zeros || !a.has_size(0.0))
    }

    #[inline(always)]
    fn mul(&mut self, a: Bits, b: Bits) -> Bits {
        let (a, b) = (self.strictly(a), self.strictly(b));
        for (factor, other) in [(a, b), (b, a)] {
            if factor.has_size(1.0) {
                return if factor.is_negated {
                    self.neg(other)
                } else {
                    other
                };
            }
            let is_finite =
                other.is_polynomial && (self.ignores_overflow || other.facts.is_linear());
            if factor.has_size(0.0) && is_finite && !self.keeps_signed_zeros {
                return factor;
            }
        }
        if let (Some(x), Some(y)) = (a.as_literal(), b.as_literal())
            && let Some(product) = self.constant(x * y)
        {
            return product;
        }
        let is_signless = a.is_signless || b.is_signless;
        Bits {
            hash: self.hash(Tag::Product as u64, a.hash.min(b.hash), a.hash.max(b.hash)),
            is_negated: a.is_negated != b.is_negated && !is_signless,
            facts: match (a.hash == b.hash, a.is_negated == b.is_negated) {
                (true, true) => a.facts.squared(),
                (true, false) => a.facts.squared().negated(),
                (false, _) => a.facts.times(b.facts),
            },
            is_polynomial: a.is_polynomial && b.is_polynomial,
            has_fusing: a.has_fusing || b.has_fusing,
            is_signless,
            has_tiny_term: a.has_tiny_term || b.has_tiny_term,
            poles: together(a.poles, b.poles),
            ..UNKNOWN
        }
    }

    fn div(&mut self, a: Bits, b: Bits) -> Bits {
        let (a, b) = (self.strictly(a), self.strictly(b));
        if let Some(divisor) = b.as_literal() {
            if let Some(quotient) = a
                .as_literal()
                .and_then(|dividend| self.constant(dividend / divisor))
            {
                return quotient;
            } else if dyadic(divisor).0.abs() == 1 && (1.0 / divisor).is_normal() {
                let reciprocal = self.literal(1.0 / divisor);
                return self.mul(a, reciprocal);
            }
        }
        Bits {
            hash: self.hash(Tag::Quotient as u64, a.hash, b.hash),
            is_negated: a.is_negated != b.is_negated && !a.is_signless,
            is_signless: a.is_signless,
            has_tiny_term: a.has_tiny_term,
            facts: a.facts.over(b.facts),
            poles: together(a.poles, if b.is_literal { 0 } else { b.as_pole() }),
            ..UNKNOWN
        }
    }

    fn apply(&mut self, function: Function, arguments: &[Bits]) -> Bits {
        match (function.stem(), arguments) {
            (Stem::ToInt, &[value]) => return self.truncated(value),
            (Stem::Narrow | Stem::ToSingle | Stem::ToDouble, &[value]) => return value,
            _ => {}
        }
        let facts: Vec<Facts> = arguments.iter().map(|bits| bits.facts).collect();
        let chooses = matches!(function.stem(), Stem::Fmax | Stem::Hypot | Stem::Select);
        let (fits_single, is_fusable) = match arguments {
            [_, a, b] if function == Function::SELECT => {
                (a.fits_single && b.fits_single, a.is_fusable || b.is_fusable)
            }
            // A compiler drops a call that it sees to be idle, as in `fabs(x * x)`, and then fuses.
            _ if function.is_call() => (false, arguments.iter().any(|bits| bits.is_fusable)),
            _ => (true, false),
        };
        let exponent = arguments.get(1).and_then(|exponent| exponent.as_literal());
        let own_pole = if function.has_pole(exponent) {
            arguments[0].as_pole()
        } else {
            0
        };
        Bits {
            hash: self.hash_of(function, arguments),
            facts: Facts::applied(function, &facts),
            fits_single,
            is_fusable,
            is_whole: match arguments {
                [_, a, b] if function == Function::SELECT => a.is_whole && b.is_whole,
                _ => !function.is_call(),
            },
            poles: arguments
                .iter()
                .map(|bits| bits.poles)
                .fold(own_pole, together),
            has_tiny_term: (arguments.iter())
                .any(|bits| bits.has_tiny_term || chooses && bits.is_tiny()),
            ..UNKNOWN
        }
    }

    /// One operation on floats gives what the same on doubles gives once that is narrowed, as a double has more
    /// than twice the digits.
    #[inline(always)]
    fn round(&mut self, value: Bits, to: Scalar) -> Bits {
        if to == Scalar::Double || value.fits_single {
            return value;
        } else if let Some(narrowed) = value
            .as_literal()
            .and_then(|literal| self.constant(to.round(literal)))
        {
            return narrowed;
        }
        let hash = self.hash(Tag::Single as u64, value.hash, [0; 2]);
        Bits {
            hash,
            is_literal: false,
            fits_single: true,
            is_fusable: false,
            ..value
        }
    }

    #[inline(always)]
    fn fusable(&mut self, value: Bits) -> Bits {
        Bits {
            is_fusable: true,
            ..value
        }
    }

    fn loosened(&mut self, value: Bits) -> Bits {
        Bits {
            is_loose: true,
            ..value
        }
    }

    fn unfusable(&mut self, value: Bits) -> Bits {
        Bits {
            is_fusable: false,
            ..value
        }
    }
}
