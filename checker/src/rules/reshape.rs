//! `Σq x(q) = Σa Σb x(n · a + b)`, if `b` takes `n` values and the two together as many as `q`.
//!
//! Sound because the digits of a number name it exactly once. The checker reshapes by itself, and compares.

use super::{Replay, violated};
use crate::kernel::transform::reshape_sum;
use crate::kernel::{Index, Node};
use crate::verdict::{Checked, Condition};

impl Replay<'_> {
    pub(super) fn reshape(&mut self, onto: &[Index], left: Node, right: Node) -> Checked {
        for &index in onto {
            self.imported.index(index)?;
        }
        if reshape_sum(&mut self.imported.graph, left, onto) == Some(right) {
            Ok(())
        } else {
            violated(Condition::Reshape)
        }
    }
}
