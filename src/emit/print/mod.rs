//! The one place where the loop IR becomes C.

mod expressions;
mod interface;
pub mod printer;
mod statements;
