//! `a · Σk x + b · Σk y = Σk (a · x + b · y)`, if `a` and `b` are free of `k`.
//!
//! So each side is one sum over `k`, and the equation is sound if it holds for each value of `k`.

use super::{Replay, violated};
use crate::kernel::transform::summand;
use crate::kernel::{Index, Node, Op};
use crate::verdict::{Checked, Condition};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

impl Replay<'_> {
    pub(super) fn linearity(&mut self, sums: &[Node], left: Node, right: Node) -> Checked {
        let sums: FxHashSet<Node> = sums
            .iter()
            .map(|&sum| self.imported.node(sum))
            .collect::<Checked<_>>()?;
        let index_of = |&sum: &Node| {
            if let Op::Sum(index, _) = self.graph()[sum] {
                Some(index)
            } else {
                None
            }
        };
        let indices: BTreeSet<Option<Index>> = sums.iter().map(index_of).collect();
        let [Some(index)] = Vec::from_iter(indices)[..] else {
            return violated(Condition::SharedIndex);
        };

        let graph = &mut self.imported.graph;
        match summand(graph, [left, right], index, |sum| sums.contains(&sum)) {
            Some([left, right]) => self.prover.prove(graph, left, right),
            None => violated(Condition::Linear),
        }
    }
}
