//! The kinds of number that the tests run programs in.
//!
//! | Kind | Question |
//! |---|---|
//! | [`float`], with [`complex`] | What does the processor compute? |
//! | [`bounded`] | How far can rounding have moved that? |
//! | [`sizes`] | How large are the terms that make a result? |

pub mod bounded;
mod complex;
pub mod float;
pub mod sizes;

/// A random word as a number in `0..1`.
pub fn unit(word: u64) -> f64 {
    (word >> 11) as f64 / (1u64 << 53) as f64
}
