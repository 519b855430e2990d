//! Why a file or a kernel could not be read or run.

use super::limit;

pub const MAY_WRAP: &str = "an integer may wrap around";

/// The line of a problem that lowering has yet to place.
const UNPLACED: u32 = 0;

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

#[derive(Clone, Debug)]
pub struct Problem {
    pub kind: Kind,
    pub line: u32,
    pub cause: String,
}

pub type Result<T> = std::result::Result<T, Problem>;

impl Problem {
    pub fn new(kind: Kind, line: u32, cause: impl Into<String>) -> Self {
        let cause = cause.into();
        Problem { kind, line, cause }
    }

    /// Whether the whole file is refused, and not only one kernel.
    pub fn is_fatal(&self) -> bool {
        matches!(self.kind, Kind::Syntax | Kind::Limit)
    }

    /// Gives it `line`, unless it has one.
    pub fn placed(mut self, line: u32) -> Problem {
        if self.line == UNPLACED {
            self.line = line;
        }
        self
    }
}

impl std::fmt::Display for Problem {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "line {}: {}", self.line, self.cause)
    }
}

pub fn not_c<T>(cause: impl Into<String>) -> Result<T> {
    Err(Problem::new(Kind::Syntax, UNPLACED, cause))
}

pub fn past_limit<T>(cause: impl Into<String>) -> Result<T> {
    Err(Problem::new(Kind::Limit, UNPLACED, cause))
}

pub fn unsupported<T>(cause: impl Into<String>) -> Result<T> {
    Err(Problem::new(Kind::Unsupported, UNPLACED, cause))
}

pub fn hazard<T>(cause: impl Into<String>) -> Result<T> {
    Err(Problem::new(Kind::Hazard, UNPLACED, cause))
}

pub fn too_deep(line: u32) -> Problem {
    let cause = format!("nested deeper than the limit of {} levels", limit::NESTING);
    Problem::new(Kind::Limit, line, cause)
}
