//! Reads of the input's tables, each replaced by a polynomial in derived tables that is as near as `round` asks.
//!
//! Unlike `round` it reaches into calls and divisors. There the claim is a backward one: the output meets only the
//! calls and divisors of the input *with those tables moved*. `links` runs that input, and sees that no edge has moved.

use super::{Replay, violated};
use crate::certificate::Format;
use crate::kernel::{Array, Node, Op, Store, roots};
use crate::verdict::{Checked, Condition};

/// A factored entry is charged for one rounding at run time, so it must take only a few operations.
const DEPTH_LIMIT: u32 = 6;

impl Replay<'_> {
    /// Each pair is a read and its factored form.
    pub(super) fn factor(&mut self, kernel: &[Store], pairs: &[(Node, Node)]) -> Checked {
        let graph = self.graph();
        let is_read = |node: Node| match &graph[node] {
            Op::Load(table @ Array::Table(_), at) => {
                self.sources.contains(table) && at.runtimes().next().is_none()
            }
            _ => false,
        };
        let is_derived = |node: Node| {
            let mut loads = graph.loads(&[node]);
            graph.is_constant(node)
                && graph.depth(node) <= DEPTH_LIMIT
                && loads.all(|(table, at)| {
                    !self.sources.contains(&table) && at.runtimes().next().is_none()
                })
        };
        let fits = |&(left, right): &(Node, Node)| is_read(left) && is_derived(right);
        if self.format == Format::First || !pairs.iter().all(fits) {
            return violated(Condition::Factor);
        }

        let inside = graph.below(&graph.opaque_operands(&roots(kernel)));
        let is_inside = |(left, _): &&(Node, Node)| inside.binary_search(left).is_ok();
        let inside: Vec<(Node, Node)> = pairs.iter().filter(is_inside).copied().collect();
        self.measure(pairs, |_, _| true, &inside)?;
        self.moved_inside.extend(inside);
        Ok(())
    }
}
