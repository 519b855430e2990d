//! A syntax tree to a program. It resolves names, follows control flow, and inlines calls to the file's own helpers.
//!
//! A loop is built once, with its counter as a symbol. If that fails, it asks to be unrolled on a fresh start.

mod assignment;
mod branch;
mod call;
mod declaration;
mod elements;
mod expression;
mod function;
mod initializer;
mod jump;
mod loops;
pub mod lowering;
mod scopes;
mod statement;
mod unrolled;
