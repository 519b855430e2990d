//! Why a kernel is copied through.

use super::words::kibibytes;
use crate::settings::tuning::emit::STACK_BYTES;
use crate::settings::tuning::{TENSOR_BYTES, TENSOR_TERMS};
use checker::c::Problem;
use checker::verdict::{Doubt, Refusal};
use judge::Words;
use serde::{Deserialize, Serialize};
use thiserror::Error;

const BUG: &str = "this is a bug in cortado, please report it";

#[derive(Clone, Debug, Error)]
pub enum Unchanged {
    #[error("mode `none` keeps the input")]
    ModeNone,
    /// A strategy of the caller's gave this reason.
    #[error("{0}")]
    Declined(String),
    #[error("line {line}: it writes to no argument")]
    NoOutput { line: u32 },
    #[error("{0}")]
    Unread(Problem),
    #[error("line {line}: {obstacle}")]
    NoGraph { line: u32, obstacle: Obstacle },
    #[error("the macro `{0}` would change the meaning of the vector code")]
    MacroClash(String),
    #[error("the file uses `{0}`, and names that start so are reserved for what cortado adds")]
    ReservedName(String),
    #[error("pre-evaluation would need {} of tables, past the limit of {}", kibibytes(*bytes), kibibytes(TENSOR_BYTES))]
    TooManyTables { bytes: u64 },
    #[error(
        "pre-evaluation would expand a monomial to {terms} terms, past the limit of {TENSOR_TERMS}"
    )]
    TooManyTerms { terms: u64 },
    #[error("a pre-evaluated table leaves the range of its type")]
    TableOutOfRange,
    #[error("its temporaries do not fit in {} KiB of stack", STACK_BYTES >> 10)]
    Stack,
    #[error("an expression that must stay under its condition is too long to write out")]
    LongGuardedExpression,
    #[error("undecided: {}", .0.words())]
    Undecided(Doubt),
    #[error("undecided: in the optimized code, {}", .0.cause)]
    OutputTooLarge(Problem),
    #[error("no plan kept the input's accuracy: {}", .0.words())]
    Inaccurate(Refusal),
    #[error("{BUG}: the checker refused the optimized kernel: {}", .0.words())]
    Refused(Refusal),
    #[error("{BUG}: the checker cannot read the optimized file: {0}")]
    BadOutput(Problem),
    #[error("{BUG}: {0}")]
    FalseClaim(super::claims::FalseClaim),
    #[error("{BUG}: the optimizer crashed")]
    Crashed,
}

/// Why a kernel that the checker can read has no graph.
#[derive(Clone, Debug, Error)]
pub enum Obstacle {
    #[error("it is already vectorized")]
    Vectorized,
    #[error("no table bounds one of its run-time integers")]
    UnboundedSelector,
    #[error("a loop carries values between iterations, and is too long to unroll")]
    LongRecurrence,
    #[error("a value is carried out of a loop")]
    CarriedOut,
    #[error("an integer that depends on data may have more digits than a float holds")]
    LongInteger,
    #[error("it has too many different loops")]
    TooManyLoops,
    #[error("its expressions are too large to optimize")]
    TooLarge,
    #[error("a temporary array is read with a run-time subscript")]
    RuntimeSubscript,
    #[error("`{0}` is read before it is set")]
    Unset(String),
    #[error("it does more to its output than add to it")]
    Overwrites,
    #[error("this call gives it one array as its output and as another argument")]
    CalledInPlace,
}

/// What a program may tell apart. It is the key `cause` of the audit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Cause {
    ModeNone,
    NoOutput,
    Unsupported,
    Limit,
    Undecided,
    Bug,
}

impl Unchanged {
    pub fn cause(&self) -> Cause {
        use Unchanged::*;
        match self {
            ModeNone => Cause::ModeNone,
            NoOutput { .. } => Cause::NoOutput,
            Declined(_) | Unread(_) | NoGraph { .. } | MacroClash(_) | ReservedName(_) => {
                Cause::Unsupported
            }
            TooManyTables { .. }
            | TooManyTerms { .. }
            | TableOutOfRange
            | Stack
            | LongGuardedExpression => Cause::Limit,
            Undecided(_) | OutputTooLarge(_) | Inaccurate(_) => Cause::Undecided,
            Refused(_) | BadOutput(_) | FalseClaim(_) | Crashed => Cause::Bug,
        }
    }

    /// What was wrong with a plan that gave way to a more careful one.
    pub fn of_plan(&self) -> String {
        match self {
            Unchanged::Inaccurate(refusal) | Unchanged::Refused(refusal) => refusal.words(),
            _ => self.to_string(),
        }
    }

    /// Whether a more careful plan may succeed where this one failed.
    pub fn calls_for_care(&self) -> bool {
        match self {
            Unchanged::TableOutOfRange | Unchanged::Inaccurate(_) => true,
            Unchanged::Undecided(doubt) => matches!(doubt, Doubt::At(..) | Doubt::EdgeInTwoWays(_)),
            Unchanged::Refused(refusal) => refusal.part() == checker::verdict::Part::Edges,
            _ => false,
        }
    }
}
