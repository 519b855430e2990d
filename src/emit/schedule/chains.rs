//! A long sum of scalars times tables, which pre-evaluation writes out, becomes one contraction.

use super::lowered::{Local, Lowered, counter};
use crate::ir::{Array, Graph, Index, Node, Op, Role, roots};
use crate::passes::tables::length;
use crate::settings::tuning::emit::LONG_CHAIN;
use rustc_hash::{FxHashMap, FxHashSet};

impl Lowered {
    pub(super) fn roll_chains(&mut self, graph: &mut Graph) {
        let nodes = graph.below(&roots(&self.stores));
        let uses = graph.uses(&roots(&self.stores));
        let additions = nodes
            .iter()
            .filter(|&&node| matches!(graph[node], Op::Add(..)));
        let links: FxHashSet<Node> = additions
            .flat_map(|&node| graph[node].operands())
            .filter(|node| uses[node] == 1)
            .collect();
        let mut stacks = FxHashMap::<Vec<Node>, Node>::default();
        self.rebuild(graph, |lowered, graph, old, node| {
            let is_head = matches!(graph[node], Op::Add(..))
                && !links.contains(&old)
                && !graph.free(node).is_empty();
            is_head
                .then(|| lowered.rolled(graph, node, &mut stacks))
                .flatten()
                .unwrap_or(node)
        });
    }

    fn rolled(
        &mut self,
        graph: &mut Graph,
        node: Node,
        stacks: &mut FxHashMap<Vec<Node>, Node>,
    ) -> Option<Node> {
        let scaled_table = |(negated, term): (bool, Node)| {
            let (false, &Op::Mul(a, b)) = (negated, &graph[term]) else {
                return None;
            };
            let (scale, read) = if graph.free(a).is_empty() {
                (a, b)
            } else {
                (b, a)
            };
            let Op::Load(Array::Table(table), at) = &graph[read] else {
                return None;
            };
            (graph.free(scale).is_empty() && graph.is_derived(*table))
                .then(|| (scale, *table, at.clone()))
        };
        let terms: Vec<_> = graph
            .addends(node, |_| true)
            .into_iter()
            .map(scaled_table)
            .collect::<Option<_>>()?;
        let at = terms.first()?.2.clone();
        if terms.len() < LONG_CHAIN || terms.iter().any(|term| term.2 != at) {
            return None;
        }
        let mut terms: Vec<(Node, u32)> = terms.into_iter().map(|term| (term.0, term.1)).collect();
        terms.sort_unstable();
        let (scales, tables): (Vec<Node>, Vec<u32>) = terms.into_iter().unzip();
        let index = graph.index_for(Role::Inner(u32::MAX), scales.len())?;
        let each = length(graph, &at);
        let stack = *stacks.entry(scales).or_insert_with_key(|scales| {
            consecutive(graph, scales, index)
                .unwrap_or_else(|| self.read(graph, Local::Scalars(scales.clone()), counter(index)))
        });
        let table = self.read(
            graph,
            Local::Tables(tables, each as usize),
            at.plus(&counter(index), each as i64),
        );
        let body = graph.node(Op::Mul(stack, table));
        Some(graph.node(Op::Sum(index, body)))
    }
}

/// One read for `nodes`, if they are evenly spaced entries of an argument.
fn consecutive(graph: &mut Graph, nodes: &[Node], index: Index) -> Option<Node> {
    let (&Op::Load(array @ Array::Argument(_), ref first), Op::Load(_, second)) =
        (&graph[nodes[0]], &graph[nodes[1]])
    else {
        return None;
    };
    let step = second.constant - first.constant;
    let is_even = nodes
        .iter()
        .zip(0..)
        .all(|(&node, at)| graph[node] == Op::Load(array, first.clone().shifted(at * step)));
    let read = Op::Load(array, first.clone().plus(&counter(index), step));
    is_even.then(|| graph.node(read))
}
