//! C text to a small imperative program, and an interpreter for it over any number type.

pub mod affine;
pub mod contract;
pub mod file;
pub mod function;
mod hints;
mod kernels;
pub mod lanewise;
pub mod lex;
mod library;
mod macros;
pub mod parse;
mod poles;
pub mod prelude;
pub mod program;
pub mod prototypes;
pub mod run;
pub mod scalar;

/// Stated limits on input, all far above real kernels.
pub mod limit {
    pub const FILE_BYTES: usize = 256 << 20;
    pub const TOKENS: usize = 1 << 25;
    pub const ITEMS: usize = 1 << 20;
    pub const NESTING: usize = 1000;
    pub const PARAMETERS: usize = 1000;
    pub const LOOP_EXTENT: i64 = 1 << 20;
    pub const ARRAY_ENTRIES: i64 = 1 << 24;
    pub const STATEMENTS: usize = 1 << 21;
    pub const UNROLLED_TOKENS: usize = 1 << 23;
    pub const STEPS: u64 = 1 << 30;
    pub const MACRO_TOKENS: usize = 1 << 20;
    pub const RUNTIME_INDEX: i64 = 256;
    /// The bytes of local arrays that the second kernel may have beyond those of the first.
    pub const STACK_BYTES: u64 = 256 << 10;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// The text is not C.
    Syntax,
    /// The text is past a stated limit.
    Limit,
    /// The text may be good C, but is outside the subset.
    Unsupported,
    /// Running the code would be undefined behaviour.
    Hazard,
}

/// Why a file or a kernel could not be read or run.
#[derive(Clone, Debug)]
pub struct Problem {
    pub kind: Kind,
    pub line: u32,
    pub cause: String,
}

impl Problem {
    pub fn new(kind: Kind, line: u32, cause: impl Into<String>) -> Self {
        Problem {
            kind,
            line,
            cause: cause.into(),
        }
    }

    /// Whether the whole file is refused, and not only one kernel.
    pub fn is_fatal(&self) -> bool {
        matches!(self.kind, Kind::Syntax | Kind::Limit)
    }
}

impl std::fmt::Display for Problem {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "line {}: {}", self.line, self.cause)
    }
}
