//! Integers that depend on data are held as reals. In a kernel of floats, that is exact only for short ones.

use super::Parser;
use super::value::{Type, Value};
use crate::c::scalar::Scalar;

const EXACT_BITS: u32 = f32::MANTISSA_DIGITS;

impl Value {
    fn constant_size(&self) -> Option<u64> {
        match self {
            Value::Integer { value, .. } => value.as_constant().map(i64::unsigned_abs),
            _ => None,
        }
    }

    /// Whether a float holds the product of any two such.
    pub(super) fn is_small_integer(&self) -> bool {
        let is_small = |size: u64| size <= 1 << (EXACT_BITS / 2);
        self.ty() == Type::Bool || self.constant_size().is_some_and(is_small)
    }

    pub(super) fn is_large_integer(&self) -> bool {
        self.constant_size()
            .is_some_and(|size| size > 1 << EXACT_BITS)
    }
}

impl Parser<'_> {
    /// An optimized helper repeats the input's integers, so only the input's own count.
    pub(super) fn note_fit_in_single(&mut self, fits: bool) {
        if !fits && self.program.scalar == Scalar::Single && !self.frame.may_fuse {
            let line = self.line();
            self.program.long_integer.get_or_insert(line);
        }
    }
}
