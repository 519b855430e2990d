//! The structure of tables of numbers. Nothing here knows of kernels.

pub mod linear;
pub mod matrix;
pub mod tensor_product;
pub mod tolerance;
