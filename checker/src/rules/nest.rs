//! Two nests of sums over the same indices, in any two orders.
//!
//! By linearity each side is one nest of sums around a summand, and finite sums commute. So the equation is sound if
//! the summands are equal.

use super::{Replay, violated};
use crate::kernel::transform::inside_sums;
use crate::kernel::{Index, Indices, Node};
use crate::verdict::{Checked, Condition};

impl Replay<'_> {
    /// `orders` has the summed indices of each side, from the outside in.
    pub(super) fn nest(&mut self, orders: [&[Index]; 2], left: Node, right: Node) -> Checked {
        for &index in orders.into_iter().flatten() {
            self.imported.index(index)?;
        }
        let [own, other] = orders.map(|order| order.iter().copied().collect::<Indices>());
        if own != other || orders.iter().any(|order| order.len() != own.len()) {
            return violated(Condition::Nest);
        }
        let graph = &mut self.imported.graph;
        let left = inside_sums(graph, left, orders[0]);
        let right = inside_sums(graph, right, orders[1]);
        match left.zip(right) {
            Some((left, right)) => self.prover.prove(graph, left, right),
            None => violated(Condition::Linear),
        }
    }
}
