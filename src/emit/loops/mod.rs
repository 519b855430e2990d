//! The loop IR, and the passes that transform it.

pub mod cells;
pub mod finish;
pub mod ir;
mod lanes;
mod outline;
mod renumber;
pub mod visit;
