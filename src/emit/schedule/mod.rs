//! Where and when each node of a kernel is computed: its tasks, their order, and the buffers between them.
//!
//! `parts` drives it: `lower` gives arrays to what is kept, `tasks` orders the work, and `layout` sizes the buffers.

mod calls;
mod chains;
mod dots;
pub mod inline;
pub mod layout;
mod lower;
pub mod lowered;
pub mod parts;
mod selections;
pub mod shape;
mod strips;
pub mod tasks;
