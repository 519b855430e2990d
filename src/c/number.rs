//! The arithmetic that programs and kernels are evaluated in.

use super::program::{Argument, Function};

pub trait Numbers {
    type Value: Copy;
    /// Marks memory that has not been written.
    const UNSET: Self::Value;

    fn is_unset(value: Self::Value) -> bool;
    fn literal(&self, value: f64) -> Self::Value;
    /// What an argument holds at `offset` when the kernel is called.
    fn input(&self, argument: Argument, offset: i64) -> Self::Value;
    fn add(&self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn neg(&self, a: Self::Value) -> Self::Value;
    fn mul(&self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn div(&mut self, a: Self::Value, b: Self::Value) -> Self::Value;
    fn apply(&mut self, function: Function, arguments: &[Self::Value]) -> Self::Value;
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
    [argument.parameter as u64, argument.stride as u64, offset as u64].into_iter().fold(key, mix)
}

/// Splits a finite value into an integer and a power of two, exactly. The integer is odd or zero.
pub fn dyadic(value: f64) -> (i64, i32) {
    let (biased, fraction) = ((value.to_bits() >> 52 & 0x7ff) as i32, (value.to_bits() & ((1 << 52) - 1)) as i64);
    let (whole, exponent) = if biased == 0 { (fraction, -1074) } else { (fraction | 1 << 52, biased - 1075) };
    if whole == 0 {
        return (0, 0);
    }
    let zeros = whole.trailing_zeros();
    (if value < 0.0 { -(whole >> zeros) } else { whole >> zeros }, exponent + zeros as i32)
}

/// The size of a `float` if `single`, and else of a `double`.
pub fn entry_bytes(single: bool) -> usize {
    if single { size_of::<f32>() } else { size_of::<f64>() }
}
