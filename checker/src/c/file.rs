//! A file of C, with its kernels.

use super::problem::Problem;
use super::unit::Unit;
use super::{kernels, redefinitions};

pub use super::unit::{Item, Shape};

pub struct File {
    unit: Unit,
    /// The items that are kernels.
    pub kernels: Vec<usize>,
}

impl File {
    pub fn new(bytes: &[u8]) -> Result<File, Problem> {
        let mut unit = Unit::new(bytes)?;
        unit.redefined = redefinitions::of(&unit);
        let kernels = kernels::all(&unit);
        Ok(File { unit, kernels })
    }

    pub fn is_kernel(&self, item: usize) -> bool {
        self.kernels.binary_search(&item).is_ok()
    }

    /// Counts as kernels only those that a certificate of format 1 does.
    pub fn keep_void_kernels(&mut self) {
        self.kernels = kernels::void_only(self);
    }
}

impl std::ops::Deref for File {
    type Target = Unit;

    fn deref(&self) -> &Unit {
        &self.unit
    }
}
