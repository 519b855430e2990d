//! Computes once what is equal as a polynomial and rounds alike, such as the two halves of a symmetric tangent.

use super::{Derivation, Purpose};
use crate::ir::fingerprint::{Fingerprints, Print};
use crate::ir::{Graph, Indices, Node};
use checker::certificate::Rule;
use rustc_hash::FxHashMap;

pub fn number_values(graph: &mut Graph, kernel: &Derivation, purpose: Purpose) -> Derivation {
    if !graph.rule.is_ordinary() {
        return kernel.clone();
    }
    let delicate = graph.delicate(&kernel.roots());
    let mut prints = Fingerprints::default();
    let mut first = FxHashMap::<(Print, Indices), Node>::default();
    kernel.bottom_up(graph, "value numbering", |graph, old, node| {
        let (print, free) = (prints.of(graph, old), graph.free(old));
        if delicate.contains(&old) || graph.stays_whole(old) {
            first.insert((print, free), node);
            return None;
        }
        let equal = match (
            first.get(&(print, free)),
            first.get(&(print.negated(), free)),
        ) {
            (Some(&equal), _) => equal,
            (_, Some(&opposite)) => graph.neg(opposite),
            _ => *first.entry((print, free)).or_insert(node),
        };
        (equal != node && purpose.accepts(graph, [node, equal])).then_some((Rule::Ring, equal))
    })
}
