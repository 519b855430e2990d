//! Calls, comparisons and selects: all that is not `+ − × /`.

use super::scalar::Scalar;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// An operation of which the proof knows only that equal arguments give equal results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Function(u8);

/// Names and arities. `int+` is `(int)a + (int)b`.
#[rustfmt::skip]
const OPERATORS: [(&str, usize); 19] = [
    ("?:", 3), ("<", 2), ("<=", 2), (">", 2), (">=", 2), ("==", 2), ("!=", 2), ("&&", 2), ("||", 2), ("!", 1),
    ("(int)", 1), ("(float)", 1), ("(single)", 1), ("(double)", 1),
    ("int+", 2), ("int-", 2), ("int*", 2), ("int/", 2), ("int%", 2),
];

/// The double-precision names. Each also has a single-precision twin that ends in `f`.
///
/// A complex function is two, of the parts of its argument. `cpow` has a real exponent. A quotient has more
/// arguments than a function may, so `(a + ib) / (c + id)` is `quotient` of `over(a, c, d)` and `over(b, c, d)`.
#[rustfmt::skip]
const MATH: [(&str, usize); 82] = [
    ("fabs", 1), ("sqrt", 1), ("cbrt", 1), ("exp", 1), ("exp2", 1), ("expm1", 1), ("log", 1), ("log2", 1),
    ("log10", 1), ("log1p", 1), ("sin", 1), ("cos", 1), ("tan", 1), ("asin", 1), ("acos", 1), ("atan", 1),
    ("sinh", 1), ("cosh", 1), ("tanh", 1), ("asinh", 1), ("acosh", 1), ("atanh", 1), ("erf", 1), ("erfc", 1),
    ("tgamma", 1), ("lgamma", 1), ("floor", 1), ("ceil", 1), ("round", 1), ("trunc", 1), ("j0", 1), ("j1", 1),
    ("y0", 1), ("y1", 1), ("pow", 2), ("atan2", 2), ("fmin", 2), ("fmax", 2), ("fmod", 2), ("hypot", 2),
    ("copysign", 2), ("fdim", 2), ("remainder", 2), ("jn", 2), ("yn", 2), ("fma", 3),
    ("re.csqrt", 2), ("im.csqrt", 2), ("re.cexp", 2), ("im.cexp", 2), ("re.clog", 2), ("im.clog", 2),
    ("re.csin", 2), ("im.csin", 2), ("re.ccos", 2), ("im.ccos", 2), ("re.ctan", 2), ("im.ctan", 2),
    ("re.csinh", 2), ("im.csinh", 2), ("re.ccosh", 2), ("im.ccosh", 2), ("re.ctanh", 2), ("im.ctanh", 2),
    ("re.casin", 2), ("im.casin", 2), ("re.cacos", 2), ("im.cacos", 2), ("re.catan", 2), ("im.catan", 2),
    ("re.casinh", 2), ("im.casinh", 2), ("re.cacosh", 2), ("im.cacosh", 2), ("re.catanh", 2), ("im.catanh", 2),
    ("re.cpow", 3), ("im.cpow", 3), ("re.over", 3), ("im.over", 3), ("re.quotient", 2), ("im.quotient", 2),
];

impl Function {
    pub const SELECT: Function = Function(0);
    pub const NOT_EQUAL: Function = Function(6);
    pub const NOT: Function = Function(9);
    pub const TRUNCATE: Function = Function(10);
    /// A double becomes a float in a kernel of doubles. That changes the value.
    pub const NARROW: Function = Function(11);
    /// A double becomes a float in a kernel of floats. That is one more rounding, and over the reals nothing.
    pub const TO_SINGLE: Function = Function(12);
    /// The other way. Only a certificate spells it out, since C converts by itself.
    pub const TO_DOUBLE: Function = Function(13);

    pub fn named(name: &str) -> Option<Function> {
        let exact = OPERATORS
            .iter()
            .chain(&MATH)
            .position(|known| known.0 == name);
        let twin = || {
            let stem = name.strip_suffix('f')?;
            Some(OPERATORS.len() + MATH.len() + MATH.iter().position(|known| known.0 == stem)?)
        };
        exact.or_else(twin).map(|id| Function(id as u8))
    }

    pub fn all() -> impl Iterator<Item = Function> {
        (0..OPERATORS.len() + 2 * MATH.len()).map(|id| Function(id as u8))
    }

    pub fn pow(scalar: Scalar) -> Function {
        let name = if scalar == Scalar::Single {
            "powf"
        } else {
            "pow"
        };
        Function::named(name).expect("both are listed")
    }

    fn entry(self) -> (&'static str, usize) {
        let id = self.0 as usize;
        OPERATORS
            .get(id)
            .copied()
            .unwrap_or_else(|| MATH[(id - OPERATORS.len()) % MATH.len()])
    }

