//! Calls, comparisons and selects: all that is not `+ − × /`.

use super::scalar::Scalar;
use ComplexStem::*;
use Part::*;
use Stem::*;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// An operation of which the proof knows only that equal arguments give equal results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Function(u8);

/// What a function computes, in either precision. A call has its name in C.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Stem {
    Select, Less, LessOrEqual, Greater, GreaterOrEqual, Equal, NotEqual, And, Or, Not,
    ToInt, Narrow, ToSingle, ToDouble, IntAdd, IntSub, IntMul, IntDiv, IntRem,
    Fabs, Sqrt, Cbrt, Exp, Exp2, Expm1, Log, Log2, Log10, Log1p, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh,
    Asinh, Acosh, Atanh, Erf, Erfc, Tgamma, Lgamma, Floor, Ceil, Round, Trunc, J0, J1, Y0, Y1, Pow, Atan2, Fmin, Fmax,
    Fmod, Hypot, Copysign, Fdim, Remainder, Jn, Yn, Fma,
    /// A complex function is two, of the parts of its argument.
    Complex(ComplexStem, Part),
}

/// `Cpow` has a real exponent. A quotient has more arguments than a function may, so `(a + ib) / (c + id)` is
/// `Quotient` of `Over(a, c, d)` and `Over(b, c, d)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum ComplexStem {
    Csqrt, Cexp, Clog, Csin, Ccos, Ctan, Csinh, Ccosh, Ctanh, Casin, Cacos, Catan, Casinh, Cacosh, Catanh, Cpow, Over,
    Quotient,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Re,
    Im,
}

/// Each with its name in a certificate, and its arity. `int+` is `(int)a + (int)b`.
#[rustfmt::skip]
const OPERATORS: [(Stem, &str, usize); 19] = [
    (Select, "?:", 3), (Less, "<", 2), (LessOrEqual, "<=", 2), (Greater, ">", 2), (GreaterOrEqual, ">=", 2),
    (Equal, "==", 2), (NotEqual, "!=", 2), (And, "&&", 2), (Or, "||", 2), (Not, "!", 1), (ToInt, "(int)", 1),
    (Narrow, "(float)", 1), (ToSingle, "(single)", 1), (ToDouble, "(double)", 1), (IntAdd, "int+", 2),
    (IntSub, "int-", 2), (IntMul, "int*", 2), (IntDiv, "int/", 2), (IntRem, "int%", 2),
];

