//! The types of numbers. Pointers and arrays are described where they are declared.

use super::prelude;
use super::scalar::Scalar;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    Void,
    Bool,
    Integer { bits: u8, unsigned: bool },
    Real { scalar: Scalar, lanes: u8 },
    Complex(Scalar),
}

pub const INT: Type = Type::promoted(false, false);
pub const SIZE: Type = Type::promoted(true, true);
pub const DOUBLE: Type = Type::real(Scalar::Double);
pub const FLOAT: Type = Type::real(Scalar::Single);

impl Type {
    pub const fn real(scalar: Scalar) -> Type {
        Type::Real { scalar, lanes: 1 }
    }

    /// The type of an operation on integers.
    pub const fn promoted(unsigned: bool, long: bool) -> Type {
        let bits = if long { 64 } else { 32 };
        Type::Integer { bits, unsigned }
    }

    /// The types that the standard headers and cortado's prelude name.
    pub fn of_library(name: &str) -> Option<Type> {
        let rest = name.trim_start_matches('u').strip_prefix("int");
        match (name, rest.and_then(|rest| rest.strip_suffix("_t"))) {
            ("bool", _) => Some(Type::Bool),
            ("size_t" | "ssize_t" | "ptrdiff_t", _) => Some(Type::promoted(name == "size_t", true)),
            (_, Some(bits @ ("8" | "16" | "32" | "64"))) => Some(Type::Integer {
                bits: bits.parse().ok()?,
                unsigned: name.starts_with('u'),
            }),
            _ => prelude::vector_type(name).map(|(scalar, lanes)| Type::Real { scalar, lanes }),
        }
    }

    pub fn lanes(self) -> u8 {
        match self {
            Type::Real { lanes, .. } => lanes,
            _ => 1,
        }
    }

    /// The type of one lane.
    pub fn scalar(self) -> Type {
        match self {
            Type::Real { scalar, .. } => Type::real(scalar),
            _ => self,
        }
    }

    /// The reals that one value takes in memory.
    pub fn cells(self) -> u8 {
        match self {
            Type::Complex(_) => 2,
            _ => self.lanes(),
        }
    }

    /// The type of each of those.
    pub fn part(self) -> Type {
        match self {
            Type::Complex(scalar) => Type::real(scalar),
            _ => self.scalar(),
        }
    }

    /// 0 for all but integers.
    pub fn bits(self) -> u8 {
        match self {
            Type::Integer { bits, .. } => bits,
            _ => 0,
        }
    }

    pub fn bytes(self) -> Option<i64> {
        match self {
            Type::Void => None,
            Type::Bool => Some(1),
            Type::Integer { bits, .. } => Some(i64::from(bits / 8)),
            Type::Real { scalar, .. } | Type::Complex(scalar) => {
                Some(scalar.bytes() as i64 * i64::from(self.cells()))
            }
        }
    }

    /// Whether it stays unsigned in arithmetic. A shorter type becomes `int`.
    pub fn is_unsigned(self) -> bool {
        matches!(self, Type::Integer { unsigned: true, .. }) && self.bits() >= 32
    }

    pub fn is_integer(self) -> bool {
        matches!(self, Type::Integer { .. })
    }

    pub fn is_real(self) -> bool {
        matches!(self, Type::Real { .. })
    }

    pub fn is_floating(self) -> bool {
        self.part().is_real()
    }

    pub fn spelling(self) -> String {
        match self {
            Type::Void => "void".into(),
            Type::Bool => "_Bool".into(),
            Type::Integer { bits, unsigned } => {
                let size = ["signed char", "short", "int", "long"][bits.ilog2() as usize - 3];
                match unsigned {
                    true => format!("unsigned {}", size.trim_start_matches("signed ")),
                    false => size.into(),
                }
            }
            Type::Real { scalar, .. } => scalar.name().into(),
            Type::Complex(scalar) => format!("{} _Complex", scalar.name()),
        }
    }
}
