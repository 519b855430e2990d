//! The kinds of number that programs and kernels are evaluated in. Each answers one question.
//!
//! | Kind | Question |
//! |---|---|
//! | [`fields`], made of two [`field`]s | Are two results equal over the reals? |
//! | [`traced`] | Which reads, divisors and calls reach a result, and under which conditions? What is its [`weight`]? |
//! | [`facts`] | How can a value come to zero? Is it an edge? |
//! | [`roundings`], [`edges`] | Does the argument of each edge have the same bits? |
//! | [`precise`] | What is a derived constant, to 106 bits? |

pub(crate) mod edges;
pub(crate) mod exact;
pub mod facts;
pub mod field;
pub mod fields;
pub(crate) mod met;
pub mod precise;
pub(crate) mod roundings;
pub(crate) mod traced;
pub(crate) mod weight;

use crate::c::function::{Function, Stem};
use crate::c::program::{Argument, Compute};
use crate::c::scalar::Scalar;

/// Something that can stop a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Risk<V> {
    Read(Argument, i64),
    OutOfBounds,
    /// An integer division by this.
    Divide(V),
}

/// The provided methods are right for a kind that does not round.
pub trait Numbers {
    type Value: Copy;
    /// Marks memory that has not been written.
    const UNSET: Self::Value;

    fn literal(&mut self, value: f64) -> Self::Value;
    /// What an argument holds at `offset` when the kernel is called.
    fn input(&mut self, argument: Argument, offset: i64) -> Self::Value;
    fn add(&mut self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn neg(&mut self, a: Self::Value) -> Self::Value;
    fn mul(&mut self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn div(&mut self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn apply(&mut self, function: Function, arguments: &[Self::Value]) -> Self::Value;

    /// One exact run finds every read of unset memory, so the other kinds need not look.
    fn is_unset(_: Self::Value) -> bool {
        false
    }

    /// An entry of a table.
    fn entry(&mut self, value: f64) -> Self::Value {
        self.literal(value)
    }

    /// `value`, which is a double, in the type `to`.
    fn round(&mut self, value: Self::Value, _to: Scalar) -> Self::Value {
        value
    }

    /// A product that the compiler may fuse with the sum that takes it.
    fn fusable(&mut self, value: Self::Value) -> Self::Value {
        value
    }

    fn unfusable(&mut self, value: Self::Value) -> Self::Value {
        value
    }

    /// `value`, give or take a few roundings that no other computation repeats.
    fn loosened(&mut self, value: Self::Value) -> Self::Value {
        value
    }

    /// Hears of a risk that is taken if the truth of each condition is as given.
    fn risk(&mut self, _: Risk<Self::Value>, _guards: &[(Self::Value, bool)]) {}

    /// Hears that an iteration of a loop has ended.
    fn end_iteration(&mut self) {}

    /// Ends a run early.
    fn has_seen_enough(&self) -> bool {
        false
    }

    #[inline(always)]
    fn product(&mut self, [a, b]: [Self::Value; 2], statement: &Compute) -> Self::Value {
        let exact = self.mul(a, b);
        let rounded = self.round(exact, statement.scalar);
        if statement.may_fuse {
            self.fusable(rounded)
        } else {
            rounded
        }
    }

    #[inline(always)]
    fn mul_add(
        &mut self,
        sum: Self::Value,
        factors: [Self::Value; 2],
        statement: &Compute,
    ) -> Self::Value {
        let product = self.product(factors, statement);
        let exact = self.add(sum, product);
        self.round(exact, statement.scalar)
    }

    /// `function` with the conversions that C puts around it.
    fn call(
        &mut self,
        function: Function,
        arguments: [Self::Value; 3],
        statement: &Compute,
    ) -> Self::Value {
        let parameters = if function.is_single() {
            Scalar::Single
        } else {
            Scalar::Double
        };
        let arguments = arguments.map(|argument| self.round(argument, parameters));
        let exact = match function {
            Function::TO_SINGLE => arguments[0],
            _ => self.apply(function, &arguments[..function.arity()]),
        };
        let narrows = matches!(function, Function::NARROW | Function::TO_SINGLE);
        let rounded = self.round(exact, if narrows { Scalar::Single } else { parameters });
        // Compilers turn `pow(x, 2)` into a product.
        if statement.may_fuse && function.stem() == Stem::Pow {
            self.fusable(rounded)
        } else {
            rounded
        }
    }
}

/// A constant that depends on run-time integers, with what is known of all its values.
#[derive(Clone, Copy)]
pub(crate) struct Symbol {
    pub number: u32,
    pub is_never_negative: bool,
    pub fits_single: bool,
    /// Of the values that are not zero.
    pub least_size: f64,
}

impl Symbol {
    pub fn new(number: u32, values: impl Iterator<Item = f64> + Clone) -> Symbol {
        let sizes = values.clone().map(f64::abs).filter(|&size| size > 0.0);
        Symbol {
            number,
            is_never_negative: values.clone().all(f64::is_sign_positive),
            fits_single: values.clone().all(|x| Scalar::Single.round(x) == x),
            least_size: sizes.fold(f64::MAX, f64::min),
        }
    }
}

/// Whether a constant is below the size by which a certificate of format 2 knew a guard.
pub(crate) fn is_tiny(constant: f64) -> bool {
    constant != 0.0 && constant.abs() < 1e-6
}

/// Mixes `word` into `state`, with the finalizer of SplitMix64.
pub fn mix(state: u64, word: u64) -> u64 {
    let mut x = (state.rotate_left(23) ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
    for _ in 0..2 {
        x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        x = (x ^ (x >> 31)).wrapping_add(state);
    }
    x
}

/// A random word for each entry of each argument.
pub fn input_word(key: u64, argument: Argument, offset: i64) -> u64 {
    [
        argument.parameter as u64,
        argument.stride as u64,
        offset as u64,
    ]
    .into_iter()
    .fold(key, mix)
}

/// Splits a finite value into an integer and a power of two, exactly. The integer is odd or zero.
pub fn dyadic(value: f64) -> (i64, i32) {
    let biased = (value.to_bits() >> 52 & 0x7ff) as i32;
    let fraction = (value.to_bits() & ((1 << 52) - 1)) as i64;
    let (whole, exponent) = if biased == 0 {
        (fraction, -1074)
    } else {
        (fraction | 1 << 52, biased - 1075)
    };
    if whole == 0 {
        return (0, 0);
    }
    let zeros = whole.trailing_zeros();
    (
        if value < 0.0 {
            -(whole >> zeros)
        } else {
            whole >> zeros
        },
        exponent + zeros as i32,
    )
}
