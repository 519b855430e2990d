//! Re-association: operands that vary least are combined first, so that they leave the inner loops.

use super::Derivation;
use crate::ir::rounding::Reaches;
use crate::ir::{Graph, Node, Op};
use checker::certificate::Rule;
use rustc_hash::FxHashSet;

/// Combines the operands with equal indices first, then those groups from the smallest up.
fn by_level(
    graph: &mut Graph,
    mut operands: Vec<Node>,
    combine: fn(&mut Graph, Node, Node) -> Node,
) -> Option<Node> {
    operands.sort_by_key(|&node| {
        (
            graph.free(node).len(),
            graph.size(graph.free(node)),
            graph.free(node),
        )
    });
    let levels: Vec<Vec<Node>> = operands
        .chunk_by(|&a, &b| graph.free(a) == graph.free(b))
        .map(<[Node]>::to_vec)
        .collect();
    if levels.len() < 2 || operands.len() < 3 {
        return None;
    }
    let parts: Vec<Node> = levels
        .into_iter()
        .filter_map(|level| level.into_iter().reduce(|a, b| combine(graph, a, b)))
        .collect();
    parts.into_iter().reduce(|a, b| combine(graph, a, b))
}

/// Generalized code motion. In this graph, a node is hoisted out of each loop whose index it lacks.
pub fn reassociate(graph: &mut Graph, kernel: &Derivation) -> Derivation {
    let (uses, delicate) = (graph.uses(&kernel.roots()), graph.delicate(&kernel.roots()));
    let (mut shared, mut reaches) = (FxHashSet::default(), Reaches::default());
    let moved = kernel.bottom_up(graph, "code motion", |graph, old, node| {
        let opens = |inner: Node| {
            inner == node || !shared.contains(&inner) && !graph.free(inner).is_empty()
        };
        let result = match graph[node] {
            _ if delicate.contains(&old) => None,
            Op::Mul(..) => {
                let (negated, factors) = graph.factors(node, opens);
                let factors =
                    Some(factors).filter(|factors| graph.may_regroup(factors, &mut reaches));
                factors
                    .and_then(|factors| by_level(graph, factors, Graph::mul))
                    .map(|product| graph.signed(negated, product))
            }
            Op::Add(a, b) if graph.free(a) != graph.free(b) && graph.rule.is_ordinary() => {
                let terms = graph.addends(node, |inner| opens(inner) && !graph.stays_whole(inner));
                // Terms that are meant to cancel must meet in the order that the input chose.
                let positive = |&(negated, term): &(bool, Node)| {
                    (!negated && !matches!(graph[term], Op::Neg(_))).then_some(term)
                };
                let terms: Option<Vec<Node>> = terms.iter().map(positive).collect();
                terms.and_then(|terms| by_level(graph, terms, Graph::add))
            }
            _ => None,
        };
        shared.extend((uses[&old] > 1).then_some(result.unwrap_or(node)));
        Some((Rule::Ring, result?))
    });
    moved.if_cheaper_than(kernel, graph)
}
