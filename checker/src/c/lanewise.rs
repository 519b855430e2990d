//! The prelude's macros that apply a function to each lane of a vector, and how each must be spelled.
//!
//! The reader accepts only the spellings that are made here, so each means what its definition in the prelude does.
//!
//! | Form | Error against the C library |
//! |---|---|
//! | [`Form::Exact`], [`Form::ByLanes`], [`Form::Square`] | None: the same bits |
//! | [`Form::Library`] | 4 units in the last place, which glibc documents for its vector functions |
//! | [`Form::Power`], [`Form::RootPower`] | A rounding for each factor and each reciprocal: 9 units at most |
//! | [`Form::SharedPower`] | Both of those, with an exponent that is off by at most its own last place |
//!
//! Those of the last three rows are *loose*. A loose result cannot reach an edge. It may reach a guarded divisor
//! through a sum in which no term is negative.

use super::function::{
    Function,
    Stem::{self, *},
};
use super::prelude::{Cpu, vector_name};
use super::scalar::Scalar;

/// The greatest whole power that is multiplied out.
pub const MOST_FACTORS: f64 = 8.0;

/// The vector functions of glibc 2.22, and those that 2.35 added.
const EARLY: [Stem; 5] = [Exp, Log, Sin, Cos, Pow];
#[rustfmt::skip]
const LATE: [Stem; 16] = [
    Exp2, Expm1, Log2, Log10, Log1p, Tan, Atan, Sinh, Cosh, Tanh, Asinh, Atanh, Cbrt,
    Erf, Erfc, Hypot,
];

/// Clang has no `__builtin_` for these.
const NO_BUILTIN: [Stem; 6] = [J0, J1, Jn, Y0, Y1, Yn];

/// The operands that follow a macro's fixed words are in each comment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    /// The function's own.
    Exact(Function),
    Library(Function),
    /// The C library's function, called for each lane.
    ByLanes(Function),
    /// The base of `pow(x, 2)`, which compilers make a product of in the input too.
    Square,
    /// The base, and a whole exponent.
    Power,
    /// The base, and an exponent halfway between two whole numbers.
    RootPower,
    /// The base, a fraction, a whole number, and the exponent that they add up to. Powers with one fraction share a call.
    SharedPower,
}

impl Form {
    pub fn all() -> impl Iterator<Item = Form> {
        let calls = Function::all()
            .flat_map(|own| [Form::Exact(own), Form::Library(own), Form::ByLanes(own)]);
        calls.chain([
            Form::Square,
            Form::Power,
            Form::RootPower,
            Form::SharedPower,
        ])
    }

    pub fn is_loose(self) -> bool {
        !matches!(self, Form::Exact(_) | Form::ByLanes(_) | Form::Square)
    }

