//! The making of a [`Program`](super::program::Program): C's arithmetic, conversions and memory, as three-address code.
//!
//! It sees values, and no names or syntax. Integers are followed symbolically, so every subscript is affine.

mod arithmetic;
mod arms;
pub mod builder;
mod bytes;
mod calls;
mod complex;
pub mod conversion;
mod emission;
pub mod exactness;
mod finish;
mod integer;
mod memory;
mod outputs;
pub mod state;
pub mod value;
mod writing;