/// The double-precision names. Each also has a single-precision twin that ends in `f`.
#[rustfmt::skip]
const MATH: [(Stem, &str, usize); 82] = [
    (Fabs, "fabs", 1), (Sqrt, "sqrt", 1), (Cbrt, "cbrt", 1), (Exp, "exp", 1), (Exp2, "exp2", 1), (Expm1, "expm1", 1),
    (Log, "log", 1), (Log2, "log2", 1), (Log10, "log10", 1), (Log1p, "log1p", 1), (Sin, "sin", 1), (Cos, "cos", 1),
    (Tan, "tan", 1), (Asin, "asin", 1), (Acos, "acos", 1), (Atan, "atan", 1), (Sinh, "sinh", 1), (Cosh, "cosh", 1),
    (Tanh, "tanh", 1), (Asinh, "asinh", 1), (Acosh, "acosh", 1), (Atanh, "atanh", 1), (Erf, "erf", 1),
    (Erfc, "erfc", 1), (Tgamma, "tgamma", 1), (Lgamma, "lgamma", 1), (Floor, "floor", 1), (Ceil, "ceil", 1),
    (Round, "round", 1), (Trunc, "trunc", 1), (J0, "j0", 1), (J1, "j1", 1), (Y0, "y0", 1), (Y1, "y1", 1),
    (Pow, "pow", 2), (Atan2, "atan2", 2), (Fmin, "fmin", 2), (Fmax, "fmax", 2), (Fmod, "fmod", 2),
    (Hypot, "hypot", 2), (Copysign, "copysign", 2), (Fdim, "fdim", 2), (Remainder, "remainder", 2), (Jn, "jn", 2),
    (Yn, "yn", 2), (Fma, "fma", 3), (Complex(Csqrt, Re), "re.csqrt", 2), (Complex(Csqrt, Im), "im.csqrt", 2),
    (Complex(Cexp, Re), "re.cexp", 2), (Complex(Cexp, Im), "im.cexp", 2), (Complex(Clog, Re), "re.clog", 2),
    (Complex(Clog, Im), "im.clog", 2), (Complex(Csin, Re), "re.csin", 2), (Complex(Csin, Im), "im.csin", 2),
    (Complex(Ccos, Re), "re.ccos", 2), (Complex(Ccos, Im), "im.ccos", 2), (Complex(Ctan, Re), "re.ctan", 2),
    (Complex(Ctan, Im), "im.ctan", 2), (Complex(Csinh, Re), "re.csinh", 2), (Complex(Csinh, Im), "im.csinh", 2),
    (Complex(Ccosh, Re), "re.ccosh", 2), (Complex(Ccosh, Im), "im.ccosh", 2), (Complex(Ctanh, Re), "re.ctanh", 2),
    (Complex(Ctanh, Im), "im.ctanh", 2), (Complex(Casin, Re), "re.casin", 2), (Complex(Casin, Im), "im.casin", 2),
    (Complex(Cacos, Re), "re.cacos", 2), (Complex(Cacos, Im), "im.cacos", 2), (Complex(Catan, Re), "re.catan", 2),
    (Complex(Catan, Im), "im.catan", 2), (Complex(Casinh, Re), "re.casinh", 2), (Complex(Casinh, Im), "im.casinh", 2),
    (Complex(Cacosh, Re), "re.cacosh", 2), (Complex(Cacosh, Im), "im.cacosh", 2),
    (Complex(Catanh, Re), "re.catanh", 2), (Complex(Catanh, Im), "im.catanh", 2), (Complex(Cpow, Re), "re.cpow", 3),
    (Complex(Cpow, Im), "im.cpow", 3), (Complex(Over, Re), "re.over", 3), (Complex(Over, Im), "im.over", 3),
    (Complex(Quotient, Re), "re.quotient", 2), (Complex(Quotient, Im), "im.quotient", 2),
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
            .position(|known| known.1 == name);
        let twin = || {
            let stem = name.strip_suffix('f')?;
            Some(OPERATORS.len() + MATH.len() + MATH.iter().position(|known| known.1 == stem)?)
        };
        exact.or_else(twin).map(|id| Function(id as u8))
    }

    pub fn all() -> impl Iterator<Item = Function> {
        (0..OPERATORS.len() + 2 * MATH.len()).map(|id| Function(id as u8))
    }

    /// An operator is the same function in both precisions.
    pub fn new(stem: Stem, scalar: Scalar) -> Function {
        let is_single = scalar == Scalar::Single;
        let fits = |own: &Function| !own.is_call() || own.is_single() == is_single;
        Function::all()
            .find(|own| own.stem() == stem && fits(own))
            .expect("every stem is listed")
    }

    pub fn pow(scalar: Scalar) -> Function {
        Function::new(Pow, scalar)
    }

    fn entry(self) -> (Stem, &'static str, usize) {
        let id = self.0 as usize;
        OPERATORS
            .get(id)
            .copied()
            .unwrap_or_else(|| MATH[(id - OPERATORS.len()) % MATH.len()])
    }

    pub fn stem(self) -> Stem {
        self.entry().0
    }

    /// The name, less the `f` of a single-precision function.
    pub fn stem_name(self) -> &'static str {
        self.entry().1
    }

    pub fn arity(self) -> usize {
        self.entry().2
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
        matches!(
            self.stem(),
            Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual
        )
    }

    pub fn is_integer_arithmetic(self) -> bool {
        matches!(self.stem(), IntAdd | IntSub | IntMul | IntDiv | IntRem)
    }

    /// Whether it stops the program when its second argument is zero.
    pub fn traps(self) -> bool {
        matches!(self.stem(), IntDiv | IntRem)
    }

    /// Whether it changes only the precision in a kernel of floats.
    pub fn is_conversion(self) -> bool {
        self == Function::TO_SINGLE || self == Function::TO_DOUBLE
    }

    /// The complex function of which it is one part.
    pub fn complex_stem(self) -> Option<ComplexStem> {
        match self.stem() {
            Complex(stem, _) => Some(stem),
            _ => None,
        }
    }

    fn has_branch_cut(self) -> bool {
        matches!(
            self.complex_stem(),
            Some(Csqrt | Clog | Cpow | Casin | Cacos | Catan | Casinh | Cacosh | Catanh)
        )
    }

    /// Whether it tells −0 from +0.
    pub fn sees_sign_of_zero(self) -> bool {
        matches!(self.stem(), Atan2 | Copysign) || self.has_branch_cut()
    }

    /// Whether its only edge is where its first argument passes zero. A gentle root of what keeps its sign has none.
    pub fn is_root(self) -> bool {
        matches!(self.stem(), Sqrt | Cbrt | Pow)
    }

    /// The power that it raises its first argument to. `second` is the second argument, if that is a literal.
    pub fn exponent(self, second: Option<f64>) -> Option<f64> {
        match self.stem() {
            Sqrt => Some(0.5),
            Cbrt => Some(1.0 / 3.0),
            Pow => second,
            _ => None,
        }
    }

    /// Whether it levels off, as `atan` does. It makes a jump of any pole in its argument.
    pub fn saturates(self) -> bool {
        matches!(
            self.stem(),
            Exp | Exp2 | Expm1 | Atan | Tanh | Erf | Erfc | Fmin | Fmax
        ) || matches!(self.complex_stem(), Some(Cexp | Ctan | Ctanh))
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
                Select | And | Or | Not | Fmin | Fmax | Fdim | Copysign
            )
    }

    /// Whether its result can be infinite where its first argument is zero.
    pub fn has_pole(self, exponent: Option<f64>) -> bool {
        match self.stem() {
            Pow => exponent.is_some_and(|exponent| exponent < 0.0),
            stem => matches!(stem, Log | Log2 | Log10),
        }
    }

    /// The positions of the arguments at which its result jumps, or stops existing, while they are finite.
    /// `exponent` is the second argument, if that is a literal.
    pub fn edge_arguments(self, exponent: Option<f64>) -> Range<usize> {
        let count = match self.stem() {
            Select | Jn | Yn => 1,
            Pow if exponent.is_some_and(|exponent| exponent < 0.0 || exponent.fract() == 0.0) => 0,
            Pow | Sqrt | Cbrt | Acos | Asin | Acosh | Atan2 | Copysign => self.arity(),
            Floor | Ceil | Round | Trunc | Fmod | Remainder => self.arity(),
            Narrow | ToSingle | ToDouble => 0,
            _ if matches!(self.complex_stem(), Some(Over | Quotient)) => self.arity(),
            _ if self.has_branch_cut() => self.arity(),
            _ if self.is_call() => 0,
            _ => self.arity(),
        };
        0..count
    }
}

/// The operation at an edge. `numbers::facts` says which are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edge {
    Of(Function),
    Divisor,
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
            self.stem_name(),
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