    /// The macro and its fixed words, if it exists for these lanes in a helper for `cpu`.
    pub fn spelling(self, scalar: Scalar, lanes: u8, cpu: Cpu) -> Option<Vec<String>> {
        let (element, bytes) = (scalar.name(), usize::from(lanes) * scalar.bytes());
        let ty = vector_name(scalar, lanes);
        // The processor's functions take 16 or 32 bytes. A longer vector is done in pieces, and a shorter one by lanes.
        let piece_bytes = bytes.min(if cpu.runs(Cpu::Avx2) { 32 } else { 16 });
        let piece_lanes = piece_bytes / scalar.bytes();
        let piece = vector_name(scalar, piece_lanes as u8);
        let suffix = if scalar == Scalar::Single { "f" } else { "" };

        let root = || {
            let kind = if scalar == Scalar::Single { "s" } else { "d" };
            let (way, instruction) = match piece_bytes {
                32 => ("CORTADO_X86", format!("__builtin_ia32_sqrtp{kind}256")),
                16 => ("CORTADO_X86", format!("__builtin_ia32_sqrtp{kind}")),
                _ => ("CORTADO_BY_LANES", "0".into()),
            };
            let function = format!("__builtin_sqrt{suffix}");
            [way, &ty, &piece, element, &function, &instruction].map(String::from)
        };
        let library = |function: Function| {
            let stem = function.stem();
            let way = match stem {
                _ if !EARLY.contains(&stem) && !LATE.contains(&stem) => return None,
                _ if piece_bytes < 16 => "CORTADO_BY_LANES",
                _ if EARLY.contains(&stem) => "CORTADO_GLIBC_22",
                _ => "CORTADO_GLIBC_35",
            };
            let (set, operands) = (
                if piece_bytes == 32 { 'd' } else { 'b' },
                "v".repeat(function.arity()),
            );
            let symbol = format!("_ZGV{set}N{piece_lanes}{operands}_{function}");
            let function = format!("__builtin_{function}");
            Some([way, &ty, &piece, element, &function, &symbol].map(String::from))
        };
        let named = |name: &str, words: &[String]| Some([&[name.into()], words].concat());
        let with_operator = |name, operator: &str| named(name, &[operator.into(), ty.clone()]);
        let own = std::slice::from_ref(&ty);

        match self {
            Form::Power => named("CORTADO_POWER", own),
            Form::RootPower => named("CORTADO_ROOT_POWER", &root()),
            _ if lanes == 1 => None,
            Form::Square => named("CORTADO_SQUARE", own),
            Form::SharedPower => named("CORTADO_SHARED_POWER", &library(Function::pow(scalar))?),
            Form::Exact(function) | Form::Library(function) | Form::ByLanes(function)
                if function.is_call() && function.is_single() != (scalar == Scalar::Single) =>
            {
                None
            }
            Form::Library(function) => {
                let words = ["CORTADO_CALL_1", "CORTADO_CALL_2"];
                let fixed = library(function)?;
                named(words[function.arity() - 1], &fixed)
            }
            Form::ByLanes(function) => {
                let name = ["CORTADO_CALL_1", "CORTADO_CALL_2"].get(function.arity() - 1)?;
                let builtin = format!("__builtin_{function}");
                let words = ["CORTADO_BY_LANES", &ty, &ty, element, &builtin, "0"];
                let has_builtin = function.is_call() && function.complex_stem().is_none();
                named(name, &words.map(String::from))
                    .filter(|_| has_builtin && !NO_BUILTIN.contains(&function.stem()))
            }
            Form::Exact(function) => match function.stem() {
                _ if function.is_comparison() => {
                    with_operator("CORTADO_TEST", function.stem_name())
                }
                And => with_operator("CORTADO_JOIN", "&"),
                Or => with_operator("CORTADO_JOIN", "|"),
                Fmax => with_operator("CORTADO_EXTREME", "<"),
                Fmin => with_operator("CORTADO_EXTREME", ">"),
                Select => named("CORTADO_SELECT", own),
                Fabs => named("CORTADO_ABSOLUTE", own),
                Not => named("CORTADO_NOT", own),
                Sqrt => named("CORTADO_CALL_1", &root()),
                _ => None,
            },
        }
    }

    /// The exponent of a power with these literal operands, if they are ones that its macro is right for.
    pub fn exponent(self, literals: &[f64], scalar: Scalar) -> Option<f64> {
        let is_small = |exponent: f64| exponent != 0.0 && exponent.abs() <= MOST_FACTORS;
        match (self, literals) {
            (Form::Square, []) => Some(2.0),
            (Form::Power, &[n]) if is_small(n) && n.fract() == 0.0 => Some(n),
            (Form::RootPower, &[n]) if is_small(n) && n.fract().abs() == 0.5 => Some(n),
            // With one sign, neither factor is zero or infinite unless the power is.
            (Form::SharedPower, &[fraction, whole, n]) => {
                let is_near = ((n - whole) - fraction).abs() <= 2.0 * scalar.roundoff() * n.abs();
                let fits = is_small(whole) && whole.fract() == 0.0 && fraction * whole > 0.0;
                (is_near && fits && fraction.fract() != 0.0 && n.fract() != 0.0).then_some(n)
            }
            _ => None,
        }
    }
}
