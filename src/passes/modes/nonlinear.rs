//! What must stay at the points goes there, and comes back, through the modes.

use super::basis::Modes;
use crate::ir::{Graph, Index, Indices, Node, Op};
use crate::passes::Derivation;
use crate::passes::movable::keep_consistent;
use checker::certificate::Rule;
use std::collections::BTreeSet;

/// `tests` are the test functions to factor. Each sum over points has only those, or none of them.
pub fn factor(
    graph: &mut Graph,
    kernel: &Derivation,
    modes: &Modes,
    tests: &BTreeSet<Node>,
) -> Derivation {
    let present = graph.below(&kernel.roots());
    let is_present = |node: Node| present.binary_search(&node).is_ok();
    let mut reads = BTreeSet::new();
    for (_, &field) in modes.fields.iter().filter(|(node, _)| is_present(**node)) {
        // A linear term may have paid for the way to the modes.
        let is_paid = is_present(modes.amplitudes(graph, field))
            && graph.extent(modes.source) < graph.extent(field.member);
        reads.extend((is_paid || modes.pays_for(graph, field.read)).then_some(field.read));
    }
    let of_field = |read| Some(vec![modes.candidate(graph, read, modes.source)?]);
    let mut fields: Vec<_> = reads.into_iter().filter_map(of_field).collect();
    keep_consistent(graph, kernel, &mut fields);
    let of_test = |&read: &Node| modes.candidate(graph, read, modes.target);
    let tests: Option<Vec<_>> = tests.iter().map(of_test).collect();

    let candidates = fields.iter().chain(&tests).flatten();
    let pairs = candidates.map(|own| (own.read, own.product)).collect();
    let factored = kernel.factor(graph, "low-rank factoring", pairs);
    factored.bottom_up(graph, "contraction through modes", |graph, _, node| {
        let Op::Sum(outer, body) = graph[node] else {
            return None;
        };
        let inner = if outer == modes.point {
            modes.target
        } else {
            modes.source
        };
        let rule = Rule::Nest {
            left: vec![outer, inner],
            right: vec![inner, outer],
        };
        Some((rule, exchanged(graph, [outer, inner], body)?))
    })
}

/// `Σouter x · (Σinner a · b)`, term by term, as `Σinner b · (Σouter x · a)`. Of `a` and `b` only `a` varies with `outer`.
fn exchanged(graph: &mut Graph, [outer, inner]: [Index; 2], body: Node) -> Option<Node> {
    let kept = graph.free(body).minus(Indices::of(outer));
    let is_open = |graph: &Graph, node: Node| !graph.free(node).common(kept).is_empty();
    let mut products = Vec::new();
    for (negated, addend) in graph.addends(body, |node| is_open(graph, node)) {
        let (is_negative, mut factors) = graph.factors(addend, |node| is_open(graph, node));
        let factored = |&factor: &Node| match graph[factor] {
            Op::Sum(index, product) if index == inner && graph.is_constant(factor) => {
                let operands: Vec<Node> = graph[product].operands().collect();
                operands.try_into().ok()
            }
            _ => None,
        };
        let (at, mut pair): (usize, [Node; 2]) = factors
            .iter()
            .enumerate()
            .find_map(|(at, factor)| Some((at, factored(factor)?)))?;
        pair.sort_by_key(|&read| !graph.free(read).has(outer));
        factors[at] = pair[0];
        let product = graph.mul_all(factors);
        let sum = graph.node(Op::Sum(outer, product));
        products.push((pair[1], graph.signed(negated != is_negative, sum)));
    }
    let body = graph.dot(products);
    Some(graph.node(Op::Sum(inner, body)))
}
