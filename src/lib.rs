pub mod c;
pub mod certificate;
pub mod check;
pub mod ir;
