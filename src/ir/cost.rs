//! Operation counts. Shared work counts once, and a change of sign is free.

use super::{Graph, Indices, Node, Op, Store, roots};

impl Graph {
    /// The operations of `node` alone, over all values of its indices.
    pub fn own_operations(&self, node: Node) -> u64 {
        let each = match self[node] {
            Op::Const(_) | Op::Load(..) | Op::Neg(_) => 0,
            Op::Add(..) | Op::Mul(..) | Op::Div(..) => 1,
            Op::Apply(function, _) => function.cost(),
            Op::Sum(index, _) => self.extent(index) as u64,
        };
        self.size(self.free(node)).saturating_mul(each)
    }

    /// The operations of one call of a kernel.
    pub fn operations(&self, stores: &[Store]) -> u64 {
        let nodes = self.below(&roots(stores)).into_iter().map(|node| self.own_operations(node));
        nodes.chain(stores.iter().map(|store| self.size(Indices::in_subscript(&store.at)))).fold(0, u64::saturating_add)
    }
}
