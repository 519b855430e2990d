//! `Σa Σb x = Σb Σa x`. Sound because both sums are finite, and neither range depends on the other index.

use super::{Replay, violated};
use crate::kernel::{Index, Node, Op};
use crate::verdict::{Checked, Condition};

impl Replay<'_> {
    pub(super) fn exchange(&self, left: Node, right: Node) -> Checked {
        match self.double_sum(left) {
            Some((outer, inner, body)) if self.double_sum(right) == Some((inner, outer, body)) => {
                Ok(())
            }
            _ => violated(Condition::Exchange),
        }
    }

    fn double_sum(&self, node: Node) -> Option<(Index, Index, Node)> {
        let Op::Sum(outer, inside) = self.graph()[node] else {
            return None;
        };
        let Op::Sum(inner, body) = self.graph()[inside] else {
            return None;
        };
        (inner != outer).then_some((outer, inner, body))
    }
}
