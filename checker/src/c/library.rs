//! The names to which the reader gives their meaning in the C library.

use super::function::{ComplexStem, Function};
use super::problem::{Result, hazard};
use super::scalar::Scalar;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Stands for every name, where tokens are pasted together.
pub const ANY: &str = "##";

pub fn is_value(name: &str) -> bool {
    Function::named(name).is_some_and(Function::is_call)
        || matches!(
            name,
            "true" | "false" | "M_PI" | "I" | "_Complex_I" | "NAN" | "memset" | "memcpy"
        )
        || complex_function(name).is_some()
}

pub fn is_type(name: &str) -> bool {
    name == "bool" || name.ends_with("_t")
}

/// The names to which a file may give a meaning of its own, with the line where it does.
#[derive(Clone, Default)]
pub struct Redefined(pub Arc<FxHashMap<String, u32>>);

impl Redefined {
    pub fn line_of(&self, name: &str) -> Option<u32> {
        self.0.get(name).or(self.0.get(ANY)).copied()
    }

    /// A name means what it usually does only if the file has left it alone.
    pub fn require_library(&self, name: &str) -> Result<()> {
        match self.line_of(name) {
            Some(line) => hazard(format!("line {line} may give `{name}` another meaning")),
            None => Ok(()),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum ComplexFunction {
    Creal,
    Cimag,
    Conj,
    Cabs,
    Carg,
    Cmplx,
    /// It joins two reals of one type, and keeps their zeros as they are.
    Builtin,
    Of(ComplexStem),
}

#[derive(Clone, Copy)]
pub struct ComplexCall<'a> {
    pub function: ComplexFunction,
    /// Its name in double precision.
    pub stem: &'a str,
    pub scalar: Scalar,
}

pub fn complex_function(name: &str) -> Option<ComplexCall<'_>> {
    use ComplexFunction::*;
    // The prelude has its own `CMPLX`, for both C and C++.
    let (stem, scalar) = match name {
        "CMPLX" | "CORTADO_CMPLX" => ("CMPLX", Scalar::Double),
        "CMPLXF" | "CORTADO_CMPLXF" => ("CMPLX", Scalar::Single),
        _ if name.starts_with('c') && name.ends_with('f') => {
            (&name[..name.len() - 1], Scalar::Single)
        }
        _ => (name, Scalar::Double),
    };
    let function = match stem {
        "creal" => Creal,
        "cimag" => Cimag,
        "conj" => Conj,
        "cabs" => Cabs,
        "carg" => Carg,
        "CMPLX" => Cmplx,
        "__builtin_complex" => Builtin,
        _ if !stem.starts_with('c') || stem.ends_with('f') => return None,
        _ => Of(Function::named(&format!("re.{stem}"))?.complex_stem()?),
    };
    Some(ComplexCall {
        function,
        stem,
        scalar,
    })
}
