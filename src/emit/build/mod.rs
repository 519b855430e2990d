//! A schedule to the loop IR, for one machine: its vectors, and the tiles that fit its registers.
//!
//! Each file adds one job to `Builder`, and calls only those before it in this order: `builder`, `values`, `shuffle`,
//! `contraction`, `dots`, `transpose`, `write_out`, `gather`, `scatter`, `tasks`, `variant`.

mod builder;
mod contraction;
mod dots;
mod gather;
mod scatter;
mod shuffle;
pub mod tables;
mod tasks;
mod transpose;
mod values;
pub mod variant;
mod write_out;
