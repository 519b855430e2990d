//! Tokens to a syntax tree. The parser knows which names are types, and nothing else of what a program means.
//!
//! It never fails. Text that it cannot read becomes a stop in the tree: see [`tokens::Mark`].

mod declaration;
mod expression;
pub mod forest;
pub mod loops;
mod parser;
mod statement;
pub mod tokens;
pub mod tree;
