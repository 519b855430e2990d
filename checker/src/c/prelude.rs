//! The one block of definitions that an optimized file may add, and what its names mean.
//!
//! The vector types are aligned only as their elements are, so no access can assume more. The attributes turn
//! `-ffast-math` off again, and leave the compiler one freedom: to fuse a product with the sum that takes it,
//! unless the product stands in [`ROUNDED`].
//!
//! The tuning is fixed because GCC's tuning for Zen reloads a tile's operands for each multiply-add. `noipa` and the
//! null pointer flag avoid a bug of GCC 12: it can address a table from a null base, take that for a trap, conclude
//! that the helper has no effect, and drop the call.

use super::scalar::Scalar;

/// Every name that an optimized file adds at file scope starts with this, in either case.
pub const PREFIX: &str = "cortado_";

pub const SHUFFLE: &str = "CORTADO_SHUFFLE";
pub const ROUNDED: &str = "CORTADO_ROUNDED";
/// The quotient of two complex numbers, from their four parts.
pub const QUOTIENT: &str = "CORTADO_QUOTIENT";
pub const SINGLE_QUOTIENT: &str = "CORTADO_QUOTIENTF";
/// The first statement of each helper. It does for Clang what the attributes do for GCC.
pub const STRICT: &str = "CORTADO_STRICT";

/// Stored certificates depend on these texts, so a change needs a new one beside them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prelude {
    First,
    Second,
    /// The second, and then more definitions.
    Third,
}

impl Prelude {
    pub const ALL: [Prelude; 3] = [Prelude::First, Prelude::Second, Prelude::Third];
    /// The one that this version writes.
    pub const LATEST: Prelude = Prelude::Third;

    pub fn text(self) -> &'static str {
        match self {
            Prelude::First => include_str!("prelude_1.h"),
            Prelude::Second => include_str!("prelude_2.h"),
            Prelude::Third => concat!(include_str!("prelude_2.h"), include_str!("prelude_3.h")),
        }
    }
}

/// What a processor offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cpu {
    Portable,
    Avx2,
    Avx512,
    Neon,
}

impl Cpu {
    pub const ALL: [Cpu; 4] = [Cpu::Portable, Cpu::Avx2, Cpu::Avx512, Cpu::Neon];

    pub fn name(self) -> &'static str {
        ["portable", "avx2", "avx512", "neon"][self as usize]
    }

    /// Marks a helper that may use this processor's instructions.
    pub fn attribute(self) -> &'static str {
        [
            "CORTADO_PORTABLE",
            "CORTADO_AVX2",
            "CORTADO_AVX512",
            "CORTADO_NEON",
        ][self as usize]
    }

    /// True at run time on each processor that runs this one's code.
    pub fn guard(self) -> Option<&'static str> {
        [
            None,
            Some("CORTADO_HAS_AVX2"),
            Some("CORTADO_HAS_AVX512"),
            Some("CORTADO_HAS_NEON"),
        ][self as usize]
    }

    pub fn runs(self, code: Cpu) -> bool {
        code == self || code == Cpu::Portable || (self, code) == (Cpu::Avx512, Cpu::Avx2)
    }

    /// The first prelude that defines its attribute and its guard.
    pub(super) fn prelude(self) -> Prelude {
        if self == Cpu::Neon {
            Prelude::Second
        } else {
            Prelude::First
        }
    }
}

pub fn is_reserved(name: &str) -> bool {
    name.get(..PREFIX.len())
        .is_some_and(|start| start.eq_ignore_ascii_case(PREFIX))
}

/// Whether the prelude gives `name` a meaning, which a second declaration would change.
pub fn defines(name: &str) -> bool {
    vector_type(name).is_some()
        || name.starts_with("CORTADO_")
        || name.starts_with("cortado_ZGV")
        || name
            .strip_prefix(PREFIX)
            .is_some_and(|rest| LOCALS.contains(&rest))
}

/// What the prelude and its macros declare, after the prefix.
const LOCALS: [&str; 10] = [
    "zero",
    "hidden_zero",
    "i",
    "x",
    "y",
    "xs",
    "ys",
    "base",
    "root",
    "reciprocals",
];

/// The type with these lanes.
pub fn vector_name(scalar: Scalar, lanes: u8) -> String {
    match lanes {
        1 => scalar.name().into(),
        _ => format!("{PREFIX}{}{lanes}", &scalar.name()[..1]),
    }
}

/// The elements of a vector type, and its number of lanes.
pub fn vector_type(name: &str) -> Option<(Scalar, u8)> {
    match name.strip_prefix(PREFIX)? {
        "d2" => Some((Scalar::Double, 2)),
        "d4" => Some((Scalar::Double, 4)),
        "d8" => Some((Scalar::Double, 8)),
        "f2" => Some((Scalar::Single, 2)),
        "f4" => Some((Scalar::Single, 4)),
        "f8" => Some((Scalar::Single, 8)),
        "f16" => Some((Scalar::Single, 16)),
        _ => None,
    }
}
