//! C text to a small imperative program, and an interpreter for it over any number type.
//!
//! | Stage | Modules | Makes |
//! |---|---|---|
//! | Tokens | [`lex`], [`unit`](mod@unit), `hints`, `macros` | The items of a file, each as the tokens that the compiler will parse |
//! | Syntax | `syntax` | A tree for each item |
//! | Lowering | `lower`, which calls `construct` | A [`program::Program`]: three-address code over flat arrays |
//! | Running | [`run`] | Its output, in any kind of number |
//!
//! [`file`](mod@file) finds the kernels, and [`parse`] takes one through the first three stages.

pub mod affine;
mod construct;
pub mod contract;
pub mod file;
pub mod function;
mod hints;
mod kernels;
pub mod lanewise;
pub mod lex;
mod library;
pub mod limit;
mod lower;
mod macros;
mod operator;
pub mod parse;
mod poles;
pub mod prelude;
mod problem;
pub mod program;
pub mod prototypes;
mod redefinitions;
pub mod run;
pub mod scalar;
mod syntax;
mod types;
pub mod unit;

pub use problem::{Kind, Problem};
