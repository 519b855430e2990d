//! Divides once by a divisor that several quotients share. It adds an operation, and saves time.
//!
//! ```text
//! a / d, b / d, c / d   ⟶   r = 1 / d;  a · r, b · r, c · r
//! ```

use super::Derivation;
use crate::ir::{Graph, Node, Op};
use crate::settings::tuning::passes::SHARED_QUOTIENTS;
use checker::certificate::Rule;
use rustc_hash::FxHashMap;

pub fn share_reciprocals(graph: &mut Graph, kernel: &Derivation) -> Derivation {
    let delicate = graph.delicate(&kernel.roots());
    let mut quotients = FxHashMap::<Node, usize>::default();
    for node in graph
        .below(&kernel.roots())
        .into_iter()
        .filter(|node| !delicate.contains(node))
    {
        if let Op::Div(_, divisor) = graph[node] {
            *quotients.entry(divisor).or_default() += if graph.free(divisor) == graph.free(node) {
                1
            } else {
                SHARED_QUOTIENTS
            };
        }
    }
    quotients
        .retain(|&divisor, count| *count >= SHARED_QUOTIENTS && graph.has_safe_reciprocal(divisor));
    kernel.bottom_up(graph, "shared reciprocals", |graph, old, node| {
        match (&graph[old], &graph[node]) {
            (Op::Div(_, shared), &Op::Div(dividend, divisor))
                if !delicate.contains(&old) && quotients.contains_key(shared) =>
            {
                let one = graph.constant(1.0);
                let reciprocal = graph.node(Op::Div(one, divisor));
                Some((Rule::Ring, graph.mul(dividend, reciprocal)))
            }
            _ => None,
        }
    })
}