    /// The name, less the `f` of a single-precision function.
    pub fn stem(self) -> &'static str {
        self.entry().0
    }

    pub fn arity(self) -> usize {
        self.entry().1
    }

    pub fn id(self) -> u64 {
        self.0.into()
    }

    pub fn is_call(self) -> bool {
        self.0 as usize >= OPERATORS.len()
    }

    pub fn is_single(self) -> bool {
        self.0 as usize >= OPERATORS.len() + MATH.len()
    }

    pub fn is_comparison(self) -> bool {
        matches!(self.stem(), "<" | "<=" | ">" | ">=" | "==" | "!=")
    }

    pub fn is_integer_arithmetic(self) -> bool {
        self.stem().starts_with("int")
    }

    /// Whether it stops the program when its second argument is zero.
    pub fn traps(self) -> bool {
        matches!(self.stem(), "int/" | "int%")
    }

    /// Whether it changes only the precision in a kernel of floats.
    pub fn is_conversion(self) -> bool {
        self == Function::TO_SINGLE || self == Function::TO_DOUBLE
    }

    /// The complex function of which it is one part.
    pub fn complex_stem(self) -> Option<&'static str> {
        let stem = self.stem();
        stem.strip_prefix("re.").or(stem.strip_prefix("im."))
    }

    fn has_branch_cut(self) -> bool {
        self.complex_stem()
            .is_some_and(|stem| matches!(stem, "csqrt" | "clog" | "cpow") || stem.starts_with("ca"))
    }

    /// Whether it tells −0 from +0.
    pub fn sees_sign_of_zero(self) -> bool {
        matches!(self.stem(), "atan2" | "copysign") || self.has_branch_cut()
    }

    /// Whether its only edge is where its first argument passes zero. A gentle root of what keeps its sign has none.
    pub fn is_root(self) -> bool {
        matches!(self.stem(), "sqrt" | "cbrt" | "pow")
    }

    /// The power that it raises its first argument to. `second` is the second argument, if that is a literal.
    pub fn exponent(self, second: Option<f64>) -> Option<f64> {
        match self.stem() {
            "sqrt" => Some(0.5),
            "cbrt" => Some(1.0 / 3.0),
            "pow" => second,
            _ => None,
        }
    }

    /// Whether this root is no steeper at zero than what it is given, which goes as the `power` of a sum. The root of
    /// a sum of squares is not. That of `fabs(a * b - c * d)` is, and makes 1e-8 of a rounding error.
    pub fn is_gentle_root(self, second: Option<f64>, power: f32) -> bool {
        self.exponent(second)
            .is_some_and(|own| own * f64::from(power) >= 1.0)
    }

    /// Whether a tiny argument can keep its result from zero, as a tiny term does for a sum.
    pub fn can_apply_guard(self) -> bool {
        matches!(self.stem(), "fmax" | "hypot" | "?:")
    }

    /// Whether it levels off, as `atan` does. It makes a jump of any pole in its argument.
    pub fn saturates(self) -> bool {
        matches!(
            self.stem(),
            "exp" | "exp2" | "expm1" | "atan" | "tanh" | "erf" | "erfc" | "fmin" | "fmax"
        ) || matches!(self.complex_stem(), Some("cexp" | "ctan" | "ctanh"))
    }

    /// Whether it gives different numbers for the two infinities.
    pub fn tames_infinity(self) -> bool {
        self.saturates() || self.is_comparison()
    }

    /// Whether its result can be a number although an argument is NaN or infinite.
    pub fn discards(self) -> bool {
        self.is_comparison()
            || matches!(
                self.stem(),
                "?:" | "&&" | "||" | "!" | "fmin" | "fmax" | "fdim" | "copysign"
            )
    }

    /// Whether its result can be infinite where its first argument is zero.
    pub fn has_pole(self, exponent: Option<f64>) -> bool {
        match self.stem() {
            "pow" => exponent.is_some_and(|exponent| exponent < 0.0),
            stem => matches!(stem, "log" | "log2" | "log10"),
        }
    }

    /// The positions of the arguments at which its result jumps, or stops existing, while they are finite.
    /// `exponent` is the second argument, if that is a literal.
    pub fn edge_arguments(self, exponent: Option<f64>) -> Range<usize> {
        let count = match self.stem() {
            "?:" | "jn" | "yn" => 1,
            "pow" if exponent.is_some_and(|exponent| exponent < 0.0 || exponent.fract() == 0.0) => {
                0
            }
            "pow" | "sqrt" | "cbrt" | "acos" | "asin" | "acosh" | "atan2" | "copysign" => {
                self.arity()
            }
            "floor" | "ceil" | "round" | "trunc" | "fmod" | "remainder" => self.arity(),
            "(float)" | "(single)" | "(double)" => 0,
            _ if matches!(self.complex_stem(), Some("over" | "quotient")) => self.arity(),
            _ if self.has_branch_cut() => self.arity(),
            _ if self.is_call() => 0,
            _ => self.arity(),
        };
        0..count
    }
}

/// Where the same bits are needed: at a function that jumps, or at a pole beside which a guard lets the data sit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edge {
    Of(Function),
    Divisor,
}

impl Edge {
    /// A literal below this, added to what goes to a pole, is a guard: it says that the rest can be zero.
    pub const GUARD: f64 = 1e-6;

    pub fn is_guard(literal: f64) -> bool {
        literal != 0.0 && literal.abs() < Edge::GUARD
    }
}

impl std::fmt::Display for Edge {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Edge::Of(function) => function.fmt(f),
            Edge::Divisor => f.write_str("/"),
        }
    }
}

impl std::fmt::Display for Function {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            f,
            "{}{}",
            self.stem(),
            if self.is_single() { "f" } else { "" }
        )
    }
}

impl From<Function> for String {
    fn from(function: Function) -> String {
        function.to_string()
    }
}

impl TryFrom<String> for Function {
    type Error = String;
    fn try_from(name: String) -> Result<Self, String> {
        Function::named(&name).ok_or(format!("unknown function `{name}`"))
    }
}
