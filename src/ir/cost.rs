//! Operation counts. Shared work counts once, and a change of sign is free.

use super::{Graph, Indices, Node, Op, Store, roots};
use rustc_hash::FxHashSet;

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

    /// The sums that one store alone uses, whole. They accumulate in the output itself, so their stores are free.
    pub fn direct_sums(&self, stores: &[Store], nodes: &[Node]) -> FxHashSet<Node> {
        let is_whole_sum = |store: &&Store| {
            matches!(self[store.value], Op::Sum(..)) && self.free(store.value) == Indices::in_subscript(&store.at)
        };
        let mut sums: FxHashSet<Node> = stores.iter().filter(is_whole_sum).map(|store| store.value).collect();
        if !sums.is_empty() {
            let mut stored = FxHashSet::default();
            let repeated = stores.iter().map(|store| store.value).filter(|&value| !stored.insert(value));
            nodes
                .iter()
                .flat_map(|&node| self[node].operands())
                .chain(repeated)
                .for_each(|used| _ = sums.remove(&used));
        }
        sums
    }

    /// The additions to the output, given the nodes that the stores need.
    pub fn store_operations(&self, stores: &[Store], nodes: &[Node]) -> u64 {
        let direct = self.direct_sums(stores, nodes);
        let adding = stores.iter().filter(|store| !direct.contains(&store.value));
        adding.map(|store| self.size(Indices::in_subscript(&store.at))).fold(0, u64::saturating_add)
    }

    /// The operations of one call of a kernel.
    pub fn operations(&self, stores: &[Store]) -> u64 {
        let nodes = self.below(&roots(stores));
        nodes
            .iter()
            .map(|&node| self.own_operations(node))
            .fold(self.store_operations(stores, &nodes), u64::saturating_add)
    }
}
