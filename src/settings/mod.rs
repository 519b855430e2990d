//! What the user chooses, what each processor is like, and the numbers that were tuned.

pub mod machine;
pub mod options;
pub mod tuning;
