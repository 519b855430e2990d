//! A block is the transpose of another, or its own.
//!
//! By linearity each side is one nest of sums around a summand. Sums commute, and the names of their indices do
//! not matter. So the equation is sound if the summands are equal once the two free indices have changed places.
//! A block that is its own transpose also equals the mirror of its lower half.

use super::{Replay, violated};
use crate::kernel::transform::transposed_summands;
use crate::kernel::{Index, Indices, Node, Op};
use crate::verdict::{Checked, Condition};

impl Replay<'_> {
    pub(super) fn transposition(
        &mut self,
        [own, other, renamed]: [&[Index]; 3],
        left: Node,
        right: Node,
    ) -> Checked {
        own.iter()
            .chain(other)
            .chain(renamed)
            .try_for_each(|&index| self.imported.index(index))?;
        let graph = &mut self.imported.graph;
        let (i, j, source) = match graph[right] {
            Op::Transpose(i, j, source) => (i, j, source),
            Op::Mirror(i, j, source) if source == left => (i, j, source),
            _ => return violated(Condition::Transposition),
        };
        let set = |indices: &[Index]| indices.iter().copied().collect::<Indices>();
        let is_bound_once = |indices: &[Index], side: Node| {
            let taken = graph.free(side).union(set(&[i, j]));
            indices.len() == own.len()
                && set(indices).len() == own.len()
                && set(indices).common(taken).is_empty()
        };
        let are_nests = !own.is_empty() && is_bound_once(own, left) && is_bound_once(other, source);
        let same_ranges = other
            .iter()
            .zip(renamed)
            .all(|(&from, &to)| graph.extent(from) == graph.extent(to));
        if !are_nests || !same_ranges || !is_bound_once(renamed, source) || set(renamed) != set(own)
        {
            return violated(Condition::Transposition);
        }
        match transposed_summands(graph, [left, source], [i, j], [own, other, renamed]) {
            Some([left, right]) => self.prover.prove(graph, left, right),
            None => violated(Condition::Linear),
        }
    }
}
