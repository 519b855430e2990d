//! The binary operators of C.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Operator {
    Or, And, BitOr, BitXor, BitAnd,
    Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual,
    ShiftLeft, ShiftRight, Add, Sub, Mul, Div, Rem,
}

use Operator::*;

/// In the order of the enum, each with its spelling and how tightly it binds.
#[rustfmt::skip]
const TABLE: [(Operator, &str, u8); 18] = [
    (Or, "||", 1), (And, "&&", 2), (BitOr, "|", 3), (BitXor, "^", 4), (BitAnd, "&", 5),
    (Equal, "==", 6), (NotEqual, "!=", 6),
    (Less, "<", 7), (LessOrEqual, "<=", 7), (Greater, ">", 7), (GreaterOrEqual, ">=", 7),
    (ShiftLeft, "<<", 8), (ShiftRight, ">>", 8),
    (Add, "+", 9), (Sub, "-", 9), (Mul, "*", 10), (Div, "/", 10), (Rem, "%", 10),
];

impl Operator {
    pub fn spelled(text: &str) -> Option<Operator> {
        // Most operands are followed by one of these.
        if matches!(text, "," | ";" | ")" | "]") {
            return None;
        }
        let entry = TABLE.iter().rfind(|entry| entry.1 == text)?;
        Some(entry.0)
    }

    pub fn precedence(self) -> u8 {
        TABLE[self as usize].2
    }

    pub fn is_comparison(self) -> bool {
        matches!(self, Equal | NotEqual) || self.precedence() == Less.precedence()
    }

    pub fn is_bitwise(self) -> bool {
        matches!(self, BitOr | BitXor | BitAnd | ShiftLeft | ShiftRight)
    }
}

impl std::fmt::Display for Operator {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(TABLE[*self as usize].1)
    }
}
